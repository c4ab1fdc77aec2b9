//! The rule book: what a pack says, for a reader who does not read code.

mod changes;
mod clauses;
mod examples;
mod tables;

use std::collections::{BTreeMap, BTreeSet};

use tiaowen_engine::Rules;
use tiaowen_engine::coverage::{Coverage, Covered};
use tiaowen_lang::Language;
use tiaowen_lang::program::{Body, ClauseId, PackId, TableId, Type, Uses, ValueId};
use tiaowen_lang::vocabulary::{Input, InputId};

use crate::document::{Block, Book, GridCell, GridRow, Look, PROGRAM, RichText, Section, row};
use crate::wording::names::Names;
use crate::wording::say;

/// The pack that a rule book is of: the first of its rules.
fn subject() -> PackId {
    PackId::new(0)
}

/// What the book says of one clause, without its examples; or one of its appendices.
struct Entry {
    /// What it is known by in two versions.
    key: String,
    title: String,
    clause: Option<ClauseId>,
    blocks: Vec<Block>,
}

/// The entries of a pack being written.
struct Author<'a> {
    names: Names<'a>,
    /// The tables that have been set out. Each stands where it is first used.
    shown: BTreeSet<TableId>,
}

/// The rule book of the first pack of `rules`, which must have their examples. With `old`, it marks what changed.
pub(crate) fn rulebook(rules: &Rules, old: Option<&Rules>, language: Language) -> Book {
    let (names, coverage) = (Names::new(rules, language), Coverage::new(rules));
    let mut entries = Author::new(names).entries(&coverage);
    let mut sections = vec![names.preface(&coverage)];
    if let Some(old) = old {
        let old_names = Names::new(old, language);
        let old_entries = Author::new(old_names).entries(&Coverage::new(old));
        sections.push(changes::comparison(old_names, &old_entries, names, &mut entries));
    }
    let appendices = entries.split_off(coverage.clauses.len());
    let mut entries = entries.into_iter();
    for chapter in coverage.clauses.chunk_by(|a, b| (a.pack, chapter_of(a)) == (b.pack, chapter_of(b))) {
        sections.push(names.chapter(sections.len(), chapter, entries.by_ref().take(chapter.len())));
    }
    sections.extend(appendices.into_iter().map(|entry| Section::new(&entry.key, &entry.title, entry.blocks)));
    sections.retain(|section| !section.blocks.is_empty());
    let (subject, title) =
        (coverage.manifest.title.get(language).to_owned(), names.pick("规则说明书", "Rule book").to_owned());
    Book { language, subject, title, cover: names.cover(old), sections }
}

/// The first part of a clause's number, if it has several.
fn chapter_of<'c>(one: &Covered<'c>) -> &'c str {
    one.number.split_once('.').map_or("", |(chapter, _)| chapter)
}

impl<'a> Author<'a> {
    fn new(names: Names<'a>) -> Self {
        Self { names, shown: BTreeSet::new() }
    }

    /// One for each clause of `coverage`, in its order, and then the appendices.
    fn entries(mut self, coverage: &Coverage) -> Vec<Entry> {
        let (names, program) = (self.names, self.names.program);
        let mut entries = Vec::from_iter(coverage.clauses.iter().map(|one| self.clause(one)));
        let own = BTreeSet::from_iter(entries.iter().filter_map(|entry| entry.clause));
        let (mut shared, mut users) = (BTreeSet::new(), BTreeMap::<InputId, Vec<&str>>::new());
        for &clause in &own {
            let mut uses = Uses::default();
            program[clause].checks.iter().for_each(|&check| uses.add_check(program, check));
            program[clause].values.iter().for_each(|&value| uses.add_value(program, value));
            uses.inputs.iter().for_each(|&input| users.entry(input).or_default().push(&program[clause].number));
            shared.extend(uses.values);
        }
        shared.extend((0..program.values.len()).map(ValueId::new).filter(|&value| {
            program[value].pack == subject() && program[program[value].provenance.site.file].pack == subject()
        }));
        let declared = (0..program.vocabulary.inputs.len())
            .map(InputId::new)
            .filter(|&input| program.vocabulary[input].pack == subject());
        declared.for_each(|input| _ = users.entry(input).or_default());
        let appendix = |key: &str, title: &str, blocks| Entry {
            key: key.to_owned(),
            title: title.to_owned(),
            clause: None,
            blocks,
        };
        entries.push(appendix(
            "shared",
            names.pick("附：各条共用的算式", "Formulas that clauses share"),
            self.shared(&shared, &own),
        ));
        entries.push(appendix("inputs", names.pick("附：输入项索引", "Index of inputs"), names.index(&users)));
        entries
    }

