//! Tells an expression twice: as a person would write it, and in a form that only its meaning decides.

use std::collections::BTreeMap;

use crate::Unit;
use crate::check::dates;
use crate::program::*;
use crate::vocabulary::{Band, Edge, KindId};

/// Stands on each side of a number in a meaning. No name can hold it.
const NUMBER: char = '\u{1}';
/// The precedence of what never needs brackets.
const ATOM: u8 = 10;

#[derive(Clone, Debug)]
pub(super) struct Phrase {
    pub shown: String,
    pub meaning: String,
    /// How tightly `shown` holds together, as [`Op::precedence`] counts it.
    binding: u8,
}

impl PartialEq for Phrase {
    fn eq(&self, other: &Self) -> bool {
        self.meaning == other.meaning
    }
}

impl Phrase {
    pub fn new(shown: impl Into<String>, meaning: impl Into<String>) -> Self {
        Self { shown: shown.into(), meaning: meaning.into(), binding: ATOM }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(text.clone(), text)
    }

    /// Several phrases, one after another.
    pub fn join(parts: &[Phrase], between: &str) -> Self {
        let joined = |of: fn(&Phrase) -> &str| parts.iter().map(of).collect::<Vec<_>>().join(between);
        Self::new(joined(|part| &part.shown), joined(|part| &part.meaning))
    }

    /// Its meaning without its numbers.
    pub fn shape(&self) -> String {
        self.meaning.split(NUMBER).step_by(2).collect()
    }

    fn inside(&self, least: u8) -> String {
        if self.binding < least { format!("({})", self.shown) } else { self.shown.clone() }
    }

    fn binding(self, binding: u8) -> Self {
        Self { binding, ..self }
    }
}

/// `name(parts)`. With `unordered`, the order of the parts does not count.
fn applied(name: &str, parts: &[Phrase], unordered: bool) -> String {
    let mut meanings: Vec<_> = parts.iter().map(|part| part.meaning.as_str()).collect();
    if unordered {
        meanings.sort();
    }
    format!("{name}({})", meanings.join(","))
}

/// Where the expressions to be told stand.
#[derive(Clone, Copy)]
pub(super) struct Printer<'a> {
    pub program: &'a Program,
    pub names: &'a BTreeMap<PackId, String>,
    pub parameters: &'a [Parameter],
}

