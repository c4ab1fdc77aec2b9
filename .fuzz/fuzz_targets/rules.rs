//! A small vocabulary with an input of each type. The shipped one would spend most of each run on being indexed.

use std::sync::LazyLock;

use tiaowen_engine::{Pack, Rules};

const MANIFEST: &str = "format = 1\nid = \"p\"\nversion = \"1.0.0\"\ntitle = { en = \"Fuzz\" }";

pub static RULES: LazyLock<Rules> = LazyLock::new(|| {
    let files = [("pack.toml", MANIFEST), ("vocabulary.clause", include_str!("vocabulary.clause"))];
    Rules::load(vec![Pack::new("p", files).unwrap()]).unwrap()
});
