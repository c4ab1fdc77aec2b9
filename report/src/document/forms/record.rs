//! A page for each thing of one kind, such as a load test: its particulars, its list, its plots and its results.

use tiaowen_engine::forms::Form;
use tiaowen_engine::{Inspector, Shown, Status, Thing};
use tiaowen_lang::vocabulary::KindId;

use super::{Page, Papers, field_row};
use crate::document::{Block, RichText, Span, TableBlock, row};
use crate::wording::calculation::leading_steps;
use crate::wording::comparisons::Quantity;
use crate::wording::{Words, push_new, with_unit};

/// A list with no more columns than this has its first plot beside it.
const BESIDE_A_PLOT: usize = 7;

/// The quantities that a form names, found once for all its pages.
struct Named<'a> {
    /// By name, those of the header and of the results.
    own: Vec<(&'a str, Quantity<'a>)>,
    list: Option<(KindId, Vec<Quantity<'a>>)>,
}

pub(super) fn pages<'a>(papers: &Papers<'a>, id: &'a str, form: &'a Form) -> Vec<(String, Vec<Block>)> {
    let (words, vocabulary) = (papers.words, &papers.words.program.vocabulary);
    let Some(kind) = form.kind.as_ref().and_then(|name| vocabulary.kind(name)) else { return Vec::new() };
    let names = form.header.iter().flatten().chain(&form.results).chain(&form.working);
    let list = form.list.as_ref().and_then(|name| vocabulary.child(kind, name));
    let named = Named {
        own: names.filter_map(|name| Some((name.as_str(), words.quantity(kind, name)?))).collect(),
        list: list.map(|list| (list, form.table.iter().filter_map(|name| words.quantity(list, name)).collect())),
    };
    let (mut inspector, count) = (words.outcome.inspector(), words.facts.count(kind));
    let page = |(position, thing): (usize, Thing)| {
        let name = words.facts.id(thing).into_owned();
        let place = words.facts.parent(thing).map(|parent| words.thing(parent)).unwrap_or_default();
        let known = vec![("id", name.clone()), ("place", place)];
        let page = Page { name: Some(name), position: (position + 1, count), known, ..papers.page(id, form) };
        (words.thing(thing), page.record(&mut inspector, &named, thing))
    };
    words.facts.things(kind).enumerate().map(page).collect()
}

impl Named<'_> {
    fn get(&self, name: &str) -> Option<&Quantity<'_>> {
        self.own.iter().find(|(own, _)| *own == name).map(|(_, quantity)| quantity)
    }
}

