//! `tiaowen init`

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_engine::{Errors, Selection};
use tiaowen_lang::program::Stage;
use tiaowen_lang::{Diagnostic, Text, printable, text};
use tiaowen_report::terminal::quoted;
use tiaowen_standards::is_pack_folder;

use crate::args::{Format, Output};
use crate::console::{Console, Existing, Exit, write_whole};
use crate::open::{Opened, stage_parser};

/// Start a project: a commented project file, and Excel templates for its records. Or start a pack
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tiaowen init workshop --standard tcecs-rcp --stage design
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
    /// Start a pack in this folder, instead of a project
    #[arg(long, value_name = "DIR", conflicts_with_all = ["folder", "standards", "stage"])]
    pack: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        if let Some(pack) = &self.pack {
            return super::init_pack::run(pack, self.output.format, console);
        }
        let folder = self.folder.as_deref().unwrap_or(Path::new("."));
        let (opened, standards) = Opened::empty(&folder_name(folder), &self.standards, &[], folder)?;
        let mut selection = Selection::default();
        selection.stage = self.stage;
        let files = tiaowen_data::templates(&opened.check(console, &selection)?, &standards, console.language)?;
        let paths: Vec<PathBuf> = files
            .iter()
            .map(|(name, _)| {
                name.split('/').fold(self.folder.clone().unwrap_or_default(), |path, part| path.join(part))
            })
            .collect();
        refuse_existing(paths.iter().chain([&folder.join("project.json")]))?;
        write_all_new(&paths, files.iter().map(|(_, bytes)| bytes))?;
        let names: Vec<_> = paths.iter().rev().map(|path| path.display().to_string()).collect();
        match self.output.format {
            Format::Json => console.print_json(&json!({ "format": 1, "files": names })),
            Format::Text => {
                let list: String = names.iter().map(|name| format!("  {}\n", printable(name))).collect();
                let packs = self.standards.iter().filter(|given| is_pack_folder(Path::new(given)));
                let arguments = packs.fold(quoted(&folder.to_string_lossy()), |so_far, pack| {
                    format!("{so_far} --pack {}", quoted(pack))
                });
                let arguments = printable(&arguments);
                let said = text!(
                    "已写入：\n{list}填好后运行：tiaowen check {arguments}\n",
                    "Wrote:\n{list}Fill them in, then run: tiaowen check {arguments}\n"
                );
                console.print_text(said.get(console.language))
            }
        }?;
        Ok(Exit::Pass)
    }
}

/// What a folder is called, even where it was given as `.`.
pub(super) fn folder_name(folder: &Path) -> String {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    real.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn refuse_existing<'p>(paths: impl Iterator<Item = &'p PathBuf>) -> Result<(), Errors> {
    let existing: Vec<_> =
        paths.filter(|path| path.symlink_metadata().is_ok()).map(|path| path.display().to_string()).collect();
    if existing.is_empty() {
        return Ok(());
    }
    let existing = existing.join(", ");
    let error = Diagnostic::error(
        "write",
        text!("已存在：{existing}。未写入任何文件", "nothing was written, because these exist: {existing}"),
    );
    Err(error.help(text!("请为新工程另选一个文件夹", "give the new project a folder of its own")).into())
}

/// Writes each file in turn, and if one cannot be written, removes those before it and the folders made for them.
pub(super) fn write_all_new(
    paths: &[PathBuf],
    contents: impl IntoIterator<Item = impl AsRef<[u8]>>,
) -> Result<(), Errors> {
    let folders = paths.iter().flat_map(|path| path.ancestors().skip(1));
    let new_folders: Vec<_> = folders.filter(|folder| !folder.exists()).collect();
    paths.iter().zip(contents).enumerate().try_for_each(|(done, (path, bytes))| {
        write_new(path, bytes.as_ref()).inspect_err(|_| {
            paths[..done].iter().for_each(|written| _ = fs::remove_file(written));
            new_folders.iter().for_each(|folder| _ = fs::remove_dir(folder));
        })
    })
}

fn write_new(path: &Path, bytes: &[u8]) -> Result<(), Errors> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| {
        let (folder, Text { zh, en }) = (folder.display(), Text::from(&error));
        Diagnostic::error("write", text!("无法创建 {folder}（{zh}）", "{folder} cannot be made ({en})"))
    })?;
    write_whole(path, bytes, Existing::Keep)
}
