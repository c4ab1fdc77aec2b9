//! How ids are held, and how they and typed words are compared.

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

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Ids {
    text: String,
    ends: Vec<usize>,
}

impl Ids {
    #[inline]
    pub fn push(&mut self, id: &str) {
        self.text.push_str(id);
        self.ends.push(self.text.len());
    }

    /// The text at `index`; empty past the end.
    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    /// Some of the texts, end to end.
    #[doc(hidden)]
    pub fn joined(&self, indexes: std::ops::Range<usize>) -> &str {
        let start_of = |index: usize| {
            index.checked_sub(1).map_or(0, |before| self.ends.get(before).copied().unwrap_or(self.text.len()))
        };
        &self.text[start_of(indexes.start)..start_of(indexes.end)]
    }

    /// Adds all of `more` at the end.
    pub fn extend(&mut self, more: &Ids) {
        let offset = self.text.len();
        self.ends.extend(more.ends.iter().map(|end| end + offset));
        self.text.push_str(&more.text);
    }

    /// The length of all the texts together.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Makes room for `count` more texts of `bytes` in all; none if they are all empty.
    pub fn reserve(&mut self, count: usize, bytes: usize) {
        self.text.reserve_exact(bytes);
        self.ends.reserve_exact(count.min(bytes));
    }

    /// Keeps the first `count` texts.
    pub fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// Puts `more` at `index` and after, with empty texts up to there.
    pub(super) fn place(&mut self, index: usize, more: Ids) {
        if index == 0 {
            *self = more;
        } else if !more.text.is_empty() {
            self.ends.resize(index, self.text.len());
            self.extend(&more);
        }
    }
}
