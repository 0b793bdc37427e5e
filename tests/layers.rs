//! The rule of layers in docs/architecture.md, checked against the source.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top down. A layer may use only those in later rows.
const ROWS: &[&[&str]] = &[
    &["lib", "main"],
    &["cli"],
    &["tui"],
    &["report"],
    &["engine"],
    &["job"],
    &["analysis", "dist", "library"],
    &["rng", "shape"],
    &["formula"],
    &["base"],
];

/// A line of code, without its comment.
struct Line {
    layer: String,
    /// The modules that its file is deep, counting the layer.
    depth: usize,
    in_test_file: bool,
    code: String,
    place: String,
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => {
            path.extension().is_some_and(|it| it == "rs").then_some(path).into_iter().collect()
        }
    }
}

fn lines() -> Vec<Line> {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut lines = Vec::new();
    for file in files(src.clone()) {
        let name = file.strip_prefix(&src).unwrap().to_str().unwrap();
        let modules: Vec<_> =
            name.trim_end_matches(".rs").split('/').filter(|&part| part != "mod").collect();
        for (text, number) in fs::read_to_string(&file).unwrap().lines().zip(1..) {
            lines.push(Line {
                layer: modules[0].to_owned(),
                depth: modules.len(),
                in_test_file: modules.contains(&"tests"),
                code: text.split("//").next().unwrap().to_owned(),
                place: format!("src/{name}:{number}: {}", text.trim()),
            });
        }
    }
    lines
}

impl Line {
    /// The name after each `prefix`, or the names in the braces after it. A list that goes on to
    /// another line gives an empty name, which is no layer's.
    fn names_after(&self, prefix: &str) -> Vec<&str> {
        let ends_a_name = |c: char| !(c.is_alphanumeric() || "_*".contains(c));
        let paths = self.code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split(", ").collect(),
            None => vec![rest],
        });
        paths.flat_map(|path| path.split(ends_a_name).next()).collect()
    }

    fn other_layers(&self) -> Vec<&str> {
        let mut layers = self.names_after("crate::");
        layers.extend(self.names_after(&"super::".repeat(self.depth)));
        // `super::*` opens a file's own module of tests.
        layers.retain(|&layer| layer != self.layer && layer != "*");
        layers
    }

    fn names_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.code.contains(word))
    }
}

fn row(layer: &str) -> Option<usize> {
    ROWS.iter().position(|row| row.contains(&layer))
}

#[track_caller]
fn forbid(is_wrong: impl Fn(&Line) -> bool) {
    let wrong: Vec<_> = lines().into_iter().filter(is_wrong).map(|line| line.place).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn the_rows_name_exactly_the_layers_in_the_source() {
    let mut found: Vec<_> = lines().into_iter().map(|line| line.layer).collect();
    let mut named = ROWS.concat();
    found.sort();
    found.dedup();
    named.sort();
    assert_eq!(found, named);
}

#[test]
fn imports_point_down() {
    forbid(|line| line.other_layers().into_iter().any(|used| row(used) <= row(&line.layer)));
}

/// It may use the items at the root of `job`, and none of the modules in it.
#[test]
fn the_engine_does_not_know_what_a_job_computes() {
    forbid(|line| {
        let is_module = |name: &&str| name.starts_with(char::is_lowercase) && *name != "repeaters";
        let knows = line.other_layers().iter().any(|used| !["job", "base"].contains(used))
            || line.names_after("job::").iter().any(is_module)
            || line.names_any(&["Job::"]);
        line.layer == "engine" && !line.in_test_file && knows
    });
}

#[test]
fn only_the_engine_calls_mpi() {
    forbid(|line| line.layer != "engine" && line.names_any(&["mpi::"]));
}

#[test]
fn only_the_explorer_draws() {
    forbid(|line| line.layer != "tui" && line.names_any(&["ratatui::", "crossterm::"]));
}

#[test]
fn analysis_does_no_input_or_output() {
    let io = ["std::fs", "std::io", "std::env", "std::process", "file::", "print!", "println!"];
    forbid(|line| line.layer == "analysis" && line.names_any(&io));
}
