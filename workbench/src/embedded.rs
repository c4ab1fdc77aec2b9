//! The files that `build.rs` puts into the program, each by its path in its folder.

pub type Folder = &'static [(&'static str, &'static [u8])];

pub const PAGE: Folder = include!(concat!(env!("OUT_DIR"), "/page.rs"));
pub const MANUAL: Folder = include!(concat!(env!("OUT_DIR"), "/manual.rs"));

pub fn find(folder: Folder, name: &str) -> Option<&'static [u8]> {
    folder.iter().find(|(own, _)| *own == name).map(|(_, bytes)| *bytes)
}
