//! `tiaowen lsp`, driven over standard input and output. In a text, `‸` marks the cursor.

mod abilities;
mod client;
mod completion;
mod editing;
mod folders;
mod navigation;
mod pack_files;
mod projects;
mod protocol;
mod renaming;
mod words;

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::{Scratch, manifest};
use client::{Client, changed, end_of, opened, uri};

/// Every test works under a path with a space and Chinese in it.
const FOLDER: &str = "规则 目录";
const RULES: &str = "floors/rules.clause";
const VOCABULARY: &str = "base/words.clause";

const WORDS: &str = r#"choice timber {
    pine "松木" en "Pine" also "红松"
    oak  "栎木" en "Oak"
}
kind bay in project "开间" en "Bay" {
    input timber: timber "木材" en "Timber"
    input span: m "跨度" en "Span" symbol "l" heading "净跨" possible over 0 m
    input load: kPa "荷载" en "Load"
    let area = span * span "面积" en "Area"
}
kind joist in bay "搁栅" en "Joist" {
    input depth: mm "截面高度" en "Depth"
}
fn slenderness(length: m, height: mm) = length / height "跨高比" en "Slenderness"
clause 1.1 "上限" en "Ceiling" {
    for bay
    let ceiling = 4 kPa "上限" en "Ceiling"
    shall light: load <= ceiling "荷载较轻" en "The load is light"
}
"#;

/// A clause about a bay, with `body` in it.
fn clause(body: &str) -> String {
    format!("clause 2.1 \"承载力\" en \"Capacity\" {{\n    for bay\n    {body}\n}}\n")
}

/// An editor on two invented packs: `base`, and `floors`, which depends on it.
struct Editor {
    client: Client,
    scratch: Scratch,
    /// The text and version of each open file, by its address.
    open: HashMap<String, (String, i64)>,
    /// The file that was typed in last, and the cursor in it.
    file: String,
    cursor: Value,
}

impl Editor {
    fn new() -> Self {
        Self::with(&[], "en")
    }

    fn with(more: &[(&str, &str)], language: &str) -> Self {
        let (base, floors) =
            (manifest("base", "1.0.0", ""), manifest("floors", "1.0.0", "[dependencies]\nbase = \"1\""));
        let scratch = Scratch::with(&[]);
        for (name, text) in
            [("base/pack.toml", &*base), ("floors/pack.toml", &floors), (VOCABULARY, WORDS)].iter().chain(more)
        {
            scratch.write(&format!("{FOLDER}/{name}"), text);
        }
        let client = Client::start(&scratch.path().join(FOLDER), &scratch.path().join("cache"), language);
        Self { client, scratch, open: HashMap::new(), file: String::new(), cursor: Value::Null }
    }

    /// The same files in an editor that declares only these capabilities.
    fn declaring(mut self, capabilities: Value) -> Self {
        self.client = Client::declaring(capabilities, &self.path(""), &self.scratch.path().join("cache"), "en");
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(FOLDER).join(name)
    }

    fn uri(&self, name: &str) -> String {
        uri(&self.path(name))
    }

    /// Makes this the unsaved text of a file, and puts the cursor at its mark.
    fn type_in(&mut self, name: &str, marked: &str) -> &mut Self {
        let text = marked.replace('‸', "");
        (self.file, self.cursor) = (self.uri(name), end_of(marked.split('‸').next().unwrap()));
        let version = self.open.get(&self.file).map_or(1, |open| open.1 + 1);
        let message = if version == 1 {
            opened(&self.file, &text)
        } else {
            changed(&self.file, version, json!({ "text": text }))
        };
        self.client.send([message]);
        self.open.insert(self.file.clone(), (text, version));
        self
    }

    fn rules(&mut self, body: &str) -> &mut Self {
        self.type_in(RULES, &clause(body))
    }

