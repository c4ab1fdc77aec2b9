//! The workbench's guards, each against a server that the test starts. `browser/` uses its page.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Scratch, harbin_floor, run};

const LAYERS: &str = "thickness (m)\n5\n";

/// A workbench on the project in the folder `job`, with a sheet beside that folder that is none of its business.
struct Server {
    scratch: Scratch,
    process: Child,
    host: String,
    token: String,
}

struct Reply {
    status: u16,
    head: String,
    body: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Server {
    fn start() -> Self {
        Self::start_with(&["open", "job", "--no-browser"])
    }

    fn start_with(arguments: &[&str]) -> Self {
        let scratch = Scratch::with(&[("job/project.toml", &harbin_floor("", "")), ("private.csv", LAYERS)]);
        let mut command = Command::new(env!("CARGO_BIN_EXE_tiaowen"));
        // With no path to find one on, no browser is opened.
        command
            .args(arguments)
            .env("PATH", "")
            .env_remove("BROWSER")
            .current_dir(scratch.path())
            .stdout(Stdio::piped());
        let mut process = command.env("HOME", scratch.path()).env("XDG_CONFIG_HOME", scratch.path()).spawn().unwrap();
        let first = BufReader::new(process.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let (host, token) = first.strip_prefix("http://").unwrap().split_once("/?token=").unwrap();
        Self { scratch, process, host: host.to_owned(), token: token.to_owned() }
    }

    fn send(&self, request: &str, headers: &str, body: &[u8]) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let length = body.len();
        let usual = format!("Connection: close\r\nContent-Type: application/json\r\nContent-Length: {length}");
        write!(stream, "{request} HTTP/1.1\r\n{headers}{usual}\r\n\r\n").unwrap();
        // A request that is refused is not read to its end.
        let mut bytes = Vec::new();
        _ = stream.write_all(body);
        _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }

    fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), &format!("Host: {}\r\n", self.host), b"")
    }

    /// As the page sends it.
    fn post(&self, path: &str, body: &[u8]) -> Reply {
        let Self { host, token, .. } = self;
        self.send(&format!("POST /{token}/{path}"), &format!("Host: {host}\r\nOrigin: http://{host}\r\n"), body)
    }

    fn ask(&self, path: &str, body: Value) -> Reply {
        self.post(path, body.to_string().as_bytes())
    }

    fn edit(&self, revision: u64, edit: Value) -> Reply {
        self.ask("project/0/change", json!({ "revision": revision, "change": { "edits": [edit] } }))
    }

    fn project_file(&self) -> String {
        fs::read_to_string(self.scratch.path().join("job/project.toml")).unwrap()
    }
}

fn floor() -> Value {
    json!([["zone", "floor"]])
}

fn spacing(value: &str) -> Value {
    json!({ "edit": "input", "thing": floor(), "input": "spacing", "value": value })
}

#[test]
fn it_listens_on_loopback_with_a_new_token_each_time() {
    let (server, other) = (Server::start(), Server::start());
    let (address, port) = server.host.split_once(':').unwrap();
    assert_eq!((address, server.token.len()), ("127.0.0.1", 32));
    assert_ne!(server.token, other.token);
    assert_eq!(server.get(&format!("/?token={}", other.token)).status, 403);
    run(&["open", "--no-browser", "--port", port]).exits(2).says(&[&format!("port {port} cannot be used")]);
    // The kernel's own account of the socket: this address, that port, and listening.
    if let Ok(sockets) = fs::read_to_string("/proc/net/tcp") {
        assert!(sockets.contains(&format!("0100007F:{:04X} 00000000:0000 0A", port.parse::<u16>().unwrap())));
    }
}

#[test]
fn nothing_is_served_without_the_token() {
    let server = Server::start();
    let token = &server.token;
    for path in [format!("/?token={token}"), format!("/{token}/page/main.js")] {
        assert_eq!(server.get(&path).status, 200, "{path}");
    }
    let short = &token[..31];
    for path in ["/", "/?token=", &format!("/?token={short}"), &format!("/?token={token}0"), "/page/main.js", "//home"]
    {
        let reply = server.get(path);
        assert_eq!((reply.status, reply.body.contains(short)), (403, false), "{path}");
    }
    assert_eq!(server.get(&format!("/{token}/page/../../Cargo.toml")).status, 404);
}

