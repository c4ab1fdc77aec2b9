//! `tiaowen fmt`, and the formatter under it.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tiaowen_lang::File;
use tiaowen_lang::syntax::{Extent, TokenKind, parse, tokenize};

use crate::support::{Scratch, root};

fn format(text: &str) -> String {
    tiaowen_lang::format(&File::new("a.clause", text)).unwrap_or_else(|errors| panic!("{}", errors[0]))
}

const UNTIDY: &str = "clause 1 \"甲\" {\nlet a=1+2\n}\n";
const TIDY: &str = "clause 1 \"甲\" {\n    let a = 1 + 2\n}\n";

#[test]
fn spacing_and_indentation_are_set_and_line_breaks_kept() {
    let typed = r#"

# 说明  #1
fn  area (d:m)=pi*d ^ 2/4


clause 4.2-1   "a  # b"  en "c"{

	for bay where mix is one of(2:8,3:7)   # why
  let w:kN/m3=18kN/m3*-k+[ my-pack  B.0.9 ].w*5 %-1e-3*2 m/d
 let x = max(
 a,
   # inside
 min(b,
 c)
      )
        "标签"
 example "e" {
 given joist{depth=2 mm},k=1..2
 # last

 }
}"#;
    let expected = r#"# 说明  #1
fn area(d: m) = pi * d^2 / 4

clause 4.2-1 "a  # b" en "c" {
    for bay where mix is one of (2:8, 3:7) # why
    let w: kN/m3 = 18 kN/m3 * -k + [my-pack B.0.9].w * 5% - 1e-3 * 2 m/d
    let x = max(
        a,
        # inside
        min(b,
            c)
    )
        "标签"
    example "e" {
        given joist { depth = 2 mm }, k = 1 .. 2
        # last
    }
}
"#;
    assert_eq!(format(typed), expected);
}

#[test]
fn tables_and_choices_line_up_by_display_width() {
    let expected = r#"choice 木材 {
    松   "松木"   en "Pine" also "红松"
    fir  "杉"     en "Fir"
    𠮷野 "吉野杉" en "Yoshino"
}
table limit(木材, span) {
    松,          under 3 m => 12 mm
    fir or 𠮷野, otherwise => 9 mm
}
table creep(span, load) interpolated {
    columns      1 kPa,     at least 3 kPa
    up to 2 m => 1.0,       1.2
    6 m       => min(1, 2), 1.6
}
"#;
    let squeezed: Vec<_> = expected.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(format(&squeezed.join("\n")), expected);
}

#[test]
fn a_byte_order_mark_and_crlf_are_kept() {
    let windows = |text: &str| format!("\u{feff}# 注\n{text}").replace('\n', "\r\n");
    assert_eq!(format(&windows(UNTIDY)), windows(TIDY));
    assert_eq!(format(" \n"), "");
}

#[test]
fn check_reports_and_fmt_writes() {
    let scratch =
        Scratch::with(&[("规则 包/a.clause", UNTIDY), ("规则 包/sub/b.clause", TIDY), ("规则 包/c.rhai", "x")]);
    let read = || fs::read_to_string(scratch.path().join("规则 包/a.clause")).unwrap();
    let report = scratch.run(&["fmt", "--check", "--format", "json", "."]).exits(1).json();
    assert!(report["changed"][0].as_str().unwrap().ends_with("a.clause"));
    assert_eq!((&report["unchanged"], read().as_str()), (&1.into(), UNTIDY));
    scratch.run(&["fmt", "规则 包"]).exits(0).says(&["a.clause", "1 formatted, 1 unchanged"]);
    assert_eq!(read(), TIDY);
    scratch.run(&["fmt", "--check", "规则 包/a.clause"]).exits(0);
    scratch.run(&["fmt", "规则 包/c.rhai"]).exits(2).says(&["not a .clause file"]);
    scratch.run(&["fmt", "absent"]).exits(2).says(&["absent"]);
}

#[test]
fn a_file_that_does_not_parse_is_untouched_and_the_rest_are_formatted() {
    let broken = "clause 1 \"甲\" {\nlet a=1+\n}\n";
    let scratch = Scratch::with(&[("a.clause", broken), ("b.clause", UNTIDY)]);
    scratch.run(&["fmt", "."]).exits(2).says(&["a.clause:2"]);
    let read = |name: &str| fs::read_to_string(scratch.path().join(name)).unwrap();
    assert_eq!((read("a.clause").as_str(), read("b.clause").as_str()), (broken, TIDY));
}

/// The syntax tree, without the places of its parts.
fn meaning(text: &str) -> String {
    let tree = parse(File::new("a.clause", text), Extent::Everything);
    let shown = format!("{:?}", tree.items);
    shown.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
}

fn comments(text: &str) -> Vec<&str> {
    let tokens = tokenize(File::new("a.clause", text)).1.into_iter();
    tokens.filter(|token| token.kind == TokenKind::Comment).map(|token| &text[token.span.range()]).collect()
}

/// `text` with other white space and comments between its tokens, as `dice` fall.
fn dishevel(text: &str, dice: &[u8]) -> String {
    let (mut out, mut end) = (String::new(), 0);
    for (token, &die) in tokenize(File::new("a.clause", text)).1.iter().zip(dice.iter().cycle()) {
        let gap = &text[end..token.span.start];
        let word = &text[token.span.range()];
        out += &match die % 8 {
            0 if gap.contains('\n') => format!("  # 注 \"{{\n\n\n{gap}"),
            1 if gap.contains('\n') => format!("\n# 𠮷 }}{gap}"),
            2 | 3 if gap == " " => "   ".to_owned(),
            4 if gap == " " && ["=", "*", "+", "=>", "{", "<=", ">="].contains(&word) => String::new(),
            5 if gap.is_empty() && [",", ")"].contains(&word) => " ".to_owned(),
            _ => gap.to_owned(),
        };
        out += word;
        end = token.span.end;
    }
    out
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn formatting_is_idempotent_and_keeps_the_meaning(
        path in prop::sample::select(tiaowen_standards::find_rule_files(&root().join("standards/packs")).unwrap()),
        dice in prop::collection::vec(any::<u8>(), 1..64),
    ) {
        let shipped = fs::read_to_string(path).unwrap();
        let untidy = dishevel(&shipped, &dice);
        let formatted = format(&untidy);
        prop_assert_eq!(&format(&formatted), &formatted);
        prop_assert_eq!(meaning(&formatted), meaning(&shipped));
        prop_assert_eq!(comments(&formatted), comments(&untidy));
    }
}
