//! Keeps a user's pack working when a shipped pack gains a name that it already uses.
//!
//! In that pack and those that depend on it, its own meaning stands. The shipped packs go on using theirs, and in a
//! project file their input or list takes its pack's id in front: `ground_rig`.

use super::Checker;
use crate::program::{FileId, PackId};
use crate::syntax::Tree;
use crate::syntax::ast::{Item, Node};
use crate::vocabulary::KindId;

/// A name that a pack declares, with what it could clash with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Declared {
    /// An input, value or list, under the name of its kind.
    Member(String, String),
    /// A default in the vocabulary, under the name of its kind.
    Default(String, String),
    Kind(String),
    Choice(String),
    Tag(String),
    Callable(String),
}

/// Every name that a rule file declares.
pub fn declared_names(tree: &Tree) -> Vec<Declared> {
    let mut names = Vec::new();
    collect(&tree.items, "project", false, &mut names);
    names
}

fn collect(items: &[Item], kind: &str, in_vocabulary: bool, names: &mut Vec<Declared>) {
    let own_line = items.iter().find_map(|item| match &item.node {
        Node::For(line) if line.members.is_none() => Some(line.kind.text.as_str()),
        _ => None,
    });
    let kind = own_line.unwrap_or(kind);
    for item in items {
        let name = || item.key().map_or_else(String::new, |(_, name)| name.text.clone());
        match &item.node {
            Node::Input(_) | Node::Let(_) => names.push(Declared::Member(kind.to_owned(), name())),
            Node::Default(_) if in_vocabulary => names.push(Declared::Default(kind.to_owned(), name())),
            Node::Choice { name, .. } => names.push(Declared::Choice(name.text.clone())),
            Node::Tag(about) => names.push(Declared::Tag(about.name.text.clone())),
            Node::Function(_) | Node::Table(_) | Node::Script(_) => names.push(Declared::Callable(name())),
            Node::Kind { about, parent, members } => {
                if let Some(parent) = parent {
                    names.push(Declared::Kind(about.name.text.clone()));
                    names.push(Declared::Member(parent.text.clone(), about.name.text.clone()));
                }
                collect(members, &about.name.text, true, names);
            }
            Node::For(block) => collect(item.members(), &block.kind.text, false, names),
            _ => collect(item.members(), kind, false, names),
        }
    }
}

impl Checker<'_> {
    pub(super) fn note_users_names(&mut self) {
        let packages = self.packages.iter().enumerate();
        for (position, package) in packages.filter(|(_, package)| package.is_new.is_none() && !package.guest) {
            for name in package.trees.iter().flat_map(|tree| declared_names(tree)) {
                self.users_names.entry(name).or_default().push(PackId::new(position));
            }
        }
    }

    /// The users' packs that a name of `pack` gives way to. `name` is called only if there are any.
    fn claimants(&self, pack: PackId, name: impl FnOnce() -> Declared) -> &[PackId] {
        let Some(is_new) = self.packages[pack.index()].is_new.filter(|_| !self.users_names.is_empty()) else {
            return &[];
        };
        let name = name();
        self.users_names.get(&name).filter(|_| is_new(&name)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn gives_way(&self, pack: PackId, name: impl FnOnce() -> Declared) -> bool {
        !self.claimants(pack, name).is_empty()
    }

    /// Whether a name of `pack` can be used in a file: its pack is seen there, and no user's pack that took it is.
    pub(super) fn reaches(&self, file: FileId, pack: PackId, name: impl FnOnce() -> Declared) -> bool {
        let home = self.home(file);
        self.sees(home, pack) && !self.claimants(pack, name).iter().any(|&user| self.sees(home, user))
    }

    pub(super) fn member_name(&self, kind: KindId, name: &str) -> Declared {
        Declared::Member(self.written_name(kind).to_owned(), name.to_owned())
    }

    /// A kind's name as its own pack writes it.
    pub(super) fn written_name(&self, kind: KindId) -> &str {
        let displaced = self.displaced_kinds.iter().find(|one| one.0 == kind);
        displaced.map_or(&self.program.vocabulary[kind].name, |one| one.1)
    }

    /// What a project file calls an input or list that gave way.
    pub(super) fn displaced_name(&self, pack: PackId, name: &str) -> String {
        format!("{}_{name}", self.program[pack].id.replace('-', "_"))
    }
}
