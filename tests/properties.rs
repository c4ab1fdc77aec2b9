//! Seeded properties of the shipped standards, over the complete examples with their numbers shaken.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::{Datum, Place, Project, Rules, Selection, Shown, Status, Thing, admits, check};
use tiaowen_lang::program::{Body, CheckId};
use tiaowen_lang::vocabulary::InputId;
use tiaowen_standards::{Catalog, Request};

use crate::support::root;

static RULES: LazyLock<Rules> = LazyLock::new(|| {
    Catalog::embedded().unwrap().load(&["tcecs-rcp", "cecs197"].map(|id| Request::parse(id).unwrap())).unwrap()
});

static EXAMPLES: LazyLock<Vec<Project>> = LazyLock::new(|| {
    let read = |name: &str| {
        ProjectFile::open(&root().join("examples").join(name)).unwrap().read(&RULES, &ReadOptions::default()).unwrap()
    };
    ["rcp-complete", "ddc-complete", "harbin", "changping"].map(read).into()
});

type Statuses = BTreeMap<(CheckId, Thing), Status>;

/// None if the project has become impossible.
fn statuses(project: &Project) -> Option<Statuses> {
    let outcome = check(&RULES, project, &Selection::default()).ok()?;
    Some(
        outcome
            .tallies
            .iter()
            .flat_map(|tally| tally.findings().map(|one| ((tally.check(), one.subject), one.status)))
            .collect(),
    )
}

/// Every input that is given, with its thing.
fn given(project: &Project) -> Vec<(Thing, InputId)> {
    let (vocabulary, facts) = (RULES.vocabulary(), &project.facts);
    let all = vocabulary
        .kind_ids()
        .flat_map(|kind| facts.things(kind))
        .flat_map(|thing| vocabulary[thing.kind].inputs.iter().map(move |&input| (thing, input)));
    all.filter(|&(thing, input)| facts.get(thing, input).is_some()).collect()
}

/// An example with about a third of its numbers scaled, so that many checks fail.
fn shaken() -> impl Strategy<Value = Project> {
    (any::<Index>(), prop::collection::vec(prop_oneof![2 => Just(1.0), 1 => 0.7..1.3f64], 97)).prop_map(
        |(example, factors)| {
            let mut project = example.get(&EXAMPLES).clone();
            for ((thing, input), factor) in given(&project).into_iter().zip(factors.into_iter().cycle()) {
                // A curve that is shaken is no curve, and only gives errors.
                if let Some(Datum::Number(number)) = project.facts.get(thing, input)
                    && RULES.vocabulary()[thing.kind].name != "step"
                    && admits(&RULES.vocabulary()[input], number * factor).is_ok()
                {
                    project.facts.set(thing, input, Datum::Number(number * factor), Place::default());
                }
            }
            project
        },
    )
}

/// Inputs whose absence has a meaning of its own: a default stands in, or a rule asks whether they were given.
fn is_optional(input: InputId) -> bool {
    static OPTIONAL: LazyLock<Vec<InputId>> = LazyLock::new(|| {
        let mut program = RULES.program().clone();
        let mut optional: Vec<_> = program
            .values
            .iter()
            .filter_map(|value| if let Body::Default { input, .. } = value.body { Some(input) } else { None })
            .collect();
        for expr in program.expressions_mut() {
            expr.visit(&mut |expr| {
                optional.extend(if let tiaowen_lang::program::Node::Given { input, .. } = expr.node {
                    Some(input)
                } else {
                    None
                })
            });
        }
        optional
    });
    OPTIONAL.contains(&input)
}

/// A number of thousandths, written in a unit so many powers of ten larger than them.
fn spelt(thousandths: u32, shift: usize, unit: &str) -> String {
    let digits = format!("{thousandths:0>width$}", width = shift + 1);
    let (whole, fraction) = digits.split_at(digits.len() - shift);
    format!("\"{whole}.{fraction}0 {unit}\"")
}

