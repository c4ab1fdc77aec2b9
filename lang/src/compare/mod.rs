//! Compares two programs by meaning. Layout, comments, order, units and brackets make no difference.
//!
//! Each program is first told as a list of named items, in a form that is the same for the same meaning.

mod items;
mod phrase;

use std::collections::{BTreeMap, BTreeSet};

use crate::program::{PackId, Program, Site, clause_order, words};
use crate::stack::with_stack;
use phrase::Phrase;

/// What sort of thing an item is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Pack,
    Unit,
    Kind,
    Choice,
    Input,
    Tag,
    Clause,
    Check,
    Value,
    Default,
    Table,
    Function,
    Script,
    Plot,
}

words!(Sort {
    Pack => "pack" "规则包" "pack",
    Unit => "unit" "单位" "unit",
    Kind => "kind" "类别" "kind",
    Choice => "choice" "选项" "choice",
    Input => "input" "输入项" "input",
    Tag => "tag" "标签" "tag",
    Clause => "clause" "条文" "clause",
    Check => "check" "检查" "check",
    Value => "value" "计算值" "value",
    Default => "default" "默认值" "default",
    Table => "table" "表" "table",
    Function => "function" "函数" "function",
    Script => "script" "脚本" "script",
    Plot => "plot" "图" "plot",
});

/// A side of an item that can change on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    Edition,
    /// Its type or signature, or the kind that it belongs to.
    Type,
    Strength,
    /// A requirement in which only numbers changed.
    Limit,
    Formula,
    Condition,
    Stage,
    Rows,
    Order,
    Code,
    Possible,
    Headings,
    Dates,
    Dependencies,
    Source,
    Wording,
}

words!(Aspect {
    Edition => "edition" "版次" "edition",
    Type => "type" "类型" "type",
    Strength => "strength" "严格程度" "strength",
    Limit => "limit" "限值" "limit",
    Formula => "formula" "公式" "formula",
    Condition => "condition" "适用条件" "condition",
    Stage => "stage" "阶段" "stage",
    Rows => "rows" "表格内容" "rows",
    Order => "order" "次序" "order",
    Code => "code" "代码" "code",
    Possible => "possible" "可能的取值" "possible values",
    Headings => "headings" "别名" "other names",
    Dates => "dates" "施行日期" "dates in force",
    Dependencies => "dependencies" "依赖" "dependencies",
    Source => "source" "依据" "source",
    Wording => "wording" "文字" "wording",
});

/// The part of a version number that a change calls for, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    Patch,
    Minor,
    Major,
}

words!(Impact {
    Patch => "patch" "修订号" "patch",
    Minor => "minor" "次版本号" "minor",
    Major => "major" "主版本号" "major",
});

/// What an item is known by in both programs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub pack: String,
    pub clause: Option<String>,
    pub sort: Sort,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Added,
    Removed,
    Changed(Aspect),
}

/// One way in which an item differs, with what only the old and only the new one says, in the clause language.
#[derive(Clone, Debug)]
pub struct Difference {
    pub key: Key,
    pub change: Change,
    pub old: Vec<String>,
    pub new: Vec<String>,
    /// Where it is in the new program.
    pub site: Option<Site>,
}

impl Difference {
    pub fn impact(&self) -> Impact {
        match (&self.change, self.key.sort) {
            (_, Sort::Plot) | (Change::Changed(Aspect::Wording | Aspect::Source), _) => Impact::Patch,
            // A default has no name of its own that anything could rely on.
            (_, Sort::Default) => Impact::Minor,
            (Change::Removed | Change::Changed(Aspect::Edition | Aspect::Type), _) => Impact::Major,
            _ => Impact::Minor,
        }
    }
}

#[derive(Default)]
struct Item {
    site: Option<Site>,
    aspects: BTreeMap<Aspect, Vec<Phrase>>,
}

/// The meaning of some packs of a program.
#[derive(Default)]
pub struct Outline(BTreeMap<Key, Item>);

impl Outline {
    /// `names` has the packs to tell, each with the name to compare it under.
    pub fn new(program: &Program, names: &BTreeMap<PackId, String>) -> Self {
        with_stack(|| items::outline(program, names))
    }

    /// Adds what a manifest or a script says, which a program does not hold.
    pub fn note(&mut self, key: Key, aspect: Aspect, texts: impl IntoIterator<Item = String>) {
        self.0.entry(key).or_default().aspects.entry(aspect).or_default().extend(texts.into_iter().map(Phrase::plain));
    }
}

