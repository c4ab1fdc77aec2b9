//! Chunks to items: picks each one's grammar rule, and says what is wrong where it doesn't match.

use std::sync::Arc;

use pest::Parser as _;
use pest::error::InputLocation;

use super::ast::*;
use super::layout::{Chunk, FILE_KEYWORDS, MEMBER_KEYWORDS, first_word, split_word};
use super::pairs::{Grammar, Pair, Rule};
use super::parts::{choice_value, expectation, facts, function, guards, input, roles, script, twins, type_name, using};
use super::{Extent, Token, expr, tables, tokens};
use crate::program::{Action, Prohibition, Source, Stage, Strength};
use crate::{Diagnostic, File, Span, Text, text};

/// How deeply brackets may nest in one item.
const MAX_BRACKETS: usize = 64;
/// How many words and signs one item may have. It bounds the depth of an expression without brackets.
const MAX_TOKENS: usize = 4000;

/// What an item is inside.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    File,
    Kind,
    Clause,
    Block,
    Amendment,
    /// After `replace` or `add`.
    Change,
}

/// An item's grammar rule, where it may stand, and how it is written.
fn form(keyword: &str) -> Option<(Rule, &'static [Place], &'static str)> {
    use Place::{Amendment, Block, Change, Clause, File, Kind};
    Some(match keyword {
        "unit" => (Rule::unit_item, &[File], "unit NAME = NUMBER UNIT \"中文\" en \"English\""),
        "row" => (Rule::row_item, &[Change], "replace row TABLE: KEY, … => VALUE"),
        "choice" => (Rule::choice_item, &[File, Change], "choice NAME { VALUE \"中文\" en \"English\" … }"),
        "tag" => (Rule::named_item, &[File], "tag NAME \"中文\" en \"English\""),
        "kind" => (Rule::kind_item, &[File], "kind NAME in PARENT \"中文\" en \"English\" { … }"),
        "extend" => (Rule::word_item, &[File], "extend KIND { … }"),
        "id" => (Rule::id_item, &[Kind], "id \"中文\" en \"English\" heading \"…\""),
        "group" => (Rule::label_item, &[Kind], "group \"中文\" en \"English\""),
        "input" => (Rule::input_item, &[Kind], "input NAME: UNIT \"中文\" en \"English\" possible over 0 UNIT"),
        "reject" => (Rule::reject_item, &[Kind], "reject INPUT when CONDITION \"中文\" en \"English\""),
        "cases" => (Rule::cases_item, &[Kind], "cases by INPUT among INPUT"),
        "remedy" => (Rule::plot_item, &[Kind], "remedy NAME(by = INPUT, approved = INPUT) \"中文\" en \"English\""),
        "lots" => (Rule::plot_item, &[Clause, Block], "lots TAG(sample = …, rate = …) \"中文\" en \"English\""),
        "fn" => (Rule::fn_item, &[File, Change], "fn NAME(NAME: UNIT, …) = FORMULA"),
        "script" => (Rule::script_item, &[File], "script NAME(NAME: UNIT, …) -> UNIT file \"NAME.rhai\""),
        "table" => (Rule::table_item, &[File, Clause, Block, Change], "table NAME(KEY) { BAND => VALUE … }"),
        "clause" => (Rule::clause_item, &[File, Change], "clause NUMBER \"中文\" en \"English\" { … }"),
        "for" => (Rule::for_item, &[Clause, Block, Change], "for KIND where CONDITION"),
        "stage" => (Rule::word_item, &[File, Clause, Block], "stage design | construction | acceptance"),
        "source" => (Rule::word_item, &[File, Clause, Block], "source printed | secondary | unverified"),
        "summary" => (Rule::label_item, &[Clause, Amendment], "summary \"中文\" en \"English\""),
        "reading" => (Rule::label_item, &[Clause, Block, Amendment], "reading \"中文\" en \"English\""),
        "no" => (Rule::no_item, &[Clause], "no requirement"),
        "let" => (Rule::let_item, &[Kind, Clause, Block, Change], "let NAME = FORMULA \"中文\" en \"English\""),
        "default" => {
            (Rule::default_item, &[Kind, Clause, Block, Change], "default INPUT = VALUE | default INPUT in LOW .. HIGH")
        }
        "plot" => (Rule::plot_item, &[Kind, Clause, Block], "plot curve(x = …, y = …) \"中文\" en \"English\""),
        "example" => (Rule::label_item, &[Clause, Block, Amendment], "example \"NAME\" { given … expect … }"),
        "include" => (Rule::include_item, &[Clause, Block], "include PACK NUMBER only NAME, …"),
        "amend" => (Rule::amend_item, &[File], "amend PACK NUMBER because \"中文\" en \"English\" { … }"),
        "withdraw" => {
            (Rule::withdraw_item, &[Clause, Block, Amendment], "withdraw check NAME | withdraw clause NUMBER")
        }
        _ if Strength::of_keyword(keyword).is_some() => {
            (Rule::check_item, &[Clause, Block, Change], "shall NAME: CONDITION \"中文\" en \"English\" when CONDITION")
        }
        _ => return None,
    })
}

