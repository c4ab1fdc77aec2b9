//! The names that can be used at a place. It reads tokens, since the item being typed seldom parses.

use tiaowen_lang::Span;
use tiaowen_lang::check::{self, Symbol};
use tiaowen_lang::program::*;
use tiaowen_lang::syntax::TokenKind;
use tiaowen_lang::vocabulary::{ChoiceId, KindId};

use crate::describe::{name, parameters, type_of};
use crate::rules::file::{RuleFile, Word, keyword, open_bracket};
use crate::workspace::pack::own_id;

pub struct Scope<'a> {
    pub view: &'a RuleFile<'a>,
    pub program: &'a Program,
    /// The kind that bare names belong to; none outside clauses and kinds.
    pub subject: Option<KindId>,
    pub clause: Option<ClauseId>,
    /// The first line of the block around the item.
    pub block: Vec<Word<'a>>,
    /// The item's words before the place.
    pub before: Vec<Word<'a>>,
    /// All its words.
    item: Vec<Word<'a>>,
}

impl<'a> Scope<'a> {
    pub fn at(view: &'a RuleFile<'a>, offset: usize) -> Self {
        let (program, around) = (view.program, view.surroundings(offset));
        let block = around.block.map(|block| view.words(block.head)).unwrap_or_default();
        let head = around.item.map_or(Span::new(offset, offset), |item| item.head);
        let scopes = || view.loaded.analysis().index.scopes.iter().filter(|scope| scope.site.file == view.file);
        // A block that is included elsewhere is there once for each clause.
        let borrowed = |scope: &check::Scope| {
            let extent = scope.clause.map(|clause| program[clause].extent);
            extent.is_some_and(|extent| extent.file != view.file || !extent.span.touches(offset))
        };
        let anchor = around.item.or(around.block).map(|chunk| chunk.head.start + 1);
        let inside = scopes().filter(|scope| anchor.is_some_and(|anchor| scope.site.span.touches(anchor)));
        let mut found = inside.min_by_key(|scope| (scope.site.span.range().len(), borrowed(scope)));
        // The examples of a clause with no `for` line are about its first block.
        if let Some(outer) = found.filter(|outer| keyword(&block).0 == "example" && outer.kind == KindId::PROJECT) {
            let inner = |scope: &&check::Scope| scope.clause == outer.clause && scope.site != outer.site;
            found = scopes().find(inner).or(found);
        }
        Self {
            view,
            program,
            subject: found.map(|scope| scope.kind),
            clause: found.and_then(|scope| scope.clause),
            before: view.words(Span::new(head.start, offset)),
            item: view.words(head),
            block,
        }
    }

    pub fn kinds(&self) -> impl Iterator<Item = Symbol> + use<> {
        self.program.vocabulary.kind_ids().map(Symbol::Kind)
    }

