//! Opens a project for any command: its file, its packs and its records.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::{Errors, Facts, Outcome, Project, Rules, Selection, Thing, check_with_progress};
use tiaowen_lang::program::Stage;
use tiaowen_lang::{Diagnostic, printable, text};
use tiaowen_standards::{Catalog, Request, is_pack_folder, read_pack};

use crate::console::Console;
use crate::packs::PackOptions;

/// Work that ends sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(200);

/// The arguments of every command that works on a project.
#[derive(clap::Args)]
pub struct ProjectArgs {
    /// A project file, or its folder
    #[arg(value_name = "PROJECT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub packs: PackOptions,
}

impl ProjectArgs {
    /// The same arguments, for another command on this project.
    pub fn written(&self) -> Vec<String> {
        let packs = self.packs.folders.iter().flat_map(|folder| ["--pack".to_owned(), folder.display().to_string()]);
        std::iter::once(self.path.display().to_string()).chain(packs).collect()
    }
}

/// The options that narrow a check.
#[derive(clap::Args)]
pub struct ScopeArgs {
    /// Check only this clause or section, such as 4.2; may be repeated
    #[arg(long, value_name = "NUMBER", value_delimiter = ',')]
    clause: Vec<String>,
    /// Check up to this stage, instead of the project's
    #[arg(long, value_parser = stage_parser())]
    stage: Option<Stage>,
}

/// Reads a stage's keyword, or its Chinese word.
pub fn stage_parser() -> impl TypedValueParser<Value = Stage> {
    let words = Stage::ALL
        .iter()
        .map(|stage| PossibleValue::new(stage.keyword()).alias(stage.label(tiaowen_lang::Language::Zh)));
    PossibleValuesParser::new(words).try_map(|word| Stage::parse(&word).ok_or("not a stage"))
}

impl ScopeArgs {
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        (selection.clauses, selection.stage) = (self.clause.clone(), self.stage);
        selection
    }
}

/// A project with its rules.
pub struct Opened {
    pub rules: Rules,
    pub project: Project,
    /// About the packs that were given and not used.
    warnings: Vec<Diagnostic>,
}

/// A progress bar that appears once work has gone on for a while, and only on a terminal.
pub struct Progress {
    started: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new() -> Self {
        Self { started: Instant::now(), bar: OnceLock::new() }
    }

    pub fn show(&self, what: &str, done: u64, total: u64) {
        if self.started.elapsed() >= PATIENCE {
            let style = || {
                ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = self.bar.get_or_init(|| ProgressBar::new(total).with_style(style()));
            bar.set_length(total);
            bar.set_position(done);
            bar.set_message(printable(what).into_owned());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}

/// The packs that a project file asks for.
pub fn requests(file: &ProjectFile) -> Result<Vec<Request>, Errors> {
    file.standards().into_iter().map(|(written, origin)| Request::parse_at(&written, origin)).collect()
}

impl Opened {
    /// With `digests`, each file's digest is taken as it is read.
    pub fn new(path: &Path, packs: &PackOptions, digests: bool) -> Result<Self, Errors> {
        let file = ProjectFile::open(path)?;
        let (catalog, requests) = (packs.catalog(Some(file.folder()))?, requests(&file)?);
        let rules = catalog.load(&requests)?;
        let progress = Progress::new();
        let project = file.read(
            &rules,
            &ReadOptions { digests, progress: Some(&|name, done, total| progress.show(name, done, total)) },
        )?;
        Ok(Self { rules, project, warnings: catalog.passed_over(&requests) })
    }

    /// A project in `folder` with nothing in it yet, under standards given by id or by folder.
    /// With it comes each standard as a project file names it.
    pub fn empty(
        name: &str,
        given: &[String],
        packs: &[PathBuf],
        folder: &Path,
    ) -> Result<(Self, Vec<String>), Errors> {
        let (mut standards, mut folders) = (given.to_vec(), packs.to_vec());
        for standard in standards.iter_mut().filter(|given| is_pack_folder(Path::new(given))) {
            folders.push(PathBuf::from(&standard));
            *standard = read_pack(Path::new(standard))?.manifest().id.clone();
        }
        let requests = standards.iter().map(|standard| Request::parse(standard)).collect::<Result<Vec<_>, _>>()?;
        let rules = Catalog::for_project(folder, &folders)?.load(&requests)?;
        let project = Project::new(name, requests.iter().map(Request::id), Facts::new(&rules));
        Ok((Self { rules, project, warnings: Vec::new() }, standards))
    }

    /// Checks the project, and shows any warnings about it.
    pub fn check(&self, console: &Console, selection: &Selection) -> Result<Outcome<'_>, Errors> {
        let (progress, checking) = (Progress::new(), console.language.pick("正在检查", "checking"));
        let mut outcome = check_with_progress(&self.rules, &self.project, selection, &|done, total| {
            progress.show(checking, done, total)
        })?;
        drop(progress);
        outcome.warnings.extend(self.warnings.iter().cloned());
        console.diagnostics(&outcome.warnings);
        Ok(outcome)
    }

    /// The thing that `--subject` names: by its whole path, by the end of it, or by its id alone.
    pub fn subject(&self, written: &str) -> Result<Thing, Errors> {
        let (facts, written) = (&self.project.facts, written.trim().replace('：', ":"));
        let things = || facts.vocabulary().kind_ids().flat_map(|kind| facts.things(kind));
        let may_be = |thing: &Thing| *thing == Thing::PROJECT || written.ends_with(&*facts.id(*thing));
        let paths: Vec<_> = things().filter(may_be).map(|thing| (thing, facts.path(thing))).collect();
        let whole = |(_, path): &&(Thing, String)| *path == written;
        let part = |(thing, path): &&(Thing, String)| {
            let ends_so = |path: &str| path.ends_with(&format!("/{written}"));
            // A bare number is an id that was given, and not every list's record of that number.
            let ids = ids(facts, *thing);
            ends_so(path)
                || ids == written
                || written.contains('/') && ends_so(&ids)
                || facts.given_id(*thing) == written
        };
        let found: Vec<_> =
            paths.iter().find(whole).map_or_else(|| paths.iter().filter(part).collect(), |exact| vec![exact]);
        let error = match found.as_slice() {
            [(only, _)] => return Ok(*only),
            [] => {
                let known: Vec<_> = things().take(5000).map(|thing| facts.path(thing)).collect();
                let some = known.iter().take(4).map(String::as_str).collect::<Vec<_>>().join(", ");
                Diagnostic::error("subject", text!("工程中没有 `{written}`", "the project has no `{written}`"))
                    .help(text!("对象的写法如：{some}", "subjects are written as: {some}"))
                    .suggest(&written, known.iter().map(String::as_str))
            }
            several => {
                let some = several.iter().take(4).map(|(_, path)| path.as_str()).collect::<Vec<_>>().join(", ");
                Diagnostic::error("subject", text!("`{written}` 不止一个", "more than one thing is `{written}`"))
                    .help(text!("请写全，如：{some}", "name it in full: {some}"))
            }
        };
        Err(error.into())
    }
}

/// A thing's path without its kinds: `east/3`.
fn ids(facts: &Facts, thing: Thing) -> String {
    let mut ids: Vec<_> =
        facts.ancestry(thing).filter(|&above| above != Thing::PROJECT).map(|above| facts.id(above)).collect();
    ids.reverse();
    ids.join("/")
}