fn space(keyword: &str) -> Option<Space> {
    match keyword {
        "let" => Some(Space::Value),
        "default" => Some(Space::Default),
        "input" => Some(Space::Input),
        "unit" => Some(Space::Unit),
        "table" | "fn" | "script" => Some(Space::Callable),
        _ => (keyword == "check" || Strength::of_keyword(keyword).is_some()).then_some(Space::Check),
    }
}

pub(super) struct Parser<'a> {
    pub file: &'a Arc<File>,
    pub text: &'a str,
    pub extent: Extent,
    /// Where full-width characters were mended, in order. They are the one mistake of their item.
    pub repaired: Vec<usize>,
    pub diagnostics: Vec<Diagnostic>,
    /// Where to note tokens, if they are wanted.
    pub marked: Option<&'a mut Vec<Token>>,
}

impl<'a> Parser<'a> {
    pub fn items(&mut self, chunks: &[Chunk], place: Place) -> Vec<Item> {
        chunks.iter().filter_map(|chunk| self.item(chunk, chunk.head, place)).collect()
    }

    fn report(&mut self, head: Span, diagnostic: Diagnostic) {
        let next_repair = self.repaired.get(self.repaired.partition_point(|&at| at < head.start));
        if !next_repair.is_some_and(|&at| head.touches(at)) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn error(&self, span: Span, message: Text) -> Diagnostic {
        Diagnostic::error("syntax", message).at(self.file, span)
    }

    fn item(&mut self, chunk: &Chunk, head: Span, place: Place) -> Option<Item> {
        let (keyword, rest) = split_word(&self.text[head.range()]);
        let rest = Span::new(head.end - rest.trim_start().len(), head.end);
        let wanted = match self.extent {
            Extent::Vocabulary => ["kind", "extend", "choice", "unit", "input", "id"].contains(&keyword),
            Extent::Rules => keyword != "example",
            Extent::Everything => true,
        };
        if !wanted {
            return None;
        }
        let withdraws_row = split_word(&self.text[rest.range()]).0 == "row";
        let action = Action::parse(keyword).filter(|&action| action != Action::Withdraw || withdraws_row);
        let node = match action {
            Some(action) if matches!(place, Place::Clause | Place::Block | Place::Amendment) => {
                Some(Node::Change(action, Box::new(self.item(chunk, rest, Place::Change)?)))
            }
            _ => self.read(chunk, keyword, head, rest, place),
        };
        let broken = || {
            let name = first_word(&self.text[rest.range()]);
            let name = Name { text: name.to_owned(), span: Span::new(rest.start, rest.start + name.len()) };
            let meant = form(keyword)
                .map_or_else(|| crate::nearest(keyword, MEMBER_KEYWORDS.iter().copied()), |_| Some(keyword));
            Node::Broken(meant.and_then(space).map(|space| (space, name)))
        };
        Some(Item { node: node.unwrap_or_else(broken), span: head.to(chunk.span()) })
    }

    fn read(&mut self, chunk: &Chunk, keyword: &str, head: Span, rest: Span, place: Place) -> Option<Node> {
        let word = self.token_at(head.start, head.end);
        let typed = &self.text[word.range()];
        let Some((rule, places, written)) = form(keyword) else {
            let known = if place == Place::File { FILE_KEYWORDS } else { MEMBER_KEYWORDS };
            let error = self.error(word, text!("不能以 `{typed}` 开头", "no item starts with `{typed}`"));
            let comment = text!("注释以 `#` 开头", "a comment starts with `#`");
            self.report(
                head,
                if typed == "/" { error.help(comment) } else { error.suggest(typed, known.iter().copied()) },
            );
            return None;
        };
        if !places.contains(&place) {
            let help = match places[0] {
                _ if place == Place::Amendment => {
                    text!("请在前面写 `replace` 或 `add`", "write `replace` or `add` before it")
                }
                Place::Change => {
                    text!("它应写在 `amend` 中，前面写 `replace`", "it belongs in an `amend`, after `replace`")
                }
                Place::File => text!("它应写在文件顶层", "it belongs at the top of a file"),
                Place::Kind if places.len() == 1 => {
                    text!("它应写在 `kind` 或 `extend` 中", "it belongs in a `kind` or an `extend`")
                }
                _ => text!("它应写在 `clause` 中", "it belongs in a `clause`"),
            };
            self.report(
                head,
                self.error(word, text!("`{keyword}` 不能写在这里", "`{keyword}` cannot stand here")).help(help),
            );
            return None;
        }
        let Some(pair) = self.pairs(rule, rest, written) else { return self.salvage(chunk, keyword, rest) };
        let needs_block = ["choice", "kind", "extend", "table", "clause", "example", "amend"].contains(&keyword)
            || keyword == "for" && place == Place::Block;
        if needs_block && chunk.block.is_none() {
            let error =
                self.error(word, text!("`{keyword}` 后缺少 `{{ … }}`", "this `{keyword}` needs a `{{ … }}` block"));
            self.report(head, error);
            return None;
        }
        self.build(chunk, keyword, &pair)
    }

    /// Keeps what it can of a clause, kind or `for` whose first line is broken, so that the rest is still checked.
    fn salvage(&mut self, chunk: &Chunk, keyword: &str, rest: Span) -> Option<Node> {
        let mut at = rest.start;
        let mut words = self.text[rest.range()].split([' ', '"', '\n']).map(|word| {
            let span = Span::new(at, at + word.len());
            at = span.end + 1;
            Name { text: word.to_owned(), span }
        });
        let name = words.next().filter(|name| !name.text.is_empty())?;
        Some(match keyword {
            "clause" => Node::Clause(Clause {
                number: name,
                title: Text::default(),
                members: self.members(chunk, Place::Clause),
            }),
            "for" => Node::For(For {
                kind: name,
                condition: None,
                members: chunk.block.is_some().then(|| self.members(chunk, Place::Block)),
            }),
            "kind" => {
                let parent = Some(words.nth(1)?);
                Node::Kind {
                    about: Described { name, ..Described::default() },
                    parent,
                    members: self.members(chunk, Place::Kind),
                }
            }
            _ => return None,
        })
    }

    /// The word or the one character at `at`.
    fn token_at(&self, at: usize, end: usize) -> Span {
        let rest = &self.text[at..end];
        let length = first_word(rest).len().max(rest.chars().next().map_or(0, char::len_utf8));
        Span::new(at, at + length)
    }

    fn pairs(&mut self, rule: Rule, span: Span, written: &str) -> Option<Pair<'a>> {
        let text = &self.text[span.range()];
        if let Some(message) = past_limits(text) {
            self.report(span, Diagnostic::error("limit", message).at(self.file, self.token_at(span.start, span.end)));
            return None;
        }
        let at = match Grammar::parse(rule, text) {
            Ok(mut pairs) => {
                let pair = Pair { pair: pairs.next()?, offset: span.start };
                if let Some(marked) = &mut self.marked {
                    marked.extend(tokens::marks(&pair));
                }
                return Some(pair);
            }
            Err(error) => match error.location {
                InputLocation::Pos(at) | InputLocation::Span((at, _)) => span.start + at,
            },
        };
        let token = self.token_at(at, span.end);
        let error = match &self.text[token.range()] {
            "" => self.error(token, text!("这一项没有写完", "this item ends too soon")),
            "\"" if !self.text[token.end..span.end].lines().next().is_some_and(|line| line.contains('"')) => {
                self.error(token, text!("引号没有闭合", "this quote is never closed"))
            }
            found => self.error(token, text!("这里不应出现 `{found}`", "`{found}` was not expected here")),
        };
        self.report(span, error.help(text!("写法：{written}", "write it as: {written}")));
        None
    }

