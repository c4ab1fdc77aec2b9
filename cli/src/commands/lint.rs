//! `tiaowen lint`

use std::path::PathBuf;

use serde_json::json;
use tiaowen_engine::Errors;
use tiaowen_lang::program::PackId;
use tiaowen_lang::text;

use crate::console::{Console, Exit};
use crate::options::{Format, Output};
use crate::packs::PackOptions;

/// Find gaps in tables, unused names, untested checks and missing translations in a pack, or every pack under a folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen lint standards")]
pub struct Args {
    /// A pack, or a folder of packs
    path: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let (loaded, errors) = self.packs.load_each(&self.path)?;
        let own = PackId::new(0);
        let linted: Vec<_> = loaded.iter().map(|rules| (&rules.program()[own].id, rules.lint(own))).collect();
        if self.output.format == Format::Json {
            let packs = linted.iter().map(|(id, findings)| {
                let findings: Vec<_> = findings.iter().map(|one| one.to_json(console.language)).collect();
                json!({ "pack": id, "findings": findings })
            });
            console.print_json(&json!({ "format": 1, "packs": packs.collect::<Vec<_>>() }))?;
        } else {
            let mut shown: String =
                linted.iter().map(|(_, findings)| console.render(findings, console.colour)).collect();
            for (id, count) in linted.iter().map(|(id, findings)| (id, findings.len())) {
                let s = if count == 1 { "" } else { "s" };
                shown += text!("{id}：{count} 处问题\n", "{id}: {count} finding{s}\n").get(console.language);
            }
            console.print_text(&shown)?;
        }
        match linted.iter().all(|(_, findings)| findings.is_empty()) {
            _ if !errors.is_empty() => Err(Errors(errors)),
            true => Ok(Exit::Pass),
            false => Ok(Exit::Fail),
        }
    }
}
