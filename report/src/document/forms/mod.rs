//! The forms that packs declare. A pack gives a form its title, fields and signature lines; its layout fills the middle.
//!
//! A field that the project does not give is left blank, and no signature is ever filled in.

mod comments;
mod lot;
mod record;

use tiaowen_engine::forms::{Form, Layout};
use tiaowen_lang::Text;

use crate::document::{Block, Document, GRID_COLUMNS, GridCell, GridRow, Look, RichText, Span};
use crate::wording::{Words, push_new, say};

pub use comments::Recheck;

/// The height of a row of fields, in points.
const FIELD_HEIGHT: usize = 20;

/// The forms of a project's packs, and what the project gives for their fields.
#[derive(Clone, Copy)]
pub(crate) struct Papers<'a> {
    words: Words<'a>,
}

/// One page of a form being filled in.
struct Page<'a> {
    words: Words<'a>,
    id: &'a str,
    form: &'a Form,
    /// The lot or the record that it is for, as the project file names it.
    name: Option<String>,
    /// Which of how many pages it is, from 1.
    position: (usize, usize),
    /// What the layout knows of some fields. The project file's word comes before it.
    known: Vec<(&'static str, String)>,
}

impl<'a> Papers<'a> {
    pub fn new(words: Words<'a>) -> Self {
        Self { words }
    }

    /// Every form, by its id. A pack's form takes the place of one with that id in the packs that it rests on.
    pub fn declared(&self) -> Vec<(&'a str, &'a Form)> {
        let (words, mut packs, mut all) = (self.words, self.words.outcome.packs(), Vec::<(&str, &Form)>::new());
        let has_only_forms =
            |pack| words.program.clauses_of(pack).next().is_none() && words.outcome.standards().any(|own| own == pack);
        packs.sort_by_key(|&pack| (!has_only_forms(pack), std::cmp::Reverse(words.program[pack].sees.len())));
        for (id, form) in packs.into_iter().flat_map(|pack| &words.rules.pack(pack).manifest().forms) {
            if all.iter().all(|(taken, _)| taken != id) {
                all.push((id, form));
            }
        }
        all.sort_by_key(|(id, form)| (form.layout, *id));
        all
    }

    fn page(&self, id: &'a str, form: &'a Form) -> Page<'a> {
        Page { words: self.words, id, form, name: None, position: (1, 1), known: Vec::new() }
    }

    pub fn title(&self, id: &'a str, form: &'a Form) -> String {
        self.page(id, form).title()
    }

    /// The pages of a form. There are none if the project has nothing that it is about.
    pub fn pages(
        &self,
        document: &Document,
        id: &'a str,
        form: &'a Form,
        earlier: Option<&[Recheck]>,
    ) -> Vec<(String, Vec<Block>)> {
        let single = |blocks| vec![(self.title(id, form), blocks)];
        match form.layout {
            Layout::Book => Vec::new(),
            Layout::Lot => lot::pages(self, id, form),
            Layout::Comments => single(comments::comments(document, self.page(id, form), earlier)),
            Layout::Notice => single(comments::notice(document, self.page(id, form))),
            Layout::Record => record::pages(self, id, form),
        }
    }

    /// The calculation book's title, and its cover: the declared fields, these `facts`, and lines to sign.
    pub fn cover(&self, facts: &[(&str, RichText)]) -> (String, Vec<Block>) {
        let usual = Form::usual_book();
        let declared = self.declared().into_iter().find(|(_, form)| form.layout == Layout::Book);
        let (id, form) = declared.unwrap_or(("book", &usual));
        let page = Page { words: self.words, id, form, name: None, position: (1, 1), known: Vec::new() };
        let fields = form.header.iter().flatten().map(|name| (page.label(name), RichText::from(page.value(name))));
        let fields = fields.chain(facts.iter().map(|(label, fact)| (label.to_string(), fact.clone())));
        let row = |(label, value)| GridRow {
            cells: vec![GridCell::new(Look::Label, 6, label), GridCell::new(Look::Prose, GRID_COLUMNS - 6, value)],
            height: FIELD_HEIGHT + 6,
        };
        (page.title(), vec![Block::Grid(fields.map(row).collect()), Block::Grid(page.signatures(30))])
    }
}

/// Cells for some labels and their values, side by side across a form.
fn field_row(fields: Vec<(String, RichText)>) -> GridRow {
    let count = fields.len().clamp(1, 4);
    let label_span = if count == 4 { 3 } else { 4 };
    let cells = fields.into_iter().take(count).flat_map(|(label, value)| {
        let look = if count == 1 { Look::Prose } else { Look::Centred };
        [
            GridCell::new(Look::Label, label_span, RichText::prose(&label)),
            GridCell::new(look, GRID_COLUMNS / count - label_span, value),
        ]
    });
    GridRow { cells: cells.collect(), height: FIELD_HEIGHT }
}

/// A row with one cell across the form.
fn full_row(look: Look, text: impl Into<RichText>) -> GridRow {
    GridRow { cells: vec![GridCell::new(look, GRID_COLUMNS, text)], height: 16 }
}

