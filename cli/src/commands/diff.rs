//! `tiaowen diff`

use std::path::PathBuf;

use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::diff::{Diff, Shifts, put_under, shifts};
use tiaowen_engine::{Errors, Pack, Rules, Selection, check};
use tiaowen_lang::syntax::Extent;
use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::maintain::diff;
use tiaowen_standards::Catalog;

use crate::args::{Format, Output};
use crate::console::{Console, Exit};
use crate::open::requests;
use crate::packs::PackOptions;

/// How many subjects are named for each change of result, without `--all`.
const SUBJECTS: usize = 5;

/// Compare two versions of a pack, or a pack and its amendment, by meaning
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tiaowen diff cecs197 examples/amendment\n  \
    tiaowen diff cecs197 examples/amendment --project examples/ddc-complete")]
pub struct Args {
    /// A pack's id, with @VERSION if need be, or its folder
    old: String,
    /// The same, for the pack to compare it with
    new: String,
    /// Also list the results of this project that change
    #[arg(long)]
    project: Option<PathBuf>,
    /// Name every subject whose result changes, and not only the first few
    #[arg(long, requires = "project")]
    all: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

/// One of the two packs, with the packs that it can rest on.
struct Side {
    pack: Pack,
    catalog: Catalog,
    rules: Rules,
}

impl Side {
    fn new(mut catalog: Catalog, written: &str) -> Result<Self, Errors> {
        let pack = match catalog.named(written)?.as_slice() {
            [only] => only.pack.clone(),
            _ => {
                let message = text!("{written} 中不止一个规则包", "{written} holds more than one pack");
                return Err(Diagnostic::error("manifest", message)
                    .help(text!("请指明其中一个", "name one of them"))
                    .into());
            }
        };
        let rules = Rules::load_with(catalog.resolve_for(&pack)?, Vec::new(), Extent::Rules)?;
        Ok(Self { pack, catalog, rules })
    }

    /// The project's packs, with this one in place of the other side's.
    fn rules_for(&self, file: &ProjectFile, other: &Side) -> Result<Rules, Errors> {
        let mut requests = requests(file)?;
        requests.retain(|request| [self, other].iter().all(|side| side.pack.manifest().id != request.id()));
        self.catalog.load_around(&self.pack, &requests)
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let file = self.project.as_deref().map(ProjectFile::open).transpose()?;
        let catalog = self.packs.catalog(file.as_ref().map(ProjectFile::folder))?.unlocked();
        let (old, new) = (Side::new(catalog.clone(), &self.old)?, Side::new(catalog, &self.new)?);
        let diff = Diff::new(&old.rules, &new.rules);
        let shifts = file.map(|file| self.shifts(&file, &old, &new)).transpose();
        // The differences often show why a project can no longer be read.
        let known = shifts.as_ref().ok().and_then(Option::as_ref);
        match self.output.format {
            Format::Text => console.print_text(&diff::text(&diff, known, console.language))?,
            Format::Json => console.print_json(&diff::json(&diff, known, console.language))?,
        }
        console.diagnostics(diff.understatement().as_slice());
        shifts.map(|_| Exit::Pass)
    }

    fn shifts(&self, file: &ProjectFile, old: &Side, new: &Side) -> Result<Shifts, Errors> {
        let (before, after) = (old.rules_for(file, new)?, new.rules_for(file, old)?);
        let read = |rules: &Rules, other: &Rules| {
            let mut project = file.read(rules, &ReadOptions::default())?;
            put_under(&mut project, rules, other).map(|()| project)
        };
        let (then, now, all) = (read(&before, &after)?, read(&after, &before)?, Selection::default());
        let most = if self.all { usize::MAX } else { SUBJECTS };
        Ok(shifts(&check(&before, &then, &all)?, &check(&after, &now, &all)?, most))
    }
}
