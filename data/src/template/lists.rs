//! An empty sheet for a list of records.

use rust_xlsxwriter::{DataValidation, Format, FormatAlign, FormatBorder, Note, Worksheet, XlsxError};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Input, KindId};

use super::{Part, Template, both};
use crate::heading;

/// How many rows of a sheet offer a choice's values in a list.
pub const ROWS_WITH_LISTS: u32 = 5000;

pub fn heading_format() -> Format {
    let format =
        Format::new().set_bold().set_text_wrap().set_border(FormatBorder::Thin).set_background_color("#E8EEF4");
    format.set_align(FormatAlign::Center).set_align(FormatAlign::VerticalCenter)
}

/// As text, an id such as 1-2 or a mix such as 2:8 does not turn into a date or a time.
pub fn as_text(format: Format) -> Format {
    format.set_num_format("@")
}

/// A drop-down list. Excel's are short and split at commas; without one, the values can still be typed.
pub fn drop_down(values: &[&str]) -> Option<DataValidation> {
    let is_listable = !values.is_empty() && values.iter().all(|value| !value.is_empty() && !value.contains(','));
    let list = DataValidation::new().allow_list_strings(values).ok().filter(|_| is_listable)?;
    Some(list.show_error_message(false))
}

impl Template<'_> {
    /// Names a sheet for a kind. A label that is not fit for a sheet's name gives way to the kind's name.
    pub(super) fn name_sheet(&self, sheet: &mut Worksheet, kind: KindId) {
        let kind = &self.vocabulary[kind];
        if sheet.set_name(kind.label.get(self.language)).is_err() {
            _ = sheet.set_name(&kind.name);
        }
    }

    /// The values that an input can take, if it is a choice or a yes or no.
    pub(super) fn values_of(&self, input: &Input) -> Vec<&str> {
        match &input.ty {
            Type::Choice(choice) => {
                let values = self.vocabulary[*choice].values.iter();
                values.map(|one| if one.label.is_empty() { &one.name } else { one.label.get(self.language) }).collect()
            }
            Type::Bool => self.language.pick(["是", "否"], ["yes", "no"]).to_vec(),
            _ => Vec::new(),
        }
    }

    /// With `shared`, the sheet serves every thing of the part's kind, and a column says whose each row is.
    pub(super) fn list_sheet(
        &self,
        sheet: &mut Worksheet,
        part: &Part,
        kind: KindId,
        shared: bool,
    ) -> Result<(), XlsxError> {
        let (vocabulary, language, head, text) =
            (self.vocabulary, self.language, heading_format(), as_text(Format::new()));
        self.name_sheet(sheet, kind);
        let has_column = |&owner: &KindId| owner != KindId::PROJECT && (shared || owner != part.kind);
        let mut owners: Vec<_> = vocabulary.ancestry(kind).filter(has_column).collect();
        owners.reverse();
        for (column, owner) in (0..).zip(owners.iter().map(|&owner| &vocabulary[owner])) {
            let label = Some(owner.id_label.get(language)).filter(|label| !label.is_empty());
            sheet.write_string_with_format(0, column, label.unwrap_or(&owner.name), &head)?;
            sheet.set_column_format(column, &text)?.set_column_width(column, 12)?;
        }
        let inputs = part.in_use.inputs_of(self.outcome, kind).map(|input| &vocabulary[input]);
        for (column, input) in (owners.len() as u16..).zip(inputs) {
            sheet.write_string_with_format(0, column, heading(input, language), &head)?.set_column_width(column, 18)?;
            let note = Note::new(format!("{}\n{}", input.name, both(&input.label))).add_author_prefix(false);
            sheet.insert_note(0, column, &note)?;
            if let Some(list) = drop_down(&self.values_of(input)) {
                sheet.add_data_validation(1, column, ROWS_WITH_LISTS, column, &list)?;
            }
            if is_kept_as_text(input) {
                sheet.set_column_format(column, &text)?;
            }
        }
        sheet.set_row_height(0, 36)?.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0);
        Ok(())
    }
}

pub fn is_kept_as_text(input: &Input) -> bool {
    input.ty == Type::Text || input.unit().is_some_and(|unit| unit.is_ratio())
}