    fn members(&mut self, chunk: &Chunk, place: Place) -> Vec<Item> {
        self.items(lines(chunk), place)
    }

    fn word<T>(&mut self, pair: &Pair, parse: fn(&str) -> Option<T>, known: &[&str]) -> Option<T> {
        let Name { text: word, span } = pair.get(Rule::name).name();
        let parsed = parse(&word);
        if parsed.is_none() {
            let list = known.join(", ");
            let message = text!("`{word}` 不是 {list} 之一", "`{word}` is not one of {list}");
            self.report(span, self.error(span, message).suggest(&word, known.iter().copied()));
        }
        parsed
    }

    fn build(&mut self, chunk: &Chunk, keyword: &str, pair: &Pair) -> Option<Node> {
        let about = pair.described();
        Some(match keyword {
            "choice" => {
                let written = "VALUE \"中文\" en \"English\" also \"…\"";
                let values = lines(chunk).iter().filter_map(|line| {
                    if let Some(value) = self.pairs(Rule::choice_value, line.head, written) {
                        return Some(choice_value(&value));
                    }
                    let name = Name { text: first_word(&self.text[line.head.range()]).to_owned(), span: line.head };
                    let about = Described { name, ..Described::default() };
                    (!about.name.text.is_empty()).then_some(ChoiceValue { about, before: None })
                });
                Node::Choice { name: about.name, values: values.collect(), ordered: pair.has(Rule::ordered) }
            }
            "unit" => Node::Unit { about, size: pair.find(Rule::quantity).map(|size| expr::quantity(&size)) },
            "row" => Node::Row(about.name, tables::row(pair)),
            "tag" => Node::Tag(about),
            "kind" | "extend" => {
                Node::Kind { about, parent: pair.names().get(1).cloned(), members: self.members(chunk, Place::Kind) }
            }
            "id" => Node::Id(about),
            "group" => Node::Group(about.label),
            "input" => Node::Input(input(about, pair)),
            "cases" => Node::Cases { by: about.name, among: pair.names().get(1).cloned() },
            "remedy" => Node::Remedy(roles(about, pair)),
            "lots" => Node::Lots(roles(about, pair)),
            "reject" => {
                Node::Reject { input: about.name, when: expr::inner(&pair.get(Rule::when)), message: about.label }
            }
            "fn" => Node::Function(function(about, pair)),
            "script" => Node::Script(script(about, pair)),
            "table" => Node::Table(self.table(about, chunk, pair)),
            "clause" => Node::Clause(Clause {
                number: pair.get(Rule::clause_number).name(),
                title: about.label,
                members: self.members(chunk, Place::Clause),
            }),
            "for" => Node::For(For {
                kind: about.name,
                condition: pair.find(Rule::filter).map(|filter| expr::inner(&filter)),
                members: chunk.block.is_some().then(|| self.members(chunk, Place::Block)),
            }),
            "stage" => Node::Stage(self.word(pair, Stage::parse, &["design", "construction", "acceptance"])?),
            "source" => Node::Source(self.word(pair, Source::parse, &["printed", "secondary", "unverified"])?),
            "summary" => Node::Summary(about.label),
            "reading" => Node::Reading(about.label),
            "no" => Node::NoRequirement,
            "let" => Node::Let(Let {
                about,
                ty: pair.find(Rule::type_name).map(|ty| type_name(&ty)),
                value: expr::inner(pair),
                using: using(pair),
            }),
            "default" => Node::Default(Fallback {
                input: about.name,
                ranged: pair.has(Rule::within),
                value: expr::inner(pair),
                formula: about.formula,
                guards: guards(pair),
            }),
            "plot" => Node::Plot(roles(about, pair)),
            "example" => Node::Example(self.example(chunk, pair)),
            "include" => {
                let list = pair.find(Rule::only).or_else(|| pair.find(Rule::except));
                let names = list.map(|list| list.names()).unwrap_or_default();
                Node::Include(Include { from: expr::qualifier(pair), only: pair.has(Rule::only), names })
            }
            "amend" => Node::Amend(Amend {
                target: expr::qualifier(pair),
                reason: pair.get(Rule::because).label(),
                members: self.members(chunk, Place::Amendment),
            }),
            "withdraw" => match pair.find(Rule::clause_number) {
                Some(number) => Node::Withdraw(Space::Clause, number.name()),
                None => Node::Withdraw(
                    self.word(pair, space, &["check", "let", "default", "table", "clause"])?,
                    pair.names().pop()?,
                ),
            },
            _ => Node::Check(Check {
                about,
                strength: Strength::of_keyword(keyword)?,
                prohibition: self.prohibition(keyword, pair)?,
                requirement: expr::inner(pair),
                guards: guards(pair),
                tag: pair.find(Rule::tagged).map(|tag| tag.get(Rule::name).name()),
                plotted: pair.has(Rule::plotted),
                says: pair.find(Rule::says).map(|says| (says.label(), says.span())),
                same: twins(pair),
            }),
        })
    }

