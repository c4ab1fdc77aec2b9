//! The numbers for the plots that packs declare.

use tiaowen_lang::program::{PackId, Plot};

use crate::eval::{At, Frame, Value};
use crate::{Inspector, Outcome, Shown, Thing};

/// One plot of one thing. A role may be unknown, and so may any item of a list.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub subject: Thing,
    pub roles: Vec<Role>,
}

#[derive(Clone, Debug)]
pub struct Role {
    pub name: String,
    /// The label of the input or value that it shows, where it is just that: for an axis.
    pub label: tiaowen_lang::Text,
    pub value: Shown,
}

impl Drawing {
    pub fn role(&self, name: &str) -> Option<&Role> {
        self.roles.iter().find(|role| role.name == name)
    }
}

impl<'a> Outcome<'a> {
    /// The plots in scope, each with the standard that it is drawn for. The vocabulary's come once for each standard.
    #[doc(hidden)]
    pub fn plots(&self) -> Vec<(PackId, &'a Plot)> {
        let program = self.rules.program();
        let belongs = |plot: &Plot, pack: PackId| match plot.clause {
            Some(clause) => plot.pack == pack && plot.stage <= self.stage && self.selection.has(&program[clause]),
            None => program.sees(pack, plot.pack) && !self.rules.pack(pack).manifest().is_crosscheck(),
        };
        self.standards()
            .flat_map(|pack| program.plots.iter().filter(move |plot| belongs(plot, pack)).map(move |plot| (pack, plot)))
            .collect()
    }
}

impl Inspector<'_> {
    /// The numbers of a plot for one thing of its kind; none where it does not apply.
    pub fn draw(&mut self, standard: PackId, plot: &Plot, subject: Thing) -> Option<Drawing> {
        use tiaowen_lang::program::Node;
        let governed = self.outcome.governs(standard, subject);
        let (evaluator, at) = (self.in_case_of(standard, subject, None), At::row(subject.row));
        if !governed || evaluator.holds(plot.applies.as_ref(), at) != Value::Bool(true) {
            return None;
        }
        let roles = plot.roles.iter().map(|(name, expr)| {
            let value = evaluator.eval(expr, &Frame::on(at));
            let item =
                if let Node::Aggregate(over) = &expr.written().node { over.body.written() } else { expr.written() };
            let label = match item.node {
                Node::Input { input, .. } => evaluator.program.vocabulary[input].label.clone(),
                Node::Value { value, .. } => evaluator.program[value].label.clone(),
                _ => Default::default(),
            };
            Role { name: name.clone(), label, value: evaluator.show(value, &expr.ty) }
        });
        Some(Drawing { subject, roles: roles.collect() })
    }
}
