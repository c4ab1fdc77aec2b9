//! The inputs that a project gives, and that no check read.

use tiaowen_lang::program::{Type, Uses};
use tiaowen_lang::vocabulary::{InputId, KindId};

use crate::{Origin, Outcome, Thing};

/// An input that was given under one of the project's top things, or on the project, and never read there.
#[derive(Clone, Debug)]
pub struct Unread {
    pub input: InputId,
    pub holder: Thing,
    /// How many things under the holder have it.
    pub count: usize,
    /// Where the first of them was given it.
    pub origin: Origin,
}

impl Outcome<'_> {
    /// What the project gives and no check in scope read, by holder.
    #[doc(hidden)]
    pub fn unread(&self) -> Vec<Unread> {
        let (program, facts) = (self.rules.program(), &self.project.facts);
        let mut drawn = Uses::default();
        self.plots().iter().flat_map(|(_, plot)| &plot.roles).for_each(|(_, role)| drawn.add(program, role));
        // A name on a drawing is there to be seen, and not to be judged.
        let is_caption = |input: InputId| program.vocabulary[input].ty == Type::Text && drawn.inputs.contains(&input);
        let is_structural = |input| program.structural_inputs().any(|other| other == input);
        let mut unread = Vec::new();
        for input in (0..program.vocabulary.inputs.len()).map(InputId::new) {
            if facts.has_any(input) && !self.reads.has_everywhere(input) && !is_caption(input) && !is_structural(input)
            {
                unread.extend(self.unread_by_holder(input));
            }
        }
        unread.sort_by_key(|one| one.holder);
        unread
    }

    fn unread_by_holder(&self, input: InputId) -> impl Iterator<Item = Unread> {
        let facts = &self.project.facts;
        let is_top = |thing: &Thing| facts.vocabulary()[thing.kind].parent.is_none_or(|kind| kind == KindId::PROJECT);
        let mut holders = std::collections::BTreeMap::new();
        let (kind, mut start) = (facts.vocabulary()[input].kind, 0);
        // Records of one parent have one holder, unless each is its own.
        let has_one_holder = !is_top(&Thing { kind, row: 0 });
        for list in facts.parent_rows(kind).chunk_by(|a, b| has_one_holder && a == b) {
            let given = (start..start + list.len() as u32).filter(|&row| !facts.cell(input, row).is_nan());
            start += list.len() as u32;
            let Some(first) = given.clone().next().map(|row| Thing { kind, row }) else { continue };
            let holder = facts.ancestry(first).find(is_top).unwrap_or(Thing::PROJECT);
            let (_, count, is_read) = holders.entry(holder).or_insert((first, 0, false));
            *count += given.clone().count();
            *is_read |= self.reads.has_any(input, given);
        }
        holders.into_iter().filter(|(_, (.., is_read))| !is_read).map(move |(holder, (first, count, _))| Unread {
            input,
            holder,
            count,
            origin: facts.origin(first, Some(input)),
        })
    }
}
