//! The open documents and the packs around them. A clone is a cheap snapshot.

mod copies;
pub mod disk;
pub mod document;
pub mod lines;
pub mod pack;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_engine::{Errors, Nature, Pack, Rules};
use tiaowen_lang::syntax::Extent;
use tiaowen_lang::{Diagnostic, File, Language, Span, text};
use tiaowen_standards::{Catalog, Installed, Location as Found, Request, is_archive};
use tower_lsp::lsp_types::{Location, TextDocumentContentChangeEvent, Url};

use crate::project::OpenProject;
use copies::ReadOnlyCopies;
use disk::{Disk, SavedPack};
use document::{Document, FileKind, path_of};
use lines::Lines;
use pack::LoadedPack;

#[derive(Clone)]
pub struct Workspace {
    pub language: Language,
    /// Whether the editor can fill in snippets.
    pub snippets: bool,
    pub copies: ReadOnlyCopies,
    pub documents: BTreeMap<PathBuf, Arc<Document>>,
    /// By a pack's folder, or by the path of a rule file that is in no pack.
    pub packs: BTreeMap<PathBuf, Arc<LoadedPack>>,
    /// By the path of each open project file.
    pub projects: BTreeMap<PathBuf, Arc<OpenProject>>,
    /// The document that was opened or changed last.
    pub latest: PathBuf,
    embedded: Arc<Catalog>,
    /// The folders that the editor has open.
    pub roots: Vec<PathBuf>,
    pub disk: Disk,
    /// The packs that could be read whole, for others to depend on.
    sound: Vec<Pack>,
}

impl Workspace {
    pub fn new(language: Language) -> Result<Self, Errors> {
        Ok(Self {
            language,
            snippets: false,
            copies: ReadOnlyCopies::in_cache(),
            documents: BTreeMap::new(),
            packs: BTreeMap::new(),
            projects: BTreeMap::new(),
            latest: PathBuf::new(),
            embedded: Arc::new(Catalog::embedded()?),
            roots: Vec::new(),
            disk: Disk::default(),
            sound: Vec::new(),
        })
    }

    pub fn set_disk(&mut self, disk: Disk) {
        self.disk = disk;
        self.rebuild();
    }

    pub fn document(&self, uri: &Url) -> Option<&Document> {
        self.documents.get(&path_of(uri)).map(Arc::as_ref)
    }

    pub fn pack_of(&self, document: &Document) -> Option<&Arc<LoadedPack>> {
        self.packs.get(document.place()?.0)
    }

    pub fn open(&mut self, uri: Url, version: i32, text: String) {
        let document = Document::new(uri.clone(), version, text);
        self.latest = document.path.clone();
        self.documents.insert(document.path.clone(), Arc::new(document));
        self.reread_pack_of(&uri);
        self.rebuild();
    }

    pub fn save(&mut self, uri: &Url) {
        self.reread_pack_of(uri);
        self.rebuild();
    }

    pub fn close(&mut self, uri: &Url) {
        self.reread_pack_of(uri);
        self.documents.remove(&path_of(uri));
        self.rebuild();
    }

    fn reread_pack_of(&mut self, uri: &Url) {
        if let Some(FileKind::InPack { home, .. }) = self.documents.get(&path_of(uri)).map(|document| &document.kind)
            && self.disk.packs.contains_key(home)
        {
            self.disk.read(home);
        }
    }

    pub fn change(&mut self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.document(uri).map(|old| Arc::new(old.changed(version, changes))) else { return };
        self.latest = document.path.clone();
        self.documents.insert(document.path.clone(), document.clone());
        if document.is_manifest() {
            self.rebuild();
        } else if let Some((key, name)) = document.place() {
            self.replace_file(key, name, &document.file.text);
        } else if let Some(project) = self.projects.get_mut(&document.path) {
            *project = project.with(&document);
        }
    }

    /// Changes one rule file or script, for its own pack and for each that depends on it.
    pub fn replace_file(&mut self, key: &Path, name: &str, text: &str) {
        for pack in self.sound.iter_mut().filter(|pack| Path::new(pack.folder()) == key) {
            if let Ok(changed) = pack.with_file(name, text) {
                *pack = changed;
            }
        }
        let Some(Ok(pack)) = self.packs.get(key).map(|loaded| loaded.own().with_file(name, text)) else { return };
        self.packs.values_mut().filter(|loaded| loaded.uses(&pack)).for_each(|loaded| *loaded = loaded.with(&pack));
    }

