//! Words for people that are not there in both languages.

use super::Subject;
use crate::program::Action;
use crate::syntax::ast::{Described, Item, Node};
use crate::{Diagnostic, Span, Text, text};

const CODE: &str = "translation";

pub(super) fn lint(subject: &Subject) -> Vec<Diagnostic> {
    let half_said = subject.texts.iter().filter(|(_, text)| !text.is_empty());
    let mut found: Vec<_> = half_said
        .filter_map(|(key, text)| Some(subject.warn_in_manifest(CODE, key, None, fault(key, text)?)))
        .collect();
    for tree in &subject.trees {
        visit(&tree.items, false, &mut |name, span, text| {
            let help = text!("写作 `\"中文\" en \"English\"`", "write it as `\"中文\" en \"English\"`");
            found.extend(fault(name, text).map(|said| Diagnostic::warning(CODE, said).at(&tree.file, span).help(help)));
        });
    }
    found
}

fn fault(name: &str, text: &Text) -> Option<Text> {
    match (text.zh.trim().is_empty(), text.en.trim().is_empty()) {
        (false, false) => None,
        (true, false) => Some(text!("`{name}` 缺少中文", "`{name}` has no Chinese text")),
        (false, true) => Some(text!("`{name}` 缺少英文", "`{name}` has no English text")),
        (true, true) => Some(text!("`{name}` 没有中英文名称", "`{name}` has no label in either language")),
    }
}

/// Calls `each` on every text that a checker will see. A replacement may keep the label that was there.
fn visit(items: &[Item], replaces: bool, each: &mut impl FnMut(&str, Span, &Text)) {
    for item in items {
        let mut label = |about: &Described, optional: bool| {
            if !(optional && about.label.is_empty()) {
                each(&about.name.text, about.name.span, &about.label);
            }
        };
        match &item.node {
            Node::Choice { values, .. } => values.iter().for_each(|value| label(&value.about, false)),
            Node::Kind { about, parent, .. } => label(about, parent.is_none()),
            Node::Unit { about, .. } => label(about, true),
            Node::Tag(about) => label(about, false),
            Node::Input(input) => label(&input.about, false),
            Node::Plot(roles) | Node::Lots(roles) | Node::Remedy(roles) => label(&roles.about, false),
            Node::Check(check) => {
                label(&check.about, replaces);
                check.says.iter().for_each(|(text, span)| each("says", *span, text));
            }
            Node::Let(value) => label(&value.about, true),
            Node::Function(function) => label(&function.about, true),
            Node::Script(script) => label(&script.about, true),
            Node::Table(table) => label(&table.about, true),
            Node::Id(about) if !about.label.is_empty() => each("id", item.span, &about.label),
            Node::Clause(clause) => each(&clause.number.text, clause.number.span, &clause.title),
            Node::Reject { message, .. } => each("reject", item.span, message),
            Node::Group(text) => each("group", item.span, text),
            Node::Summary(text) => each("summary", item.span, text),
            Node::Reading(text) => each("reading", item.span, text),
            Node::Amend(amend) => each("because", amend.target.span, &amend.reason),
            _ => {}
        }
        visit(item.members(), matches!(item.node, Node::Change(Action::Replace, _)), each);
    }
}
