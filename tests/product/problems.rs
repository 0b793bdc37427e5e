//! Buffon's needle, and how the Estimate view shows needles, formulas and methods.

use std::f64::consts::PI;

use serde_json::Value;

use crate::harness::{self, Launcher, Terminal};

fn run(launcher: Launcher, options: &str) -> Value {
    harness::json(launcher, &format!("run --json {options}").split(' ').collect::<Vec<_>>())
}

/// The screen at the end of a run, once it shows all of `wanted`.
fn assert_shows(options: &str, wanted: &[&str]) -> Terminal {
    let line = format!("--pace full {options}");
    let terminal = Terminal::start(Launcher::Alone, &line.split(' ').collect::<Vec<_>>(), 120, 36);
    let screen = terminal.wait_until(|screen| wanted.iter().all(|text| screen.contains(text)));
    assert!(!screen.contains("NaN"), "{screen}");
    terminal
}

#[test]
fn needles_cross_as_often_as_the_closed_form_says() {
    // For a length of 2, the long needle's formula gives 2/3 + (4 − 2√3)/π.
    let long = 2.0 / 3.0 + (4.0 - 2.0 * 3f64.sqrt()) / PI;
    for (shape, chance) in [("buffon", 2.0 / PI), ("buffon:0.25", 0.5 / PI), ("buffon:2", long)] {
        let result = run(Launcher::Alone, &format!("-s {shape} -n 1e6"));
        let figure = |name: &str| result[name].as_f64().unwrap();
        assert!((figure("exact") - chance).abs() < 1e-15, "{shape}");
        assert!(figure("z").abs() < 4.0, "{shape}");
        assert!((figure("pi") * figure("estimate") - PI * chance).abs() < 1e-14, "{shape}");
    }
}

#[test]
fn crossings_are_the_same_on_any_ranks_and_without_vectors() {
    let scalar = run(Launcher::Alone, "-s buffon:1.3 -n 1000003 --simd scalar");
    for launcher in Launcher::alone_and_ranks(&[3]) {
        assert_eq!(run(launcher, "-s buffon:1.3 -n 1000003")["curve"], scalar["curve"]);
    }
}

#[test]
fn no_crossing_gives_no_pi() {
    assert_eq!(run(Launcher::Alone, "-s buffon:1e-9 -n 100")["pi"], Value::Null);
    assert_shows("-s buffon:1e-9 -n 100", &["Needles", "π needs a crossing", "0 crossings of 100"]);
}
