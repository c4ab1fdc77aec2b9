//! The papers that a manifest declares: their titles, fields and signature lines.

use std::collections::BTreeMap;

use serde::Deserialize;
use tiaowen_lang::program::Program;
use tiaowen_lang::vocabulary::KindId;
use tiaowen_lang::{Diagnostic, Span, Text, text};

use super::pack::Pack;

/// The fields that every form may have, with their usual labels. The program fills them where the project does not.
const USUAL_FIELDS: &[(&str, &str, &str)] = &[
    ("project", "工程名称", "Project"),
    ("number", "编号", "No."),
    ("date", "日期", "Date"),
    ("stage", "阶段", "Stage"),
    ("standards", "依据的标准", "Standards"),
    ("place", "部位", "Place"),
    ("size", "容量", "Size"),
    ("matter", "事由", "Matter"),
    ("id", "记录编号", "Id"),
];

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Form {
    pub layout: Layout,
    /// A `{field}` in it, or in `opening` or `closing`, stands for that field's value.
    pub title: Text,
    /// Rows of up to four fields.
    #[serde(default)]
    pub header: Vec<Vec<String>>,
    /// What this form calls some of its fields.
    #[serde(default)]
    pub labels: BTreeMap<String, Text>,
    /// Headings for the layout's columns, in place of the usual ones.
    #[serde(default)]
    pub columns: Vec<Text>,
    #[serde(default)]
    pub opening: Text,
    #[serde(default)]
    pub closing: Text,
    #[serde(default)]
    pub signatures: Vec<Signatures>,
    /// For a record: the kind that gets a page each, and the kind under it that is listed.
    pub kind: Option<String>,
    pub list: Option<String>,
    /// The inputs and values that are the list's columns, those that are stated, and those that are worked out.
    #[serde(default)]
    pub table: Vec<String>,
    #[serde(default)]
    pub results: Vec<String>,
    #[serde(default)]
    pub working: Vec<String>,
}

/// What fills the middle of a form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// The cover of the calculation book.
    #[default]
    Book,
    Lot,
    Comments,
    Notice,
    Record,
}

/// The people who sign for one party. With a title, there is room beside them for that party's word.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signatures {
    #[serde(default)]
    pub title: Text,
    pub roles: Vec<Text>,
}

impl Form {
    /// The cover of a calculation book whose packs declare none.
    pub fn usual_book() -> Self {
        let roles = vec![text!("计算", "Calculated by"), text!("校核", "Checked by"), text!("审核", "Approved by")];
        Self {
            title: text!("计算书", "Calculation book"),
            header: vec![vec!["number".to_owned(), "date".to_owned()]],
            signatures: vec![Signatures { title: Text::default(), roles }],
            ..Self::default()
        }
    }

    pub fn usual_fields() -> impl Iterator<Item = (&'static str, Text)> {
        USUAL_FIELDS.iter().map(|&(name, zh, en)| (name, Text::new(zh, en)))
    }

    pub fn usual_field(name: &str) -> Option<Text> {
        Self::usual_fields().find(|(own, _)| *own == name).map(|(_, label)| label)
    }

    /// The fields that its texts name in braces.
    fn placeholders(&self) -> impl Iterator<Item = &str> {
        let texts = [&self.title, &self.opening, &self.closing].into_iter().flat_map(|text| [&text.zh, &text.en]);
        texts.flat_map(|text| text.split(['{', '}']).skip(1).step_by(2))
    }
}

/// The names that manifests can use.
struct Known<'k> {
    packs: &'k [Pack],
    program: &'k Program,
}

/// A word of a manifest, and what is wrong with it.
type Fault<'f> = (&'f str, Text);

