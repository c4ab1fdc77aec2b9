//! The least of a protocol client: it runs the real binary, and frames messages. The benchmark uses it too.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    pub capabilities: Value,
    incoming: Receiver<Value>,
    /// The notifications that have come and have not been taken.
    notices: Vec<Value>,
    requests: u64,
}

pub fn uri(path: &Path) -> String {
    url::Url::from_file_path(path).unwrap().into()
}

impl Client {
    /// As an editor that understands everything.
    pub fn start(root: &Path, cache: &Path, language: &str) -> Self {
        let markdown = json!(["markdown"]);
        let text = json!({
            "completion": { "completionItem": { "snippetSupport": true, "documentationFormat": markdown } },
            "hover": { "contentFormat": markdown },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "rename": { "prepareSupport": true },
            "publishDiagnostics": { "relatedInformation": true },
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
                "isPreferredSupport": true,
            },
        });
        Self::declaring(json!({ "textDocument": text }), root, cache, language)
    }

    pub fn declaring(capabilities: Value, root: &Path, cache: &Path, language: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tiaowen"));
        command.args(["lsp", "--lang", language]).env("TIAOWEN_CACHE", cache);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut next = || {
                let mut header = String::new();
                output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
                let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
                output.read_exact(&mut body).ok()?;
                sender.send(serde_json::from_slice(&body).unwrap()).ok()
            };
            while next().is_some() {}
        });
        let mut client = Self { server, capabilities: Value::Null, incoming, notices: Vec::new(), requests: 0 };
        let answer = client.request("initialize", json!({ "rootUri": uri(root), "capabilities": capabilities }));
        client.capabilities = answer.unwrap()["capabilities"].take();
        client.send([json!({ "method": "initialized", "params": {} })]);
        client
    }

    /// Sends messages in one write.
    pub fn send(&mut self, messages: impl IntoIterator<Item = Value>) {
        let frame = |mut message: Value| {
            message["jsonrpc"] = "2.0".into();
            let body = message.to_string();
            format!("Content-Length: {}\r\n\r\n{body}", body.len())
        };
        let framed: String = messages.into_iter().map(frame).collect();
        self.server.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }

    /// The result, or the error's message.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.requests += 1;
        let mut request = json!({ "id": self.requests, "method": method });
        if !params.is_null() {
            request["params"] = params;
        }
        self.exchange(request)
    }

    /// Sends a request as it is, and waits for its answer.
    pub fn exchange(&mut self, request: Value) -> Result<Value, String> {
        let id = request["id"].clone();
        self.send([request]);
        loop {
            let mut message = self.receive();
            match message["error"]["message"].as_str() {
                _ if message["id"] != id || message["method"].is_string() => self.notices.push(message),
                Some(error) => return Err(error.to_owned()),
                None => return Ok(message["result"].take()),
            }
        }
    }

    fn receive(&self) -> Value {
        self.incoming
            .recv_timeout(PATIENCE)
            .unwrap_or_else(|_| panic!("the server fell silent after {:#?}", self.notices))
    }

    /// Takes the server's first request or notification of a method.
    pub fn asked(&mut self, method: &str) -> Value {
        loop {
            if let Some(position) = self.notices.iter().position(|notice| notice["method"] == method) {
                return self.notices.remove(position);
            }
            self.notices.push(self.receive());
        }
    }

    /// Takes the first list of diagnostics for a file that is as `wanted`, and drops the file's earlier ones.
    pub fn published(&mut self, uri: &str, wanted: impl Fn(&Value) -> bool) -> Vec<Value> {
        loop {
            while let Some(position) = self.notices.iter().position(|notice| notice["params"]["uri"] == uri) {
                let notice = self.notices.remove(position);
                if wanted(&notice["params"]) {
                    return notice["params"]["diagnostics"].as_array().unwrap().clone();
                }
            }
            self.notices.push(self.receive());
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub fn opened(uri: &str, text: &str) -> Value {
    let document = json!({ "uri": uri, "languageId": "tiaowen", "version": 1, "text": text });
    json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } })
}

pub fn changed(uri: &str, version: i64, change: Value) -> Value {
    let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
    json!({ "method": "textDocument/didChange", "params": params })
}

/// The protocol's position of the end of `text`.
pub fn end_of(text: &str) -> Value {
    let line = text.rsplit('\n').next().unwrap();
    json!({ "line": text.matches('\n').count(), "character": line.encode_utf16().count() })
}
