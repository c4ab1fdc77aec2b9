//! Tries each limit in `docs/limits.md` under a cap on memory and on time, and prints what each run took. It needs
//! Linux, with `prlimit`, `timeout` and GNU `time`. `cargo bench --bench limits -- script` runs those with that word.

mod packs;
mod records;

use std::io::{Cursor, Write};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs};

const MEMORY_CAP: u64 = 8 << 30;
const SECONDS_CAP: &str = "120";

/// A project that is made for one limit, and what the program must say of it.
struct Trial {
    name: &'static str,
    make: Box<dyn Fn(&Path)>,
    command: &'static str,
    /// None if it is within the limit, and must pass.
    refusal: Option<&'static str>,
}

fn within(name: &'static str, make: impl Fn(&Path) + 'static) -> Trial {
    Trial { name, make: Box::new(make), command: "check . --summary", refusal: None }
}

fn past(name: &'static str, refusal: &'static str, make: impl Fn(&Path) + 'static) -> Trial {
    Trial { command: "check .", refusal: Some(refusal), ..within(name, make) }
}

fn write(folder: &Path, name: &str, contents: impl AsRef<[u8]>) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// A zip file, in which each part is some text so many times over.
fn zipped(parts: impl IntoIterator<Item = (String, String, usize)>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text, times) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        (0..times).for_each(|_| zip.write_all(text.as_bytes()).unwrap());
    }
    zip.finish().unwrap().into_inner()
}

impl Trial {
    fn holds(&self) -> bool {
        let folder = tempfile::tempdir().unwrap();
        packs::start(folder.path(), "shall c: x > 0", "");
        (self.make)(folder.path());
        let mut capped = Command::new("/usr/bin/time");
        capped.args(["-f", "%e %M", "timeout", SECONDS_CAP, "prlimit", &format!("--as={MEMORY_CAP}")]);
        capped.arg(env!("CARGO_BIN_EXE_tiaowen")).args(self.command.split(' ')).args(["--lang", "en"]);
        let output = capped.current_dir(folder.path()).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let (seconds, kibibytes) = said.lines().last().unwrap().split_once(' ').unwrap();
        let holds = match self.refusal {
            None => output.status.success(),
            // Messages are wrapped.
            Some(refusal) => {
                let flat = Vec::from_iter(said.split_whitespace()).join(" ");
                matches!(output.status.code(), Some(1 | 2)) && flat.contains(refusal)
            }
        };
        let (side, megabytes) =
            (self.refusal.map_or("within", |_| "past"), kibibytes.parse::<u64>().unwrap() * 1024 / 1_000_000);
        println!("{:<34} {side:<7} {seconds:>6} s {megabytes:>5} MB", self.name);
        if !holds {
            println!("WRONG: {}\n{}", output.status, String::from_iter(said.chars().take(600)));
        }
        holds
    }
}

fn main() -> ExitCode {
    let words: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |trial: &Trial| words.is_empty() || words.iter().any(|word| trial.name.contains(word));
    let trials =
        [packs::of_folders(), packs::of_rule_files(), packs::of_scripts(), records::all()].into_iter().flatten();
    let wrong = trials.filter(is_wanted).filter(|trial| !trial.holds()).count();
    println!("{wrong} went wrong");
    ExitCode::from(u8::from(wrong > 0))
}