    /// The values and defaults that the clauses use and do not state themselves, and any table not yet shown.
    fn shared(&mut self, values: &BTreeSet<ValueId>, own: &BTreeSet<ClauseId>) -> Vec<Block> {
        let (program, mut blocks, mut seen) = (self.names.program, Vec::new(), BTreeSet::new());
        let is_elsewhere = |clause: Option<ClauseId>| clause.is_none_or(|clause| !own.contains(&clause));
        for kind in program.vocabulary.kind_ids() {
            let mut steps = Vec::new();
            // A value of the vocabulary is there once for each pack that uses it.
            for value in values.iter().map(|&id| &program[id]).filter(|value| value.kind == kind && !value.alias) {
                match &value.body {
                    Body::Formula(formula) if is_elsewhere(value.clause) && seen.insert(value.provenance.site) => {
                        steps.extend(self.value(value, formula));
                    }
                    Body::Default { fallbacks, .. } => {
                        for fallback in
                            fallbacks.iter().filter(|one| is_elsewhere(one.clause) && seen.insert(one.provenance.site))
                        {
                            steps.extend(self.default(value, fallback));
                        }
                    }
                    _ => {}
                }
            }
            blocks.extend(Block::titled(self.names.kind(kind), steps));
        }
        let own_tables = (0..program.tables.len()).map(TableId::new).filter(|&table| program[table].pack == subject());
        let unshown = Vec::from_iter(own_tables.flat_map(|table| self.table(table, None)));
        blocks.extend(Block::titled(self.names.pick("其他表格", "Other tables"), unshown));
        blocks
    }
}

