//! Rename. The change is tried on a copy first, and refused if any name would come to mean something else.

use std::collections::HashMap;
use std::path::Path;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::syntax::layout::first_word;
use tiaowen_lang::{Span, Text, text};
use tower_lsp::lsp_types::{Range, WorkspaceEdit};

use crate::analysis::{Unit, is_syntax};
use crate::lines::Lines;
use crate::references::{self, Reference};
use crate::view::View;

/// The name at the cursor and every place that has it, if it may be renamed.
fn target(view: &View, offset: usize) -> Result<(Span, Vec<Reference>), Text> {
    let (symbol, span) = view.symbol_at(offset).ok_or_else(|| text!("这里没有可改的名称", "there is no name here"))?;
    let name = &view.text[span.range()];
    if symbol.declaration(view.program).is_none() || matches!(symbol, Symbol::Clause(_)) {
        return Err(text!("`{name}` 不能改名", "`{name}` cannot be renamed"));
    }
    let found = references::find(view, symbol);
    if found.iter().any(|one| view.workspace.is_embedded(&one.file)) {
        return Err(text!(
            "`{name}` 属于内置规则包，不能改名；可先用 `tiaowen vendor` 复制一份",
            "`{name}` belongs to an embedded pack, and cannot be renamed; `tiaowen vendor` makes a copy that can"
        ));
    }
    Ok((span, found))
}

pub fn prepare(view: &View, offset: usize) -> Result<Range, Text> {
    Ok(view.lines.range(target(view, offset)?.0))
}

pub fn rename(view: &View, offset: usize, new: &str) -> Result<WorkspaceEdit, Text> {
    let (span, found) = target(view, offset)?;
    if first_word(new) != new || !new.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return Err(text!("`{new}` 不能用作名称", "`{new}` is not a name"));
    }
    let (workspace, mut changes) = (view.workspace, HashMap::new());
    let mut trial = workspace.clone();
    for places in found.chunk_by(|a, b| a.file.path == b.file.path) {
        let (file, lines) = (&places[0].file, Lines::new(&places[0].file.text));
        let mut text = file.text.clone();
        places.iter().rev().for_each(|place| text.replace_range(place.span.range(), new));
        for (key, unit) in &workspace.units {
            if let Some((name, _)) = unit.packs[0].files().find(|(_, other)| other.path == file.path) {
                trial.replace_file(key, name, &text);
            }
        }
        changes
            .extend(workspace.uri(file).map(|uri| (uri, places.iter().map(|one| lines.edit(one.span, new)).collect())));
    }
    for (before, after) in workspace.units.values().zip(trial.units.values()) {
        if !std::sync::Arc::ptr_eq(before, after) {
            compare(before, after, &view.text[span.range()], new)?;
        }
    }
    Ok(WorkspaceEdit::new(changes))
}

fn compare(before: &Unit, after: &Unit, old: &str, new: &str) -> Result<(), Text> {
    let unread = before.analysis().diagnostics.iter().filter(|one| is_syntax(one)).flat_map(|one| one.labels.first());
    if let Some(label) = unread.into_iter().find(|label| label.file.text.contains(old)) {
        let file = Path::new(&label.file.path).file_name().unwrap_or_default().display();
        let line = label.file.line(label.span.start);
        return Err(text!("请先改正 {file} 第 {line} 行的错误", "first mend the error at line {line} of {file}"));
    }
    let faults = |unit: &Unit| unit.diagnostics().iter().filter(|one| one.is_error()).cloned().collect::<Vec<_>>();
    let (were, are) = (faults(before), faults(after));
    if are.len() > were.len() {
        let added = are.iter().find(|one| were.iter().all(|other| other.message != one.message)).unwrap_or(&are[0]);
        let Text { zh, en } = &added.message;
        return Err(text!("改名为 `{new}` 会出错：{zh}", "renaming to `{new}` would cause an error: {en}"));
    }
    // Ids are positions, so they stay as they were unless a name has changed its meaning.
    let meanings = |unit: &Unit| {
        let symbols = unit.analysis().index.mentions.iter().map(|mention| mention.symbol);
        symbols.map(|symbol| (!matches!(symbol, Symbol::Local(_))).then_some(symbol)).collect::<Vec<_>>()
    };
    if meanings(before) != meanings(after) {
        return Err(text!(
            "改名为 `{new}` 会改变其他公式的含义",
            "renaming to `{new}` would change what another formula means"
        ));
    }
    Ok(())
}
