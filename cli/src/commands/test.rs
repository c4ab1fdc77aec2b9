//! `tiaowen test`

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;
use tiaowen_engine::mutate::{Mutation, mutate};
use tiaowen_engine::{Errors, Rules, run_example};
use tiaowen_lang::program::PackId;
use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::maintain::mutation;

use crate::console::{Console, Exit};
use crate::options::{Format, Output};
use crate::packs::PackOptions;

/// Run the examples in the rule files of a pack, or of every pack under a folder
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tiaowen test standards\n  tiaowen test standards --mutate")]
pub struct Args {
    /// A pack, or a folder of packs
    path: PathBuf,
    /// Also nudge each number and flip each comparison, and list the changes that no example notices
    #[arg(long)]
    mutate: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

/// How one pack's examples came out.
pub struct Tested {
    pub id: String,
    pub passed: usize,
    pub failed: usize,
    pub faults: Vec<Diagnostic>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let (loaded, errors) = self.packs.load_each(&self.path)?;
        let tested: Vec<_> = loaded.iter().map(test).collect();
        tested.iter().for_each(|pack| console.diagnostics(&pack.faults));
        let passed = tested.iter().all(|pack| pack.failed == 0);
        // An example that already fails would seem to notice every change.
        let mutations = if self.mutate && passed && errors.is_empty() { mutate(&loaded) } else { Vec::new() };
        self.print(console, &tested, &mutations)?;
        match passed && mutations.iter().all(Mutation::is_clean) {
            _ if !errors.is_empty() => Err(Errors(errors)),
            true => Ok(Exit::Pass),
            false => Ok(Exit::Fail),
        }
    }

    fn print(&self, console: &Console, tested: &[Tested], mutations: &[Mutation]) -> Result<(), Errors> {
        if self.output.format == Format::Json {
            let packs = tested.iter().enumerate().map(|(position, pack)| {
                let faults: Vec<_> = pack.faults.iter().map(|fault| fault.to_json(console.language)).collect();
                let mut one =
                    json!({ "pack": pack.id, "passed": pack.passed, "failed": pack.failed, "faults": faults });
                if let Some(mutated) = mutations.get(position) {
                    one["mutation"] = mutation::json(mutated, console.language);
                }
                one
            });
            return console.print_json(&json!({ "format": 1, "packs": packs.collect::<Vec<_>>() }));
        }
        let lines = tested.iter().map(|Tested { id, passed, failed, .. }| {
            text!("{id}：{passed} 个算例通过，{failed} 个未通过\n", "{id}: {passed} examples passed, {failed} failed\n")
                .get(console.language)
                .to_owned()
        });
        console.print_text(&lines.chain([mutation::text(mutations, console.language)]).collect::<String>())
    }
}

pub fn test(rules: &Rules) -> Tested {
    let (program, own) = (rules.program(), PackId::new(0));
    let examples = program.examples.par_iter().filter(|example| example.pack == own);
    let faults: Vec<Vec<_>> = examples
        .map(|example| run_example(rules, example).iter().map(|fault| fault.diagnostic(program, example)).collect())
        .collect();
    let passed = faults.iter().filter(|faults| faults.is_empty()).count();
    Tested { id: program[own].id.clone(), passed, failed: faults.len() - passed, faults: faults.concat() }
}
