//! What stands above every screen: the project's verdict, or why it has none.

use serde_json::{Value, json};
use tiaowen_lang::Language;
use tiaowen_report::Parts;
use tiaowen_review::files::folder_name;
use tiaowen_review::{Checked, is_workbook};

use crate::project::Session;
use crate::refusal::problems;
use crate::server::UPLOAD_BYTES;

pub fn verdict_of(checked: &Checked, language: Language) -> Value {
    let parts = Parts::new(checked.outcome(), language);
    let (status, word, sentence) = parts.verdict();
    json!({ "status": status.keyword(), "word": word, "sentence": sentence, "counts": parts.counts() })
}

pub fn state(session: &Session, language: Language) -> Value {
    let checked = session.checked();
    let named = session.checked_in_part().map(|checked| checked.review().project().name.clone());
    let tallies = checked.iter().flat_map(|checked| &checked.outcome().tallies);
    let (undo, redo) = session.draft.history();
    json!({
        "name": named.unwrap_or_else(|_| folder_name(session.folder())),
        "path": session.path.to_string_lossy(),
        "workbook": session.path.file_name().filter(|_| is_workbook(&session.path)).map(|name| name.to_string_lossy()),
        "version": session.version,
        "revision": session.draft.revision(),
        "canUndo": undo > 0,
        "canRedo": redo > 0,
        "verdict": checked.as_ref().ok().map(|checked| verdict_of(checked, language)),
        "awaited": tallies.filter(|tally| tally.unknowns.iter().any(|group| group.wants_signoff())).count(),
        "errors": problems(checked.as_ref().err().map_or(&[], |errors| &errors.0)),
        "warnings": problems(checked.as_ref().map_or(&[], |checked| checked.warnings())),
        "uploadBytes": UPLOAD_BYTES,
    })
}
