//! `tiaowen test`

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;
use tiaowen_engine::{Errors, Rules, run_example};
use tiaowen_lang::program::PackId;
use tiaowen_lang::{Diagnostic, text};

use crate::args::{Format, Output};
use crate::console::{Console, Exit};
use crate::packs::PackOptions;

/// Run the examples in the rule files of a pack, or of every pack under a folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen test standards")]
pub struct Args {
    /// A pack, or a folder of packs
    path: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

/// How one pack's examples came out.
struct Tested {
    id: String,
    passed: usize,
    failed: usize,
    faults: Vec<Diagnostic>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let (catalog, packs) = self.packs.workshop(&self.path)?;
        let (mut tested, mut errors) = (Vec::new(), Vec::<Diagnostic>::new());
        for installed in &packs {
            let loaded = catalog.load_to_test(&installed.pack);
            match loaded.map(|rules| (rules.script_errors(), rules)) {
                Ok((broken, rules)) if broken.is_empty() => tested.push(test(&rules)),
                Ok((found, _)) | Err(Errors(found)) => errors.extend(found),
            }
        }
        // A broken pack is reported once, not again for each that depends on it.
        let mut seen = std::collections::HashSet::new();
        errors.retain(|error| seen.insert(error.to_string()));
        tested.iter().for_each(|pack| console.diagnostics(&pack.faults));
        self.print(console, &tested)?;
        match tested.iter().any(|pack| pack.failed > 0) {
            _ if !errors.is_empty() => Err(Errors(errors)),
            true => Ok(Exit::Fail),
            false => Ok(Exit::Pass),
        }
    }

    fn print(&self, console: &Console, tested: &[Tested]) -> Result<(), Errors> {
        if self.output.format == Format::Json {
            let packs = tested.iter().map(|pack| {
                let faults: Vec<_> = pack.faults.iter().map(|fault| fault.to_json(console.language)).collect();
                json!({ "pack": pack.id, "passed": pack.passed, "failed": pack.failed, "faults": faults })
            });
            return console.print_json(&json!({ "format": 1, "packs": packs.collect::<Vec<_>>() }));
        }
        let lines = tested.iter().map(|Tested { id, passed, failed, .. }| {
            text!("{id}：{passed} 个算例通过，{failed} 个未通过\n", "{id}: {passed} examples passed, {failed} failed\n")
                .get(console.language)
                .to_owned()
        });
        console.print_text(&lines.collect::<String>())
    }
}

fn test(rules: &Rules) -> Tested {
    let (program, own) = (rules.program(), PackId::new(0));
    let examples = program.examples.par_iter().filter(|example| example.pack == own);
    let faults: Vec<Vec<_>> = examples
        .map(|example| run_example(rules, example).iter().map(|fault| fault.diagnostic(program, example)).collect())
        .collect();
    let passed = faults.iter().filter(|faults| faults.is_empty()).count();
    Tested { id: program[own].id.clone(), passed, failed: faults.len() - passed, faults: faults.concat() }
}
