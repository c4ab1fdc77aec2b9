//! A whole project as one workbook: a form for the project and for each kind under it, the lists, and the sign-offs.

use std::collections::BTreeSet;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};
use tiaowen_engine::{Shown, Stage};
use tiaowen_lang::program::{Body, Type, Value};
use tiaowen_lang::vocabulary::InputId;

use super::lists::{ROWS_WITH_LISTS, as_text, drop_down, heading_format, is_kept_as_text};
use super::{FIRST_ID, Part, Template};
use crate::project::keys::{self, STATEMENT};
use crate::workbook::{DEPARTURES, FIRST_VALUE_COLUMN, SIGNOFFS, TITLE};

/// How many things of a kind have their column ready. Any more can be added to the right.
const READY_COLUMNS: u16 = 4;
const A4: u8 = 9;
const FIRST_VALUE: u16 = FIRST_VALUE_COLUMN as u16;

/// One row of a form.
#[derive(Default)]
struct Field<'f> {
    label: &'f str,
    name: String,
    unit: String,
    /// The first thing's.
    value: String,
    choices: Vec<&'f str>,
    is_text: bool,
}

/// A sheet with a row for each key, and a column for each thing.
struct Form<'s> {
    sheet: &'s mut Worksheet,
    things: u16,
    row: u32,
}

impl<'s> Form<'s> {
    fn new(sheet: &'s mut Worksheet, things: u16, value_width: u16) -> Result<Self, XlsxError> {
        sheet.set_column_width(0, 38)?.set_column_width(1, 22)?.set_column_width(2, 8)?;
        sheet.set_column_range_width(FIRST_VALUE, FIRST_VALUE + things - 1, value_width)?.set_print_fit_to_pages(1, 0);
        sheet.set_screen_gridlines(false).set_default_row_height(20).set_paper_size(A4);
        Ok(Self { sheet, things, row: 0 })
    }

    fn heading(&mut self, title: &str) -> Result<(), XlsxError> {
        let format = Format::new().set_bold().set_background_color("#E8EEF4").set_border_top(FormatBorder::Thin);
        for column in 0..FIRST_VALUE + self.things {
            self.sheet.write_string_with_format(self.row, column, if column == 0 { title } else { "" }, &format)?;
        }
        self.row += 1;
        Ok(())
    }

    fn remark(&mut self, words: &str) -> Result<(), XlsxError> {
        self.sheet.write_string_with_format(self.row, 0, words, &Format::new().set_font_color("#555555"))?;
        self.row += 1;
        Ok(())
    }

    fn field(&mut self, field: Field) -> Result<(), XlsxError> {
        let (row, last) = (self.row, FIRST_VALUE + self.things - 1);
        let ruled = Format::new().set_border_bottom(FormatBorder::Thin).set_border_color("#DDE3E9");
        let ruled = ruled.set_align(FormatAlign::VerticalCenter);
        self.sheet.write_string_with_format(row, 0, field.label, &ruled.clone().set_text_wrap())?;
        self.sheet.write_string_with_format(
            row,
            1,
            &field.name,
            &ruled.clone().set_font_color("#8A8A8A").set_font_size(9),
        )?;
        self.sheet.write_string_with_format(row, 2, &field.unit, &ruled)?;
        let open =
            Format::new().set_border(FormatBorder::Thin).set_border_color("#B8C2CC").set_background_color("#FFFDF0");
        let open = open.set_align(FormatAlign::Center).set_align(FormatAlign::VerticalCenter);
        let open = if field.is_text { as_text(open) } else { open };
        for column in FIRST_VALUE..=last {
            self.sheet.write_string_with_format(
                row,
                column,
                if column == FIRST_VALUE { &field.value } else { "" },
                &open,
            )?;
        }
        if let Some(list) = drop_down(&field.choices) {
            self.sheet.add_data_validation(row, FIRST_VALUE, row, last, &list)?;
        }
        self.row += 1;
        Ok(())
    }
}

