//! `tiaowen.lock`: exactly which packs a project was audited with.

use std::path::Path;
use std::sync::Arc;

use semver::Version;
use serde::Deserialize;
use tiaowen_engine::{Errors, Pack};
use tiaowen_lang::{Diagnostic, File, Span, Text, parser_reason, text};
use toml::Spanned;

use crate::folder::read_text;
use crate::{Installed, Request};

/// The name of the lock file, beside a project.
pub const LOCK_FILE: &str = "tiaowen.lock";
/// The name of the folder of packs, beside a project.
pub const PACKS_FOLDER: &str = "packs";

const FORMAT: i64 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Lock {
    file: Arc<File>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    id: Spanned<String>,
    version: Version,
    digest: String,
}

impl Entry {
    /// Whether a pack has this id and version, whatever is in it.
    pub fn names(&self, pack: &Pack) -> bool {
        (&pack.manifest().id, &pack.manifest().version) == (self.id.get_ref(), &self.version)
    }

    pub fn is(&self, pack: &Pack) -> bool {
        self.names(pack) && pack.digest() == self.digest
    }

    /// The first release did not read a file such as `A.CLAUSE`, so its locks leave those out.
    /// If only they keep a pack from being this one, they are taken out of it, and the warning says so.
    pub fn trim(&self, pack: &mut Pack) -> Option<Diagnostic> {
        let was_read = |path: &str| path == Pack::MANIFEST || path.ends_with(".clause") || path.ends_with(".rhai");
        let (kept, left_out): (Vec<_>, Vec<_>) = pack.files().partition(|(path, _)| was_read(path));
        if left_out.is_empty() || !self.names(pack) {
            return None;
        }
        let trimmed = Pack::new(pack.folder(), kept.into_iter().map(|(path, file)| (path, file.text.as_str())));
        let files = left_out.iter().map(|(_, file)| file.path.as_str()).collect::<Vec<_>>().join(", ");
        *pack = trimmed.ok().filter(|trimmed| self.is(trimmed))?;
        let message = text!(
            "{files} 不在锁定的范围内，其中的条文没有检查",
            "{files}: not part of the locked pack, so nothing in it is checked"
        );
        let help = text!("要采用它，请运行 `tiaowen vendor --update`", "to take it in, run `tiaowen vendor --update`");
        Some(Diagnostic::warning("lock", message).help(help))
    }
}

impl Lock {
    /// The lock in a project's folder, if there is one.
    pub fn read(folder: &Path) -> Result<Option<Self>, Errors> {
        #[derive(Deserialize)]
        struct Header {
            format: Spanned<i64>,
        }
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Contents {
            #[serde(rename = "format")]
            _format: i64,
            pack: Vec<Entry>,
        }
        let path = folder.join(LOCK_FILE);
        // A link that leads nowhere is a lock that cannot be read, and not the lack of one.
        if path.symlink_metadata().is_err() {
            return Ok(None);
        }
        let file = File::new(path.display().to_string(), read_text(&path)?);
        let refuse = |span: Span, message| Diagnostic::error("lock", message).at(&file, span);
        let unreadable = |error: toml::de::Error| {
            let (Text { zh, en }, span) =
                (parser_reason(error.message()), error.span().map(Span::from).unwrap_or_default());
            refuse(span, text!("无法读取锁定文件：{zh}", "the lock file cannot be read: {en}")).help(text!(
                "请恢复原文件，或用 `tiaowen vendor --update` 重写",
                "restore it, or write a new one with `tiaowen vendor --update`"
            ))
        };
        let format = toml::from_str::<Header>(&file.text).map_err(unreadable)?.format;
        if *format.get_ref() != FORMAT {
            let message = text!(
                "本程序只能读取格式 {FORMAT} 的锁定文件",
                "this program reads lock files of format {FORMAT} only"
            );
            let help = text!("请升级 tiaowen", "a newer tiaowen may read it");
            return Err(refuse(format.span().into(), message).help(help).into());
        }
        let entries = toml::from_str::<Contents>(&file.text).map_err(unreadable)?.pack;
        let mut ids = std::collections::HashSet::new();
        if let Some(Entry { id, .. }) = entries.iter().find(|entry| !ids.insert(entry.id.get_ref())) {
            return Err(refuse(id.span().into(), text!("{id} 被锁定了两次", "{id} is locked twice")).into());
        }
        Ok(Some(Self { file, entries }))
    }

