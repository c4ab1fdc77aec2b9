//! What the commands for a pack's maintainer print, each as text and as JSON.

pub mod coverage;
pub mod diff;
pub mod mutation;
pub mod packs;