    /// Makes every pack afresh, with the text of open documents in place of what is saved.
    fn rebuild(&mut self) {
        for document in self.documents.values_mut() {
            *document = Arc::new(Document::new(document.uri.clone(), document.version, document.file.text.clone()));
            if let FileKind::InPack { home, .. } = &document.kind {
                self.disk.discover(home);
            }
        }
        let saved = self.disk.packs.iter();
        let saved = saved.filter_map(|(folder, saved)| Some((folder.clone(), self.assemble(folder, saved)?)));
        let loose = self.documents.values().filter(|document| document.kind == FileKind::Loose);
        let loose = loose.filter_map(|document| Some((document.path.clone(), self.loose(document)?)));
        let all: Vec<_> = saved.chain(loose).collect();
        self.sound =
            all.iter().filter(|(_, (_, problems))| problems.is_empty()).map(|(_, (pack, _))| pack.clone()).collect();
        let loaded = all.into_iter().map(|(key, (pack, problems))| {
            let loaded = self.with_dependencies(&key, pack, problems);
            (key, Arc::new(loaded))
        });
        self.packs = loaded.collect();
        self.reopen_projects();
    }

    /// Forgets what was worked out for each open project, since its files may have changed.
    pub fn reopen_projects(&mut self) {
        let projects = self.documents.values().filter(|document| document.kind == FileKind::Project);
        let reopen = |document: &Arc<Document>| match self.projects.get(&document.path) {
            Some(project) => project.reopened(document),
            None => OpenProject::new(document),
        };
        self.projects = projects.map(|document| (document.path.clone(), reopen(document))).collect();
    }

    fn assemble(&self, folder: &Path, saved: &SavedPack) -> Option<(Pack, Vec<Diagnostic>)> {
        let (mut files, mut problems) = (saved.files.clone(), Vec::from_iter(saved.problem.clone()));
        for document in self.documents.values() {
            if let Some((_, name)) = document.place().filter(|place| place.0 == folder) {
                files.insert(name.to_owned(), document.file.text.clone());
            }
        }
        let folder = folder.to_string_lossy();
        match Pack::new(&folder, files.clone()) {
            Ok(pack) => return Some((pack, problems)),
            Err(errors) if problems.is_empty() => problems = errors.0,
            Err(_) => {}
        }
        let manifest = files.keys().find(|name| Pack::is_manifest(name)).cloned();
        files.insert(manifest.unwrap_or_else(|| Pack::MANIFEST.to_owned()), self.stand_in());
        Some((Pack::new(&folder, files).ok()?, problems))
    }

    fn loose(&self, document: &Document) -> Option<(Pack, Vec<Diagnostic>)> {
        let files = [(Pack::MANIFEST, self.stand_in()), (document.place()?.1, document.file.text.clone())];
        let message = text!("此文件不在规则包中：找不到 pack.toml", "this file is in no pack: there is no pack.toml");
        let warning = Diagnostic::warning("manifest", message).at(&document.file, Span::default());
        Some((Pack::new(&document.path.parent()?.to_string_lossy(), files).ok()?, vec![warning]))
    }

    /// A manifest for a pack that has none that can be used. It depends on the embedded vocabulary.
    fn stand_in(&self) -> String {
        let manifests = self.embedded.installed().into_iter().map(|one| one.pack.manifest());
        let dependencies =
            manifests.filter(|one| one.nature == Nature::Vocabulary).map(|one| one.id.clone() + " = '*'\n");
        let dependencies: String = BTreeSet::from_iter(dependencies).into_iter().collect();
        format!("format = 1\nid = 'this'\nversion = '0.0.0'\ntitle = {{}}\n[dependencies]\n{dependencies}")
    }

    /// The embedded packs and those that are `near`, as the command line finds them; then any other in the workspace.
    fn catalog(&self, is_near: impl Fn(&Path) -> bool) -> Catalog {
        let (near, far): (Vec<_>, Vec<_>) = self.sound.iter().partition(|pack| is_near(Path::new(pack.folder())));
        let mut catalog = Catalog::clone(&self.embedded);
        near.into_iter().for_each(|pack| catalog.add(installed(pack)));
        for other in far {
            if catalog.installed().iter().all(|known| known.pack.manifest().id != other.manifest().id) {
                catalog.add(installed(other));
            }
        }
        catalog
    }

