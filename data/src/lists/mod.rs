//! Lists that come from record files. For each kind, parents before children: every file is read, each row finds its
//! parent and its case, and then joins any thing that has its id.

mod cases;
mod index;
mod join;
mod listing;
mod numbering;
mod parents;
mod placed;
mod sharing;
mod spellings;

use std::sync::Arc;

use tiaowen_engine::{InputFile, Intake, Project};
use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Cell, Diagnostic, text};

use crate::limits::{ERRORS, SHEET_FILE_BYTES};
use crate::memory::Contents;
use crate::sheet::view::{self, FileView};
use crate::sheet::{Dictionary, Request, Sheet};
use crate::{ReadOptions, files};
use join::Joiner;
pub use listing::Listing;
use parents::Parents;
use placed::{NOWHERE, PlacedSheet, PlacedTable};

/// Gives a listing's bytes.
pub type Fetch<'f> = &'f dyn Fn(&Listing) -> Result<Arc<Contents>, Diagnostic>;

pub fn from_disk(listing: &Listing) -> Result<Arc<Contents>, Diagnostic> {
    files::read(&listing.path, &listing.name, SHEET_FILE_BYTES).map(Contents::new)
}

/// Reads every listing into the project, and gives the errors.
pub fn load(
    project: &mut Project,
    program: &Program,
    listings: &[Listing],
    options: &ReadOptions,
    fetch: Fetch,
) -> Vec<Diagnostic> {
    if listings.is_empty() {
        return Vec::new();
    }
    let dictionary = Dictionary::new(&program.vocabulary);
    let mut loader = Loader::new(project, program, &dictionary, listings, options);
    kinds_in_order(program, listings).into_iter().flat_map(|kind| loader.load(kind, fetch)).flatten().collect()
}

/// One listing's file as it is, with what is made of it and the errors in it. Only the lists that bear on it are read.
pub fn view(
    project: &mut Project,
    program: &Program,
    listings: &[Listing],
    position: usize,
    fetch: Fetch,
) -> Result<FileView, Diagnostic> {
    let (listing, vocabulary, options) = (&listings[position], &program.vocabulary, ReadOptions::default());
    let dictionary = Dictionary::new(vocabulary);
    let mut loader = Loader::new(project, program, &dictionary, listings, &options);
    let is_above = |kind: &KindId| vocabulary.levels_up(listing.kind, *kind).is_some_and(|levels| levels > 0);
    for kind in kinds_in_order(program, listings).into_iter().filter(is_above) {
        loader.load(kind, fetch);
    }
    let (contents, parents) = (fetch(listing)?, Parents::new(&loader.project.facts, listing.kind));
    let sheets = loader.with_request(listing, &parents, |request| view::open(request, &contents.bytes))?;
    let among_its_kind = listings[..position].iter().filter(|other| other.kind == listing.kind).count();
    Ok(FileView { sheets, errors: loader.load(listing.kind, fetch).swap_remove(among_its_kind) })
}

fn kinds_in_order(program: &Program, listings: &[Listing]) -> Vec<KindId> {
    let mut kinds: Vec<KindId> = listings.iter().map(|listing| listing.kind).collect();
    kinds.sort_by_key(|&kind| (program.vocabulary.ancestry(kind).count(), kind));
    kinds.dedup();
    kinds
}

struct Loader<'l> {
    project: &'l mut Project,
    program: &'l Program,
    dictionary: &'l Dictionary<'l>,
    listings: &'l [Listing],
    options: &'l ReadOptions<'l>,
    /// The kinds of which a file could not be read, so that their children may not find them.
    incomplete: Vec<KindId>,
}

impl<'l> Loader<'l> {
    fn new(
        project: &'l mut Project,
        program: &'l Program,
        dictionary: &'l Dictionary<'l>,
        listings: &'l [Listing],
        options: &'l ReadOptions<'l>,
    ) -> Self {
        Self { project, program, dictionary, listings, options, incomplete: Vec::new() }
    }

    /// Reads the listings of one kind, and gives the errors of each.
    fn load(&mut self, kind: KindId, fetch: Fetch) -> Vec<Vec<Diagnostic>> {
        let (parents, program) = (Parents::new(&self.project.facts, kind), self.program);
        let listings: Vec<_> = self.listings.iter().filter(|listing| listing.kind == kind).collect();
        let (mut errors, mut sheets) = (Vec::new(), Vec::new());
        for (position, listing) in listings.iter().enumerate() {
            let read = self.read(listing, fetch, &parents);
            self.incomplete.extend(read.is_err().then_some(kind));
            errors.push(match read {
                Ok(read) => self.place(position, listing, read, &parents, &mut sheets),
                Err(errors) => errors,
            });
        }
        sharing::check(program, &self.project.facts, &listings, &mut sheets);
        if let Some(cases) = &program.vocabulary[kind].cases {
            cases::assign(&program.vocabulary, cases.by, &mut sheets);
        }
        let intakes: Vec<_> = sheets.iter().map(|sheet| (sheet.rows(), sheet.unread())).collect();
        Joiner::new(program, &self.project.facts, kind).add_all(&mut self.project.facts, &mut sheets);
        for (PlacedSheet { listing, mut log, .. }, (rows, unread)) in sheets.into_iter().zip(intakes) {
            let (file, sheet) = (log.source.file.clone(), log.source.sheet.clone());
            self.project.intake.push(Intake { file, sheet, kind, rows, notes: log.notes(), unread });
            errors[listing].append(&mut log.errors);
        }
        errors.into_iter().zip(listings).map(|(errors, listing)| self.finish_errors(errors, listing)).collect()
    }

