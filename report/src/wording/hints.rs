//! The unread columns that may hold what a check lacks, each with the line of the project file that would read it.

use serde_json::{Value, json};
use tiaowen_engine::{Guess, Intake, UnreadColumn};
use tiaowen_lang::program::Need;
use tiaowen_lang::vocabulary::InputId;

use crate::wording::overview::MissingInput;
use crate::wording::{Words, say};

/// How many hints are put into words. The sheets of one workbook mostly have the same columns.
const MOST_WORDED: usize = 12;

pub(crate) struct ColumnHint<'a> {
    pub intake: &'a Intake,
    pub column: &'a UnreadColumn,
    pub input: InputId,
}

/// Pairs a sheet's unread columns with the inputs that are lacked, the likeliest first, and none twice.
fn paired<'a>(intake: &'a Intake, lacked: &[InputId]) -> Vec<ColumnHint<'a>> {
    let mut pairs = Vec::new();
    for column in &intake.unread {
        let guesses: Vec<_> = column.guesses.iter().filter(|guess| lacked.contains(&guess.input)).collect();
        // A guess by the unit alone is worth showing only if no other is as good.
        let stands_out =
            |guess: &Guess| guesses.iter().all(|other| other.input == guess.input || other.likeness < guess.likeness);
        let worthwhile = guesses.iter().filter(|guess| guess.likeness >= Guess::LIKELY || stands_out(guess));
        pairs.extend(worthwhile.map(|guess| (guess.likeness, ColumnHint { intake, column, input: guess.input })));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut hints: Vec<ColumnHint> = Vec::new();
    for (_, hint) in pairs {
        if hints.iter().all(|taken| taken.input != hint.input && !std::ptr::eq(taken.column, hint.column)) {
            hints.push(hint);
        }
    }
    hints
}

impl<'a> Words<'a> {
    pub fn column_hints(&self, missing: &[MissingInput]) -> Vec<ColumnHint<'a>> {
        let needed = |one: &MissingInput| if let Need::Input(input) = one.need { Some(input) } else { None };
        let lacked: Vec<_> = missing.iter().flat_map(|one| needed(one).into_iter().chain(one.instead)).collect();
        self.outcome.project.intake.iter().flat_map(|intake| paired(intake, &lacked)).collect()
    }

    /// The setting that would read a column as an input.
    pub fn columns_line(&self, hint: &ColumnHint) -> String {
        format!("columns = {{ {} = \"{}\" }}", hint.column.key, self.program.vocabulary[hint.input].name)
    }

    /// Each hint as a question, and the line to write. One that several sheets of a file share is given once.
    pub fn hint_lines(&self, hints: &[ColumnHint]) -> Vec<[String; 2]> {
        let mut lines: Vec<[String; 2]> = Vec::new();
        for hint in hints {
            let (file, kind) = (&hint.intake.file, &self.program.vocabulary[hint.intake.kind].name);
            let line = format!("{kind} = {{ file = {}, {} }}", json!(file), self.columns_line(hint));
            let place = hint.intake.sheet.as_ref().map_or_else(|| file.clone(), |sheet| format!("{file}[{sheet}]"));
            let (column, heading) = (hint.column.name.get(self.language), &hint.column.heading);
            let input = self.need_label(Need::Input(hint.input));
            let question = say!(
                self,
                "{place} 的 {column} `{heading}` 未读取。如果它就是{input}，请在工程文件中写：",
                "{place}: {column} `{heading}` is not read. If it gives {input}, write in the project file:"
            );
            if lines.len() < MOST_WORDED && lines.iter().all(|known| known[1] != line) {
                lines.push([question, line]);
            }
        }
        lines
    }

    pub fn hint_json(&self, hint: &ColumnHint) -> Value {
        let mut described = self.unread_json(hint.column, std::slice::from_ref(hint));
        (described["file"], described["sheet"]) = (json!(hint.intake.file), json!(hint.intake.sheet));
        described
    }

    /// An unread column, with the input that it may give if a check lacks one.
    pub fn unread_json(&self, column: &UnreadColumn, hints: &[ColumnHint]) -> Value {
        let hint = hints.iter().find(|hint| std::ptr::eq(hint.column, column));
        json!({
            "column": column.column.map(tiaowen_engine::Origin::letters),
            "heading": column.heading,
            "likely": hint.map(|hint| &self.program.vocabulary[hint.input].name),
            "setting": hint.map(|hint| self.columns_line(hint)),
        })
    }
}
