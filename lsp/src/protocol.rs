//! The protocol: messages in, calls to the features, messages out.
//!
//! Handlers run concurrently, so each edits or snapshots the workspace before its first `await`.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tiaowen_engine::Errors;
use tiaowen_lang::{Diagnostic as Fault, Language, Text, text};
use tokio::sync::{Mutex, Notify, watch};
use tokio::task::spawn_blocking;
use tower::ServiceExt;
use tower_lsp::jsonrpc::{Error, ErrorCode, Request, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer, LspService};

use crate::document::Document;
use crate::publisher::{self, Published};
use crate::view::View;
use crate::workspace::Workspace;
use crate::{
    actions, completion, describe, highlight, live, navigation, outline, project, references, rename, signature,
};

/// How long typing must pause before other packs are checked, and sheets are read.
const PAUSE: Duration = Duration::from_millis(150);
const REQUEST_FAILED: i64 = -32803;

/// Serves one editor over standard input and output. True if it asked for a shutdown before it left.
pub fn serve(language: Language) -> std::result::Result<bool, Errors> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().map_err(|error| {
        Fault::error("lsp", text!("无法启动语言服务（{error}）", "the language server cannot start ({error})"))
    })?;
    let (workspace, changes) = watch::channel(Arc::new(Workspace::new(language)?));
    let (service, socket) = LspService::new(|client| {
        runtime.spawn(publish(client.clone(), changes));
        Server { client, workspace, editor: OnceLock::new() }
    });
    let (shut_down, exit) = (Arc::new(OnceLock::new()), Arc::new(Notify::new()));
    let service = service.map_request({
        let (shut_down, exit) = (shut_down.clone(), exit.clone());
        move |request: Request| {
            match request.method() {
                "shutdown" => _ = shut_down.set(()),
                "exit" => exit.notify_one(),
                _ => {}
            }
            request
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

/// Keeps the editor's diagnostics current. Work on a text that has changed since is dropped.
async fn publish(client: Client, mut changes: watch::Receiver<Arc<Workspace>>) {
    let (mut published, reader) = (Published::default(), Arc::new(Mutex::new(())));
    while changes.changed().await.is_ok() {
        let workspace = changes.borrow_and_update().clone();
        let agenda = publisher::agenda(&workspace);
        send(&client, published.clear(|_, owner| !agenda.iter().any(|key| key == owner))).await;
        let with_sheets = workspace.studies.iter().map(|(key, study)| (key.clone(), Some(study.clone())));
        for (position, (key, study)) in agenda.into_iter().map(|key| (key, None)).chain(with_sheets).enumerate() {
            let ready = async {
                if position == 1 {
                    tokio::time::sleep(PAUSE).await;
                }
                if let Some(study) = study.filter(|study| study.awaits_sheets()) {
                    let (turn, language) = (reader.clone().lock_owned().await, workspace.language);
                    _ = spawn_blocking(move || (study.read_sheets(language), drop(turn))).await;
                }
            };
            let mut next = changes.clone();
            tokio::select! { () = ready => {}, _ = next.changed() => break }
            let found = spawn_blocking({
                let (workspace, key) = (workspace.clone(), key.clone());
                move || publisher::findings(&workspace, &key)
            });
            let Ok(found) = found.await else { continue };
            if changes.has_changed().unwrap_or(true) {
                break;
            }
            send(&client, published.update(&workspace, &key, found)).await;
        }
    }
}

async fn send(client: &Client, messages: Vec<PublishDiagnosticsParams>) {
    for message in messages {
        client.send_notification::<notification::PublishDiagnostics>(message).await;
    }
}

struct Server {
    client: Client,
    workspace: watch::Sender<Arc<Workspace>>,
    editor: OnceLock<InitializeParams>,
}

impl Server {
    fn edit(&self, change: impl FnOnce(&mut Workspace)) {
        self.workspace.send_modify(|workspace| change(Arc::make_mut(workspace)));
    }

    /// Looks for packs under the editor's folders.
    fn search(&self) {
        let Some(editor) = self.editor.get() else { return };
        let folders = editor.workspace_folders.iter().flatten().map(|folder| &folder.uri).chain(&editor.root_uri);
        let roots: Vec<PathBuf> = folders.filter_map(|uri| uri.to_file_path().ok()).collect();
        self.edit(|workspace| workspace.search(&roots));
    }

    fn can(&self, ability: impl Fn(&WorkspaceClientCapabilities) -> Option<bool>) -> bool {
        self.editor.get().and_then(|editor| ability(editor.capabilities.workspace.as_ref()?)) == Some(true)
    }

    /// An edit in one file can change the verdicts and units in another.
    fn refresh(&self) {
        let (lenses, hints) = (
            self.can(|editor| editor.code_lens.as_ref()?.refresh_support),
            self.can(|editor| editor.inlay_hint.as_ref()?.refresh_support),
        );
        let client = self.client.clone();
        tokio::spawn(async move {
            _ = lenses && client.code_lens_refresh().await.is_ok();
            _ = hints && client.inlay_hint_refresh().await.is_ok();
        });
    }

    /// Answers from a snapshot, on another thread.
    async fn ask<T: Send + 'static>(&self, answer: impl FnOnce(&Workspace) -> T + Send + 'static) -> Result<T> {
        let workspace = self.workspace.borrow().clone();
        spawn_blocking(move || answer(&workspace)).await.map_err(|_| Error::internal_error())
    }

    async fn in_document<T: Send + 'static>(
        &self,
        named: TextDocumentIdentifier,
        answer: impl FnOnce(&Workspace, &Document) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.ask(move |workspace| answer(workspace, workspace.document(&named.uri)?)).await
    }

    async fn in_view<T: Send + 'static>(
        &self,
        named: TextDocumentIdentifier,
        answer: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.in_document(named, |workspace, document| answer(&View::new(workspace, document)?)).await
    }

    async fn at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&View, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.in_view(at.text_document, move |view| answer(view, view.lines.offset(at.position))).await
    }

    /// Answers at the cursor of a rule file or of a project file.
    async fn at_either<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        in_rules: fn(&View, usize) -> Option<T>,
        in_project: fn(&project::Study, usize, Language) -> Option<T>,
    ) -> Result<Option<T>> {
        let answer = move |workspace: &Workspace, document: &Document| {
            let offset = document.lines().offset(at.position);
            match workspace.studies.get(&document.path) {
                Some(study) => in_project(study, offset, workspace.language),
                None => in_rules(&View::new(workspace, document)?, offset),
            }
        };
        self.in_document(at.text_document, answer).await
    }

    fn refusal(&self, why: Text) -> Error {
        let message = why.get(self.workspace.borrow().language).to_owned().into();
        Error { code: ErrorCode::ServerError(REQUEST_FAILED), message, data: None }
    }
}

