//! What differs between two versions of a pack, or a pack and its amendment, and what that does to a project.

mod verdicts;

use std::collections::BTreeMap;

use semver::Version;
use tiaowen_lang::compare::{Aspect, Change, Difference, Impact, Key, Outline, Sort, compare};
use tiaowen_lang::program::{PackId, ScriptId};
use tiaowen_lang::{Diagnostic, Language, Text, text};

use crate::{Manifest, Rules};
pub use verdicts::{Shift, Shifts, put_under, shifts};

/// The first packs of two sets of rules, compared.
pub struct Diff<'a> {
    pub old: &'a Rules,
    pub new: &'a Rules,
    /// In those packs, and in any that both rest on.
    pub differences: Vec<Difference>,
}

/// The manifest of the pack being compared, which is the first of its rules.
pub fn subject(rules: &Rules) -> &Manifest {
    rules.pack(PackId::new(0)).manifest()
}

/// The name to compare each pack of `rules` under. Two packs that have nothing to do with each other, such as
/// editions with different ids, are compared as one, under `name`.
fn names(rules: &Rules, other: &Rules, name: &str) -> BTreeMap<PackId, String> {
    let rests_on = |one: &Rules, other: &Rules| {
        let program = one.program();
        program[PackId::new(0)].sees.iter().any(|&pack| program[pack].id == subject(other).id)
    };
    let strangers = !rests_on(rules, other) && !rests_on(other, rules);
    let packs = rules.program().packs.iter().enumerate().filter_map(|(position, pack)| match position {
        0 if strangers => Some((PackId::new(0), name.to_owned())),
        _ => (position == 0 || other.program().pack(&pack.id).is_some())
            .then(|| (PackId::new(position), pack.id.clone())),
    });
    packs.collect()
}

impl<'a> Diff<'a> {
    pub fn new(old: &'a Rules, new: &'a Rules) -> Self {
        let name = &subject(new).id;
        let [before, after] = [(old, new), (new, old)].map(|(rules, other)| {
            let names = names(rules, other, name);
            let mut outline = Outline::new(rules.program(), &names);
            note_scripts(rules, &names, &mut outline);
            if subject(old).id == *name {
                note_manifest(subject(rules), &mut outline);
            }
            outline
        });
        Self { old, new, differences: compare(&before, &after) }
    }

    /// The difference that calls for the largest step in the pack's version. One in a pack that it only rests on
    /// is for that pack's version to tell.
    fn gravest(&self) -> Option<&Difference> {
        let amends = |rules: &Rules, id: &str| {
            let program = rules.program();
            program.amendments.iter().any(|one| one.by == PackId::new(0) && program[one.pack].id == id)
        };
        let is_own = |one: &&Difference| {
            one.key.pack == subject(self.new).id || amends(self.old, &one.key.pack) || amends(self.new, &one.key.pack)
        };
        self.differences.iter().filter(is_own).rev().max_by_key(|one| one.impact())
    }

    /// The part of the version number that the change calls for; none if nothing changed.
    pub fn impact(&self) -> Option<Impact> {
        self.gravest().map(Difference::impact)
    }

    /// A warning if the step from the old version to the new one is smaller than the change.
    pub fn understatement(&self) -> Option<Diagnostic> {
        let (Manifest { id, version: old, .. }, new) = (subject(self.old), &subject(self.new).version);
        let gravest = self.gravest().filter(|_| *id == subject(self.new).id && old <= new)?;
        let least = next(old, gravest.impact());
        // A pre-release promises nothing, and leads up to the version that it is named for.
        if !old.pre.is_empty() || Version::new(new.major, new.minor, new.patch) >= least {
            return None;
        }
        let Key { sort, name, clause, .. } = &gravest.key;
        let name = clause
            .iter()
            .filter(|_| *sort != Sort::Clause)
            .fold(name.clone(), |name, clause| format!("{name} ({clause})"));
        let (zh, en) = (sort.label(Language::Zh), sort.label(Language::En));
        let Text { zh, en } = match gravest.change {
            Change::Added => text!("增加了{zh} {name}", "{en} {name} is added"),
            Change::Removed => text!("删去了{zh} {name}", "{en} {name} is removed"),
            Change::Changed(aspect) => {
                let (part, aspect) = (aspect.label(Language::Zh), aspect.label(Language::En));
                text!("{zh} {name} 的{part}有改动", "{en} {name} has a change of {aspect}")
            }
        };
        let (part, impact) = (gravest.impact().label(Language::Zh), gravest.impact().keyword());
        let message =
            text!("版本号 {old} → {new} 低估了改动：{zh}", "the version, {old} to {new}, understates the change: {en}");
        let help = text!("应提升{part}，至少为 {least}", "that is a {impact} change: make it at least {least}");
        Some(Diagnostic::warning("version", message).help(help))
    }
}

/// The least version after a change. Before 1.0.0 each part does the work of the one before it.
fn next(old: &Version, impact: Impact) -> Version {
    match (impact, old.major) {
        (Impact::Major, 1..) => Version::new(old.major.saturating_add(1), 0, 0),
        (Impact::Major, 0) | (Impact::Minor, 1..) => Version::new(old.major, old.minor.saturating_add(1), 0),
        _ => Version::new(old.major, old.minor, old.patch.saturating_add(1)),
    }
}

fn note_scripts(rules: &Rules, names: &BTreeMap<PackId, String>, outline: &mut Outline) {
    for (id, script) in rules.program().scripts.iter().enumerate() {
        let Some(pack) = names.get(&script.pack) else { continue };
        let key = Key { pack: pack.clone(), clause: None, sort: Sort::Script, name: script.name.clone() };
        let code = rules.scripts.compact(ScriptId::new(id));
        outline.note(key, Aspect::Code, code.split_inclusive([';', '{', '}']).map(String::from));
    }
}

fn note_manifest(manifest: &Manifest, outline: &mut Outline) {
    let key = Key { pack: manifest.id.clone(), clause: None, sort: Sort::Pack, name: manifest.id.clone() };
    let mut note = |aspect, name: &str, value: Option<&str>| {
        outline.note(key.clone(), aspect, value.map(|value| format!("{name} = \"{value}\"")))
    };
    note(Aspect::Edition, "edition", manifest.edition.as_deref());
    note(Aspect::Dates, "in_force_from", manifest.in_force_from.as_deref());
    note(Aspect::Dates, "in_force_until", manifest.in_force_until.as_deref());
    note(Aspect::Wording, "code", manifest.code.as_deref());
    note(Aspect::Wording, "nature", Some(&manifest.nature_keyword()));
    for (name, text) in [("title", &manifest.title), ("note", &manifest.note)] {
        note(Aspect::Wording, &format!("{name}.zh"), Some(&text.zh));
        note(Aspect::Wording, &format!("{name}.en"), Some(&text.en));
    }
    note(Aspect::Strength, "mandatory", manifest.mandatory.then_some("true"));
    for (id, versions) in manifest.dependencies.iter().chain(&manifest.applied) {
        note(Aspect::Dependencies, id, Some(&versions.to_string()));
    }
}