/// Every difference, by pack and then by clause.
pub fn compare(old: &Outline, new: &Outline) -> Vec<Difference> {
    let mut differences = Vec::new();
    for key in old.0.keys().chain(new.0.keys()).collect::<BTreeSet<_>>() {
        let site = new.0.get(key).and_then(|item| item.site);
        let mut add = |change, old, new| differences.push(Difference { key: key.clone(), change, old, new, site });
        match (old.0.get(key), new.0.get(key)) {
            (Some(old), Some(new)) => changes(key.sort, old, new, add),
            (None, Some(item)) => add(Change::Added, Vec::new(), gist(key.sort, item)),
            // What was in a removed clause goes without saying.
            (Some(_), None)
                if key.sort != Sort::Clause && clause_of(key).is_some_and(|one| !new.0.contains_key(&one)) => {}
            (Some(item), None) if let Some(moved) = moved_to(key, old, new) => changes(key.sort, item, moved, add),
            (Some(item), None) => add(Change::Removed, gist(key.sort, item), Vec::new()),
            (None, None) => {}
        }
    }
    differences.sort_by(|a, b| {
        let order = |one: &'_ Difference| one.key.clause.clone().unwrap_or_default();
        (&a.key.pack, a.key.clause.is_some(), clause_order(&order(a))).cmp(&(
            &b.key.pack,
            b.key.clause.is_some(),
            clause_order(&order(b)),
        ))
    });
    differences
}

/// A part of the vocabulary that another pack now declares. Projects and packs name it as they did.
fn moved_to<'n>(key: &Key, old: &Outline, new: &'n Outline) -> Option<&'n Item> {
    let is_it = |other: &Key| (other.sort, &other.name) == (key.sort, &key.name) && !old.0.contains_key(other);
    let is_vocabulary = matches!(key.sort, Sort::Kind | Sort::Choice | Sort::Input | Sort::Tag);
    new.0.iter().find(|(other, _)| is_vocabulary && is_it(other)).map(|(_, item)| item)
}

fn clause_of(key: &Key) -> Option<Key> {
    Some(Key { sort: Sort::Clause, name: key.clause.clone()?, ..key.clone() })
}

/// What shows best what an added or removed item is.
fn gist(sort: Sort, item: &Item) -> Vec<String> {
    let shown = |aspect| item.aspects.get(&aspect).into_iter().flatten().map(|phrase| phrase.shown.clone());
    match sort {
        Sort::Check => shown(Aspect::Strength).zip(shown(Aspect::Formula)).map(|(a, b)| format!("{a}: {b}")).collect(),
        Sort::Value | Sort::Default | Sort::Function => shown(Aspect::Formula).collect(),
        Sort::Table => shown(Aspect::Rows).collect(),
        Sort::Input | Sort::Script | Sort::Unit => shown(Aspect::Type).collect(),
        _ => shown(Aspect::Wording).take(1).collect(),
    }
}

fn changes(sort: Sort, old: &Item, new: &Item, mut add: impl FnMut(Change, Vec<String>, Vec<String>)) {
    for &aspect in old.aspects.keys().chain(new.aspects.keys()).collect::<BTreeSet<_>>() {
        let [old, new] = [old, new].map(|item| item.aspects.get(&aspect).map_or(&[][..], Vec::as_slice));
        let (gone, come) = (only_in(old, new), only_in(new, old));
        // Order matters nowhere but in a script.
        let reordered = aspect == Aspect::Code && old != new;
        if gone.is_empty() && come.is_empty() && !reordered {
            continue;
        }
        let same_shape = gone.iter().map(|one| one.shape()).eq(come.iter().map(|one| one.shape()));
        let is_limit = (sort, aspect) == (Sort::Check, Aspect::Formula) && same_shape;
        let shown = |phrases: Vec<&Phrase>| phrases.into_iter().map(|phrase| phrase.shown.clone()).collect();
        add(Change::Changed(if is_limit { Aspect::Limit } else { aspect }), shown(gone), shown(come));
    }
}

/// The phrases of `these` that are left when each of `those` has taken away its like.
fn only_in<'a>(these: &'a [Phrase], those: &[Phrase]) -> Vec<&'a Phrase> {
    let mut counts: BTreeMap<&str, isize> = BTreeMap::new();
    those.iter().for_each(|phrase| *counts.entry(&phrase.meaning).or_default() += 1);
    let is_left = |phrase: &&'a Phrase| {
        counts.get_mut(phrase.meaning.as_str()).is_none_or(|count| std::mem::replace(count, *count - 1) <= 0)
    };
    these.iter().filter(is_left).collect()
}
