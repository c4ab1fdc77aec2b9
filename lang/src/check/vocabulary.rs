//! Declares choices, tags, kinds and inputs.

use super::{Checker, Placed, Scope, Symbol};
use crate::program::{FileId, PackId, Site, Tag, TagId, Type};
use crate::syntax::ast::{self, Node, Space};
use crate::vocabulary::*;
use crate::{Text, text};

/// How many levels of kinds there may be under the project.
const MAX_KIND_DEPTH: usize = 6;
/// Keys that mean something else in a project file or a formula.
const RESERVED: &[&str] = &["id", "index", "claimed", "standards", "signed", "pi", "true", "false", "project"];
const RESERVED_ON_PROJECT: &[&str] = &["format", "name", "stage", "date", "signoff", "departure"];

impl<'a> Checker<'a> {
    pub(super) fn declare_vocabulary(&mut self) {
        self.program.vocabulary.kinds.push(new_kind("project", Text::new("工程", "Project"), None, None));
        let items = self.top_items();
        for &Placed { file, item } in &items {
            match &item.node {
                Node::Choice { name, values } => self.declare_choice(file, name, values),
                Node::Tag(about) => self.declare_tag(file, about),
                _ => {}
            }
        }
        self.declare_kinds(&items);
        for &Placed { file, item } in &items {
            let Node::Kind { about, parent, members } = &item.node else { continue };
            let kind = if parent.is_some() {
                self.visible_kind(file, &about.name.text)
            } else {
                self.kind_named(file, &about.name)
            };
            let Some(kind) = kind else {
                self.abandon(members);
                continue;
            };
            self.index.scopes.push(Scope { site: Site { file, span: item.span }, kind, clause: None });
            for item in members {
                match &item.node {
                    Node::Input(input) => self.declare_input(file, kind, input),
                    Node::Id(about) => self.describe_id(kind, about),
                    _ => self.kind_members.push((kind, Placed { file, item })),
                }
            }
        }
        for (kind, Placed { file, item }) in self.kind_members.clone() {
            match &item.node {
                Node::Let(item) => self.declare_vocabulary_let(kind, Placed { file, item }),
                Node::Default(item) => self.declare_vocabulary_default(kind, Placed { file, item }),
                _ => {}
            }
        }
    }

    /// Gives up on items whose place is broken, so that their uses are not reported as well.
    pub(super) fn abandon(&mut self, items: &'a [ast::Item]) {
        for item in items {
            self.broken.extend(item.key().map(|(space, name)| (space, name.text.as_str())));
            self.abandon(item.members());
        }
    }

    fn related(&self, pack: PackId, other: PackId) -> bool {
        self.sees(pack, other) || self.sees(other, pack)
    }

    fn declare_choice(&mut self, file: FileId, name: &ast::Name, declared: &[ast::Described]) {
        let (pack, site) = (self.home(file), Site { file, span: name.span });
        let choices = &self.program.vocabulary.choices;
        if let Some(first) = choices.iter().find(|other| other.name == name.text && self.related(pack, other.pack)) {
            return self.duplicate(site, first.site);
        }
        let id = ChoiceId::new(choices.len());
        let mut values: Vec<ChoiceValue> = Vec::new();
        for value in declared {
            let site = Site { file, span: value.name.span };
            if let Some(first) = values.iter().find(|other| other.name == value.name.text) {
                self.duplicate(site, first.site);
                continue;
            }
            self.mention(site, Symbol::ChoiceValue(id, values.len()));
            values.push(ChoiceValue {
                name: value.name.text.clone(),
                label: value.label.clone(),
                also: value.headings.clone(),
                site,
            });
        }
        self.mention(site, Symbol::Choice(id));
        self.program.vocabulary.choices.push(Choice { name: name.text.clone(), values, pack, site });
    }

    fn declare_tag(&mut self, file: FileId, about: &ast::Described) {
        let (pack, site) = (self.home(file), Site { file, span: about.name.span });
        if let Some(first) =
            self.program.tags.iter().find(|other| other.name == about.name.text && self.related(pack, other.pack))
        {
            return self.duplicate(site, first.site);
        }
        self.mention(site, Symbol::Tag(TagId::new(self.program.tags.len())));
        self.program.tags.push(Tag { name: about.name.text.clone(), label: about.label.clone(), pack, site });
    }

