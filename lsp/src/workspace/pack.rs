//! One pack with those it depends on, checked when first asked about.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use tiaowen_engine::{Pack, Rules, run_example};
use tiaowen_lang::check::Index;
use tiaowen_lang::program::{PackId, Program, Site};
use tiaowen_lang::syntax::Extent;
use tiaowen_lang::{Diagnostic, File};

pub struct LoadedPack {
    /// Its own pack, and then its dependencies.
    pub packs: Vec<Pack>,
    /// What is wrong with its manifest or its folder.
    pub problems: Vec<Diagnostic>,
    analysis: OnceLock<Analysis>,
    examples: OnceLock<Vec<ExampleResult>>,
    diagnostics: OnceLock<Vec<Diagnostic>>,
}

pub struct Analysis {
    pub rules: Rules,
    pub index: Index,
    pub diagnostics: Vec<Diagnostic>,
}

/// An example that was run.
pub struct ExampleResult {
    pub site: Site,
    pub expectations: usize,
    pub faults: Vec<Diagnostic>,
}

/// The id that a loaded pack has in its own program.
pub fn own_id() -> PackId {
    PackId::new(0)
}

/// Whether a diagnostic says that some text could not be read.
pub fn is_syntax(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.code, "syntax" | "braces" | "full-width" | "limit")
}

fn has_file(pack: &Pack, file: &File) -> bool {
    pack.files().any(|(_, own)| Path::new(&own.path) == Path::new(&file.path))
}

impl LoadedPack {
    pub fn new(packs: Vec<Pack>, problems: Vec<Diagnostic>) -> Self {
        Self { packs, problems, analysis: OnceLock::new(), examples: OnceLock::new(), diagnostics: OnceLock::new() }
    }

    pub fn own(&self) -> &Pack {
        &self.packs[0]
    }

    pub fn uses(&self, pack: &Pack) -> bool {
        self.packs.iter().any(|other| other.folder() == pack.folder())
    }

    pub fn owns(&self, file: &File) -> bool {
        has_file(&self.packs[0], file)
    }

    /// The same, with a newer text of itself or of a dependency.
    pub fn with(&self, changed: &Pack) -> Arc<Self> {
        let packs = self.packs.iter().map(|pack| if pack.folder() == changed.folder() { changed } else { pack });
        Arc::new(Self::new(packs.cloned().collect(), self.problems.clone()))
    }

    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| {
            let (rules, index, mut diagnostics) = Rules::analyse(self.packs.clone(), Vec::new(), Extent::Everything);
            // Without its true manifest, most names that are missing would be false alarms.
            if self.problems.iter().any(Diagnostic::is_error) {
                diagnostics.retain(is_syntax);
            }
            diagnostics.extend(self.problems.iter().cloned());
            Analysis { rules, index, diagnostics }
        })
    }

    pub fn program(&self) -> &Program {
        self.analysis().rules.program()
    }

    /// Whether its rules can be run.
    pub fn is_sound(&self) -> bool {
        !self.analysis().diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Its errors; once it has none, its failing examples and its lints.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| {
            let Analysis { rules, diagnostics, .. } = self.analysis();
            let mut found = diagnostics.clone();
            // A script that is missing has had its error.
            found.extend(rules.script_errors().into_iter().filter(|error| {
                error.labels.iter().all(|label| self.packs.iter().any(|pack| has_file(pack, &label.file)))
            }));
            found.extend(self.examples().iter().flat_map(|example| example.faults.iter().cloned()));
            if self.is_sound() && self.problems.is_empty() {
                found.extend(rules.lint(own_id()));
            }
            found
        })
    }

    /// The examples of its own pack; none while it has errors.
    pub fn examples(&self) -> &[ExampleResult] {
        self.examples.get_or_init(|| {
            let (rules, program, sound) = (&self.analysis().rules, self.program(), self.is_sound());
            let examples = program.examples.par_iter().filter(|example| sound && example.pack == own_id());
            let tested = examples.map(|example| ExampleResult {
                site: example.site,
                expectations: example.cases.iter().map(|case| case.expectations.len()).sum(),
                faults: run_example(rules, example).iter().map(|fault| fault.diagnostic(program, example)).collect(),
            });
            tested.collect()
        })
    }
}
