//! The one diagnostic type, for the terminal and the editor.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource};

use crate::{Language, Text, miscased_unit, misspelt, nearest, printable};

/// A named text: a rule file, a script or a project file.
#[derive(Debug)]
pub struct File {
    pub path: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// For a record file, which has no text to show: the part of it that is meant.
    cell: Option<Cell>,
}

/// A place in a record file: a cell, a row, a sheet, or the whole file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// As the project file names it.
    pub file: String,
    pub sheet: Option<String>,
    /// From 1.
    pub row: Option<u32>,
    /// From 0.
    pub column: Option<u32>,
}

impl File {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        let path = crate::paths::shown(path.into());
        Arc::new(Self { path, text: text.into(), line_starts: OnceLock::new(), cell: None })
    }

    fn line_starts(&self) -> &[usize] {
        let starts = || std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1));
        self.line_starts.get_or_init(|| starts().collect())
    }

    /// The line that holds a byte offset, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The text of a line, counted from 1, without the space around it.
    pub fn line_span(&self, line: usize) -> Span {
        let start = self.line_starts().get(line.saturating_sub(1)).copied().unwrap_or(self.text.len());
        let text = self.text[start..].lines().next().unwrap_or("");
        let start = start + text.len() - text.trim_start().len();
        Span::new(start, start + text.trim().len())
    }
}

/// A stretch of a file, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `other`.
    pub fn to(self, other: Span) -> Span {
        Span::new(self.start, other.end)
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether `offset` is inside or at either end.
    pub fn touches(self, offset: usize) -> bool {
        (self.start..=self.end).contains(&offset)
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span::new(range.start, range.end)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A place that a diagnostic points at.
#[derive(Clone, Debug)]
pub struct Label {
    pub file: Arc<File>,
    pub span: Span,
    pub text: Text,
}

/// An edit that mends a diagnostic, in the file of its first label.
#[derive(Clone, Debug)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

/// A mistake in a rule file, a project file or a sheet. The first label is where it is.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: &'static str,
    pub message: Text,
    pub labels: Vec<Label>,
    pub help: Option<Box<Text>>,
    pub fix: Option<Box<Fix>>,
}

impl Diagnostic {
    pub fn error(code: &'static str, message: Text) -> Self {
        Self { severity: Severity::Error, code, message, labels: Vec::new(), help: None, fix: None }
    }

    pub fn warning(code: &'static str, message: Text) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Points at a place.
    pub fn at(self, file: &Arc<File>, span: Span) -> Self {
        self.label(file, span, Text::default())
    }

    /// Points at a place, and says something of it.
    pub fn label(mut self, file: &Arc<File>, span: Span, text: Text) -> Self {
        self.labels.push(Label { file: file.clone(), span, text });
        self
    }

    /// Points at a place in a record file. There is no excerpt to show, so the message must name the place too.
    pub fn in_cell(self, cell: Cell) -> Self {
        let file =
            File { path: cell.file.clone(), text: String::new(), line_starts: OnceLock::new(), cell: Some(cell) };
        self.at(&Arc::new(file), Span::default())
    }

    /// The place in a record file that it is about.
    pub fn cell(&self) -> Option<&Cell> {
        self.labels.iter().find_map(|label| label.file.cell.as_ref())
    }

    /// The places in rule files and project files that it points at.
    pub fn text_labels(&self) -> impl Iterator<Item = &Label> {
        self.labels.iter().filter(|label| label.file.cell.is_none())
    }

    pub fn help(mut self, help: Text) -> Self {
        self.help = Some(Box::new(help));
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Box::new(Fix { span, replacement: replacement.into() }));
        self
    }

    /// Hints at the candidate nearest to `typed`. If `typed` is surely a slip for it, it also mends the first label.
    pub fn suggest<'a>(self, typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let candidates: Vec<_> = candidates.into_iter().collect();
        match (misspelt(typed, candidates.iter().copied()), nearest(typed, candidates)) {
            (Some(meant), _) => self.meant(meant),
            (None, Some(near)) => self.hint(near),
            (None, None) => self,
        }
    }

    /// Offers the unit that `typed` is in another case, if there is one.
    pub fn suggest_unit<'a>(self, typed: &str, symbols: impl IntoIterator<Item = &'a str>) -> Self {
        miscased_unit(typed, symbols).into_iter().fold(self, Self::meant)
    }

    fn hint(self, near: &str) -> Self {
        self.help(crate::text!("是否想写 `{near}`？", "did you mean `{near}`?"))
    }

    fn meant(self, meant: &str) -> Self {
        let place = self.text_labels().next().map(|label| label.span);
        match place {
            Some(span) => self.hint(meant).fix(span, meant),
            None => self.hint(meant),
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The diagnostic as JSON output has it.
    pub fn to_json(&self, language: Language) -> impl serde::Serialize + '_ {
        #[derive(serde::Serialize)]
        struct Plain<'a> {
            severity: &'a str,
            code: &'a str,
            message: &'a str,
            file: Option<&'a str>,
            line: Option<usize>,
            help: Option<&'a str>,
        }
        let (place, cell) = (self.text_labels().next(), self.cell());
        Plain {
            severity: if self.is_error() { "error" } else { "warning" },
            code: self.code,
            message: self.message.get(language),
            file: place.map(|label| label.file.path.as_str()).or(cell.map(|cell| cell.file.as_str())),
            line: place
                .map(|label| label.file.line(label.span.start))
                .or(cell.and_then(|cell| Some(cell.row? as usize))),
            help: self.help.as_ref().map(|help| help.get(language)),
        }
    }

    /// The diagnostic as a terminal shows it.
    pub fn render(&self, language: Language, colour: bool) -> String {
        let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(1);
        // miette shows one file a report, so each further file gets a report of its own.
        let labels: Vec<_> = self.text_labels().cloned().collect();
        let mut groups: Vec<&[Label]> = labels.chunk_by(|a, b| Arc::ptr_eq(&a.file, &b.file)).collect();
        if groups.is_empty() {
            groups.push(&[]);
        }
        let mut out = String::new();
        for (position, labels) in groups.iter().enumerate() {
            let (severity, word) = match self.severity {
                Severity::Error => (miette::Severity::Error, language.pick("错误", "error")),
                Severity::Warning => (miette::Severity::Warning, language.pick("警告", "warning")),
            };
            let mut report = match position {
                0 => MietteDiagnostic::new(abridged(self.message.get(language)))
                    .with_code(format!("{word}[{}]", self.code))
                    .with_severity(severity),
                _ => MietteDiagnostic::new(language.pick("另见", "see also")).with_severity(miette::Severity::Advice),
            };
            if let Some(help) = self.help.as_ref().filter(|_| position + 1 == groups.len()) {
                report = report.with_help(abridged(help.get(language)));
            }
            // Writing to a string fails only on a span outside its text, which `excerpt` rules out.
            let _ = handler.render_report(&mut out, with_excerpt(report, labels, language).as_ref());
        }
        // miette has no other language, and leaves an empty line under the code.
        out.replacen("\n\n", "\n", 1).replace("  help: ", language.pick("  提示：", "  help: "))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(Language::En, false))
    }
}

