//! The files that a project starts from: a commented project file, and an empty workbook for each list of records.

use rust_xlsxwriter::{DataValidation, Format, FormatAlign, FormatBorder, Note, Workbook, XlsxError};
use tiaowen_engine::{Errors, InputsInUse, Outcome};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{Input, KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, Language, Text, printable, text};

use crate::document::{quoted, toml_key};
use crate::heading;

/// How many rows of a workbook offer a choice's values in a list.
const ROWS_WITH_LISTS: u32 = 5000;

/// A new project's files, each with its path from the project's folder. The project file is last.
///
/// `outcome` is that of an empty project with the new one's name, standards and stage. `standards` are as they are
/// to be written, with any pins. Workbooks are in `language`, and the project file's comments are in both.
pub fn templates(
    outcome: &Outcome,
    standards: &[String],
    language: Language,
) -> Result<Vec<(String, Vec<u8>)>, Errors> {
    let template = Template { outcome, survey: InputsInUse::of(outcome), vocabulary: outcome.rules.vocabulary() };
    let workbook = |kind| {
        let path = template.path(kind);
        match template.workbook(kind, language) {
            Ok(bytes) => Ok((path, bytes)),
            Err(error) => {
                Err(Diagnostic::error("write", text!("无法生成 {path}（{error}）", "{path} cannot be made ({error})")))
            }
        }
    };
    let mut files = template.lists_under(KindId::PROJECT).map(workbook).collect::<Result<Vec<_>, _>>()?;
    files.push(("project.toml".to_owned(), template.project_file(standards).into_bytes()));
    Ok(files)
}

struct Template<'t> {
    outcome: &'t Outcome<'t>,
    survey: InputsInUse,
    vocabulary: &'t Vocabulary,
}