    /// The text of a lock on these packs.
    pub fn text(packs: &[&Pack]) -> String {
        let entry = |pack: &&Pack| {
            let (id, version, digest) = (&pack.manifest().id, &pack.manifest().version, pack.digest());
            format!("\n[[pack]]\nid = \"{id}\"\nversion = \"{version}\"\ndigest = \"{digest}\"\n")
        };
        let entries: String = packs.iter().map(entry).collect();
        format!(
            "# Written by `tiaowen vendor`. Keep it with the project and its {PACKS_FOLDER}/.\nformat = {FORMAT}\n{entries}"
        )
    }

    pub fn entry(&self, id: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.id.get_ref() == id)
    }

    fn refuse(&self, entry: &Entry, message: Text, help: Text) -> Diagnostic {
        Diagnostic::error("lock", message).at(&self.file, entry.id.span().into()).help(help)
    }

    pub fn changed(&self, entry: &Entry, found: &Installed) -> Diagnostic {
        let (Entry { id, version, .. }, folder) = (entry, found.pack.folder());
        self.refuse(
            entry,
            text!(
                "{folder} 中的 {id} {version} 在锁定之后被改动过",
                "{id} {version} in {folder} has changed since it was locked"
            ),
            text!(
                "请恢复原样；若改动是有意的，请运行 `tiaowen vendor --update`",
                "restore it, or if the change is meant, run `tiaowen vendor --update`"
            ),
        )
    }

    pub fn missing(&self, entry: &Entry) -> Diagnostic {
        let Entry { id, version, .. } = entry;
        self.refuse(
            entry,
            text!("{PACKS_FOLDER}/ 中缺少锁定的 {id} {version}", "the locked {id} {version} is missing from {PACKS_FOLDER}/"),
            text!(
                "若装有完全相同的规则包，`tiaowen vendor` 会把它放回；`tiaowen vendor --update` 则重新选择",
                "`tiaowen vendor` puts it back if the very same pack is installed, and `tiaowen vendor --update` chooses afresh"
            ),
        )
    }

    pub fn replaced(&self, entry: &Entry, by: &Installed) -> Diagnostic {
        let (Entry { id, version, .. }, folder) = (entry, by.pack.folder());
        self.refuse(
            entry,
            text!("--pack {folder} 会取代锁定的 {id} {version}", "--pack {folder} would replace the locked {id} {version}"),
            text!(
                "用 `tiaowen diff --project` 可看它的影响；用 `tiaowen vendor --pack` 可改用它",
                "`tiaowen diff --project` shows what it would change, and `tiaowen vendor --pack` moves the project to it"
            ),
        )
    }

    /// An error if a project asks for a pack or a version that is not locked.
    pub fn lacks(&self, request: &Request) -> Option<Diagnostic> {
        let id = request.id();
        let message = match self.entry(id).map(|entry| &entry.version) {
            Some(version) if request.allows(version) => return None,
            Some(version) => text!(
                "{LOCK_FILE} 锁定的是 {id} {version}，与工程要求的版本不符",
                "{LOCK_FILE} has {id} {version}, which is not the version that the project asks for"
            ),
            None => text!(
                "工程要求 {id}，但 {LOCK_FILE} 中没有它",
                "the project asks for {id}, which is not in {LOCK_FILE}"
            ),
        };
        let help = text!("请重新运行 `tiaowen vendor`", "run `tiaowen vendor` again");
        Some(request.mark(Diagnostic::error("lock", message).help(help)))
    }
}
