//! What is legal in a pack but probably not meant, or not yet done.

mod clauses;
mod tables;
mod translations;
mod unused;

use std::sync::Arc;

use crate::program::{PackId, Program, Site};
use crate::stack::with_stack;
use crate::syntax::Tree;
use crate::{Diagnostic, File, Span, Text};

/// A pack to lint: one of a program that was checked with its examples, and had no errors.
pub struct Subject<'a> {
    pub program: &'a Program,
    pub pack: PackId,
    pub trees: Vec<&'a Tree>,
    pub manifest: &'a Arc<File>,
    /// The manifest's words for people, each with its key.
    pub texts: Vec<(&'a str, &'a Text)>,
    /// The numbers of the clauses that the manifest lists.
    pub listed: &'a [String],
    /// Whether all it declares is there for other packs to use.
    pub is_vocabulary: bool,
}

/// Every finding in a pack's own files, as warnings, by file and place.
pub fn lint(subject: &Subject) -> Vec<Diagnostic> {
    let lints = [tables::lint, unused::lint, clauses::lint, translations::lint];
    let mut found: Vec<_> = with_stack(|| lints.iter().flat_map(|lint| lint(subject)).collect());
    let place = |one: &Diagnostic| one.labels.first().map(|label| (label.file.path.clone(), label.span));
    found.sort_by_cached_key(|one| (place(one), one.message.en.clone()));
    // Included text is in the program once for each place it is used.
    found.dedup_by(|a, b| place(a) == place(b) && a.message == b.message);
    found
}

impl Subject<'_> {
    fn owns(&self, site: Site) -> bool {
        self.program[site.file].pack == self.pack
    }

    fn warn(&self, code: &'static str, site: Site, message: Text) -> Diagnostic {
        Diagnostic::warning(code, message).at(&self.program[site.file].file, site.span)
    }

    /// Warns at a key of the manifest, or at a quoted `item` in that key's list.
    fn warn_in_manifest(&self, code: &'static str, key: &str, item: Option<&str>, message: Text) -> Diagnostic {
        let text = &self.manifest.text;
        let starts_line = |&at: &usize| text[..at].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
        let start = text.match_indices(key).map(|(at, _)| at).find(starts_line);
        let quoted = |(start, item): (usize, &str)| {
            let at = start + text[start..].find(&format!("\"{item}\""))? + 1;
            Some(Span::new(at, at + item.len()))
        };
        let span = start.zip(item).and_then(quoted).or(start.map(|start| Span::new(start, start + key.len())));
        Diagnostic::warning(code, message).at(self.manifest, span.unwrap_or_default())
    }
}
