//! The handlers of the editor's requests and notifications.
//!
//! Handlers run concurrently, so each edits or snapshots the workspace before its first `await`. Only those that
//! answer for the whole workspace wait first, until it has been searched.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Duration;

use serde_json::Value;
use tiaowen_lang::Text;
use tokio::sync::watch;
use tokio::task::spawn_blocking;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::{APPLY_FIX, Abilities};
use super::publisher::Publisher;
use super::watcher::{self, Scanner};
use crate::rules::file::RuleFile;
use crate::rules::{completion, highlight, hints, hover, navigation, outline, references, signature};
use crate::workspace::Workspace;
use crate::workspace::disk::Rescan;
use crate::workspace::document::Document;
use crate::{actions, manifest, project, rename, script};

const REQUEST_FAILED: i64 = -32803;
/// How long the first search for packs may hold up the start. After that it goes on in the background.
const FIRST_SEARCH: Duration = Duration::from_secs(1);
/// These start a value or a part of a path in a project file, and nothing in a rule file.
const PATH_TRIGGERS: &str = "\"/";

pub struct Server {
    client: Client,
    workspace: watch::Sender<Arc<Workspace>>,
    scanner: Scanner,
    abilities: OnceLock<Arc<Abilities>>,
}

impl Server {
    pub fn new(client: Client, workspace: watch::Sender<Arc<Workspace>>, scanner: Scanner) -> Self {
        Self { client, workspace, scanner, abilities: OnceLock::new() }
    }

    fn abilities(&self) -> &Abilities {
        static NONE: LazyLock<Abilities> = LazyLock::new(Abilities::default);
        self.abilities.get().map_or(&NONE, Arc::as_ref)
    }

    fn edit(&self, change: impl FnOnce(&mut Workspace)) {
        self.workspace.send_modify(|workspace| change(Arc::make_mut(workspace)));
    }

    /// Not every editor reports changes on disk, so packs are also read again when a file is opened or saved.
    fn reread(&self) {
        self.scanner.request(Rescan { reread: true, search: Vec::new() });
    }

    fn change_folders(&self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.edit(|workspace| {
            workspace.roots.retain(|root| !removed.contains(root));
            workspace.roots.extend(added.iter().cloned());
        });
        self.scanner.request(Rescan { reread: true, search: added });
    }

    /// A change in one file can change the verdicts and units in another.
    fn refresh(&self) {
        let (lenses, hints) = (self.abilities().refreshes_lenses(), self.abilities().refreshes_hints());
        let (client, scanner) = (self.client.clone(), self.scanner.clone());
        tokio::spawn(async move {
            scanner.settled().await;
            if lenses {
                _ = client.code_lens_refresh().await;
            }
            if hints {
                _ = client.inlay_hint_refresh().await;
            }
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

    async fn in_rule_file<T: Send + 'static>(
        &self,
        named: TextDocumentIdentifier,
        answer: impl FnOnce(&RuleFile) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.in_document(named, |workspace, document| answer(&RuleFile::new(workspace, document)?)).await
    }

    async fn at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&RuleFile, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.in_rule_file(at.text_document, move |view| answer(view, view.lines.offset(at.position))).await
    }

    /// Answers at the cursor of any kind of file.
    async fn at_any<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&Workspace, &Document, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = move |workspace: &Workspace, document: &Document| {
            answer(workspace, document, document.lines().offset(at.position))
        };
        self.in_document(at.text_document, answer).await
    }

    fn refusal(&self, why: Text) -> Error {
        let message = why.get(self.workspace.borrow().language).to_owned().into();
        Error { code: ErrorCode::ServerError(REQUEST_FAILED), message, data: None }
    }
}

fn complete(workspace: &Workspace, document: &Document, offset: usize) -> Option<CompletionList> {
    match workspace.projects.get(&document.path) {
        Some(project) => project::complete(project, offset, workspace.language),
        None if document.is_manifest() => manifest::complete(workspace, document, offset),
        None if document.is_script() => script::complete(workspace, document, offset),
        None => completion::complete(&RuleFile::new(workspace, document)?, offset),
    }
}

fn describe(workspace: &Workspace, document: &Document, offset: usize) -> Option<Hover> {
    match workspace.projects.get(&document.path) {
        Some(project) => project::hover(project, offset, workspace.language),
        None if document.is_manifest() => manifest::hover(workspace, document, offset),
        None if document.is_script() => script::hover(workspace, document, offset),
        None => hover::hover(&RuleFile::new(workspace, document)?, offset),
    }
}

fn define(workspace: &Workspace, document: &Document, offset: usize) -> Option<Location> {
    match workspace.projects.get(&document.path) {
        Some(project) => project::definition(workspace, project, offset),
        None => navigation::definition(&RuleFile::new(workspace, document)?, offset),
    }
}

