//! `tiaowen zip`

use std::path::{Path, PathBuf};

use serde_json::json;
use tiaowen_engine::{Errors, Pack, Rules};
use tiaowen_lang::program::PackId;
use tiaowen_lang::{Diagnostic, printable, text};
use tiaowen_review::files::{Existing, write_whole};
use tiaowen_standards::{Catalog, is_archive, is_pack, read_pack, write_archive};

use super::test::{Tested, test};
use crate::console::{Console, Exit};
use crate::options::{Format, Output};
use crate::packs::PackOptions;

/// Make a pack into one zip file to hand over, if its examples pass
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tiaowen zip packs/stairs\n  tiaowen check my-project --pack stairs-1.0.0.zip")]
pub struct Args {
    /// The pack's folder
    #[arg(value_name = "PACK")]
    path: PathBuf,
    /// The file to write [default: ID-VERSION.zip]
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    packs: PackOptions,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Errors> {
        let rules = self.load()?;
        let (pack, Tested { id, passed, failed, faults }) = (rules.pack(PackId::new(0)), test(&rules));
        let version = pack.manifest().version.to_string();
        let file = self.file.unwrap_or_else(|| format!("{id}-{version}.zip").into());
        console.diagnostics(&faults);
        if failed == 0 {
            write(pack, &file)?;
        }
        let (digest, needs) = (pack.digest(), not_built_in(&rules)?);
        if self.output.format == Format::Json {
            let file = (failed == 0).then(|| file.to_string_lossy());
            console.print_json(&json!({
                "format": 1, "pack": id, "version": version, "digest": digest,
                "passed": passed, "failed": failed, "file": file, "needs": needs,
            }))?;
        } else {
            let (file, needs) = (printable(&file.to_string_lossy()).into_owned(), needs.join(", "));
            let mut lines = vec![match failed {
                0 => text!(
                    "{id} {version}：{passed} 个算例通过\n已写入 {file}\n{digest}\n",
                    "{id} {version}: {passed} examples passed\nWrote {file}\n{digest}\n"
                ),
                _ => text!(
                    "{id}：{failed} 个算例未通过，没有打包\n",
                    "{id}: {failed} examples failed, so nothing was written\n"
                ),
            }];
            if failed == 0 && !needs.is_empty() {
                lines.push(text!("它还依赖 {needs}，请一并交付\n", "Hand over what it depends on too: {needs}\n"));
            }
            console.print_text(&lines.iter().map(|line| line.get(console.language)).collect::<String>())?;
        }
        Ok(if failed == 0 { Exit::Pass } else { Exit::Fail })
    }

    fn load(&self) -> Result<Rules, Errors> {
        let (loaded, errors) = self.packs.load_each(&self.path)?;
        if !errors.is_empty() {
            return Err(Errors(errors));
        }
        let [only] = loaded.try_into().map_err(|_| {
            let path = self.path.display();
            Diagnostic::error("manifest", text!("{path} 中不止一个规则包", "{path} holds more than one pack"))
                .help(text!("请指明其中一个", "name one of them"))
        })?;
        Ok(only)
    }
}

/// Only a zipped pack is ever written over, and never by other rules that claim to be the same version.
fn write(pack: &Pack, file: &Path) -> Result<(), Errors> {
    if !is_archive(file) {
        let file = file.display();
        return Err(Diagnostic::error(
            "write",
            text!("{file} 应是以 .zip 结尾的文件", "{file} must be a file that ends in .zip"),
        )
        .into());
    }
    let (id, version) = (&pack.manifest().id, &pack.manifest().version);
    let is_rival =
        |old: Pack| (&old.manifest().id, &old.manifest().version) == (id, version) && old.digest() != pack.digest();
    if file.exists() && read_pack(file).is_ok_and(is_rival) {
        let file = file.display();
        let message =
            text!("{file} 已是 {id} {version}，内容却不同", "{file} is {id} {version} already, with other contents");
        let help = text!(
            "请在 pack.toml 中提高版本号；若旧文件从未交付，也可先删去它",
            "raise the version in pack.toml, or delete the old file if it was never handed over"
        );
        return Err(Diagnostic::error("write", message).help(help).into());
    }
    write_whole(file, &write_archive(pack)?, if is_pack(file) { Existing::Replace } else { Existing::Keep })
}

/// The packs that the first one rests on, and that its receiver's program does not have.
fn not_built_in(rules: &Rules) -> Result<Vec<String>, Errors> {
    let embedded = Catalog::embedded()?;
    let is_built_in = |pack: &Pack| {
        embedded
            .installed()
            .iter()
            .any(|one| one.pack.manifest().id == pack.manifest().id && one.pack.digest() == pack.digest())
    };
    let others = (1..rules.program().packs.len()).map(|pack| rules.pack(PackId::new(pack)));
    Ok(others
        .filter(|pack| !is_built_in(pack))
        .map(|pack| format!("{} {}", pack.manifest().id, pack.manifest().version))
        .collect())
}
