//! `tiaowen init`

use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_lang::{printable, text};
use tiaowen_report::terminal::{quoted, table};
use tiaowen_review::start::{Blank, Layout, Start};
use tiaowen_review::{Errors, Language, Manifest, Opener, Stage};
use tiaowen_standards::is_pack;

use crate::console::{Console, Exit};
use crate::options::{Format, Output, stage_parser};

/// Start a project: a commented project file with Excel templates, or one workbook. Or start a pack
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen init workshop --standard tcecs-rcp --stage design
  tiaowen init workshop --standard tcecs-rcp --given pile_type=granular --workbook
  tiaowen init --pack packs/stairs")]
pub struct Args {
    /// The project's folder [default: the current one]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// A standard's id, as `tiaowen packs` lists them, or its folder; may be repeated
    #[arg(long = "standard", value_name = "ID", required_unless_present = "pack")]
    standards: Vec<String>,
    /// The last stage to check [default: acceptance]
    #[arg(long, value_parser = stage_parser())]
    stage: Option<Stage>,
    /// An input that is known already. Inputs that it rules out are left out; may be repeated
    #[arg(long = "given", value_name = "INPUT=VALUE", value_parser = answer)]
    answers: Vec<(String, String)>,
    /// Write the whole project as one Excel workbook
    #[arg(long)]
    workbook: bool,
    /// Start a pack in this folder, instead of a project
    #[arg(long, value_name = "DIR", conflicts_with_all = ["folder", "standards", "stage", "answers", "workbook"])]
    pack: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

fn answer(written: &str) -> Result<(String, String), &'static str> {
    let (input, value) = written.split_once(['=', '＝']).ok_or("write it as INPUT=VALUE")?;
    Ok((input.to_owned(), value.to_owned()))
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        if let Some(pack) = &self.pack {
            return super::init_pack::run(pack, self.output.format, console);
        }
        let start =
            Start { name: None, standards: self.standards.clone(), stage: self.stage, answers: self.answers.clone() };
        let blank = Blank::new(&Opener::new(), &self.folder.clone().unwrap_or_default(), &start)?;
        console.diagnostics(blank.checked().warnings());
        let paths =
            blank.write(if self.workbook { Layout::Workbook } else { Layout::ProjectFile }, console.language)?;
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        match self.output.format {
            Format::Json => {
                let companions: Vec<_> = blank.companions().iter().map(|one| one.id.clone()).collect();
                console.print_json(&json!({ "format": 1, "files": names, "companions": companions }))
            }
            Format::Text => console
                .print_text(&(self.written(&names, console.language) + suggestion(&blank, console.language).as_str())),
        }?;
        Ok(Exit::Pass)
    }

    fn written(&self, names: &[String], language: Language) -> String {
        let list: String = names.iter().map(|name| format!("  {}\n", printable(name))).collect();
        let folder = quoted(&self.folder.as_deref().unwrap_or(Path::new(".")).to_string_lossy());
        let packs = self.standards.iter().filter(|given| is_pack(Path::new(given)));
        let arguments = packs.fold(folder, |so_far, pack| format!("{so_far} --pack {}", quoted(pack)));
        let arguments = printable(&arguments);
        let said = text!(
            "已写入：\n{list}填好后运行：tiaowen check {arguments}\n",
            "Wrote:\n{list}Fill them in, then run: tiaowen check {arguments}\n"
        );
        said.get(language).to_owned()
    }
}

fn suggestion(blank: &Blank, language: Language) -> String {
    let row = |one: &&Manifest| {
        vec![one.id.clone(), one.code.clone().unwrap_or_default(), one.title.get(language).to_owned()]
    };
    let rows = table(2, &blank.companions().iter().map(row).collect::<Vec<_>>());
    let said = text!(
        "\n以下规范通常一并适用。要采用，请把代号加入工程所用的标准，或在新建时再加 --standard：\n{rows}",
        "\nThese codes usually apply too. To use one, add its id to the project's standards, or start with another --standard:\n{rows}"
    );
    if rows.is_empty() { rows } else { said.get(language).to_owned() }
}
