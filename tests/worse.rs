//! Softer soil, a heavier load, a shorter pile or a worse record never turns a stopped project into a pass.
//!
//! Each test takes seeded projects down a ladder of small steps for the worse. The exceptions, which are the codes' own, are
//! in `docs/standards.md`.

use std::sync::LazyLock;

use fastrand::Rng;
use serde_json::{Value, json};
use tiaowen_data::{ProjectFile, ReadOptions};
use tiaowen_engine::{Datum, Place, Project, Rules, Selection, Shown, Thing, Verdict, admits, check};
use tiaowen_standards::{Catalog, Request};

use crate::support::root;

const DESIGNS: u64 = 24;
const RUNGS: usize = 8;

static RULES: LazyLock<Rules> = LazyLock::new(|| {
    Catalog::embedded().unwrap().load(&["tcecs-rcp", "cecs197"].map(|id| Request::parse(id).unwrap())).unwrap()
});

fn between(rng: &mut Rng, low: f64, high: f64, unit: &str) -> String {
    format!("{:.2} {unit}", low + rng.f64() * (high - low))
}

/// An invented profile: a crust, three layers of any quality, and enough sand or rock for any sum.
fn layers(rng: &mut Rng, crust: &str) -> Vec<Value> {
    let mut layer = |soil: &str, thickness: f64, f_ak: f64, q_p: u32| {
        json!({
            "soil": soil, "thickness": between(rng, 0.6 * thickness, 1.4 * thickness, "m"), "f_ak": format!("{f_ak:.0} kPa"),
            "E_s": between(rng, f_ak / 22.0, f_ak / 14.0, "MPa"), "gamma": "18 kN/m3", "q_s": "25 kPa", "q_p": format!("{q_p} kPa"),
        })
    };
    let mut layers = vec![layer(crust, 3.0, 120.0, 500)];
    for (soil, f_ak, q_p) in [("silt", 170.0, 700), ("silt", 150.0, 900), ("clay", 190.0, 1000), ("sand", 260.0, 1200)]
    {
        layers.push(layer(soil, 3.0, f_ak, q_p));
    }
    layers.push(if rng.bool() {
        json!({ "soil": "rock", "thickness": "10 m" })
    } else {
        json!({ "soil": "sand", "thickness": "40 m", "E_s": "25 MPa", "f_ak": "300 kPa", "gamma": "10 kN/m3" })
    });
    layers
}