impl Template<'_> {
    pub(super) fn whole_workbook(&self, workbook: &mut Workbook) -> Result<(), XlsxError> {
        self.project_form(workbook.add_worksheet())?;
        for part in &self.parts[1..] {
            self.part_form(workbook.add_worksheet(), part)?;
            for kind in self.lists_under(part) {
                self.list_sheet(workbook.add_worksheet(), part, kind, true)?;
            }
        }
        self.signoff_sheet(workbook.add_worksheet())?;
        self.statement_sheet(
            workbook.add_worksheet(),
            DEPARTURES,
            &["clause", "pack", "check"],
            &["reason", "by", "date"],
        )
    }

    fn pick<'w>(&self, [zh, en]: [&'w str; 2]) -> &'w str {
        self.language.pick(zh, en)
    }

    fn project_form(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        self.name_sheet(sheet, self.parts[0].kind);
        let (mut form, language) = (Form::new(sheet, 1, 40)?, self.language);
        let field = |label, name: &str, value: String| Field {
            label: self.pick(label),
            name: name.to_owned(),
            value,
            is_text: true,
            ..Field::default()
        };
        form.heading(self.pick(["工程", "The project"]))?;
        form.field(field(["工程名称", "Name"], "name", self.outcome.project.name.clone()))?;
        form.field(field(["所用标准", "Standards"], "standards", self.standards.join(", ")))?;
        let stage = field(
            ["检查到哪个阶段", "The last stage to check"],
            "stage",
            self.outcome.stage.label(language).to_owned(),
        );
        form.field(Field { choices: Stage::ALL.iter().map(|stage| stage.label(language)).collect(), ..stage })?;
        form.field(field(["日期", "Date"], "date", String::new()))?;
        form.field(field(
            ["本表的格式（请勿改动）", "This workbook's format (leave as it is)"],
            "format",
            "1".to_owned(),
        ))?;
        self.input_fields(&mut form, &self.parts[0])?;
        form.row += 1;
        form.heading(self.pick(["填写方法", "How to fill it in"]))?;
        let remarks = [
            [
                "只填浅黄色的格。数值按左边的单位填；也可连单位一起写，如 0.55 m。",
                "Fill in the yellow cells, in the unit shown, or with a unit of your own: 0.55 m.",
            ],
            [
                "不知道的项留空，用到它的检查为“待定”，不会判为满足。",
                "Leave empty what you do not know. Its checks are then unknown, and never a pass.",
            ],
            [
                "记录表每条记录一行，可从别的表粘贴；用不到的表留空。",
                "A list has a row for each record, and can be pasted in. Leave empty those that you do not need.",
            ],
            [
                "请勿改动表名和灰色的代号。另加的表，名称请以“说明”开头。",
                "Keep the sheets' names and the grey codes. Start the name of any sheet of your own with Notes.",
            ],
        ];
        remarks.into_iter().try_for_each(|remark| form.remark(self.pick(remark)))
    }

    fn part_form(&self, sheet: &mut Worksheet, part: &Part) -> Result<(), XlsxError> {
        self.name_sheet(sheet, part.kind);
        sheet.set_freeze_panes(1, FIRST_VALUE)?.set_repeat_rows(0, 0)?;
        let (mut form, kind) =
            (Form::new(sheet, READY_COLUMNS, 16)?, self.vocabulary[part.kind].label.get(self.language));
        let label = self
            .language
            .pick(format!("编号（每个{kind}填一列）"), format!("Id (a column for each {})", kind.to_lowercase()));
        form.field(Field {
            label: &label,
            name: "id".to_owned(),
            value: FIRST_ID.to_owned(),
            is_text: true,
            ..Field::default()
        })?;
        self.input_fields(&mut form, part)?;
        let claims = self.claims(part);
        if !claims.is_empty() {
            form.heading(self.pick(["设计方计算值（供核对，可不填）", "The designer's own figures (optional)"]))?;
        }
        claims.into_iter().try_for_each(|value| {
            let (label, unit) =
                (value.label.get(self.language), value.ty.unit().map(ToString::to_string).unwrap_or_default());
            // As text, a figure keeps its last typed digit, by which it is held to agree.
            form.field(Field {
                label,
                name: format!("claimed.{}", value.name),
                unit,
                is_text: true,
                ..Field::default()
            })
        })
    }

    /// The values that the clauses in use work out by a numbered formula.
    fn claims(&self, part: &Part) -> Vec<&Value> {
        let program = self.outcome.rules.program();
        let is_printed = |value: &&Value| {
            let is_number = matches!(value.body, Body::Formula(_)) && matches!(value.ty, Type::Number(_));
            is_number
                && value.kind == part.kind
                && value.formula.is_some()
                && value.stage == Stage::Design
                && !value.alias
        };
        let clauses: BTreeSet<_> = part.in_use.inputs.values().flatten().collect();
        let values = clauses.into_iter().flat_map(|&clause| &program[clause].values).map(|&value| &program[value]);
        let mut names = BTreeSet::new();
        values.filter(is_printed).filter(|value| names.insert(&value.name)).collect()
    }

    fn input_fields(&self, form: &mut Form, part: &Part) -> Result<(), XlsxError> {
        for (label, inputs) in part.in_use.groups_of(self.outcome, part.kind) {
            form.heading(if label.is_empty() {
                self.pick(["其他资料", "Other inputs"])
            } else {
                label.get(self.language)
            })?;
            inputs.into_iter().try_for_each(|input| form.field(self.input_field(part, input)))?;
        }
        Ok(())
    }

    fn input_field(&self, part: &Part, id: InputId) -> Field<'_> {
        let (input, facts) = (&self.vocabulary[id], &self.outcome.project.facts);
        let value = match Shown::of_input(
            self.outcome.rules.program(),
            &input.ty,
            part.thing.and_then(|thing| facts.get(thing, id)),
        ) {
            Shown::Unknown => String::new(),
            Shown::Number(figure) => figure.digits,
            other => other.text(self.language),
        };
        let (label, unit) = (input.label.get(self.language), input.unit().map(ToString::to_string).unwrap_or_default());
        Field {
            label,
            name: input.name.clone(),
            unit,
            value,
            choices: self.values_of(input),
            is_text: is_kept_as_text(input),
        }
    }

    fn signoff_sheet(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        self.statement_sheet(
            sheet,
            SIGNOFFS,
            &["clause", "pack", self.pick(TITLE), "check"],
            &["holds", "by", "date", "evidence"],
        )?;
        for (row, clause) in (1..).zip(self.signoffs()) {
            let pack = &self.outcome.rules.program()[clause.pack].id;
            sheet.write_row(row, 0, [&clause.number[..], pack, clause.title.get(self.language)])?;
        }
        Ok(())
    }

    /// The headings are those `before`, one for each kind that a statement can be limited to, and those `after`.
    fn statement_sheet(
        &self,
        sheet: &mut Worksheet,
        name: [&str; 2],
        before: &[&str],
        after: &[&str],
    ) -> Result<(), XlsxError> {
        sheet.set_name(self.pick(name))?.set_freeze_panes(1, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
        let kinds = self.parts[1..].iter().map(|part| self.vocabulary[part.kind].label.get(self.language));
        for (column, key) in (0..).zip(before.iter().copied().chain(kinds).chain(after.iter().copied())) {
            let width = if ["evidence", "reason", self.pick(TITLE)].contains(&key) { 40 } else { 13 };
            sheet.set_column_format(column, &as_text(Format::new()))?.set_column_width(column, width)?;
            sheet.write_string_with_format(
                0,
                column,
                self.pick([keys::in_chinese(STATEMENT, key), key]),
                &heading_format(),
            )?;
            if let Some(list) =
                drop_down(&self.language.pick(["符合", "不符合"], ["yes", "no"])).filter(|_| key == "holds")
            {
                sheet.add_data_validation(1, column, ROWS_WITH_LISTS, column, &list)?;
            }
        }
        Ok(())
    }
}
