//! A clause's examples, as tables of cases: what most of them share, and then how each differs and comes out.

use tiaowen_engine::{Shown, Status};
use tiaowen_lang::program::{Case, ClauseId, Example, Expectation, Expected, Record, Target};
use tiaowen_lang::vocabulary::{InputId, KindId};

use crate::document::{Block, RichText, Span, row};
use crate::wording::math::{Math, is_ideograph};
use crate::wording::names::{Names, mid_sentence};
use crate::wording::{push_new, say};

/// The way from the project to a record: each kind, and the place among its fellows.
type Place = Vec<(KindId, usize)>;

/// One thing that a case gives.
#[derive(Clone, PartialEq)]
struct Fact {
    place: Place,
    about: About,
}

#[derive(Clone, PartialEq)]
enum About {
    /// That the record is there at all.
    Record,
    EmptyList(KindId),
    /// With its value, in words.
    Input(InputId, String),
    /// An id, a sign-off or a reason, in words.
    Said(String),
}

impl Fact {
    /// Whether the two give the same thing, whatever its value.
    fn is_like(&self, other: &Fact) -> bool {
        self.place == other.place
            && match (&self.about, &other.about) {
                (About::Input(own, _), About::Input(other, _)) => own == other,
                (own, other) => own == other,
            }
    }
}