#[test]
fn another_host_or_origin_is_refused_even_with_the_token() {
    let server = Server::start();
    let (host, port) = (&server.host, server.host.split_once(':').unwrap().1);
    let pulse = |headers: &str| server.send(&format!("POST /{}/project/0/pulse", server.token), headers, b"").status;
    assert_eq!(pulse(&format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n")), 200);
    for name in [format!("site.invalid:{port}"), format!("127.0.0.1.site.invalid:{port}"), "127.0.0.1:1".to_owned()] {
        assert_eq!(pulse(&format!("Host: {name}\r\nOrigin: http://{name}\r\n")), 403, "{name}");
        assert_eq!(pulse(&format!("Host: {host}\r\nOrigin: http://{name}\r\n")), 403, "{name}");
    }
    assert_eq!(pulse(&format!("Host: {host}\r\nOrigin: null\r\n")), 403);
    assert_eq!(pulse(&format!("Host: {host}\r\n")), 403);
    assert_eq!(pulse(&format!("Origin: http://{host}\r\n")), 403);
}

#[test]
fn every_reply_has_the_policy() {
    let server = Server::start();
    for reply in [server.get("/"), server.get(&format!("/?token={}", server.token)), server.post("nowhere", b"")] {
        let policy = reply.head.lines().find_map(|line| line.strip_prefix("content-security-policy: ")).unwrap();
        assert!(
            policy.starts_with("default-src 'none'; script-src 'self';") && policy.contains("frame-ancestors 'none'")
        );
        assert!(!policy.contains("unsafe") && !policy.contains("http") && reply.head.contains("nosniff"));
    }
}

#[test]
fn no_edit_can_name_a_file_outside_the_project() {
    let server = Server::start();
    let (before, outside) = (server.project_file(), server.scratch.path().join("private.csv"));
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, server.scratch.path().join("job/link.csv")).unwrap();
    let add = |file: &str| json!({ "edit": "add_file", "owner": floor(), "kind": "layer", "file": file });
    let edits = [
        add("../private.csv"),
        add(outside.to_str().unwrap()),
        add("link.csv"),
        add("project.toml"),
        json!({ "edit": "key", "thing": floor(), "keys": ["layer"], "value": "../private.csv" }),
        json!({ "edit": "key", "thing": [], "keys": ["standards"], "value": ["../pack"] }),
        json!({ "edit": "add", "parent": [], "kind": "zone", "fields": [["layer", "../private.csv"]] }),
    ];
    for edit in edits {
        assert_eq!(server.edit(0, edit.clone()).status, 422, "{edit}");
    }
    assert_eq!(server.project_file(), before);

    server.scratch.write("job/own.csv", LAYERS);
    assert_eq!(server.edit(0, add("own.csv")).status, 200);
    let listing = |file: &str| json!({ "owner": floor(), "kind": "layer", "file": file });
    let mut setting = listing("own.csv");
    (setting["edit"], setting["keys"], setting["value"]) = (json!("setting"), json!(["file"]), json!("../private.csv"));
    assert_eq!(server.edit(1, setting).status, 422);
    let view = |file| server.ask("project/0/show", json!({ "screen": "sheet", "listing": listing(file) })).status;
    assert_eq!((view("own.csv"), view("../private.csv")), (200, 422));
}

#[test]
fn only_a_project_that_was_opened_is_read() {
    let server = Server::start();
    server.scratch.write("other/project.toml", harbin_floor("", ""));
    let verdict = |folder: &str| {
        let path = server.scratch.path().canonicalize().unwrap().join(folder).join("project.toml");
        server.ask("home", json!({ "errand": "verdict", "path": path })).status
    };
    assert_eq!((verdict("job"), verdict("other")), (200, 422));
    assert_eq!(server.ask("project/1/show", json!({ "screen": "state" })).status, 422);
    assert_eq!(server.ask("project/0/show", json!({ "screen": "reveal", "file": "../private.csv" })).status, 422);
    assert_eq!(
        server.ask("project/0/paper", json!({ "paper": "rule_book", "pack": "..", "ending": "html" })).status,
        422
    );
    assert_eq!(server.ask("home", json!({ "errand": "example", "name": "../job" })).status, 422);
}

#[test]
fn an_upload_stays_in_the_project_and_replaces_nothing() {
    let server = Server::start();
    let upload = |name: &str, text: &str| server.post(&format!("project/0/upload/{name}"), text.as_bytes());
    for name in ["..%2Fa.csv", "..%5Ca.csv", "a.exe", "project.toml", "nul.csv", ".csv"] {
        assert_eq!(upload(name, "1").status, 422, "{name}");
    }
    let kept = ["1", "2", "1"].map(|text| upload("a.csv", text).body);
    assert_eq!(kept, ["\"records/a.csv\"", "\"records/a (2).csv\"", "\"records/a.csv\""]);
    assert_eq!(fs::read_dir(server.scratch.path().join("job/records")).unwrap().count(), 2);
    assert_eq!(fs::read_to_string(server.scratch.path().join("job/records/a.csv")).unwrap(), "1");
}

#[test]
fn what_is_too_large_is_refused() {
    let server = Server::start();
    assert_eq!(server.post("project/0/upload/a.csv", &vec![b'1'; (100 << 20) + 1]).status, 413);
    assert_eq!(server.post("project/0/change", &vec![b' '; (2 << 20) + 1]).status, 413);
    assert!(!server.scratch.path().join("job/records").exists());
}

#[test]
fn an_edit_to_an_older_text_is_not_saved() {
    let server = Server::start();
    assert_eq!(server.edit(0, spacing("1.6 m")).status, 200);
    assert!(server.edit(0, spacing("1.5 m")).body.contains("\"changed\""));

    let by_hand = server.project_file() + "# by hand\n";
    server.scratch.write("job/project.toml", &by_hand);
    assert!(server.edit(1, spacing("1.5 m")).body.contains("\"changed\""));
    assert_eq!(server.project_file(), by_hand);
    assert_eq!(server.edit(2, spacing("1.5 m")).status, 200);
    assert_eq!(server.project_file(), by_hand.replace("1.6 m", "1.5 m"));
}

#[test]
fn a_project_that_has_gone_has_no_verdict_until_it_is_back() {
    let server = Server::start();
    let has_verdict = || {
        let state: Value =
            serde_json::from_str(&server.ask("project/0/show", json!({ "screen": "state" })).body).unwrap();
        !state["verdict"].is_null()
    };
    let text = server.project_file();
    assert!(has_verdict());
    fs::remove_file(server.scratch.path().join("job/project.toml")).unwrap();
    assert!(!has_verdict());
    server.scratch.write("job/project.toml", text);
    assert!(has_verdict());
}

#[test]
fn quitting_ends_the_program() {
    let mut server = Server::start();
    assert_eq!(server.post("quit", b"").status, 200);
    assert!(server.process.wait().unwrap().success());
}

#[test]
fn a_project_that_is_dropped_on_the_program_opens_in_the_workbench() {
    for dropped in [&["job"][..], &["job/project.toml", "private.csv"]] {
        let state = Server::start_with(dropped).ask("project/0/show", json!({ "screen": "state" }));
        assert_eq!(serde_json::from_str::<Value>(&state.body).unwrap()["name"], "test");
    }
    let scratch = Scratch::with(&[("check/notes.txt", ""), ("empty/notes.txt", "")]);
    scratch.run(&["empty"]).exits(2).says(&["project.toml"]);
    scratch.run(&["check", "--help"]).exits(0).says(&["Usage: tiaowen"]);
    scratch.run(&["chek"]).exits(2).says(&["a similar subcommand exists"]);
}

#[test]
fn it_serves_the_manuals_with_their_style_and_pictures() {
    let server = Server::start();
    let get = |name: &str| server.get(&format!("/{}/manual/{name}", server.token));
    let page = get("checker").body;
    let pictures = Vec::from_iter(page.split("<img src=\"").skip(1).filter_map(|rest| rest.split('"').next()));
    assert!(pictures.len() >= 4);
    for name in pictures.into_iter().chain(["style.css", "maintainer"]) {
        assert_eq!(get(name).status, 200, "{name}");
    }
    assert_eq!(server.get("/manual/checker").status, 403);
}

#[test]
fn the_verdict_follows_a_change_in_the_projects_own_packs() {
    let server = Server::start();
    let verdict = || {
        let state = server.ask("project/0/show", json!({ "screen": "state" })).body;
        serde_json::from_str::<Value>(&state).unwrap()["verdict"]["status"].clone()
    };
    let rules = |most| {
        format!("kind bay in project {{\ninput x: number\n}}\nclause 1 \"一\" {{\nfor bay\nshall a: x < {most}\n}}")
    };
    server.scratch.write("job/project.toml", "format = 1\nstandards = [\"own\"]\n[[bay]]\nx = 5");
    assert_eq!(verdict(), Value::Null);
    server.scratch.write("job/packs/own/pack.toml", crate::support::manifest("own", "1.0.0", ""));
    server.scratch.write("job/packs/own/a.clause", rules(10));
    assert_eq!(verdict(), "pass");
    server.scratch.write("job/packs/own/a.clause", rules(2));
    assert_eq!(verdict(), "fail");
}