impl Names<'_> {
    fn cover(&self, old: Option<&Rules>) -> Vec<Block> {
        let manifest = self.rules.pack(subject()).manifest();
        let fields = [
            (self.pick("标准编号", "Code"), manifest.code.clone()),
            (self.pick("性质", "Nature"), Some(manifest.nature_label().get(self.language).to_owned())),
            (self.pick("规则包版本", "Pack version"), Some(manifest.version.to_string())),
            (
                self.pick("对照的版本", "Compared with"),
                old.map(|old| old.pack(subject()).manifest().version.to_string()),
            ),
            (self.pick("审阅人", "Reviewer"), Some(String::new())),
            (self.pick("审阅日期", "Date of review"), Some(String::new())),
        ];
        let row = |(label, value): (&str, Option<String>)| {
            let cells = vec![GridCell::new(Look::Label, 6, label), GridCell::new(Look::Prose, 18, value?)];
            Some(GridRow { cells, height: 26 })
        };
        vec![Block::Grid(fields.into_iter().filter_map(row).collect())]
    }

    fn preface(&self, coverage: &Coverage) -> Section {
        let counts = coverage.counts().into_iter().map(|(handling, count)| {
            let handling = handling.label(self.language);
            say!(self, "{handling} {count} 条", "{count} {handling}")
        });
        let others = self.program[subject()].sees.iter().filter(|&&pack| pack != subject());
        let rows = [
            (self.pick("规则包", "The pack"), self.pack_notes(subject())),
            (self.pick("条文", "Clauses"), self.list(counts)),
            (self.pick("引用", "It rests on"), self.statements(others.map(|&pack| self.pack_name(pack)))),
            (self.pick("程序", "Program"), PROGRAM.to_owned()),
        ];
        let rows = rows
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(name, text)| row![name, RichText::prose(&text)]);
        let guide = self.pick(
            [
                "本书逐条写出程序实际执行的内容，供对照标准原文审阅。条文是转述，不是原文。",
                "“必须”“应”及其反面词的要求不满足时，结论为不满足；“宜”不满足时给出警告；“可”超出范围时给出提示。缺少资料时结果为待定，不会判为满足。",
                "“签认”是责任人对不能计算的事项所作的确认。“具名理由”是针对该项、写明姓名和依据的签认。",
                "算例是规则包自带的验证，每一行都应得到所列的结果。算例的数据是虚构的。",
            ],
            [
                "This book sets out, clause by clause, what the program does, to be read against the standard. The clauses are paraphrased.",
                "A must or a shall that is not met fails. A should gives a warning, and a may gives a note. Where data is missing the result is unknown, and never a pass.",
                "A sign-off is a person's word on what cannot be computed. A named person's reason is a sign-off on that very check, with a name and evidence.",
                "The cases are the pack's own tests: each row must give the result shown. Their data is invented.",
            ],
        );
        let blocks = Block::named_rows(&[1, 6], rows).into_iter().chain(guide.map(|line| Block::Text(line.into())));
        Section::new("preface", self.pick("说明", "About this book"), blocks)
    }

    fn chapter(&self, position: usize, clauses: &[Covered], entries: impl Iterator<Item = Entry>) -> Section {
        let (number, first, last) = (chapter_of(&clauses[0]), clauses[0].number, clauses[clauses.len() - 1].number);
        let mut title = match number.chars().next() {
            Some('0'..='9') => say!(self, "第 {number} 章", "Chapter {number}"),
            Some(_) => say!(self, "附录 {number}", "Appendix {number}"),
            None => say!(self, "条文", "Clauses"),
        };
        if let Some(amended) = self.program.pack(clauses[0].pack).filter(|&pack| pack != subject()) {
            title = format!("{} {title}", self.pack_code(amended));
        }
        let mut blocks = Vec::new();
        for entry in entries {
            blocks.push(Block::Heading(entry.title));
            blocks.extend(entry.blocks);
            blocks.extend(entry.clause.into_iter().flat_map(|clause| self.examples(clause)));
            blocks.push(Block::Blank(self.pick("审阅意见", "Reviewer's remarks").to_owned()));
        }
        let digest = if first == last { first.to_owned() } else { [first, last].join(self.pick("～", " to ")) };
        Section::new(&format!("chapter-{position}"), &title, blocks).holding(digest)
    }

    /// An input's unit and the values that it can take.
    fn takes(&self, input: &Input) -> String {
        let sort = match &input.ty {
            Type::Choice(choice) => {
                self.list(self.program.vocabulary[*choice].values.iter().map(|one| self.label(&one.label, &one.name)))
            }
            Type::Bool => say!(self, "是或否", "yes or no"),
            Type::Time => say!(self, "日期或时刻", "a date or time"),
            Type::Number(unit) if unit.is_ratio() => say!(self, "配合比", "a mix"),
            Type::Number(_) if input.whole => say!(self, "整数", "a count"),
            Type::Number(unit) if unit.symbol().is_empty() => say!(self, "纯数", "a number"),
            Type::Number(unit) => unit.printed(self.language),
            _ => say!(self, "文字", "text"),
        };
        self.statements([sort, self.band(&input.possible, &input.ty)])
    }

    fn index(&self, users: &BTreeMap<InputId, Vec<&str>>) -> Vec<Block> {
        let vocabulary = &self.program.vocabulary;
        let headings = self.pick(
            ["输入项", "符号", "单位或可取的值", "用到它的条文"],
            ["Input", "Symbol", "Unit or values", "Clauses"],
        );
        let of_kind = |kind| {
            let rows = users.iter().filter(|(input, _)| vocabulary[**input].kind == kind).map(|(&id, clauses)| {
                let (input, label) = (&vocabulary[id], RichText::prose(self.input_label(id)));
                let symbol = self.symbol(&input.name, &input.symbol).map(RichText::from).unwrap_or_default();
                row![label, symbol, self.takes(input), self.list(clauses)]
            });
            Block::titled(self.kind(kind), Block::table(&headings, &[7, 2, 8, 7], rows))
        };
        vocabulary.kind_ids().flat_map(of_kind).collect()
    }
}
