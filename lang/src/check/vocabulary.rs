//! Declares choices, tags, kinds and inputs.

use super::{Checker, Declared, Mention, Placed, Scope, Symbol};
use crate::program::{FileId, PackId, Site, Tag, TagId, Type};
use crate::syntax::ast::{self, Node, Space};
use crate::vocabulary::*;
use crate::{Diagnostic, Text, text};

/// How many levels of kinds there may be under the project.
const MAX_KIND_DEPTH: usize = 6;
/// Keys that mean something else in a project file or a formula.
const RESERVED: &[&str] = &["id", "index", "claimed", "standards", "signed", "pi", "true", "false", "project"];
const RESERVED_ON_PROJECT: &[&str] = &["format", "name", "stage", "date", "signoff", "departure"];

impl<'a> Checker<'a> {
    pub(super) fn declare_vocabulary(&mut self) {
        self.program.vocabulary.kinds.push(new_kind("project", Text::new("工程", "Project"), None, None));
        let mut items = self.top_items();
        items.retain(|placed| self.is_original(placed.file));
        self.declare_units(&items);
        for &Placed { file, item } in &items {
            match &item.node {
                Node::Choice { name, values, ordered } => self.declare_choice(file, name, values, *ordered),
                Node::Tag(about) => self.declare_tag(file, about),
                _ => {}
            }
        }
        self.collect_amendments();
        self.mention_choice_values();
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
            let mut group = &Text::default();
            for item in members {
                match &item.node {
                    Node::Group(label) => group = label,
                    Node::Input(input) => self.declare_input(file, kind, input, group),
                    Node::Id(about) => self.describe_id(kind, about),
                    _ => self.kind_members.push((kind, Placed { file, item })),
                }
            }
        }
        for (kind, Placed { file, item }) in self.kind_members.clone() {
            match &item.node {
                Node::Let(item) => self.declare_vocabulary_let(kind, Placed { file, item }),
                Node::Default(item) => self.declare_vocabulary_default(kind, Placed { file, item }),
                Node::Cases { by, among } => {
                    self.declare_cases(file, kind, by, among.as_ref());
                }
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

    /// Whether two packs cannot both declare a name.
    fn clash(&self, pack: PackId, other: PackId, name: impl Fn() -> Declared) -> bool {
        self.related(pack, other) && (pack == other || !self.gives_way(pack, &name) && !self.gives_way(other, &name))
    }

    fn declare_choice(&mut self, file: FileId, name: &ast::Name, values: &[ast::ChoiceValue], ordered: bool) {
        let (pack, site) = (self.home(file), Site { file, span: name.span });
        let choices = &self.program.vocabulary.choices;
        let clashes = |other: &&Choice| {
            other.name == name.text && self.clash(pack, other.pack, || Declared::Choice(name.text.clone()))
        };
        if let Some(first) = choices.iter().find(clashes) {
            return self.duplicate(site, first.site);
        }
        let id = ChoiceId::new(choices.len());
        self.mention(site, Symbol::Choice(id));
        self.program.vocabulary.choices.push(Choice {
            name: name.text.clone(),
            values: Vec::new(),
            ordered,
            pack,
            site,
        });
        self.declare_choice_values(file, id, values);
    }

    pub(super) fn declare_choice_values(&mut self, file: FileId, id: ChoiceId, declared: &[ast::ChoiceValue]) {
        for ast::ChoiceValue { about, before } in declared {
            let (site, values) = (Site { file, span: about.name.span }, &self.program.vocabulary[id].values);
            let find = |name: &ast::Name| values.iter().position(|other| other.name == name.text);
            if let Some(first) = find(&about.name) {
                self.duplicate(site, values[first].site);
                continue;
            }
            let (position, last) = (before.as_ref().and_then(find), values.len());
            if let (Some(ast::Name { text: typed, span }), None) = (before, position) {
                let known: Vec<_> = values.iter().map(|value| value.name.clone()).collect();
                self.unknown(
                    Site { file, span: *span },
                    text!("没有选项 `{typed}`", "there is no value `{typed}`"),
                    &known,
                );
            }
            let (name, label, also) = (about.name.text.clone(), about.label.clone(), about.headings.clone());
            self.program.vocabulary[id]
                .values
                .insert(position.unwrap_or(last), ChoiceValue { name, label, also, site });
        }
    }

    /// Once no amendment can move them.
    fn mention_choice_values(&mut self) {
        for (id, choice) in self.program.vocabulary.choices.iter().enumerate() {
            let symbols = (0..).map(|position| Symbol::ChoiceValue(ChoiceId::new(id), position));
            self.index
                .mentions
                .extend(choice.values.iter().zip(symbols).map(|(value, symbol)| Mention { site: value.site, symbol }));
        }
    }

    fn declare_tag(&mut self, file: FileId, about: &ast::Described) {
        let (pack, site) = (self.home(file), Site { file, span: about.name.span });
        let clashes = |other: &&Tag| {
            other.name == about.name.text && self.clash(pack, other.pack, || Declared::Tag(other.name.clone()))
        };
        if let Some(first) = self.program.tags.iter().find(clashes) {
            return self.duplicate(site, first.site);
        }
        self.mention(site, Symbol::Tag(TagId::new(self.program.tags.len())));
        self.program.tags.push(Tag {
            name: about.name.text.clone(),
            label: about.label.clone(),
            is_read: false,
            pack,
            site,
        });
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

    fn declare_kind(&mut self, file: FileId, about: &'a ast::Described, parent: KindId) {
        let (pack, site) = (self.home(file), Site { file, span: about.name.span });
        if self.is_reserved(parent, site) {
            return;
        }
        let (vocabulary, written) = (&self.program.vocabulary, about.name.text.as_str());
        let displaced = self.gives_way(pack, || Declared::Kind(written.to_owned()))
            || self.gives_way(pack, || self.member_name(parent, written));
        let name = if displaced { self.displaced_name(pack, written) } else { written.to_owned() };
        if let Some(id) = vocabulary.kind(&name) {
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
        if displaced {
            self.displaced_kinds.push((id, written));
        }
        let kind = new_kind(&name, about.label.clone(), Some(parent), Some((pack, site)));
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

    fn declare_input(&mut self, file: FileId, kind: KindId, input: &'a ast::Input, group: &Text) {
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
        let names = input.names.as_ref().and_then(|name| self.named_list(file, kind, name));
        let (vocabulary, written) = (&self.program.vocabulary, about.name.text.as_str());
        let displaced = self.gives_way(pack, || self.member_name(kind, written));
        let name = if displaced { self.displaced_name(pack, written) } else { written.to_owned() };
        if let Some((_, first)) = vocabulary.child(kind, &name).and_then(|child| vocabulary[child].declared) {
            return self.duplicate(site, first);
        }
        if let Some(id) = self.declared_input(kind, &name) {
            return self.share_input(id, Site { file, span: about.name.span }, input, &ty);
        }
        let id = InputId::new(vocabulary.inputs.len());
        let possible = input.possible.as_ref().map(|band| self.band(file, band, &ty)).unwrap_or_default();
        self.program.vocabulary[kind].inputs.push(id);
        self.inputs_by_name.entry(name.clone()).or_default().push((kind, id));
        if displaced {
            self.displaced_inputs.push((id, written));
        }
        // A sheet's column must go on finding the user's input.
        let (Text { zh, en }, owner) = (&about.label, &self.program[pack].id);
        let label = if displaced { text!("{zh}（{owner}）", "{en} of {owner}") } else { about.label.clone() };
        self.program.vocabulary.inputs.push(Input {
            name,
            names,
            kind,
            whole: input.ty.name.text == "count",
            ty,
            label,
            group: group.clone(),
            symbol: about.symbol.clone().unwrap_or_else(|| about.name.text.clone()),
            headings: if displaced { Vec::new() } else { about.headings.clone() },
            possible,
            pack,
            site,
        });
        self.mention(site, Symbol::Input(id));
    }

    /// Packs that know nothing of each other may share an input, if they agree on what it is.
    fn share_input(&mut self, id: InputId, site: Site, input: &'a ast::Input, ty: &Type) {
        let (first, pack) = (&self.program.vocabulary[id], self.home(site.file));
        if self.related(pack, first.pack) {
            return self.duplicate(site, first.site);
        }
        let (label, fits) = (&input.about.label, first.ty.fits(ty));
        let alike = |a: &str, b: &str| !a.is_empty() && a.to_lowercase() == b.to_lowercase();
        let same_words = label.is_empty() || alike(&label.zh, &first.label.zh) || alike(&label.en, &first.label.en);
        if !fits || !same_words {
            let (name, one, other) = (&first.name, &self.program[first.pack].id, &self.program[pack].id);
            let message = text!(
                "{one} 和 {other} 都有输入项 `{name}`，含义却不同",
                "both {one} and {other} have an input `{name}`, with different meanings"
            );
            let (found, help) = if fits {
                let help =
                    text!("两者现在取同一个数值；请给其中一个改名", "the two now take one value; rename one of them");
                (Diagnostic::warning("shared-input", message), help)
            } else {
                (Diagnostic::error("duplicate", message), text!("请给其中一个改名", "rename one of them"))
            };
            let elsewhere = text!("另一处在这里", "the other is here");
            let found = found.at(&self.program[site.file].file, site.span).help(help);
            self.report(site, found.label(&self.program[first.site.file].file, first.site.span, elsewhere));
        }
        if fits {
            self.input_packs.push((id, pack));
        } else if !self.packages[pack.index()].guest {
            self.broken.insert((Space::Input, &input.about.name.text));
        }
    }

    /// The kind in `id of KIND`. Its list must be that of a thing above.
    fn named_list(&mut self, file: FileId, kind: KindId, name: &ast::Name) -> Option<KindId> {
        let named = self.kind_named(file, name)?;
        let vocabulary = &self.program.vocabulary;
        if vocabulary[named].parent.is_some_and(|parent| vocabulary.levels_up(kind, parent).is_some()) {
            return Some(named);
        }
        let (typed, from) = (&name.text, &vocabulary[kind].name);
        let message = text!("从 `{from}` 无法确定是哪一组 `{typed}`", "a `{from}` is not under one list of `{typed}`");
        self.error("kind", Site { file, span: name.span }, message);
        None
    }

    fn declare_cases(&mut self, file: FileId, kind: KindId, by: &ast::Name, among: Option<&ast::Name>) -> Option<()> {
        let (site, parent) = (Site { file, span: by.span }, self.program.vocabulary[kind].parent.unwrap_or(kind));
        let among = among.and_then(|name| self.text_input(file, parent, name));
        let cases = Cases { by: self.text_input(file, kind, by)?, among };
        if self.program.vocabulary.kinds.iter().any(|other| other.cases.is_some()) {
            self.error("duplicate", site, text!("只能有一个类别分情况", "only one kind can have cases"));
        }
        self.program.vocabulary[kind].cases = Some(cases);
        Some(())
    }

    /// The text input of that name, or an error.
    pub(super) fn text_input(&mut self, file: FileId, kind: KindId, name: &ast::Name) -> Option<InputId> {
        let input = self.input_named(file, kind, name)?;
        if self.program.vocabulary[input].ty != Type::Text {
            let typed = &name.text;
            self.error("type", Site { file, span: name.span }, text!("`{typed}` 应是文字", "`{typed}` must be text"));
        }
        Some(input)
    }

    fn declare_vocabulary_let(&mut self, kind: KindId, placed: Placed<'a, ast::Let>) {
        let name = &placed.item.about.name;
        let (pack, site) = (self.home(placed.file), Site { file: placed.file, span: name.span });
        let mut same_name = self.vocabulary_lets.get(&(kind, name.text.as_str())).into_iter().flatten();
        let first =
            same_name.find(|other| self.clash(pack, self.home(other.file), || self.member_name(kind, &name.text)));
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
        let name = || Declared::Default(self.written_name(kind).to_owned(), placed.item.input.text.clone());
        match others.find(|other| self.clash(self.home(placed.file), self.home(other.file), name)) {
            Some(first) => self.duplicate(site(&placed), site(first)),
            // The first that applies stands in, and a user's comes before one that gave way to it.
            None if self.packages[self.home(placed.file).index()].is_new.is_none() => {
                let all = self.vocabulary_defaults.entry(input).or_default();
                let is_users =
                    |other: &&Placed<_>| self.packages[self.program[other.file].pack.index()].is_new.is_none();
                all.insert(all.iter().take_while(is_users).count(), placed);
            }
            None => self.vocabulary_defaults.entry(input).or_default().push(placed),
        }
    }

    pub(super) fn visible_kind(&self, file: FileId, name: &str) -> Option<KindId> {
        let (vocabulary, home) = (&self.program.vocabulary, self.home(file));
        let is_seen = |&kind: &KindId| {
            let shared = || self.kind_packs.iter().any(|&(other, pack)| other == kind && self.sees(home, pack));
            vocabulary[kind].declared.is_none_or(|(pack, _)| self.sees(home, pack)) || shared()
        };
        let displaced = self.displaced_kinds.iter().filter(|one| one.1 == name).map(|one| one.0);
        vocabulary.kind(name).into_iter().chain(displaced).find(is_seen)
    }

    pub(super) fn visible_input(&self, file: FileId, kind: KindId, name: &str) -> Option<InputId> {
        let (vocabulary, home) = (&self.program.vocabulary, self.home(file));
        let is_seen = |&input: &InputId| {
            let shared = || self.input_packs.iter().any(|&(other, pack)| other == input && self.sees(home, pack));
            self.reaches(file, vocabulary[input].pack, || self.member_name(kind, name)) || shared()
        };
        let displaced = self.displaced_inputs.iter().filter(|one| one.1 == name && vocabulary[one.0].kind == kind);
        self.declared_input(kind, name).into_iter().chain(displaced.map(|one| one.0)).find(is_seen)
    }

    fn declared_input(&self, kind: KindId, name: &str) -> Option<InputId> {
        self.inputs_by_name.get(name)?.iter().find(|one| one.0 == kind).map(|one| one.1)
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
        cases: None,
        declared,
    }
}