/// A zone and a pile, in whole millimetres and pascals, with each number on or next to a limit.
fn near_limits() -> impl Strategy<Value = Vec<(&'static str, u32, bool)>> {
    ((50..80u32, 400..2000u32, 0..4_000_000u32), prop::collection::vec(0..3u32, 8)).prop_map(
        |((diameter, length, level), off)| {
            let (diameter, length, near) =
                (diameter * 10, length * 10, |limit: u32, which: usize| limit + off[which] - 1);
            let lengths = [
                ("diameter", diameter),
                ("length", length),
                ("top_level", level + 1),
                ("penetration", near(100, 0)),
                ("spacing", near(3 * diameter, 1)),
                ("margin", near(length / 2, 2)),
                ("cushion_thickness", near(diameter * 6 / 10, 3)),
                ("[[zone.pile]]\ntop_level", near(level + 51, 4)),
                ("diameter", near(diameter + 50, 5)),
                ("length", near(length, 6)),
                ("ground_level", level + 551),
            ];
            [("f_required", near(200_000, 7), false), ("f_ak", 110_000, false)]
                .into_iter()
                .chain(lengths.map(|(name, size)| (name, size, true)))
                .collect()
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(550), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn changing_a_unit_never_changes_a_verdict(inputs in near_limits(), units in prop::collection::vec(0..4usize, 13)) {
        let written = |units: &[usize]| {
            let lines = inputs.iter().zip(units).map(|(&(name, size, is_length), &unit)| {
                let (shift, unit) = if is_length { [(0, "mm"), (1, "cm"), (3, "m"), (6, "km")][unit] } else { [(0, "Pa"), (3, "kPa"), (6, "MPa"), (3, "kN/m2")][unit] };
                format!("{name} = {}\n", spelt(size, shift, unit))
            });
            let head = "format = 1\nname = \"p\"\nstandards = [\"tcecs-rcp\"]\n[[zone]]\npile_type = \"granular\"\npurpose = \"general\"\nlayout = \"square\"\nn = 7\n";
            let file = ProjectFile::parse("project.toml".as_ref(), head.to_owned() + lines.collect::<String>().as_str()).unwrap();
            statuses(&file.read(&RULES, &ReadOptions::default()).unwrap()).unwrap()
        };
        let plain = written(&[0; 13]);
        prop_assert!(plain.values().any(|&status| status == Status::Pass));
        prop_assert_eq!(written(&units), plain);
    }

    #[test]
    fn removing_a_required_input_only_ever_makes_results_unknown(mut project in shaken(), picks in prop::collection::vec(any::<Index>(), 1..12)) {
        let Some(before) = statuses(&project) else { return Ok(()) };
        let required: Vec<_> = given(&project).into_iter().filter(|&(_, input)| !is_optional(input)).collect();
        // Zones have few inputs beside their many records, and matter most.
        let of_zones: Vec<_> = required.iter().copied().filter(|&(thing, _)| project.facts.parent(thing) == Some(Thing::PROJECT)).collect();
        for (thing, input) in picks.iter().flat_map(|pick| [*pick.get(&required), *pick.get(&of_zones)]) {
            project.facts.unset(thing, input);
        }
        for (key, after) in statuses(&project).unwrap() {
            let (program, name) = (RULES.program(), &RULES.program()[key.0].name);
            // A cross-check speaks only while both its facts are given.
            let is_crosscheck = RULES.pack(program[program[key.0].clause].pack).manifest().is_crosscheck();
            prop_assert!(after == Status::Unknown || is_crosscheck && after == Status::NotApplicable || Some(&after) == before.get(&key), "{name}: {:?} became {after:?}", before.get(&key));
        }
    }

    #[test]
    fn no_value_inside_an_assumed_range_contradicts_a_verdict(mut project in shaken(), shares in prop::collection::vec(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0f64], 7)) {
        let zone = RULES.vocabulary().kind("zone").unwrap();
        let coefficients = ["alpha", "n", "beta", "alpha_p", "phi_c"].map(|name| RULES.vocabulary().input(zone, name).unwrap());
        for thing in project.facts.things(zone) {
            coefficients.iter().for_each(|&input| project.facts.unset(thing, input));
        }
        let Ok(outcome) = check(&RULES, &project, &Selection::default()) else { return Ok(()) };
        let (mut sampled, mut shares) = (project.clone(), shares.into_iter().cycle());
        outcome.inspector().values(|thing| thing.kind == zone, |one| {
            if let (Body::Default { input, .. }, Shown::Span(low, high)) = (&RULES.program()[one.value].body, &one.shown)
                && coefficients.contains(input)
            {
                sampled.facts.set(one.subject, *input, Datum::Number(low.si() + shares.next().unwrap() * (high.si() - low.si())), Place::default());
            }
        });
        let inside = statuses(&sampled).unwrap();
        for (key, status) in statuses(&project).unwrap().into_iter().filter(|(_, status)| *status == Status::Pass || status.is_unmet()) {
            prop_assert_eq!(inside[&key], status, "{}", RULES.program()[key.0].name);
        }
    }
}
