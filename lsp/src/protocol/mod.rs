//! The protocol: messages in, calls to the features, messages out.

mod abilities;
mod publisher;
mod server;
mod watcher;

use std::sync::{Arc, OnceLock};

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic, Language, text};
use tokio::sync::{Notify, watch};
use tower::ServiceExt;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::Request;

use crate::workspace::Workspace;
use server::Server;
use watcher::Scanner;

/// Serves one editor over standard input and output. True if it asked for a shutdown before it left.
pub fn serve(language: Language) -> Result<bool, Errors> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().map_err(|error| {
        Diagnostic::error("lsp", text!("无法启动语言服务（{error}）", "the language server cannot start ({error})"))
    })?;
    let workspace = watch::Sender::new(Arc::new(Workspace::new(language)?));
    let (scanner, scanning) = Scanner::new(workspace.clone());
    runtime.spawn(scanning);
    let (service, socket) = LspService::new(|client| Server::new(client, workspace, scanner));
    let (shut_down, exit) = (Arc::new(OnceLock::new()), Arc::new(Notify::new()));
    let service = service.map_request({
        let (shut_down, exit) = (shut_down.clone(), exit.clone());
        move |request: Request| {
            match request.method() {
                "shutdown" => _ = shut_down.set(()),
                "exit" => exit.notify_one(),
                _ => return request,
            }
            without_params(request)
        }
    });
    // tower-lsp stops only when its input ends, so `exit` ends the input.
    let (mut near, far) = tokio::io::duplex(1 << 16);
    runtime.spawn(async move {
        let mut stdin = tokio::io::stdin();
        tokio::select! { _ = tokio::io::copy(&mut stdin, &mut near) => {}, () = exit.notified() => {} }
    });
    runtime.block_on(tower_lsp::Server::new(far, tokio::io::stdout(), socket).serve(service));
    runtime.shutdown_background();
    Ok(shut_down.get().is_some())
}

/// Some editors send `null` or `{}` for no parameters, which tower-lsp refuses.
fn without_params(request: Request) -> Request {
    match request.into_parts() {
        (method, Some(id), _) => Request::build(method).id(id).finish(),
        (method, None, _) => Request::build(method).finish(),
    }
}
