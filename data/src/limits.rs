//! The most that a project file or a sheet may hold. Each limit is far above real use.

use tiaowen_lang::{Diagnostic, Text, text};

/// A limit, with what it counts.
#[derive(Clone, Copy)]
pub struct Limit {
    pub most: usize,
    zh: &'static str,
    en: &'static str,
}

const MEGABYTE: usize = 1 << 20;

pub const PROJECT_FILE_BYTES: Limit =
    Limit { most: 16 * MEGABYTE, zh: "工程文件的大小", en: "a project file's size" };
pub const NESTING: Limit = Limit { most: 32, zh: "工程文件的嵌套层数", en: "a project file's nesting" };

impl Limit {
    /// Refuses an amount that is past the limit, in the file or sheet named.
    pub fn check(self, amount: usize, place: &str) -> Result<(), Diagnostic> {
        if amount <= self.most { Ok(()) } else { Err(self.refusal(place)) }
    }

    pub fn refusal(self, place: &str) -> Diagnostic {
        let Self { most, zh, en } = self;
        let most = if most % MEGABYTE == 0 { format!("{} MB", most / MEGABYTE) } else { most.to_string() };
        let message: Text = text!("{place}：{zh}超过上限 {most}", "{place}: {en} is over the limit of {most}");
        Diagnostic::error("limit", message)
    }
}
