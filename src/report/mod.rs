//! Text, JSON and CSV from a result.

pub mod axis;
pub mod battery;
pub mod bench;
pub mod catalogue;
pub mod compare;
pub mod estimate;
pub mod figures;
mod layout;
pub mod notation;
pub mod plot;
pub mod repeat;
pub mod saved;
pub mod saved_record;
pub mod spectral;
pub mod svg;
pub mod table;

use serde::Serialize;

use crate::job::source::Source;
use crate::rng::Seeding;
pub use estimate::recap;

/// A command's whole JSON output: the fields of `body`, after the schema's number.
pub fn json(body: &impl Serialize) -> String {
    serde_json::to_string_pretty(&document(body)).expect("reports are objects") + "\n"
}

fn document(body: impl Serialize) -> impl Serialize {
    #[derive(Serialize)]
    struct Document<T> {
        schema: u32,
        #[serde(flatten)]
        body: T,
    }
    Document { schema: 1, body }
}

/// Such as `seed 12345, seed-y 54321`.
pub fn seeds(source: &Source) -> String {
    let settings =
        seed_options(source).map(
            |(option, value)| match &value.split(',').collect::<Vec<_>>()[..] {
                words @ [first, .., last] if words.len() > 32 => {
                    format!("{option} {first},…,{last} ({} words)", words.len())
                }
                _ => format!("{option} {value}"),
            },
        );
    settings.collect::<Vec<_>>().join(", ")
}

/// The names and values of the options that seed a source.
fn seed_options(source: &Source) -> impl Iterator<Item = (String, String)> {
    source.seedings().zip(["", "-y"]).map(|(seeding, suffix)| match seeding {
        Seeding::Seed(seed) => (format!("seed{suffix}"), seed.to_string()),
        Seeding::State(words) => (format!("state{suffix}"), decimal_words(words).join(",")),
    })
}

fn decimal_words(words: &[u128]) -> Vec<String> {
    words.iter().map(u128::to_string).collect()
}