/// An invented design, signed throughout. The seed picks the standard and the kind of pile.
fn design(seed: u64) -> Value {
    let mut rng = Rng::with_seed(seed);
    let (rammed, rigid) = (seed.is_multiple_of(2), seed % 4 >= 2);
    let (width, length) = if rng.bool() { (3, 4) } else { (9, 14) };
    let mut zone = json!({
        "id": "A", "pile_type": if rigid { "rigid" } else { "granular" }, "length": between(&mut rng, 6.0, 9.0, "m"),
        "purpose": "general", "trial_done": true, "saturated": false, "foundation": if width == 3 { "pad" } else { "raft" },
        "foundation_width": format!("{width} m"), "foundation_length": format!("{length} m"), "foundation_depth": "1.5 m",
        "gamma_m": "18 kN/m3", "p_k": "150 kPa", "p_0": "110 kPa", "cushion_material": "coarse_sand", "cushion_thickness": "250 mm",
        "settlement_allowed": between(&mut rng, 9.0 * width as f64, 16.0 * width as f64, "mm"),
        "layer": layers(&mut rng, if rammed { "fill" } else { "loess" }),
    });
    let method = if rammed {
        json!({
            "soil": "fill", "diameter": "550 mm", "spacing": "1.7 m", "layout": "square", "penetration": "8 cm", "alpha": 1.2,
            "cushion_grain": "25 mm", "cushion_ramming": 0.9,
        })
    } else {
        json!({
            "soil": "loess", "holing": "drilled", "hole_diameter": "400 mm", "diameter": "600 mm", "spacing": "1.1 m",
            "layout": "triangle", "alpha": 1.5, "n": 3, "f_pk": "600 kPa", "f_required": "240 kPa", "organic": "1%",
        })
    };
    let pile = match (rammed, rigid) {
        (true, false) => {
            json!({ "material": "crushed_stone", "n": 6, "f_required": "170 kPa", "extra_rows": 3, "margin": "4.6 m" })
        }
        (true, true) => json!({
            "material": "dry_concrete", "lambda": 0.9, "beta": 0.95, "alpha_p": 0.9, "f_cu": "20 MPa", "f_required": "220 kPa",
            "depth_corrected": true,
        }),
        (false, false) => json!({ "material": "lime_soil", "mix": "3:7", "fill_compaction": 0.97 }),
        (false, true) => {
            json!({ "material": "concrete", "Q_k": "300 kN", "f_cu_design": "9.6 MPa", "phi_c": 0.65, "side_factor": 2 })
        }
    };
    for part in [method, pile] {
        zone.as_object_mut().unwrap().extend(part.as_object().unwrap().clone());
    }
    let (standard, signed) = if rammed {
        ("tcecs-rcp", "1.0.3 1.0.4 3.0.3 4.1.1 4.1.2 4.1.4 4.3.4")
    } else {
        ("cecs197", "1.0.2 1.0.4 3.0.2 3.0.3 3.0.5 4.1.1 4.1.3 4.1.8 4.1.9 4.1.10 4.2.5")
    };
    let signoff = json!({ "clause": signed.split(' ').collect::<Vec<_>>(), "holds": true, "by": "设计负责人", "evidence": "SJ-01" });
    json!({ "format": 1, "name": "invented", "standards": [standard], "stage": "design", "zone": [zone], "signoff": [signoff] })
}

fn read(written: &Value) -> Project {
    let file = ProjectFile::parse("project.json".as_ref(), written.to_string()).unwrap();
    file.read(&RULES, &ReadOptions::default()).unwrap()
}

fn designs() -> impl Iterator<Item = (u64, Project)> {
    (0..DESIGNS).map(|seed| (seed, read(&design(seed))))
}

fn complete_examples() -> impl Iterator<Item = (u64, Project)> {
    let open = |name| ProjectFile::open(&root().join("examples").join(name)).unwrap();
    let examples =
        ["rcp-complete", "ddc-complete"].map(|name| open(name).read(&RULES, &ReadOptions::default()).unwrap());
    (0..8).map(move |seed| (seed, examples[seed as usize % 2].clone()))
}

fn passes(project: &Project) -> bool {
    check(&RULES, project, &Selection::default()).is_ok_and(|outcome| outcome.verdict() == Verdict::Pass)
}

/// Multiplies some inputs, wherever they are given, on those things of a kind that `chosen` picks.
fn scale(project: &mut Project, kind: &str, inputs: &[&str], factor: f64, chosen: impl Fn(usize) -> bool) {
    let vocabulary = RULES.vocabulary();
    let kind = vocabulary.kind(kind).unwrap();
    let things: Vec<Thing> = project.facts.things(kind).collect();
    for (_, thing) in things.into_iter().enumerate().filter(|&(position, _)| chosen(position)) {
        for input in inputs.iter().map(|name| vocabulary.input(kind, name).unwrap()) {
            if let Some(Datum::Number(number)) = project.facts.get(thing, input)
                && admits(&vocabulary[input], number * factor).is_ok()
            {
                project.facts.set(thing, input, Datum::Number(number * factor), Place::default());
            }
        }
    }
}

