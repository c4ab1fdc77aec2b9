//! `tiaowen explain`

use tiaowen_engine::{Errors, Outcome, Selection, Thing};
use tiaowen_lang::program::{ClauseId, Stage};
use tiaowen_lang::{Diagnostic, text};
use tiaowen_report::{Explanation, explain, explanation_json};

use crate::args::{Format, Output};
use crate::console::{Console, Exit};
use crate::open::{Opened, ProjectArgs};

/// Show the whole working of one clause
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tiaowen explain examples/harbin 4.2.5 --subject floor")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// A clause's number, as NUMBER, NUMBER/CHECK or PACK:NUMBER
    clause: String,
    /// The thing to explain it on, by its id or as results name it [default: the worst few]
    #[arg(long)]
    subject: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let opened = Opened::new(&self.project.path, &self.project.packs, false)?;
        let (pack, rest) =
            self.clause.split_once([':', ' ']).map_or((None, self.clause.as_str()), |(pack, rest)| (Some(pack), rest));
        let (number, check) = rest.split_once('/').map_or((rest, None), |(number, check)| (number, Some(check)));
        let subject = self.subject.as_deref().map(|written| opened.subject(written)).transpose()?;
        let mut selection = Selection::default();
        selection.clauses.push(number.to_owned());
        // A clause of a later stage is explained all the same, and says so.
        selection.stage = Some(Stage::Acceptance);
        let outcome = opened.check(console, &selection)?;
        let clauses = find_clauses(&outcome, pack, number, check, subject)?;
        let explanations = clauses.into_iter().map(|clause| Explanation::new(&outcome, clause, check, subject));
        match self.output.format {
            Format::Text => {
                let project = self.project.written();
                console.print_text(
                    &explanations
                        .map(|one| explain(&outcome, &one, console.style(), &project))
                        .collect::<Vec<_>>()
                        .join("\n"),
                )?;
            }
            Format::Json => {
                console.print_json(&explanation_json(&outcome, &explanations.collect::<Vec<_>>(), console.language))?
            }
        }
        Ok(Exit::Pass)
    }
}

/// The clause of that number in each standard that the subject is under.
fn find_clauses(
    outcome: &Outcome,
    pack: Option<&str>,
    number: &str,
    check: Option<&str>,
    subject: Option<Thing>,
) -> Result<Vec<ClauseId>, Diagnostic> {
    let program = outcome.rules.program();
    let packs = || {
        outcome.standards().filter(|&one| {
            pack.is_none_or(|id| program[one].id == id) && subject.is_none_or(|subject| outcome.governs(one, subject))
        })
    };
    let mut clauses: Vec<_> = packs().filter_map(|pack| program.clause(pack, number)).collect();
    if clauses.is_empty() {
        let numbers = packs().flat_map(|pack| program.clauses_of(pack)).map(|clause| program[clause].number.as_str());
        let near = numbers.filter(|other| other.starts_with(number)).collect::<Vec<_>>().join(", ");
        let error = Diagnostic::error(
            "selection",
            text!("这里所用的标准中没有第 {number} 条", "the standards used here have no clause {number}"),
        );
        return Err(if near.is_empty() {
            error
        } else {
            error.help(text!("请指明一条：{near}", "name one of {near}"))
        });
    }
    let Some(check) = check else { return Ok(clauses) };
    let names = |clause: ClauseId| program[clause].checks.iter().map(|&check| program[check].name.as_str());
    let known = clauses.iter().flat_map(|&clause| names(clause)).collect::<Vec<_>>().join(", ");
    clauses.retain(|&clause| names(clause).any(|name| name == check));
    if clauses.is_empty() {
        let error = Diagnostic::error(
            "selection",
            text!("第 {number} 条没有检查 `{check}`", "clause {number} has no check `{check}`"),
        );
        return Err(error.help(text!("它的检查有：{known}", "its checks are: {known}")));
    }
    Ok(clauses)
}
