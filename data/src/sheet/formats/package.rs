//! A zip of parts, as xlsx, xlsb, docx and ods are.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::refusal::{Failure, Unreadable};
use super::xml;
use crate::decode::decode;
use crate::limits::UNPACKED_BYTES;

pub struct Package<'p> {
    file: &'p str,
    archive: ZipArchive<Cursor<&'p [u8]>>,
    /// Each part's place in the archive, by its path in lower case.
    parts: FxHashMap<String, usize>,
    /// One part may be named many times, so what is unpacked is counted too.
    unpacked: usize,
}

/// A part's link to another.
pub struct Link {
    pub id: String,
    /// The last word of its type, such as `worksheet`.
    pub role: String,
    pub path: String,
}

impl<'p> Package<'p> {
    pub fn open(bytes: &'p [u8], file: &'p str) -> Result<Self, Failure> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Failure::damaged)?;
        let (mut parts, mut size) = (FxHashMap::default(), 0u64);
        for index in 0..archive.len() {
            let part = archive.by_index_raw(index).map_err(Failure::damaged)?;
            if part.encrypted() {
                return Err(Unreadable::Password.into());
            }
            size = size.saturating_add(part.size());
            parts.insert(key(&String::from_utf8_lossy(part.name_raw())), index);
        }
        UNPACKED_BYTES.check(size.try_into().unwrap_or(usize::MAX), file)?;
        Ok(Self { file, archive, parts, unpacked: 0 })
    }

    pub fn has(&self, path: &str) -> bool {
        self.parts.contains_key(&key(path))
    }

    /// A part, which may not be larger than it says.
    pub fn bytes(&mut self, path: &str) -> Result<Vec<u8>, Failure> {
        let index = *self.parts.get(&key(path)).ok_or_else(|| Failure::damaged("a part is missing"))?;
        let part = self.archive.by_index(index).map_err(Failure::damaged)?;
        let size = part.size();
        self.unpacked += size as usize;
        UNPACKED_BYTES.check(self.unpacked, self.file)?;
        let mut bytes = Vec::with_capacity(size as usize + 1);
        part.take(size + 1).read_to_end(&mut bytes).map_err(Failure::damaged)?;
        if bytes.len() as u64 > size { Err(Failure::damaged("a part is larger than it says")) } else { Ok(bytes) }
    }

    pub fn text(&mut self, path: &str) -> Result<String, Failure> {
        match String::from_utf8(self.bytes(path)?) {
            Ok(text) => Ok(text),
            Err(other) => Ok(decode(other.as_bytes(), self.file)?.into_owned()),
        }
    }

    /// Empty if there is no such part.
    pub fn optional_text(&mut self, path: &str) -> Result<String, Failure> {
        if self.has(path) { self.text(path) } else { Ok(String::new()) }
    }

    /// The path of the workbook or the document, if the archive is one.
    pub fn main_part(&mut self) -> Result<Option<String>, Failure> {
        let linked = self.links("")?.into_iter().find(|link| link.role == "officeDocument").map(|link| link.path);
        let usual = ["xl/workbook.xml", "xl/workbook.bin", "word/document.xml"].into_iter().find(|path| self.has(path));
        match linked.or(usual.map(str::to_owned)) {
            None if self.parts.keys().any(|path| path.starts_with("xl/")) => Err(Failure::damaged("a part is missing")),
            found => Ok(found),
        }
    }

    pub fn links(&mut self, from: &str) -> Result<Vec<Link>, Failure> {
        let (folder, name) = from.rsplit_once('/').unwrap_or(("", from));
        let mut links = Vec::new();
        xml::visit(&self.optional_text(&format!("{folder}/_rels/{name}.rels"))?, |_, tag| {
            if let (Some(id), Some(role), Some(target)) = (tag.string("Id"), tag.get("Type"), tag.get("Target")) {
                let role = role.rsplit('/').next().unwrap_or_default().to_owned();
                links.push(Link { id, role, path: resolve(folder, &target) });
            }
        })?;
        Ok(links)
    }

    /// The path of the part with a role, or its usual path if nothing links to it.
    pub fn path_of(&self, links: &[Link], role: &str, usual: &str) -> Option<String> {
        let linked = links.iter().filter(|link| link.role == role).map(|link| link.path.as_str());
        linked.chain([usual]).find(|path| self.has(path)).map(str::to_owned)
    }
}

fn key(path: &str) -> String {
    path.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

fn resolve(folder: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let mut steps: Vec<&str> = Vec::new();
    for step in (if target.starts_with('/') { "" } else { folder }).split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            step => steps.push(step),
        }
    }
    steps.join("/")
}

/// A zip gives each part's time twice, and some writers let the clock tick between. Office programs don't mind, but the
/// zip crate does, so the directory's time is copied to the part.
pub fn with_agreeing_headers(bytes: &[u8]) -> Cow<'_, [u8]> {
    const ENTRY: usize = 46;
    const TIME_IN_ENTRY: usize = 12;
    const TIME_IN_PART: usize = 10;
    let mut mended = Cow::Borrowed(bytes);
    let Ok(archive) = ZipArchive::new(Cursor::new(bytes)) else { return mended };
    let mut at = archive.central_directory_start() as usize;
    while let Some(entry) = bytes.get(at..at + ENTRY).filter(|entry| entry.starts_with(b"PK\x01\x02")) {
        let word = |at: usize| usize::from(u16::from_le_bytes([entry[at], entry[at + 1]]));
        let (part, time) = (word(42) | word(44) << 16, &entry[TIME_IN_ENTRY..][..4]);
        let header = bytes.get(part..).and_then(|rest| rest.get(..TIME_IN_PART + 4));
        if header.is_some_and(|header| header.starts_with(b"PK\x03\x04") && !header.ends_with(time)) {
            mended.to_mut()[part + TIME_IN_PART..][..4].copy_from_slice(time);
        }
        at += ENTRY + word(28) + word(30) + word(32);
    }
    mended
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_link_is_resolved_from_its_folder_or_the_root() {
        let targets = ["worksheets/a.xml", "/xl/worksheets/a.xml", "../xl/./worksheets\\a.xml"];
        assert_eq!(targets.map(|target| super::resolve("xl", target)), ["xl/worksheets/a.xml"; 3]);
    }
}
