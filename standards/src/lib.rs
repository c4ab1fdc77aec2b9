//! The packs that ship with tiaowen, and finding and loading packs, embedded or on disk.
//!
//! What a clause says is in `packs/`. No formula or limit is in Rust.
//!
//! ```
//! use tiaowen_standards::{Catalog, Request};
//!
//! let rules = Catalog::embedded()?.load(&[Request::parse("tcecs-rcp@1")?])?;
//! let facts = tiaowen_engine::Facts::new(&rules);
//! # Ok::<(), tiaowen_engine::Errors>(())
//! ```

mod archive;
mod beside;
mod catalog;
mod folder;
mod lock;
mod project;
mod released;
mod resolve;
mod search;
mod vendor;

#[doc(hidden)]
pub use archive::{is_archive, write_archive};
pub use catalog::Catalog;
#[doc(hidden)]
pub use catalog::{Installed, Location};
#[doc(hidden)]
pub use folder::{is_pack_file, is_pack_folder, is_skipped, read_text};
#[doc(hidden)]
pub use lock::{LOCK_FILE, PACKS_FOLDER};
pub use resolve::Request;
#[doc(hidden)]
pub use search::{
    Search, enclosing_pack, find_files, find_packs, find_rule_files, is_pack, packs_beside, read_pack, read_pack_files,
    search_packs,
};
#[doc(hidden)]
pub use vendor::{Vendored, vendor};
