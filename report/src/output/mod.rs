//! The last stage: each format that results are written in.

mod excel;
mod html;
pub mod inputs;
pub(crate) mod json;
mod markup;
pub(crate) mod terminal;
mod word;

use std::io;

use tiaowen_engine::forms::Layout;
use tiaowen_engine::{Outcome, Rules};
use tiaowen_lang::check::with_stack;
use tiaowen_lang::{Diagnostic, Language, text};

use crate::document::book::book;
use crate::document::forms::{Papers, Recheck};
use crate::document::rulebook::rulebook;
use crate::document::{Document, Progress};
use crate::wording::{Setting, Words};

pub use html::Parts;

/// A kind of file that a report can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Html,
    Word,
    Excel,
}

/// A whole report, as the bytes of its file. The project must have been read with its digests.
pub fn render(outcome: &Outcome, medium: Medium, language: Language, progress: Progress) -> io::Result<Vec<u8>> {
    with_stack(|| {
        let document =
            Document::new(outcome, language, if medium == Medium::Word { Setting::Paper } else { Setting::Screen });
        progress(0, 1);
        match medium {
            Medium::Html => Ok(html::page(&document, progress).into_bytes()),
            Medium::Word => word::book(&book(&document, progress)),
            Medium::Excel => excel::workbook(&document, progress).map_err(io::Error::other),
        }
    })
}

/// A form that a project's packs declare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormOffered {
    pub id: String,
    pub title: String,
    /// The kinds of file that it can be.
    pub media: &'static [Medium],
    /// Whether it has a column for what has changed since an earlier submission.
    pub rechecks: bool,
}

/// The forms that can be asked for. The calculation book is not among them: it is the report in Word.
pub fn forms(outcome: &Outcome, language: Language) -> Vec<FormOffered> {
    let papers = Papers::new(Words::new(outcome, language));
    let declared = papers.declared().into_iter().filter(|(_, form)| form.layout != Layout::Book);
    let offered = declared.map(|(id, form)| FormOffered {
        id: id.to_owned(),
        title: papers.title(id, form),
        media: if form.layout == Layout::Lot { &[Medium::Word, Medium::Excel] } else { &[Medium::Word] },
        rechecks: form.layout == Layout::Comments,
    });
    offered.collect()
}

/// A form, as the bytes of its file. `earlier` fills the re-check column of a reviewer's comments.
pub fn render_form(
    outcome: &Outcome,
    id: &str,
    medium: Medium,
    language: Language,
    earlier: Option<&[Recheck]>,
) -> Result<Vec<u8>, Diagnostic> {
    let offered = forms(outcome, language);
    let Some(FormOffered { title, media, rechecks, .. }) = offered.iter().find(|one| one.id == id) else {
        let all = Vec::from_iter(offered.iter().map(|one| format!("{} ({})", one.id, one.title))).join(", ");
        let help = match offered.is_empty() {
            true => text!(
                "表式在规则包的 pack.toml 中用 [forms] 声明",
                "a pack declares its forms under [forms] in its pack.toml"
            ),
            false => text!("可用的有：{all}", "its forms are: {all}"),
        };
        return Err(Diagnostic::error(
            "form",
            text!("本工程的规则包没有表式 `{id}`", "this project's packs have no form `{id}`"),
        )
        .help(help));
    };
    if earlier.is_some() && !rechecks {
        let error = Diagnostic::error("form", text!("“{title}”没有复核栏", "“{title}” has no re-check column"));
        return Err(error.help(text!(
            "只有审查意见单能与上次的报审对照",
            "only a reviewer's comments are held against an earlier submission"
        )));
    }
    if !media.contains(&medium) {
        let endings = if media.len() > 1 { ".docx, .xlsx" } else { ".docx" };
        let error =
            Diagnostic::error("output", text!("“{title}”不能写成这种文件", "“{title}” cannot be this kind of file"));
        return Err(error.help(text!("文件名请以 {endings} 结尾", "end its name in {endings}")));
    }
    with_stack(|| {
        let document = Document::new(outcome, language, Setting::Paper);
        let papers = Papers::new(document.words);
        let declared = papers.declared().into_iter().find(|(own, _)| *own == id);
        let pages = declared.map(|(id, form)| papers.pages(&document, id, form, earlier)).unwrap_or_default();
        if pages.is_empty() {
            let message = text!("所查范围内没有可填入“{title}”的内容", "nothing that was checked belongs on “{title}”");
            let help = text!(
                "请核对工程所处的阶段，以及是否已给出相应的记录",
                "check the project's stage, and that its records are given"
            );
            return Err(Diagnostic::error("form", message).help(help));
        }
        let bytes = match medium {
            Medium::Excel => excel::form(document.words, &pages).map_err(io::Error::other),
            _ => word::form(language, title, &pages),
        };
        bytes.map_err(unmade)
    })
}

/// The rule book of the first pack of `rules`, which must have their examples. With `old`, it marks what changed.
pub fn render_rulebook(
    rules: &Rules,
    old: Option<&Rules>,
    medium: Medium,
    language: Language,
) -> Result<Vec<u8>, Diagnostic> {
    with_stack(|| match medium {
        Medium::Html => Ok(html::book(&rulebook(rules, old, language)).into_bytes()),
        Medium::Word => word::book(&rulebook(rules, old, language)).map_err(unmade),
        Medium::Excel => {
            let error =
                Diagnostic::error("output", text!("规则说明书不能写成电子表格", "a rule book cannot be a workbook"));
            Err(error.help(text!("文件名请以 .html 或 .docx 结尾", "end its name in .html or .docx")))
        }
    })
}

fn unmade(error: io::Error) -> Diagnostic {
    Diagnostic::error("write", text!("无法生成文件（{error}）", "the file cannot be made ({error})"))
}