    /// Makes any request about the cursor or its file. A server ignores the parameters that it does not need.
    fn attempt(&mut self, method: &str, new_name: &str) -> Result<Value, String> {
        let start = if method == "inlayHint" { end_of("") } else { self.cursor.clone() };
        let params = json!({
            "textDocument": { "uri": self.file },
            "position": self.cursor,
            "range": { "start": start, "end": self.cursor },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": new_name,
        });
        self.client.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    fn ask(&mut self, method: &str) -> Value {
        self.attempt(method, "").unwrap()
    }

    fn completions(&mut self) -> Vec<String> {
        strings(&self.ask("completion")["items"], "/label")
    }

    fn hover(&mut self) -> String {
        self.ask("hover")["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    fn text(&self, uri: &str) -> String {
        let saved = || std::fs::read_to_string(url::Url::parse(uri).unwrap().to_file_path().unwrap()).unwrap();
        self.open.get(uri).map_or_else(saved, |open| open.0.clone())
    }

    /// The file's name and the line of a place, with the place in `«»`.
    fn show(&self, uri: &str, range: &Value) -> String {
        let text = self.text(uri);
        let (start, end) = (offset(&text, &range["start"]), offset(&text, &range["end"]));
        let (before, after) = (text[..start].rsplit('\n').next().unwrap(), text[end..].lines().next().unwrap_or(""));
        format!("{}: {}«{}»{after}", uri.rsplit('/').next().unwrap(), before.trim_start(), &text[start..end])
    }

    fn located(&self, location: &Value) -> String {
        self.show(location["uri"].as_str().unwrap(), &location["range"])
    }

    /// The diagnostics of the latest text that was typed.
    fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.open[&self.file].1;
        self.client.published(&self.file, |published| published["version"] == version)
    }

    /// Its errors, each as its place and its message.
    fn errors(&mut self) -> Vec<String> {
        let errors = self.diagnostics().into_iter().filter(|one| one["severity"] == 1);
        errors
            .map(|one| format!("{}\n{}", self.show(&self.file, &one["range"]), one["message"].as_str().unwrap()))
            .collect()
    }

    /// The text of a file after some edits.
    fn edited(&self, uri: &str, edits: &Value) -> String {
        let mut text = self.text(uri);
        for edit in edits.as_array().unwrap().iter().rev() {
            let range = offset(&text, &edit["range"]["start"])..offset(&text, &edit["range"]["end"]);
            text.replace_range(range, edit["newText"].as_str().unwrap());
        }
        text
    }

    fn definition(&mut self) -> String {
        let location = self.ask("definition");
        self.located(&location)
    }

    /// The new text of each file that a rename changes, by its name.
    fn rename(&mut self, new: &str) -> Result<HashMap<String, String>, String> {
        let edit = self.attempt("rename", new)?;
        let changes = edit["changes"].as_object().unwrap().iter();
        Ok(changes.map(|(uri, edits)| (uri.rsplit('/').next().unwrap().to_owned(), self.edited(uri, edits))).collect())
    }

    /// The titles of the quick fixes at the cursor.
    fn fixes(&mut self) -> Vec<String> {
        strings(&self.ask("codeAction"), "/title")
    }

    /// The text after the first quick fix is applied.
    fn fix(&mut self) -> String {
        let edits = self.ask("codeAction")[0]["edit"]["changes"][&self.file].take();
        self.edited(&self.file, &edits)
    }

    /// The text after the first completion is accepted.
    fn accept(&mut self) -> String {
        let edit = self.ask("completion")["items"][0]["textEdit"].take();
        self.edited(&self.file, &json!([edit]))
    }
}

fn offset(text: &str, position: &Value) -> usize {
    let line: usize = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units: Vec<_> = text[line..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    line + String::from_utf16(&units).expect("a position splits a character").len()
}

/// One text of each of a list's items.
fn strings(list: &Value, pointer: &str) -> Vec<String> {
    let items = list.as_array().into_iter().flatten();
    items.map(|item| item.pointer(pointer).and_then(Value::as_str).unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}