impl Names<'_> {
    fn gather_facts(&self, record: &Record, place: &Place, facts: &mut Vec<Fact>) {
        let mut add = |about| facts.push(Fact { place: place.clone(), about });
        add(About::Record);
        if !record.id.is_empty() {
            add(About::Said(say!(self, "编号为 {id}", "id {id}", id = record.id)));
        }
        for (input, value) in &record.inputs {
            let (label, term) = (self.input_label(*input), self.written(value));
            let said = match term.value {
                Shown::Bool(holds) => self.statement_of(label, holds),
                _ => self.phrase("{0}为{1}", "{0} {1}", [Math::word(mid_sentence(label)), self.symbols(&term)]),
            };
            add(About::Input(*input, said.to_string()));
        }
        record
            .lists
            .iter()
            .filter(|(_, records)| records.is_empty())
            .for_each(|(kind, _)| add(About::EmptyList(*kind)));
        for (kind, records) in &record.lists {
            for (position, inner) in records.iter().enumerate() {
                self.gather_facts(inner, &[&place[..], &[(*kind, position)]].concat(), facts);
            }
        }
    }

    fn facts_of(&self, case: &Case) -> Vec<Fact> {
        let mut facts = Vec::new();
        self.gather_facts(&case.project, &Vec::new(), &mut facts);
        let said =
            |holds: Option<bool>, zh: [&'static str; 2], en| holds.map(|holds| self.pick(zh, en)[usize::from(holds)]);
        let signed = said(case.signed, ["签认为不符合", "已签认"], ["signed as not holding", "signed off"]);
        let justified = said(
            case.justified,
            ["具名人员认为不成立", "有具名理由"],
            ["a named person's word against it", "a named person's reason"],
        );
        let dates = case.dates.iter().map(|(tag, date)| {
            let (what, date) = (self.tag(*tag), self.symbols(&self.written(date)));
            say!(self, "{what}的签认日期为 {date}", "{what} signed on {date}")
        });
        let said = signed.into_iter().chain(justified).map(String::from).chain(dates);
        facts.extend(said.map(|said| Fact { place: Vec::new(), about: About::Said(said) }));
        facts
    }

    /// A record's name. One that is the only one of its kind needs no number, and the `own` kinds no name at all.
    fn place_name(&self, place: &Place, several: &[KindId], own: &[KindId]) -> String {
        let parts = place.iter().filter(|(kind, _)| several.contains(kind) || !own.contains(kind));
        let parts = parts.map(|&(kind, position)| match several.contains(&kind) {
            true => format!("{} {}", self.kind(kind), position + 1),
            false => self.kind(kind).to_owned(),
        });
        Vec::from_iter(parts).join(" / ")
    }

    /// Some facts in words, a record at a time. Those marked false are facts that are taken away.
    fn facts_in_words(&self, facts: &[(&Fact, bool)], several: &[KindId], own: &[KindId]) -> String {
        let mut places = Vec::new();
        facts.iter().for_each(|(fact, _)| push_new(&mut places, self.place_name(&fact.place, several, own)));
        let of_place = |name: &String| {
            let here =
                Vec::from_iter(facts.iter().filter(|(fact, _)| self.place_name(&fact.place, several, own) == *name));
            let said = here.iter().filter_map(|(fact, given)| match (&fact.about, given) {
                (About::Input(_, said), true) => Some(said.clone()),
                (About::Input(input, _), false) => {
                    Some(say!(self, "不给出{label}", "no {label}", label = mid_sentence(self.input_label(*input))))
                }
                (About::EmptyList(kind), true) => {
                    Some(say!(self, "{kind}记录为空", "an empty list of {kind} records", kind = self.kind(*kind)))
                }
                (About::Said(said), true) => Some(said.clone()),
                (About::Said(said), false) => Some(say!(self, "不取“{said}”", "without “{said}”")),
                (About::Record, false) => Some(say!(
                    self,
                    "没有{kind}记录",
                    "no such {kind}",
                    kind = fact.place.last().map_or("", |last| self.kind(last.0))
                )),
                _ => None,
            });
            let said = Vec::from_iter(said).join(self.pick("，", ", "));
            match (name.is_empty(), said.is_empty()) {
                (true, _) => said,
                (false, false) => say!(self, "{name}：{said}", "{name}: {said}"),
                (false, true) => String::new(),
            }
        };
        self.statements(places.iter().map(of_place))
    }

    fn expectation(&self, expectation: &Expectation, several: &[KindId]) -> RichText {
        let Expectation { target, kind, position, expected, .. } = expectation;
        let (what, unmet) = match target {
            Target::Check(checks) => {
                let strengths = checks.iter().map(|&check| self.program[check].strength);
                let unmet = if strengths.into_iter().any(|one| one.binds()) { Status::Fail } else { Status::Warn };
                (RichText::prose(&checks.first().map(|&check| self.full_label(check)).unwrap_or_default()), unmet)
            }
            Target::Value(expr) => (self.subject_of(&self.written(expr)).into(), Status::Fail),
        };
        let whose = several.contains(kind).then(|| {
            say!(self, "（{kind} {number}）", " ({kind} {number})", kind = self.kind(*kind), number = position + 1)
        });
        let what = what.then(whose.unwrap_or_default());
        let marked = |status: Status, word: &str| what.clone().then(" ").then(Span::Marked(status, word.to_owned()));
        let plain = |status: Status| marked(status, status.label(self.language));
        match expected {
            Expected::Passes => marked(Status::Pass, self.pick("满足", "met")),
            Expected::Fails => marked(unmet, self.pick("不满足", "not met")),
            Expected::DoesNotApply => plain(Status::NotApplicable),
            Expected::Error => plain(Status::Error),
            Expected::Unknown(needs) if needs.is_empty() => plain(Status::Unknown),
            Expected::Unknown(needs) => {
                let needs = self.list(needs.iter().map(|name| self.need_named(name, *kind)));
                plain(Status::Unknown).then(say!(self, "（需要{needs}）", " (needs {needs})"))
            }
            Expected::Equals(value, _) => {
                let term = self.written(value);
                let sign = if term.value.figure().is_some() { " = " } else { self.pick("：", ": ") };
                what.then(sign).then(self.symbols(&term))
            }
        }
    }

    /// The label of what an example says is needed: the nearest input of that name, or a kind, or a sign-off.
    fn need_named(&self, name: &str, near: KindId) -> String {
        let vocabulary = &self.program.vocabulary;
        let input =
            vocabulary.ancestry(near).chain(vocabulary.kind_ids()).find_map(|kind| vocabulary.input(kind, name));
        let need = input
            .map(tiaowen_lang::program::Need::Input)
            .or(vocabulary.kind(name).map(tiaowen_lang::program::Need::Records));
        need.map_or_else(|| say!(self, "签认或具名理由", "a sign-off or a reason"), |need| self.need_label(need))
    }

    fn example(&self, number: usize, example: &Example) -> Vec<Block> {
        let cases = Vec::from_iter(example.cases.iter().map(|case| self.facts_of(case)));
        let (mut usual, mut several) = (Vec::new(), Vec::new());
        for fact in cases.iter().flatten() {
            if 2 * cases.iter().filter(|facts| facts.contains(fact)).count() > cases.len() {
                push_new(&mut usual, fact);
            }
            fact.place.iter().filter(|(_, position)| *position > 0).for_each(|(kind, _)| push_new(&mut several, *kind));
        }
        let own = Vec::from_iter(self.program.vocabulary.ancestry(self.program[example.clause].kind));
        let rows = example.cases.iter().zip(&cases).map(|(case, facts)| {
            let is_gone = |usual: &&&Fact| {
                // What was under a record that is gone goes without saying.
                let holder = if usual.about == About::Record {
                    &usual.place[..usual.place.len().saturating_sub(1)]
                } else {
                    &usual.place[..]
                };
                !facts.iter().any(|fact| fact.is_like(usual)) && facts.iter().any(|fact| fact.place == holder)
            };
            let changed = facts.iter().filter(|fact| !usual.contains(fact)).map(|fact| (fact, true));
            let differences = Vec::from_iter(changed.chain(usual.iter().filter(is_gone).map(|&fact| (fact, false))));
            let said = Some(self.facts_in_words(&differences, &several, &own)).filter(|said| !said.is_empty());
            let results = case.expectations.iter().map(|one| self.expectation(one, &several));
            row![
                RichText::prose(&said.unwrap_or_else(|| match usual.iter().all(|fact| fact.about == About::Record) {
                    true => say!(self, "不给出任何输入", "nothing given"),
                    false => say!(self, "同基本条件", "as above"),
                })),
                RichText::joined(results, self.pick("；", "; "))
            ]
        });
        // An example's name is for its maintainer, and is in one language.
        let name = Some(&example.name)
            .filter(|name| name.contains(is_ideograph) == self.pick(true, false) && !name.contains('_'));
        let name = name.map(|name| say!(self, "（{name}）", " ({name})")).unwrap_or_default();
        let usual_words = self.facts_in_words(&Vec::from_iter(usual.iter().map(|&fact| (fact, true))), &several, &own);
        let mut caption = RichText::from(Span::Strong(say!(self, "算例 {number}{name}", "Example {number}{name}")));
        if !usual_words.is_empty() {
            caption = caption.then(RichText::prose(&say!(
                self,
                "\u{3000}基本条件：{usual_words}。",
                "\u{3000}Given: {usual_words}."
            )));
        }
        let headings = self.pick(["改变的条件", "应得的结果"], ["With", "It must give"]);
        std::iter::once(Block::Caption(caption)).chain(Block::table(&headings, &[1, 1], rows)).collect()
    }

    pub(super) fn examples(&self, clause: ClauseId) -> Vec<Block> {
        let own = self.program.examples.iter().filter(|example| example.clause == clause);
        (1..).zip(own).flat_map(|(number, example)| self.example(number, example)).collect()
    }
}
