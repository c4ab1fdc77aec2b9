//! Tries mutants against one pack's examples.

use std::collections::HashMap;

use rayon::prelude::*;
use tiaowen_lang::check::with_stack;
use tiaowen_lang::program::*;

use super::{Mutant, own};
use crate::{Rules, run_example};

/// The rules are copied once for each batch of mutants.
const BATCH: usize = 100;

/// Where the text at one site has ended up, and which examples can reach it.
#[derive(Default)]
struct Copies {
    /// Positions in [`Program::expressions`].
    expressions: Vec<usize>,
    tables: Vec<TableId>,
    examples: Vec<usize>,
}

pub(super) struct Suite {
    /// Without their examples, which no mutant changes.
    rules: Rules,
    /// Each example, as one example for each `expect` line, so that a run can stop at the first that notices.
    examples: Vec<Vec<Example>>,
    copies: HashMap<Site, Copies>,
}

impl Suite {
    pub fn new(rules: &Rules) -> Self {
        let mut rules = rules.clone();
        let mut examples = std::mem::take(&mut rules.program_mut().examples);
        examples.retain(|example| example.pack == own());
        let copies = with_stack(|| find_copies(rules.program(), &examples));
        let split = |mut example: Example| {
            let cases = std::mem::take(&mut example.cases);
            cases.into_iter().map(|case| Example { cases: vec![case], ..example.clone() }).collect()
        };
        Self { rules, examples: examples.into_iter().map(split).collect(), copies }
    }

    /// The mutants that none of the examples notices.
    pub fn unnoticed(&self, mutants: Vec<Mutant>) -> Vec<Mutant> {
        let batches = mutants.par_chunks(BATCH).flat_map_iter(|batch| {
            let mut copy = None;
            let mut is_noticed = |mutant: &Mutant| {
                let Some((site, copies)) = self.reachable(mutant) else { return false };
                self.notices(copy.get_or_insert_with(|| self.rules.clone()), mutant, site, copies)
            };
            with_stack(|| batch.iter().filter(|mutant| !is_noticed(mutant)).cloned().collect::<Vec<_>>())
        });
        batches.collect()
    }

    fn reachable(&self, mutant: &Mutant) -> Option<(Site, &Copies)> {
        let file = self.rules.program().files.iter().position(|one| one.file.path == mutant.file.path)?;
        let site = Site { file: FileId::new(file), span: mutant.span };
        Some((site, self.copies.get(&site).filter(|copies| !copies.examples.is_empty())?))
    }

    /// Makes the change in `rules`, runs the examples, and undoes it.
    fn notices(&self, rules: &mut Rules, mutant: &Mutant, site: Site, copies: &Copies) -> bool {
        let mut expressions = rules.program_mut().expressions_mut();
        let saved: Vec<_> = copies.expressions.iter().map(|&at| (at, expressions[at].clone())).collect();
        copies.expressions.iter().for_each(|&at| mutant.change.apply(site, expressions[at]));
        copies.tables.iter().for_each(|&table| mutant.change.apply_to_edges(site, &mut rules.program_mut()[table]));

        // The examples that follow the text are the likeliest to notice.
        let mut cases: Vec<_> = copies.examples.iter().flat_map(|&example| &self.examples[example]).collect();
        cases.sort_by_key(|case| (case.site.file != site.file, case.site < site));
        let noticed = cases.into_iter().any(|case| !run_example(rules, case).is_empty());

        let mut expressions = rules.program_mut().expressions_mut();
        saved.into_iter().for_each(|(at, expr)| *expressions[at] = expr);
        copies.tables.iter().for_each(|&table| rules.program_mut()[table] = self.rules.program()[table].clone());
        noticed
    }
}

fn find_copies(program: &Program, examples: &[Example]) -> HashMap<Site, Copies> {
    fn note<T: PartialEq>(list: &mut Vec<T>, item: T) {
        list.extend((list.last() != Some(&item)).then_some(item));
    }
    let mut copies: HashMap<Site, Copies> = HashMap::new();
    for (position, expr) in program.expressions().into_iter().enumerate() {
        expr.visit(&mut |part| note(&mut copies.entry(part.site).or_default().expressions, position));
    }
    for table in (0..program.tables.len()).map(TableId::new) {
        edge_sites(&program[table]).for_each(|site| note(&mut copies.entry(site).or_default().tables, table));
    }
    for (position, example) in examples.iter().enumerate() {
        for site in reached_sites(program, example) {
            note(&mut copies.entry(site).or_default().examples, position);
        }
    }
    copies
}

fn edge_sites(table: &Table) -> impl Iterator<Item = Site> {
    table.bands().flat_map(|(_, band)| band.low.iter().chain(&band.high)).map(|edge| edge.site)
}

/// The sites that an example's results can depend on.
fn reached_sites(program: &Program, example: &Example) -> Vec<Site> {
    let mut roots: Vec<&Expr> = Vec::new();
    for expectation in example.cases.iter().flat_map(|case| &case.expectations) {
        match &expectation.target {
            Target::Check(checks) => roots.extend(checks.iter().flat_map(|&check| program[check].expressions())),
            Target::Value(expr) => roots.extend(std::iter::once(expr).chain(program.applies_of(expr))),
        }
    }
    roots.sort_by_key(|expr| std::ptr::from_ref(*expr));
    roots.dedup_by_key(|expr| std::ptr::from_ref(*expr));
    let mut uses = Uses::default();
    roots.iter().for_each(|expr| uses.add(program, expr));
    roots.extend(uses.values.iter().flat_map(|&value| program[value].body.expressions()));
    roots.extend(uses.functions.iter().map(|&function| &program[function].body));
    roots.extend(uses.tables.iter().flat_map(|&table| &program[table].rows).flat_map(|row| &row.cells));
    let mut sites: Vec<_> = uses.tables.iter().flat_map(|&table| edge_sites(&program[table])).collect();
    roots.iter().for_each(|expr| expr.visit(&mut |part| sites.push(part.site)));
    sites
}
