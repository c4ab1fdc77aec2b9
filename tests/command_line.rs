//! Help, completions, and output that cannot be written.

use std::process::{Command, Stdio};

use crate::support::{root, run};

fn check_all() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tiaowen"));
    command
        .current_dir(root())
        .args(["check", "examples/rcp-complete", "--all", "--format", "json", "--lang", "en"])
        .stderr(Stdio::piped());
    command
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let help = run(&["--help"]).exits(0).out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert!(commands.contains(&"check"));
    for name in commands {
        run(&[name, "--help"]).exits(0).says(&["Example", &format!("tiaowen {name}")]);
    }
}

#[test]
fn help_comes_in_chinese_too() {
    run(&["check", "--lang", "zh", "--help"]).exits(0).says(&["只检查这一条", "示例：\n  tiaowen check", "退出码"]);
    let help = run(&["diff", "--lang", "zh", "--help"]).out;
    assert!(help.find("  <OLD>").unwrap() < help.find("  <NEW>").unwrap());
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        run(&["completions", shell]).exits(0).says(&["explain", "subject"]);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = check_all().stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_no_panic() {
    let output = check_all().stdout(std::fs::File::options().write(true).open("/dev/full").unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot be written"));
}
