//! A pack: its manifest and the text of its files.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use semver::{Version, VersionReq};
use serde::{Deserialize, Deserializer, Serialize, de};
use sha2::{Digest, Sha256};
use tiaowen_lang::check::{Declared, declared_names};
use tiaowen_lang::program::Source;
use tiaowen_lang::syntax::ast::{Item, Node};
use tiaowen_lang::syntax::{Extent, Tree, parse};
use tiaowen_lang::{Diagnostic, File, Span, Text, parser_reason, text};

use crate::Errors;

/// The newest format of `pack.toml`.
const FORMAT: i64 = 1;

/// What `pack.toml` says.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Manifest {
    pub format: i64,
    #[serde(deserialize_with = "pack_id")]
    pub id: String,
    pub version: Version,
    pub title: Text,
    #[serde(default)]
    pub nature: Nature,
    #[serde(default)]
    pub source: Source,
    pub code: Option<String>,
    pub edition: Option<String>,
    /// A date as `YYYY-MM-DD`, so that dates compare as text.
    #[serde(default, deserialize_with = "date")]
    pub in_force_from: Option<String>,
    #[serde(default, deserialize_with = "date")]
    pub in_force_until: Option<String>,
    #[serde(default)]
    pub note: Text,
    /// The numbers of all the clauses that the standard has.
    #[serde(default)]
    pub clauses: Vec<String>,
    #[serde(default)]
    pub dependencies: BTreeMap<String, VersionReq>,
    /// The packs that are applied wherever this one is a standard.
    #[serde(default)]
    pub applied: BTreeMap<String, VersionReq>,
    /// The ids of the codes that usually go with it, which `init` suggests.
    #[serde(default)]
    pub companions: Vec<String>,
    /// Whether every clause is a mandatory one.
    #[serde(default)]
    pub mandatory: bool,
    /// The labels of the fields that a project gives for its papers, and the forms that have them, by id.
    #[doc(hidden)]
    #[serde(default)]
    pub fields: BTreeMap<String, Text>,
    #[doc(hidden)]
    #[serde(default)]
    pub forms: BTreeMap<String, super::forms::Form>,
    /// By kind: inputs that hold a figure which someone else worked out, each with the value to show beside it.
    #[doc(hidden)]
    #[serde(default)]
    pub beside: BTreeMap<String, BTreeMap<String, String>>,
    #[serde(skip)]
    crosscheck: bool,
}

impl Manifest {
    /// Whether it holds a project's figures against one another. Its [`Nature`] is then `Practice`.
    pub fn is_crosscheck(&self) -> bool {
        self.crosscheck
    }

    /// Its nature, as `pack.toml` writes it.
    #[doc(hidden)]
    pub fn nature_keyword(&self) -> String {
        if self.crosscheck { "crosscheck".to_owned() } else { format!("{:?}", self.nature).to_lowercase() }
    }

    #[doc(hidden)]
    pub fn nature_label(&self) -> Text {
        if self.crosscheck {
            text!("资料核对，非标准条文", "cross-checks, not a standard")
        } else {
            self.nature.label()
        }
    }
}

/// What kind of document a pack encodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Nature {
    #[default]
    Standard,
    /// Some clauses of a standard.
    Extract,
    /// A method from the literature, with no standing.
    #[serde(alias = "crosscheck")]
    Practice,
    Vocabulary,
    Amendment,
}

impl Nature {
    pub fn label(self) -> Text {
        match self {
            Self::Standard => text!("标准", "standard"),
            Self::Extract => text!("标准摘录", "extract of a standard"),
            Self::Practice => text!("经验方法，非标准", "practice, not a standard"),
            Self::Vocabulary => text!("词汇表", "vocabulary"),
            Self::Amendment => text!("修订", "amendment"),
        }
    }
}

fn pack_id<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let id = String::deserialize(from)?;
    let plain = id.starts_with(|c: char| c.is_ascii_lowercase())
        && id.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '-' | '_'));
    if plain { Ok(id) } else { Err(de::Error::custom("an id starts with a-z, and has only a-z, 0-9, `-` and `_`")) }
}

fn date<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let written = match toml::Value::deserialize(from)? {
        toml::Value::String(text) => text,
        other => other.to_string(),
    };
    let date: jiff::civil::Date = written.parse().map_err(|_| de::Error::custom("a date is written as YYYY-MM-DD"))?;
    Ok(Some(date.to_string()))
}