fn capabilities() -> ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        completion_provider: Some(CompletionOptions { trigger_characters: characters(".["), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(
            SemanticTokensOptions { legend: highlight::legend(), full, ..Default::default() }.into(),
        ),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        code_action_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, editor: InitializeParams) -> Result<InitializeResult> {
        let completion = editor.capabilities.text_document.as_ref().and_then(|text| text.completion.as_ref());
        let snippets = completion.and_then(|completion| completion.completion_item.as_ref()?.snippet_support);
        self.edit(|workspace| workspace.snippets = snippets == Some(true));
        _ = self.editor.set(editor);
        self.search();
        let server_info = Some(ServerInfo { name: "tiaowen".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        Ok(InitializeResult { capabilities: capabilities(), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.can(|editor| editor.did_change_watched_files?.dynamic_registration) {
            let watchers = serde_json::json!({ "watchers": [{ "globPattern": "**/*.{clause,rhai,toml,lock,csv,tsv,xlsx,xls,ods}" }] });
            let method = "workspace/didChangeWatchedFiles".to_owned();
            let registration = Registration { id: method.clone(), method, register_options: Some(watchers) };
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams) {
        self.edit(|workspace| workspace.open(opened.uri, opened.version, opened.text));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let changed = params.text_document;
        self.edit(|workspace| workspace.change(&changed.uri, changed.version, params.content_changes));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.edit(Workspace::reload);
        self.refresh();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.edit(|workspace| workspace.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.search();
        self.refresh();
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(self
            .at_either(params.text_document_position, completion::complete, project::complete)
            .await?
            .map(Into::into))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at_either(params.text_document_position_params, describe::hover, project::hover).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, signature::help).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self.at(params.text_document_position_params, navigation::definition).await?.map(Into::into))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_declaration = params.context.include_declaration;
        self.at(params.text_document_position, move |view, at| references::locations(view, at, with_declaration)).await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let prepared =
            self.at(at, |view, at| Some(rename::prepare(view, at).map(PrepareRenameResponse::Range))).await?;
        prepared.transpose().map_err(|why| self.refusal(why))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let edit =
            self.at(params.text_document_position, move |view, at| Some(rename::rename(view, at, &params.new_name)));
        edit.await?.transpose().map_err(|why| self.refusal(why))
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.in_document(params.text_document, |_, document| outline::document_symbols(document).map(Into::into)).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask(move |workspace| Some(outline::workspace_symbols(workspace, &params.query))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.in_document(params.text_document, |_, document| outline::folding(document)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.in_view(params.text_document, |view| Some(highlight::tokens(view).into())).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.in_view(params.text_document, move |view| Some(live::hints(view, view.lines.span(params.range)))).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.in_view(params.text_document, |view| Some(live::lenses(view))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let fixes = self.in_document(params.text_document, move |workspace, document| {
            actions::quick_fixes(workspace, document, document.lines().span(params.range))
        });
        Ok(fixes.await?.map(|fixes| fixes.into_iter().map(Into::into).collect()))
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.in_document(params.text_document, |_, document| actions::format(document)).await
    }
}
