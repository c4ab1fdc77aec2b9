//! The packs that ship with tiaowen, and finding packs on disk.