#[derive(Debug)]
struct Entry {
    file: Arc<File>,
    /// Its tree at each extent, parsed when first wanted.
    trees: [OnceLock<Tree>; 3],
    packed: PackedTrees,
}

/// A shipped rule file's tree at each extent in turn, as far as they were packed when the program was built.
pub type PackedTrees = &'static [&'static [u8]];

impl Entry {
    fn tree(&self, extent: Extent) -> &Tree {
        let unpacked = || Tree::unpacked(self.file.clone(), self.packed.get(extent as usize)?);
        self.trees[extent as usize].get_or_init(|| unpacked().unwrap_or_else(|| parse(self.file.clone(), extent)))
    }
}

/// A pack, not yet checked. Clones share their files.
#[derive(Clone, Debug)]
pub struct Pack {
    manifest: Arc<Manifest>,
    folder: String,
    entries: BTreeMap<String, Arc<Entry>>,
    is_new: Option<IsNew>,
}

/// Whether the shipped pack of this id gained a name after its first release.
pub type IsNew = fn(&str, &Declared) -> bool;

impl Pack {
    /// The name of the manifest in a pack's folder.
    pub const MANIFEST: &str = "pack.toml";

    /// Whether a file of this name is a manifest. Here and below case does not count, as it does not on Windows.
    #[doc(hidden)]
    pub fn is_manifest(name: &str) -> bool {
        name.eq_ignore_ascii_case(Self::MANIFEST)
    }

    #[doc(hidden)]
    pub fn is_rule_file(name: &str) -> bool {
        has_extension(name, "clause")
    }

    #[doc(hidden)]
    pub fn is_script(name: &str) -> bool {
        has_extension(name, "rhai")
    }

    /// Makes a pack of its files: each one's path within the pack, with `/` between its parts, and its text.
    /// `folder` is put before those paths in diagnostics.
    pub fn new<P: Into<String>, T: Into<String>>(
        folder: &str,
        files: impl IntoIterator<Item = (P, T)>,
    ) -> Result<Self, Errors> {
        let mut files: Vec<(String, T)> = files.into_iter().map(|(path, text)| (path.into(), text)).collect();
        // Of manifests that differ in case, the last stands.
        files.sort_by_key(|(path, _)| path == Self::MANIFEST);
        let entries: BTreeMap<_, _> = files.into_iter().map(|(path, text)| entry(folder, path, text.into())).collect();
        let Some(manifest) = entries.get(Self::MANIFEST) else {
            return Err(
                Diagnostic::error("manifest", text!("{folder} 中没有 pack.toml", "{folder} has no pack.toml")).into()
            );
        };
        Ok(Self {
            manifest: Arc::new(read_manifest(&manifest.file)?),
            folder: folder.to_owned(),
            entries,
            is_new: None,
        })
    }

    /// The same pack, as a shipped one: its new names give way to those of users' packs.
    #[doc(hidden)]
    pub fn shipped(self, is_new: IsNew) -> Self {
        Self { is_new: Some(is_new), ..self }
    }

    /// Saves parsing a file of a pack that has just been made.
    #[doc(hidden)]
    pub fn give_trees(&mut self, path: &str, packed: PackedTrees) {
        self.entries.get_mut(path).and_then(Arc::get_mut).into_iter().for_each(|entry| entry.packed = packed);
    }

    pub(crate) fn new_names(&self) -> Option<impl Fn(&Declared) -> bool + Send + Sync> {
        self.is_new.map(|is_new| move |name: &Declared| is_new(&self.manifest.id, name))
    }

    /// The ids of the packs that it amends.
    pub(crate) fn amended_packs(&self) -> BTreeSet<String> {
        let items = self.parsers(Extent::Rules).flat_map(|parse| &parse().items);
        let amended = |item: &Item| if let Node::Amend(amend) = &item.node { amend.target.pack.clone() } else { None };
        items.filter_map(amended).map(|name| name.text).collect()
    }

    /// Every name that its rule files declare.
    #[doc(hidden)]
    pub fn declared_names(&self) -> Vec<Declared> {
        self.parsers(Extent::Rules).flat_map(|parse| declared_names(parse())).collect()
    }

    /// The same pack with one file added or changed. The others need not be parsed again.
    #[doc(hidden)]
    pub fn with_file(&self, path: &str, text: &str) -> Result<Self, Errors> {
        let mut pack = self.clone();
        let (path, new) = entry(&self.folder, path.to_owned(), text.to_owned());
        if path == Self::MANIFEST {
            pack.manifest = Arc::new(read_manifest(&new.file)?);
        }
        pack.entries.insert(path, new);
        Ok(pack)
    }

    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The folder that it was made with.
    #[doc(hidden)]
    pub fn folder(&self) -> &str {
        &self.folder
    }