impl Known<'_> {
    fn is_field(&self, name: &str) -> bool {
        Form::usual_field(name).is_some() || self.packs.iter().any(|pack| pack.manifest().fields.contains_key(name))
    }

    fn is_quantity(&self, kind: Option<KindId>, name: &str) -> bool {
        let is_value = |kind| self.program.values.iter().any(|value| value.kind == kind && value.name == name);
        kind.is_some_and(|kind| self.program.vocabulary.input(kind, name).is_some() || is_value(kind))
    }

    fn faults_of<'f>(&self, id: &str, form: &'f Form) -> Vec<Fault<'f>> {
        let vocabulary = &self.program.vocabulary;
        let kind = form.kind.as_ref().and_then(|name| vocabulary.kind(name));
        let list = kind.zip(form.list.as_ref()).and_then(|(kind, name)| vocabulary.child(kind, name));
        if form.layout == Layout::Record && (kind.is_none() || list.is_some() != form.list.is_some()) {
            let name = if kind.is_none() { &form.kind } else { &form.list };
            let message = text!(
                "表式 `{id}` 的 `kind` 应是一类对象，`list` 应是它下面的一类",
                "in form `{id}`, `kind` must name a kind, and `list` a kind directly under it"
            );
            return vec![(name.as_deref().unwrap_or("record"), message)];
        }
        let mut faults = Vec::new();
        if form.header.iter().any(|row| !(1..=4).contains(&row.len())) {
            faults.push((
                "header",
                text!(
                    "表式 `{id}` 的表头每行应有 1 至 4 栏",
                    "each row of form `{id}`'s header must have 1 to 4 fields"
                ),
            ));
        }
        let in_header = form.header.iter().flatten().map(String::as_str).filter(|name| !self.is_quantity(kind, name));
        for name in in_header
            .chain(form.placeholders())
            .chain(form.labels.keys().map(String::as_str))
            .filter(|name| !self.is_field(name))
        {
            faults.push((
                name,
                text!(
                    "表式 `{id}` 用到的 `{name}` 未在 [fields] 中声明",
                    "form `{id}` has `{name}`, which no [fields] declares"
                ),
            ));
        }
        let own = form.results.iter().chain(&form.working).map(|name| (kind, name));
        let all = own.chain(form.table.iter().map(|name| (list, name)));
        for (_, name) in all.filter(|(kind, name)| !self.is_quantity(*kind, name)) {
            faults.push((
                name,
                text!(
                    "表式 `{id}` 用到的 `{name}` 不是该类对象的输入或数值",
                    "form `{id}` has `{name}`, which is no input or value of that kind"
                ),
            ));
        }
        faults
    }

    fn fault_beside<'f>(&self, kind_name: &str, input: &'f str, value: &str) -> Option<Fault<'f>> {
        let kind = self.program.vocabulary.kind(kind_name);
        let is_sound =
            kind.and_then(|kind| self.program.vocabulary.input(kind, input)).is_some() && self.is_quantity(kind, value);
        let message = || {
            text!(
                "[beside] 中，`{input}` 应是 `{kind_name}` 的输入，`{value}` 应是它的数值",
                "in [beside], `{input}` must be an input of `{kind_name}`, and `{value}` one of its values"
            )
        };
        (!is_sound).then(|| (input, message()))
    }
}

/// An error for each name in the packs' forms, or in their `[beside]`, that means nothing.
pub(super) fn unknown_names(packs: &[Pack], program: &Program) -> Vec<Diagnostic> {
    let (known, mut errors) = (Known { packs, program }, Vec::new());
    for (manifest, file) in packs.iter().filter_map(|pack| Some((pack.manifest(), pack.file(Pack::MANIFEST)?))) {
        let mut faults = Vec::from_iter(manifest.forms.iter().flat_map(|(id, form)| known.faults_of(id, form)));
        for (kind, pairs) in &manifest.beside {
            faults.extend(pairs.iter().filter_map(|(input, value)| known.fault_beside(kind, input, value)));
        }
        faults.dedup();
        errors.extend(faults.into_iter().map(|(word, message)| {
            let mut spellings = [format!("\"{word}\""), format!("{{{word}}}"), word.to_owned()].into_iter();
            let at = spellings
                .find_map(|written| file.text.find(&written).map(|start| Span::new(start, start + written.len())));
            Diagnostic::error("manifest", message).at(file, at.unwrap_or_default())
        }));
    }
    errors
}
