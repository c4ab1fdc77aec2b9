//! What is handed in: reports, forms and rule books; and the comparison with an earlier submission.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};
use tiaowen_engine::Nature;
use tiaowen_engine::forms::Form;
use tiaowen_lang::{Language, Text};
use tiaowen_review::compare::{Comparison, Followed, Said};
use tiaowen_review::packs::Available;
use tiaowen_review::{Medium, medium_of};

use super::{View, pack_of};
use crate::home::whole_path;
use crate::project::Session;
use crate::refusal::{Answer, gone};

/// The most findings, and the most changes, of a comparison that are listed.
const LISTED: usize = 300;

/// A file to download. `ending` says which kind it is.
#[derive(Deserialize)]
#[serde(tag = "paper", rename_all = "snake_case")]
pub enum Paper {
    Report {
        ending: String,
    },
    Form {
        form: String,
        ending: String,
    },
    RuleBook {
        pack: String,
        ending: String,
    },
    /// The results, as `tiaowen check --format json` gives them.
    Results,
    /// An empty sheet for a list, with the headings that are read.
    Template {
        kind: String,
    },
}

fn medium(ending: &str) -> Answer<Medium> {
    Ok(medium_of(Path::new(&format!("paper.{ending}")))?)
}

fn ending(medium: &Medium) -> &'static str {
    match medium {
        Medium::Html => "html",
        Medium::Word => "docx",
        Medium::Excel => "xlsx",
    }
}

impl Paper {
    pub fn make(self, session: &mut Session, language: Language) -> Answer<Vec<u8>> {
        match self {
            Self::Report { ending } => session.checked()?.report(medium(&ending)?, language),
            Self::Form { form, ending } => match &session.earlier {
                Some((_, earlier)) => session.checked()?.form_since(&form, medium(&ending)?, language, earlier),
                None => session.checked()?.form(&form, medium(&ending)?, language),
            },
            Self::RuleBook { pack, ending } => {
                // By its id and version alone: a pack can also be named by any folder.
                let rules = session.checked_in_part()?.review().rules();
                let manifest = rules.pack(rules.program().pack(&pack).ok_or_else(gone)?).manifest();
                let available = Available::new(&session.opener, Some(&session.path))?;
                available.rulebook(&format!("{pack}@{}", manifest.version), None)?.render(medium(&ending)?, language)
            }
            Self::Results => {
                let mut bytes = Vec::new();
                // Writing to memory cannot fail.
                _ = session.checked()?.write_json(&mut bytes, language, tiaowen_review::Detail::Usual);
                Ok(bytes)
            }
            Self::Template { kind } => session.checked_in_part()?.empty_sheet(&kind, language)?.ok_or_else(gone),
        }
    }
}

/// Takes another project, or a record that was kept, as the earlier submission.
pub fn compare_with(session: &mut Session, earlier: Option<PathBuf>) -> Answer<()> {
    let read = |path: PathBuf| Ok((path.to_string_lossy().into_owned(), session.opener.submission(whole_path(&path))?));
    session.earlier = earlier.map::<Answer<_>, _>(read).transpose()?;
    Ok(())
}

impl View<'_> {
    pub(super) fn hand_in(&self, session: &Session) -> Answer {
        let (outcome, rules) = (self.checked.outcome(), self.checked.review().rules());
        let forms = self.checked.forms(self.language).into_iter().map(|form| {
            json!({ "id": form.id, "title": form.title, "endings": Vec::from_iter(form.media.iter().map(ending)), "rechecks": form.rechecks })
        });
        let manifests = Vec::from_iter(outcome.packs().into_iter().map(|pack| rules.pack(pack).manifest()));
        let books = manifests.iter().filter(|manifest| manifest.nature != Nature::Vocabulary).map(|one| pack_of(one));
        let mut fields = BTreeMap::<&str, Text>::new();
        fields.extend(manifests.iter().rev().flat_map(|one| &one.fields).map(|(name, label)| (&**name, label.clone())));
        fields.extend(Form::usual_field("number").map(|label| ("number", label)));
        let given = &session.contents()?["papers"];
        let fields =
            fields.iter().map(|(name, label)| json!({ "name": name, "label": label, "value": given[name].as_str() }));
        let comparison = session.earlier.as_ref().map(|(path, old)| self.comparison(path, &self.checked.compare(old)));
        Ok(json!({
            "forms": forms.collect::<Value>(), "books": books.collect::<Value>(), "fields": fields.collect::<Value>(),
            "submissions": Vec::from_iter(session.submissions().iter().map(|path| path.to_string_lossy())),
            "comparison": comparison,
        }))
    }

    fn comparison(&self, path: &str, comparison: &Comparison) -> Value {
        let (language, changes) = (self.language, comparison.changes.as_deref().unwrap_or_default());
        let change = |at: &usize| {
            let change = &changes[*at];
            [comparison.subject_name(&change.subject, language), comparison.change_text(change, language)]
        };
        let finding = |one: &&Followed| {
            json!({
                "title": format!("{} {}", one.clause, one.label.get(language)), "fate": one.fate.label(language),
                "subject": comparison.subject_name(&one.subject, language), "isClosed": one.fate.is_closed(),
                "isAltered": !one.altered.is_empty(), "causes": Vec::from_iter(one.causes.iter().take(3).map(change)),
            })
        };
        let said = |said: &Said, why: &str| json!([said.clause, comparison.subject_name(&said.subject, language), why]);
        let mut findings = Vec::from_iter(&comparison.findings);
        findings.sort_by_key(|one| (one.altered.is_empty(), one.fate));
        let count = |keep: fn(&Followed) -> bool| findings.iter().filter(|one| keep(one)).count();
        json!({
            "path": path, "status": comparison.old.status.keyword(),
            "closed": count(|one| one.fate.is_closed()), "new": count(|one| one.old.is_none()),
            "open": count(|one| !one.fate.is_closed() && one.old.is_some()), "altered": count(|one| !one.altered.is_empty()),
            "findings": findings.iter().take(LISTED).map(finding).collect::<Value>(),
            "changes": Vec::from_iter((0..changes.len().min(LISTED)).map(|at| change(&at))),
            "changesInAll": comparison.changes.as_ref().map(Vec::len),
            "lapsed": comparison.lapsed.iter().map(|(one, why)| said(one, why.get(language))).collect::<Value>(),
            "unbound": comparison.unbound.iter().map(|one| said(one, "")).collect::<Value>(),
        })
    }
}
