//! `tiaowen solve`

use tiaowen_engine::{Errors, Thing, solve};
use tiaowen_lang::vocabulary::{Input, InputId, KindId};
use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::{solution_json, solution_text};

use crate::args::{Format, Output};
use crate::console::{Console, Exit};
use crate::open::{Opened, ProjectArgs, ScopeArgs};

/// Find the values of one input at which the checks that depend on it hold
#[derive(clap::Args)]
#[command(after_help = "Example:
  tiaowen solve examples/harbin --subject floor --for spacing

Exits with 0 if some value would pass, 1 if none would, and 3 if other missing data leaves that open.")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// The thing whose input it is, by its id or as results name it [default: the only one that has that input]
    #[arg(long)]
    subject: Option<String>,
    /// A numeric input, by its name or its label
    #[arg(long = "for", value_name = "INPUT")]
    input: String,
    #[command(flatten)]
    scope: ScopeArgs,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let opened = Opened::new(&self.project.path, &self.project.packs, false)?;
        let (subject, input) = self.target(&opened)?;
        let outcome = opened.check(console, &self.scope.selection())?;
        let name = &self.input;
        let solution = solve(&outcome, subject, input).ok_or_else(|| {
            Diagnostic::error(
                "solve",
                text!("`{name}` 不是数值，无法反求", "`{name}` is not a number, so it cannot be solved for"),
            )
        })?;
        match self.output.format {
            Format::Text => console.print_text(&solution_text(&outcome, &solution, console.style()))?,
            Format::Json => console.print_json(&solution_json(&outcome, &solution))?,
        }
        Ok(match () {
            _ if solution.required.is_empty() => Exit::Fail,
            _ if solution.undecided => Exit::Unknown,
            _ => Exit::Pass,
        })
    }

    fn target(&self, opened: &Opened) -> Result<(Thing, InputId), Errors> {
        let (vocabulary, facts, name) = (opened.rules.vocabulary(), &opened.project.facts, self.input.as_str());
        let input_of = |kind: KindId| {
            let mut labelled = vocabulary[kind].inputs.iter().copied().filter(|&input| {
                let Input { label, headings, .. } = &vocabulary[input];
                [&label.zh, &label.en].into_iter().chain(headings).any(|label| label == name)
            });
            vocabulary.input(kind, name).or_else(|| labelled.next())
        };
        let subject = match &self.subject {
            Some(written) => opened.subject(written)?,
            None => {
                let Some(kind) = vocabulary.kind_ids().find(|&kind| input_of(kind).is_some()) else {
                    let message = text!("没有名为 `{name}` 的输入项", "there is no input `{name}`");
                    let names = vocabulary.inputs.iter().flat_map(|one| [&one.name, &one.label.zh]);
                    return Err(Diagnostic::error("solve", message).suggest(name, names.map(String::as_str)).into());
                };
                if facts.count(kind) != 1 {
                    let message =
                        text!("请用 --subject 指明是谁的 `{name}`", "say whose `{name}` it is, with --subject");
                    return Err(Diagnostic::error("subject", message).into());
                }
                Thing { kind, row: 0 }
            }
        };
        let unknown = || {
            let (path, names) = (
                facts.path(subject),
                vocabulary[subject.kind].inputs.iter().map(|&input| vocabulary[input].name.as_str()),
            );
            Diagnostic::error("solve", text!("{path} 没有输入项 `{name}`", "{path} has no input `{name}`"))
                .suggest(name, names)
        };
        Ok((subject, input_of(subject.kind).ok_or_else(unknown)?))
    }
}
