//! Finds what an edit is about in the file, and makes the changes that it comes to.

use tiaowen_engine::{Datum, Errors};
use tiaowen_lang::program::Type;
use tiaowen_lang::vocabulary::{KindId, Vocabulary};
use tiaowen_lang::{Diagnostic, File, Text, text};

use super::change::{Change, Step, is_same};
use super::{Address, Edit, Fields, splice};
use crate::document::{self, Entry, Node, Value};
use crate::project::keys::{self, LISTING};
use crate::typed::{Context, id_key, read_value};

/// The text of the project file `name` after some edits. If any cannot be made, none is.
pub fn edited(name: &str, text: &str, vocabulary: &Vocabulary, edits: &[Edit]) -> Result<String, Errors> {
    let file = File::new(name, text);
    let (root, is_json) = (Value::Table(document::parse(&file)?).into(), document::is_json(&file));
    let mut editor = Editor { vocabulary, name, text: text.to_owned(), root, is_json };
    edits.iter().try_for_each(|edit| editor.edit(edit))?;
    Ok(editor.text)
}

struct Editor<'e> {
    vocabulary: &'e Vocabulary,
    name: &'e str,
    text: String,
    /// What the text says.
    root: Node,
    is_json: bool,
}

type Path = Vec<Step>;
type Done<T = ()> = Result<T, Diagnostic>;

fn refuse(message: Text) -> Diagnostic {
    Diagnostic::error("edit", message)
}