    /// A parent may be declared after its child, so this goes round until nothing more can be placed.
    fn declare_kinds(&mut self, items: &[Placed<'a, ast::Item>]) {
        let kinds = items.iter().filter_map(|placed| match &placed.item.node {
            Node::Kind { about, parent: Some(parent), .. } => Some((placed.file, about, parent)),
            _ => None,
        });
        let (guests, own): (Vec<_>, Vec<_>) =
            kinds.partition(|(file, ..)| self.packages[self.home(*file).index()].guest);
        for mut waiting in [own, guests] {
            while let Some(ready) =
                waiting.iter().position(|(file, _, parent)| self.visible_kind(*file, &parent.text).is_some())
            {
                let (file, about, parent) = waiting.remove(ready);
                if let Some(parent) = self.kind_named(file, parent) {
                    self.declare_kind(file, about, parent);
                }
            }
            for (file, _, parent) in waiting {
                self.kind_named(file, parent);
            }
        }
    }

    fn declare_kind(&mut self, file: FileId, about: &ast::Described, parent: KindId) {
        let (pack, site) = (self.home(file), Site { file, span: about.name.span });
        if self.is_reserved(parent, site) {
            return;
        }
        let vocabulary = &self.program.vocabulary;
        if let Some(id) = vocabulary.kind(&about.name.text) {
            // Packs that know nothing of each other may share a kind, if they agree on its place.
            return match vocabulary[id].declared {
                Some((other, first)) if self.related(pack, other) || vocabulary[id].parent != Some(parent) => {
                    self.duplicate(site, first)
                }
                _ => self.kind_packs.push((id, pack)),
            };
        }
        if vocabulary.ancestry(parent).count() > MAX_KIND_DEPTH {
            return self.error(
                "limit",
                site,
                text!("类别嵌套超过 {MAX_KIND_DEPTH} 层的上限", "kinds nest past the limit of {MAX_KIND_DEPTH}"),
            );
        }
        let id = KindId::new(vocabulary.kinds.len());
        let kind = new_kind(&about.name.text, about.label.clone(), Some(parent), Some((pack, site)));
        self.program.vocabulary.kinds.push(Kind { headings: about.headings.clone(), ..kind });
        self.program.vocabulary[parent].children.push(id);
        self.mention(site, Symbol::Kind(id));
    }

    fn describe_id(&mut self, kind: KindId, about: &ast::Described) {
        let kind = &mut self.program.vocabulary[kind];
        if kind.id_label.is_empty() {
            kind.id_label = about.label.clone();
        }
        kind.id_headings.extend(about.headings.iter().cloned());
    }

    pub(super) fn is_reserved(&mut self, kind: KindId, site: Site) -> bool {
        let name = self.program.text(site);
        let reserved = RESERVED.contains(&name) || kind == KindId::PROJECT && RESERVED_ON_PROJECT.contains(&name);
        if reserved {
            self.error("reserved", site, text!("`{name}` 是保留名称", "the name `{name}` is reserved"));
        }
        reserved
    }

    fn declare_input(&mut self, file: FileId, kind: KindId, input: &'a ast::Input) {
        let (about, pack) = (&input.about, self.home(file));
        let site = Site { file, span: about.name.span };
        if self.is_reserved(kind, site) {
            return;
        }
        let ty = self.type_named(file, &input.ty);
        if matches!(ty, Type::List(_)) {
            let help = text!("列表请用 `kind` 声明", "declare a `kind` for a list");
            self.error_with("type", site, text!("输入项不能是列表", "an input cannot be a list"), help);
        }
        if matches!(ty, Type::Any | Type::List(_)) {
            self.broken.insert((Space::Input, &about.name.text));
            return;
        }
        let vocabulary = &self.program.vocabulary;
        if let Some((_, first)) = vocabulary.child(kind, &about.name.text).and_then(|child| vocabulary[child].declared)
        {
            return self.duplicate(site, first);
        }
        if let Some(id) = vocabulary.input(kind, &about.name.text) {
            // Packs that know nothing of each other may share an input, if they agree on its type.
            let first = &vocabulary[id];
            return match self.related(pack, first.pack) || !first.ty.fits(&ty) {
                true => self.duplicate(site, first.site),
                false => self.input_packs.push((id, pack)),
            };
        }
        let id = InputId::new(vocabulary.inputs.len());
        let possible = input.possible.as_ref().map(|band| self.band(file, band, &ty)).unwrap_or_default();
        self.program.vocabulary[kind].inputs.push(id);
        self.program.vocabulary.inputs.push(Input {
            name: about.name.text.clone(),
            kind,
            whole: input.ty.name.text == "count",
            ty,
            label: about.label.clone(),
            symbol: about.symbol.clone().unwrap_or_else(|| about.name.text.clone()),
            headings: about.headings.clone(),
            possible,
            pack,
            site,
        });
        self.mention(site, Symbol::Input(id));
    }

    fn declare_vocabulary_let(&mut self, kind: KindId, placed: Placed<'a, ast::Let>) {
        let name = &placed.item.about.name;
        let (pack, site) = (self.home(placed.file), Site { file: placed.file, span: name.span });
        let mut same_name = self.vocabulary_lets.get(&(kind, name.text.as_str())).into_iter().flatten();
        let first = same_name.find(|other| self.related(pack, self.home(other.file)));
        let first = first.map(|other| Site { file: other.file, span: other.item.about.name.span });
        let input = self.visible_input(placed.file, kind, &name.text).map(|input| self.program.vocabulary[input].site);
        match first.or(input) {
            Some(first) => self.duplicate(site, first),
            None if self.is_reserved(kind, site) => {}
            None => self.vocabulary_lets.entry((kind, &name.text)).or_default().push(placed),
        }
    }

    fn declare_vocabulary_default(&mut self, kind: KindId, placed: Placed<'a, ast::Fallback>) {
        let Some(input) = self.input_named(placed.file, kind, &placed.item.input) else { return };
        let site = |placed: &Placed<ast::Fallback>| Site { file: placed.file, span: placed.item.input.span };
        let mut others = self.vocabulary_defaults.get(&input).into_iter().flatten();
        match others.find(|other| self.related(self.home(placed.file), self.home(other.file))) {
            Some(first) => self.duplicate(site(&placed), site(first)),
            None => self.vocabulary_defaults.entry(input).or_default().push(placed),
        }
    }

    pub(super) fn visible_kind(&self, file: FileId, name: &str) -> Option<KindId> {
        let (kind, home) = (self.program.vocabulary.kind(name)?, self.home(file));
        let shared = || self.kind_packs.iter().any(|&(other, pack)| other == kind && self.sees(home, pack));
        (self.program.vocabulary[kind].declared.is_none_or(|(pack, _)| self.sees(home, pack)) || shared())
            .then_some(kind)
    }

    pub(super) fn visible_input(&self, file: FileId, kind: KindId, name: &str) -> Option<InputId> {
        let (input, home) = (self.program.vocabulary.input(kind, name)?, self.home(file));
        let shared = || self.input_packs.iter().any(|&(other, pack)| other == input && self.sees(home, pack));
        (self.sees(home, self.program.vocabulary[input].pack) || shared()).then_some(input)
    }

    pub(super) fn input_names(&self, file: FileId, kind: KindId) -> Vec<String> {
        let vocabulary = &self.program.vocabulary;
        let names = vocabulary[kind].inputs.iter().map(|&input| vocabulary[input].name.clone());
        names.filter(|name| self.visible_input(file, kind, name).is_some()).collect()
    }

    /// The kind of that name, or an error.
    pub(super) fn kind_named(&mut self, file: FileId, name: &ast::Name) -> Option<KindId> {
        let (site, typed) = (Site { file, span: name.span }, &name.text);
        let found = self.visible_kind(file, typed);
        match found {
            Some(kind) => self.mention(site, Symbol::Kind(kind)),
            None => {
                let names = self.program.vocabulary.kinds.iter().map(|kind| kind.name.clone());
                let known: Vec<_> = names.filter(|name| self.visible_kind(file, name).is_some()).collect();
                self.unknown(site, text!("没有名为 `{typed}` 的类别", "there is no kind named `{typed}`"), &known);
            }
        }
        found
    }

    /// The input of that name, or an error.
    pub(super) fn input_named(&mut self, file: FileId, kind: KindId, name: &ast::Name) -> Option<InputId> {
        let (site, typed) = (Site { file, span: name.span }, name.text.as_str());
        let found = self.visible_input(file, kind, typed);
        match found {
            Some(input) => self.mention(site, Symbol::Input(input)),
            None if self.broken.contains(&(Space::Input, typed)) => {}
            None => {
                let owner = &self.program.vocabulary[kind].name;
                let message = text!("`{owner}` 没有输入项 `{typed}`", "`{owner}` has no input named `{typed}`");
                self.unknown(site, message, &self.input_names(file, kind));
            }
        }
        found
    }
}

fn new_kind(name: &str, label: Text, parent: Option<KindId>, declared: Option<(PackId, Site)>) -> Kind {
    Kind {
        name: name.to_owned(),
        label,
        headings: Vec::new(),
        id_label: Text::default(),
        id_headings: Vec::new(),
        parent,
        children: Vec::new(),
        inputs: Vec::new(),
        declared,
    }
}
