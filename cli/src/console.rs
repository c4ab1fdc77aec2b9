//! The terminal: language, colour, exit codes and closed pipes.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use anstream::{AutoStream, ColorChoice};
use tiaowen_lang::{Diagnostic, Language, Text, text};
use tiaowen_review::{Checked, Errors, Review, Selection, Style, Verdict};

use crate::progress::Progress;

/// How many diagnostics are shown before the rest are only counted.
const MAX_DIAGNOSTICS: usize = 200;

/// What a command exits with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Pass = 0,
    Fail = 1,
    Error = 2,
    Unknown = 3,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Pass,
            Verdict::Fail => Self::Fail,
            Verdict::Error => Self::Error,
            Verdict::Unknown => Self::Unknown,
        }
    }
}

pub struct Console {
    pub language: Language,
    /// Whether standard output may have colour.
    pub colour: bool,
    pub progress: Arc<Progress>,
}

impl Console {
    pub fn new(language: Option<Language>) -> Self {
        Self {
            language: language.unwrap_or_else(locale_language),
            colour: has_colour(AutoStream::choice(&io::stdout())),
            progress: Arc::default(),
        }
    }

    pub fn style(&self) -> Style {
        Style { language: self.language, colour: self.colour }
    }

    /// Checks a project, and shows any warnings about it.
    pub fn check(&self, review: &Review, selection: &Selection) -> Result<Checked, Errors> {
        review.check_part(selection).inspect(|checked| self.diagnostics(checked.warnings()))
    }

    /// Writes results to standard output. A reader that stops reading is no error.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Errors> {
        self.progress.clear();
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let Text { zh, en } = Text::from(&error);
                Err(Diagnostic::error("write", text!("无法输出结果（{zh}）", "the results cannot be written ({en})"))
                    .into())
            }
            _ => Ok(()),
        }
    }

    pub fn print_text(&self, text: &str) -> Result<(), Errors> {
        self.print(|out| out.write_all(text.as_bytes()))
    }

    pub fn print_json(&self, value: &serde_json::Value) -> Result<(), Errors> {
        self.print(|out| writeln!(out, "{value:#}"))
    }

    /// Shows errors and warnings on standard error.
    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        self.progress.clear();
        let shown = self.render(diagnostics, has_colour(AutoStream::choice(&io::stderr())));
        // There is nowhere left to report a failure to.
        let _ = io::stderr().write_all(shown.as_bytes());
    }

    /// The first diagnostics in full, and a count of the rest.
    pub fn render(&self, diagnostics: &[Diagnostic], colour: bool) -> String {
        let mut shown: String =
            diagnostics.iter().take(MAX_DIAGNOSTICS).map(|one| one.render(self.language, colour) + "\n").collect();
        if let Some(more @ 1..) = diagnostics.len().checked_sub(MAX_DIAGNOSTICS) {
            shown += text!("另有 {more} 条未显示\n", "{more} more are not shown\n").get(self.language);
        }
        shown
    }
}

fn has_colour(choice: ColorChoice) -> bool {
    // An old Windows console shows escape codes as text until it is asked not to.
    choice != ColorChoice::Never && anstyle_query::windows::enable_ansi_colors() != Some(false)
}

fn locale_language() -> Language {
    let from_environment = ["LC_ALL", "LC_MESSAGES", "LANG"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|locale| !locale.is_empty()));
    let locale = from_environment.or_else(sys_locale::get_locale).unwrap_or_default();
    if locale.to_lowercase().starts_with("zh") { Language::Zh } else { Language::En }
}
