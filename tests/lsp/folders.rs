//! Following the editor's folders, and the files in them.

use std::fs;

use super::*;

impl Editor {
    /// Tells of a file that was created (1), changed (2) or deleted (3).
    fn tell(&mut self, name: &str, change: u8) {
        let params = json!({ "changes": [{ "uri": self.uri(name), "type": change }] });
        self.client.send([json!({ "method": "workspace/didChangeWatchedFiles", "params": params })]);
    }

    fn symbols(&mut self, query: &str) -> Vec<String> {
        strings(&self.client.request("workspace/symbol", json!({ "query": query })).unwrap(), "/containerName")
    }

    fn write_roofs(&self, folder: &str) {
        self.scratch.write(&format!("{folder}/pack.toml"), manifest("roofs", "1.0.0", ""));
        self.scratch.write(&format!("{folder}/a.clause"), "fn pitch(x: m) = x");
    }
}

#[test]
fn folders_are_followed_as_they_are_added_and_removed() {
    let mut editor = Editor::new();
    assert_eq!(editor.client.capabilities["workspace"]["workspaceFolders"]["changeNotifications"], true);
    editor.write_roofs("elsewhere/roofs");
    let folder = json!([{ "uri": uri(&editor.scratch.path().join("elsewhere")), "name": "elsewhere" }]);
    for (event, found) in
        [(json!({ "added": folder, "removed": [] }), &["roofs"][..]), (json!({ "added": [], "removed": folder }), &[])]
    {
        editor.client.send([json!({ "method": "workspace/didChangeWorkspaceFolders", "params": { "event": event } })]);
        assert_eq!(editor.symbols("pitch"), found);
        assert_eq!(editor.symbols("slenderness"), ["base"]);
    }
}

#[test]
fn a_pack_is_followed_as_it_is_made_changed_moved_and_removed() {
    let mut editor = Editor::new();
    editor.write_roofs(&format!("{FOLDER}/deep/roofs"));
    editor.tell("deep/roofs/pack.toml", 1);
    assert_eq!(editor.symbols("pitch"), ["roofs"]);

    fs::write(editor.path("deep/roofs/a.clause"), "fn slope(x: m) = x").unwrap();
    editor.tell("deep/roofs/a.clause", 2);
    assert_eq!((editor.symbols("pitch").len(), editor.symbols("slope").len()), (0, 1));

    fs::rename(editor.path("deep"), editor.path("moved")).unwrap();
    editor.tell("deep", 3);
    assert_eq!(editor.symbols("slope"), [""; 0]);
    editor.tell("moved", 1);
    assert_eq!(editor.symbols("slope"), ["roofs"]);
}

#[test]
fn a_changed_sheet_is_read_again() {
    let watching = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut editor = projects::editor(&[("house/a.csv", "id,depth (mm)\nJ1,149\n")]).declaring(watching);
    assert_has(&editor.client.asked("client/registerCapability").to_string(), &[",et,", ",zip,", "CLAUSE"]);
    editor.type_in(projects::PROJECT, &projects::project("joist = \"a.csv\""));
    let fails = |id: &'static str| move |published: &Value| published["diagnostics"].to_string().contains(id);
    editor.client.published(&editor.file.clone(), fails("J1"));
    fs::write(editor.path("house/a.csv"), "id,depth (mm)\nJ1,150\nJ22,140\n").unwrap();
    editor.tell("house/a.csv", 2);
    editor.client.published(&editor.file.clone(), fails("J22"));
}

/// Permissions do not stop root, so this folder cannot be read because its path is too long.
#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_read_loses_no_pack() {
    let (editor, part) = (Editor::new(), "x".repeat(250));
    fs::create_dir_all(editor.path(&[&*part; 6].join("/"))).unwrap();
    let root = editor.scratch.path().join([&*part; 12].join("/"));
    fs::create_dir_all(root.parent().unwrap()).unwrap();
    fs::rename(editor.path(""), &root).unwrap();
    assert_eq!(tiaowen_standards::search_packs(&root).unreadable.len(), 1);

    let mut client = Client::start(&root, &editor.scratch.path().join("cache"), "en");
    let found = client.request("workspace/symbol", json!({ "query": "slenderness" })).unwrap();
    assert_eq!(strings(&found, "/containerName"), ["base"]);
}

#[test]
fn file_names_may_be_in_any_case() {
    let upper = manifest("upper", "1.0.0", "[dependencies]\nbase = \"1\"");
    let files = [("upper/PACK.TOML", &*upper), ("upper/A.RHAI", "fn half(x) { x / 2.0 }")];
    let mut editor = Editor::with(&files, "en");
    let text = format!("script half(x: m) -> m file \"a.rhai\"\n{}", clause("let a = half(spn)"));
    let errors = editor.type_in("upper/A.CLAUSE", &text).errors();
    assert!(errors.len() == 1 && errors[0].contains("«spn»"), "{errors:?}");
    assert_has(&editor.type_in("upper/PACK.TOML", "format = ").errors()[0], &["manifest"]);
}

#[test]
fn a_zipped_dependency_opens_as_a_read_only_copy() {
    let editor = Editor::new();
    let base = tiaowen_standards::read_pack(&editor.path("base")).unwrap();
    fs::write(editor.path("base.zip"), tiaowen_standards::write_archive(&base).unwrap()).unwrap();
    fs::remove_dir_all(editor.path("base")).unwrap();
    let mut editor = editor.declaring(json!({}));
    assert_eq!(editor.rules("shall a: lo‸ad < 1 kPa").errors(), [""; 0]);
    assert_has(&editor.definition(), &["words.clause: input «load»"]);
    assert_has(&editor.rename("weight").unwrap_err(), &["zipped"]);
}
