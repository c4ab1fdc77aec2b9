//! Full-width punctuation, which a Chinese keyboard types by default.

use std::borrow::Cow;
use std::sync::Arc;

use crate::{Diagnostic, File, Span, text};

fn narrow(c: char) -> Option<char> {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        '\u{3000}' | '\u{a0}' => Some(' '),
        '“' | '”' => Some('"'),
        '、' => Some(','),
        '。' => Some('.'),
        '【' => Some('['),
        '】' => Some(']'),
        '《' => Some('<'),
        '》' => Some('>'),
        '−' | '—' | '–' => Some('-'),
        _ => None,
    }
}

/// Whether a line is surely ASCII outside its quotes, as nearly all are.
fn is_plain(line: &str) -> bool {
    line.is_ascii() || !line.contains('\\') && line.split('"').step_by(2).all(str::is_ascii)
}

/// Reports each run of full-width characters outside text and comments, and returns the file as it was meant,
/// padded so that every byte offset still holds.
pub(super) fn repair(file: &Arc<File>) -> (Cow<'_, str>, Vec<Diagnostic>) {
    let mut runs: Vec<(Span, String)> = Vec::new();
    // The character that ends the text or comment we are in.
    let mut closer = None;
    let mut escaped = false;
    let suspect = file
        .text
        .split_inclusive('\n')
        .scan(0, |start, line| Some((std::mem::replace(start, *start + line.len()), line)));
    let suspect = suspect.filter(|(_, line)| !is_plain(line));
    for (at, c) in suspect.flat_map(|(start, line)| line.char_indices().map(move |(at, c)| (start + at, c))) {
        let outside = closer.is_none() || (closer == Some('”') && c == '”');
        let plain = if outside { narrow(c) } else { None };
        closer = match (closer, c) {
            (_, '\n') | (Some('”'), '”' | '"') => None,
            (Some('"'), '"') if !escaped => None,
            (None, '"') => Some('"'),
            (None, '“' | '”') => Some('”'),
            (None, '#' | '＃') => Some('\n'),
            _ => closer,
        };
        escaped = c == '\\' && !escaped;
        let Some(plain) = plain else { continue };
        match runs.last_mut().filter(|(span, _)| span.end == at) {
            Some((span, meant)) => {
                span.end += c.len_utf8();
                meant.push(plain);
            }
            None => runs.push((Span::new(at, at + c.len_utf8()), plain.into())),
        }
    }
    let mut repaired = Cow::Borrowed(file.text.as_str());
    if file.text.starts_with('\u{feff}') {
        repaired.to_mut().replace_range(..3, "   ");
    }
    let mut diagnostics = Vec::new();
    for (span, meant) in runs {
        let meant = meant.replace('~', "..");
        let typed = &file.text[span.range()];
        repaired.to_mut().replace_range(span.range(), &format!("{meant}{}", " ".repeat(typed.len() - meant.len())));
        let message = text!("`{typed}` 是全角字符", "`{typed}` is full-width");
        let help = text!("请切换到英文输入法，写成 `{meant}`", "switch the keyboard to English and write `{meant}`");
        diagnostics.push(Diagnostic::error("full-width", message).at(file, span).help(help).fix(span, meant));
    }
    (repaired, diagnostics)
}
