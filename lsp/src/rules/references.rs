//! Every place that names one thing, in its own pack and in those that depend on it.
//!
//! Some names are tied by spelling alone: a `replace` or `withdraw` to its target, checks that share a name, and
//! included text to each clause's own value. So places are joined through what they name until no more join.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use tiaowen_lang::check::Symbol;
use tiaowen_lang::program::{Callee, ClauseId, PackId, Program, Site};
use tiaowen_lang::syntax::ast::{Item, Node, Space};
use tiaowen_lang::syntax::{Extent, parse};
use tiaowen_lang::{File, Span};
use tower_lsp::lsp_types::Location;

use super::citations;
use crate::describe::name;
use crate::rules::file::RuleFile;
use crate::rules::navigation::in_script;
use crate::workspace::Workspace;
use crate::workspace::pack::LoadedPack;

/// What a place names, in terms that hold from one pack's program to another's.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Named<'a> {
    /// Whatever else is named at this place of this file.
    Place(&'a str, Span),
    /// The item of that name in a pack's folder, and in a clause of it.
    Member(&'a str, Option<&'a str>, Space),
}

struct Use<'a> {
    file: &'a Arc<File>,
    span: Span,
    declares: bool,
    named: Vec<Named<'a>>,
}

pub struct Reference {
    pub file: Arc<File>,
    pub span: Span,
    pub declares: bool,
}

pub fn locations(view: &RuleFile, offset: usize, with_declaration: bool) -> Option<Vec<Location>> {
    let found = find(view.workspace, view.loaded, view.symbol_at(offset)?.0)
        .into_iter()
        .filter(|one| with_declaration || !one.declares);
    let places: Vec<_> = found.map(|one| (one.file, one.span)).collect();
    Some(view.workspace.locations(&places).into_iter().flatten().collect())
}

/// The packs that could name what `home` can.
fn related<'a>(workspace: &'a Workspace, home: &LoadedPack) -> impl Iterator<Item = &'a LoadedPack> {
    workspace.packs.values().map(Arc::as_ref).filter(|loaded| home.packs.iter().any(|pack| loaded.uses(pack)))
}

/// The places that name a symbol of `home`'s program, by file and in order.
pub fn find(workspace: &Workspace, home: &LoadedPack, symbol: Symbol) -> Vec<Reference> {
    if let Symbol::Clause(clause) = symbol {
        return citations::of_clause(workspace, home, clause);
    }
    let mut found = by_name(workspace, home, symbol);
    if let Symbol::Check(check) = symbol {
        found.extend(citations::of_check(workspace, home, check));
        found.sort_by(|a, b| (&a.file.path, a.span).cmp(&(&b.file.path, b.span)));
    }
    found
}

fn by_name(workspace: &Workspace, home: &LoadedPack, symbol: Symbol) -> Vec<Reference> {
    let wanted = name(home.program(), symbol);
    let has_it = |loaded: &&LoadedPack| loaded.own().files().any(|(_, file)| file.text.contains(wanted));
    let mut uses: Vec<_> = related(workspace, home).filter(has_it).flat_map(|loaded| uses_in(loaded, wanted)).collect();
    let mut named: HashSet<_> = meanings(home, symbol).into_iter().collect();
    let mut found = BTreeMap::new();
    loop {
        let joined: Vec<_> = uses.extract_if(.., |one| one.named.iter().any(|one| named.contains(one))).collect();
        if joined.is_empty() {
            return found.into_values().collect();
        }
        for Use { file, span, declares, named: more } in joined {
            named.extend(more);
            found.entry((&file.path, span)).or_insert(Reference { file: file.clone(), span, declares }).declares |=
                declares;
        }
    }
}

fn place(program: &Program, site: Site) -> Named<'_> {
    Named::Place(&program[site.file].file.path, site.span)
}

