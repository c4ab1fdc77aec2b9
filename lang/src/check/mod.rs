//! Syntax trees to a typed program: resolves names, and checks units and types.
//!
//! Everything is declared first. A value, function or table is then checked when it is first used,
//! so order doesn't matter and a cycle is seen as it closes.

mod absent;
mod amend;
mod builtins;
mod callables;
mod calls;
mod clauses;
pub(crate) mod dates;
mod empirical;
mod examples;
mod expr;
mod flatten;
mod hoist;
mod index;
mod names;
mod newcomers;
mod picks;
mod roles;
mod statements;
mod tables;
mod types;
mod units;
mod values;
mod vocabulary;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::stack::{STACK, with_stack};
pub use index::{Index, Mention, Scope, Symbol};
pub use newcomers::{Declared, declared_names};

use crate::program::*;
use crate::syntax::Tree;
use crate::syntax::ast::{self, Space};
use crate::vocabulary::{InputId, KindId};
use crate::{Diagnostic, File, Span, Text};

/// After this many diagnostics, a misspelt name is reported without a suggestion.
const MAX_SUGGESTIONS: usize = 100;

/// A pack's parsed files, with what its manifest says about them.
pub struct Package<'a> {
    pub id: &'a str,
    pub dependencies: Vec<&'a str>,
    /// A pack may be given again in a later edition, to be amended apart. Only its first copy declares its vocabulary.
    pub edition: usize,
    pub source: Source,
    pub trees: Vec<&'a Tree>,
    /// A guest only lends its vocabulary. It comes after the others, gives way to them, and its errors are not reported.
    pub guest: bool,
    /// For a shipped pack, whether a name was added after its first release. Such a name gives way to a user's own.
    pub is_new: Option<&'a (dyn Fn(&Declared) -> bool + Send + Sync)>,
    /// Its manifest and the clauses listed there, if each that no file holds is to be a check that waits for a person.
    pub listed: Option<(&'a Arc<File>, &'a [String])>,
}

/// What [`check`] made. With any error, the program serves an editor but must not be run.
pub struct Checked {
    pub program: Program,
    pub index: Index,
    /// Syntax errors too, by file and place.
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks packs together. The amendments among them are applied.
pub fn check(packages: &[Package]) -> Checked {
    with_stack(|| {
        let mut checker = Checker::new(packages);
        checker.note_users_names();
        checker.declare_vocabulary();
        checker.declare_callables();
        checker.declare_clauses();
        checker.aim_row_changes();
        checker.check_definitions();
        checker.check_members();
        checker.declare_absent_clauses();
        checker.finish()
    })
}

/// Where an expression stands.
#[derive(Clone)]
struct Env {
    file: FileId,
    /// The pack whose defaults and values it uses: not its file's, if it was included or is vocabulary.
    pack: PackId,
    clause: Option<ClauseId>,
    /// The clauses that it was included through, nearest first.
    chain: Vec<ClauseId>,
    written_in: Option<ClauseId>,
    subject: Option<KindId>,
    binders: Vec<(ast::Name, KindId)>,
    parameters: Vec<(ast::Name, Type)>,
    in_check: bool,
    /// The units of the empirical formula that it is in.
    using: Vec<empirical::Stated>,
}

impl Env {
    fn site(&self, span: Span) -> Site {
        Site { file: self.file, span }
    }
}

/// Something that is checked on first use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Def {
    Value(ValueId),
    Function(FunctionId),
    Table(TableId),
}

/// A function, table or script, with its pack and any clause that it is in.
type Callable = (PackId, Option<ClauseId>, Callee);

/// An item at the top of a file or in a kind.
struct Placed<'a, T> {
    file: FileId,
    item: &'a T,
}

// A derive would ask the same of `T`.
impl<T> Copy for Placed<'_, T> {}

impl<T> Clone for Placed<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

