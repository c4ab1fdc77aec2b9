//! A comparison as JSON.

use serde_json::{Value, json};
use tiaowen_engine::Status;
use tiaowen_lang::Language;

use super::{Change, Changed, Comparison, Fate, Followed, Given, Round};

impl Comparison {
    /// As `tiaowen diff --format json` prints it.
    pub fn json(&self, language: Language) -> Value {
        let changes = self.changes.as_deref().unwrap_or_default();
        let cited = |positions: &[usize]| positions.iter().map(|&at| change(&changes[at])).collect::<Value>();
        let finding = |one: &Followed| {
            json!({
                "pack": one.pack, "clause": one.clause, "check": one.check, "subject": one.subject,
                "old": one.old.map(Status::keyword), "new": one.new.map(Status::keyword), "fate": one.fate.keyword(),
                "causes": one.causes, "altered": !one.altered.is_empty(),
            })
        };
        let findings =
            |keep: fn(Fate) -> bool| self.findings.iter().filter(|one| keep(one.fate)).map(finding).collect::<Value>();
        let altered = self.findings.iter().filter(|one| !one.altered.is_empty()).map(|one| {
            json!({ "pack": one.pack, "clause": one.clause, "check": one.check, "subject": one.subject, "changes": cited(&one.altered) })
        });
        let lapsed = self.lapsed.iter().map(|(said, why)| {
            let mut lapsed = json!(said);
            lapsed["changed"] = why.get(language).into();
            lapsed
        });
        json!({
            "format": 1,
            "old": round(&self.old),
            "new": round(&self.new),
            "changes": self.changes.as_ref().map(|all| all.iter().map(change).collect::<Value>()),
            "findings": {
                "closed": findings(Fate::is_closed),
                "open": findings(|fate| !fate.is_closed() && fate != Fate::New),
                "new": findings(|fate| fate == Fate::New),
            },
            "altered": altered.collect::<Value>(),
            "signoffs": {
                "lapsed": lapsed.collect::<Value>(),
                "added": self.added_statements,
                "removed": self.removed_statements,
                "unbound": self.unbound,
            },
        })
    }
}

fn round(Round { project, status, stage, packs, unknown }: &Round) -> Value {
    json!({ "project": project, "status": status.keyword(), "stage": stage, "packs": packs, "unknown": unknown })
}

fn change(Change { subject, what, .. }: &Change) -> Value {
    let typed = |given: &Option<Given>| given.as_ref().map(|given| given.typed.clone());
    match what {
        Changed::Added => json!({ "subject": subject, "change": "added" }),
        Changed::Removed => json!({ "subject": subject, "change": "removed" }),
        Changed::Input { name, old, new, .. } => {
            let change = match (old, new) {
                (None, _) => "added",
                (_, None) => "removed",
                _ => "changed",
            };
            json!({ "subject": subject, "change": change, "input": name, "old": typed(old), "new": typed(new) })
        }
    }
}
