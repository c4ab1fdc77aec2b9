//! `tiaowen diff`

use std::path::PathBuf;

use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::diff::{Diff, Shifts, put_under, shifts};
use tiaowen_engine::{Errors, Pack, Rules, Selection, check};
use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::maintain::diff;
use tiaowen_standards::{Catalog, Installed, Location};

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
    fn pair(catalog: Catalog, written: [&str; 2]) -> Result<[Self; 2], Errors> {
        let find = |written| {
            let mut catalog = catalog.clone();
            only_pack(&mut catalog, written).map(|found| (found, catalog))
        };
        let ((old, mut before), (new, mut after)) = (find(written[0])?, find(written[1])?);
        // An amendment must rest on the very pack that it is compared with, wherever that is.
        for (catalog, own, other) in [(&mut before, &old, &new), (&mut after, &new, &old)] {
            if own.pack.manifest().id != other.pack.manifest().id {
                catalog.add(Installed { location: Location::Given, ..other.clone() });
                other.folder.iter().for_each(|folder| catalog.add_neighbours(folder));
            }
        }
        Ok([Self::new(old.pack, before)?, Self::new(new.pack, after)?])
    }

    fn new(pack: Pack, catalog: Catalog) -> Result<Self, Errors> {
        let rules = Rules::load(catalog.resolve_for(&pack)?)?;
        Ok(Self { pack, catalog, rules })
    }

    /// The project's packs, with this one in place of the other side's.
    fn rules_for(&self, file: &ProjectFile, other: &Side) -> Result<Rules, Errors> {
        let mut requests = requests(file)?;
        requests.retain(|request| [self, other].iter().all(|side| side.pack.manifest().id != request.id()));
        self.catalog.load_around(&self.pack, &requests)
    }
}

fn only_pack(catalog: &mut Catalog, written: &str) -> Result<Installed, Errors> {
    let [only] = catalog.named(written)?.try_into().map_err(|_| {
        Diagnostic::error("manifest", text!("{written} 中不止一个规则包", "{written} holds more than one pack"))
            .help(text!("请指明其中一个", "name one of them"))
    })?;
    Ok(only)
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let file = self.project.as_deref().map(ProjectFile::open).transpose()?;
        let catalog = self.packs.catalog(file.as_ref().map(ProjectFile::folder))?.unlocked();
        let [old, new] = Side::pair(catalog, [&self.old, &self.new])?;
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
