//! The parts that every document is made of, and that each format lays out in its own way.

use tiaowen_engine::Status;
use tiaowen_lang::Language;
use tiaowen_lang::program::CheckId;

use super::plots::Picture;
use crate::wording::math::Math;

#[derive(Clone)]
pub(crate) enum Span {
    Text(String),
    Strong(String),
    Faint(String),
    /// A digest.
    Code(String),
    /// Words that lead to the results of a check.
    Link(CheckId, String),
    Count(usize),
    Math(Math),
    /// Words in the colour of a status, after its sign.
    Marked(Status, String),
    /// What a revision adds, and what it takes away.
    Inserted(RichText),
    Deleted(RichText),
    /// A new line.
    Break,
}

/// A run of text and formulas.
#[derive(Clone, Default)]
pub(crate) struct RichText(pub Vec<Span>);

pub(crate) enum Block {
    /// A form's title, which starts a page.
    Title(String),
    Heading(String),
    /// What the table or the working below it is about.
    Lead(RichText),
    Text(RichText),
    /// Small print on what follows.
    Caption(RichText),
    /// Small print.
    Note(RichText),
    /// What must not be missed.
    Alarm(RichText),
    Step(Step),
    Table(TableBlock),
    /// A narrow table, with a plot of it alongside.
    Illustrated(TableBlock, Picture),
    Grid(Vec<GridRow>),
    Pictures(Vec<Picture>),
    /// Room to write in, with what it is for.
    Blank(String),
}

/// One line of a calculation: what it is, and beside that an equation or a statement.
#[derive(Default)]
pub(crate) struct Step {
    pub label: RichText,
    /// Things that are equal to each other.
    pub chain: Vec<Math>,
    /// What follows the equation, or stands in its place.
    pub text: RichText,
    /// Small print.
    pub remarks: Vec<RichText>,
}

pub(crate) struct TableBlock {
    /// Empty where the first column names the rows.
    pub headings: Vec<RichText>,
    /// Each column's share of the width.
    pub shares: Vec<usize>,
    pub rows: Vec<Vec<RichText>>,
}

/// How many columns a form is ruled in. Each of its cells spans some of them.
pub(crate) const GRID_COLUMNS: usize = 24;

pub(crate) struct GridRow {
    pub cells: Vec<GridCell>,
    /// Its least height, in points. A row with none is set in small print, to save room.
    pub height: usize,
}

pub(crate) struct GridCell {
    pub text: RichText,
    pub span: usize,
    pub look: Look,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    Label,
    Centred,
    /// Set to the left.
    Prose,
    /// Part of the cell above.
    Continued,
}

pub(crate) struct Section {
    pub id: String,
    pub title: String,
    /// What it holds, for the contents.
    pub digest: String,
    pub blocks: Vec<Block>,
}

/// A document with a cover and contents: a calculation book or a rule book.
pub(crate) struct Book {
    pub language: Language,
    /// What it is about, and what it is.
    pub subject: String,
    pub title: String,
    pub cover: Vec<Block>,
    /// Each with its number in its title.
    pub sections: Vec<Section>,
}

/// The cells of a table's row.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::document::RichText::from($cell)),*] };
}
pub(crate) use row;

macro_rules! rich_from {
    ($($from:ty => $span:expr,)*) => {$(
        impl From<$from> for RichText {
            fn from(from: $from) -> Self {
                Self(vec![$span(from)])
            }
        }
    )*};
}
rich_from! {
    Span => std::convert::identity,
    String => Span::Text,
    &str => |text: &str| Span::Text(text.to_owned()),
    usize => Span::Count,
    Math => Span::Math,
}

impl RichText {
    /// A pack's own text, in which a symbol such as `f_ak` is typeset. A user's text is never read in this way.
    pub fn prose(text: &str) -> Self {
        let span = |item| if let Math::Word(words) = item { Span::Text(words) } else { Span::Math(item) };
        Self(Math::in_text(text).into_iter().map(span).collect())
    }

