//! `--help`, `man` and `completions`, and that they and the command reference agree.

use std::collections::BTreeSet;
use std::process::Command;

use crate::harness::Launcher::{self, Alone};
use crate::harness::{Terminal, mcexplore};

const REFERENCE: &str = include_str!("../../docs/commands.md");
const SHELLS: [&str; 5] = ["bash", "elvish", "fish", "powershell", "zsh"];

fn printed(launcher: Launcher, args: &[&str]) -> String {
    let output = mcexplore(launcher, args);
    assert_eq!((output.status, output.stderr.as_str()), (0, ""), "{launcher:?} {args:?}");
    output.stdout
}

/// The indented lines under a heading of the help.
pub fn section<'a>(help: &'a str, heading: &str) -> impl Iterator<Item = &'a str> {
    let under = help.split_once(heading).unwrap_or_else(|| panic!("no {heading} in\n{help}")).1;
    under.lines().skip(1).map_while(|line| line.strip_prefix("  "))
}

/// The help of the program and of each command, under the words that call it.
pub fn every_help() -> Vec<(String, String)> {
    let top = printed(Alone, &["--help"]);
    let names = section(&top, "Commands:").filter_map(|line| line.split(' ').next());
    let mut helps: Vec<_> = names
        .filter(|&name| name != "help")
        .map(|name| (format!("mcexplore {name}"), printed(Alone, &[name, "--help"])))
        .collect();
    assert!(helps.len() >= 10, "{top}");
    helps.push(("mcexplore".into(), top));
    helps
}

fn long_options(text: &str) -> BTreeSet<&str> {
    let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
    words.filter(|word| word.starts_with("--") && !word.ends_with('-')).collect()
}

#[test]
fn every_help_fits_80_columns_and_has_examples() {
    for (command, help) in every_help() {
        assert!(help.lines().all(|line| line.chars().count() <= 80), "{help}");
        let examples: Vec<_> = section(&help, "Examples:").collect();
        let is_explained = |line: &&str| line.contains(&command) && line.contains("  ");
        assert!(examples.len() >= 2 && examples.iter().all(is_explained), "{help}");
    }
}

#[test]
fn the_man_page_and_the_reference_cover_every_command_and_option() {
    let page = printed(Alone, &["man"]).replace(r"\-", "-");
    assert_eq!(page.matches(".TH MCEXPLORE 1").count(), 1);
    for (command, help) in every_help() {
        let part = match page.split_once(&format!(".SS \"{command}\"")) {
            Some((_, rest)) => rest.split("\n.S").next().unwrap(),
            None => page.split(".SH COMMANDS").next().unwrap(),
        };
        assert!(
            part.contains(&command) && REFERENCE.contains(&format!("[`{command}")),
            "{command}"
        );
        let options = long_options(help.split("Examples:").next().unwrap());
        for (name, text) in [("the man page", part), ("docs/commands.md", REFERENCE)] {
            let missing = &options - &long_options(text);
            assert!(missing.is_empty(), "{name} lacks {missing:?} of `{command}`");
        }
    }
}

#[test]
fn bash_completes_commands_options_and_names() {
    let script = printed(Alone, &["completions", "bash"]);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("script"), script).unwrap();
    let press_tab = r#"source ./script; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _mcexplore "$1" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[@]}""#;
    for (typed, offered) in [
        ("spec", "spectral"),
        ("run --res", "--resume"),
        ("stream -g mins", "minstd minstd0"),
        ("test --split lea", "leapfrog"),
        ("-s snow", "snowflake"),
        ("--lesson p", "period parallel"),
    ] {
        let mut bash = Command::new("bash");
        bash.current_dir(&folder).args(["-c", press_tab, "bash", "mcexplore"]);
        let output = bash.args(typed.split(' ')).output().unwrap();
        let answer = String::from_utf8_lossy(&output.stdout);
        let words = |text: &str| text.split_whitespace().map(String::from).collect::<BTreeSet<_>>();
        assert_eq!(words(&answer), words(offered), "{typed}: {output:?}");
    }
}

#[test]
fn each_shell_gets_a_script_and_another_is_refused() {
    for shell in SHELLS {
        assert!(printed(Alone, &["completions", shell]).contains("substream"), "{shell}");
    }
    let refusal = mcexplore(Alone, &["completions", "csh"]);
    assert_eq!((refusal.status, refusal.stdout.as_str()), (2, ""));
    assert!(SHELLS.iter().all(|shell| refusal.stderr.contains(shell)), "{refusal:?}");
}

#[test]
fn the_page_and_a_script_are_written_once_and_a_closed_pipe_ends_them_quietly() {
    // The command starts only once the pipe's reader has gone.
    let script = r#"{ (while printf x; do :; done) 2>/dev/null; "$@"; echo "status $?" >&2; } | :"#;
    for args in [&["man"][..], &["completions", "zsh"]] {
        let alone = printed(Alone, args);
        for launcher in Launcher::alone_and_ranks(&[3]) {
            assert!(printed(launcher, args) == alone, "{launcher:?} {args:?}");
            let mut terminal = Terminal::start_in_shell(script, launcher, args, 80, 24);
            terminal.finish();
            assert!(terminal.text().starts_with("status 0\n"), "{}", terminal.text());
        }
    }
}
