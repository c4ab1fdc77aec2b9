//! Finds the keys and values of a TOML file that need not parse. It reads JSON too.

use tiaowen_lang::Span;

/// Deeper than any project file goes. It bounds what is copied for each token.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// In a table's heading.
    Heading,
    Key,
    Value,
}

/// A word or a quoted text.
pub struct Token<'a> {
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
struct Bracket {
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

pub fn scan(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut path, mut brackets) = (Vec::new(), Vec::new(), Vec::<Bracket>::new());
    let (mut part, mut heading, mut at) = (Part::Key, Bracket { is_table: true, depth: 0, start: 0 }, 0);
    while let Some(c) = text[at..].chars().next() {
        let mut next = at + c.len_utf8();
        let in_word =
            move |c: char| c.is_alphanumeric() || "_-".contains(c) || part == Part::Value && ".:+".contains(c);
        let &Bracket { is_table, depth, start: table } = brackets.last().unwrap_or(&heading);
        match c {
            '#' => next = text[at..].find('\n').map_or(text.len(), |length| at + length),
            '\n' if brackets.is_empty() => {
                if part == Part::Heading {
                    heading.depth = path.len();
                }
                path.truncate(heading.depth);
                part = Part::Key;
            }
            '[' if part != Part::Value && brackets.is_empty() => {
                path.clear();
                (part, heading.start) = (Part::Heading, at + 1);
            }
            '[' | '{' => {
                // The values of a list belong to the table that holds it.
                let start = if c == '{' { at } else { table };
                brackets.push(Bracket { is_table: c == '{', depth: path.len(), start });
                part = if c == '{' { Part::Key } else { Part::Value };
            }
            ']' | '}' if !brackets.is_empty() => {
                brackets.pop();
                path.truncate(depth);
                part = Part::Value;
            }
            ',' if is_table => {
                path.truncate(depth);
                part = Part::Key;
            }
            '=' => part = Part::Value,
            ':' if part == Part::Key => part = Part::Value,
            _ if c == '"' || c == '\'' || in_word(c) => {
                let (quoted, word_end) = (!in_word(c), text.len() - text[at..].trim_start_matches(in_word).len());
                let (span, end) = if quoted { inside_quotes(text, at) } else { (Span::new(at, word_end), word_end) };
                let text = &text[span.range()];
                tokens.push(Token { part, path: path.clone(), table, span, text, quoted });
                if part != Part::Value && path.len() < MAX_DEPTH {
                    path.push(text);
                }
                next = end;
            }
            _ => {}
        }
        at = next;
    }
    tokens
}

/// The text up to the cursor with a letter typed there, so that its last token says where the cursor is.
pub fn with_a_letter(text: &str, offset: usize) -> String {
    format!("{}x", &text[..offset])
}

/// The token that a text ends in; none if it ends in a comment.
pub fn last_token(text: &str) -> Option<Token<'_>> {
    scan(text).pop().filter(|token| token.span.end == text.len())
}

/// The other keys of a key's table.
pub fn keys_beside<'a>(tokens: &[Token<'a>], at: &Token) -> impl Iterator<Item = &'a str> {
    let is_beside = |one: &&Token| one.part == Part::Key && one.table == at.table && one.span.start != at.span.start;
    tokens.iter().filter(is_beside).map(|one| one.text)
}

/// The value of a key in the table that starts at `table`.
pub fn value<'a>(tokens: &[Token<'a>], table: usize, key: &str) -> Option<&'a str> {
    let found =
        tokens.iter().find(|one| one.part == Part::Value && one.table == table && one.path.last() == Some(&key));
    found.map(|one| one.text)
}

/// Whether a key can be written without quotes.
pub fn is_bare_key(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}

/// A path as it is written between quotes, with `/` between its parts.
pub fn path(written: &str) -> String {
    written.replace(r"\\", "/").replace('\\', "/").trim_start_matches("./").to_owned()
}