    pub fn then(mut self, more: impl Into<RichText>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// Texts with `between` between each two.
    pub fn joined(texts: impl IntoIterator<Item = RichText>, between: impl Into<RichText>) -> Self {
        let between = between.into();
        texts.into_iter().reduce(|all, next| all.then(between.clone()).then(next)).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.plain().is_empty()
    }

    pub fn plain(&self) -> String {
        let text = |span: &Span| match span {
            Span::Text(text) | Span::Strong(text) | Span::Faint(text) | Span::Code(text) | Span::Link(_, text) => {
                text.clone()
            }
            Span::Count(count) => count.to_string(),
            Span::Math(math) => math.to_string(),
            Span::Marked(status, text) => format!("{} {text}", sign(*status)),
            Span::Inserted(inner) | Span::Deleted(inner) => inner.plain(),
            Span::Break => "\n".to_owned(),
        };
        self.0.iter().map(text).collect()
    }
}

impl Step {
    pub fn stating(label: impl Into<RichText>, text: impl Into<RichText>) -> Self {
        Self { label: label.into(), text: text.into(), ..Self::default() }
    }
}

impl Block {
    /// A table, unless it has no rows.
    pub fn table<S: AsRef<str>>(
        headings: &[S],
        shares: &[usize],
        rows: impl IntoIterator<Item = Vec<RichText>>,
    ) -> Option<Self> {
        let headings = headings.iter().map(|heading| RichText::prose(heading.as_ref())).collect();
        let rows = Vec::from_iter(rows);
        (!rows.is_empty()).then(|| Self::Table(TableBlock { headings, shares: shares.to_vec(), rows }))
    }

    /// A table whose first column names its rows, unless it has none.
    pub fn named_rows(shares: &[usize], rows: impl IntoIterator<Item = Vec<RichText>>) -> Option<Self> {
        Self::table::<&str>(&[], shares, rows)
    }

    /// Blocks under a heading, unless there are none.
    pub fn titled(title: &str, blocks: impl IntoIterator<Item = Block>) -> Vec<Self> {
        let mut blocks = blocks.into_iter().peekable();
        blocks.peek().is_some().then(|| Self::Heading(title.to_owned())).into_iter().chain(blocks).collect()
    }
}

impl TableBlock {
    /// Where each column ends, if the table is `width` wide.
    pub fn edges(&self, width: usize) -> Vec<usize> {
        let total: usize = self.shares.iter().sum();
        (1..=self.shares.len())
            .map(|end| (self.shares[..end].iter().sum::<usize>() * width + total / 2) / total)
            .collect()
    }

    /// The same table in parts of at most `most` columns, each of which repeats the first.
    pub fn split(&self, most: usize) -> Vec<Self> {
        let others = Vec::from_iter(1..self.shares.len());
        let per_part = others.len().div_ceil(others.len().div_ceil(most - 1).max(1)).max(1);
        let part = |columns: &[usize]| {
            let kept = |row: &[RichText]| {
                Vec::from_iter([&0].into_iter().chain(columns).filter_map(|&at| row.get(at).cloned()))
            };
            let shares = [&0].into_iter().chain(columns).map(|&at| self.shares[at]).collect();
            Self { headings: kept(&self.headings), shares, rows: self.rows.iter().map(|row| kept(row)).collect() }
        };
        if others.is_empty() { vec![part(&[])] } else { others.chunks(per_part).map(part).collect() }
    }
}

impl GridCell {
    pub fn new(look: Look, span: usize, text: impl Into<RichText>) -> Self {
        Self { text: text.into(), span, look }
    }
}

impl Section {
    pub fn new(id: &str, title: &str, blocks: impl IntoIterator<Item = Block>) -> Self {
        Self { id: id.to_owned(), title: title.to_owned(), digest: String::new(), blocks: Vec::from_iter(blocks) }
    }

    pub fn holding(self, digest: impl Into<String>) -> Self {
        Self { digest: digest.into(), ..self }
    }
}

/// The sign that tells a status apart without colour.
pub(crate) fn sign(status: Status) -> &'static str {
    ["✗", "‼", "▲", "?", "◆", "✓", "–"][status as usize]
}

/// A status's colour as RGB: for text and lines, and then for a background.
pub(crate) fn colours(status: Status) -> (u32, u32) {
    match status {
        Status::Fail | Status::Error => (0xB3261E, 0xFDE7E5),
        Status::Warn => (0x8A5300, 0xFFF2D6),
        Status::Unknown => (0x1F5A96, 0xE6F0FA),
        Status::Note => (0x62439B, 0xF0EAFA),
        Status::Pass => (0x1B6B3A, 0xE6F4EA),
        Status::NotApplicable => (0x5F6670, 0xF0F1F3),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_is_split_evenly_and_keeps_its_first_column() {
        let row = Vec::from_iter((0..7).map(RichText::from));
        let table = TableBlock { headings: Vec::new(), shares: vec![1; 7], rows: vec![row] };
        let parts = table.split(5).into_iter().map(|part| String::from_iter(part.rows[0].iter().map(RichText::plain)));
        assert_eq!(Vec::from_iter(parts), ["0123", "0456"]);
    }
}
