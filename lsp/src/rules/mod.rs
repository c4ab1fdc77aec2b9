//! The features of a rule file.

mod citations;
pub mod completion;
pub mod file;
pub mod highlight;
pub mod hints;
pub mod hover;
pub mod navigation;
pub mod outline;
pub mod references;
mod scope;
pub mod signature;
