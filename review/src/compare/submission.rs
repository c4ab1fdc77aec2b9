//! What a review keeps of a submission, so that the next one can be compared with it.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tiaowen_data::as_typed;
use tiaowen_engine::{Allowance, Errors, Finding, Outcome, Statement, Status};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Diagnostic, Language, Text, parser_reason, text};

use crate::Checked;

/// The newest format of a saved record.
const FORMAT: u64 = 1;

/// One submission as it was checked: its facts, its findings, and what people had said.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Submission {
    /// The format of the record. Its name tells a record from a project file.
    review_record: u64,
    pub(super) project: String,
    pub(super) status: String,
    pub(super) stage: String,
    /// Each as `ID VERSION`.
    pub(super) packs: Vec<String>,
    pub(super) unknown: usize,
    pub(super) findings: Vec<Unmet>,
    /// None if only the results were saved.
    pub(super) facts: Option<Vec<List>>,
    pub(super) statements: Vec<Said>,
}

/// The things of one kind.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct List {
    pub kind: String,
    pub label: Text,
    pub columns: Vec<Column>,
    /// Each thing's path, and a value for each column.
    pub rows: Vec<(String, Vec<Option<String>>)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Column {
    pub name: String,
    pub label: Text,
    /// The words for the values that are kept by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub words: BTreeMap<String, Text>,
}

/// The subjects on which one check has one status.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Unmet {
    pub pack: String,
    pub clause: String,
    pub check: String,
    pub label: Text,
    pub status: String,
    pub subjects: Vec<String>,
}

/// A sign-off or a departure, on one clause and one thing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Said {
    pub pack: Option<String>,
    pub clause: String,
    pub check: Option<String>,
    pub subject: String,
    /// None for a departure.
    pub holds: Option<bool>,
    pub by: Option<String>,
    pub date: Option<String>,
    /// The evidence, or the reason.
    pub grounds: Option<String>,
}

impl Said {
    pub(super) fn new(outcome: &Outcome, about: &Statement, holds: Option<bool>, grounds: Option<String>) -> Self {
        let Statement { pack, clause, check, by, date, thing, .. } = about.clone();
        let subject = outcome.project.facts.path(thing.unwrap_or(tiaowen_engine::Thing::PROJECT));
        Self { pack, clause, check, subject, holds, by, date, grounds }
    }
}

/// Whether a result is one that a reviewer would raise.
pub(super) fn is_finding(outcome: &Outcome, finding: Finding) -> bool {
    matches!(finding.status, Status::Fail | Status::Error | Status::Warn)
        && outcome.departure(finding).is_none()
        && outcome.allowance(finding) != Some(Allowance::Remedied)
}

impl Checked {
    /// What to keep of this submission, for comparing the next with it.
    pub fn submission(&self) -> Submission {
        let outcome = self.outcome();
        let (project, vocabulary) = (outcome.project, outcome.rules.vocabulary());
        let signoffs =
            project.signoffs.iter().map(|one| Said::new(outcome, &one.about, Some(one.holds), one.evidence.clone()));
        let departures =
            project.departures.iter().map(|one| Said::new(outcome, &one.about, None, Some(one.reason.clone())));
        let manifests = outcome.packs().into_iter().map(|pack| outcome.rules.pack(pack).manifest());
        let kinds = vocabulary.kind_ids().filter(|&kind| project.facts.count(kind) > 0);
        Submission {
            review_record: FORMAT,
            project: project.name.clone(),
            status: self.verdict().status().keyword().to_owned(),
            stage: outcome.stage.keyword().to_owned(),
            packs: manifests.map(|manifest| format!("{} {}", manifest.id, manifest.version)).collect(),
            unknown: self.counts()[Status::Unknown],
            findings: findings(outcome),
            facts: Some(kinds.map(|kind| list(outcome, kind)).collect()),
            statements: signoffs.chain(departures).collect(),
        }
    }

    /// Saves [`Checked::submission`] as JSON, whole or not at all, and never over a file that the project was read from.
    pub fn save_record(&self, path: impl AsRef<Path>) -> Result<(), Errors> {
        self.review().write_output(path.as_ref(), || Ok(self.submission().to_json().into_bytes()))
    }
}

fn findings(outcome: &Outcome) -> Vec<Unmet> {
    let (program, mut all) = (outcome.rules.program(), Vec::new());
    for tally in &outcome.tallies {
        for status in [Status::Fail, Status::Error, Status::Warn].into_iter().filter(|&one| tally.counts[one] > 0) {
            let found: Vec<_> =
                tally.findings().filter(|&one| one.status == status && is_finding(outcome, one)).collect();
            let Some(&first) = found.first() else { continue };
            let (of, check) = (outcome.requirement(first), &program[first.check]);
            all.push(Unmet {
                pack: of.pack.to_owned(),
                clause: of.clause.to_owned(),
                check: of.check.to_owned(),
                label: if check.label.is_empty() { &program[check.clause].title } else { &check.label }.clone(),
                status: status.keyword().to_owned(),
                subjects: found.iter().map(|one| outcome.project.facts.path(one.subject)).collect(),
            });
        }
    }
    all
}