fn member(loaded: &LoadedPack, pack: PackId, clause: Option<ClauseId>, space: Space) -> Named<'_> {
    let program = loaded.program();
    let pack = clause.map_or(pack, |clause| program[clause].pack);
    Named::Member(loaded.packs[pack.index()].folder(), clause.map(|clause| program[clause].number.as_str()), space)
}

fn meanings(loaded: &LoadedPack, symbol: Symbol) -> Vec<Named<'_>> {
    let program = loaded.program();
    let by_name = match symbol {
        Symbol::Value(id) if program[id].clause.is_some() => Some((program[id].pack, program[id].clause, Space::Value)),
        Symbol::Check(id) => Some((program[program[id].clause].pack, Some(program[id].clause), Space::Check)),
        Symbol::Callable(Callee::Table(id)) => Some((program[id].pack, program[id].clause, Space::Callable)),
        Symbol::Callable(Callee::Function(id)) => Some((program[id].pack, None, Space::Callable)),
        _ => None,
    };
    // What is built in, or is a pack, is the same wherever it has that name.
    let declared = symbol.declaration(program).map_or(Named::Place("", Span::default()), |site| place(program, site));
    by_name.map(|(pack, clause, space)| member(loaded, pack, clause, space)).into_iter().chain([declared]).collect()
}

fn uses_in<'a>(loaded: &'a LoadedPack, wanted: &str) -> Vec<Use<'a>> {
    let (analysis, program) = (loaded.analysis(), loaded.program());
    let at = |site: Site, declares: bool, mut named: Vec<Named<'a>>| {
        named.push(place(program, site));
        Use { file: &program[site.file].file, span: site.span, declares, named }
    };
    let mut uses = Vec::new();
    for mention in analysis.index.mentions.iter().filter(|mention| program.text(mention.site) == wanted) {
        let (named, declares) =
            (meanings(loaded, mention.symbol), mention.symbol.declaration(program) == Some(mention.site));
        if let (Symbol::Callable(Callee::Script(id)), true) = (mention.symbol, declares)
            && let Some((file, spans)) = in_script(&analysis.rules, id)
        {
            uses.extend(spans.into_iter().map(|span| Use { file, span, declares: false, named: named.clone() }));
        }
        uses.push(at(mention.site, declares, named));
    }
    for (site, space) in changes(program, wanted) {
        let around = analysis
            .index
            .scopes
            .iter()
            .filter(|scope| scope.site.file == site.file && scope.site.span.touches(site.span.start));
        let mut clauses: Vec<_> = around.filter_map(|scope| scope.clause).collect();
        let mut next = 0;
        while let Some(&clause) = clauses.get(next) {
            let included: Vec<_> = program[clause].includes.iter().filter(|one| !clauses.contains(one)).collect();
            clauses.extend(included);
            next += 1;
        }
        let named = clauses.into_iter().map(|clause| member(loaded, program[clause].pack, Some(clause), space));
        uses.push(at(site, false, named.collect()));
    }
    uses
}

/// The names after `replace` and `withdraw` that are spelt as `wanted`.
fn changes(program: &Program, wanted: &str) -> Vec<(Site, Space)> {
    fn collect(items: &[Item], found: &mut Vec<(Span, Space)>) {
        for item in items {
            match &item.node {
                Node::Withdraw(space, name) => found.push((name.span, *space)),
                Node::Change(_, changed) => found.extend(changed.key().map(|(space, name)| (name.span, space))),
                _ => {}
            }
            collect(item.members(), found);
        }
    }
    let mut sites = Vec::new();
    for (id, file) in program.files.iter().map(|one| &one.file).enumerate() {
        if file.text.contains(wanted) && (file.text.contains("replace") || file.text.contains("withdraw")) {
            let mut found = Vec::new();
            collect(&parse(file.clone(), Extent::Rules).items, &mut found);
            let file = tiaowen_lang::program::FileId::new(id);
            sites.extend(found.into_iter().map(|(span, space)| (Site { file, span }, space)));
        }
    }
    sites.retain(|&(site, space)| program.text(site) == wanted && space != Space::Default);
    sites
}
