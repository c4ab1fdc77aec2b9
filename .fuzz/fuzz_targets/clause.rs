//! Any text as a rule file: parsed, checked, shown, formatted, and if it has no errors, linted and run.
#![no_main]

use tiaowen_engine::{Pack, Rules, run_example};
use tiaowen_lang::program::PackId;
use tiaowen_lang::syntax::Extent;
use tiaowen_lang::{File, Language, format};

const MANIFEST: &str = "format = 1\nid = \"p\"\nversion = \"1.0.0\"\ntitle = { en = \"Fuzz\" }";

libfuzzer_sys::fuzz_target!(|text: &str| tiaowen_lang::check::with_stack(|| run(text)));

fn run(text: &str) {
    let pack = Pack::new("p", [("pack.toml", MANIFEST), ("a.clause", text)]).unwrap();
    let (rules, _, diagnostics) = Rules::analyse(vec![pack], Vec::new(), Extent::Everything);
    diagnostics.iter().take(3).for_each(|diagnostic| _ = diagnostic.render(Language::Zh, false));
    if diagnostics.is_empty() {
        rules.lint(PackId::new(0));
        rules.program().examples.iter().for_each(|example| _ = run_example(&rules, example));
    }
    if let Ok(formatted) = format(&File::new("a.clause", text)) {
        assert_eq!(format(&File::new("a.clause", formatted.as_str())).ok(), Some(formatted));
    }
}