    pub fn tags(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.program.tags.len()).map(|id| Symbol::Tag(TagId::new(id)))
    }

    pub fn inputs(&self, kind: KindId) -> impl Iterator<Item = Symbol> {
        self.program.vocabulary[kind].inputs.iter().map(|&input| Symbol::Input(input))
    }

    pub fn values_of(&self, clause: ClauseId) -> impl Iterator<Item = Symbol> {
        self.program[clause].values.iter().map(|&value| Symbol::Value(value))
    }

    pub fn checks_of(&self, clause: ClauseId) -> impl Iterator<Item = Symbol> {
        self.program[clause].checks.iter().map(|&check| Symbol::Check(check))
    }

    /// The inputs and values of a kind, in the order in which a bare name is looked for.
    pub fn members(&self, kind: KindId) -> Vec<Symbol> {
        let program = self.program;
        let pack = self.clause.map(|clause| program[clause].pack);
        let values = |wanted: &dyn Fn(&Value) -> bool| {
            let usable = |value: &Value| value.kind == kind && matches!(value.body, Body::Formula(_)) && wanted(value);
            let found = program.values.iter().enumerate().filter(|(_, value)| usable(value));
            found.map(|(id, _)| Symbol::Value(ValueId::new(id))).collect::<Vec<_>>()
        };
        let mut members = values(&|value| value.clause.is_some() && value.clause == self.clause);
        members.extend(self.inputs(kind));
        members.extend(values(&|value| value.clause.is_none()));
        members.extend(values(&|value| Some(value.pack) == pack && !value.alias));
        members
    }

    /// The functions, tables and scripts that can be called, nearest first.
    pub fn callables(&self, of: Option<PackId>) -> Vec<Symbol> {
        let program = self.program;
        let functions = program.functions.iter().enumerate();
        let mut found: Vec<_> =
            functions.map(|(id, one)| (one.pack, None, Callee::Function(FunctionId::new(id)))).collect();
        let (tables, scripts) = (program.tables.iter().enumerate(), program.scripts.iter().enumerate());
        found.extend(tables.map(|(id, one)| (one.pack, one.clause, Callee::Table(TableId::new(id)))));
        found.extend(scripts.map(|(id, one)| (one.pack, None, Callee::Script(ScriptId::new(id)))));
        found.retain(|&(pack, clause, _)| match of {
            Some(of) => pack == of,
            None => pack == own_id() || clause.is_none() || clause == self.clause,
        });
        found.sort_by_key(|&(pack, clause, _)| (clause.is_none() || clause != self.clause, pack));
        found.into_iter().map(|one| Symbol::Callable(one.2)).collect()
    }

    pub fn choice_values(&self, choice: ChoiceId) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.program.vocabulary[choice].values.len()).map(move |position| Symbol::ChoiceValue(choice, position))
    }

    /// The records that the item's aggregates name, as in `for j in joist`, each with its kind.
    pub fn binders(&self) -> Vec<(&'a str, KindId)> {
        let declared = (1..self.item.len()).filter_map(|at| {
            let [lead, binder, word, path @ ..] = &self.item[at - 1..] else { return None };
            let last = path.chunks(2).find(|step| step.get(1).is_none_or(|dot| dot.text != "."))?;
            let kind = self.program.vocabulary.kind(last[0].text)?;
            (matches!(lead.text, "for" | "(") && word.text == "in").then_some((binder.text, kind))
        });
        declared.collect()
    }

    /// The names of the parameters of the function being written.
    pub fn parameters(&self) -> Vec<&'a str> {
        let ("fn", words) = keyword(&self.item) else { return Vec::new() };
        let list = words.windows(2).take_while(|pair| pair[1].text != ")");
        list.filter(|pair| matches!(pair[0].text, "(" | ",")).map(|pair| pair[1].text).collect()
    }

    /// The pack and any clause that words such as `gb 5.2.7` name.
    pub fn reference(&self, words: &[Word]) -> Option<(PackId, Option<ClauseId>)> {
        let written = words.first().zip(words.last()).map_or("", |(a, b)| &self.view.text[a.span.start..b.span.end]);
        let mut parts = written.split_whitespace().peekable();
        let pack = match parts.next_if(|part| part.starts_with(|c: char| c.is_ascii_lowercase())) {
            Some(id) => self.program.pack(id)?,
            None => self.clause.map_or(own_id(), |clause| self.program[clause].pack),
        };
        Some((pack, parts.next().and_then(|number| self.program.clause(pack, number))))
    }

    /// The kind of the thing that a path ends in.
    fn thing(&self, name: &str) -> Option<KindId> {
        let vocabulary = &self.program.vocabulary;
        let bound = self.binders().into_iter().rfind(|binder| binder.0 == name).map(|binder| binder.1);
        // An aggregate's record is used before it is named, and is usually called by its kind's initial.
        let guessed = || {
            let near = self.subject.into_iter().flat_map(|subject| vocabulary.ancestry(subject));
            let mut lists = near.flat_map(|kind| &vocabulary[kind].children).copied();
            lists.find(|&kind| name.chars().count() == 1 && vocabulary[kind].name.starts_with(name))
        };
        bound.or_else(|| vocabulary.kind(name)).or_else(guessed)
    }

    /// What can follow a dot after the path that `words` end in.
    pub fn after_dot(&self, words: &[Word]) -> Vec<Symbol> {
        let Some((last, rest)) = words.split_last() else { return Vec::new() };
        if last.text == "]" {
            return match open_bracket(rest).and_then(|(open, _)| self.reference(&rest[open + 1..])) {
                Some((_, Some(clause))) => self.values_of(clause).collect(),
                Some((pack, None)) => self.callables(Some(pack)),
                None => Vec::new(),
            };
        }
        let named_by_id = || match self.resolve(words)? {
            Symbol::Input(input) => self.program.vocabulary[input].names,
            _ => None,
        };
        let Some(kind) = self.thing(last.text).or_else(named_by_id) else { return Vec::new() };
        let vocabulary = &self.program.vocabulary;
        let related = vocabulary[kind].children.iter().copied().chain(vocabulary[kind].parent);
        self.members(kind).into_iter().chain(related.map(Symbol::Kind)).collect()
    }

    /// The kind whose inputs are being given, inside a record of an example.
    pub fn record(&self, words: &[Word]) -> Option<KindId> {
        let (open, _) = open_bracket(words).filter(|&(open, _)| words[open].text == "{")?;
        self.program.vocabulary.kind(words[..open].last()?.text)
    }

    /// What the path that `words` end in means.
    pub fn resolve(&self, words: &[Word]) -> Option<Symbol> {
        let (last, rest) = words.split_last()?;
        let candidates = match rest.split_last() {
            Some((dot, path)) if dot.text == "." => self.after_dot(path),
            _ => {
                let subject = self.record(rest).or(self.subject);
                let above = subject.into_iter().flat_map(|kind| self.program.vocabulary.ancestry(kind));
                above.flat_map(|kind| self.members(kind)).chain(self.callables(None)).chain(self.kinds()).collect()
            }
        };
        candidates.into_iter().find(|&symbol| name(self.program, symbol) == last.text)
    }

    /// The function, table or script whose name `words` end in.
    pub fn callee(&self, words: &[Word]) -> Option<Callee> {
        let (last, rest) = words.split_last()?;
        let qualified = rest.split_last().filter(|(dot, _)| dot.text == ".");
        let candidates = qualified.map_or_else(|| self.callables(None), |(_, path)| self.after_dot(path));
        match candidates.into_iter().find(|&symbol| name(self.program, symbol) == last.text) {
            Some(Symbol::Callable(callee)) => Some(callee),
            _ => Builtin::parse(last.text).map(Callee::Builtin),
        }
    }

    /// The type of the operand that `words` end in.
    pub fn type_before(&self, words: &[Word]) -> Option<Type> {
        let (last, rest) = words.split_last()?;
        if last.text == ")" {
            let (open, _) = open_bracket(rest)?;
            let result = self.callee(&rest[..open]).and_then(|callee| type_of(self.program, Symbol::Callable(callee)));
            return result.or_else(|| (open + 2..words.len()).find_map(|end| self.simple_type(&words[..end])));
        }
        self.simple_type(words)
    }

    fn simple_type(&self, words: &[Word]) -> Option<Type> {
        let (last, rest) = words.split_last()?;
        // In an item that does not parse, `kN/m3` is three words.
        let length =
            if rest.last().is_some_and(|slash| slash.text == "/" && slash.span.end == last.span.start) { 3 } else { 1 };
        let unit = words.len().checked_sub(length + 1).and_then(|lead| {
            let written = &self.view.text[words[lead + 1].span.start..last.span.end];
            let declares = words[lead].text == ":" && matches!(keyword(words).0, "let" | "input");
            self.program.vocabulary.unit(written).filter(|_| words[lead].kind == TokenKind::Number || declares)
        });
        unit.map(Type::Number).or_else(|| type_of(self.program, self.resolve(words)?))
    }

    /// The type that is wanted after `words`.
    pub fn expected(&self, words: &[Word]) -> Option<Type> {
        if let ("table", head) = keyword(&self.block) {
            let table = self.callee(head.get(..2)?)?;
            let key = words.iter().filter(|word| word.text == ",").count();
            if words.iter().any(|word| word.text == "=>") {
                return type_of(self.program, Symbol::Callable(table));
            }
            let is_second_key = keyword(words).0 == "columns";
            return Some(parameters(self.program, table).get(key + usize::from(is_second_key))?.ty.clone());
        }
        let mut end = words.len();
        while let Some((last, rest)) = words[..end].split_last() {
            end -= 1;
            match last.text {
                "*" | "/" | "^" | "×" | "and" | "or" | "if" | "when" | "unless" | "where" | ":" => return None,
                "possible" => return (4..end + 1).rev().find_map(|end| self.simple_type(&words[..end])),
                "then" | "else" => end = rest.iter().rposition(|word| word.text == "if")?,
                ")" => end = open_bracket(rest)?.0,
                "(" | "," => {
                    let (open, commas) = open_bracket(&words[..=end])?;
                    let callee = self.callee(&words[..open]);
                    if let Some(parameter) = callee.and_then(|callee| parameters(self.program, callee).get(commas)) {
                        return Some(parameter.ty.clone());
                    }
                    end = open;
                }
                "<" | "<=" | ">" | ">=" | "≤" | "≥" | "≠" | "=" | "==" | "!=" | "in" | "is" | "+" | "-" | ".." => {
                    if let found @ Some(_) = self.type_before(rest).filter(|ty| *ty != Type::Any) {
                        return found;
                    }
                }
                _ => {}
            }
        }
        None
    }
}
