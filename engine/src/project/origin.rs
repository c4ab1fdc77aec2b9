//! Where a fact came from: a line of a project file, or a cell of a sheet.

use std::fmt;
use std::sync::Arc;

use tiaowen_lang::vocabulary::{InputId, KindId};
use tiaowen_lang::{Cell, Diagnostic, File, Text};

/// A [`DataSource`] that has been added to the facts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SourceId(pub(crate) u32);

/// A project file, or one table of a sheet.
#[derive(Clone, Debug, Default)]
pub struct DataSource {
    /// As the user would name it, with `/` between its parts.
    pub file: String,
    pub sheet: Option<String>,
    /// For a table, the column of each input, from 0. None for a project file.
    pub columns: Option<Vec<(InputId, u32)>>,
    /// A project file's text, so that an error can show the line.
    pub text: Option<Arc<File>>,
}

/// A line or row of a source, from 1. The default is nowhere: a fact given by a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub source: SourceId,
    pub line: u32,
}

/// A place, spelt out: `project.toml:12`, `log.csv!C5` or `log.xlsx[April]!C5`.
#[derive(Clone, Debug)]
pub struct Origin {
    pub source: Arc<DataSource>,
    pub line: u32,
    pub column: Option<u32>,
}

impl Origin {
    /// The cell as a spreadsheet names it, such as `C5`.
    pub fn cell(&self) -> Option<String> {
        Some(format!("{}{}", Self::letters(self.column?), self.line))
    }

    /// A column, counted from 0, as a spreadsheet names it: `A`, `AB`.
    pub fn letters(column: u32) -> String {
        let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
        let letters: Vec<char> = digits.map(|digit| char::from(b'A' + (digit % 26) as u8)).collect();
        letters.iter().rev().collect()
    }

    /// Points a diagnostic here: at the line if there is text to show, and otherwise by name.
    pub fn mark(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if let Some(file) = &self.source.text {
            return diagnostic.at(file, file.line_span(self.line as usize));
        }
        if self.line > 0 {
            let Text { zh, en } = &diagnostic.message;
            diagnostic.message = Text::new(format!("{self}：{zh}"), format!("{self}: {en}"));
            let (file, sheet) = (self.source.file.clone(), self.source.sheet.clone());
            return diagnostic.in_cell(Cell { file, sheet, row: Some(self.line), column: self.column });
        }
        diagnostic
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.source.file)?;
        if let Some(sheet) = &self.source.sheet {
            write!(out, "[{sheet}]")?;
        }
        match self.cell() {
            Some(cell) => write!(out, "!{cell}"),
            None if self.line > 0 => write!(out, ":{}", self.line),
            None => Ok(()),
        }
    }
}

/// What was read from one file or sheet, and what was left out of it.
#[derive(Clone, Debug)]
pub struct Intake {
    pub file: String,
    pub sheet: Option<String>,
    /// The kind of its rows.
    pub kind: KindId,
    pub rows: usize,
    /// Each column, row or sheet that was not read, with why, and anything else that the reader took for granted.
    pub notes: Vec<Text>,
    pub unread: Vec<UnreadColumn>,
}

/// A column that holds something and gives no input.
#[derive(Clone, Debug)]
pub struct UnreadColumn {
    /// From 0. None in a table that runs across the sheet, where it is a row.
    pub column: Option<u32>,
    /// Such as `column C`.
    pub name: Text,
    pub heading: String,
    /// What the project file's `columns` may call it, as TOML.
    pub key: String,
    /// The likeliest first.
    pub guesses: Vec<Guess>,
}

/// An input that an unread column may be meant for.
#[derive(Clone, Copy, Debug)]
pub struct Guess {
    pub input: InputId,
    /// From 0, where only its cells fit, to over 1 for the same words and unit.
    pub likeness: f64,
}

impl Guess {
    /// The least likeness that the words of a heading have a part in.
    pub const LIKELY: f64 = 0.35;
}

/// A file that a project was read from.
#[derive(Clone, Debug)]
pub struct InputFile {
    /// As origins name it.
    pub name: String,
    pub path: std::path::PathBuf,
    /// Of its bytes, as [`crate::digest`] gives it; none unless it was asked for.
    pub digest: Option<String>,
}
