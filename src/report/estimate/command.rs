//! The shell command that gives a result again.

use crate::base::text::printable;
use crate::job::darts::Darts;
use crate::job::method::Method;
use crate::job::split::Split;
use crate::report::seed_options;

/// The `run` command that gives the result of this many workers.
pub fn command_line(job: &Darts, samples: u64, workers: usize) -> String {
    format!("mcexplore run {}", options(job, samples, workers))
}

pub fn options(job: &Darts, samples: u64, workers: usize) -> String {
    let Darts { source, shape } = job;
    let mut line = format!("-g {}", shell_word(source.generator.name()));
    for other in &source.others {
        line += &format!(" -g {}", shell_word(other.name()));
    }
    // A path that starts with a dash would be taken for an option.
    let joint = if shape.argument().starts_with('-') { "=" } else { " " };
    line += &format!(" -s{joint}{} -n {}", shell_word(shape.argument()), samples);
    for (option, value) in seed_options(source) {
        line += &format!(" --{option} {value}");
    }
    if let Some(region) = shape.custom_box() {
        line += &format!(" --box {region}");
    }
    if let Some(exact) = shape.given_exact() {
        line += &format!(" --exact {exact:?}");
    }
    if source.method != Method::Plain {
        line += &format!(" --method {}", source.method.name());
    }
    if source.split != Split::Block {
        line += &format!(" --split {}", source.split.name());
    }
    if !source.split.is_serial() {
        line += &format!(" --threads {workers}");
    }
    line
}

pub fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.,:/+@%".contains(c);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else if printable(text) == text {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("$'{}'", text.as_bytes().escape_ascii())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_a_quoted_word_back() {
        for text in ["hull:12,3", "my plot.txt", "it's $HOME `x` *", "a\nb\x1b[2J'é"] {
            let word = shell_word(text);
            assert_eq!(printable(&word), word);
            let script = format!("printf %s {word}");
            let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, text.as_bytes());
        }
    }
}
