//! Audits every project in a folder, into a table that a spreadsheet can take.
//!
//! `cargo run --example audit -- examples`

use std::collections::BTreeSet;
use std::path::Path;

use tiaowen::{Errors, Review, Status};

fn main() -> std::io::Result<()> {
    let folder = std::env::args().nth(1).unwrap_or_else(|| ".".to_owned());
    let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let folders: BTreeSet<_> = entries.collect::<std::io::Result<_>>()?;
    println!("project\tverdict\tfail\tunknown\tclauses that fail");
    for project in folders.iter().filter(|folder| folder.join("project.toml").exists()) {
        match row(project) {
            Ok(row) => println!("{}\t{row}", project.display()),
            Err(errors) => {
                println!("{}\tunreadable", project.display());
                eprintln!("{errors}");
            }
        }
    }
    Ok(())
}

fn row(project: &Path) -> Result<String, Errors> {
    let checked = Review::open(project)?.check()?;
    let (verdict, counts) = (checked.verdict().status().keyword(), checked.counts());
    let failures = checked.results().filter(|result| result.status == Status::Fail);
    let mut clauses: Vec<_> = failures.map(|result| result.clause).collect();
    clauses.dedup();
    Ok(format!("{verdict}\t{}\t{}\t{}", counts[Status::Fail], counts[Status::Unknown], clauses.join(" ")))
}
