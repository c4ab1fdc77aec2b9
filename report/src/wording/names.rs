//! What the parts of packs are called. Nothing here needs a project.

use tiaowen_engine::{Nature, Rules};
use tiaowen_lang::program::{AmendmentId, CheckId, ClauseId, Need, PackId, Program, Site, Source, TagId, cite};
use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Language, Text};

use super::math::Math;
use super::say;

#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub rules: &'a Rules,
    pub program: &'a Program,
    pub language: Language,
}

/// An English label as it stands inside a sentence. One that starts with a symbol or an abbreviation is left alone.
pub(crate) fn mid_sentence(label: &str) -> String {
    let first_word = label.split(' ').next().unwrap_or_default();
    let mut letters = first_word.chars();
    let is_capitalised = letters.next().is_some_and(|first| first.is_ascii_uppercase())
        && letters.all(|letter| letter.is_ascii_lowercase() || "-',".contains(letter))
        && (first_word.len() > 1 || label.starts_with("A "));
    if is_capitalised { label[..1].to_ascii_lowercase() + &label[1..] } else { label.to_owned() }
}

impl<'a> Names<'a> {
    pub fn new(rules: &'a Rules, language: Language) -> Self {
        Self { rules, program: rules.program(), language }
    }

    pub fn pick<T>(&self, zh: T, en: T) -> T {
        self.language.pick(zh, en)
    }

    /// A label, or the name of what has none.
    pub fn label<'t>(&self, label: &'t Text, name: &'t str) -> &'t str {
        if label.is_empty() { name } else { label.get(self.language) }
    }

    /// Items joined as a list in running text.
    pub fn list<S: AsRef<str>>(&self, items: impl IntoIterator<Item = S>) -> String {
        items.into_iter().map(|item| item.as_ref().to_owned()).collect::<Vec<_>>().join(self.pick("、", ", "))
    }

    /// Statements joined in running text. Empty ones are left out.
    pub fn statements(&self, items: impl IntoIterator<Item = String>) -> String {
        items.into_iter().filter(|item| !item.is_empty()).collect::<Vec<_>>().join(self.pick("；", "; "))
    }

    /// Words with formulas in them, where `{0}` and `{1}` stand for the `parts`.
    pub fn phrase<const N: usize>(&self, zh: &str, en: &str, parts: [Math; N]) -> Math {
        Math::phrase(self.pick(zh, en), &parts)
    }

