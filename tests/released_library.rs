//! A program written against everything that the library crates made public in their first release.
//! It must keep compiling as it is: its matches are exhaustive and its struct literals whole on purpose.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use tiaowen_data::{Progress, ProjectFile, ReadOptions};
use tiaowen_engine::{
    Counts, Diagnostic, Errors, Facts, Finding, Language, Manifest, Nature, Outcome, Pack, Project, Requirement, Rules,
    Selection, Source, Stage, Status, Strength, Text, Thing, Verdict, check,
};
use tiaowen_standards::{Catalog, Request};

use crate::support::{Scratch, manifest, root};

const STAIRS: &str = r#"
kind flight in project "梯段" en "Flight" {
    input rise: mm "踏步高" en "Rise"
}
clause 1.1 "踏步" en "Steps" {
    for flight
    shall rise: rise <= 175 mm
}
"#;

fn stairs() -> Result<Pack, Errors> {
    Pack::new("stairs", [(Pack::MANIFEST, manifest("stairs", "1.2.0", "")), ("all.clause", STAIRS.to_owned())])
}

fn shared<T: Send + Sync>(value: T) -> T {
    value
}

#[test]
fn facts_made_in_code_are_checked() -> Result<(), Box<dyn std::error::Error>> {
    let rules: Rules = shared(Rules::load(vec![shared(stairs()?)])?).clone();
    let mut facts = Facts::new(&rules);
    let east: Thing = facts.add_named(Thing::PROJECT, "flight", "east")?;
    facts.give(east, "rise", "18 cm")?;
    facts.add_named(Thing::PROJECT, "flight", "west")?;
    let mut project = shared(Project::new("A house", ["stairs"], facts.clone()));
    (project.date, project.stage) = (Some("2026-04-14".to_owned()), Some(Stage::Design));
    let Project { name, standards, facts, .. } = project.clone();
    assert_eq!((&name[..], &standards[0][..], &facts.path(east)[..]), ("A house", "stairs", "flight:east"));
    assert_eq!(Facts::MAX_ROWS, 100_000_000);

    let mut selection = Selection::default();
    (selection.clauses, selection.stage) = (vec!["1".to_owned()], None);
    let outcome: Outcome<'_> = shared(check(&rules, &project, &selection)?);
    let Outcome { rules: _, project: _, selection: kept, stage, warnings, .. } = &outcome;
    assert_eq!((&kept.clauses, *stage, warnings.len()), (&selection.clauses, Stage::Design, 0));
    let findings: Vec<Finding> = outcome.findings().collect();
    let Finding { subject, status, .. } = findings[0];
    let Requirement { pack, clause, check, strength, .. } = outcome.requirement(findings[0]);
    assert_eq!((subject, status, pack, clause, check), (east, Status::Fail, "stairs", "1.1", "rise"));
    assert_eq!((strength, outcome.needs(findings[1])), (Strength::Shall, vec!["rise"]));
    let counts: Counts = [outcome.counts(), Counts::default()].into_iter().sum();
    assert_eq!((counts[Status::Unknown], counts.applicable(), outcome.verdict()), (1, 2, Verdict::Fail));
    Ok(())
}

#[test]
fn a_project_file_is_read_under_packs_from_a_catalog() -> Result<(), Errors> {
    let file = shared(ProjectFile::open(&root().join("examples/ddc-complete"))?);
    let requests = file.standards().into_iter().map(|(written, _origin)| Request::parse(&written));
    let requests = requests.collect::<Result<Vec<_>, _>>()?;
    let given: &[PathBuf] = &[root().join("examples/amendment")];
    let catalog = shared(Catalog::for_project(file.folder(), &[])?).with_given(given)?.unlocked();
    assert_eq!((requests[0].id(), catalog.passed_over(&requests).len()), ("cecs197", 1));
    assert!(Catalog::default().load(&requests).is_err());

    let (rules, calls) = (Catalog::embedded()?.load(&requests)?, AtomicU64::new(0));
    let progress: Progress = &|_name: &str, _done: u64, _total: u64| _ = calls.fetch_add(1, Ordering::Relaxed);
    let project = file.read(&rules, &ReadOptions { digests: true, progress: Some(progress) })?;
    assert_eq!(check(&rules, &project, &Selection::default())?.verdict(), Verdict::Pass);

    let scratch = Scratch::with(&[]);
    let unsaved = ProjectFile::parse(&scratch.path().join(Path::new("project.toml")), "format = 1\nnmae = 1".into())?;
    let mistakes: Vec<Diagnostic> = unsaved.mistakes(&rules);
    let Errors(errors) = unsaved.read(&rules, &ReadOptions::default()).unwrap_err();
    assert_eq!((mistakes[0].code, errors[0].code), ("unknown-key", "unknown-key"));
    Ok(())
}

