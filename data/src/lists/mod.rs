//! Lists that come from record files: each row finds its parent, and joins any thing that has its id.

mod index;
mod join;
mod numbering;
mod parents;
mod spellings;

use std::path::PathBuf;
use std::sync::Arc;

use tiaowen_engine::{InputFile, Intake, Project, Thing};
use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Cell, Diagnostic, Label, text};

use crate::limits::{ERRORS, SHEET_FILE_BYTES};
use crate::memory::Contents;
use crate::sheet::{Dictionary, Options, Request, Sheet};
use crate::{ReadOptions, files};
use join::Joiner;
use parents::Parents;

/// A file that the project file names for a list.
pub struct Listing {
    /// The thing whose key names it.
    pub owner: Thing,
    pub kind: KindId,
    /// As origins name it.
    pub name: String,
    pub path: PathBuf,
    pub place: Label,
    pub options: Options,
    /// All that the project file says about it, to tell when that changes.
    pub written: String,
}

/// Gives a listing's bytes.
pub type Fetch<'f> = &'f dyn Fn(&Listing) -> Result<Arc<Contents>, Diagnostic>;

pub fn from_disk(listing: &Listing) -> Result<Arc<Contents>, Diagnostic> {
    files::read(&listing.path, &listing.name, SHEET_FILE_BYTES).map(Contents::new)
}

/// Reads every listing into the project, parents before their children, and gives the errors.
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
    let vocabulary = &program.vocabulary;
    let dictionary = Dictionary::new(vocabulary);
    let mut kinds: Vec<KindId> = listings.iter().map(|listing| listing.kind).collect();
    kinds.sort_by_key(|&kind| (vocabulary.ancestry(kind).count(), kind));
    kinds.dedup();
    let mut loader =
        Loader { project, dictionary: &dictionary, listings, options, errors: Vec::new(), incomplete: Vec::new() };
    for kind in kinds {
        let parents = Parents::new(&loader.project.facts, kind);
        let mut joiner = Joiner::new(program, &loader.project.facts, kind);
        for listing in listings.iter().filter(|listing| listing.kind == kind) {
            let before = loader.errors.len();
            match fetch(listing) {
                Ok(contents) => loader.file(listing, contents, &parents, &mut joiner),
                Err(error) => {
                    loader.errors.push(error.at(&listing.place.file, listing.place.span));
                    loader.incomplete.push(kind);
                }
            }
            if loader.errors.len() - before > ERRORS.most {
                loader.errors.truncate(before + ERRORS.most);
                loader.errors.insert(before, ERRORS.refusal(&listing.name));
                loader.incomplete.push(kind);
            }
            for unplaced in loader.errors[before..].iter_mut().filter(|error| error.labels.is_empty()) {
                *unplaced = unplaced.clone().in_cell(Cell { file: listing.name.clone(), ..Cell::default() });
            }
        }
    }
    loader.errors
}

struct Loader<'l> {
    project: &'l mut Project,
    dictionary: &'l Dictionary<'l>,
    listings: &'l [Listing],
    options: &'l ReadOptions<'l>,
    errors: Vec<Diagnostic>,
    /// The kinds of which a file could not be read, so that their children may not find them.
    incomplete: Vec<KindId>,
}

impl Loader<'_> {
    fn file(&mut self, listing: &Listing, contents: Arc<Contents>, parents: &Parents, joiner: &mut Joiner) {
        let (vocabulary, kind) = (self.dictionary.vocabulary, listing.kind);
        if self.project.files.iter().all(|file| file.name != listing.name) {
            let digest = self.options.digests.then(|| contents.digest().clone());
            self.project.files.push(InputFile { name: listing.name.clone(), path: listing.path.clone(), digest });
        }
        let sharing: Vec<_> = self.listings.iter().filter(|other| other.path == listing.path).collect();
        let is_below = |other: &KindId| vocabulary.levels_up(*other, kind).is_some_and(|levels| levels > 0);
        let facts = &self.project.facts;
        let request = Request {
            file: &listing.name,
            kind,
            dictionary: self.dictionary,
            options: &listing.options,
            needs_parent: vocabulary[kind].parent != Some(listing.owner.kind),
            is_parent: &|id| parents.named(facts, id).next().is_some(),
            also_lists: &sharing.iter().map(|other| other.kind).filter(is_below).collect::<Vec<_>>(),
            year: self.project.date.as_ref().and_then(|date| date.get(..4)?.parse().ok()),
            progress: self.options.progress,
        };
        let (read, is_numbered) = (contents.sheets(listing, &request), request.is_numbered());
        drop(contents);
        let sheets = read.unwrap_or_else(|errors| {
            self.errors.extend(errors);
            self.incomplete.push(kind);
            Vec::new()
        });
        let search = parents::Search {
            listing,
            others: sharing.iter().filter(|other| other.kind == kind).map(|other| other.owner).collect(),
            is_quiet: vocabulary.ancestry(kind).skip(1).any(|above| self.incomplete.contains(&above)),
        };
        let (mut rows, mut elsewhere) = (0, 0);
        for Sheet { tables, mut log, .. } in sheets {
            let mut sheet_rows = 0;
            for mut table in tables {
                let placed = parents.place(&self.project.facts, &search, &table, &mut log);
                elsewhere += placed.elsewhere;
                sheet_rows += placed.rows.iter().filter(|&&parent| parent != parents::NOWHERE).count();
                if is_numbered {
                    numbering::tell_rounds_apart(&mut table.records, &mut log);
                }
                joiner.add_fields(&mut self.project.facts, &table, &placed.rows, &mut log);
                joiner.add(&mut self.project.facts, table, placed.rows, &mut log);
            }
            let (file, sheet) = (listing.name.clone(), log.source.sheet.clone());
            self.project.intake.push(Intake { file, sheet, kind, rows: sheet_rows, notes: log.notes() });
            self.errors.append(&mut log.errors);
            rows += sheet_rows;
        }
        if rows == 0 && elsewhere > 0 {
            let (file, owner) = (&listing.name, self.project.facts.path(listing.owner));
            let message = text!("{file} 中没有一行属于 {owner}", "no row of {file} belongs to {owner}");
            self.errors.push(Diagnostic::error("no-parent", message).at(&listing.place.file, listing.place.span));
        }
    }
}
