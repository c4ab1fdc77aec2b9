//! Packs, checked together and ready to run.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use tiaowen_lang::check::{Checked, Index, Package, check};
use tiaowen_lang::lint::{Subject, lint};
use tiaowen_lang::program::{PackId, Program, ScriptId, Site};
use tiaowen_lang::syntax::Extent;
use tiaowen_lang::vocabulary::Vocabulary;
use tiaowen_lang::{Diagnostic, text};

use super::editions::Editions;
use crate::eval::script::Scripts;
use crate::{Nature, Pack};

/// Why packs or facts could not be used: every mistake that was found.
#[derive(Debug)]
pub struct Errors(pub Vec<Diagnostic>);

impl From<Diagnostic> for Errors {
    fn from(only: Diagnostic) -> Self {
        Self(vec![only])
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|error| error.fmt(out))
    }
}

impl std::error::Error for Errors {}

/// A set of packs that has passed the checker.
#[derive(Clone)]
pub struct Rules {
    program: Program,
    /// A copy of the program's, for each set of facts to hold.
    vocabulary: Arc<Vocabulary>,
    packs: Vec<Pack>,
    /// How many of the packs are not guests.
    own: usize,
    editions: Editions,
    pub(crate) scripts: Arc<Scripts>,
    /// What is odd about these packs together.
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Rules {
    /// Checks packs together. Each one's dependencies must be among them, and any amendment among them is applied.
    pub fn load(packs: Vec<Pack>) -> Result<Self, Errors> {
        Self::load_with(packs, Vec::new(), Extent::Rules)
    }

    /// As [`Rules::load`], with `guests` that only lend their vocabulary, and with the examples if `extent` has them.
    #[doc(hidden)]
    pub fn load_with(packs: Vec<Pack>, guests: Vec<Pack>, extent: Extent) -> Result<Self, Errors> {
        Self::sound(Self::analyse(packs, guests, extent))
    }

    /// As [`Rules::load_with`], for a project with these `lists` of standards. An amendment applies where a list has it.
    #[doc(hidden)]
    pub fn load_for(packs: Vec<Pack>, guests: Vec<Pack>, lists: &[Vec<&str>]) -> Result<Self, Errors> {
        Self::sound(Self::analyse_for(packs, guests, lists, Extent::Rules))
    }

    fn sound((rules, _, diagnostics): (Self, Index, Vec<Diagnostic>)) -> Result<Self, Errors> {
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Errors(diagnostics)) } else { Ok(rules) }
    }

    /// What can be made of packs that may be broken, for an editor. With any error, the rules must not be run.
    #[doc(hidden)]
    pub fn analyse(packs: Vec<Pack>, guests: Vec<Pack>, extent: Extent) -> (Self, Index, Vec<Diagnostic>) {
        Self::analyse_for(packs, guests, &[], extent)
    }

    fn analyse_for(
        packs: Vec<Pack>,
        guests: Vec<Pack>,
        lists: &[Vec<&str>],
        extent: Extent,
    ) -> (Self, Index, Vec<Diagnostic>) {
        let mut errors = unmet_dependencies(&packs);
        let (editions, placed) = Editions::new(packs, lists);
        let (mut packs, edition_of): (Vec<_>, Vec<_>) = placed.into_iter().unzip();
        let own = packs.len();
        packs.extend(guests);
        let extent = |position: usize| if position < own { extent } else { Extent::Vocabulary };
        let parsers: Vec<_> =
            packs.iter().enumerate().flat_map(|(position, pack)| pack.parsers(extent(position))).collect();
        parsers.into_par_iter().for_each(|parse| _ = parse());
        let new_names: Vec<_> = packs.iter().map(Pack::new_names).collect();
        let packages = packs.iter().enumerate().map(|(position, pack)| Package {
            id: &pack.manifest().id,
            dependencies: pack.manifest().dependencies.keys().map(String::as_str).collect(),
            edition: edition_of.get(position).copied().unwrap_or(0),
            source: pack.manifest().source,
            trees: pack.parsers(extent(position)).map(|parse| parse()).collect(),
            guest: position >= own,
            is_new: new_names[position].as_ref().map(|is_new| is_new as _),
            // Tests, lints and editors say in their own ways which clauses are not encoded.
            listed: pack
                .file(Pack::MANIFEST)
                .zip(Some(&pack.manifest().clauses[..]))
                .filter(|_| extent(position) == Extent::Rules),
        });
        let Checked { program, index, diagnostics } = check(&packages.collect::<Vec<_>>());
        drop(new_names);
        let warnings = diagnostics.iter().filter(|one| one.code == "shared-input").cloned().collect();
        if errors.is_empty() {
            errors = diagnostics;
        }
        // A rule file that is broken, or only partly read, would lose names that a form rightly has.
        if extent(0) != Extent::Vocabulary && !errors.iter().any(Diagnostic::is_error) {
            errors.extend(super::forms::unknown_names(&packs[..own], &program));
        }
        let scripts = Arc::new(Scripts::find(&program, &packs, &mut errors));
        (
            Self { vocabulary: Arc::new(program.vocabulary.clone()), program, packs, scripts, own, editions, warnings },
            index,
            errors,
        )
    }

    #[doc(hidden)]
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// For trying small changes to the rules. A change must keep every expression's type.
    #[doc(hidden)]
    pub fn program_mut(&mut self) -> &mut Program {
        &mut self.program
    }

    #[doc(hidden)]
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.program.vocabulary
    }

    pub(crate) fn shared_vocabulary(&self) -> Arc<Vocabulary> {
        self.vocabulary.clone()
    }

    #[doc(hidden)]
    pub fn pack(&self, id: PackId) -> &Pack {
        &self.packs[id.index()]
    }

    /// Adds to what every check under these rules warns of.
    #[doc(hidden)]
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        self.warnings.extend(warnings);
    }

    /// The edition of the packs that a list of standards means.
    pub(crate) fn edition(&self, list: &[String]) -> usize {
        self.editions.of(&self.packs[..self.own], list)
    }

    /// The loaded packs that a standard's manifest applies with it.
    pub(crate) fn applied_with(&self, standard: PackId, edition: usize) -> impl Iterator<Item = PackId> {
        let named =
            self.pack(standard).manifest().applied.keys().filter_map(move |id| self.program.pack_in(edition, id));
        named.filter(|pack| pack.index() < self.own)
    }

    /// The pack that a place is in, and the path of its file within that pack.
    #[doc(hidden)]
    pub fn locate(&self, site: Site) -> (&Pack, &str) {
        let (file, pack) = (&self.program[site.file].file, self.pack(self.program[site.file].pack));
        (pack, pack.files().find(|(_, other)| Arc::ptr_eq(file, other)).map_or("", |(path, _)| path))
    }

    /// What is legal in one pack but probably not meant. The rules must have their examples, and no errors.
    #[doc(hidden)]
    pub fn lint(&self, id: PackId) -> Vec<Diagnostic> {
        let (pack, manifest) = (self.pack(id), self.pack(id).manifest());
        let Some(file) = pack.file(Pack::MANIFEST) else { return Vec::new() };
        lint(&Subject {
            program: &self.program,
            pack: id,
            trees: pack.parsers(Extent::Everything).map(|parse| parse()).collect(),
            manifest: file,
            texts: vec![("title", &manifest.title), ("note", &manifest.note)],
            listed: &manifest.clauses,
            is_vocabulary: manifest.nature == Nature::Vocabulary,
        })
    }

    /// Compiles every script now, rather than when it is first called, and says what is wrong with each.
    #[doc(hidden)]
    pub fn script_errors(&self) -> Vec<Diagnostic> {
        let scripts = || (0..self.program.scripts.len()).map(ScriptId::new);
        let mut errors: Vec<_> = scripts().filter_map(|id| self.scripts.compile_error(&self.program, id)).collect();
        errors.extend(self.scripts.unknown_calls(&self.program, scripts()));
        errors
    }
}

fn unmet_dependencies(packs: &[Pack]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (position, pack) in packs.iter().enumerate() {
        let id = &pack.manifest().id;
        if packs[..position].iter().any(|other| other.manifest().id == *id) {
            errors.push(Diagnostic::error(
                "dependency",
                text!("规则包 {id} 被载入了两次", "the pack {id} is loaded twice"),
            ));
        }
        for (needed, versions) in &pack.manifest().dependencies {
            if !packs.iter().map(Pack::manifest).any(|other| other.id == *needed && versions.matches(&other.version)) {
                let message = text!(
                    "{id} 依赖 {needed} {versions}，但未载入",
                    "{id} depends on {needed} {versions}, which is not loaded"
                );
                errors.push(Diagnostic::error("dependency", message));
            }
        }
    }
    errors
}
