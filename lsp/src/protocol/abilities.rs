//! What the editor has declared that it understands. Features answer in full, and are cut down to that here.

use tower_lsp::lsp_types::*;

/// The command that applies a fix, for an editor that cannot take an edit in a code action.
pub const APPLY_FIX: &str = "tiaowen.applyFix";

#[derive(Default)]
pub struct Abilities {
    text: TextDocumentClientCapabilities,
    workspace: WorkspaceClientCapabilities,
}

fn is_declared(ability: impl FnOnce() -> Option<bool>) -> bool {
    ability() == Some(true)
}

impl Abilities {
    pub fn new(declared: ClientCapabilities) -> Self {
        Self { text: declared.text_document.unwrap_or_default(), workspace: declared.workspace.unwrap_or_default() }
    }

    fn completion_item(&self) -> Option<&CompletionItemCapability> {
        self.text.completion.as_ref()?.completion_item.as_ref()
    }

    pub fn has_snippets(&self) -> bool {
        is_declared(|| self.completion_item()?.snippet_support)
    }

    pub fn prepares_rename(&self) -> bool {
        is_declared(|| self.text.rename.as_ref()?.prepare_support)
    }

    pub fn watches_files(&self) -> bool {
        is_declared(|| self.workspace.did_change_watched_files?.dynamic_registration)
    }

    pub fn refreshes_lenses(&self) -> bool {
        is_declared(|| self.workspace.code_lens.as_ref()?.refresh_support)
    }

    pub fn refreshes_hints(&self) -> bool {
        is_declared(|| self.workspace.inlay_hint.as_ref()?.refresh_support)
    }

    /// A command works only by asking the editor to apply an edit. One that cannot is given the edit itself.
    pub fn needs_commands(&self) -> bool {
        let takes_edits = self.text.code_action.as_ref().is_some_and(|one| one.code_action_literal_support.is_some());
        !takes_edits && self.workspace.apply_edit == Some(true)
    }

    pub fn hover(&self, mut hover: Hover) -> Hover {
        if let HoverContents::Markup(content) = &mut hover.contents {
            fit_markup(content, self.text.hover.as_ref().and_then(|hover| hover.content_format.as_deref()));
        }
        hover
    }

    pub fn completions(&self, mut list: CompletionList) -> CompletionResponse {
        let formats = self.completion_item().and_then(|item| item.documentation_format.as_deref());
        let kinds = self.text.completion.as_ref().and_then(|one| one.completion_item_kind.as_ref()?.value_set.as_ref());
        for item in &mut list.items {
            if let Some(Documentation::MarkupContent(content)) = &mut item.documentation {
                fit_markup(content, formats);
                if formats.is_none() {
                    item.documentation = Some(Documentation::String(std::mem::take(&mut content.value)));
                }
            }
            // These came after the protocol's first version.
            item.kind = item.kind.map(|kind| match kind {
                _ if kinds.is_some() => kind,
                CompletionItemKind::ENUM_MEMBER | CompletionItemKind::EVENT => CompletionItemKind::VALUE,
                CompletionItemKind::FOLDER => CompletionItemKind::FILE,
                _ => kind,
            });
        }
        list.into()
    }

    pub fn outline(&self, uri: &Url, mut symbols: Vec<DocumentSymbol>) -> DocumentSymbolResponse {
        let declared = self.text.document_symbol.as_ref();
        fit_kinds(&mut symbols, declared.and_then(|one| one.symbol_kind.as_ref()));
        if is_declared(|| declared?.hierarchical_document_symbol_support) {
            return symbols.into();
        }
        let mut flat = Vec::new();
        flatten(uri, symbols, None, &mut flat);
        flat.into()
    }

    pub fn workspace_symbols(&self, mut symbols: Vec<SymbolInformation>) -> Vec<SymbolInformation> {
        let declared = self.workspace.symbol.as_ref().and_then(|one| one.symbol_kind.as_ref());
        symbols.iter_mut().for_each(|symbol| symbol.kind = fit_kind(symbol.kind, declared));
        symbols
    }

    pub fn diagnostics(&self, diagnostics: &mut [Diagnostic]) {
        if !is_declared(|| self.text.publish_diagnostics.as_ref()?.related_information) {
            diagnostics.iter_mut().for_each(|diagnostic| diagnostic.related_information = None);
        }
    }

    pub fn action(&self, mut action: CodeAction) -> CodeActionOrCommand {
        if self.needs_commands() {
            return Command::new(action.title, APPLY_FIX.to_owned(), Some(vec![serde_json::json!(action.edit)])).into();
        }
        if !is_declared(|| self.text.code_action.as_ref()?.is_preferred_support) {
            action.is_preferred = None;
        }
        self.diagnostics(action.diagnostics.as_deref_mut().unwrap_or_default());
        action.into()
    }
}

fn fit_markup(content: &mut MarkupContent, formats: Option<&[MarkupKind]>) {
    if !formats.is_some_and(|formats| formats.contains(&MarkupKind::Markdown)) {
        *content = MarkupContent { kind: MarkupKind::PlainText, value: plain_text(&content.value) };
    }
}

/// The Markdown that this server writes, without its fences, emphasis and escapes.
fn plain_text(markdown: &str) -> String {
    let (mut lines, mut fence) = (Vec::new(), None);
    for line in markdown.lines() {
        match fence {
            Some(closing) if line == closing => fence = None,
            Some(_) => lines.push(line.to_owned()),
            None if line.starts_with("```") => fence = Some(line.trim_end_matches(char::is_alphabetic)),
            None => lines.push(unmarked(line)),
        }
    }
    lines.join("\n")
}

fn unmarked(line: &str) -> String {
    let (mut plain, mut characters) = (String::new(), line.chars());
    while let Some(c) = characters.next() {
        match c {
            '\\' => plain.extend(characters.next()),
            '*' | '`' => {}
            _ => plain.push(c),
        }
    }
    plain
}

/// An editor that lists no kinds knows only those of the protocol's first version.
fn fit_kind(kind: SymbolKind, declared: Option<&SymbolKindCapability>) -> SymbolKind {
    match kind {
        _ if declared.is_some_and(|declared| declared.value_set.is_some()) => kind,
        SymbolKind::STRUCT => SymbolKind::CLASS,
        SymbolKind::EVENT => SymbolKind::BOOLEAN,
        SymbolKind::OBJECT => SymbolKind::METHOD,
        SymbolKind::KEY | SymbolKind::ENUM_MEMBER => SymbolKind::CONSTANT,
        _ => kind,
    }
}

fn fit_kinds(symbols: &mut [DocumentSymbol], declared: Option<&SymbolKindCapability>) {
    for symbol in symbols {
        symbol.kind = fit_kind(symbol.kind, declared);
        fit_kinds(symbol.children.as_deref_mut().unwrap_or_default(), declared);
    }
}

fn flatten(uri: &Url, symbols: Vec<DocumentSymbol>, container: Option<&str>, flat: &mut Vec<SymbolInformation>) {
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let (location, container_name) = (Location::new(uri.clone(), range), container.map(str::to_owned));
        #[expect(deprecated, reason = "the protocol's type has a deprecated field")]
        flat.push(SymbolInformation {
            name: name.clone(),
            kind,
            tags: None,
            deprecated: None,
            location,
            container_name,
        });
        flatten(uri, children.unwrap_or_default(), Some(&name), flat);
    }
}
