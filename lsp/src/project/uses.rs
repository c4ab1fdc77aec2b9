//! Where the workspace's project files name something that a pack declares.

use std::path::Path;
use std::sync::Arc;

use tiaowen_lang::{File, Span};
use tiaowen_review::Rules;
use tiaowen_standards::{PACKS_FOLDER, find_files, read_text};

use super::meaning::symbols;
use super::standards;
use crate::completions::Quoting;
use crate::toml::{self, Token};
use crate::workspace::Workspace;
use crate::workspace::document::{FileKind, is_json, is_project_file, may_be_project_file};

/// A place in a project file, and how a name must be written there.
pub struct Use {
    pub file: Arc<File>,
    pub span: Span,
    pub quoting: Quoting,
}

/// A declaration: the path of its file, and its place there.
pub type Declaration = (String, Span);

/// The places, in order, that spell `name` and mean a declaration that is `wanted`.
pub fn find(workspace: &Workspace, name: &str, wanted: impl Fn(&Declaration) -> bool) -> Vec<Use> {
    let mut uses = Vec::new();
    for file in project_files(workspace).into_iter().filter(|file| file.text.contains(name)) {
        let Some(rules) = rules(workspace, &file) else { continue };
        let tokens = toml::scan(&file.text);
        for token in tokens.iter().filter(|token| token.text == name) {
            if declarations(&rules, &tokens, token).iter().any(&wanted) {
                let quoting = Quoting::of(token, is_json(Path::new(&file.path)));
                uses.push(Use { file: file.clone(), span: token.span, quoting });
            }
        }
    }
    uses
}

/// The declaration of what the cursor of a project file is on, and where that name is.
pub fn declaration_at(workspace: &Workspace, file: &File, offset: usize) -> Option<(Declaration, Span)> {
    let tokens = toml::scan(&file.text);
    let at = tokens.iter().find(|token| token.span.touches(offset))?;
    Some((declarations(&rules(workspace, file)?, &tokens, at).into_iter().next()?, at.span))
}

fn declarations(rules: &Rules, tokens: &[Token], at: &Token) -> Vec<Declaration> {
    let program = rules.program();
    let sites = symbols(program, tokens, at).into_iter().filter_map(|symbol| symbol.declaration(program));
    sites.map(|site| (program[site.file].file.path.clone(), site.span)).collect()
}

/// The project files that are open, and those under the editor's folders.
fn project_files(workspace: &Workspace) -> Vec<Arc<File>> {
    let mut paths: Vec<_> = workspace.roots.iter().flat_map(|root| find_files(root, may_be_project_file)).collect();
    paths.sort();
    paths.dedup();
    let closed = paths.into_iter().filter(|path| !workspace.documents.contains_key(path)).filter_map(|path| {
        let text = read_text(&path).ok().filter(|text| is_project_file(&path, text))?;
        // An editor does not count a byte-order mark as a column.
        Some(File::new(path.to_string_lossy(), text.trim_start_matches('\u{feff}')))
    });
    let open = workspace.documents.values().filter(|document| document.kind == FileKind::Project);
    open.map(|document| document.file.clone()).chain(closed).collect()
}

fn rules(workspace: &Workspace, file: &File) -> Option<Rules> {
    workspace.unsaved_rules(&standards(&file.text), &Path::new(&file.path).with_file_name(PACKS_FOLDER))
}
