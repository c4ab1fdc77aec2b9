//! What is wanted of a record file, and what the project file says about it.

use tiaowen_lang::vocabulary::{InputId, KindId, Vocabulary};
use tiaowen_lang::{Label, Unit};

use super::dictionary::{Dictionary, Meaning};
use super::heading::Heading;
use super::words::{self, Statistic};
use crate::Progress;
use crate::typed::{fold, narrow};

/// Something that the project file says about a sheet, a heading or an input, and where it says it.
pub struct Setting<T> {
    pub name: String,
    pub to: T,
    pub place: Label,
}

/// What the project file says about a record file.
#[derive(Default)]
pub struct Options {
    /// The sheets to read; none for all.
    pub sheets: Vec<Setting<()>>,
    /// What each heading means; nothing, to leave it out.
    pub columns: Vec<Setting<Option<Meaning>>>,
    pub units: Vec<Setting<Unit>>,
    pub skip_rows: Vec<u32>,
    /// The rows of the header, which may be none. Left out, the header is looked for.
    pub header_rows: Option<Vec<u32>>,
    /// The label of the row or the column to take, where a record has several statistics. Left out, the mean.
    pub statistic: Option<Setting<()>>,
    /// Whether the file is the project's own workbook, whose other sheets are all accounted for.
    pub is_project: bool,
}

/// What to look for in a file.
pub struct Request<'r> {
    pub file: &'r str,
    pub kind: KindId,
    pub dictionary: &'r Dictionary<'r>,
    pub options: &'r Options,
    /// Whether the sheet must say which parent each row is under.
    pub needs_parent: bool,
    /// Whether a thing of the parent's kind has this id.
    pub is_parent: &'r (dyn Fn(&str) -> bool + Sync),
    /// The other kinds that the same file is named for.
    pub also_lists: &'r [KindId],
    /// The year of a date that has none, unless the sheet gives one.
    pub year: Option<i16>,
    pub progress: Option<Progress<'r>>,
}

impl<'r> Request<'r> {
    pub fn vocabulary(&self) -> &'r Vocabulary {
        self.dictionary.vocabulary
    }

    /// The kinds between this one and the project, nearest first.
    pub fn kinds_above(&self) -> impl Iterator<Item = KindId> {
        self.vocabulary().ancestry(self.kind).skip(1).filter(|&kind| kind != KindId::PROJECT)
    }

    /// The inputs of the kinds directly below this one.
    pub fn inputs_below(&self) -> impl Iterator<Item = InputId> {
        let vocabulary = self.vocabulary();
        vocabulary[self.kind].children.iter().flat_map(|&below| &vocabulary[below].inputs).copied()
    }

    /// Whether its things are a record's own entries, which are numbered in order rather than named.
    pub fn is_numbered(&self) -> bool {
        self.kinds_above().count() > 1
    }

    /// The input that divides its records into cases, if one does.
    pub fn case_input(&self) -> Option<InputId> {
        self.vocabulary()[self.kind].cases.as_ref().map(|cases| cases.by)
    }

    /// Whether a form's field may give an input. A form may as well print what was
    /// designed or planned, so a pack marks those that it may by a heading that ends in a colon.
    pub fn is_form_field(&self, input: InputId) -> bool {
        self.vocabulary()[input].headings.iter().any(|heading| narrow(heading).ends_with(':'))
    }

    pub fn is_heading(&self, text: &str) -> bool {
        if text.len() > words::LONGEST || !text.contains(|c: char| c.is_alphabetic() || c == '#') {
            return false;
        }
        // While delimiters are tried, whole rows of numbers are asked about, and each would be cut in many ways.
        let digits = text.bytes().filter(u8::is_ascii_digit).count();
        let (is_row, heading) = (digits > 7 && 2 * digits > text.len(), Heading::new(&[text]));
        !is_row && self.dictionary.find(&heading, self.kind).is_some() || self.mapped(&heading).is_some()
    }

    /// What the project file says a heading means, if it names it.
    pub fn mapped(&self, heading: &Heading) -> Option<Option<Meaning>> {
        self.options.columns.iter().find(|mapped| heading.is_called(&fold(&mapped.name))).map(|mapped| mapped.to)
    }

    /// Whether a label names the statistic to take: the project file's, or else the mean or what was measured.
    pub fn wants_statistic(&self, label: &str) -> bool {
        let statistic = words::statistic(label);
        match &self.options.statistic {
            Some(wanted) => {
                let is_same = statistic == words::statistic(&wanted.name);
                fold(&wanted.name) == fold(label) || is_same && statistic.is_some_and(|one| one != Statistic::Other)
            }
            None => matches!(statistic, Some(Statistic::Mean | Statistic::Measured)),
        }
    }

    /// The one parent whose id is a title, or a code in it.
    pub fn parent_named(&self, title: &str) -> Option<String> {
        let title = narrow(title);
        if (self.is_parent)(&title) {
            return Some(title.into_owned());
        }
        let codes = title.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        let mut ids = codes.filter(|code| words::is_code(code) && !words::is_number(code) && (self.is_parent)(code));
        ids.next().filter(|_| ids.next().is_none()).map(str::to_owned)
    }
}
