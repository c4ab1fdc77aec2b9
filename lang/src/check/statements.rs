//! What a check takes from people, and what it says to them.

use super::{Checker, Env};
use crate::program::*;
use crate::syntax::ast::{self, Segment};
use crate::{Span, Text, text};

impl Checker<'_> {
    pub(super) fn justified(&mut self, env: &Env, site: Site) -> Option<Expr> {
        if !env.in_check {
            let message =
                text!("`justified` 只能用在检查的要求中", "`justified` can only be used in what a check requires");
            let help = text!(
                "在别处请给那项检查加标签，并写 `justified(标签)`",
                "elsewhere, give that check a tag and write `justified(TAG)`"
            );
            self.error_with("type", site, message, help);
        }
        env.in_check.then_some(Expr { node: Node::Justified, ty: Type::Bool, site })
    }

    /// `justified(TAG)` or `signed_on(TAG)`.
    pub(super) fn under_tag(&mut self, env: &Env, word: &str, call: &ast::Call, site: Site) -> Option<Expr> {
        let name = call.arguments.first().and_then(ast::Expr::path).and_then(ast::Path::bare);
        let (Some(name), 1, Some(from)) = (name, call.arguments.len(), env.subject) else {
            self.wrong_count(call, "TAG", site);
            return None;
        };
        let (thing, tag) = (Path { binder: 0, up: 0, from }, self.tag_named(env.file, name)?);
        self.program[tag].is_read = true;
        Some(match word {
            "signed_on" => Expr { node: Node::SignedOn { thing, tag }, ty: Type::Time, site },
            _ => Expr { node: Node::JustifiedUnder { thing, tag }, ty: Type::Bool, site },
        })
    }

    /// Resolves each `{name}` in the text of a `says`, which is written at `span`.
    pub(super) fn sentence(&mut self, env: &Env, text: &Text, span: Span) -> Sentence {
        let written = self.program.text(env.site(span)).to_owned();
        let mut facts = Vec::new();
        for (open, _) in written.match_indices('{') {
            let Some((inside, _)) = written[open + 1..].split_once('}') else { continue };
            let fact = self.path(env, &path_at(inside, span.start + open + 1), None);
            facts.push((inside.to_owned(), self.bounded(fact)));
        }
        Sentence { text: text.clone(), facts }
    }
}

/// A path such as `zone.length`, written from `start`.
fn path_at(written: &str, start: usize) -> ast::Path {
    let mut at = start;
    let segments = written.split('.').map(|name| {
        let span = Span::new(at, at + name.len());
        at = span.end + 1;
        Segment::Name(ast::Name { text: name.to_owned(), span })
    });
    ast::Path { segments: segments.collect(), span: Span::new(start, start + written.len()) }
}

pub(super) fn twin((pack, target): &(ast::Name, ast::Name)) -> Twin {
    let (clause, check) = target.text.split_once('/').map_or((&*target.text, None), |(a, b)| (a, Some(b.to_owned())));
    Twin { pack: pack.text.clone(), clause: clause.to_owned(), check }
}
