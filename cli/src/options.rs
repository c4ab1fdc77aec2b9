//! The options that several commands share.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tiaowen_review::{Errors, Language, Review, Selection, Stage};

use crate::console::Console;
use crate::packs::PackOptions;

#[derive(Clone, Copy, ValueEnum)]
pub enum Lang {
    Zh,
    En,
}

impl From<Lang> for Language {
    fn from(lang: Lang) -> Self {
        match lang {
            Lang::Zh => Self::Zh,
            Lang::En => Self::En,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// The option of every command that prints results.
#[derive(clap::Args)]
pub struct Output {
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

/// The arguments of every command that works on a project.
#[derive(clap::Args)]
pub struct ProjectArgs {
    /// A project file, or its folder
    #[arg(value_name = "PROJECT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub packs: PackOptions,
}

impl ProjectArgs {
    /// Opens the project for a command that writes no report, and so needs no digests.
    pub fn open(&self, console: &Console) -> Result<Review, Errors> {
        self.packs.opener(console).without_digests().open(&self.path)
    }

    /// The same arguments, for another command on this project.
    pub fn written(&self) -> Vec<String> {
        let packs = self.packs.folders.iter().flat_map(|folder| ["--pack".to_owned(), folder.display().to_string()]);
        std::iter::once(self.path.display().to_string()).chain(packs).collect()
    }
}

/// The options that narrow a check.
#[derive(clap::Args)]
pub struct ScopeArgs {
    /// Check only this clause or section, such as 4.2; may be repeated
    #[arg(long, value_name = "NUMBER", value_delimiter = ',')]
    clause: Vec<String>,
    /// Check up to this stage, instead of the project's
    #[arg(long, value_parser = stage_parser())]
    stage: Option<Stage>,
}

/// Reads a stage's keyword, or its Chinese word.
pub fn stage_parser() -> impl TypedValueParser<Value = Stage> {
    let words = Stage::ALL.iter().map(|stage| PossibleValue::new(stage.keyword()).alias(stage.label(Language::Zh)));
    PossibleValuesParser::new(words).try_map(|word| Stage::parse(&word).ok_or("not a stage"))
}

impl ScopeArgs {
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        (selection.clauses, selection.stage) = (self.clause.clone(), self.stage);
        selection
    }
}