fn paths(folders: Vec<WorkspaceFolder>) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| folder.uri.to_file_path().ok()).collect()
}

fn capabilities(abilities: &Abilities) -> ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    let prepared_rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let commands = ExecuteCommandOptions { commands: vec![APPLY_FIX.to_owned()], ..Default::default() };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: characters(&format!(".[{PATH_TRIGGERS}")),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if abilities.prepares_rename() {
            OneOf::Right(prepared_rename)
        } else {
            OneOf::Left(true)
        }),
        execute_command_provider: abilities.needs_commands().then_some(commands),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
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
        let abilities = self.abilities.get_or_init(|| Arc::new(Abilities::new(editor.capabilities)));
        let publisher = Publisher::new(self.client.clone(), abilities.clone(), self.scanner.clone());
        tokio::spawn(publisher.run(self.workspace.subscribe()));
        self.edit(|workspace| workspace.snippets = abilities.has_snippets());
        let root = || editor.root_uri.iter().filter_map(|uri| uri.to_file_path().ok()).collect();
        self.change_folders(editor.workspace_folders.filter(|all| !all.is_empty()).map_or_else(root, paths), &[]);
        _ = tokio::time::timeout(FIRST_SEARCH, self.scanner.settled()).await;
        let server_info = Some(ServerInfo { name: "tiaowen".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
        Ok(InitializeResult { capabilities: capabilities(abilities), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.abilities().watches_files() {
            let watchers = watcher::registration();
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
        self.reread();
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let changed = params.text_document;
        self.edit(|workspace| workspace.change(&changed.uri, changed.version, params.content_changes));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.edit(|workspace| workspace.save(&params.text_document.uri));
        self.reread();
        self.refresh();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.edit(|workspace| workspace.close(&params.text_document.uri));
        self.reread();
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let effects = watcher::effects(&self.workspace.borrow(), &params.changes);
        if effects.recheck {
            self.edit(Workspace::reopen_projects);
        }
        let changes_packs = effects.rescan.reread;
        self.scanner.request(effects.rescan);
        if changes_packs {
            self.refresh();
        }
    }

    async fn did_change_workspace_folders(
        &self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        self.change_folders(paths(event.added), &paths(event.removed));
        self.refresh();
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character);
        let starts_path = trigger.is_some_and(|trigger| PATH_TRIGGERS.contains(&trigger));
        let list = self.at_any(params.text_document_position, move |workspace, document, offset| {
            let is_code = document.syntax().is_some() || document.is_script();
            if starts_path && is_code { None } else { complete(workspace, document, offset) }
        });
        Ok(list.await?.map(|list| self.abilities().completions(list)))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let hover = self.at_any(params.text_document_position_params, describe).await?;
        Ok(hover.map(|hover| self.abilities().hover(hover)))
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, signature::help).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self.at_any(params.text_document_position_params, define).await?.map(Into::into))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.scanner.settled().await;
        let with_declaration = params.context.include_declaration;
        self.at(params.text_document_position, move |view, at| references::locations(view, at, with_declaration)).await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.scanner.settled().await;
        let range = self.at_any(at, |workspace, document, at| Some(rename::prepare(workspace, document, at))).await?;
        Ok(range.transpose().map_err(|why| self.refusal(why))?.map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.scanner.settled().await;
        let edit = self.at_any(params.text_document_position, move |workspace, document, at| {
            Some(rename::rename(workspace, document, at, &params.new_name))
        });
        edit.await?.transpose().map_err(|why| self.refusal(why))
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let uri = params.text_document.uri.clone();
        let symbols = self.in_document(params.text_document, |_, document| outline::document_symbols(document)).await?;
        Ok(symbols.map(|symbols| self.abilities().outline(&uri, symbols)))
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.scanner.settled().await;
        let symbols = self.ask(move |workspace| outline::workspace_symbols(workspace, &params.query)).await?;
        Ok(Some(self.abilities().workspace_symbols(symbols)))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.in_document(params.text_document, |_, document| outline::folding(document)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.in_rule_file(params.text_document, |view| Some(highlight::tokens(view).into())).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.in_rule_file(params.text_document, move |view| Some(hints::hints(view, view.lines.span(params.range))))
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.in_rule_file(params.text_document, |view| Some(hints::lenses(view))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let fixes = self.in_document(params.text_document, move |workspace, document| {
            actions::quick_fixes(workspace, document, document.lines().span(params.range))
        });
        Ok(fixes.await?.map(|fixes| fixes.into_iter().map(|fix| self.abilities().action(fix)).collect()))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let edit = params.arguments.into_iter().next().filter(|_| params.command == APPLY_FIX);
        let edit = edit.and_then(|edit| serde_json::from_value(edit).ok()).ok_or_else(Error::invalid_request)?;
        self.client.apply_edit(edit).await?;
        Ok(None)
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.in_document(params.text_document, |_, document| actions::format(document)).await
    }
}