    pub fn kind(&self, kind: KindId) -> &'a str {
        let kind = &self.program.vocabulary[kind];
        self.label(&kind.label, &kind.name)
    }

    pub fn input_label(&self, input: InputId) -> &'a str {
        let input = &self.program.vocabulary[input];
        self.label(&input.label, &input.name)
    }

    pub fn tag(&self, tag: TagId) -> &'a str {
        self.label(&self.program[tag].label, &self.program[tag].name)
    }

    /// A pack's id and version.
    pub fn pack(&self, pack: PackId) -> String {
        let manifest = self.rules.pack(pack).manifest();
        format!("{} {}", manifest.id, manifest.version)
    }

    /// What a standard is cited by: its code, or its title if it has no code of its own.
    pub fn pack_code(&self, pack: PackId) -> &'a str {
        let manifest = self.rules.pack(pack).manifest();
        let has_code = |other: &usize| {
            let other = PackId::new(*other);
            self.program[other].edition == 0 && self.rules.pack(other).manifest().code == manifest.code
        };
        let is_own = (0..self.program.packs.len()).filter(has_code).count() <= 1;
        manifest.code.as_deref().filter(|_| is_own).unwrap_or(manifest.title.get(self.language))
    }

    /// A pack's code and title.
    pub fn pack_name(&self, pack: PackId) -> String {
        let manifest = self.rules.pack(pack).manifest();
        let title = manifest.title.get(self.language);
        match &manifest.code {
            Some(code) => say!(self, "《{title}》{code}", "{code} {title}"),
            None => say!(self, "《{title}》", "{title}"),
        }
    }

    /// What a pack is, if not a standard.
    pub fn pack_nature(&self, pack: PackId) -> Option<String> {
        let manifest = self.rules.pack(pack).manifest();
        let is_standard = manifest.nature == Nature::Standard && !manifest.is_crosscheck();
        (!is_standard).then(|| manifest.nature_label().get(self.language).to_owned())
    }

    /// What a pack's manifest says of its edition, dates and source, and its own note.
    pub fn pack_notes(&self, pack: PackId) -> String {
        let manifest = self.rules.pack(pack).manifest();
        let mut about =
            Vec::from_iter(manifest.edition.iter().map(|one| say!(self, "版本：{one}。", "Edition: {one}.")));
        about.extend(manifest.in_force_from.iter().map(|date| say!(self, "{date} 起施行。", "In force from {date}.")));
        about.extend(manifest.in_force_until.iter().map(|date| say!(self, "{date} 止。", "In force until {date}.")));
        if manifest.source != Source::Printed && manifest.nature != Nature::Vocabulary {
            let source = manifest.source.label(self.language);
            about.push(say!(self, "依据：{source}。", "It rests on {source}."));
        }
        if manifest.mandatory {
            about.push(say!(self, "全部条文均为强制性条文。", "Every clause is mandatory."));
        }
        about.push(manifest.note.get(self.language).to_owned());
        about.join(self.pick("", " "))
    }

    /// What every report says of how far its packs can be trusted.
    pub fn caution(&self) -> &'static str {
        self.pick(
            "规则包是由模型编写的条文编码，未经专家审定，不能代替标准原文；结论须由工程师对照标准核实。",
            "The packs are model-written encodings. No expert has reviewed them, and they do not replace the standards: \
             an engineer must confirm the verdict against the text.",
        )
    }

    /// "clause 4.2.5", with no standard named.
    pub fn cite(&self, clause: ClauseId) -> String {
        cite(&self.program[clause].number).get(self.language).to_owned()
    }

    /// What a check is about: its label, or its clause's title. Only a name tells two with no label apart.
    pub fn check_label(&self, id: CheckId) -> String {
        let (check, clause) = (&self.program[id], &self.program[self.program[id].clause]);
        let (title, name) = (clause.title.get(self.language), &check.name);
        let is_alone = || clause.checks.iter().all(|&other| self.program[other].name == *name);
        if !check.label.is_empty() {
            check.label.get(self.language).to_owned()
        } else if is_alone() {
            title.to_owned()
        } else {
            format!("{title}, {name}")
        }
    }

    /// The word that the standard grades a check by.
    pub fn strength(&self, check: CheckId) -> &'static str {
        self.program[check].word(self.language)
    }

    /// A check's label and strength.
    pub fn graded_label(&self, check: CheckId) -> String {
        let (label, strength) = (self.check_label(check), self.strength(check));
        say!(self, "{label}（{strength}）", "{label} ({strength})")
    }

    /// A label that can stand without its strength. That of a prohibition names what is forbidden, and cannot.
    pub fn full_label(&self, check: CheckId) -> String {
        if self.program[check].prohibition.is_some() { self.graded_label(check) } else { self.check_label(check) }
    }

    /// A place in a rule file, with the pack's version.
    pub fn rule(&self, site: Site) -> String {
        format!("{} {}:{}", self.pack(self.program[site.file].pack), self.rules.locate(site).1, self.program.line(site))
    }

    pub fn need_label(&self, need: Need) -> String {
        match need {
            Need::Input(input) => self.input_label(input).to_owned(),
            Need::Records(kind) => {
                let kind = self.kind(kind);
                say!(self, "{kind}记录", "{kind} records")
            }
            Need::Signoff => self.pick("签认", "a sign-off").to_owned(),
            Need::Reason => self.pick("具名人员说明理由", "a named person's reason").to_owned(),
            Need::Date => self.pick("签认日期", "the date of a sign-off").to_owned(),
        }
    }

    /// What an amendment did, by whom and why.
    pub fn amendment(&self, id: AmendmentId) -> String {
        let amendment = &self.program[id];
        let clause = amendment.clause.as_ref().and_then(|number| self.program.clause(amendment.pack, number));
        let mut what = self.pack_code(amendment.pack).to_owned();
        if let Some(clause) = clause {
            what = format!("{what} {}", self.cite(clause));
        }
        if let Some(item) = amendment.item.as_ref().and_then(|name| self.item_label(amendment.pack, clause, name)) {
            what = say!(self, "{what}的“{item}”", "{what}, “{item}”,");
        }
        let (by, action) = (self.pack_name(amendment.by), amendment.action.label(self.language));
        let reason = amendment.reason.get(self.language);
        say!(self, "{what}经{by}修订（{action}）：{reason}", "{what} is amended by {by} ({action}): {reason}")
    }

    /// The label of the check, value or table that has a name.
    fn item_label(&self, pack: PackId, clause: Option<ClauseId>, name: &str) -> Option<&'a str> {
        let program = self.program;
        let checks = program.checks.iter().filter(|one| Some(one.clause) == clause).map(|one| (&one.name, &one.label));
        let values = program.values.iter().filter(|one| one.pack == pack).map(|one| (&one.name, &one.label));
        let tables = program.tables.iter().filter(|one| one.pack == pack).map(|one| (&one.name, &one.label));
        let found = checks.chain(values).chain(tables).find(|(own, label)| *own == name && !label.is_empty());
        found.map(|(_, label)| label.get(self.language))
    }

    /// The amendments to one clause.
    pub fn amendments_of(&self, clause: ClauseId) -> Vec<String> {
        let (clause, all) = (&self.program[clause], self.program.amendments.iter().enumerate());
        let own = all.filter(|(_, one)| one.pack == clause.pack && one.clause.as_ref() == Some(&clause.number));
        own.map(|(id, _)| self.amendment(AmendmentId::new(id))).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_an_ordinary_word_loses_its_capital() {
        let labels = ["Pile length", "SPT blows", "X coordinate", "A test was made", "桩长"].map(super::mid_sentence);
        assert_eq!(labels, ["pile length", "SPT blows", "X coordinate", "a test was made", "桩长"]);
    }
}