impl Editor<'_> {
    fn edit(&mut self, edit: &Edit) -> Done {
        match edit {
            Edit::Input { thing, input, value } => self.input(thing, input, value),
            Edit::Key { thing, keys, value } => {
                let (path, kind) = self.thing(thing)?;
                let [first, rest @ ..] = &keys[..] else { return Ok(()) };
                self.put(self.key(&path, kind, first), rest, Node::from_json(value))
            }
            Edit::Add { parent, kind, fields } => {
                let (list, kind) = self.list(parent, kind)?;
                self.push(list, vec![self.table(kind, fields)?])
            }
            Edit::Remove { thing } => self.remove_item(self.thing(thing)?.0),
            Edit::List { parent, kind, rows } => self.replace_list(parent, kind, rows),
            Edit::AddFile { owner, kind, file } if self.listing(owner, kind, file).is_ok() => Ok(()),
            Edit::AddFile { owner, kind, file } => self.add_file(self.list(owner, kind)?.0, file),
            Edit::RemoveFile { owner, kind, file } => self.remove_item(self.listing(owner, kind, file)?),
            Edit::Setting { owner, kind, file, keys, value } => {
                self.setting(self.listing(owner, kind, file)?, keys, Node::from_json(value))
            }
            Edit::AddStatement { list, fields } => {
                let given = fields.iter().filter_map(|(key, value)| Some((key.as_str(), Node::from_json(value)?)));
                self.push(self.key(&[], KindId::PROJECT, list.key()), vec![Node::table(given)])
            }
            Edit::RemoveStatement { list, position } => {
                let found = self.items(&self.key(&[], KindId::PROJECT, list.key())).nth(*position).map(|item| item.0);
                self.remove_item(found.ok_or_else(|| refuse(text!("没有这条记录", "there is no such statement")))?)
            }
        }
    }

    fn node(&self, path: &[Step]) -> Option<&Node> {
        path.iter().try_fold(&self.root, |node, step| match step {
            Step::Key(key) => document::find(node.entries()?, key),
            Step::Index(at) => node.items().get(*at),
        })
    }

    /// The path to the key of a table that `means` takes for `name`, as the file spells it.
    fn spelt(&self, table: &[Step], name: &str, means: impl Fn(&str) -> bool) -> Path {
        let mut entries = self.node(table).and_then(Node::entries).into_iter().flatten();
        let key = entries.find(|entry| means(&entry.key)).map_or(name, |entry| &entry.key);
        [table, &[Step::Key(key.to_owned())]].concat()
    }

    fn key(&self, thing: &[Step], kind: KindId, name: &str) -> Path {
        self.spelt(thing, name, |key| keys::of_thing(self.vocabulary, kind, key) == name)
    }

    /// A list's items, each with its path. A lone item need not be written as a list.
    fn items(&self, list: &[Step]) -> impl Iterator<Item = (Path, &Node)> + use<'_> {
        let (node, list) = (self.node(list), list.to_vec());
        let is_list = node.is_some_and(|node| matches!(node.value, Value::List(_)));
        let path = move |at| list.iter().cloned().chain(is_list.then_some(Step::Index(at))).collect();
        node.into_iter().flat_map(Node::items).enumerate().map(move |(at, item)| (path(at), item))
    }

    fn names_file(&self, kind: KindId, item: &Node) -> bool {
        item.entries().is_none_or(|entries| keys::is_listing(self.vocabulary, kind, entries))
    }

    fn id<'n>(&self, kind: KindId, item: &'n Node) -> Option<&'n str> {
        let is_id = |entry: &&Entry| keys::of_thing(self.vocabulary, kind, &entry.key) == "id";
        item.entries()?.iter().find(is_id)?.node.words().map(str::trim).filter(|id| !id.is_empty())
    }

    fn kind_under(&self, above: KindId, name: &str) -> Done<KindId> {
        let owner = &self.vocabulary[above].name;
        let found = keys::kinds_under(self.vocabulary, above).find(|&kind| self.vocabulary[kind].name == name);
        found.ok_or_else(|| refuse(text!("`{owner}` 之下没有 `{name}`", "a `{owner}` has no `{name}`")))
    }

    fn list(&self, owner: &Address, kind: &str) -> Done<(Path, KindId)> {
        let (path, above) = self.thing(owner)?;
        Ok((self.key(&path, above, kind), self.kind_under(above, kind)?))
    }

    /// Where a thing is written out.
    fn thing(&self, address: &Address) -> Done<(Path, KindId)> {
        let Some(((kind, id), above)) = address.0.split_last() else { return Ok((Vec::new(), KindId::PROJECT)) };
        let (list, kind) = self.list(&Address(above.to_vec()), kind)?;
        let is_it = |(at, (_, item)): &(usize, (Path, &Node))| {
            !self.names_file(kind, item) && id_key(self.id(kind, item).unwrap_or(&(at + 1).to_string())) == id_key(id)
        };
        let (_, (path, _)) = self.items(&list).enumerate().find(is_it).ok_or_else(|| {
            let Text { zh, en } = &self.vocabulary[kind].label;
            refuse(text!("工程文件中没有写出{zh} `{id}`", "the project file does not write out {en} `{id}`"))
                .help(text!("记录表中的内容请在表中修改", "what a record file holds is changed in that file"))
        })?;
        Ok((path, kind))
    }

    fn listing(&self, owner: &Address, kind: &str, file: &str) -> Done<Path> {
        let plain = |path: &str| path.trim().replace('\\', "/").trim_start_matches("./").to_owned();
        let is_it = |(_, item): &(Path, &Node)| {
            let named = item.entries().map_or(Some(*item), |entries| keys::find_own(entries, LISTING, "file"));
            named.and_then(Node::words).is_some_and(|named| plain(named) == plain(file))
        };
        let found = self.items(&self.list(owner, kind)?.0).find(is_it).map(|item| item.0);
        found.ok_or_else(|| refuse(text!("`{kind}` 没有列出 {file}", "`{kind}` does not name {file}")))
    }

    /// What to write for an input or an id; none for empty text. It is an error if the project could not be read with it.
    fn value(&self, kind: KindId, name: &str, typed: &str) -> Done<Option<Node>> {
        let (typed, owner) = (typed.trim(), &self.vocabulary[kind].name);
        let as_text = Value::Text(typed.to_owned());
        if name == "id" {
            return Ok((!typed.is_empty()).then(|| as_text.into()));
        }
        let unknown = || refuse(text!("`{owner}` 没有输入项 `{name}`", "a `{owner}` has no input `{name}`"));
        let input = &self.vocabulary[self.vocabulary.input(kind, name).ok_or_else(unknown)?];
        if typed.is_empty() {
            return Ok(None);
        }
        let is_plain_number = matches!(input.ty, Type::Number(_))
            && typed.parse::<serde_json::Number>().is_ok()
            && typed.len() < 16
            && !typed.starts_with("-0");
        let value = match read_value(self.vocabulary, input, typed, Context::default()).map_err(|fault| fault.error)? {
            Datum::Bool(yes) => Value::Bool(yes),
            _ if is_plain_number => Value::Number(typed.to_owned()),
            _ => as_text,
        };
        Ok(Some(value.into()))
    }

    fn table(&self, kind: KindId, fields: &Fields) -> Done<Node> {
        let values =
            fields.iter().map(|(name, typed)| Ok(self.value(kind, name, typed)?.map(|node| (&name[..], node))));
        Ok(Node::table(values.collect::<Done<Vec<_>>>()?.into_iter().flatten()))
    }

    fn input(&mut self, thing: &Address, input: &str, typed: &str) -> Done {
        let unwritten = match self.thing(thing) {
            Ok((path, kind)) => return self.put(self.key(&path, kind, input), &[], self.value(kind, input, typed)?),
            Err(unwritten) => unwritten,
        };
        let Some(((kind, id), above)) = thing.0.split_last() else { return Err(unwritten) };
        let (list, kind) = self.list(&Address(above.to_vec()), kind)?;
        if typed.trim().is_empty() || !self.items(&list).any(|(_, item)| self.names_file(kind, item)) {
            return Err(unwritten);
        }
        let fields = vec![("id".to_owned(), id.clone()), (input.to_owned(), typed.to_owned())];
        self.push(list, vec![self.table(kind, &fields)?])
    }

    fn replace_list(&mut self, parent: &Address, kind: &str, rows: &[Fields]) -> Done {
        let (list, kind) = self.list(parent, kind)?;
        let old: Vec<_> = self.items(&list).map(|(path, item)| (path, item.clone())).collect();
        if old.iter().any(|(_, item)| self.names_file(kind, item)) {
            return Err(refuse(text!(
                "这个列表取自记录表，请在表中修改",
                "this list is in a record file: change it there"
            )));
        }
        let mut new = rows.iter().map(|row| self.table(kind, row)).collect::<Done<Vec<_>>>()?;
        let is_field = |key: &str| {
            let name = keys::of_thing(self.vocabulary, kind, key);
            name == "id" || self.vocabulary.input(kind, name).is_some()
        };
        let ids = |item: &Node| self.id(kind, item).map(|id| id_key(id).into_owned());
        if old.len() <= new.len() && old.iter().zip(&new).all(|((_, old), new)| ids(old) == ids(new)) {
            let added = new.split_off(old.len());
            old.iter().zip(&new).try_for_each(|((path, _), new)| self.replace_inputs(path, kind, new))?;
            return self.push(list, added);
        }
        for item in &mut new {
            let before = old.iter().find(|(_, old)| ids(old).is_some() && ids(old) == ids(item));
            let kept =
                before.and_then(|(_, old)| old.entries()).into_iter().flatten().filter(|one| !is_field(&one.key));
            if let Value::Table(entries) = &mut item.value {
                entries.extend(kept.cloned());
            }
        }
        self.put(list.clone(), &[], None)?;
        self.push(list, new)
    }

    fn replace_inputs(&mut self, thing: &[Step], kind: KindId, new: &Node) -> Done {
        let vocabulary = self.vocabulary;
        vocabulary[kind].inputs.iter().map(|&input| &vocabulary[input].name).try_for_each(|name| {
            let value = new.entries().and_then(|entries| document::find(entries, name));
            self.put(self.key(thing, kind, name), &[], value.cloned())
        })
    }

    fn add_file(&mut self, list: Path, file: &str) -> Done {
        let name: Node = Value::Text(file.replace('\\', "/")).into();
        let Some(old) = self.node(&list).filter(|old| !old.items().is_empty()) else {
            return self.change(&list, &Change::Set(name));
        };
        let files = Value::List(old.items().iter().cloned().chain([name]).collect());
        self.change(&list, &Change::Set(files.into()))
    }

    fn setting(&mut self, listing: Path, keys: &[String], value: Option<Node>) -> Done {
        let [first, rest @ ..] = keys else { return Ok(()) };
        if let Some(name) = self.node(&listing).filter(|item| item.entries().is_none() && value.is_some()) {
            self.change(&listing, &Change::Set(Node::table([("file", name.clone())])))?;
        }
        self.put(self.spelt(&listing, first, |key| keys::own(LISTING, key) == first), rest, value)
    }

    /// Gives the key at `path`, or the one that `deeper` leads to from there; with no value, takes it out.
    fn put(&mut self, mut path: Path, deeper: &[String], value: Option<Node>) -> Done {
        path.extend(deeper.iter().cloned().map(Step::Key));
        match (self.node(&path), value) {
            (None, None) => Ok(()),
            (Some(old), Some(new)) if is_same(old, &new) => Ok(()),
            (_, Some(new)) => self.change(&path, &Change::Set(new)),
            (_, None) => {
                let is_last =
                    self.node(&path[..path.len() - 1]).and_then(Node::entries).is_some_and(|all| all.len() == 1);
                self.change(&path[..path.len() - usize::from(is_last && !deeper.is_empty())], &Change::Remove)
            }
        }
    }

    fn push(&mut self, list: Path, items: Vec<Node>) -> Done {
        match self.node(&list).filter(|old| !matches!(old.value, Value::List(_))) {
            _ if items.is_empty() => Ok(()),
            Some(lone) => self.change(&list, &Change::Set(Value::List([vec![lone.clone()], items].concat()).into())),
            None => self.change(&list, &Change::Push(items)),
        }
    }

    /// A list goes with its last item: an empty one would say that there are known to be none.
    fn remove_item(&mut self, mut item: Path) -> Done {
        if let [list @ .., Step::Index(_)] = &item[..]
            && self.items(list).count() == 1
        {
            item.pop();
        }
        self.change(&item, &Change::Remove)
    }

    /// Makes one change, and reads the text again to see that it says just what it should.
    fn change(&mut self, path: &[Step], change: &Change) -> Done {
        let name = self.name;
        let failed =
            || refuse(text!("无法自动改写 {name} 的这一处，请手工修改", "this part of {name} must be changed by hand"));
        change.apply(&mut self.root, path).ok_or_else(failed)?;
        let text =
            if self.is_json { Some(self.root.to_json(0) + "\n") } else { splice::changed(&self.text, path, change) };
        let file = File::new(name, text.ok_or_else(failed)?);
        let read = document::parse(&file).map_err(|_| failed())?;
        if !is_same(&Value::Table(read).into(), &self.root) {
            return Err(failed());
        }
        self.text.clone_from(&file.text);
        Ok(())
    }
}