    /// The negative word of a check, if it has one; none at all, with an error, if `not` makes no such word.
    fn prohibition(&mut self, keyword: &str, pair: &Pair) -> Option<Option<Prohibition>> {
        let Some(not) = pair.find(Rule::not) else { return Some(Prohibition::parse(keyword)) };
        let word = Prohibition::parse(&format!("{keyword} not"));
        if word.is_none() {
            let error = self
                .error(not.span(), text!("没有 `{keyword} not` 这一用词", "`{keyword} not` is no word of a standard"));
            let words = "must not, shall not, should not, 严禁, 不应, 不得, 不宜";
            self.report(not.span(), error.help(text!("反面用词有：{words}", "the negative words are {words}")));
        }
        word.map(Some)
    }

    fn table(&mut self, about: Described, chunk: &Chunk, pair: &Pair) -> Table {
        let mut table = tables::heading(about, pair);
        for line in lines(chunk) {
            let is_columns = first_word(&self.text[line.head.range()]) == "columns";
            let rule = if is_columns { Rule::columns_row } else { Rule::table_row };
            match self.pairs(rule, line.head, "under A | A .. B | over B => VALUE") {
                None => table.whole = false,
                Some(columns) if is_columns => table.columns.extend(tables::patterns(&columns)),
                Some(row) => table.rows.push(tables::row(&row)),
            }
        }
        table
    }

