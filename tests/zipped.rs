//! A pack as one zip file works wherever its folder does.

use std::fs;
use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::floors::{RULES, amendment, floors, pack, packs_used, project};
use crate::support::{Scratch, manifest};

const ZIP: &str = "floors-1.0.0.zip";

fn tested(span: &str) -> String {
    let example = format!("example \"e\" {{\n given span = {span}\n expect span passes\n }}\n    should long");
    RULES.replace("should long", &example)
}

/// A project under `floors`, which is in `mine` and not beside it.
fn desk() -> Scratch {
    let scratch = Scratch::with(&[("project.toml", &project("\"floors\"", ""))]);
    pack(&scratch, "mine", ("floors", "1.0.0"), "", &tested("4 m"));
    scratch
}

/// A zip file as another program might make it.
pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The same bytes with a name changed to another of its length, which the writer would not have written.
fn renamed(mut zip: Vec<u8>, old: &str, new: &[u8]) -> Vec<u8> {
    while let Some(at) = zip.windows(old.len()).position(|bytes| bytes == old.as_bytes()) {
        zip[at..at + old.len()].copy_from_slice(new);
    }
    zip
}

fn digest(scratch: &Scratch, pack: &str) -> String {
    let answer = scratch.run(&["check", ".", "--pack", pack, "--format", "json"]).exits(0).json();
    answer["packs"][0]["digest"].as_str().unwrap().to_owned()
}

#[test]
fn a_zipped_pack_has_the_digest_of_its_folder_and_always_the_same_bytes() {
    let scratch = desk();
    let of_folder = digest(&scratch, "mine");
    scratch.run(&["zip", "mine"]).exits(0).says(&["1 examples passed", ZIP, &of_folder]);
    assert_eq!(digest(&scratch, ZIP), of_folder);
    let again = scratch.run(&["zip", ZIP, "-o", "again.ZIP", "--format", "json"]).exits(0).json();
    assert_eq!((again["file"].as_str(), again["digest"].as_str()), (Some("again.ZIP"), Some(&*of_folder)));
    assert_eq!(fs::read(scratch.path().join("again.ZIP")).unwrap(), fs::read(scratch.path().join(ZIP)).unwrap());
}

#[test]
fn every_command_takes_a_zipped_pack() {
    let scratch = desk();
    scratch.run(&["zip", "mine"]).exits(0);
    fs::remove_dir_all(scratch.path().join("mine")).unwrap();
    scratch.run(&["test", ZIP]).exits(0).says(&["floors: 1 examples passed"]);
    scratch.run(&["lint", ZIP]).exits(1).says(&["floors-1.0.0.zip/a.clause", "no-example"]);
    scratch.run(&["coverage", ZIP]).exits(0).says(&["Load"]);
    scratch.run(&["inputs", ZIP]).exits(0).says(&["timber"]);
    scratch.run(&["init", "new", "--standard", ZIP]).exits(0).says(&["--pack floors-1.0.0.zip"]);
    floors(&scratch, "later/floors", "1.1.0", "3 m");
    scratch.run(&["diff", ZIP, "later/floors"]).says(&["3 m"]);

    amendment(&scratch, "local", "local", "amend floors 1 because \"甲\" {\n replace shall span: span <= 3 m\n}");
    scratch.run(&["zip", "local"]).exits(0).says(&["depends on too: floors 1.0.0"]);

    fs::create_dir(scratch.path().join("packs")).unwrap();
    fs::rename(scratch.path().join(ZIP), scratch.path().join("packs").join(ZIP)).unwrap();
    assert_eq!(packs_used(&scratch, &[]), ["floors 1.0.0"]);
    scratch.run(&["vendor", "."]).exits(0).says(&["already in"]);
    scratch.run(&["check", "."]).exits(0);
    pack(&scratch, "mine", ("floors", "1.0.0"), "", RULES);
    fs::remove_file(scratch.path().join("packs").join(ZIP)).unwrap();
    scratch.run(&["zip", "mine", "-o", "packs/floors-1.0.0.zip"]).exits(0);
    scratch.run(&["check", "."]).exits(2).says(&["has changed since it was locked"]);
}

