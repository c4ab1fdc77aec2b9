//! What serves those who write packs: examples, mutation, coverage and comparison of versions.

pub mod coverage;
pub mod diff;
pub mod examples;
pub mod mutate;
