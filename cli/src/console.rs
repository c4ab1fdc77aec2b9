//! The terminal: language, colour, exit codes and closed pipes.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use anstream::stream::{AsLockedWrite, RawStream};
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
            colour: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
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
        let mut out = BufWriter::with_capacity(1 << 16, coloured(io::stdout().lock(), self.colour));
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
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        let shown = self.render(diagnostics, colour);
        // There is nowhere left to report a failure to.
        let _ = coloured(io::stderr().lock(), colour).write_all(shown.as_bytes());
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

/// A stream that shows colour. Windows can be asked for escape codes only on both streams at once, so where one is
/// redirected, the other's are turned into calls to the console.
fn coloured<S: RawStream + AsLockedWrite>(stream: S, colour: bool) -> AutoStream<S> {
    if colour { AutoStream::always(stream) } else { AutoStream::always_ansi(stream) }
}

fn locale_language() -> Language {
    let variable = |name: &str| std::env::var(name).ok().filter(|locale| !locale.is_empty());
    language_of(variable, sys_locale::get_locale, cfg!(windows))
}

/// On Windows, shells and editors set `LANG` to English whatever their user reads, so it cannot overrule the system.
fn language_of(
    variable: impl Fn(&str) -> Option<String>,
    system: impl Fn() -> Option<String>,
    on_windows: bool,
) -> Language {
    let is_chinese = |locale: &String| locale.to_lowercase().starts_with("zh");
    let usual = variable("LC_MESSAGES").or_else(|| variable("LANG")).filter(|locale| !on_windows || is_chinese(locale));
    if variable("LC_ALL").or(usual).or_else(system).is_some_and(|locale| is_chinese(&locale)) {
        Language::Zh
    } else {
        Language::En
    }
}

#[cfg(test)]
mod tests {
    use super::{Language, language_of};

    #[test]
    fn a_chinese_windows_speaks_chinese_whatever_its_shell_sets() {
        let system = || Some("zh-CN".to_owned());
        let only = |set: &'static str| move |name: &str| (name == set).then(|| "en_US.UTF-8".to_owned());
        assert_eq!(language_of(only("LANG"), system, true), Language::Zh);
        assert_eq!(language_of(only("LANG"), system, false), Language::En);
        assert_eq!(language_of(only("LC_ALL"), system, true), Language::En);
        assert_eq!(language_of(only(""), system, false), Language::Zh);
    }
}
