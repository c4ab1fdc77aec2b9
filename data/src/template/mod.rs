//! The files that a project starts from: a commented project file with a workbook for each list, or one workbook for all.

mod answers;
mod lists;
mod project_file;
mod workbook;

use rust_xlsxwriter::{Workbook, XlsxError};
use tiaowen_engine::{Errors, InputsInUse, Outcome, Outlook, Thing};
use tiaowen_lang::program::Clause;
use tiaowen_lang::vocabulary::{KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, Language, Text, printable, text};

pub use answers::give_answers;

/// The id of the one thing of each kind that a new project has.
const FIRST_ID: &str = "A";

/// A new project's files, each with its path from the project's folder.
pub type Files = Vec<(String, Vec<u8>)>;

/// The files of one new project.
pub struct Template<'t> {
    outcome: &'t Outcome<'t>,
    vocabulary: &'t Vocabulary,
    standards: &'t [String],
    language: Language,
    /// The project, and then each kind directly under it that is in use.
    parts: Vec<Part>,
}

/// The project or a kind directly under it, with what can be asked of it.
struct Part {
    kind: KindId,
    /// The thing that holds the answers so far.
    thing: Option<Thing>,
    in_use: InputsInUse,
}

/// A commented project file, which is last, and an empty workbook for each list of records.
pub fn templates(outcome: &Outcome, standards: &[String], language: Language) -> Result<Files, Errors> {
    Template::new(outcome, standards, language).with_project_file()
}

impl<'t> Template<'t> {
    /// `outcome` is that of a project with the new one's name, standards, stage and first answers. `standards` are as
    /// they are to be written, with any pins. Workbooks are in `language`, and a project file's comments are in both.
    pub fn new(outcome: &'t Outcome<'t>, standards: &'t [String], language: Language) -> Self {
        let (vocabulary, facts) = (outcome.rules.vocabulary(), &outcome.project.facts);
        let part = |kind| {
            let thing = facts.things(kind).next();
            Part { kind, thing, in_use: InputsInUse::relevant(outcome, thing.unwrap_or(Thing::PROJECT), Outlook::Ever) }
        };
        let project = part(KindId::PROJECT);
        let kinds =
            project.in_use.kinds.iter().copied().filter(|&kind| vocabulary[kind].parent == Some(KindId::PROJECT));
        let mut parts: Vec<_> = kinds.map(part).collect();
        parts.insert(0, project);
        for Part { kind, thing, in_use } in &mut parts {
            for &input in vocabulary[*kind].inputs.iter().filter(|&&input| thing.is_some() && facts.has_any(input)) {
                in_use.inputs.entry(input).or_default();
            }
        }
        Self { outcome, vocabulary, standards, language, parts }
    }

    /// A commented project file, which is last, and an empty workbook for each list of records.
    pub fn with_project_file(&self) -> Result<Files, Errors> {
        let mut files = Files::new();
        for (part, kind) in self.parts.iter().flat_map(|part| self.lists_under(part).map(move |kind| (part, kind))) {
            files.push(saved(self.list_path(kind), |workbook| {
                self.list_sheet(workbook.add_worksheet(), part, kind, false)
            })?);
        }
        files.push(("project.toml".to_owned(), self.project_file(true).into_bytes()));
        Ok(files)
    }

    /// A commented project file that names no record files.
    pub fn project_file_alone(&self) -> Files {
        vec![("project.toml".to_owned(), self.project_file(false).into_bytes())]
    }

    /// The empty workbook of one list, if the standards read it.
    pub fn empty_sheet(&self, kind: &str) -> Result<Option<Vec<u8>>, Errors> {
        let path = self.vocabulary.kind_ids().find(|&id| self.vocabulary[id].name == kind).map(|id| self.list_path(id));
        let own = self.with_project_file()?.into_iter().find(|(name, _)| Some(name) == path.as_ref());
        Ok(own.map(|(_, bytes)| bytes))
    }

    /// The whole project as one workbook.
    pub fn in_one_workbook(&self) -> Result<Files, Errors> {
        Ok(vec![saved("project.xlsx".to_owned(), |workbook| self.whole_workbook(workbook))?])
    }

    /// The kinds under a part that are kept in sheets.
    fn lists_under(&self, part: &Part) -> impl Iterator<Item = KindId> {
        let is_list = move |&kind: &KindId| {
            let is_under = self.vocabulary.levels_up(kind, part.kind).is_some_and(|levels| levels > 0);
            part.kind != KindId::PROJECT && is_under && part.in_use.inputs_of(self.outcome, kind).next().is_some()
        };
        part.in_use.kinds.iter().copied().filter(is_list)
    }

    fn list_path(&self, kind: KindId) -> String {
        format!("records/{}.xlsx", self.vocabulary[kind].name)
    }

    /// The clauses that a person may have to confirm, in order.
    fn signoffs(&self) -> impl Iterator<Item = &Clause> {
        let is_wanted = |clause: &&_| {
            self.parts.len() == 1 || self.parts[1..].iter().any(|part| part.in_use.signoffs.contains(clause))
        };
        self.parts[0].in_use.signoffs.iter().filter(is_wanted).map(|&clause| &self.outcome.rules.program()[clause])
    }
}

fn saved(
    path: String,
    fill: impl FnOnce(&mut Workbook) -> Result<(), XlsxError>,
) -> Result<(String, Vec<u8>), Diagnostic> {
    let mut workbook = Workbook::new();
    match fill(&mut workbook).and_then(|()| workbook.save_to_buffer()) {
        Ok(bytes) => Ok((path, bytes)),
        Err(error) => {
            Err(Diagnostic::error("write", text!("无法生成 {path}（{error}）", "{path} cannot be made ({error})")))
        }
    }
}

fn both(Text { zh, en }: &Text) -> String {
    printable(format!("{zh} {en}").trim()).into_owned()
}
