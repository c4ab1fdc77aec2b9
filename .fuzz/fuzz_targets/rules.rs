//! The shipped vocabulary, loaded once.

use std::sync::LazyLock;

use tiaowen_engine::Rules;
use tiaowen_standards::{Catalog, Request};

pub static RULES: LazyLock<Rules> =
    LazyLock::new(|| Catalog::embedded().unwrap().load(&[Request::parse("tcecs-rcp").unwrap()]).unwrap());
