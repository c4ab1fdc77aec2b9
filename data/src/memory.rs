//! Record files as they were last read, so that a project can be read again without reading those that are unchanged.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;
use tiaowen_engine::digest;
use tiaowen_lang::Diagnostic;

use crate::files;
use crate::limits::SHEET_FILE_BYTES;
use crate::lists::Listing;
use crate::sheet::{self, Request, Sheet};

/// The coarsest clock that a file system keeps. A file younger than this could change again and keep its stamp.
const TICK: Duration = Duration::from_secs(2);

/// How many readings of one file are kept, each with other settings.
const READINGS: usize = 16;

/// What tells, without reading a file, that it has not changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    size: u64,
    modified: SystemTime,
    /// Where the system has it: when the file itself last changed, which a copy cannot set back.
    changed: (i64, i64),
}

impl Stamp {
    /// None if the file cannot be seen, or is so new that its stamp proves nothing.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        let modified = metadata.modified().ok()?;
        let age = modified.elapsed().unwrap_or_else(|ahead| ahead.duration());
        (age > TICK).then(|| Self { size: metadata.len(), modified, changed: changed(&metadata) })
    }
}

#[cfg(unix)]
fn changed(metadata: &Metadata) -> (i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn changed(_: &Metadata) -> (i64, i64) {
    (0, 0)
}

/// A record file's bytes, and what has been made of them.
#[derive(Default)]
pub(crate) struct Contents {
    pub bytes: Vec<u8>,
    digest: OnceLock<String>,
    /// None unless the file is being remembered.
    readings: Option<Mutex<Vec<Reading>>>,
}

/// The sheets that one request gave.
struct Reading {
    request: String,
    /// What the reader asked about the parents' ids, with the answers.
    parents: FxHashMap<String, bool>,
    sheets: Vec<Sheet>,
}

impl Contents {
    pub fn new(bytes: Vec<u8>) -> Arc<Self> {
        Arc::new(Self { bytes, ..Self::default() })
    }

    pub fn digest(&self) -> &String {
        self.digest.get_or_init(|| digest(&self.bytes))
    }

    /// Its sheets, as [`sheet::read`] gives them.
    pub fn sheets(&self, listing: &Listing, request: &Request) -> Result<Vec<Sheet>, Vec<Diagnostic>> {
        let Some(readings) = &self.readings else { return sheet::read(request, &self.bytes) };
        let asked = describe(listing, request);
        let still_holds = |reading: &&Reading| {
            reading.request == asked && reading.parents.iter().all(|(id, &was)| (request.is_parent)(id) == was)
        };
        if let Some(reading) = locked(readings).iter().find(still_holds) {
            return Ok(reading.sheets.clone());
        }
        let parents = Mutex::new(FxHashMap::default());
        let is_parent = |id: &str| *locked(&parents).entry(id.to_owned()).or_insert_with(|| (request.is_parent)(id));
        let sheets = sheet::read(&Request { is_parent: &is_parent, ..*request }, &self.bytes)?;
        // An error may point into the project file, whose lines move.
        if sheets.iter().all(|sheet| sheet.log.errors.is_empty()) {
            let (parents, mut readings) = (std::mem::take(&mut *locked(&parents)), locked(readings));
            readings.insert(0, Reading { request: asked, parents, sheets: sheets.clone() });
            readings.truncate(READINGS);
        }
        Ok(sheets)
    }
}

/// All that a reading rests on, but for the vocabulary and the parents' ids. Every field is named, so that none is missed.
fn describe(listing: &Listing, request: &Request) -> String {
    let Request { file, kind, needs_parent, also_lists, year, options: _, dictionary: _, is_parent: _, progress: _ } =
        request;
    format!("{:?}", (file, kind, needs_parent, also_lists, year, &listing.written))
}

type Remembered = (Option<Stamp>, Arc<Contents>);

/// The record files of one project, under one set of rules.
#[derive(Default)]
pub struct SheetMemory(Mutex<FxHashMap<PathBuf, Remembered>>);

impl SheetMemory {
    pub(crate) fn fetch(&self, listing: &Listing) -> Result<Arc<Contents>, Diagnostic> {
        // Stamped before it is read, so that a change during the reading shows next time.
        let (stamp, known) = (Stamp::of(&listing.path), locked(&self.0).get(&listing.path).cloned());
        if let Some((_, contents)) = known.as_ref().filter(|(old, _)| stamp.is_some() && *old == stamp) {
            return Ok(contents.clone());
        }
        let bytes = files::read(&listing.path, &listing.name, SHEET_FILE_BYTES)?;
        let same = known.map(|(_, contents)| contents).filter(|contents| contents.bytes == bytes);
        let contents = same
            .unwrap_or_else(|| Arc::new(Contents { bytes, readings: Some(Mutex::default()), ..Contents::default() }));
        locked(&self.0).insert(listing.path.clone(), (stamp, contents.clone()));
        Ok(contents)
    }

    /// Forgets the files that the project no longer names.
    pub(crate) fn keep_only(&self, is_named: impl Fn(&Path) -> bool) {
        locked(&self.0).retain(|path, _| is_named(path));
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
