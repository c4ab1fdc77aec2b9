//! Negative words, the numbers of clauses, and clauses that are listed but absent.

use tiaowen_engine::{Rules, Selection, Status, Verdict, check};

use crate::{VOCABULARY, examples_hold, floors, holds, one_bay, pack, refused};

#[test]
fn a_negative_word_states_what_is_forbidden() {
    let words = ["严禁", "must not", "不应", "不得", "shall not", "不宜", "should not"];
    let checks: String = words.iter().zip(1..).map(|(word, n)| format!("{word} c{n}: span > 6 m\n")).collect();
    let rules = floors(&format!("clause 1 \"一\" {{\nfor bay\n{checks}}}"));
    let (fail, warn) = (Status::Fail, Status::Warn);
    let cases = [
        (&[("span", "6 m")][..], [Status::Pass; 7]),
        (&[], [Status::Unknown; 7]),
        (&[("span", "6.1 m")], [fail, fail, fail, fail, fail, warn, warn]),
    ];
    for (inputs, statuses) in cases {
        let (project, _) = one_bay(&rules, inputs);
        let outcome = check(&rules, &project, &Selection::default()).unwrap();
        assert_eq!(outcome.findings().map(|one| one.status).collect::<Vec<_>>(), statuses);
        let miss = outcome.inspector().trace(outcome.findings().next().unwrap()).miss;
        assert_eq!(
            miss.map(|miss| (miss.by.to_string(), miss.over)),
            (statuses[0] == fail).then(|| ("0.1 m".to_owned(), true))
        );
    }
    refused("", "may not a: span > 6 m", "no word of a standard");
}

#[test]
fn a_person_signs_that_a_prohibition_is_kept() {
    holds(
        "严禁 a: signed\n不宜 b: span > 6 m and not signed",
        "given span = 7 m\nwith signed expect a passes, b passes\nwith not signed expect a fails, b fails\nexpect a is unknown, b is unknown",
    );
    refused("", "不应 a: span > 6 m or signed", "a sign-off would make the check fail");
}

#[test]
fn clause_numbers_with_items_or_in_chinese() {
    let rules = floors(
        "clause 第十二条 \"一\" {\nfor bay\ninclude 6.2.2(10)\nlet b = [第九条].a + [floors 6.2.2(2)].a
            example \"it\" {\nexpect b = 3, c = 5\n}\n}
        clause 第九条 \"一\" {\nlet a = 1\n}\nclause 6.2.2(10) \"一\" {\nfor bay\nlet c = 5\n}\nclause 6.2.2(2) \"一\" {\nlet a = 2\n}",
    );
    examples_hold(&rules);
    let numbers: Vec<_> = rules.program().clauses.iter().map(|clause| clause.number.as_str()).collect();
    assert_eq!(numbers, ["6.2.2(2)", "6.2.2(10)", "第九条", "第十二条"]);
}

#[test]
fn a_listed_clause_that_no_file_holds_is_unknown() {
    let files = [("vocabulary.clause", VOCABULARY), ("rules.clause", "clause 1 \"一\" {\nshall a: true\n}")];
    let rules = Rules::load(vec![pack("floors", "clauses = [\"1\", \"2\"]", &files)]).unwrap();
    let (project, _) = one_bay(&rules, &[]);
    let outcome = check(&rules, &project, &Selection::default()).unwrap();
    let results: Vec<_> = outcome.findings().map(|one| (outcome.requirement(one).clause, one.status)).collect();
    assert_eq!((results, outcome.verdict()), (vec![("1", Status::Pass), ("2", Status::Unknown)], Verdict::Unknown));
}

#[test]
fn a_listed_clause_that_is_empty_is_unknown_unless_it_says_that_it_asks_nothing() {
    for (members, verdict) in [("for bay\n# shall b: false", Verdict::Unknown), ("no requirement", Verdict::Pass)] {
        let clauses = format!("clause 1 \"一\" {{\nshall a: true\n}}\nclause 2 \"二\" {{\n{members}\n}}");
        let files = [("vocabulary.clause", VOCABULARY), ("rules.clause", &clauses)];
        let rules = Rules::load(vec![pack("floors", "clauses = [\"1\", \"2\"]", &files)]).unwrap();
        let (project, _) = one_bay(&rules, &[]);
        assert_eq!(check(&rules, &project, &Selection::default()).unwrap().verdict(), verdict);
    }
}

#[test]
fn a_range_that_is_typed_backwards_is_an_error_and_one_that_comes_out_empty_is_not() {
    holds(
        "shall not a: span in 3 m .. 0 m\nshall b: span in level .. 1 m",
        "given span = 2 m, level = 2 m\nexpect a is an error, b fails",
    );
}

#[test]
fn a_label_in_place_of_a_name_is_told_the_name() {
    refused("extend bay {\ninput width: m \"开间\" en \"Width\"\n}", "shall a: 开间 > 1 m", "by its name, `width`");
}