    fn read(&mut self, listing: &Listing, fetch: Fetch, parents: &Parents) -> Result<Vec<Sheet>, Vec<Diagnostic>> {
        let contents = fetch(listing).map_err(|error| vec![error.at(&listing.place.file, listing.place.span)])?;
        if self.project.files.iter().all(|file| file.name != listing.name) {
            let digest = self.options.digests.then(|| contents.digest().clone());
            self.project.files.push(InputFile { name: listing.name.clone(), path: listing.path.clone(), digest });
        }
        self.with_request(listing, parents, |request| contents.sheets(listing, request))
    }

    /// The listings that name the same file as one.
    fn naming_same_file(&self, listing: &Listing) -> impl Iterator<Item = &Listing> {
        self.listings.iter().filter(move |other| other.path == listing.path)
    }

    fn with_request<T>(&self, listing: &Listing, parents: &Parents, using: impl FnOnce(&Request) -> T) -> T {
        let (vocabulary, kind, facts) = (&self.program.vocabulary, listing.kind, &self.project.facts);
        let is_below = |other: &KindId| vocabulary.levels_up(*other, kind).is_some_and(|levels| levels > 0);
        using(&Request {
            file: &listing.name,
            kind,
            dictionary: self.dictionary,
            options: &listing.options,
            needs_parent: vocabulary[kind].parent != Some(listing.owner.kind),
            is_parent: &|id| parents.named(facts, id).next().is_some(),
            also_lists: &self.naming_same_file(listing).map(|other| other.kind).filter(is_below).collect::<Vec<_>>(),
            year: self.project.date.as_ref().and_then(|date| date.get(..4)?.parse().ok()),
            progress: self.options.progress,
        })
    }

    /// Finds the parent of each row of a file, and gives any error that is about the whole file.
    fn place(
        &self,
        position: usize,
        listing: &Listing,
        read: Vec<Sheet>,
        parents: &Parents,
        sheets: &mut Vec<PlacedSheet>,
    ) -> Vec<Diagnostic> {
        let (vocabulary, kind, facts) = (&self.program.vocabulary, listing.kind, &self.project.facts);
        let search = parents::Search {
            listing,
            others: self
                .naming_same_file(listing)
                .filter(|other| other.kind == kind)
                .map(|other| other.owner)
                .collect(),
            is_quiet: vocabulary.ancestry(kind).skip(1).any(|above| self.incomplete.contains(&above)),
        };
        let (mut has_own_rows, mut has_others_rows) = (false, false);
        for Sheet { tables, mut log, .. } in read {
            let mut placed_tables = Vec::new();
            for mut table in tables {
                let placed = parents.place(facts, &search, &table, &mut log);
                has_own_rows |= placed.rows.iter().any(|&parent| parent != NOWHERE);
                has_others_rows |= placed.elsewhere > 0;
                if numbering::is_numbered(vocabulary, kind) {
                    numbering::tell_rounds_apart(&mut table.records, &mut log);
                }
                placed_tables.push(PlacedTable { table, parents: placed.rows, entries: None });
            }
            sheets.push(PlacedSheet { listing: position, tables: placed_tables, log });
        }
        if has_own_rows || !has_others_rows {
            return Vec::new();
        }
        let (file, owner) = (&listing.name, facts.path(listing.owner));
        let message = text!("{file} 中没有一行属于 {owner}", "no row of {file} belongs to {owner}");
        vec![Diagnostic::error("no-parent", message).at(&listing.place.file, listing.place.span)]
    }

    /// Keeps a file's errors within the limit, and places in the file those that have no place.
    fn finish_errors(&mut self, mut errors: Vec<Diagnostic>, listing: &Listing) -> Vec<Diagnostic> {
        if errors.len() > ERRORS.most {
            errors.truncate(ERRORS.most);
            errors.insert(0, ERRORS.refusal(&listing.name));
            self.incomplete.push(listing.kind);
        }
        let in_file = |error: Diagnostic| match error.labels.is_empty() {
            true => error.in_cell(Cell { file: listing.name.clone(), ..Cell::default() }),
            false => error,
        };
        errors.into_iter().map(in_file).collect()
    }
}
