//! A record file, as the project file names it.

use std::path::PathBuf;

use tiaowen_engine::Thing;
use tiaowen_lang::Label;
use tiaowen_lang::vocabulary::KindId;

use crate::sheet::Options;

/// A file that the project file names for a list.
pub struct Listing {
    /// The thing whose key names it.
    pub owner: Thing,
    pub kind: KindId,
    /// As origins name it.
    pub name: String,
    pub path: PathBuf,
    pub place: Label,
    pub options: Options,
    /// All that the project file says about it, to tell when that changes.
    pub written: String,
}
