//! Starting a project: by its standard, its method, the codes that go with them, and its stage.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};
use tiaowen_engine::Nature;
use tiaowen_lang::{Language, text};
use tiaowen_review::packs::Available;
use tiaowen_review::questions::{Question, Takes};
use tiaowen_review::start::{Blank, Layout, Start};
use tiaowen_review::{Checked, Fields, Manifest, Opener, Stage, Thing};

use super::folders::{for_new_projects, is_plain_name, unused, whole_path};
use crate::refusal::{Answer, gone, refuse};
use crate::screens::pack_of;

/// A choice that fewer clauses than this turn on is not worth asking about first.
const METHOD_CLAUSES: usize = 4;

#[derive(Deserialize)]
pub struct NewProject {
    name: String,
    /// The folder that the project's own is made in.
    folder: PathBuf,
    standards: Vec<String>,
    stage: String,
    answers: Fields,
}

/// The newest of each pack that a project can name.
pub fn nameable(available: &Available) -> Vec<&Manifest> {
    let mut all = Vec::from_iter(available.installed().into_iter().map(|installed| installed.pack.manifest()));
    all.dedup_by_key(|manifest| manifest.id.clone());
    all.retain(|manifest| manifest.nature != Nature::Vocabulary && !manifest.is_crosscheck());
    all
}

/// The packs that a project can rest on. An extract can only if it names companions; otherwise it is one.
pub fn standards(opener: &Opener) -> Answer {
    let available = Available::new(opener, None)?;
    let mut all = nameable(&available);
    all.retain(|manifest| manifest.nature != Nature::Extract || !manifest.companions.is_empty());
    all.sort_by_key(|manifest| manifest.nature as u8);
    Ok(all.into_iter().map(pack_of).collect())
}

fn blank(opener: &Opener, folder: &Path, start: &Start) -> Answer<Blank> {
    // A standard may be given by its folder too, but not from the page.
    let available = Available::new(opener, None)?;
    let is_known = |id: &String| nameable(&available).iter().any(|manifest| manifest.id == *id);
    if start.standards.iter().all(is_known) { Blank::new(opener, folder, start) } else { Err(gone()) }
}

/// Of the choices in the first group of inputs, the first that most of a standard's own clauses turn on.
fn method(blank: &Checked, standard: &str) -> Option<Question> {
    let (vocabulary, list) =
        (blank.review().rules().vocabulary(), blank.questions(Thing::PROJECT).lists.into_iter().next()?);
    let kind = vocabulary.kind_ids().find(|&kind| vocabulary[kind].name == list.kind)?;
    let group = |input: &Question| vocabulary.input(kind, &input.name).map(|id| &vocabulary[id].group);
    let first = group(list.columns.first()?);
    let own_clauses = |input: &Question| input.clauses.iter().filter(|(pack, _)| pack == standard).count();
    let is_choice = |input: &Question| matches!(input.takes, Takes::Choice { .. }) && group(input) == first;
    let choices = list.columns.into_iter().filter(is_choice).filter(|input| own_clauses(input) >= METHOD_CLAUSES);
    choices.min_by_key(|input| std::cmp::Reverse(own_clauses(input)))
}

/// The method to ask for under a standard, and its companions.
pub fn choices(opener: &Opener, standard: &str) -> Answer {
    let start = Start { standards: vec![standard.to_owned()], ..Start::default() };
    let blank = blank(opener, &for_new_projects(), &start)?;
    let method = method(blank.checked(), standard);
    Ok(json!({ "method": method, "companions": blank.companions().into_iter().map(pack_of).collect::<Value>() }))
}

impl NewProject {
    /// Writes it in a new folder, and gives that.
    pub fn write(self, opener: &Opener, language: Language) -> Answer<PathBuf> {
        let name = self.name.trim();
        if !is_plain_name(name) {
            return Err(refuse(text!(
                "请填写工程名称。它也用作文件夹的名称，不能含有 / \\ : * ? \" < > |",
                "give the project a name. Its folder takes that name, so it cannot hold / \\ : * ? \" < > |"
            )));
        }
        let folder = unused(&whole_path(&self.folder), name, "");
        let (name, stage) = (Some(name.to_owned()), Stage::parse(&self.stage));
        let start = Start { name, standards: self.standards, stage, answers: self.answers };
        blank(opener, &folder, &start)?.write(Layout::ProjectFileAlone, language)?;
        Ok(folder)
    }
}
