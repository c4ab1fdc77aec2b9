//! `tiaowen coverage`

use serde_json::{Value, json};
use tiaowen_engine::Errors;
use tiaowen_engine::coverage::Coverage;
use tiaowen_report::maintain::coverage;

use crate::console::{Console, Exit};
use crate::packs::PackOptions;

/// Show how each clause of a standard is handled, what it rests on, and how doubtful passages were read
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tiaowen coverage cecs197\n  tiaowen coverage standards --format markdown")]
pub struct Args {
    /// A pack's id, with @VERSION if need be; its folder; or a folder of packs
    #[arg(value_name = "PACK")]
    name: String,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    packs: PackOptions,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Markdown,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let mut catalog = self.packs.catalog()?;
        let named = catalog.named(&self.name)?;
        let loaded = named.iter().map(|one| catalog.load_to_test(&one.pack)).collect::<Result<Vec<_>, _>>()?;
        let (coverages, language) = (loaded.iter().map(Coverage::new).collect::<Vec<_>>(), console.language);
        match (self.format, coverages.as_slice()) {
            (Format::Text, all) => {
                console.print_text(&all.iter().map(|one| coverage::text(one, language)).collect::<Vec<_>>().join("\n"))
            }
            (Format::Json, [only]) => console.print_json(&coverage::json(only, language)),
            (Format::Json, all) => {
                let packs: Value = all.iter().map(|one| coverage::json(one, language)).collect();
                console.print_json(&json!({ "format": 1, "packs": packs }))
            }
            (Format::Markdown, all) => {
                let command =
                    format!("tiaowen coverage {} --format markdown --lang {}", self.name, language.pick("zh", "en"));
                console.print_text(&coverage::markdown(all, &command, language))
            }
        }?;
        Ok(Exit::Pass)
    }
}
