//! Looks into an outcome: the working of a result, its figures and plots, and what would pass.

mod cases;
pub mod claims;
pub mod figure;
pub mod inputs;
pub mod inspect;
pub mod plots;
pub mod relevance;
pub mod sentence;
pub mod solve;
pub mod sweep;
pub mod trace;
pub mod unread;
