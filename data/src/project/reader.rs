//! The state of reading one project file, its top-level keys, and the plain values that any key may take.

use tiaowen_engine::{Facts, Place, Project, Rules, SourceId, Thing};
use tiaowen_lang::program::{Program, Stage};
use tiaowen_lang::vocabulary::Vocabulary;
use tiaowen_lang::{Diagnostic, Language, Span, Text, misspelt, text};

use super::additions::Addition;
use super::{FORMAT, ProjectFile};
use crate::document::{Entry, Node, Value, find};
use crate::lists::Listing;
use crate::typed::{Moment, fold, narrow};

/// The keys that only the top of the file has.
pub const ROOT_KEYS: [&str; 7] = ["format", "name", "standards", "stage", "date", "signoff", "departure"];

pub struct Reader<'r> {
    pub source: &'r ProjectFile,
    pub vocabulary: &'r Vocabulary,
    pub program: &'r Program,
    pub papers_declared: super::papers::Declared,
    source_id: SourceId,
    /// For a workbook, the place that each line stands for.
    places: Vec<Place>,
    pub project: Project,
    /// The record files that are still to be read.
    pub listings: Vec<Listing>,
    pub additions: Vec<Addition<'r>>,
    pub errors: Vec<Diagnostic>,
}

impl<'r> Reader<'r> {
    pub fn new(source: &'r ProjectFile, rules: &'r Rules, errors: Vec<Diagnostic>) -> Self {
        let mut facts = Facts::new(rules);
        let source_id = facts.add_source(source.source());
        let places = source.workbook.as_ref().map(|workbook| workbook.places(&mut facts)).unwrap_or_default();
        let project = Project::new::<String>("", [], facts);
        Self {
            source,
            vocabulary: rules.vocabulary(),
            program: rules.program(),
            papers_declared: super::papers::Declared::by(rules),
            source_id,
            places,
            project,
            listings: Vec::new(),
            additions: Vec::new(),
            errors,
        }
    }

    pub fn root(&mut self, entries: &'r [Entry]) {
        self.format(find(entries, "format"));
        let name = find(entries, "name").and_then(|node| self.words("name", node));
        self.project.name = name.unwrap_or_else(|| {
            let folder = self.source.folder().canonicalize().unwrap_or_default();
            folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
        });
        self.project.standards = find(entries, "standards").map(|node| self.standards(node)).unwrap_or_default();
        self.project.stage = find(entries, "stage").and_then(|node| self.stage(node));
        self.project.date = find(entries, "date").and_then(|node| self.date(node));
        self.fill(Thing::PROJECT, entries);
    }

    fn format(&mut self, node: Option<&Node>) {
        let help = text!("请在文件开头写 format = {FORMAT}", "start the file with format = {FORMAT}");
        let (message, span) = match node {
            Some(node) if node.words().and_then(|format| format.parse().ok()) == Some(FORMAT) => return,
            Some(node) => (text!("`format` 应为 {FORMAT}", "`format` must be {FORMAT}"), node.span),
            None => (text!("缺少 `format`", "`format` is missing"), self.source.file.line_span(1)),
        };
        self.report(span, Diagnostic::error("format", message).help(help));
    }

    /// The ids of a list of standards, without their pins.
    pub fn standards(&mut self, node: &Node) -> Vec<String> {
        let written = node.items().iter().filter_map(|item| self.words("standards", item));
        written.map(|written| written.split('@').next().unwrap_or_default().trim().to_owned()).collect()
    }

    fn stage(&mut self, node: &Node) -> Option<Stage> {
        let typed = self.words("stage", node)?;
        let stage = Stage::parse(fold(&typed).trim_end_matches("阶段"));
        if stage.is_none() {
            let keywords = || Stage::ALL.iter().map(|stage| stage.keyword());
            let zh = Stage::ALL.iter().map(|stage| stage.label(Language::Zh)).collect::<Vec<_>>().join("、");
            let en = keywords().collect::<Vec<_>>().join(", ");
            let error = Diagnostic::error("choice", text!("没有 `{typed}` 这个阶段", "`{typed}` is not a stage"));
            let error = error.help(text!("可选：{zh}（{en}）", "the stages are: {en}"));
            self.report_meant(node.span, error, misspelt(&typed, keywords()));
        }
        stage
    }

    /// A date, as `YYYY-MM-DD`.
    pub fn date(&mut self, node: &Node) -> Option<String> {
        let typed = self.words("date", node)?;
        read_date(&typed).map_err(|error| self.report(node.span, error)).ok()
    }

    /// A value that must be text. A number is taken as it was typed.
    pub fn words(&mut self, key: &str, node: &Node) -> Option<String> {
        if node.words().is_none() {
            self.misshapen(key, node, text!("文字", "text"));
        }
        node.words().map(|words| words.trim().to_owned())
    }

    pub fn table<'n>(&mut self, key: &str, node: &'n Node) -> Option<&'n [Entry]> {
        if !matches!(node.value, Value::Table(_)) {
            self.misshapen(key, node, text!("表", "a table"));
        }
        node.entries()
    }

    pub fn misshapen(&mut self, key: &str, node: &Node, Text { zh, en }: Text) {
        let Text { zh: got_zh, en: got_en } = node.describe();
        let message = text!("`{key}` 应是{zh}，而不是{got_zh}", "`{key}` must be {en}, not {got_en}");
        self.report(node.span, Diagnostic::error("value", message));
    }

    /// Reports each key of a table that is not among those known.
    pub fn only_keys(&mut self, owner: &str, entries: &[Entry], known: &[&str]) {
        for Entry { key, key_span, .. } in entries.iter().filter(|entry| !known.contains(&entry.key.as_str())) {
            let list = known.join(", ");
            let error = Diagnostic::error(
                "unknown-key",
                text!("`{owner}` 中没有 `{key}` 这一项", "`{owner}` has no key `{key}`"),
            );
            let error = error.help(text!("可用的有：{list}", "its keys are: {list}")).at(&self.source.file, *key_span);
            self.errors.push(error.suggest(key, known.iter().copied()));
        }
    }

    pub fn place(&self, span: Span) -> Place {
        let line = self.source.file.line(span.start);
        self.places.get(line - 1).copied().unwrap_or(Place { source: self.source_id, line: line as u32 })
    }

    pub fn report(&mut self, span: Span, error: Diagnostic) {
        self.errors.push(error.at(&self.source.file, span));
    }

    /// Reports a value, with the text that mends it if that is known.
    pub fn report_meant(&mut self, span: Span, error: Diagnostic, meant: Option<&str>) {
        match meant {
            Some(meant) => self.report(span, error.fix(span, format!("\"{meant}\""))),
            None => self.report(span, error),
        }
    }
}

/// A date as a person types it, as `YYYY-MM-DD`.
pub fn read_date(typed: &str) -> Result<String, Diagnostic> {
    let date = Moment::parse(&narrow(typed), None).and_then(|moment| moment.date);
    date.map(|date| date.to_string()).ok_or_else(|| {
        Diagnostic::error("value", text!("`{typed}` 不是明确的日期", "`{typed}` is not an unambiguous date"))
            .help(text!("写法如 2026-04-14", "write it as 2026-04-14"))
    })
}