    /// What a pack can name: first the packs next to it.
    pub fn catalog_beside(&self, pack: &Pack) -> Catalog {
        self.catalog(|folder| folder.parent() == Path::new(pack.folder()).parent())
    }

    /// Some standards and the vocabulary of the packs in `beside`, as they are in the editor and whatever their errors.
    pub fn unsaved_rules(&self, standards: &[&str], beside: &Path) -> Option<Rules> {
        let catalog = self.catalog(|folder| folder.starts_with(beside));
        let requests: Vec<_> = standards.iter().filter_map(|one| Request::parse(one).ok()).collect();
        let chosen: Vec<Pack> = catalog.resolve(&requests).ok()?.into_iter().map(|one| one.pack.clone()).collect();
        let mut guests: Vec<Pack> = catalog.installed().into_iter().map(|one| one.pack.clone()).collect();
        guests.retain(|guest| {
            let is_chosen = chosen.iter().any(|pack| pack.manifest().id == guest.manifest().id);
            Path::new(guest.folder()).starts_with(beside) && !is_chosen
        });
        guests.dedup_by(|a, b| a.manifest().id == b.manifest().id);
        Some(Rules::analyse(chosen, guests, Extent::Rules).0)
    }

    fn with_dependencies(&self, key: &Path, pack: Pack, mut problems: Vec<Diagnostic>) -> LoadedPack {
        let catalog = self.catalog(|folder| folder.parent() == key.parent());
        let packs = catalog.resolve_for(&pack).or_else(|errors| {
            problems.extend(errors.0);
            self.embedded.resolve_for(&pack.with_file(Pack::MANIFEST, &self.stand_in())?)
        });
        LoadedPack::new(packs.unwrap_or_else(|_| vec![pack]), problems)
    }

    /// Whether a file is part of an embedded or zipped pack, or of the copy of one.
    pub fn is_read_only(&self, file: &File) -> bool {
        self.copies.hold(Path::new(&file.path)) || self.sealed_pack(file).is_some()
    }

    /// The embedded or zipped pack that a file is in, and its path there.
    fn sealed_pack<'f>(&self, file: &'f File) -> Option<(&Pack, &'f str)> {
        let zipped = self.packs.iter().filter(|(key, _)| is_archive(key)).map(|(_, loaded)| loaded.own());
        let embedded = self.embedded.installed().into_iter().map(|one| &one.pack);
        // Several versions of an embedded pack have one folder.
        zipped.chain(embedded).find_map(|pack| {
            let name = file.path.strip_prefix(pack.folder())?.strip_prefix('/')?;
            (pack.file(name)?.text == file.text).then_some((pack, name))
        })
    }

    /// Where the editor can open a file. For an embedded or zipped one, this makes the copy.
    pub fn uri(&self, file: &File) -> Option<Url> {
        if let Some(document) = self.documents.get(Path::new(&file.path)) {
            return Some(document.uri.clone());
        }
        match self.sealed_pack(file) {
            Some((pack, name)) => Url::from_file_path(self.copies.of(pack).ok()?.join(name)).ok(),
            None => Url::from_file_path(&file.path).ok(),
        }
    }

    pub fn location(&self, file: &File, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(file)?, Lines::new(&file.text).range(span)))
    }

    /// As [`Workspace::location`], for many places in the order of their files.
    pub fn locations(&self, places: &[(Arc<File>, Span)]) -> Vec<Option<Location>> {
        let in_file = |places: &[(Arc<File>, Span)]| {
            let (uri, lines) = (self.uri(&places[0].0), Lines::new(&places[0].0.text));
            places.iter().map(|place| Some(Location::new(uri.clone()?, lines.range(place.1)))).collect::<Vec<_>>()
        };
        places.chunk_by(|a, b| a.0.path == b.0.path).flat_map(in_file).collect()
    }
}

fn installed(pack: &Pack) -> Installed {
    Installed { pack: pack.clone(), location: Found::Beside, folder: None }
}