fn list(outcome: &Outcome, kind: KindId) -> List {
    let (program, facts) = (outcome.rules.program(), &outcome.project.facts);
    let vocabulary = &program.vocabulary;
    let inputs: Vec<_> = vocabulary[kind].inputs.iter().copied().filter(|&input| facts.has_any(input)).collect();
    let column = |&input: &InputId| {
        let words = match vocabulary[input].ty {
            Type::Choice(choice) => {
                vocabulary[choice].values.iter().map(|one| (one.name.clone(), one.label.clone())).collect()
            }
            Type::Bool => [("true".to_owned(), text!("是", "yes")), ("false".to_owned(), text!("否", "no"))].into(),
            _ => BTreeMap::new(),
        };
        Column { name: vocabulary[input].name.clone(), label: vocabulary[input].label.clone(), words }
    };
    let row = |thing| (facts.path(thing), inputs.iter().map(|&input| as_typed(program, facts, thing, input)).collect());
    let (name, label) = (vocabulary[kind].name.clone(), vocabulary[kind].label.clone());
    List {
        kind: name,
        label,
        columns: inputs.iter().map(column).collect(),
        rows: facts.things(kind).map(row).collect(),
    }
}

impl Submission {
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    /// Reads a saved record, or what `tiaowen check --format json` printed, which has results but no facts.
    /// None if the file is neither, as a project file is not.
    pub fn read(path: impl AsRef<Path>) -> Result<Option<Self>, Errors> {
        let (path, name) = (path.as_ref(), path.as_ref().display());
        if !path.is_file() || tiaowen_data::is_workbook(path) {
            return Ok(None);
        }
        let unreadable = |Text { zh, en }| {
            Diagnostic::error(
                "record",
                text!("无法读取审查记录 {name}（{zh}）", "the record {name} cannot be read ({en})"),
            )
        };
        let text = tiaowen_data::read_long_text(path)?;
        let json = match serde_json::from_str::<Value>(&text) {
            Ok(json) => json,
            Err(error) if text.contains("\"review_record\"") => {
                return Err(unreadable(parser_reason(&error.to_string())).into());
            }
            Err(_) => return Ok(None),
        };
        match json["review_record"].as_u64() {
            Some(FORMAT) => {
                Ok(Some(serde_json::from_value(json).map_err(|error| unreadable(parser_reason(&error.to_string())))?))
            }
            Some(_) => Err(unreadable(text!("它由更新的 tiaowen 写成", "a newer tiaowen wrote it")).into()),
            None if json["results"].is_array() && json["counts"].is_array() => {
                Ok(Some(Self::of_results(&json).map_err(unreadable)?))
            }
            None => Ok(None),
        }
    }

    fn of_results(json: &Value) -> Result<Self, Text> {
        let words = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let all = |key: &str| json[key].as_array().into_iter().flatten();
        let total = |status: &str| all("counts").filter_map(|row| row[status].as_u64()).sum::<u64>();
        if all("results").next().is_none() && total("fail") + total("warn") + total("error") > 0 {
            return Err(text!("其中只有个数，没有各项结果", "it has the counts alone, and no results"));
        }
        let is_finding = |one: &&Value| {
            ["fail", "error", "warn"].iter().any(|status| one["status"] == *status)
                && one["departure"].is_null()
                && one["allowance"] != Allowance::Remedied.keyword()
        };
        let finding = |one: &Value| Unmet {
            pack: words(&one["pack"]),
            clause: words(&one["clause"]),
            check: words(&one["check"]),
            label: Text::default(),
            status: words(&one["status"]),
            subjects: vec![words(&one["subject"])],
        };
        Ok(Self {
            review_record: FORMAT,
            project: words(&json["project"]),
            status: words(&json["status"]),
            stage: words(&json["stage"]),
            packs: all("packs").map(|pack| format!("{} {}", words(&pack["id"]), words(&pack["version"]))).collect(),
            unknown: total("unknown") as usize,
            findings: all("results").filter(is_finding).map(finding).collect(),
            facts: None,
            statements: Vec::new(),
        })
    }
}

impl Column {
    /// A value of it, as a person reads it.
    pub fn show(&self, value: &str) -> Text {
        let shown = |language: Language| self.words.get(value).map_or(value, |words| words.get(language));
        Text::new(shown(Language::Zh), shown(Language::En))
    }
}
