//! Errors and warnings, as the page is told them.

use serde_json::{Value, json};
use tiaowen_lang::{Diagnostic, Text, printable, text};
use tiaowen_review::Errors;

/// The most that are sent at once.
const MOST: usize = 100;

pub type Answer<T = Value> = Result<T, Errors>;

pub fn refuse(message: Text) -> Errors {
    Diagnostic::error("workbench", message).into()
}

/// The page asked about something that a later change has taken away.
pub fn gone() -> Errors {
    Diagnostic::error("gone", text!("工程中已没有这一项", "this is no longer in the project")).into()
}

pub fn failed(what: &std::path::Path, error: &std::io::Error) -> Errors {
    let (what, Text { zh, en }) = (what.display(), Text::from(error));
    refuse(text!("无法打开 {what}（{zh}）", "{what} cannot be opened ({en})"))
}

pub fn problems(diagnostics: &[Diagnostic]) -> Value {
    diagnostics.iter().take(MOST).map(problem).collect()
}

fn problem(diagnostic: &Diagnostic) -> Value {
    let cell = diagnostic.cell();
    let line = diagnostic.text_labels().next().map(|label| {
        let number = label.file.line(label.span.start);
        let text = label.file.text.get(label.file.line_span(number).range()).unwrap_or_default();
        let text: String = printable(text.trim()).chars().take(160).collect();
        json!({ "file": label.file.path, "number": number, "text": text })
    });
    json!({
        "code": diagnostic.code,
        "message": diagnostic.message,
        "help": diagnostic.help,
        "cell": cell.map(|at| json!({ "file": at.file, "sheet": at.sheet, "row": at.row, "column": at.column })),
        "line": line,
    })
}