impl Page<'_> {
    fn text<'t>(&self, text: &'t Text) -> &'t str {
        text.get(self.words.language)
    }

    fn label(&self, field: &str) -> String {
        let packs = self.words.outcome.packs();
        let mut of_packs =
            packs.into_iter().filter_map(|pack| self.words.rules.pack(pack).manifest().fields.get(field));
        let declared = self.form.labels.get(field).or_else(|| of_packs.next()).cloned();
        declared
            .or_else(|| Form::usual_field(field))
            .map_or_else(|| field.to_owned(), |label| self.text(&label).to_owned())
    }

    /// What the project file gives for a field: for this page, else for this form, else for all papers.
    fn given(&self, field: &str) -> Option<(&str, bool)> {
        let entries = self.words.outcome.project.papers.iter().filter(|entry| {
            entry.field == field
                && entry.form.as_deref().is_none_or(|form| form == self.id)
                && (entry.page.is_none() || entry.page == self.name)
        });
        let nearest = entries.max_by_key(|entry| (entry.page.is_some(), entry.form.is_some()))?;
        Some((&nearest.text, nearest.page.is_some()))
    }

    fn value(&self, field: &str) -> String {
        let (words, (page, pages)) = (self.words, self.position);
        match (self.given(field), field) {
            // Two pages must not have one number.
            (Some((number, false)), "number") if pages > 1 => format!("{number}-{page}"),
            (Some((given, _)), _) => given.to_owned(),
            (None, "project") => words.outcome.project.name.clone(),
            (None, "date") => words.outcome.project.date.clone().unwrap_or_default(),
            (None, "stage") => words.outcome.stage.label(words.language).to_owned(),
            (None, _) => match self.known.iter().find(|(name, _)| *name == field) {
                Some((_, known)) => known.clone(),
                None if field == "standards" => {
                    words.statements(words.standards().into_iter().map(|pack| words.pack_name(pack)))
                }
                None => String::new(),
            },
        }
    }

    /// A pack's text with each `{field}` filled in. One that is not given becomes `blank`.
    fn filled(&self, text: &Text, blank: &str) -> String {
        let pieces = self.text(text).split(['{', '}']).enumerate().map(|(position, piece)| match position % 2 {
            0 => piece.to_owned(),
            _ => Some(self.value(piece)).filter(|value| !value.is_empty()).unwrap_or_else(|| blank.to_owned()),
        });
        String::from_iter(pieces).trim_matches([' ', ':']).to_owned()
    }

    fn title(&self) -> String {
        self.filled(&self.form.title, "")
    }

    /// The title, and under it the number unless a field has that.
    fn heading(&self) -> Vec<Block> {
        let mut blocks = vec![Block::Title(self.title())];
        if !self.form.header.iter().flatten().any(|field| field == "number") {
            let (label, number) = (self.label("number"), self.value("number"));
            blocks.push(Block::Caption(say!(self.words, "{label}：{number}", "{label}: {number}").into()));
        }
        blocks
    }

    fn header(&self) -> Vec<GridRow> {
        let field = |name: &String| (self.label(name), self.value(name).into());
        self.form.header.iter().map(|names| field_row(names.iter().map(field).collect())).collect()
    }

    /// The headings of the layout's columns: the pack's, or as many of these as it leaves out.
    fn columns<const N: usize>(&self, zh: [&str; N], en: [&str; N]) -> [String; N] {
        let usual = self.words.pick(zh, en);
        std::array::from_fn(|at| self.form.columns.get(at).map_or(usual[at], |own| self.text(own)).to_owned())
    }

    /// Room for each party's word, its signatures and their date. All of it is blank.
    fn signatures(&self, height: usize) -> Vec<GridRow> {
        let date = self.words.pick("年\u{3000}\u{3000}月\u{3000}\u{3000}日", "Date:");
        let mut rows = Vec::new();
        for block in &self.form.signatures {
            if block.title.is_empty() {
                rows.extend(block.roles.iter().map(|role| {
                    let cells = [
                        (Look::Label, 6, self.text(role)),
                        (Look::Prose, 10, ""),
                        (self.words.pick(Look::Centred, Look::Prose), 8, date),
                    ];
                    GridRow {
                        cells: cells.map(|(look, span, text)| GridCell::new(look, span, text)).into(),
                        height: 28,
                    }
                }));
                continue;
            }
            let colon = self.words.pick("：", ":");
            let roles = block.roles.iter().map(|role| RichText::from(format!("{}{colon}", self.text(role))));
            let lines = RichText::joined(roles.chain([date.into()]), Span::Break);
            let cells = vec![
                GridCell::new(Look::Label, 4, self.text(&block.title)),
                GridCell::new(Look::Prose, 10, ""),
                GridCell::new(Look::Prose, 10, lines),
            ];
            rows.push(GridRow { cells, height });
        }
        rows
    }

    /// What stands under every form: the pack's own closing words, and what the program's findings are worth.
    fn foot(&self) -> Block {
        let (words, mut notes) = (self.words, Vec::new());
        push_new(&mut notes, self.filled(&self.form.closing, "\u{3000}\u{3000}\u{3000}"));
        if !words.outcome.left_out.is_empty() && !words.outcome.selection.clauses.is_empty() {
            notes.push(words.scope() + words.pick("。", "."));
        }
        notes.push(words.caution().to_owned());
        Block::Note(notes.join(words.pick("", " ")).trim().into())
    }
}
