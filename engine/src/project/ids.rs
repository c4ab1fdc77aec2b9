//! How ids and typed words are compared.

use std::borrow::Cow;

/// The half-width character for a full-width one.
pub fn narrow_char(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '−' | '–' | '—' | '‐' | '‑' | '―' | '﹣' => '-',
        '【' | '〔' => '[',
        '】' | '〕' => ']',
        '∶' | '︰' => ':',
        '。' => '.',
        '﹪' => '%',
        c if c.is_whitespace() => ' ',
        c => c,
    }
}

/// Text in half-width characters, without invisible ones or the space around it.
pub fn narrow(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return Cow::Borrowed(text.trim_ascii());
    }
    let invisible =
        |c: &char| matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' | '\u{ad}');
    Cow::Owned(text.chars().filter(|c| !invisible(c)).map(narrow_char).collect::<String>().trim().to_owned())
}

/// An id without what another program or typist would add or drop: zeros before a number, and `#`, `号` or `.0` after.
pub fn loose_id_key(id: &str) -> String {
    let key = id_key(id);
    let key = key.trim_matches('#').trim_end_matches('号');
    let key = key.strip_suffix(".0").filter(|whole| whole.bytes().all(|byte| byte.is_ascii_digit())).unwrap_or(key);
    let mut loose = String::with_capacity(key.len());
    for (at, c) in key.char_indices() {
        let opens_number = !loose.ends_with(|before: char| before.is_ascii_digit() || before == '.');
        if !(c == '0' && opens_number && key[at + 1..].starts_with(|next: char| next.is_ascii_digit())) {
            loose.push(c);
        }
    }
    loose
}

/// A quick test that an id, or several run together, is as [`id_key`] would leave it.
#[inline]
pub fn is_id_key(id: &str) -> bool {
    // With no early end, many bytes are tested at once.
    id.bytes().fold(true, |all, byte| all & byte.is_ascii_graphic() & !byte.is_ascii_lowercase())
}

/// What is compared of an id: not its width, case or spaces.
pub fn id_key(id: &str) -> Cow<'_, str> {
    if is_id_key(id) {
        return Cow::Borrowed(id);
    }
    Cow::Owned(narrow(id).chars().filter(|&c| c != ' ').map(|c| c.to_ascii_uppercase()).collect())
}
