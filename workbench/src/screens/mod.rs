//! What each screen shows of a project, as JSON. `page/types.d.ts` gives the shapes.

mod decide;
mod hand_in;
mod inputs;
mod plan;
mod records;
mod results;
mod state;
mod working;

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};
use tiaowen_engine::{Finding, Tally};
use tiaowen_lang::Language;
use tiaowen_report::Parts;
use tiaowen_review::{Address, Checked, Manifest, Thing};

use crate::project::Session;
use crate::refusal::{Answer, gone};

pub use hand_in::Paper;
pub use state::verdict_of;

/// Checks go by their references, such as `cecs197:4.2.5/capacity`, and things by their addresses. Both outlast an edit.
#[derive(Deserialize)]
#[serde(tag = "screen", rename_all = "snake_case")]
pub enum Screen {
    State,
    Inputs {
        thing: Option<Address>,
    },
    Claims {
        thing: Address,
    },
    Records,
    Sheet(records::Window),
    Tree,
    Summary,
    Lots,
    Plan,
    Pictures {
        from: usize,
    },
    Check(results::Listed),
    Thing {
        thing: Address,
    },
    Working {
        check: String,
        thing: Address,
    },
    Solve {
        check: String,
        thing: Address,
        owner: Address,
        input: String,
    },
    Decide,
    HandIn,
    /// These three change nothing in the project file.
    Compare {
        earlier: Option<PathBuf>,
    },
    KeepSubmission {
        name: String,
    },
    Reveal {
        file: Option<String>,
    },
}

impl Screen {
    pub fn show(self, session: &mut Session, language: Language) -> Answer {
        let view = || Ok::<_, tiaowen_review::Errors>(View::new(session.checked()?, language));
        match self {
            Self::State => Ok(state::state(session, language)),
            Self::Inputs { thing } => inputs::inputs(session, thing, language),
            Self::Claims { thing } => inputs::claims(session, &thing, language),
            Self::Records => records::records(session, language),
            Self::Sheet(window) => records::sheet(session, &window),
            Self::Tree => Ok(view()?.tree()),
            Self::Summary => Ok(json!({ "html": view()?.parts.summary() })),
            Self::Lots => Ok(json!({ "html": view()?.parts.lots() })),
            Self::Plan => Ok(view()?.plans()),
            Self::Pictures { from } => Ok(view()?.pictures(from)),
            Self::Check(listed) => view()?.check(&listed),
            Self::Thing { thing } => view()?.results_on(&thing),
            Self::Working { check, thing } => view()?.working(&check, &thing),
            Self::Solve { check, thing, owner, input } => view()?.solve(&check, &thing, &owner, &input),
            Self::Decide => view()?.decide(session.contents()?),
            Self::HandIn => view()?.hand_in(session),
            Self::Compare { earlier } => hand_in::compare_with(session, earlier).map(|()| json!({})),
            Self::KeepSubmission { name } => session.keep_submission(&name).map(|()| json!({})),
            Self::Reveal { file } => session.reveal(file.as_deref()).map(|()| json!({})),
        }
    }
}

/// A checked project, with the report's words for it.
struct View<'c> {
    checked: &'c Checked,
    parts: Parts<'c>,
    language: Language,
}

impl<'c> View<'c> {
    fn new(checked: &'c Checked, language: Language) -> Self {
        Self { checked, parts: Parts::new(checked.outcome(), language), language }
    }

    fn find(&self, address: &Address) -> Answer<Thing> {
        address.find(&self.checked.review().project().facts).ok_or_else(gone)
    }

    /// A thing's address, and what it is called.
    fn thing(&self, thing: Thing) -> Value {
        json!({ "address": self.checked.review().address(thing), "name": self.parts.subject(thing) })
    }

    /// The things directly under the project.
    fn tops(&self) -> impl Iterator<Item = Thing> {
        let facts = &self.checked.review().project().facts;
        facts.vocabulary()[Thing::PROJECT.kind].children.iter().flat_map(|&kind| facts.things(kind))
    }

    fn reference(&self, tally: &Tally) -> String {
        let program = self.checked.review().rules().program();
        let (check, clause) = (&program[tally.check()], &program[program[tally.check()].clause]);
        format!("{}:{}/{}", program[clause.pack].id, clause.number, check.name)
    }

    fn tally(&self, reference: &str) -> Answer<&'c Tally> {
        self.checked.outcome().tallies.iter().find(|tally| self.reference(tally) == reference).ok_or_else(gone)
    }

    fn finding(&self, reference: &str, thing: &Address) -> Answer<Finding> {
        let (tally, thing) = (self.tally(reference)?, self.find(thing)?);
        tally.on(thing).or_else(|| tally.findings().find(|finding| finding.subject == thing)).ok_or_else(gone)
    }
}

/// A result's status; or `allowed`, if it is not met but its lot's rate or a remedy answers for it.
fn mark(tally: &Tally, finding: Finding) -> &'static str {
    let is_allowed = finding.status < tiaowen_review::Status::Note && tally.allowance(finding.subject).is_some();
    if is_allowed { "allowed" } else { finding.status.keyword() }
}

pub fn pack_of(manifest: &Manifest) -> Value {
    json!({
        "id": manifest.id, "code": manifest.code, "title": manifest.title, "nature": manifest.nature_label(),
        "version": manifest.version.to_string(),
    })
}
