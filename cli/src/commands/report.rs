//! `tiaowen report`

use std::path::PathBuf;

use tiaowen_lang::{printable, text};
use tiaowen_review::files::refuse_special;
use tiaowen_review::{Errors, medium_of};

use crate::console::{Console, Exit};
use crate::options::{ProjectArgs, ScopeArgs};

/// Write a web page, a Word calculation book, an Excel workbook or a form
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen report examples/harbin -o harbin.docx --lang zh
  tiaowen report examples/rcp-complete --form lot -o lot.docx --lang zh

It exits with 0 once the report is written, whatever the verdict, and otherwise with 2.")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// The file to write, ending in .html, .docx or .xlsx
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write this form of the packs instead, such as lot, comments or notice
    #[arg(long, value_name = "FORM")]
    form: Option<String>,
    /// Fill the comments' re-check column from this earlier submission: a project, or a saved record
    #[arg(long, value_name = "OLD", requires = "form")]
    since: Option<PathBuf>,
    #[command(flatten)]
    scope: ScopeArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        // A bad name is refused before any long work.
        let medium = medium_of(&self.output)?;
        refuse_special(&self.output)?;
        let (opener, language) = (self.project.packs.opener(console), console.language);
        let review = opener.open(&self.project.path)?;
        let checked = console.check(&review, &self.scope.selection())?;
        match (&self.form, &self.since) {
            (Some(form), Some(old)) => {
                let earlier = opener.submission(old)?;
                review.write_output(&self.output, || checked.form_since(form, medium, language, &earlier))?
            }
            (Some(form), None) => review.write_output(&self.output, || checked.form(form, medium, language))?,
            (None, _) => checked.write_report(&self.output, language)?,
        }
        let (verdict, name, path) =
            (checked.verdict_word(console.language), &review.project().name, self.output.display());
        let said = text!("{verdict}：{name}。已写入 {path}", "{verdict}: {name}. Wrote {path}");
        console.print_text(&format!("{}\n", printable(said.get(console.language))))?;
        Ok(Exit::Pass)
    }
}
