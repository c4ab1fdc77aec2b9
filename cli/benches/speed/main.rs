//! Times whole runs of the program beside hand-written baselines, on invented records. `docs/performance.md` has
//! the method. `cargo bench --bench speed -- piles start` runs only the parts named.

mod baseline;
mod records;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

const PILES: usize = 1_000_000;

fn main() {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["baseline-csv", file] => println!("{:?}", baseline::failures(file)),
        ["baseline-xlsx", file] => println!("{}", baseline::cells(file)),
        ["jobs", ref folders @ ..] if !folders.is_empty() => jobs(folders),
        ref wanted => {
            let parts = [("piles", piles as fn(&Path)), ("blows", blows), ("workbook", workbook), ("start", start)];
            for (_, part) in parts.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.contains(name)) {
                part(tempfile::tempdir().unwrap().path());
            }
        }
    }
}

fn tiaowen(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tiaowen"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// This same executable, as a baseline, so that both sides pay for starting a process.
fn baseline(folder: &Path, arguments: [&str; 2]) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.current_dir(folder).args(arguments);
    command
}

/// The median seconds of each command, over rounds in which they take turns.
fn race<const N: usize>(rounds: usize, mut commands: [Command; N]) -> [f64; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            let started = Instant::now();
            let status = command.stdout(Stdio::null()).status().unwrap();
            times.push(started.elapsed().as_secs_f64());
            assert!(matches!(status.code(), Some(0 | 1 | 3)), "{command:?}: {status}");
        }
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[rounds / 2]
    })
}

/// The most memory that a run held, as Linux reports it.
fn peak(mut command: Command) -> String {
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let (status, mut most) = (format!("/proc/{}/status", child.id()), None);
    while child.try_wait().unwrap().is_none() {
        let text = fs::read_to_string(&status).unwrap_or_default();
        most = most.max(
            text.lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<u64>().ok()),
        );
        thread::sleep(Duration::from_millis(1));
    }
    most.map_or("not measured".into(), |kibibytes| format!("{} MB", kibibytes * 1024 / 1_000_000))
}

/// How many results of each check fail.
fn failures(mut command: Command, checks: &[&str]) -> Vec<u64> {
    let answer: serde_json::Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    let row = |name: &&str| {
        answer["counts"].as_array().unwrap().iter().find(|row| row["check"] == *name).unwrap()["fail"].as_u64().unwrap()
    };
    checks.iter().map(row).collect()
}

const SUMMARY: &str = "check . --clause 6.2.2 --format json --summary";

fn piles(folder: &Path) {
    let truth = records::piles_csv(folder, PILES);
    assert_eq!(failures(tiaowen(folder, SUMMARY), &records::CHECKS), truth);
    assert_eq!(baseline::failures(folder.join("piles.csv")), truth);
    let traced = tiaowen(folder, "check . --clause 6.2.2 --format json");
    let [by_hand, counted, listed, whole] = race(
        11,
        [baseline(folder, ["baseline-csv", "piles.csv"]), tiaowen(folder, SUMMARY), traced, tiaowen(folder, "check .")],
    );
    println!("a million piles, by hand:      {by_hand:.3} s");
    println!(
        "a million piles, counted:      {counted:.3} s, {:.2} times that, {}",
        counted / by_hand,
        peak(tiaowen(folder, SUMMARY))
    );
    println!("{} failures with traces:    {:.3} s more", truth.iter().sum::<u64>(), listed - counted);
    println!("every clause, as text:         {whole:.3} s");
}

fn blows(folder: &Path) {
    let arguments = "check . --clause 5.3.10 --format json --summary";
    for count in [1_000_000, 10_000_000] {
        let truth = records::blows_csv(folder, count);
        assert_eq!(failures(tiaowen(folder, arguments), &["drop"]), [truth]);
        let [seconds] = race(5, [tiaowen(folder, arguments)]);
        println!("{:<30} {seconds:.3} s, {}", format!("{count} blows:"), peak(tiaowen(folder, arguments)));
    }
}

fn workbook(folder: &Path) {
    let truth = records::piles_xlsx(folder, 100_000);
    assert_eq!(failures(tiaowen(folder, SUMMARY), &records::CHECKS), truth);
    let [reading, checking] = race(11, [baseline(folder, ["baseline-xlsx", "piles.xlsx"]), tiaowen(folder, SUMMARY)]);
    println!(
        "100,000-row workbook:          {checking:.3} s, {:.2} times calamine's {reading:.3} s",
        checking / reading
    );
}

fn start(_: &Path) {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let commands = ["check harbin", "check harbin --format json"].map(|arguments| tiaowen(&examples, arguments));
    let [text, json] = race(51, commands);
    println!("a design:                      {:.1} ms as text, {:.1} ms as JSON", text * 1e3, json * 1e3);
}

/// Checks each of some projects in turn, and writes the reports of the first.
fn jobs(folders: &[&str]) {
    for folder in folders.iter().map(Path::new) {
        let [seconds] = race(11, [tiaowen(folder, "check .")]);
        println!("{}: {seconds:.3} s, {}", folder.display(), peak(tiaowen(folder, "check .")));
    }
    let scratch = tempfile::tempdir().unwrap();
    for name in ["report.xlsx", "report.html", "report.docx"] {
        let (mut command, path) = (tiaowen(Path::new(folders[0]), "report . -o"), scratch.path().join(name));
        command.arg(&path);
        let [seconds] = race(3, [command]);
        println!("{name}: {seconds:.2} s, {} kB", path.metadata().unwrap().len() / 1000);
    }
}
