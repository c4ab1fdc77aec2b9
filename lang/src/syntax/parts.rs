//! Pairs to the parts of items: signatures, guards, and the lines of examples.

use super::ast::*;
use super::expr;
use super::pairs::{Pair, Rule};

pub(super) fn type_name(pair: &Pair) -> TypeName {
    TypeName { list: pair.has(Rule::list_of), name: pair.get(Rule::unit).name() }
}

pub(super) fn input(about: Described, pair: &Pair) -> Input {
    let id_of = pair.find(Rule::id_of);
    let text = |id_of: &Pair| TypeName { list: false, name: Name { text: "text".to_owned(), span: id_of.span() } };
    Input {
        about,
        ty: id_of.as_ref().map_or_else(|| type_name(&pair.get(Rule::type_name)), text),
        names: id_of.map(|id_of| id_of.get(Rule::name).name()),
        possible: pair.find(Rule::possible).map(|possible| expr::band(&possible.get(Rule::band))),
    }
}

pub(super) fn roles(about: Described, pair: &Pair) -> Roles {
    let roles = pair.all(Rule::role).map(|role| (role.get(Rule::name).name(), expr::inner(&role)));
    Roles { about, roles: roles.collect() }
}

/// The checks of other packs that a check's `same` names.
pub(super) fn twins(pair: &Pair) -> Vec<(Name, Name)> {
    let twins = pair.all(Rule::same).flat_map(|same| same.all(Rule::twin));
    twins.map(|twin| (twin.get(Rule::pack_id).name(), twin.get(Rule::twin_of).name())).collect()
}

/// A parameter, or one unit of a `using`, which may have no name.
pub(super) fn parameter(pair: Pair) -> Parameter {
    Parameter {
        name: pair.find(Rule::name).map(|name| name.name()).unwrap_or_default(),
        ty: pair.find(Rule::type_name).map(|ty| type_name(&ty)),
    }
}

pub(super) fn parameters(pair: &Pair) -> Vec<Parameter> {
    pair.get(Rule::parameters).all(Rule::parameter).map(parameter).collect()
}

/// The type after `->`.
pub(super) fn result(pair: &Pair) -> Option<TypeName> {
    pair.find(Rule::gives).map(|gives| type_name(&gives.get(Rule::type_name)))
}

pub(super) fn using(pair: &Pair) -> Vec<Parameter> {
    pair.all(Rule::using).flat_map(|using| using.children()).map(parameter).collect()
}

pub(super) fn function(about: Described, pair: &Pair) -> Function {
    Function { about, parameters: parameters(pair), result: result(pair), body: expr::inner(pair), using: using(pair) }
}

pub(super) fn choice_value(pair: &Pair) -> ChoiceValue {
    ChoiceValue { about: pair.described(), before: pair.find(Rule::before).map(|before| before.get(Rule::name).name()) }
}

pub(super) fn script(about: Described, pair: &Pair) -> Script {
    let single = || vec![Parameter { name: Name::default(), ty: Some(type_name(&pair.get(Rule::type_name))) }];
    let file = pair.get(Rule::script_file).get(Rule::string);
    Script {
        about,
        parameters: parameters(pair),
        results: pair.find(Rule::results).map_or_else(single, |results| parameters(&results)),
        file: Name { text: file.string(), span: file.span() },
        says: pair.find(Rule::says).map(|says| says.label()).unwrap_or_default(),
    }
}

pub(super) fn guards(pair: &Pair) -> Vec<Guard> {
    let guards = pair.children().filter(|one| matches!(one.rule(), Rule::when | Rule::unless));
    guards.map(|one| Guard { unless: one.rule() == Rule::unless, condition: expr::inner(&one) }).collect()
}

pub(super) fn facts(pair: &Pair) -> Vec<Fact> {
    let fact = |one: Pair| match one.rule() {
        Rule::assignment => Some(Fact::Set(expr::path(&one.get(Rule::path)), expr::inner(&one))),
        Rule::record => Some(Fact::Record(one.get(Rule::name).name(), facts(&one))),
        Rule::absent => Some(Fact::Absent(expr::path(&one.get(Rule::path)))),
        Rule::emptied => Some(Fact::Empty(one.get(Rule::name).name())),
        Rule::dated => Some(Fact::Dated(one.get(Rule::name).name(), expr::inner(&one))),
        Rule::signature if one.has(Rule::justified) => Some(Fact::Justified(!one.has(Rule::not))),
        Rule::signature => Some(Fact::Signed(!one.has(Rule::not))),
        _ => None,
    };
    pair.children().filter_map(fact).collect()
}

pub(super) fn expectation(pair: &Pair) -> Expectation {
    let expected = pair.children().find_map(|one| match one.rule() {
        Rule::passes => Some(Expected::Passes),
        Rule::fails => Some(Expected::Fails),
        Rule::unknown => Some(Expected::Unknown(one.names())),
        Rule::errs => Some(Expected::Error),
        Rule::does_not_apply => Some(Expected::DoesNotApply),
        _ => None,
    });
    let tolerance = || pair.find(Rule::tolerance).map(|one| expr::quantity(&one.get(Rule::quantity)));
    let position = |of: &Pair| of.find(Rule::number).map_or(1, |number| number.text().parse().unwrap_or(0));
    Expectation {
        target: expr::path(&pair.get(Rule::path)),
        of: pair.find(Rule::of).map(|of| (of.get(Rule::name).name(), position(&of))),
        expected: expected.unwrap_or_else(|| Expected::Equals(expr::inner(pair), tolerance())),
        span: pair.span(),
    }
}
