//! What is in `packs/` beside a project: broken packs, zip files, and names in another case.

use std::fs;

use crate::floors::{barn, floors, packs_used};
use crate::support::{Scratch, harbin_floor, manifest};
use crate::zipped::zipped;

const STRICTER: &str = "clause 3 \"短跨\" en \"Short\" {\n    for bay\n    shall short: span <= 3 m\n}\n";

#[test]
fn a_broken_pack_that_is_not_used_is_a_warning() {
    for (path, bytes) in [
        ("packs/draft/pack.toml", &b"id = \"roofs\"\nversion = "[..]),
        ("packs/draft/pack.toml", b"\xcc\xf5"),
        ("packs/draft.zip", b"PK"),
    ] {
        let scratch = barn("\"floors\"");
        scratch.write(path, bytes);
        scratch.run(&["check", "."]).exits(0).says(&["warning[broken-pack]", "packs/draft"]);
        scratch.run(&["vendor", "."]).exits(0);
        scratch.run(&["check", "."]).exits(0).says(&["warning[broken-pack]"]);
    }
}

#[test]
fn no_older_version_stands_in_for_a_broken_one() {
    let newer = manifest("floors", "1.1.0", "");
    for (path, bytes) in [
        ("packs/new/pack.toml", format!("{newer}oops").into_bytes()),
        ("packs/new/PACK.TOML", [newer.as_bytes(), b"# \xcc\xf5"].concat()),
        ("packs/floors-1.1.0/pack.toml", b"".to_vec()),
        ("packs/Floors new.zip", b"PK".to_vec()),
        ("packs/new.zip", zipped(&[("x/pack.toml", newer.as_bytes()), ("x/a.clause", b"\xcc\xf5")])),
    ] {
        let scratch = barn("\"floors\"");
        scratch.write(path, bytes);
        scratch.run(&["check", "."]).exits(2).says(&[path.split('/').nth(1).unwrap()]);
    }
    // Nor does a built-in one, for a pack that a standard depends on.
    let scratch = Scratch::with(&[("project.toml", &harbin_floor("", "")), ("packs/mine/pack.toml", "id = 'ground'")]);
    scratch.run(&["check", "."]).exits(2).says(&["packs/mine/pack.toml"]);
}

#[test]
fn a_pack_that_is_missing_is_explained_by_the_broken_one() {
    for is_locked in [false, true] {
        let scratch = barn("\"floors\"");
        if is_locked {
            scratch.run(&["vendor", "."]).exits(0);
        }
        scratch.write("packs/floors/a.clause", b"\xcc\xf5");
        scratch.run(&["check", "."]).exits(2).says(&["line 1 is not UTF-8"]);
    }
}

#[test]
fn a_zip_file_gives_way_to_the_folder_of_its_version() {
    let scratch = barn("\"floors\"");
    scratch.run(&["vendor", "."]).exits(0);
    scratch.run(&["zip", "packs/floors", "-o", "packs/a.zip"]).exits(0);
    assert_eq!(scratch.run(&["check", "."]).exits(0).err, "");
    floors(&scratch, "other", "1.0.0", "3 m");
    fs::remove_file(scratch.path().join("packs/a.zip")).unwrap();
    scratch.run(&["zip", "other", "-o", "packs/a.zip"]).exits(0);
    scratch.run(&["check", "."]).exits(0).says(&["the folder is used"]);
}

#[test]
fn extensions_and_the_manifest_may_be_in_any_case() {
    let scratch = barn("\"floors\"");
    scratch.run(&["vendor", "."]).exits(0);
    let folder = scratch.path().join("packs/floors");
    fs::rename(folder.join("pack.toml"), folder.join("Pack.TOML")).unwrap();
    assert_eq!(packs_used(&scratch, &[]), ["floors 1.0.0"]);

    fs::remove_file(scratch.path().join("tiaowen.lock")).unwrap();
    scratch.write("packs/floors/B.CLAUSE", STRICTER.replace("    ", "\t"));
    scratch.run(&["check", "."]).exits(1).says(&["3 Short"]);
    scratch.run(&["fmt", "packs/floors/B.CLAUSE"]).exits(0);
    assert_eq!(fs::read_to_string(folder.join("B.CLAUSE")).unwrap(), STRICTER);
}

#[test]
fn a_lock_that_left_out_a_file_in_capitals_still_holds_and_says_so() {
    // Such a file was once not read, so a lock made beside it is the lock made without it.
    let scratch = barn("\"floors\"");
    scratch.run(&["vendor", "."]).exits(0);
    let lock = || fs::read_to_string(scratch.path().join("tiaowen.lock")).unwrap();
    let before = lock();
    scratch.write("packs/floors/B.CLAUSE", STRICTER);
    scratch.run(&["check", "."]).exits(0).says(&["B.CLAUSE: not part of the locked pack", "vendor --update"]);
    scratch.run(&["check", ".", "--pack", "packs/floors"]).exits(0);
    scratch.run(&["vendor", "."]).exits(0);
    assert_eq!(lock(), before);

    scratch.run(&["vendor", ".", "--update"]).exits(0);
    scratch.run(&["check", "."]).exits(1).says(&["3 Short"]);
    scratch.write("packs/floors/B.CLAUSE", "");
    scratch.run(&["check", "."]).exits(2).says(&["has changed since it was locked"]);
}

#[test]
fn a_rule_file_that_notepad_has_renamed_is_not_passed_over_in_silence() {
    let amendment = "nature = \"amendment\"\n[dependencies]\ntcecs-rcp = \"1\"";
    let scratch = Scratch::with(&[
        ("project.toml", &crate::support::harbin_floor("", "").replace("\"tcecs-rcp\"", "\"local\", \"tcecs-rcp\"")),
        ("packs/local/pack.toml", &crate::support::manifest("local", "1.0.0", amendment)),
        ("packs/local/4.2.4.clause.txt", "# stricter"),
    ]);
    scratch.run(&["check", "."]).exits(2).says(&["has no rule file", "4.2.4.clause.txt ends in .txt"]);
    scratch.write("packs/local/other.clause", "# nothing yet");
    scratch.run(&["check", "."]).exits(1).says(&["4.2.4.clause.txt ends in .txt"]);
}
