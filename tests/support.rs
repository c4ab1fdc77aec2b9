//! Runs the binary in a scratch folder, or in the repository.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// The repository's root.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}

/// What one run of the binary gave.
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}\n{}", self.out, self.err))
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}\n{}", self.out, self.err);
        self
    }

    /// Asserts that standard output or standard error has each of `words`.
    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        for word in words {
            assert!(
                self.out.contains(word) || self.err.contains(word),
                "no `{word}`, with exit {}, in:\n{}\n{}",
                self.code,
                self.out,
                self.err
            );
        }
        self
    }
}

/// The binary, in English and without colour, ready to run in `folder`.
pub fn command(folder: &Path) -> assert_cmd::Command {
    // `.ci/wine` gives another.
    let program = std::env::var_os("TIAOWEN_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_tiaowen").into());
    let mut command = assert_cmd::Command::new(program);
    command.current_dir(folder).env("LC_ALL", "C").env_remove("CLICOLOR_FORCE");
    command
}

pub fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    let output = command(folder).args(arguments).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Run {
        code: output.status.code().expect("the program was killed"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs the binary in the repository's root.
pub fn run(arguments: &[&str]) -> Run {
    run_in(&root(), arguments)
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// A new folder that holds these files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(path, text)| scratch.write(path, text));
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Copies a folder of the repository to the same path here.
    pub fn copy_in(&self, folder: &str) {
        for entry in fs::read_dir(root().join(folder)).unwrap().map(Result::unwrap) {
            let path = format!("{folder}/{}", entry.file_name().to_str().unwrap());
            if entry.path().is_dir() { self.copy_in(&path) } else { self.write(&path, fs::read(entry.path()).unwrap()) }
        }
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        run_in(self.path(), arguments)
    }
}

/// The floor of the commentary's Harbin design, with `top` before its zone and `more` in it.
pub fn harbin_floor(top: &str, more: &str) -> String {
    let zone = r#"id = "floor"
pile_type = "granular"
soil = "fill"
diameter = "550 mm"
spacing = "1.7 m"
layout = "triangle"
penetration = "15 cm"
f_ak = "110 kPa"
alpha = 1.18
n = 5
f_required = "180 kPa""#;
    format!("format = 1\nname = \"test\"\nstandards = [\"tcecs-rcp\"]\n{top}\n[[zone]]\n{zone}\n{more}\n")
}

/// The one result in a JSON answer of a check, written `clause/check`, on a subject.
#[track_caller]
pub fn result<'a>(answer: &'a Value, subject: &str, check: &str) -> &'a Value {
    let (clause, name) = check.split_once('/').unwrap();
    let results = answer["results"].as_array().unwrap().iter();
    let found: Vec<_> =
        results.filter(|one| one["subject"] == subject && one["clause"] == clause && one["check"] == name).collect();
    assert_eq!(found.len(), 1, "{subject} {check}");
    found[0]
}

/// The manifest of an invented pack, with `more` lines after it.
pub fn manifest(id: &str, version: &str, more: &str) -> String {
    format!(
        "format = 1\nid = \"{id}\"\nversion = \"{version}\"\ntitle = {{ zh = \"虚构\", en = \"Invented\" }}\n{more}\n"
    )
}
