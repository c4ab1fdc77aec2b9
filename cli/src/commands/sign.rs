//! `tiaowen sign`

use serde_json::{Value, json};
use tiaowen_lang::{printable, text};
use tiaowen_report::terminal::{quoted, table};
use tiaowen_review::{Awaited, Checked, Errors, Language, Says, Selection, Thing, Wants, Word};

use crate::console::{Console, Exit};
use crate::options::{Format, Output, ProjectArgs};

/// List what waits for a person, or record a sign-off or a departure
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen sign my-project
  tiaowen sign my-project 4.1.1 4.1.2 --by NAME --evidence KC-01
  tiaowen sign my-project 4.2.3 --by NAME --departure REASON

What is recorded is bound to the inputs that it concerns, and lapses when they change.
That detects change. It is not a digital signature.")]
#[command(group = clap::ArgGroup::new("grounds").args(["evidence", "departure"]))]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// The clauses to sign, each as NUMBER, NUMBER/CHECK or PACK:NUMBER [default: list what waits]
    #[arg(value_name = "CLAUSE", value_delimiter = ',', requires_all = ["by", "grounds"])]
    clauses: Vec<String>,
    /// Who says so
    #[arg(long, value_name = "NAME", requires = "clauses")]
    by: Option<String>,
    /// What the sign-off rests on, such as a report's number
    #[arg(long, value_name = "TEXT", requires = "clauses")]
    evidence: Option<String>,
    /// Sign that it does not hold
    #[arg(long, requires = "evidence")]
    fails: bool,
    /// Record why a should or a may is not followed, in place of a sign-off
    #[arg(long, value_name = "REASON", requires = "clauses")]
    departure: Option<String>,
    /// Only this thing directly under the project; may be repeated [default: all that wait]
    #[arg(long = "subject", value_name = "SUBJECT", requires = "clauses")]
    subjects: Vec<String>,
    /// When it was given [default: today]
    #[arg(long, requires = "clauses")]
    date: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        if self.clauses.is_empty() { self.list(console) } else { self.record(console) }?;
        Ok(Exit::Pass)
    }

    fn list(&self, console: &Console) -> Result<(), Errors> {
        let checked = console.check(&self.project.open(console)?, &Selection::default())?;
        match self.output.format {
            Format::Json => {
                console.print_json(&json!({ "format": 1, "waiting": waiting_json(&checked, console.language) }))
            }
            Format::Text => console.print_text(&self.waiting_text(&checked, console.language)),
        }
    }

    fn record(&self, console: &Console) -> Result<(), Errors> {
        let says = match (self.departure.clone(), self.evidence.clone().unwrap_or_default()) {
            (Some(reason), _) => Says::Departs(reason),
            (None, evidence) if self.fails => Says::DoesNotHold(evidence),
            (None, evidence) => Says::Holds(evidence),
        };
        let mut word = Word::new(&self.clauses, says, self.by.as_deref().unwrap_or_default());
        (word.subjects, word.date) = (self.subjects.clone(), self.date.clone());
        let mut draft = self.project.packs.opener(console).without_digests().draft(&self.project.path)?;
        draft.sign(&word)?;
        draft.save()?;

        let (checked, language, file) =
            (draft.review()?.check()?, console.language, draft.path().display().to_string());
        if self.output.format == Format::Json {
            let (status, waiting) = (checked.verdict().status().keyword(), waiting_json(&checked, language));
            return console.print_json(&json!({ "format": 1, "file": file, "status": status, "waiting": waiting }));
        }
        let (file, verdict) = (printable(&file), checked.verdict_word(language));
        let left = checked.awaited().iter().filter(|one| one.wants != Wants::Departure).count();
        let caveat = match self.fails {
            true => text!("它一直有效，直到从文件中删去。", "It stands until it is taken out of the file."),
            false => text!(
                "有关的资料一旦改动，它即失效。这只用于发现改动，不是电子签名。",
                "It lapses if the inputs that it concerns change. That detects change, and is not a digital signature."
            ),
        };
        let caveat = caveat.get(language);
        let said = text!(
            "已记入 {file}。{caveat}\n现在的结论：{verdict}；还有 {left} 项等人确认。\n",
            "Recorded in {file}. {caveat}\nThe verdict is now {verdict}. Checks that still wait for a person: {left}.\n"
        );
        console.print_text(said.get(language))
    }

    fn waiting_text(&self, checked: &Checked, language: Language) -> String {
        let (awaited, project) = (checked.awaited(), checked.review().project());
        let name = printable(&project.name);
        if awaited.is_empty() {
            return text!("{name}：没有等人确认的事项。\n", "{name}: nothing waits for a person.\n")
                .get(language)
                .to_owned();
        }
        let subject = |&thing: &Thing| {
            let kind = project.facts.vocabulary()[thing.kind].label.get(language);
            if thing == Thing::PROJECT { kind.to_owned() } else { format!("{kind} {}", project.facts.id(thing)) }
        };
        let row = |one: &Awaited| {
            let (title, label) = (one.title.get(language), one.label.get(language));
            let what = if label.is_empty() { title } else { label };
            let lapsed = one
                .lapsed
                .as_ref()
                .map(|why| format!("{}{}", language.pick("已失效：", "lapsed: "), why.get(language)));
            let subjects = one.subjects.iter().map(subject).collect::<Vec<_>>().join(language.pick("、", ", "));
            vec![shortest_reference(checked, one), subjects, what.to_owned(), lapsed.unwrap_or_default()]
        };
        let sections = [
            (Wants::Signoff, text!("待签认", "Waiting for a sign-off")),
            (Wants::Reason, text!("待具名说明理由", "Waiting for a named person's reason")),
            (
                Wants::Departure,
                text!("未按“宜”执行，可记录偏离理由", "Advice that is not followed, and may have a departure"),
            ),
        ];
        let mut text = format!("{name}\n");
        for (wants, title) in sections {
            let mut rows: Vec<_> = awaited.iter().filter(|one| one.wants == wants).map(row).collect();
            // A clause is signed whole, so it is named once over its checks.
            for clause in rows.chunk_by_mut(|a, b| a[..2] == b[..2]) {
                clause[1..].iter_mut().for_each(|later| later[..2].fill(String::new()));
            }
            if !rows.is_empty() {
                text += &format!("\n{}\n{}", title.get(language), table(2, &rows));
            }
        }
        let arguments: Vec<_> = self.project.written().iter().map(|word| quoted(word)).collect();
        let command =
            format!("tiaowen sign {} {}", printable(&arguments.join(" ")), shortest_reference(checked, &awaited[0]));
        let grounds = match awaited[0].wants {
            Wants::Departure => language.pick("--departure 理由", "--departure REASON"),
            _ => language.pick("--evidence 依据", "--evidence TEXT"),
        };
        text + text!(
            "\n记录的写法：{command} --by 姓名 {grounds}\n",
            "\nTo record one: {command} --by NAME {grounds}\n"
        )
        .get(language)
    }
}

/// With its pack only where another standard has that number, and with its check only where that must be named.
fn shortest_reference(checked: &Checked, one: &Awaited) -> String {
    let (outcome, program) = (checked.outcome(), checked.review().rules().program());
    let is_shared = outcome.standards().filter(|&pack| program.clause(pack, &one.clause).is_some()).count() > 1;
    let pack = if is_shared { format!("{}:", one.pack) } else { String::new() };
    let check = if one.wants == Wants::Reason { format!("/{}", one.check) } else { String::new() };
    format!("{pack}{}{check}", one.clause)
}

fn waiting_json(checked: &Checked, language: Language) -> Value {
    let facts = &checked.review().project().facts;
    let entry = |one: &Awaited| {
        json!({
            "wants": one.wants, "pack": one.pack, "clause": one.clause, "check": one.check,
            "title": one.title.get(language), "label": one.label.get(language),
            "subjects": one.subjects.iter().map(|&thing| facts.path(thing)).collect::<Value>(),
            "lapsed": one.lapsed.as_ref().map(|why| why.get(language)),
        })
    };
    checked.awaited().iter().map(entry).collect()
}
