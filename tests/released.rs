//! Files as a release saved them. Never edit `released/`: a new format gets a new folder, and the old ones must still open.

use crate::support::{Scratch, harbin_floor, manifest, result, root, run};

#[test]
fn a_locked_project_of_format_1_opens_whole() {
    let answer = run(&["check", "tests/released/format-1", "--format", "json"]).exits(1).json();
    let results: Vec<_> = (answer["results"].as_array().unwrap().iter())
        .map(|result| (result["check"].as_str().unwrap(), result["status"].as_str().unwrap()))
        .collect();
    // The amendment allows a rise of 150 mm, and this one is 165 mm. The stride is 2 × 165 + 280 = 610 mm.
    assert_eq!(
        results,
        [("rise", "fail"), ("stride", "pass"), ("width", "pass"), ("even", "pass"), ("handrail", "pass")]
    );
}

#[test]
fn what_release_0_1_1_saved_opens_whole() {
    let saved = |name: &str| format!("tests/released/0.1.1/{name}");
    // Every sign-off in these is bound to its facts. One that had lapsed would leave the verdict unknown.
    for project in ["job", "workbook"] {
        run(&["check", &saved(project), "--pack", &saved("packs")]).exits(0).says(&["PASS"]);
    }
    let compared =
        run(&["diff", &saved("submission.json"), &saved("job"), "--pack", &saved("packs"), "--format", "json"]).json();
    assert_eq!(compared["changes"], serde_json::json!([]));
}

/// To change a shipped pack, raise its version, and add these to `standards/released`: see `docs/releases.md`.
#[test]
fn every_pack_of_release_0_1_1_is_built_in_as_it_was() {
    let catalog = tiaowen_standards::Catalog::embedded().unwrap();
    let built_in = Vec::from_iter(catalog.installed().iter().map(|one| one.pack.digest()));
    let zips =
        Vec::from_iter(root().join("tests/released/0.1.1/packs").read_dir().unwrap().map(|zip| zip.unwrap().path()));
    assert_eq!(zips.len(), 12);
    for zip in zips {
        assert!(built_in.contains(&tiaowen_standards::read_pack(&zip).unwrap().digest()), "{}", zip.display());
    }
}

/// `standards/released` keeps each pack as it was: these are the digests that release 0.1.0 printed.
#[test]
fn a_pin_gives_the_frozen_packs_and_what_they_gave() {
    // At 400 kPa on ground good for 190, only the newer version fails.
    let project =
        harbin_floor("stage = \"design\"", "p_k = \"400 kPa\"\nfoundation_depth = \"1.5 m\"\ngamma_m = \"18 kN/m3\"")
            .replace("1.7 m", "1.6 m");
    let scratch =
        Scratch::with(&[("old.toml", &project.replace("tcecs-rcp", "tcecs-rcp@1.0.0")), ("new.toml", &project)]);
    scratch.run(&["check", "new.toml"]).exits(1);
    let answer = scratch.run(&["check", "old.toml", "--format", "json"]).exits(3).says(&["known false passes"]).json();
    let packs = answer["packs"].as_array().unwrap();
    assert!(packs.iter().all(|pack| pack["version"] == "1.0.0"), "{packs:?}");
    assert_eq!(packs[0]["digest"], "sha256:c348c96911e56bba12c0ae29059a8473f40419c8d2fb08f4316337a619572915");
}

#[test]
fn names_that_shipped_packs_have_gained_give_way_to_a_users_own() {
    let rules = r#"
tag test_report "报告" en "Report"
kind gauge in zone "仪表" en "Gauge" {
    input rig: kN "量程" en "Range"
}
extend pile {
    input rig: count "台数" en "Rigs"
    let slump = 2 * rig
}
clause 1 "一" en "One" {
    for zone
    let f_natural = sum(p.slump for p in pile)
    shall few: f_natural = 6 and all(g.rig > 1 kN for g in gauge) tag test_report
}"#;
    let records = "pile = [{ rig = 3, ground_rig = \"一号机\" }]\ngauge = [{ rig = \"5 kN\" }]";
    let scratch = Scratch::with(&[
        ("project.toml", &harbin_floor("", records).replace("\"tcecs-rcp\"", "\"tcecs-rcp\", \"mine\"")),
        ("packs/mine/pack.toml", &manifest("mine", "1.0.0", "[dependencies]\nground = \"1\"")),
        ("packs/mine/rules.clause", rules),
    ]);
    let answer = scratch.run(&["check", ".", "--format", "json"]).json();
    assert_eq!(result(&answer, "zone:floor", "1/few")["status"], "pass");
    assert_ne!(answer["packs"][0]["version"], "1.0.0");
}

#[test]
fn two_packs_that_mean_different_things_by_one_name_are_told_so_once() {
    for (ty, exit) in [("number", 3), ("kPa", 2)] {
        let rules = format!(
            "extend zone {{\ninput eta: {ty} \"挤密系数\" en \"Compaction\"\n}}\nclause 1 \"一\" {{\nfor zone\nshall a: eta >= eta\n}}"
        );
        let scratch = Scratch::with(&[
            ("project.toml", "format = 1\nstandards = [\"mine\", \"cement-soil\"]\n[[zone]]\n"),
            ("packs/mine/pack.toml", &manifest("mine", "1.0.0", "[dependencies]\nground = \"1\"")),
            ("packs/mine/rules.clause", &rules),
        ]);
        let run = scratch.run(&["check", "."]).exits(exit);
        assert_eq!((run.out + run.err.as_str()).matches("have an input `eta`").count(), 1);
    }
}