/// A line longer than this, such as minified JSON, is named and not shown.
const WIDEST_EXCERPT: usize = 600;

/// How many characters of each end of a message are shown. It may quote any amount of the user's text.
const MESSAGE_END: usize = 1000;

fn abridged(message: &str) -> String {
    let head = message.char_indices().nth(MESSAGE_END);
    match head.zip(message.char_indices().nth_back(MESSAGE_END)).filter(|(head, tail)| head.0 < tail.0) {
        Some((head, tail)) => format!("{} … {}", printable(&message[..head.0]), printable(&message[tail.0..])),
        None => printable(message).into_owned(),
    }
}

fn with_excerpt(mut report: MietteDiagnostic, labels: &[Label], language: Language) -> miette::Report {
    let Some(Label { file, span, .. }) = labels.first() else { return report.into() };
    let path = printable(&file.path);
    let line_of = |label: &Label| file.line_span(file.line(label.span.start));
    if labels.iter().any(|label| line_of(label).range().len() > WIDEST_EXCERPT) {
        report.message = format!("{path}:{}: {}", file.line(span.start), report.message);
        return report.into();
    }
    let spans = labels.iter().map(|label| {
        let start = file.text.floor_char_boundary(label.span.start);
        let end = file.text.floor_char_boundary(label.span.end.min(line_of(label).end)).max(start);
        let text = Some(printable(label.text.get(language)).into_owned()).filter(|text| !text.is_empty());
        LabeledSpan::new_with_span(text, start..end)
    });
    miette::Report::from(report.with_labels(spans)).with_source_code(NamedSource::new(path, excerpt(&file.text)))
}

/// The text with control characters masked, byte for byte, so that spans still hold.
fn excerpt(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\t' => out.push(c),
            '\r' => out.push(' '),
            c if c.is_control() => out.extend(std::iter::repeat_n('?', c.len_utf8())),
            c => out.push(c),
        }
    }
    out
}
