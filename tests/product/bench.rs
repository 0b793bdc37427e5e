//! `bench` and `--simd`. No test here judges a speed.

use crate::harness::{Launcher, json, mcexplore};

#[test]
fn bench_reports_each_generator_and_the_three_sizes() {
    for launcher in Launcher::alone_and_ranks(&[3]) {
        let bench = json(launcher, &["bench", "-g", "minstd", "-g", "mrg32k3a", "-n", "1e7"]);
        assert_eq!(bench["generators"][1]["name"], "mrg32k3a");
        assert_eq!(bench["generators"][0]["state_bits"], 31);
        let rows = bench["scaling"].as_array().unwrap();
        assert_eq!(
            rows.iter().map(|row| &row["samples"]).collect::<Vec<_>>(),
            [100_000, 1_000_000, 10_000_000]
        );
        let run = json(Launcher::Alone, &["run", "-g", "minstd", "-n", "1e6"]);
        assert_eq!(rows[1]["rel_error"], run["rel_error"]);
        let figure = |name: &str| rows[2][name].as_f64().unwrap();
        assert_eq!(figure("speedup"), figure("seconds_one") / figure("seconds_all"));
    }
}

#[test]
fn a_far_skip_is_timed_only_where_there_is_one() {
    let args = ["bench", "-g", "pcg64", "-g", "msws", "-g", "hardware", "-n", "1000"];
    let bench = json(Launcher::Alone, &args);
    let is_timed = |at: usize| !bench["generators"][at]["skip_seconds"].is_null();
    assert_eq!([0, 1, 2].map(is_timed), [true, false, false]);
}

#[test]
fn every_level_gives_the_scalar_curve_or_is_refused() {
    let run = |launcher, generator, shape, level| {
        mcexplore(
            launcher,
            &["run", "--json", "-g", generator, "-s", shape, "-n", "200003", "--simd", level],
        )
    };
    let parsed = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let cases = [
        ("mrg32k3a", "quarter-circle"),
        ("lcg:137,187,256", "circle"),
        ("minstd", "star"),
        ("lcg64", "ball:5"),
        ("mt19937", "ellipse:0.5,0.25,30"),
        ("philox", "polygon:1000"),
    ];
    for (index, (generator, shape)) in cases.into_iter().enumerate() {
        let scalar = parsed(&run(Launcher::Alone, generator, shape, "scalar").stdout);
        assert_eq!(scalar["simd"], "scalar");
        let launcher =
            Launcher::alone_and_ranks(if index == 0 { &[3] } else { &[] }).pop().unwrap();
        let mut refused = 0;
        for level in ["avx512", "avx2", "neon"] {
            let output = run(launcher, generator, shape, level);
            if output.status == 2 {
                assert!(output.stderr.contains("this processor lacks it"), "{}", output.stderr);
                refused += 1;
                continue;
            }
            let result = parsed(&output.stdout);
            assert_eq!(result["simd"], level);
            assert_eq!(result["curve"], scalar["curve"], "{generator} on {shape} at {level}");
        }
        assert!(refused > 0, "no processor has both AVX2 and NEON");
    }
}