    /// Its files, by their paths within the pack, in order.
    #[doc(hidden)]
    pub fn files(&self) -> impl Iterator<Item = (&str, &Arc<File>)> {
        self.entries.iter().map(|(path, entry)| (path.as_str(), &entry.file))
    }

    /// The file of this path, or else one whose path differs only in case.
    #[doc(hidden)]
    pub fn file(&self, path: &str) -> Option<&Arc<File>> {
        let in_other_case = || self.files().find(|(own, _)| own.eq_ignore_ascii_case(path)).map(|(_, file)| file);
        self.entries.get(path).map(|entry| &entry.file).or_else(in_other_case)
    }

    /// The SHA-256 of its paths and texts. Line endings and a byte-order mark don't count.
    pub fn digest(&self) -> String {
        let mut hasher = Sha256::new();
        for (path, file) in self.files() {
            let text = file.text.trim_start_matches('\u{feff}');
            let text = if text.contains('\r') { Cow::Owned(text.replace("\r\n", "\n")) } else { Cow::Borrowed(text) };
            hasher.update(format!("{path}\n{}\n", text.len()));
            hasher.update(text.as_bytes());
        }
        spell(hasher)
    }

    /// One closure for each rule file, which parses it once.
    pub(crate) fn parsers<'a>(&'a self, extent: Extent) -> impl Iterator<Item = impl Fn() -> &'a Tree + Send + Sync> {
        let rule_files = self.entries.iter().filter(|(path, _)| Self::is_rule_file(path));
        rule_files.map(move |(_, entry)| move || entry.tree(extent))
    }
}

/// The SHA-256 of some bytes, as `sha256:` and 64 hex digits.
#[doc(hidden)]
pub fn digest(bytes: &[u8]) -> String {
    spell(Sha256::new_with_prefix(bytes))
}

fn spell(hasher: Sha256) -> String {
    hasher.finalize().iter().fold("sha256:".to_owned(), |digest, byte| format!("{digest}{byte:02x}"))
}

fn has_extension(name: &str, wanted: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case(wanted))
}

/// A file and its key. A manifest has one key in any case, so that its case does not change the digest.
fn entry(folder: &str, path: String, text: String) -> (String, Arc<Entry>) {
    let file = File::new(format!("{}/{path}", folder.trim_end_matches(['/', '\\'])), text);
    let key = if Pack::is_manifest(&path) { Pack::MANIFEST.to_owned() } else { path };
    (key, Arc::new(Entry { file, trees: Default::default(), packed: &[] }))
}

fn read_manifest(file: &Arc<File>) -> Result<Manifest, Diagnostic> {
    let unreadable = |error: toml::de::Error| {
        let Text { zh, en } = parser_reason(error.message());
        let message = text!("无法读取规则包清单：{zh}", "the manifest cannot be read: {en}");
        Diagnostic::error("manifest", message).at(file, error.span().map(Span::from).unwrap_or_default())
    };
    let read = toml::from_str::<Manifest>(&file.text).map_err(unreadable);
    if read.as_ref().is_ok_and(|manifest| manifest.format == FORMAT) {
        return read.map(|manifest| Manifest { crosscheck: says_crosscheck(&manifest, &file.text), ..manifest });
    }
    /// A newer format may have keys that this program would call unknown, and that is the thing to say.
    #[derive(Deserialize)]
    struct Header {
        format: toml::Spanned<i64>,
    }
    let format = toml::from_str::<Header>(&file.text).map_err(unreadable)?.format;
    if *format.get_ref() != FORMAT {
        let message = text!("本程序只能读取格式 {FORMAT} 的规则包", "this program reads packs of format {FORMAT} only");
        return Err(Diagnostic::error("manifest", message)
            .at(file, format.span().into())
            .help(text!("请升级 tiaowen", "a newer tiaowen may read it")));
    }
    read
}

/// Programs match on every [`Nature`], so a new one is told apart beside it.
fn says_crosscheck(manifest: &Manifest, text: &str) -> bool {
    let written = || text.parse::<toml::Table>().ok()?.remove("nature");
    manifest.nature == Nature::Practice && written().is_some_and(|nature| nature.as_str() == Some("crosscheck"))
}
