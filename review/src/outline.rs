//! As much of a project with mistakes as can be checked, so that forms can be shown in which to mend them.

use tiaowen_data::Address;
use tiaowen_engine::{Errors, Facts, Thing, problems};
use tiaowen_lang::Diagnostic;
use tiaowen_lang::vocabulary::InputId;

use crate::{Checked, Draft, Review};

/// Taking one input out may make another impossible. This many rounds of that are tried.
const ROUNDS: usize = 8;

/// A project without its record files, statements and claims, and without the inputs that are wrong.
/// Its results say what to ask for. They are no verdict on the project.
pub struct Outline {
    pub checked: Checked,
    /// Each input that can be read but is not possible: its thing, its name, and why.
    pub faults: Vec<(Address, String, Diagnostic)>,
}

impl Draft {
    /// It is an error only if the project file cannot be parsed, or its packs cannot be loaded.
    #[doc(hidden)]
    pub fn outline(&self) -> Result<Outline, Errors> {
        let (file, rules) = self.file_and_rules()?;
        let (mut project, mut faults) = (file.read_without_records(&rules), Vec::new());
        project.claims.clear();
        for _ in 0..ROUNDS {
            let known = faults.len();
            for error in problems(&rules, &project).into_iter().filter(Diagnostic::is_error) {
                for (thing, input) in inputs_at(&project.facts, &error) {
                    let name = rules.vocabulary()[input].name.clone();
                    faults.push((Address::of(&project.facts, thing), name, error.clone()));
                    project.facts.unset(thing, input);
                }
            }
            if faults.len() == known {
                break;
            }
        }
        Ok(Outline { checked: Review::new(rules, project).check()?, faults })
    }
}

/// The inputs that are given on the line, or in the cell, that an error points at.
fn inputs_at(facts: &Facts, error: &Diagnostic) -> Vec<(Thing, InputId)> {
    let line = error.text_labels().next().map(|label| label.file.line(label.span.start) as u32);
    let is_there = |&(thing, input): &(Thing, InputId)| {
        let origin = facts.origin(thing, Some(input));
        let is_cell = error.cell().is_some_and(|cell| {
            (&cell.sheet, cell.row, cell.column) == (&origin.source.sheet, Some(origin.line), origin.column)
        });
        facts.get(thing, input).is_some() && (is_cell || line == Some(origin.line))
    };
    let vocabulary = facts.vocabulary();
    let things = vocabulary.kind_ids().flat_map(|kind| facts.things(kind));
    things
        .flat_map(|thing| vocabulary[thing.kind].inputs.iter().map(move |&input| (thing, input)))
        .filter(is_there)
        .collect()
}
