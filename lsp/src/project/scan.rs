//! Finds the keys and values of a TOML file that need not parse.

use tiaowen_lang::Span;

/// Deeper than any project file goes. It bounds what is copied for each spot.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// In a table's heading.
    Heading,
    Key,
    Value,
}

/// A word or a quoted text.
pub struct Spot<'a> {
    pub part: Part,
    /// The keys that lead to it; for a value, its own key is the last.
    pub path: Vec<&'a str>,
    /// Where its table starts, to tell one from the next.
    pub table: usize,
    /// Without its quotes, like `text`.
    pub span: Span,
    pub text: &'a str,
    pub quoted: bool,
}

/// A table or a list that is open.
struct Nest {
    is_table: bool,
    /// How many keys lead to it.
    depth: usize,
    start: usize,
}

/// The span inside the quotes that start at `at`, and where the text goes on after them.
fn inside_quotes(text: &str, at: usize) -> (Span, usize) {
    let quote = ["\"\"\"", "'''"].into_iter().find(|long| text[at..].starts_with(long)).unwrap_or(&text[at..=at]);
    let (start, mut escaped) = (at + quote.len(), false);
    for (end, c) in text[start..].char_indices().map(|(length, c)| (start + length, c)) {
        if !escaped && text[end..].starts_with(quote) {
            return (Span::new(start, end), end + quote.len());
        }
        if c == '\n' && quote.len() == 1 {
            return (Span::new(start, end), end);
        }
        escaped = c == '\\' && !escaped && quote.starts_with('"');
    }
    (Span::new(start, text.len()), text.len())
}

pub fn scan(text: &str) -> Vec<Spot<'_>> {
    let (mut spots, mut path, mut nests) = (Vec::new(), Vec::new(), Vec::<Nest>::new());
    let (mut part, mut heading, mut at) = (Part::Key, Nest { is_table: true, depth: 0, start: 0 }, 0);
    while let Some(c) = text[at..].chars().next() {
        let mut next = at + c.len_utf8();
        let in_word =
            move |c: char| c.is_alphanumeric() || "_-".contains(c) || part == Part::Value && ".:+".contains(c);
        let &Nest { is_table, depth, start: table } = nests.last().unwrap_or(&heading);
        match c {
            '#' => next = text[at..].find('\n').map_or(text.len(), |length| at + length),
            '\n' if nests.is_empty() => {
                if part == Part::Heading {
                    heading.depth = path.len();
                }
                path.truncate(heading.depth);
                part = Part::Key;
            }
            '[' if part != Part::Value && nests.is_empty() => {
                path.clear();
                (part, heading.start) = (Part::Heading, at);
            }
            '[' | '{' => {
                nests.push(Nest { is_table: c == '{', depth: path.len(), start: at });
                part = if c == '{' { Part::Key } else { Part::Value };
            }
            ']' | '}' if nests.pop().is_some() => {
                path.truncate(depth);
                part = Part::Value;
            }
            ',' if is_table => {
                path.truncate(depth);
                part = Part::Key;
            }
            '=' => part = Part::Value,
            _ if c == '"' || c == '\'' || in_word(c) => {
                let (quoted, word_end) = (!in_word(c), text.len() - text[at..].trim_start_matches(in_word).len());
                let (span, end) = if quoted { inside_quotes(text, at) } else { (Span::new(at, word_end), word_end) };
                let text = &text[span.range()];
                spots.push(Spot { part, path: path.clone(), table, span, text, quoted });
                path.extend((part != Part::Value && path.len() < MAX_DEPTH).then_some(text));
                next = end;
            }
            _ => {}
        }
        at = next;
    }
    spots
}
