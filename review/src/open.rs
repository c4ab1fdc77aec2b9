//! Opens a project: its file, then its packs, then its records.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_data::{ProjectFile, ReadOptions, SheetMemory, give_answers};
use tiaowen_engine::{Errors, Facts, Project, Rules};
use tiaowen_lang::Diagnostic;
use tiaowen_lang::check::with_stack;
use tiaowen_standards::{Catalog, Request, is_pack, read_pack};

use crate::Review;
use crate::memory::Memory;
use crate::start::Start;

/// What long work is being done.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Work<'a> {
    /// Reading the file of this name.
    Reading(&'a str),
    Checking,
    /// Making a report.
    Writing,
}

/// Told what is being done, how much of it is done, and how much there is.
pub(crate) type Progress = Arc<dyn Fn(Work, u64, u64) + Send + Sync>;

/// Opens projects, with more choices than [`Review::open`] has.
#[derive(Clone)]
pub struct Opener {
    pub(crate) packs: Vec<PathBuf>,
    digests: bool,
    progress: Progress,
    memory: Option<Arc<Memory>>,
}

impl Default for Opener {
    fn default() -> Self {
        Self { packs: Vec::new(), digests: true, progress: Arc::new(|_, _, _| {}), memory: None }
    }
}

/// The rules that a project asks for.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub rules: Arc<Rules>,
    /// About the packs that were given and not used.
    pub warnings: Vec<Diagnostic>,
    /// The record files that were read under these rules, if they are remembered.
    pub sheets: Option<Arc<SheetMemory>>,
}

impl Opener {
    /// Finds packs in the program and in `packs/` beside each project, and holds a project to its lock.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also loads the packs in these folders, as `--pack` does.
    pub fn with_packs<P: Into<PathBuf>>(mut self, folders: impl IntoIterator<Item = P>) -> Self {
        self.packs.extend(folders.into_iter().map(Into::into));
        self
    }

    /// Saves the time that it takes to digest each file. Reports then list the files without their digests.
    pub fn without_digests(self) -> Self {
        Self { digests: false, ..self }
    }

    /// Keeps packs and record files in memory, and reads them again only when they change. Its clones share them.
    pub fn remembering(mut self) -> Self {
        self.memory.get_or_insert_default();
        self
    }

    /// Has long work say what it is doing, how much is done, and how much there is. It may be called from any thread.
    pub fn on_progress(self, progress: impl Fn(Work, u64, u64) + Send + Sync + 'static) -> Self {
        Self { progress: Arc::new(progress), ..self }
    }

    /// Opens a project file, or the one in a folder. The errors are all that were found.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Review, Errors> {
        self.read(&ProjectFile::open(path.as_ref())?)
    }

    /// Opens text that stands for the project file at `path`, which need not exist. Records are found from there.
    pub fn open_text(&self, path: impl AsRef<Path>, text: &str) -> Result<Review, Errors> {
        self.read(&ProjectFile::parse(path.as_ref(), text.to_owned())?)
    }

    /// The mistakes in a project file's own text. No record file is opened, so this is quick.
    pub fn mistakes(&self, path: impl AsRef<Path>, text: &str) -> Vec<Diagnostic> {
        let found = ProjectFile::parse(path.as_ref(), text.to_owned())
            .and_then(|file| Ok(file.mistakes(&self.rules_of(&file)?.rules)));
        found.unwrap_or_else(|errors| errors.0)
    }

    /// The rules that a project in `folder` gets by naming these standards, each as `id` or `id@version`.
    pub fn rules(&self, folder: impl AsRef<Path>, standards: &[impl AsRef<str>]) -> Result<Arc<Rules>, Errors> {
        Ok(self.load(folder.as_ref(), &parse_requests(standards)?)?.rules)
    }

    /// The files and folders to watch for a change in the rules of a project in `folder`.
    #[doc(hidden)]
    pub fn pack_paths(&self, folder: &Path) -> Vec<PathBuf> {
        crate::memory::pack_paths(folder, &self.packs)
    }

    /// A project in `folder` with nothing in it but its first answers.
    /// With it comes each standard as a project file names it.
    pub(crate) fn blank(&self, name: &str, start: &Start, folder: &Path) -> Result<(Review, Vec<String>), Errors> {
        let (mut standards, mut opener) = (start.standards.clone(), self.clone());
        for standard in standards.iter_mut().filter(|given| is_pack(Path::new(given))) {
            opener.packs.push(PathBuf::from(&standard));
            *standard = read_pack(Path::new(standard))?.manifest().id.clone();
        }
        let requests = parse_requests(&standards)?;
        let Loaded { rules, .. } = opener.load(folder, &requests)?;
        let mut project = Project::new(name, requests.iter().map(Request::id), Facts::new(&rules));
        project.stage = start.stage;
        give_answers(&mut project.facts, &start.answers)?;
        Ok((Review::assemble(rules, project, Vec::new(), self.progress.clone()), standards))
    }

    fn load(&self, folder: &Path, requests: &[Request]) -> Result<Loaded, Errors> {
        let load = || {
            let catalog = Catalog::for_project(folder, &self.packs)?;
            let rules = with_stack(|| catalog.load(requests))?;
            Ok(Loaded { rules: Arc::new(rules), warnings: catalog.passed_over(requests), sheets: None })
        };
        match &self.memory {
            Some(memory) => {
                let lists = Request::lists(requests).into_iter().map(|list| list.join(" "));
                memory.rules(folder, &self.packs, requests.iter().map(Request::written).chain(lists).collect(), load)
            }
            None => load(),
        }
    }

    pub(crate) fn rules_of(&self, file: &ProjectFile) -> Result<Loaded, Errors> {
        self.load(file.folder(), &requests(file)?)
    }

    pub(crate) fn read(&self, file: &ProjectFile) -> Result<Review, Errors> {
        self.read_under(file, self.rules_of(file)?)
    }

    pub(crate) fn read_under(&self, file: &ProjectFile, loaded: Loaded) -> Result<Review, Errors> {
        let Loaded { rules, warnings, sheets } = loaded;
        let progress = |name: &str, done, total| (self.progress)(Work::Reading(name), done, total);
        let options = ReadOptions { digests: self.digests, progress: Some(&progress) };
        let project = with_stack(|| match &sheets {
            Some(sheets) => file.read_again(&rules, &options, sheets),
            None => file.read(&rules, &options),
        })?;
        Ok(Review::assemble(rules, project, warnings, self.progress.clone()))
    }
}

/// The packs that a project file asks for.
pub(crate) fn requests(file: &ProjectFile) -> Result<Vec<Request>, Errors> {
    let lists = file.lists_of_standards().into_iter().enumerate();
    let named = lists.flat_map(|(list, named)| named.into_iter().map(move |one| (list, one)));
    named.map(|(list, (written, origin))| Ok(Request::parse_at(&written, origin)?.in_list(list))).collect()
}

fn parse_requests(standards: &[impl AsRef<str>]) -> Result<Vec<Request>, Errors> {
    standards.iter().map(|standard| Request::parse(standard.as_ref())).collect()
}
