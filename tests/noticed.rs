//! Nothing given goes unread: each input of each example that passes under the shipped packs is changed for the worse,
//! and some result must notice.
//!
//! `noticed.txt` says which way is worse, and lists with a reason each input that nothing need notice.

use std::collections::BTreeSet;
use std::fs;

use rayon::prelude::*;
use tiaowen_engine::{Datum, Place, Project, Rules, Selection, Status, Thing, Verdict, admits, check};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Input, InputId};
use tiaowen_review::Opener;

use crate::support::root;

const DAY: f64 = 86_400.0;

/// The lines of one section of `noticed.txt`.
fn section(name: &str) -> Vec<String> {
    let text = fs::read_to_string(root().join("tests/noticed.txt")).unwrap();
    let lines = text.lines().skip_while(|line| *line != format!("[{name}]")).skip(1);
    lines.take_while(|line| !line.starts_with('[')).filter(|line| !line.is_empty()).map(str::to_owned).collect()
}

/// Worse values for an input, the mildest first. Any other choice or text may be the worse one.
fn worse<'a>(rules: &Rules, input: &Input, given: Datum<'a>, more_is_worse: bool) -> Vec<Datum<'a>> {
    match (given, &input.ty) {
        (Datum::Bool(yes), _) => vec![Datum::Bool(!yes)],
        (Datum::Choice(_), Type::Choice(choice)) => {
            (0..rules.vocabulary()[*choice].values.len() as u32).map(Datum::Choice).collect()
        }
        (Datum::Number(moment), Type::Time) => {
            [0.01, 60.0].map(|days| Datum::Number(moment + if more_is_worse { days } else { -days } * DAY)).into()
        }
        (Datum::Number(number), _) => {
            let changed = [1.2, 2.0, 10.0].map(|times| if more_is_worse { number * times } else { number / times });
            let whole = changed.map(|number| if input.whole { number.floor() } else { number });
            whole.into_iter().filter(|&number| admits(input, number).is_ok()).map(Datum::Number).collect()
        }
        _ => vec![Datum::Text("another")],
    }
}

/// How many results are not met or not decided. A project that is refused has been noticed too.
fn unmet(rules: &Rules, project: &Project) -> usize {
    check(rules, project, &Selection::default()).map_or(usize::MAX, |outcome| {
        outcome.findings().filter(|finding| !matches!(finding.status, Status::Pass | Status::NotApplicable)).count()
            + outcome.warnings.len()
    })
}

/// Whether a result notices a worse input: on the first thing that has it, on the last, or on them all.
fn is_noticed(rules: &Rules, project: &Project, input: InputId, more_is_worse: bool) -> bool {
    let (facts, declared) = (&project.facts, &rules.vocabulary()[input]);
    let holders: Vec<Thing> = facts.things(declared.kind).filter(|&thing| facts.get(thing, input).is_some()).collect();
    let worse_on = |thing| worse(rules, declared, facts.get(thing, input).unwrap(), more_is_worse);
    let before = unmet(rules, project);
    let mut groups = vec![&holders[..1], &holders[holders.len() - 1..], &holders[..]];
    groups.dedup();
    groups.into_iter().any(|group| {
        (0..worse_on(group[0]).len()).rev().any(|step| {
            let mut changed = project.clone();
            for &thing in group {
                if let Some(&datum) = worse_on(thing).get(step) {
                    changed.facts.set(thing, input, datum, Place::default());
                }
            }
            unmet(rules, &changed) > before
        })
    })
}

#[test]
fn a_worse_input_is_noticed_or_listed_with_a_reason() {
    let more_is_worse: Vec<String> = section("more is worse").join(" ").split(' ').map(str::to_owned).collect();
    let opener = Opener::new().with_packs([root().join("standards/packs")]);
    let (mut complete, mut unnoticed) = (0, BTreeSet::new());
    for folder in fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        if !folder.join("project.toml").exists() || folder.join("packs").exists() {
            continue;
        }
        let review = opener.open(&folder).unwrap();
        if review.check().unwrap().verdict() != Verdict::Pass {
            continue;
        }
        complete += 1;
        let (rules, project) = (review.rules(), review.project());
        let vocabulary = rules.vocabulary();
        let inputs = vocabulary.kinds.iter().flat_map(|kind| kind.inputs.iter().copied());
        let given: Vec<InputId> = inputs.filter(|&input| project.facts.has_any(input)).collect();
        let missed = given.into_par_iter().filter_map(|input| {
            let name = format!("{}.{}", vocabulary[vocabulary[input].kind].name, vocabulary[input].name);
            (!is_noticed(rules, project, input, more_is_worse.contains(&name)))
                .then(|| (name, folder.file_name().unwrap().to_string_lossy().into_owned()))
        });
        unnoticed.extend(missed.collect::<Vec<_>>());
    }
    assert!(complete >= 8, "only {complete} examples pass");

    let mut excused = BTreeSet::new();
    for line in section("need not be noticed") {
        let (subject, reason) = line.split_once(": ").unwrap_or_else(|| panic!("no reason in `{line}`"));
        assert!(!reason.trim().is_empty());
        let (name, examples) = subject.split_once(" in ").unwrap();
        excused.extend(examples.split(", ").map(|example| (name.to_owned(), example.to_owned())));
    }
    let unread: Vec<_> = unnoticed.difference(&excused).collect();
    assert!(unread.is_empty(), "nothing notices {unread:?}");
}