#[test]
fn nothing_is_written_for_a_pack_that_fails_nor_over_another_file() {
    let scratch = desk();
    scratch.write("records.zip", zipped(&[("log.csv", b"id")]));
    let records = fs::read(scratch.path().join("records.zip")).unwrap();
    scratch.run(&["zip", "mine", "-o", "records.zip"]).exits(2).says(&["a file of that name exists"]);
    assert_eq!(fs::read(scratch.path().join("records.zip")).unwrap(), records);
    scratch.run(&["zip", "mine", "-o", "project.toml"]).exits(2).says(&["ends in .zip"]);
    scratch.run(&["test", "."]).exits(0);

    // A zip file that was made earlier is no rival of its folder.
    scratch.run(&["zip", "mine", "-o", "old.zip"]).exits(0);
    scratch.write("mine/b.clause", "# later");
    scratch.run(&["zip", "mine", "-o", "old.zip"]).exits(2).says(&["with other contents"]);
    amendment(&scratch, "local", "local", "");
    scratch.run(&["test", "."]).exits(0);
    scratch.run(&["test", "local"]).exits(0);

    scratch.write("mine/a.clause", tested("5 m"));
    scratch.run(&["zip", "mine"]).exits(1).says(&["1 examples failed"]);
    scratch.write("mine/a.clause", "clause {");
    scratch.run(&["zip", "mine"]).exits(2);
    assert!(!scratch.path().join(ZIP).exists());
}

#[test]
fn a_folder_that_another_program_zipped_is_read_as_the_folder() {
    let (scratch, manifest) = (desk(), manifest("floors", "1.0.0", ""));
    fs::remove_file(scratch.path().join("mine/a.clause")).unwrap();
    scratch.write("mine/条文/楼板.CLAUSE", RULES);
    let (manifest, rules, junk) = (manifest.as_bytes(), RULES.as_bytes(), &b"\xff not a rule"[..]);
    let windows = zipped(&[("top\\PACK.TOML", manifest), ("top\\AAAA\\BBBB.CLAUSE", rules), ("top\\notes.docx", junk)]);
    // 条文 and 楼板, in GBK.
    let windows = renamed(renamed(windows, "AAAA", b"\xcc\xf5\xce\xc4"), "BBBB", b"\xc2\xa5\xb0\xe5");
    let mac = zipped(&[("a/pack.toml", manifest), ("a/条文/楼板.CLAUSE", rules), ("__MACOSX/a/._pack.toml", junk)]);
    let bare = zipped(&[
        ("./pack.toml", manifest),
        ("条文/楼板.CLAUSE", rules),
        (".git/x.clause", junk),
        ("inner/pack.toml", junk),
        ("inner/deep/x.clause", junk),
    ]);
    for bytes in [windows, mac, bare] {
        scratch.write("theirs.zip", bytes);
        assert_eq!(digest(&scratch, "theirs.zip"), digest(&scratch, "mine"));
    }
}

#[test]
fn a_zip_file_that_is_odd_or_too_large_is_refused_by_name() {
    let (scratch, manifest) = (desk(), manifest("floors", "1.0.0", ""));
    let with = |more: &[(&str, &[u8])]| zipped(&[&[("pack.toml", manifest.as_bytes())], more].concat());
    let (blank, names) = (vec![b' '; 5 << 20], (0..2000).map(|n| format!("{n}.clause")).collect::<Vec<_>>());
    let many = |count, size| with(&names[..count].iter().map(|name| (&**name, &blank[..size])).collect::<Vec<_>>());
    let whole = with(&[("a.clause", RULES.as_bytes())]);
    let mut linked = zip::ZipWriter::new_append(Cursor::new(with(&[]))).unwrap();
    linked.add_symlink("a.clause", "../mine/a.clause", SimpleFileOptions::default()).unwrap();
    for (bytes, why) in [
        (with(&[("../a.clause", b"")]), "could lead out"),
        (with(&[("/a.clause", b"")]), "could lead out"),
        (with(&[("C:\\a.clause", b"")]), "could lead out"),
        (with(&[("a/b.clause", b""), ("a\\b.clause", b"")]), "two files of one name"),
        (
            renamed(with(&[("one.clause", b""), ("two.clause", b"")]), "two.clause", b"one.clause"),
            "two files of one name",
        ),
        (linked.finish().unwrap().into_inner(), "cannot hold a link"),
        (with(&[("a.clause", &blank)]), "limit of 4 MiB"),
        (many(9, 4 << 20), "2000 files or 32 MiB"),
        (many(2000, 0), "2000 files or 32 MiB"),
        (with(&[("1/2/3/4/5/6/7/8/9/a.clause", b"")]), "nest past the limit of 8"),
        (with(&[("a.clause", b"\n\xcc\xf5")]), "line 2 is not UTF-8"),
        (whole[..whole.len() / 2].to_vec(), "not a whole zip file"),
        (zipped(&[("log.csv", b"")]), "holds no pack"),
        (zipped(&[("a/pack.toml", b""), ("b/pack.toml", b"")]), "several packs"),
    ] {
        scratch.write("odd.zip", bytes);
        scratch.run(&["test", "odd.zip"]).exits(2).says(&["odd.zip", why]);
    }
}
