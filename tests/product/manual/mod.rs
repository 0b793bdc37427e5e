//! Types every command that the README, the docs and `--help` show into a terminal.

mod pages;
mod rehearsal;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::harness::Launcher::Alone;
use crate::harness::Terminal;
use pages::Page;
use rehearsal::Rehearsal;

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");
/// Takes the binary, a folder and a script.
const SHELL: &str =
    r#"cd "$2" && PATH="${1%/*}:$PATH" bash -o pipefail -c "$3"; echo "[status $?]""#;
/// Lines of a report that differ from one machine to the next.
const UNSTEADY: [&str; 2] = ["  time ", "  workers "];

#[derive(Debug, Default)]
struct Census {
    run: usize,
    launched: usize,
    explorers: usize,
    outputs: usize,
    foreign: Vec<String>,
}

#[test]
fn every_command_in_the_docs_works() {
    let census = follow(pages::of_the_docs());
    assert!(census.run >= 50 && census.launched >= 5, "{census:?}");
    assert!(census.explorers >= 10 && census.outputs >= 3, "{census:?}");
    assert!(census.foreign.len() < census.run / 3, "{census:?}");
}

#[test]
fn every_example_in_the_help_works() {
    let census = follow(pages::of_the_help());
    assert!(census.run >= 35 && census.launched >= 4 && census.explorers >= 5, "{census:?}");
    assert!(census.foreign.is_empty(), "{census:?}");
}

/// A page's commands run in order in one folder, since one may need another's file.
fn follow(pages: Vec<Page>) -> Census {
    let (mut census, mut seen) = (Census::default(), BTreeSet::new());
    for page in pages {
        let folder = furnished_folder(&page);
        for example in &page.examples {
            let context = format!("{}: `{}`", page.name, example.command);
            match Rehearsal::of(example) {
                Rehearsal::Foreign => census.foreign.push(context),
                Rehearsal::DryRun(script) => _ = perform(&script, Path::new(CHECKOUT), &context),
                Rehearsal::Run(script) => {
                    let stands_alone = example.output.is_empty() && !script.contains('.');
                    if !seen.insert(script.clone()) && stands_alone {
                        continue;
                    }
                    let Performance { screen, explored } =
                        perform(&script, folder.path(), &context);
                    let is_steady =
                        |line: &&String| !UNSTEADY.iter().any(|it| line.starts_with(it));
                    for line in example.output.iter().filter(is_steady) {
                        let is_shown = screen.lines().any(|shown| shown.trim_end() == line);
                        assert!(is_shown, "{context} does not print {line:?}:\n{screen}");
                    }
                    census.run += 1;
                    census.launched +=
                        usize::from(script.contains("mpirun") || script.contains("--ranks"));
                    census.explorers += usize::from(explored);
                    census.outputs += usize::from(!example.output.is_empty());
                }
            }
        }
    }
    println!("{census:#?}");
    census
}

/// Holds `inputs`, a host file that names this host, and the page's lesson under each name it gets.
fn furnished_folder(page: &Page) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let (inputs, copies) = (Path::new(CHECKOUT).join("inputs"), folder.path().join("inputs"));
    fs::create_dir(&copies).unwrap();
    for input in fs::read_dir(inputs).unwrap().map(Result::unwrap) {
        fs::copy(input.path(), copies.join(input.file_name())).unwrap();
    }
    fs::write(folder.path().join("hosts"), "localhost\n").unwrap();
    let lesson =
        page.lesson.as_deref().unwrap_or(include_str!("../../../assets/lessons/darts.toml"));
    let words = page.examples.iter().flat_map(|example| example.command.split(' '));
    for name in words.filter(|word| word.ends_with(".toml")).chain(["own.toml"]) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, lesson).unwrap();
    }
    folder
}

struct Performance {
    screen: String,
    explored: bool,
}

/// Runs a script to its end, quitting the explorer if that opens, and requires success.
fn perform(script: &str, folder: &Path, context: &str) -> Performance {
    let launcher = std::env::var("MPIRUN").unwrap_or("mpirun".into());
    let script = script.replace("mpirun ", &format!("{launcher} "));
    let args = [folder.to_str().unwrap(), &script];
    let mut terminal = Terminal::start_in_shell(SHELL, Alone, &args, 120, 40);
    let explored =
        is_explorer(&terminal.wait_until(|it| is_explorer(it) || it.contains("[status ")));
    if explored {
        terminal.press("q");
    }
    let screen = terminal
        .wait_until(|screen| screen.contains("[status ") && screen.trim_end().ends_with(']'));
    let complains = |line: &str| line.starts_with("error:") || line.starts_with("note: no screen");
    let succeeded = screen.contains("[status 0]") && !screen.lines().any(complains);
    assert!(succeeded, "{context}, run as `{script}`:\n{screen}");
    Performance { screen, explored }
}

fn is_explorer(screen: &str) -> bool {
    let header = screen.lines().next().unwrap_or_default();
    ["· running", "· paused", "· done"].iter().any(|state| header.contains(state))
}