impl Words<'_> {
    /// A thing's records of one kind. A column that none of them has is left out.
    fn list_table(
        &self,
        inspector: &mut Inspector,
        thing: Thing,
        kind: KindId,
        columns: &[Quantity],
    ) -> Option<TableBlock> {
        let records =
            Vec::from_iter(self.facts.things(kind).filter(|&record| self.facts.parent(record) == Some(thing)));
        let mut headings = vec![RichText::from(self.id_heading(kind))];
        let mut rows = Vec::from_iter(records.iter().map(|&record| row![self.facts.id(record).into_owned()]));
        for column in columns {
            let amounts = Vec::from_iter(records.iter().map(|&record| self.amount(inspector, column, record)));
            if amounts.iter().all(Option::is_none) {
                continue;
            }
            headings.push(RichText::prose(&with_unit(column.label, column.unit)));
            for (row, amount) in rows.iter_mut().zip(amounts) {
                row.push(match amount {
                    Some(Shown::Number(figure)) => figure.digits.into(),
                    Some(other) => other.text(self.language).into(),
                    None => "—".into(),
                });
            }
        }
        (!rows.is_empty()).then(|| TableBlock { shares: vec![1; headings.len()], headings, rows })
    }

    /// How a value follows from the thing's own figures, with the branches that it took.
    fn derivation(
        &self,
        inspector: &mut Inspector,
        thing: Thing,
        quantity: &Quantity,
        done: &mut Vec<usize>,
    ) -> Vec<Block> {
        let applying = quantity.values.iter().find(|&&(pack, value)| inspector.value(pack, value, thing).is_some());
        let Some(&(pack, value)) = applying else { return Vec::new() };
        let (trace, mut blocks) = (inspector.trace_value(pack, value, thing), Vec::new());
        let Some(own) = trace.steps.iter().rfind(|step| (step.value, step.subject) == (value, thing)) else {
            return blocks;
        };
        let steps = leading_steps(self.program, &trace, &own.working.term, false).into_iter().chain([own]);
        for step in steps.filter(|step| step.subject == thing && step.result.figure().is_some()) {
            if !done.contains(&step.value.index()) && step.clause.is_some() {
                push_new(done, step.value.index());
                blocks.extend(self.step(self.line(step, thing)).into_iter().take(1));
            }
        }
        if !trace.needs.is_empty() || trace.failure.is_some() {
            let unknown = RichText::from(self.status(Status::Unknown)).then("\u{3000}").then(self.conclusion(&trace));
            blocks.push(Block::Step(crate::document::Step::stating(quantity.label, unknown)));
        }
        blocks
    }

    /// The thing's acceptance items, and every other result on it that is not a pass.
    fn results_on(&self, inspector: &mut Inspector, thing: Thing) -> Option<Block> {
        let is_under = |subject: Thing| self.facts.ancestry(subject).any(|above| above == thing);
        let reaches = |kind| self.program.vocabulary.levels_up(kind, thing.kind).is_some();
        let rows = self.applicable().filter(|tally| reaches(self.program[tally.check()].kind)).filter_map(|tally| {
            let finding =
                tally.findings().filter(|finding| is_under(finding.subject)).min_by_key(|finding| finding.status)?;
            let is_told = finding.status < Status::Pass
                || finding.status == Status::Pass && self.item_class(finding.check).is_some();
            is_told.then(|| {
                row![self.check(finding.check), self.brief(finding, &inspector.trace(finding)), self.mark(finding)]
            })
        });
        Block::table(
            &self.pick(["检查项", "情况", "结果"], ["Check", "Found", "Result"]),
            &[8, 11, 3],
            Vec::from_iter(rows),
        )
    }
}

impl Page<'_> {
    fn record(&self, inspector: &mut Inspector, named: &Named, thing: Thing) -> Vec<Block> {
        let words = self.words;
        let mut field = |name: &String| match named.get(name) {
            Some(quantity) => {
                let amount = words.amount(inspector, quantity, thing).map(|amount| amount.text(words.language));
                (quantity.label.to_owned(), RichText::from(amount.unwrap_or_default()))
            }
            None if name == "id" => (words.id_heading(thing.kind).to_owned(), self.value(name).into()),
            None => (self.label(name), self.value(name).into()),
        };
        let header = self.form.header.iter().map(|names| field_row(names.iter().map(&mut field).collect())).collect();
        let mut results =
            Vec::from_iter(self.form.results.iter().filter(|name| named.get(name).is_some()).map(&mut field));
        results.retain(|(_, value)| !value.is_empty());
        let mut blocks = self.heading();
        blocks.push(Block::Grid(header));
        let table = named.list.as_ref().and_then(|(kind, columns)| words.list_table(inspector, thing, *kind, columns));
        let mut pictures = words.pictures_of(inspector, thing);
        match table {
            Some(table) if !pictures.is_empty() && table.shares.len() <= BESIDE_A_PLOT => {
                blocks.push(Block::Illustrated(table, pictures.remove(0)))
            }
            table => blocks.extend(table.map(Block::Table)),
        }
        blocks.extend((!pictures.is_empty()).then_some(Block::Pictures(pictures)));
        blocks.extend((!results.is_empty()).then(|| {
            Block::Grid(
                results.chunks(if results.len() == 4 { 2 } else { 3 }).map(|some| field_row(some.to_vec())).collect(),
            )
        }));
        let mut done = Vec::new();
        for quantity in self.form.working.iter().filter_map(|name| named.get(name)) {
            blocks.extend(words.derivation(inspector, thing, quantity, &mut done));
        }
        blocks.extend(words.results_on(inspector, thing));
        for remedy in words.outcome.remedies().iter().filter(|remedy| remedy.old == thing || remedy.new == Some(thing))
        {
            blocks.push(Block::Text(Span::Strong(words.remedy(remedy)).into()));
        }
        blocks.extend((!self.form.signatures.is_empty()).then(|| Block::Grid(self.signatures(30))));
        blocks.push(self.foot());
        blocks
    }
}
