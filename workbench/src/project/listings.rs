//! The record files that a project file names.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tiaowen_lang::vocabulary::{KindId, Vocabulary};
use tiaowen_review::Address;

use super::Session;

/// One file, as one thing names it for one of its lists.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListingName {
    pub owner: Address,
    pub kind: String,
    pub file: String,
}

#[derive(Serialize)]
pub struct Listing {
    #[serde(flatten)]
    pub name: ListingName,
    /// What the project file says of it, such as `columns`.
    pub settings: Value,
}

/// The items of a list in a project file, where a lone one need not be written as a list.
pub fn items(list: &Value) -> &[Value] {
    match list {
        Value::Array(items) => items,
        Value::Null => &[],
        lone => std::slice::from_ref(lone),
    }
}

impl Session {
    /// None if the project file cannot be read at all.
    pub fn listings(&self) -> Vec<Listing> {
        let mut found = Vec::new();
        if let (Ok(checked), Ok(contents)) = (self.checked_in_part(), self.contents()) {
            gather(checked.review().rules().vocabulary(), KindId::PROJECT, &Address::project(), contents, &mut found);
        }
        found
    }
}

fn gather(vocabulary: &Vocabulary, own: KindId, owner: &Address, written: &Value, found: &mut Vec<Listing>) {
    for kind in vocabulary.kind_ids().filter(|&kind| vocabulary.levels_up(kind, own).is_some_and(|levels| levels > 0)) {
        let name = &vocabulary[kind].name;
        for (position, item) in items(&written[name]).iter().enumerate() {
            let in_table = || item["file"].as_str().filter(|_| vocabulary.input(kind, "file").is_none());
            if let Some(file) = item.as_str().or_else(in_table) {
                let file = file.trim().replace('\\', "/").trim_start_matches("./").to_owned();
                let settings = if item.is_object() { item.clone() } else { serde_json::json!({}) };
                found.push(Listing { name: ListingName { owner: owner.clone(), kind: name.clone(), file }, settings });
            } else {
                let id = item["id"].as_str().map_or_else(|| (position + 1).to_string(), str::to_owned);
                gather(vocabulary, kind, &owner.child(name, &id), item, found);
            }
        }
    }
}