    fn example(&mut self, chunk: &Chunk, pair: &Pair) -> Example {
        let written = "given NAME = VALUE, … | with NAME = VALUE expect CHECK passes, NAME = VALUE";
        let read = lines(chunk).iter().filter_map(|line| {
            let pair = self.pairs(Rule::example_line, line.head, written)?;
            let expectations = pair.all(Rule::expectation).map(|one| expectation(&one)).collect();
            Some(ExampleLine { facts: facts(&pair), expectations, span: line.head })
        });
        let read: Vec<_> = read.collect();
        let name = Name { text: pair.label().get(crate::Language::En).to_owned(), span: pair.get(Rule::label).span() };
        Example { name, whole: read.len() == lines(chunk).len(), lines: read }
    }
}

fn lines(chunk: &Chunk) -> &[Chunk] {
    chunk.block.as_ref().map_or(&[], |block| &block.chunks)
}

/// Why an item is too deep or too long to be parsed safely, if it is.
fn past_limits(text: &str) -> Option<Text> {
    let (mut depth, mut tokens, mut previous) = (0usize, 0, b' ');
    // Every other piece is inside quotes. An escaped quote only shifts which words are counted.
    let code = text.lines().flat_map(|line| line.split('"').step_by(if line.contains("\\\"") { 1 } else { 2 }));
    for byte in code.flat_map(str::bytes) {
        depth = match byte {
            b'(' | b'[' | b'{' => depth + 1,
            b')' | b']' | b'}' => depth.saturating_sub(1),
            _ => depth,
        };
        let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || (0x80..0xc0).contains(&byte);
        tokens += usize::from(byte != b' ' && !(in_word(byte) && (in_word(previous) || previous >= 0xc0)));
        previous = byte;
        if depth > MAX_BRACKETS {
            return Some(text!(
                "括号嵌套超过 {MAX_BRACKETS} 层的上限",
                "brackets nest past the limit of {MAX_BRACKETS}"
            ));
        }
    }
    (tokens > MAX_TOKENS).then(|| {
        text!("一项的长度超过 {MAX_TOKENS} 个记号的上限", "this item is over the limit of {MAX_TOKENS} words and signs")
    })
}
