//! The terminal and the files that commands write: language, colour, closed pipes and full disks.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use tiaowen_engine::{Errors, Verdict};
use tiaowen_lang::{Diagnostic, Language, Text, text};
use tiaowen_report::Style;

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
}

impl Console {
    pub fn new(language: Option<Language>) -> Self {
        Self {
            language: language.unwrap_or_else(locale_language),
            colour: has_colour(AutoStream::choice(&io::stdout())),
        }
    }

    pub fn style(&self) -> Style {
        Style { language: self.language, colour: self.colour }
    }

    /// Writes results to standard output. A reader that stops reading is no error.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Errors> {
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

/// Whether [`write_whole`] may take the place of a file.
#[derive(Clone, Copy)]
pub enum Existing {
    Replace,
    Keep,
}

/// Refuses to write over a folder, a pipe or a device.
pub fn refuse_special(path: &Path) -> Result<(), Diagnostic> {
    if std::fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        let path = path.display();
        return Err(Diagnostic::error("write", text!("{path} 不是普通文件", "{path} is not an ordinary file")));
    }
    Ok(())
}

/// Writes a file whole or not at all: first beside its place, and then moved there.
pub fn write_whole(path: &Path, bytes: &[u8], existing: Existing) -> Result<(), Errors> {
    refuse_special(path)?;
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened as any new file is, and not with a temporary file's private permissions.
        let mut file =
            tempfile::Builder::new().prefix(".tiaowen").make_in(folder, |path| std::fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        if let Ok(old) = std::fs::metadata(path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        match existing {
            Existing::Replace => file.persist(path).map(drop).map_err(|failed| failed.error),
            Existing::Keep => file.persist_noclobber(path).map(drop).map_err(|failed| failed.error),
        }
    };
    write().map_err(|error| {
        let (path, Text { zh, en }) = (path.display(), Text::from(&error));
        Diagnostic::error("write", text!("无法写入 {path}（{zh}）", "{path} cannot be written ({en})")).into()
    })
}