#[test]
fn a_manifest_and_a_diagnostic_keep_their_fields() -> Result<(), Errors> {
    let pack = stairs()?;
    let Manifest { format, id, version, title, nature, source, code, edition, .. } = pack.manifest().clone();
    assert_eq!((format, &id[..], version.minor, nature, source), (1, "stairs", 2, Nature::Standard, Source::Printed));
    let Manifest { in_force_from, in_force_until, note, clauses, dependencies, .. } = pack.manifest().clone();
    assert_eq!([code, edition, in_force_from, in_force_until], [None, None, None, None]);
    assert!(note.is_empty() && clauses.is_empty() && dependencies.is_empty() && pack.digest().starts_with("sha256:"));
    assert_eq!((title.get(Language::En), Text::same("a")), ("Invented", Text { zh: "a".into(), en: "a".into() }));

    let error = Diagnostic::error("mine", Text::new("错", "wrong")).suggest("rsie", ["rise"]);
    let Diagnostic { severity, code, message, labels, help, fix } = error.help(Text::same("mend it"));
    let error = Diagnostic { severity, code, message, labels, help, fix };
    assert!(error.is_error() && !Diagnostic::warning("mine", Text::default()).is_error());
    assert!(error.render(Language::Zh, false).contains('错'));
    assert_eq!(serde_json::json!(error.to_json(Language::En))["help"], "mend it");
    assert!(Errors::from(error).to_string().contains("wrong"));
    Ok(())
}

#[test]
fn every_enum_keeps_exactly_its_variants() {
    let all: [Status; 7] = Status::ALL;
    for status in all {
        let (keyword, unmet) = match status {
            Status::Fail => ("fail", true),
            Status::Error => ("error", false),
            Status::Warn => ("warn", true),
            Status::Unknown => ("unknown", false),
            Status::Note => ("note", true),
            Status::Pass => ("pass", false),
            Status::NotApplicable => ("not_applicable", false),
        };
        assert_eq!((status.keyword(), status.is_unmet()), (keyword, unmet));
    }
    let verdict @ (Verdict::Pass | Verdict::Fail | Verdict::Error | Verdict::Unknown) = Verdict::Unknown;
    let language @ (Language::Zh | Language::En) = Language::Zh;
    assert_eq!((verdict.status().label(language), language.pick(1, 2)), ("待定", 1));
    let nature @ (Nature::Standard | Nature::Extract | Nature::Practice | Nature::Vocabulary | Nature::Amendment) =
        Nature::default();
    assert_eq!(nature.label().en, "standard");
    for stage @ (Stage::Design | Stage::Construction | Stage::Acceptance) in Stage::ALL.iter().copied() {
        assert_eq!([stage.keyword(), stage.label(language)].map(Stage::parse), [Some(stage); 2]);
    }
    for source @ (Source::Printed | Source::Secondary | Source::Unverified) in Source::ALL.iter().copied() {
        assert_eq!([source.keyword(), source.label(language)].map(Source::parse), [Some(source); 2]);
    }
    for strength @ (Strength::Must | Strength::Shall | Strength::Should | Strength::May) in
        Strength::ALL.iter().copied()
    {
        assert_eq!([strength.keyword(), strength.label(language)].map(Strength::parse), [Some(strength); 2]);
        assert_eq!(strength.binds(), strength <= Strength::Shall);
    }
}