impl Template<'_> {
    /// The kinds under `top` that are kept in sheets: all but those directly under the project.
    fn lists_under(&self, top: KindId) -> impl Iterator<Item = KindId> {
        let is_list = move |&kind: &KindId| {
            self.vocabulary.ancestry(kind).count() > 2
                && self.vocabulary.levels_up(kind, top).is_some()
                && self.inputs(kind).next().is_some()
        };
        self.survey.kinds.iter().copied().filter(is_list)
    }

    fn inputs(&self, kind: KindId) -> impl Iterator<Item = &Input> {
        self.survey.inputs_of(self.outcome, kind).map(|input| &self.vocabulary[input])
    }

    fn path(&self, kind: KindId) -> String {
        format!("records/{}.xlsx", self.vocabulary[kind].name)
    }

    fn project_file(&self, standards: &[String]) -> String {
        let (name, stage) = (quoted(&self.outcome.project.name), self.outcome.stage.keyword());
        let list = standards.iter().map(|standard| quoted(standard)).collect::<Vec<_>>().join(", ");
        let mut text = format!(
            "# 已知的项：去掉行首的 #，把 ? 换成它的值。不知道的项留着不动，用到它的检查为“待定”。\n\
             # For each value that you know, remove the # and replace the ?. Leave the rest: their checks are unknown.\n\
             # 还缺什么 What is still missing:  tiaowen inputs .\n\
             # 检查 To check:  tiaowen check .\n\n\
             format = 1\nname = {name}\nstandards = [{list}]\n\
             stage = \"{stage}\"  # design 设计, construction 施工, acceptance 验收\n"
        );
        text += &self.input_lines(KindId::PROJECT);
        for &kind in self.survey.kinds.iter().filter(|&&kind| self.vocabulary[kind].parent == Some(KindId::PROJECT)) {
            let (key, Text { zh, en }) = (toml_key(&self.vocabulary[kind].name), &self.vocabulary[kind].label);
            text += &format!(
                "\n# {}\n[[{key}]]\nid = \"A\"\n",
                printable(&format!("每个{zh}写一段 One section for each: {en}"))
            );
            for list in self.lists_under(kind) {
                let (list_key, path) = (toml_key(&self.vocabulary[list].name), quoted(&self.path(list)));
                text += &format!("{list_key} = {path}  # {}\n", both(&self.vocabulary[list].label));
            }
            text += &self.input_lines(kind);
        }
        text + self.signoff_lines().as_str()
    }

    fn input_lines(&self, kind: KindId) -> String {
        let line = |input: &Input| {
            let (value, choices) = match &input.ty {
                Type::Number(unit) if unit.is_ratio() => ("\"?:?\"".to_owned(), String::new()),
                Type::Number(unit) if unit.symbol().is_empty() => ("?".to_owned(), String::new()),
                Type::Number(unit) => (format!("\"? {}\"", unit.symbol()), String::new()),
                Type::Bool => ("?".to_owned(), ": true 是, false 否".to_owned()),
                Type::Choice(choice) => {
                    let values = self.vocabulary[*choice]
                        .values
                        .iter()
                        .map(|value| format!("{} {}", value.name, value.label.zh));
                    ("\"?\"".to_owned(), format!(": {}", values.collect::<Vec<_>>().join(", ")))
                }
                _ => ("\"?\"".to_owned(), String::new()),
            };
            format!(
                "# {:<34} # {}{}\n",
                format!("{} = {value}", toml_key(&input.name)),
                both(&input.label),
                printable(&choices)
            )
        };
        let lines: String = self.inputs(kind).map(line).collect();
        if lines.is_empty() { lines } else { format!("\n{lines}") }
    }

    fn signoff_lines(&self) -> String {
        let program = self.outcome.rules.program();
        let Some(&first) = self.survey.signoffs.first() else { return String::new() };
        let line = |&clause| {
            let clause: &tiaowen_lang::program::Clause = &program[clause];
            format!("#   {} {} {}\n", program[clause.pack].id, clause.number, both(&clause.title))
        };
        format!(
            "\n# 以下条文须由人确认。每次签认写一段。\n# Only a person can confirm these clauses. Write one section for each sign-off.\n\
             {}\n# [[signoff]]\n# pack = {}\n# clause = [{}]\n# holds = ?  # true 符合, false 不符合\n# by = \"?\"\n# date = \"?\"\n\
             # evidence = \"?\"\n",
            self.survey.signoffs.iter().map(line).collect::<String>(),
            quoted(&program[program[first].pack].id),
            quoted(&program[first].number),
        )
    }

    fn workbook(&self, kind: KindId, language: Language) -> Result<Vec<u8>, XlsxError> {
        let (vocabulary, mut workbook) = (self.vocabulary, Workbook::new());
        let sheet = workbook.add_worksheet();
        // A label that is not fit for a sheet's name leaves it the usual one.
        _ = sheet.set_name(vocabulary[kind].label.get(language));
        let head =
            Format::new().set_bold().set_text_wrap().set_border(FormatBorder::Thin).set_background_color("#E8EEF4");
        let head = head.set_align(FormatAlign::Center).set_align(FormatAlign::VerticalCenter);
        // As text, an id such as 1-2 or a mix such as 2:8 does not turn into a date or a time.
        let as_text = Format::new().set_num_format("@");
        let mut owners: Vec<_> =
            vocabulary.ancestry(kind).filter(|&owner| vocabulary.ancestry(owner).count() > 2).collect();
        owners.reverse();
        for (column, owner) in (0..).zip(owners.iter().map(|&owner| &vocabulary[owner])) {
            let label = Some(owner.id_label.get(language)).filter(|label| !label.is_empty());
            sheet.write_string_with_format(0, column, label.unwrap_or(&owner.name), &head)?;
            sheet.set_column_format(column, &as_text)?.set_column_width(column, 12)?;
        }
        for (column, input) in (owners.len() as u16..).zip(self.inputs(kind)) {
            sheet.write_string_with_format(0, column, heading(input, language), &head)?.set_column_width(column, 18)?;
            sheet.insert_note(
                0,
                column,
                &Note::new(format!("{}\n{}", input.name, both(&input.label))).add_author_prefix(false),
            )?;
            let values: Vec<&str> = match &input.ty {
                Type::Choice(choice) => {
                    vocabulary[*choice].values.iter().map(|value| value.label.get(language)).collect()
                }
                Type::Bool => language.pick(["是", "否"], ["yes", "no"]).to_vec(),
                _ => Vec::new(),
            };
            // Excel's lists are short and split at commas. Without one, the values can still be typed.
            let is_listable =
                !values.is_empty() && values.iter().all(|value| !value.is_empty() && !value.contains(','));
            if let Some(list) = DataValidation::new().allow_list_strings(&values).ok().filter(|_| is_listable) {
                sheet.add_data_validation(1, column, ROWS_WITH_LISTS, column, &list.show_error_message(false))?;
            }
            if input.unit().is_some_and(|unit| unit.is_ratio()) {
                sheet.set_column_format(column, &as_text)?;
            }
        }
        sheet
            .set_row_height(0, 36)?
            .set_freeze_panes(1, 0)?
            .set_repeat_rows(0, 0)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        workbook.save_to_buffer()
    }
}

fn both(Text { zh, en }: &Text) -> String {
    printable(format!("{zh} {en}").trim()).into_owned()
}
