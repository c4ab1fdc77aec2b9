//! A job of 300 piles in two lots, sampled and remedied as sites do it, under a standard and GB 50202.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::support::{Run, Scratch, root};

const LOT_SIZE: usize = 150;

/// How an invented job was measured. In each lot the first piles are the measured ones.
struct Job {
    standards: &'static str,
    measured: [usize; 2],
    /// How many measured piles of the first lot are 52 mm off, where 50 mm is allowed: a general item.
    off_centre: usize,
    /// Whether the second lot's first pile is 545 mm across, where 550 mm is needed: a main-control item.
    too_thin: bool,
    /// What the log says of pile P-2, whose penetration is too great: its replacement, and who approved that.
    remedy: &'static str,
    replacement_penetration: f64,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            standards: r#"["tcecs-rcp", "gb50202"]"#,
            measured: [30, 30],
            off_centre: 1,
            too_thin: false,
            remedy: "P-2B,designer",
            replacement_penetration: 6.0,
        }
    }
}

impl Job {
    /// The sheets of piles and of blows. A pile that was not measured has only its number and its lot.
    fn sheets(&self) -> (String, String) {
        let mut rng = Rng::with_seed(1);
        let mut piles = String::from(
            "pile,lot,replaced_by,approved_by,diameter (mm),offset (mm),penetration (cm),length (m),fill_volume (m3),\
             top_level (m),ground_level (m),verticality (%),heave (mm)\n",
        );
        let mut blows = String::from("pile,depth (m),drop (m)\n");
        let mut measure = |id: &str, diameter: Option<u32>, offset: Option<u32>, penetration: Option<f64>| {
            for (depth, drop) in [(4.2, 6), (2.5, 3), (1.5, 2), (0.5, 1)] {
                writeln!(blows, "{id},{depth},{drop}").unwrap();
            }
            format!(
                "{},{},{},4.{},1.{},42.5{},43.{},0.{},{}",
                diameter.unwrap_or(rng.u32(555..590)),
                offset.unwrap_or(rng.u32(5..48)),
                penetration.unwrap_or(f64::from(rng.u32(50..78)) / 10.0),
                rng.u32(55..75),
                rng.u32(33..48),
                rng.u32(0..5),
                rng.u32(20..32),
                rng.u32(1..9),
                rng.u32(10..90),
            )
        };
        for number in 1..=2 * LOT_SIZE {
            let (lot, place) = ((number - 1) / LOT_SIZE, (number - 1) % LOT_SIZE);
            let (id, abandoned) = (format!("P-{number}"), number == 2);
            let figures = if place < self.measured[lot] {
                let diameter = (self.too_thin && (lot, place) == (1, 0)).then_some(545);
                let offset = (lot == 0 && (2..2 + self.off_centre).contains(&place)).then_some(52);
                measure(&id, diameter, offset, abandoned.then_some(9.0))
            } else {
                ",".repeat(8)
            };
            writeln!(piles, "{id},L{lot},{},{figures}", if abandoned { self.remedy } else { "," }).unwrap();
        }
        writeln!(piles, "P-2B,L0,,,{}", measure("P-2B", None, None, Some(self.replacement_penetration))).unwrap();
        (piles, blows)
    }

    /// Checks the job, with the design, the load tests and the sign-offs of the example.
    fn check(&self) -> Run {
        let example = |name: &str| fs::read_to_string(root().join("examples/rcp-lots").join(name)).unwrap();
        let mut project = example("project.toml");
        let lots = project.find("lot = [").unwrap();
        project.replace_range(lots..=lots + project[lots..].find("\n]").unwrap() + 1, "");
        if !self.standards.contains("gb50202") {
            project.truncate(project.rfind("[[signoff]]").unwrap());
        }
        let project = project
            .replace(r#"["tcecs-rcp", "gb50202"]"#, self.standards)
            .replace("pile_count = 50", "pile_count = 300")
            .replace("72 m3", "420 m3")
            .replace(r#"["records/log.csv", "records/survey.csv"]"#, r#""records/piles.csv""#);
        let (piles, blows) = self.sheets();
        let scratch = Scratch::with(&[
            ("project.toml", &project),
            ("records/piles.csv", &piles),
            ("records/blows.csv", &blows),
            ("records/layers.csv", &example("records/layers.csv")),
            ("records/load-steps.csv", &example("records/load-steps.csv")),
            ("records/load-tests.csv", &example("records/load-tests.csv").replace("Z-07", "P-7").replace("Z-", "P-")),
        ]);
        scratch.run(&["check", ".", "--format", "json"])
    }
}

/// The checks with a result of this status, each as `pack clause/check`.
fn checks_with(run: &Run, status: &str) -> Vec<String> {
    let answer = run.json();
    let rows = answer["counts"].as_array().unwrap().iter().filter(|row| row[status].as_u64() > Some(0));
    rows.map(|row| format!("{} {}/{}", row["pack"], row["clause"], row["check"]).replace('"', "")).collect()
}

#[test]
fn a_fifth_measured_with_one_general_miss_and_one_replacement_passes() {
    let run = Job::default().check().exits(0);
    assert_eq!(checks_with(&run, "unknown"), [""; 0]);
    assert_eq!(checks_with(&run, "warn"), [""; 0]);
    // Both failures stay on record.
    assert_eq!(checks_with(&run, "fail"), ["tcecs-rcp 6.2.2/penetration", "tcecs-rcp 6.2.2/offset"]);
}

#[test]
fn too_small_a_sample_does_not_pass() {
    // 57 of 300 is 19%. The second job has its 20% in all, but not in each lot.
    for measured in [[29, 28], [29, 31]] {
        let run = Job { measured, ..Job::default() }.check().exits(3);
        assert!(checks_with(&run, "unknown").contains(&"gb50202 4.1.6/main".to_owned()));
    }
}

#[test]
fn a_general_item_needs_four_fifths() {
    Job { measured: [100, 30], off_centre: 20, ..Job::default() }.check().exits(0);
    let run = Job { measured: [100, 30], off_centre: 21, ..Job::default() }.check().exits(1);
    assert!(checks_with(&run, "fail").contains(&"gb50202 4.1.6/general".to_owned()));
}

#[test]
fn one_main_control_miss_fails() {
    let run = Job { too_thin: true, ..Job::default() }.check().exits(1);
    assert!(checks_with(&run, "fail").contains(&"gb50202 4.1.6/main".to_owned()));
}

#[test]
fn a_replacement_must_be_approved_exist_and_pass() {
    for remedy in ["P-2B,", "P-2C,designer"] {
        assert_ne!(Job { remedy, ..Job::default() }.check().code, 0, "{remedy}");
    }
    Job { remedy: "P-2B,未批准", ..Job::default() }.check().exits(2).says(&["leave it blank"]);
    Job { replacement_penetration: 8.1, ..Job::default() }.check().exits(1);
}

#[test]
fn without_the_national_standard_nothing_is_sampled() {
    let alone = || Job { standards: r#"["tcecs-rcp"]"#, ..Job::default() };
    Job { measured: [150, 150], off_centre: 0, ..alone() }.check().exits(0);
    Job { measured: [150, 150], ..alone() }.check().exits(1);
    Job { off_centre: 0, ..alone() }.check().exits(3);
}
