//! Record files. All the data here is invented, and each expected value is the one typed in the file.

mod cells;
mod formats;
mod joins;
mod laboratory;
mod large;
mod layouts;
mod marks;
mod mutations;
mod surveys;
mod unread;
mod workbooks;

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use tiaowen_engine::{Errors, Project, Rules, Shown, Thing};
use tiaowen_lang::Language;
use tiaowen_standards::{Catalog, Request};

pub static RULES: LazyLock<Rules> =
    LazyLock::new(|| Catalog::embedded().unwrap().load(&[Request::parse("tcecs-rcp").unwrap()]).unwrap());

pub const HEAD: &str = "format = 1\nstandards = [\"tcecs-rcp\"]\n";

/// Reads a zone `a` with these further lines, in which every file holds `bytes`.
fn read(lines: &str, bytes: impl AsRef<[u8]>) -> Read {
    Read(tiaowen_data::fuzz::sheet(&RULES, &format!("{HEAD}[[zone]]\nid = \"a\"\n{lines}"), bytes.as_ref()))
}

fn piles(bytes: impl AsRef<[u8]>) -> Read {
    read("pile = \"log\"", bytes)
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub struct Read(pub Result<Project, Errors>);

impl Read {
    #[track_caller]
    pub fn project(&self) -> &Project {
        self.0.as_ref().unwrap_or_else(|errors| panic!("{errors}"))
    }

    /// A line for each thing of a kind: its ids under the zone, and its inputs by name in their usual units.
    #[track_caller]
    pub fn lines(&self, kind: &str) -> Vec<String> {
        let (facts, vocabulary) = (&self.project().facts, RULES.vocabulary());
        let kind = vocabulary.kind(kind).unwrap();
        let line = |thing: Thing| {
            let given = vocabulary[kind].inputs.iter().filter_map(|&id| {
                let shown = Shown::of_input(RULES.program(), &vocabulary[id].ty, Some(facts.get(thing, id)?));
                let plain = shown.figure().map(|figure| ((figure.value * 1e9).round() / 1e9).to_string());
                Some(format!(" {}={}", vocabulary[id].name, plain.unwrap_or_else(|| shown.text(Language::En))))
            });
            let mut given: Vec<_> = given.collect();
            given.sort();
            let path = facts.path(thing);
            let ids: Vec<_> =
                path.trim_start_matches("zone:a/").split('/').map(|step| step.split_once(':').unwrap().1).collect();
            format!("{}{}", ids.join("/"), given.concat())
        };
        facts.things(kind).map(line).collect()
    }

    #[track_caller]
    pub fn has(self, kind: &str, expected: &[&str]) -> Self {
        assert_eq!(self.lines(kind), expected, "{}", self.all_notes());
        self
    }

    #[track_caller]
    fn all_notes(&self) -> String {
        self.project().intake.iter().flat_map(|intake| &intake.notes).map(|note| format!("{}\n", note.en)).collect()
    }

    #[track_caller]
    fn notes(self, words: &[&str]) -> Self {
        words.iter().for_each(|word| assert!(self.all_notes().contains(word), "no `{word}` in:\n{}", self.all_notes()));
        self
    }

    /// Asserts that there is one error for each list of words, and that it has them all.
    #[track_caller]
    pub fn refused(self, expected: &[&[&str]]) -> Errors {
        let Err(errors) = self.0 else { panic!("it was read: {:?}", self.lines("pile")) };
        assert_eq!(errors.0.len(), expected.len(), "{errors}");
        for (error, words) in errors.0.iter().zip(expected) {
            words.iter().for_each(|word| assert!(error.to_string().contains(word), "no `{word}` in:\n{errors}"));
            assert!(error.message.zh.contains(|c: char| !c.is_ascii()) && !error.message.en.is_empty());
        }
        errors
    }
}
