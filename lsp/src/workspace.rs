//! The open documents and the packs around them. A clone is a cheap snapshot.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tiaowen_engine::{Errors, Nature, Pack};
use tiaowen_lang::{Diagnostic, File, Language, Span, text};
use tiaowen_standards::{Catalog, Installed, Location as Found, find_packs, is_pack_folder, read_pack_files};
use tower_lsp::lsp_types::{Location, TextDocumentContentChangeEvent, Url};

use crate::analysis::Unit;
use crate::copies::Copies;
use crate::document::{Document, Role, path_of};
use crate::lines::Lines;
use crate::project::Study;

#[derive(Clone)]
pub struct Workspace {
    pub language: Language,
    /// Whether the editor can fill in snippets.
    pub snippets: bool,
    pub copies: Copies,
    pub documents: BTreeMap<PathBuf, Arc<Document>>,
    /// By a pack's folder, or by the path of a rule file that is in no pack.
    pub units: BTreeMap<PathBuf, Arc<Unit>>,
    /// By the path of each open project file.
    pub studies: BTreeMap<PathBuf, Arc<Study>>,
    /// The document that was opened or changed last.
    pub latest: PathBuf,
    embedded: Arc<Catalog>,
    /// The packs under the folders that the editor has open.
    rooted: Vec<PathBuf>,
}

impl Workspace {
    pub fn new(language: Language) -> Result<Self, Errors> {
        Ok(Self {
            language,
            snippets: false,
            copies: Copies::in_cache(),
            documents: BTreeMap::new(),
            units: BTreeMap::new(),
            studies: BTreeMap::new(),
            latest: PathBuf::new(),
            embedded: Arc::new(Catalog::embedded()?),
            rooted: Vec::new(),
        })
    }

    pub fn search(&mut self, roots: &[PathBuf]) {
        self.rooted = roots.iter().flat_map(|root| find_packs(root).unwrap_or_default()).collect();
        self.reload();
    }

    pub fn document(&self, uri: &Url) -> Option<&Document> {
        self.documents.get(&path_of(uri)).map(Arc::as_ref)
    }

    pub fn unit_of(&self, document: &Document) -> Option<&Arc<Unit>> {
        self.units.get(document.place()?.0)
    }

    pub fn open(&mut self, uri: Url, version: i32, text: String) {
        let document = Document::new(uri, version, text);
        self.latest = document.path.clone();
        self.documents.insert(document.path.clone(), Arc::new(document));
        self.reload();
    }

    pub fn close(&mut self, uri: &Url) {
        self.documents.remove(&path_of(uri));
        self.reload();
    }

    pub fn change(&mut self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.document(uri).map(|old| Arc::new(old.changed(version, changes))) else { return };
        self.latest = document.path.clone();
        self.documents.insert(document.path.clone(), document.clone());
        match document.place() {
            Some((_, Pack::MANIFEST)) => self.reload(),
            Some((key, name)) => self.replace_file(key, name, &document.file.text),
            None => _ = self.studies.entry(document.path.clone()).and_modify(|study| *study = study.with(&document)),
        }
    }

    /// Changes one rule file or script, for its own pack and for each that depends on it.
    pub fn replace_file(&mut self, key: &Path, name: &str, text: &str) {
        let Some(Ok(pack)) = self.units.get(key).map(|unit| unit.packs[0].with_file(name, text)) else { return };
        self.units.values_mut().filter(|unit| unit.uses(&pack)).for_each(|unit| *unit = unit.with(&pack));
    }

    /// Reads every pack again, with the text of open documents in place of what is on disk.
    pub fn reload(&mut self) {
        for document in self.documents.values_mut() {
            *document = Arc::new(Document::new(document.uri.clone(), document.version, document.file.text.clone()));
        }
        let mut folders: BTreeSet<PathBuf> = self.rooted.iter().cloned().collect();
        let mut read = BTreeMap::new();
        for document in self.documents.values() {
            match &document.role {
                Role::Packed { home, .. } => folders.extend(neighbours(home).chain([home.clone()])),
                Role::Loose => read.extend(self.loose(document).map(|pack| (document.path.clone(), pack))),
                Role::Project | Role::Other => {}
            }
        }
        let packs: Vec<_> = folders.into_iter().filter_map(|folder| Some((self.read(&folder)?, folder))).collect();
        let sound: Vec<&Pack> = packs.iter().filter(|one| one.0.1.is_empty()).map(|one| &one.0.0).collect();
        read.extend(packs.iter().map(|(pack, folder)| (folder.clone(), pack.clone())));
        let units = read.into_iter().map(|(key, (pack, problems))| {
            let unit = self.unit(&key, pack, problems, &sound);
            (key, Arc::new(unit))
        });
        self.units = units.collect();
        let projects = self.documents.values().filter(|document| document.role == Role::Project);
        self.studies = projects.map(|document| (document.path.clone(), Study::new(document))).collect();
    }

    fn read(&self, folder: &Path) -> Option<(Pack, Vec<Diagnostic>)> {
        let (on_disk, mut problems) =
            read_pack_files(folder).map_or_else(|error| (Vec::new(), vec![error]), |files| (files, Vec::new()));
        // An editor does not count a byte-order mark as a column.
        let on_disk = on_disk.into_iter().map(|(name, text)| (name, text.trim_start_matches('\u{feff}').to_owned()));
        let mut files: BTreeMap<_, _> = on_disk.collect();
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
        files.insert(Pack::MANIFEST.to_owned(), self.stand_in());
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
        let dependencies: String = dependencies.collect();
        format!("format = 1\nid = 'this'\nversion = '0.0.0'\ntitle = {{}}\n[dependencies]\n{dependencies}")
    }

    /// Finds dependencies as the command line does, next to the pack or embedded; and then anywhere in the workspace.
    fn unit(&self, key: &Path, pack: Pack, mut problems: Vec<Diagnostic>, others: &[&Pack]) -> Unit {
        let (near, far): (Vec<&Pack>, Vec<_>) =
            others.iter().partition(|other| Path::new(other.folder()).parent() == key.parent());
        let mut catalog = Catalog::clone(&self.embedded);
        near.into_iter().for_each(|other| catalog.add(installed(other)));
        for other in far {
            if catalog.installed().iter().all(|known| known.pack.manifest().id != other.manifest().id) {
                catalog.add(installed(other));
            }
        }
        let packs = catalog.resolve_for(&pack).or_else(|errors| {
            problems.extend(errors.0);
            self.embedded.resolve_for(&pack.with_file(Pack::MANIFEST, &self.stand_in())?)
        });
        Unit::new(packs.unwrap_or_else(|_| vec![pack]), problems)
    }

    /// Whether a file is part of an embedded pack, or of the copy of one.
    pub fn is_embedded(&self, file: &File) -> bool {
        let path = Path::new(&file.path);
        self.copies.hold(path) || path.is_relative() && !self.documents.contains_key(path)
    }

    /// Where the editor can open a file. For an embedded one, this makes the copy.
    pub fn uri(&self, file: &File) -> Option<Url> {
        let path = Path::new(&file.path);
        if let Some(document) = self.documents.get(path) {
            return Some(document.uri.clone());
        }
        if path.is_absolute() {
            return Url::from_file_path(path).ok();
        }
        let (folder, name) = file.path.split_once('/')?;
        let pack = &self.embedded.installed().into_iter().find(|one| one.pack.folder() == folder)?.pack;
        Url::from_file_path(self.copies.of(pack).ok()?.join(name)).ok()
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

fn neighbours(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = folder.parent().and_then(|parent| parent.read_dir().ok()).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| is_pack_folder(path))
}