impl Printer<'_> {
    pub fn pack_name(&self, pack: PackId) -> &str {
        self.names.get(&pack).unwrap_or(&self.program[pack].id)
    }

    pub fn number(&self, si: f64, ty: &Type) -> Phrase {
        if *ty == Type::Time {
            return Phrase::new(format!("\"{}\"", dates::written(si)), format!("{NUMBER}{si}{NUMBER}time"));
        }
        // Thirteen digits leave out the noise of converting between units.
        let tidy = |number: f64| format!("{number:.12e}").parse().unwrap_or(number) + 0.0;
        let unit = ty.unit().cloned().unwrap_or_else(Unit::none);
        let shown = match unit.symbol() {
            _ if unit.is_ratio() => format!("{}:1", tidy(si)),
            symbol @ ("" | "%" | "‰") => format!("{}{symbol}", tidy(unit.express(si))),
            symbol => format!("{} {symbol}", tidy(unit.express(si))),
        };
        let dimension = self.program.vocabulary.usual_unit(unit.dimension());
        Phrase::new(shown, format!("{NUMBER}{}{NUMBER}{}", tidy(si), dimension.symbol()))
    }

    pub fn band(&self, band: &Band, ty: &Type) -> Phrase {
        let end = |edge: Option<Edge>, words: [&str; 2]| {
            edge.map(|edge| {
                Phrase::join(&[Phrase::plain(words[usize::from(edge.included)]), self.number(edge.at, ty)], " ")
            })
        };
        match (band.low, band.high) {
            (Some(low), Some(high)) if low.included && high.included && low.at == high.at => self.number(low.at, ty),
            (Some(low), Some(high)) if low.included && high.included => {
                Phrase::join(&[self.number(low.at, ty), self.number(high.at, ty)], " .. ")
            }
            (low, high) => {
                let ends = [end(low, ["over", "at least"]), end(high, ["under", "up to"])];
                Phrase::join(&ends.into_iter().flatten().collect::<Vec<_>>(), " ")
            }
        }
    }

    pub fn ty(&self, ty: &Type) -> Phrase {
        let unit = |unit: &Unit| match unit.symbol() {
            "" => "number".to_owned(),
            symbol => symbol.to_owned(),
        };
        match ty {
            Type::Number(own) | Type::Range(own) => {
                Phrase::new(unit(own), unit(&self.program.vocabulary.usual_unit(own.dimension())))
            }
            Type::List(item) => Phrase::join(&[Phrase::plain("list of"), self.ty(item)], " "),
            Type::Choice(choice) => Phrase::plain(&self.program.vocabulary[*choice].name),
            Type::Bool => Phrase::plain("yesno"),
            Type::Text => Phrase::plain("text"),
            Type::Time => Phrase::plain("time"),
            Type::Record(_) | Type::Any => Phrase::plain(""),
        }
    }

    pub fn choice(&self, position: u32, ty: &Type) -> Phrase {
        match ty {
            Type::Choice(choice) => Phrase::plain(&self.program.vocabulary[*choice].values[position as usize].name),
            _ => Phrase::plain((position == 1).to_string()),
        }
    }

    fn kind_name(&self, kind: KindId) -> &str {
        &self.program.vocabulary[kind].name
    }

    /// The name of a record in an aggregate: the first letter of its kind, and its depth if it is nested.
    fn record(&self, kind: KindId, binder: u8) -> String {
        let letter = self.kind_name(kind).chars().take(1);
        letter.chain((binder > 1).then_some(char::from(b'0' + binder))).collect()
    }

    /// Something of a thing. `home` tells it from others of its name.
    fn member(&self, thing: Path, home: &str, name: &str) -> Phrase {
        let kind = self.program.vocabulary.ancestry(thing.from).nth(thing.up.into()).unwrap_or(KindId::PROJECT);
        let record = (thing.binder > 0).then(|| self.record(thing.from, thing.binder));
        let above = (thing.up > 0).then(|| self.kind_name(kind).to_owned());
        let shown: Vec<_> = record.into_iter().chain(above).chain([name.to_owned()]).collect();
        Phrase::new(shown.join("."), format!("{}.{}.{home}{name}", thing.binder, self.kind_name(kind)))
    }

    fn home(&self, pack: PackId, clause: Option<ClauseId>) -> String {
        format!("[{} {}]", self.pack_name(pack), clause.map_or("", |clause| &self.program[clause].number))
    }

    /// What was written, for an expression that only leads to the condition of a block.
    fn through<'e>(&'e self, expr: &'e Expr) -> &'e Expr {
        match &expr.written().node {
            Node::Value { value, .. } if let Body::Condition(inner) = &self.program[*value].body => self.through(inner),
            _ => expr.written(),
        }
    }

    /// The operands of a chain of one operator, however it is bracketed.
    fn chain(&self, op: Op, expr: &Expr, into: &mut Vec<Phrase>) {
        match &self.through(expr).node {
            Node::Binary(inner, sides) if *inner == op => sides.iter().for_each(|side| self.chain(op, side, into)),
            _ => into.push(self.print(expr)),
        }
    }

    fn all(&self, exprs: &[Expr]) -> Vec<Phrase> {
        exprs.iter().map(|expr| self.print(expr)).collect()
    }

    pub fn print(&self, expr: &Expr) -> Phrase {
        let (program, expr) = (self.program, self.through(expr));
        let call =
            |name: &str, inner: Phrase| Phrase::new(format!("{name}({})", inner.shown), applied(name, &[inner], false));
        match &expr.node {
            Node::Number(si) => self.number(*si, &expr.ty),
            Node::Pi => Phrase::plain("pi"),
            Node::Signed => Phrase::plain("signed"),
            Node::Justified => Phrase::plain("justified"),
            Node::JustifiedUnder { tag, .. } => call("justified", Phrase::plain(&program[*tag].name)),
            Node::SignedOn { tag, .. } => call("signed_on", Phrase::plain(&program[*tag].name)),
            Node::Lots(kind) => call("lots", self.lots(*kind, expr.site)),
            Node::Id { thing } => self.member(*thing, "", "id"),
            Node::Pick(pick) => self.pick(pick),
            Node::Bool(yes) => Phrase::plain(yes.to_string()),
            Node::Choice(position) => self.choice(*position, &expr.ty),
            Node::Text(index) => Phrase::plain(format!("{:?}", program.texts[*index as usize])),
            Node::Parameter(position) => Phrase::new(&self.parameters[*position].name, format!("${position}")),
            Node::Missing(need) => call("missing", Phrase::plain(need.name(&program.vocabulary))),
            Node::Input { thing, input, .. } => self.member(*thing, "", &program.vocabulary[*input].name),
            Node::Given { thing, input } => call("given", self.member(*thing, "", &program.vocabulary[*input].name)),
            Node::Recorded { thing, kind } => call("given", self.member(*thing, "", self.kind_name(*kind))),
            Node::Index { thing } => self.member(*thing, "", "index"),
            Node::Value { thing, value } => self.value(*thing, &program[*value]),
            Node::Negate(inner) => self.prefixed("-", 8, inner),
            Node::Not(inner) => self.prefixed("not ", 3, inner),
            Node::Binary(op, sides) => self.binary(*op, sides),
            Node::OneOf(items) => one_of(&self.all(items)),
            Node::If(parts) => {
                let parts = self.all(&parts[..]);
                let shown = format!("if {} then {} else {}", parts[0].shown, parts[1].inside(1), parts[2].shown);
                Phrase::new(shown, applied("if", &parts, false)).binding(0)
            }
            Node::Apply(Callee::Builtin(builtin), parts) if let Some(told) = self.implied(*builtin, parts) => told,
            Node::Apply(callee, arguments) => self.apply(*callee, &self.all(arguments)),
            Node::Field(record, position) => {
                let name =
                    if let Type::Record(script) = record.ty { &program[script].results[*position].name } else { "" };
                Phrase::join(&[self.print(record), Phrase::plain(name)], ".")
            }
            Node::Aggregate(over) => self.aggregate(over),
            Node::Shared { inner, .. } => self.print(inner),
        }
    }

    fn value(&self, thing: Path, value: &Value) -> Phrase {
        let home = value.clause.map(|clause| self.home(value.pack, Some(clause))).unwrap_or_default();
        self.member(thing, &home, &value.name)
    }

    fn prefixed(&self, sign: &str, binding: u8, inner: &Expr) -> Phrase {
        let inner = self.print(inner);
        Phrase::new(format!("{sign}{}", inner.inside(binding)), applied(sign, &[inner], false)).binding(binding)
    }

    fn binary(&self, op: Op, sides: &[Expr; 2]) -> Phrase {
        let (binding, sign) = (op.precedence(), op.text());
        if matches!(op, Op::Add | Op::Multiply | Op::And | Op::Or) {
            let mut parts = Vec::new();
            sides.iter().for_each(|side| self.chain(op, side, &mut parts));
            let shown: Vec<_> = parts.iter().map(|part| part.inside(binding)).collect();
            return Phrase::new(shown.join(&format!(" {sign} ")), applied(sign, &parts, true)).binding(binding);
        }
        let [left, right] = [self.print(&sides[0]), self.print(&sides[1])];
        let shown = match op {
            Op::Power => format!("{}^{}", left.inside(ATOM), right.inside(binding)),
            _ => format!("{} {sign} {}", left.inside(binding), right.inside(binding + 1)),
        };
        let meaning = match op {
            Op::Greater => applied(Op::Less.text(), &[right, left], false),
            Op::AtLeast => applied(Op::AtMost.text(), &[right, left], false),
            Op::Equal => one_of(&[left, right]).meaning,
            Op::Unequal => applied("not ", &[one_of(&[left, right])], false),
            _ => applied(sign, &[left, right], false),
        };
        Phrase::new(shown, meaning).binding(binding)
    }

    /// A built-in function that is not written as a call.
    fn implied(&self, builtin: Builtin, parts: &[Expr]) -> Option<Phrase> {
        if Builtin::ALL.contains(&builtin) {
            return None;
        }
        let told = self.all(parts);
        let (shown, binding) = match builtin {
            Builtin::Dash => ("-".to_owned(), ATOM),
            Builtin::NumberIn => (told[0].shown.clone(), told[0].binding),
            Builtin::Empirical => (format!("{} using {}", told[0].shown, self.stated_units(parts)), 0),
            _ => {
                let binding = Op::Add.precedence();
                (format!("{} {} {}", told[0].inside(binding), builtin.name(), told[1].inside(binding + 1)), binding)
            }
        };
        Some(Phrase::new(shown, applied(builtin.name(), &told, false)).binding(binding))
    }

    /// The unit of each quantity in an empirical formula, and that of its result.
    fn stated_units(&self, parts: &[Expr]) -> String {
        let mut units = Vec::new();
        parts[0].visit(&mut |expr| {
            if let Node::Apply(Callee::Builtin(Builtin::NumberIn), sides) = &expr.node {
                units.push(format!("{}: {}", self.print(&sides[0]).shown, self.ty(&sides[1].ty).shown));
            }
        });
        units.sort();
        units.dedup();
        format!("{} -> {}", units.join(", "), self.ty(&parts[1].ty).shown)
    }

    fn apply(&self, callee: Callee, arguments: &[Phrase]) -> Phrase {
        let program = self.program;
        let (name, home) = match callee {
            Callee::Builtin(builtin) => (builtin.name(), String::new()),
            Callee::Function(id) => (program[id].name.as_str(), self.home(program[id].pack, None)),
            Callee::Script(id) => (program[id].name.as_str(), self.home(program[id].pack, None)),
            Callee::Table(id) => (program[id].name.as_str(), self.home(program[id].pack, program[id].clause)),
        };
        let unordered = matches!(callee, Callee::Builtin(builtin) if builtin.is_statistic() && !builtin.takes_rank());
        let shown = format!("{name}({})", Phrase::join(arguments, ", ").shown);
        Phrase::new(shown, applied(&format!("{home}{name}"), arguments, unordered))
    }

    /// The roles of the `lots` item at a site.
    fn lots(&self, kind: KindId, site: Site) -> Phrase {
        let (program, lot_size) = (self.program, [Parameter { name: "lot_size".to_owned(), ty: Type::Any }]);
        let sized = Printer { parameters: &lot_size, ..*self };
        let rule = program.lots.iter().find(|rule| program[rule.check].provenance.site == site);
        let roles = rule.into_iter().flat_map(LotRule::expressions).map(|role| sized.print(role));
        Phrase::join(&std::iter::once(Phrase::plain(self.kind_name(kind))).chain(roles).collect::<Vec<_>>(), ", ")
    }

    fn pick(&self, pick: &Pick) -> Phrase {
        let (list, record) =
            (self.member(pick.owner, "", self.kind_name(pick.kind)), self.record(pick.kind, pick.binder));
        let mut parts = vec![self.print(&pick.body), Phrase::new(format!("for {record} in"), "in"), list];
        let mut add = |word: &str, exprs: &[Expr]| {
            if !exprs.is_empty() {
                parts.extend([Phrase::plain(word), Phrase::join(&self.all(exprs), ", ")]);
            }
        };
        match &pick.search {
            Search::Scan(filter) => add("where", filter.as_slice()),
            Search::Named(name) => add("where id is", std::slice::from_ref(name)),
            Search::Relative(Relation { filter, groups, keys, .. }) => {
                add("where", filter.as_slice());
                add("per", groups);
                add("by", keys);
            }
        }
        add("else", pick.otherwise.as_slice());
        let (fold, inside) = (pick.fold.name(), Phrase::join(&parts, " "));
        Phrase::new(format!("{fold}({})", inside.shown), applied(fold, &[inside], false))
    }

    fn aggregate(&self, over: &Aggregate) -> Phrase {
        let (fold, record) = (over.fold.name(), self.record(over.kind, over.binder));
        let (list, body) = (self.member(over.owner, "", self.kind_name(over.kind)), self.print(&over.body));
        let filter = over.filter.as_ref().map(|filter| self.print(filter));
        let condition = filter.as_ref().map(|filter| format!(" where {}", filter.shown)).unwrap_or_default();
        let shown = match over.fold {
            Fold::Count if filter.is_none() => format!("count({})", list.shown),
            Fold::Count => format!("count({record} in {}{condition})", list.shown),
            _ => format!("{fold}({} for {record} in {}{condition})", body.shown, list.shown),
        };
        Phrase::new(shown, applied(fold, &[list, body].into_iter().chain(filter).collect::<Vec<_>>(), false))
    }
}

/// Whether the first is one of the rest.
fn one_of(items: &[Phrase]) -> Phrase {
    let (tested, options) = (items[0].inside(5), Phrase::join(&items[1..], ", ").shown);
    let phrase = match items.len() {
        2 => Phrase::new(format!("{tested} is {options}"), applied("=", items, true)),
        _ => Phrase::new(
            format!("{tested} is one of ({options})"),
            items[0].meaning.clone() + applied(" is", &items[1..], true).as_str(),
        ),
    };
    phrase.binding(4)
}