#[derive(Default)]
struct Checker<'a> {
    packages: &'a [Package<'a>],
    program: Program,
    index: Index,
    diagnostics: Vec<Diagnostic>,
    reported: FxHashSet<(Site, &'static str)>,
    /// Each file's items, with the stage and source that it sets.
    files: Vec<(&'a [ast::Item], Stage, Source)>,
    /// Names whose declarations are broken. Their uses are not reported.
    broken: FxHashSet<(Space, &'a str)>,
    /// Clauses with a broken `include`, where any name may be missing.
    incomplete: FxHashSet<ClauseId>,
    inputs_by_name: FxHashMap<String, Vec<(KindId, InputId)>>,
    /// Further packs that declare the same kind or input.
    kind_packs: Vec<(KindId, PackId)>,
    input_packs: Vec<(InputId, PackId)>,
    /// The names that users' packs declare, each with those packs.
    users_names: FxHashMap<Declared, Vec<PackId>>,
    /// Inputs and kinds that gave way, with the names that their own packs know them by.
    displaced_inputs: Vec<(InputId, &'a str)>,
    displaced_kinds: Vec<(KindId, &'a str)>,
    kind_members: Vec<(KindId, Placed<'a, ast::Item>)>,
    vocabulary_lets: FxHashMap<(KindId, &'a str), Vec<Placed<'a, ast::Let>>>,
    vocabulary_defaults: FxHashMap<InputId, Vec<Placed<'a, ast::Fallback>>>,
    vocabulary_values: FxHashMap<(PackId, Site), ValueId>,
    drafts: Vec<flatten::Draft<'a>>,
    changes: Vec<amend::Change<'a>>,
    row_changes: FxHashMap<TableId, Vec<amend::Change<'a>>>,
    /// The names in `only` and `except` lists, with the clause they are from.
    named_members: Vec<(Site, ClauseId)>,
    /// The values of each name in the clauses of a pack.
    lets: FxHashMap<(PackId, &'a str), Vec<ValueId>>,
    clause_defaults: FxHashMap<(PackId, InputId), Vec<(ClauseId, flatten::Member<'a>)>>,
    defaults: FxHashMap<(PackId, InputId), Option<ValueId>>,
    conditions: FxHashMap<(ClauseId, Site, Option<ValueId>), ValueId>,
    callables: FxHashMap<&'a str, Vec<Callable>>,
    pending: FxHashMap<Def, values::Pending<'a>>,
    /// The definitions being checked, outermost first.
    active: Vec<Def>,
    weights: FxHashMap<Def, hoist::Weight>,
    depth: usize,
}

impl<'a> Checker<'a> {
    fn new(packages: &'a [Package<'a>]) -> Self {
        let mut checker = Self { packages, ..Self::default() };
        for (position, package) in packages.iter().enumerate() {
            let pack = PackId::new(position);
            checker.program.packs.push(Pack {
                id: package.id.to_owned(),
                sees: reachable(packages, pack),
                edition: package.edition,
            });
            for tree in &package.trees {
                checker.program.files.push(RuleFile { pack, file: tree.file.clone() });
                let file = FileId::new(checker.files.len());
                let (stage, source) = checker.settings(file, &tree.items);
                checker.files.push((&tree.items, stage.unwrap_or(Stage::Design), source.unwrap_or(package.source)));
                checker.note_broken(&tree.items);
                checker.diagnostics.extend(tree.diagnostics.iter().filter(|_| !package.guest).cloned());
            }
        }
        checker
    }

    fn note_broken(&mut self, items: &'a [ast::Item]) {
        for item in items {
            if let ast::Node::Broken(Some((space, name))) = &item.node {
                self.broken.insert((*space, &name.text));
            }
            self.note_broken(item.members());
        }
    }

    /// The `stage` and `source` lines among some items.
    fn settings(&mut self, file: FileId, items: &[ast::Item]) -> (Option<Stage>, Option<Source>) {
        let (mut stage, mut source) = (None, None);
        for item in items {
            let repeated = match item.node {
                ast::Node::Stage(set) => stage.replace(set).is_some(),
                ast::Node::Source(set) => source.replace(set).is_some(),
                _ => false,
            };
            if repeated {
                self.error(
                    "duplicate",
                    Site { file, span: item.span },
                    crate::text!("重复设置", "this is already set"),
                );
            }
        }
        (stage, source)
    }

    /// The items at the top of every file.
    fn top_items(&self) -> Vec<Placed<'a, ast::Item>> {
        let files = self.files.iter().enumerate();
        files
            .flat_map(|(file, (items, ..))| items.iter().map(move |item| Placed { file: FileId::new(file), item }))
            .collect()
    }

    fn home(&self, file: FileId) -> PackId {
        self.program[file].pack
    }

    fn sees(&self, pack: PackId, other: PackId) -> bool {
        self.program.sees(pack, other)
    }

    /// Whether a file is in the first copy of its pack.
    fn is_original(&self, file: FileId) -> bool {
        let home = self.home(file);
        self.program.pack(&self.program[home].id) == Some(home)
    }

    /// The copy of `pack` that `user` works with. The text of a vocabulary is shared by every edition.
    fn copy_for(&self, user: PackId, pack: PackId) -> PackId {
        let mut seen = self.program[user].sees.iter().copied();
        seen.find(|&one| self.program[one].id == self.program[pack].id).unwrap_or(pack)
    }

    /// The place of an item outside any clause.
    fn env(&self, file: FileId, subject: Option<KindId>) -> Env {
        Env {
            file,
            pack: self.home(file),
            clause: None,
            chain: Vec::new(),
            written_in: None,
            subject,
            binders: Vec::new(),
            parameters: Vec::new(),
            in_check: false,
            using: Vec::new(),
        }
    }

    /// The provenance of an item outside any clause.
    fn provenance(&self, site: Site) -> Provenance {
        Provenance { site, written_in: None, source: self.files[site.file.index()].2, amendment: None }
    }

    fn diagnostic(&self, code: &'static str, site: Site, message: Text) -> Diagnostic {
        Diagnostic::error(code, message).at(&self.program[site.file].file, site.span)
    }

    /// Reports once, though included and vocabulary text is checked once for each place it is used.
    fn report(&mut self, site: Site, diagnostic: Diagnostic) {
        if !self.packages[self.home(site.file).index()].guest && self.reported.insert((site, diagnostic.code)) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn error(&mut self, code: &'static str, site: Site, message: Text) {
        self.report(site, self.diagnostic(code, site, message));
    }

    fn error_with(&mut self, code: &'static str, site: Site, message: Text, help: Text) {
        self.report(site, self.diagnostic(code, site, message).help(help));
    }

    /// Each suggestion compares every known name, which would make a file of mistakes take quadratic time.
    fn suggests(&self) -> bool {
        self.diagnostics.len() < MAX_SUGGESTIONS
    }

    /// Reports a name that isn't there, and offers the nearest one that is.
    fn unknown(&mut self, site: Site, message: Text, known: &[String]) {
        let known = if self.suggests() { known } else { &[] };
        let typed = self.program.text(site);
        self.report(
            site,
            self.diagnostic("unknown-name", site, message).suggest(typed, known.iter().map(String::as_str)),
        );
    }

    fn duplicate(&mut self, site: Site, first: Site) {
        let name = self.program.text(site);
        let error = self.diagnostic("duplicate", site, crate::text!("`{name}` 重复定义", "`{name}` is defined twice"));
        self.report(
            site,
            error.label(&self.program[first.file].file, first.span, crate::text!("另一处在这里", "the other is here")),
        );
    }

    fn mention(&mut self, site: Site, symbol: Symbol) {
        self.index.mentions.push(Mention { site, symbol });
    }

    fn finish(mut self) -> Checked {
        let place = |one: &Diagnostic| one.labels.first().map(|label| (label.file.path.clone(), label.span));
        self.diagnostics.sort_by_cached_key(place);
        // Each edition of a pack finds the same mistakes.
        self.diagnostics.dedup_by(|a, b| a.message == b.message && place(a) == place(b));
        Checked { program: self.program, index: self.index, diagnostics: self.diagnostics }
    }
}

fn reachable(packages: &[Package], from: PackId) -> Vec<PackId> {
    let mut seen = vec![from];
    let mut next = 0;
    while let Some(pack) = seen.get(next) {
        for id in &packages[pack.index()].dependencies {
            let in_edition = |edition| packages.iter().position(|other| other.id == *id && other.edition == edition);
            let found = in_edition(packages[from.index()].edition).or_else(|| in_edition(0)).map(PackId::new);
            seen.extend(found.filter(|found| !seen.contains(found)));
        }
        next += 1;
    }
    seen
}
