//! Checks an invented design that is made in code, and finds the spacing that would pass.
//!
//! `cargo run --example facts`

use tiaowen::{Errors, Facts, Language, Opener, Project, Review, Selection, Thing};

const DESIGN: [(&str, &str); 9] = [
    ("pile_type", "granular"),
    ("soil", "fill"),
    ("diameter", "550 mm"),
    ("spacing", "1.8 m"),
    ("layout", "triangle"),
    ("f_ak", "110 kPa"),
    ("alpha", "1.2"),
    ("n", "5"),
    ("f_required", "180 kPa"),
];

fn main() -> Result<(), Errors> {
    let rules = Opener::new().rules(".", &["tcecs-rcp"])?;
    let mut facts = Facts::new(&rules);
    let zone = facts.add_named(Thing::PROJECT, "zone", "floor")?;
    for (input, value) in DESIGN {
        facts.give(zone, input, value)?;
    }

    let mut capacity = Selection::default();
    capacity.clauses.push("4.2.5".to_owned());
    let checked = Review::new(rules, Project::new("A workshop", ["tcecs-rcp"], facts)).check_part(&capacity)?;
    for value in checked.values(zone) {
        println!("{} = {}", value.name, value.text(Language::En));
    }
    for result in checked.results() {
        println!("{}/{}: {}", result.clause, result.check, result.status.keyword());
    }

    let solved = checked.solve(Some(zone), "spacing")?;
    for span in solved.required() {
        println!("spacing passes up to {} {}", span.end(), solved.unit());
    }
    Ok(())
}
