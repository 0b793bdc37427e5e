//! The fields of a lesson file, as TOML gives them. docs/lessons.md describes each.

use serde::Deserialize;
use toml::{Spanned, Value};

/// Read first and alone, so that a newer format is refused as that, and not for its fields.
#[derive(Deserialize)]
pub struct Heading {
    pub format: Field,
    #[serde(default)]
    pub about: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LessonRecord {
    #[serde(rename = "format")]
    _format: Field,
    pub title: String,
    #[serde(default, rename = "about")]
    _about: String,
    pub workers: Option<usize>,
    #[serde(default, rename = "step")]
    pub steps: Vec<Spanned<StepRecord>>,
}

/// A number or a string, read as the command line would read it.
pub type Field = Option<Spanned<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StepRecord {
    pub view: Field,
    pub generator: Field,
    pub shape: Field,
    #[serde(rename = "box")]
    pub sampled_box: Field,
    pub exact: Field,
    pub distribution: Field,
    pub seed: Field,
    pub seed_y: Field,
    pub split: Field,
    pub method: Field,
    pub samples: Field,
    pub lag: Field,
    pub slow: Option<bool>,
    pub keys: Field,
    pub pace: Field,
    #[serde(default)]
    pub paused: bool,
    pub fill: Field,
    pub text: Field,
    pub result: Field,
    pub expect: Field,
    pub ask: Field,
    pub choices: Field,
}
