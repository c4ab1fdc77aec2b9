//! A clause that a manifest lists, and that no file holds or that is empty there. Nothing is known of it, so it must not pass in silence.

use super::Checker;
use crate::program::*;
use crate::syntax::ast;
use crate::vocabulary::KindId;
use crate::{Span, Text, text};

impl Checker<'_> {
    pub(super) fn declare_absent_clauses(&mut self) {
        for (position, package) in self.packages.iter().enumerate() {
            let (pack, Some((manifest, listed))) = (PackId::new(position), package.listed) else { continue };
            let file = FileId::new(self.program.files.len());
            for number in listed {
                let amends_it = |one: &Amendment| one.by == pack && one.clause.as_ref() == Some(number);
                if self.program.amendments.iter().any(amends_it) {
                    continue;
                }
                if let Some(clause) = self.program.clause(pack, number) {
                    let is_empty =
                        self.drafts.get(clause.index()).is_some_and(|draft| says_nothing(&draft.written.members));
                    let Clause { checks, values, withdrawn, .. } = &self.program[clause];
                    if is_empty && checks.is_empty() && values.is_empty() && !withdrawn {
                        self.wait_for_a_person(clause);
                    }
                    continue;
                }
                if self.program.files.len() == file.index() {
                    self.program.files.push(RuleFile { pack, file: (*manifest).clone() });
                }
                let start = manifest.text.find(&format!("\"{number}\"")).map(|quote| quote + 1);
                let span = start.map_or(Span::default(), |start| Span::new(start, start + number.len()));
                self.declare_absent_clause(pack, number, Site { file, span });
            }
        }
    }

    fn declare_absent_clause(&mut self, pack: PackId, number: &str, site: Site) {
        let (clause, source) = (ClauseId::new(self.program.clauses.len()), self.packages[pack.index()].source);
        self.program.clauses.push(Clause {
            pack,
            number: number.to_owned(),
            title: text!("尚未编写的条文", "Not encoded"),
            summary: Text::default(),
            stage: Stage::Design,
            source,
            kind: KindId::PROJECT,
            readings: Vec::new(),
            requires_nothing: false,
            checks: Vec::new(),
            values: Vec::new(),
            includes: Vec::new(),
            withdrawn: false,
            absent: true,
            site,
            extent: site,
        });
        self.wait_for_a_person(clause);
    }

    /// Gives a clause one check, which waits for a person who has checked the clause some other way.
    fn wait_for_a_person(&mut self, clause: ClauseId) {
        let (Clause { stage, source, site, .. }, check) =
            (self.program[clause].clone(), CheckId::new(self.program.checks.len()));
        self.program[clause].checks.push(check);
        self.program.checks.push(Check {
            name: "not_encoded".to_owned(),
            clause,
            kind: KindId::PROJECT,
            strength: Strength::Shall,
            prohibition: None,
            stage,
            label: text!(
                "规则包列有本条，却没有它的内容，须另行核查",
                "The pack lists this clause but does not hold it, so it must be checked another way"
            ),
            tag: None,
            plotted: false,
            says: None,
            same: Vec::new(),
            formula: None,
            applies: None,
            requirement: Expr { node: Node::Justified, ty: Type::Bool, site },
            provenance: Provenance { site, written_in: Some(clause), source, amendment: None },
        });
    }
}

/// Whether a clause's members only describe it. One that truly asks nothing says `no requirement`.
fn says_nothing(members: &[ast::Item]) -> bool {
    use ast::Node::{For, Reading, Source, Stage, Summary};
    members.iter().all(|item| {
        matches!(item.node, For(_) | Reading(_) | Source(_) | Stage(_) | Summary(_)) && says_nothing(item.members())
    })
}
