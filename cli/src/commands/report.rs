//! `tiaowen report`

use std::path::{Path, PathBuf};

use tiaowen_engine::Errors;
use tiaowen_lang::program::PackId;
use tiaowen_lang::{Diagnostic, printable, text};
use tiaowen_report::{Medium, render, verdict_word};

use crate::console::{Console, Existing, Exit, refuse_special, write_whole};
use crate::open::{Opened, Progress, ProjectArgs, ScopeArgs};

/// Write a web page, a Word calculation book or an Excel workbook
#[derive(clap::Args)]
#[command(after_help = "Example:
  tiaowen report examples/harbin -o harbin.docx --lang zh

It exits with 0 once the report is written, whatever the verdict, and otherwise with 2.")]
pub struct Args {
    #[command(flatten)]
    project: ProjectArgs,
    /// The file to write, ending in .html, .docx or .xlsx
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    scope: ScopeArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let (medium, language, path) = (medium(&self.output)?, console.language, self.output.display());
        refuse_special(&self.output)?;
        let opened = Opened::new(&self.project.path, &self.project.packs, true)?;
        if inputs(&opened).any(|input| same_file::is_same_file(input, &self.output).unwrap_or(false)) {
            let message = text!(
                "{path} 是本工程的输入文件，不能用报告覆盖",
                "{path} is an input of this project, and is not written over"
            );
            return Err(Diagnostic::error("output", message)
                .help(text!("请换一个文件名", "choose another name"))
                .into());
        }
        let outcome = opened.check(console, &self.scope.selection())?;
        let (progress, writing) = (Progress::new(), language.pick("正在生成报告", "writing the report"));
        let bytes = render(&outcome, medium, language, &|done, total| progress.show(writing, done, total));
        drop(progress);
        let bytes = bytes.map_err(|error| {
            Diagnostic::error("write", text!("无法生成 {path}（{error}）", "{path} cannot be made ({error})"))
        })?;
        write_whole(&self.output, &bytes, Existing::Replace)?;
        let (verdict, name) = (verdict_word(&outcome, language), &outcome.project.name);
        let said = text!("{verdict}：{name}。已写入 {path}", "{verdict}: {name}. Wrote {path}");
        console.print_text(&format!("{}\n", printable(said.get(language))))?;
        Ok(Exit::Pass)
    }
}

fn medium(path: &Path) -> Result<Medium, Diagnostic> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "html" | "htm" => Ok(Medium::Html),
        "docx" => Ok(Medium::Word),
        "xlsx" => Ok(Medium::Excel),
        _ => {
            let path = path.display();
            let message =
                text!("无法从 {path} 的扩展名得知报告的格式", "the extension of {path} names no kind of report");
            let help = text!(
                "请用 .html（网页）、.docx（Word）或 .xlsx（Excel）",
                "end it in .html, .docx (Word) or .xlsx (Excel)"
            );
            Err(Diagnostic::error("output", message).help(help))
        }
    }
}

/// The project's files, and those of every pack that was loaded.
fn inputs(Opened { rules, project, .. }: &Opened) -> impl Iterator<Item = PathBuf> {
    let packs = (0..rules.program().packs.len()).map(|pack| rules.pack(PackId::new(pack)));
    let pack_files = packs.flat_map(|pack| pack.files().map(|(path, _)| Path::new(pack.folder()).join(path)));
    project.files.iter().map(|file| file.path.clone()).chain(pack_files)
}
