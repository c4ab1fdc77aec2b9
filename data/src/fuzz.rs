//! The readers as pure functions, for fuzzing.

use std::path::Path;

use tiaowen_engine::{Errors, Project, Rules};

use crate::memory::Contents;
use crate::typed::{Context, Decimal, read_value};
use crate::{ProjectFile, ReadOptions};

/// Reads a project file in which every record file, whatever its name, holds `bytes`.
pub fn sheet(rules: &Rules, project: &str, bytes: &[u8]) -> Result<Project, Errors> {
    ProjectFile::parse(Path::new("project.toml"), project.to_owned())?.read_with(
        rules,
        &ReadOptions::default(),
        &|_| Ok(Contents::new(bytes.to_vec())),
    )
}

/// Reads text as a value of every input, with either decimal mark, and counts the readings that succeed.
pub fn quantity(rules: &Rules, text: &str) -> usize {
    let vocabulary = rules.vocabulary();
    let contexts = [Decimal::Point, Decimal::Comma].map(|decimal| Context { decimal, ..Context::default() });
    let readings =
        vocabulary.inputs.iter().flat_map(|input| contexts.map(|context| read_value(vocabulary, input, text, context)));
    readings.filter(Result::is_ok).count()
}