/// Takes each project down its ladder. `step` is given a seed, which is the same on every rung.
#[track_caller]
fn never_improves(projects: impl Iterator<Item = (u64, Project)>, step: impl Fn(&mut Project, &mut Rng)) {
    let (mut ladders, mut crossed) = (0, 0);
    for (seed, mut project) in projects {
        let mut verdicts = vec![passes(&project)];
        for _ in 0..RUNGS {
            step(&mut project, &mut Rng::with_seed(seed));
            verdicts.push(passes(&project));
        }
        assert!(
            verdicts.is_sorted_by(|before, after| before >= after),
            "seed {seed} passes on these rungs: {verdicts:?}"
        );
        ladders += 1;
        crossed += usize::from(verdicts[0] && !verdicts[RUNGS]);
    }
    assert!(
        crossed * 4 >= ladders,
        "only {crossed} of {ladders} ladders go from a pass to a stop, which proves little"
    );
}

#[test]
fn a_layer_that_compresses_more() {
    never_improves(designs(), |project, rng| {
        let layer = rng.usize(0..5);
        scale(project, "layer", &["E_s"], 0.76, |position| position == layer);
    });
}

#[test]
fn a_weaker_layer_under_the_bearing_one() {
    never_improves(designs(), |project, rng| {
        let layer = rng.usize(1..5);
        scale(project, "layer", &["f_ak", "E_s", "q_s", "q_p"], 0.76, |position| position == layer);
    });
}

#[test]
fn softer_soil_throughout() {
    never_improves(designs(), |project, _| scale(project, "layer", &["f_ak", "E_s", "q_s", "q_p"], 0.93, |_| true));
}

#[test]
fn a_heavier_load() {
    never_improves(designs(), |project, _| scale(project, "zone", &["p_k", "p_0", "Q_k"], 1.09, |_| true));
}

#[test]
fn a_shorter_pile() {
    never_improves(designs(), |project, _| scale(project, "zone", &["length"], 0.8, |_| true));
}

#[test]
fn more_settlement_from_another_calculation() {
    let reported = (0..DESIGNS).map(|seed| {
        let mut written = design(seed);
        written["zone"][0]["settlement_reported"] = json!("10 mm");
        (seed, read(&written))
    });
    never_improves(reported, |project, _| scale(project, "zone", &["settlement_reported"], 1.5, |_| true));
}

#[test]
fn more_settlement_under_the_test_plates() {
    never_improves(complete_examples(), |project, rng| {
        scale(project, "step", &["settlement", "step_settlement"], 1.12 + rng.f64() / 10.0, |_| true);
    });
}

#[test]
fn a_pile_built_shorter_or_thinner() {
    never_improves(complete_examples(), |project, rng| {
        let (pile, inputs) =
            (rng.usize(0..24), [["length", "hole_depth"], ["diameter", "fill_volume"]][rng.usize(0..2)]);
        scale(project, "pile", &inputs, 0.96, |position| position == pile);
    });
}

/// The zone's settlement in metres.
fn settlement(project: &Project) -> f64 {
    let outcome = check(&RULES, project, &Selection::default()).unwrap();
    let (zone, mut found) = (RULES.vocabulary().kind("zone").unwrap(), None);
    outcome.inspector().values(
        |thing| thing.kind == zone,
        |one| {
            if let (Shown::Number(figure), "settlement") = (&one.shown, RULES.program()[one.value].name.as_str()) {
                found = Some(figure.si());
            }
        },
    );
    found.unwrap()
}

#[test]
fn listing_deeper_ground_never_lowers_the_settlement() {
    for seed in 0..DESIGNS {
        let (mut rng, mut written) = (Rng::with_seed(seed), design(seed));
        written["zone"][0]["length"] = json!("5 m");
        written["zone"][0]["layer"].as_array_mut().unwrap().truncate(3);
        let mut before = settlement(&read(&written));
        for _ in 0..6 {
            let modulus = ["4.5 MPa", "9 MPa", "20 MPa", "45 MPa", "75 MPa", "1500 MPa"][rng.usize(0..6)];
            let deeper = json!({ "thickness": between(&mut rng, 0.5, 8.0, "m"), "E_s": modulus });
            written["zone"][0]["layer"].as_array_mut().unwrap().push(deeper);
            let after = settlement(&read(&written));
            assert!(after >= before * (1.0 - 1e-9), "seed {seed}: {before} m became {after} m");
            before = after;
        }
    }
}
