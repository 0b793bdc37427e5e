//! The files and folders that the picker offers for a path being typed.

use std::path::Path;

use crate::base::text::printable;
use crate::tui::choice::Offer;

#[derive(Clone, Copy)]
pub struct Kind {
    endings: &'static [&'static str],
    about: &'static str,
}

pub const SHAPES: Kind = Kind {
    endings: &["txt", "csv", "tsv", "dat", "in", "json", "geojson", "wkt", "xy"],
    about: "Enter opens it as a shape.",
};
pub const LESSONS: Kind = Kind { endings: &["toml"], about: "Enter opens it as a lesson." };

/// No more of a huge folder is read, so that typing stays quick.
const MOST_READ: usize = 2000;

pub fn offers(typed: &str, kind: Kind) -> Vec<Offer> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let Ok(entries) = std::fs::read_dir(if folder.is_empty() { "." } else { folder }) else {
        return Vec::new();
    };
    let offer = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_wanted =
            name.starts_with(start) && (start.starts_with('.') || !name.starts_with('.'));
        let is_folder = is_wanted && entry.path().is_dir();
        let ending = Path::new(&name).extension().map(|ending| ending.to_ascii_lowercase());
        let is_of_kind = name == start
            || ending.is_some_and(|ending| kind.endings.iter().any(|known| ending == *known));
        let path = format!("{folder}{name}{}", if is_folder { "/" } else { "" });
        (is_folder || is_wanted && is_of_kind).then(|| Offer {
            group: if is_folder { "folder" } else { "file" },
            usage: printable(&path),
            // A file may have the name of a built-in shape or lesson.
            example: if path.contains(['/', '.']) { path } else { format!("./{path}") },
            figures: String::new(),
            about: if is_folder { "Enter lists its files." } else { kind.about }.into(),
        })
    };
    let mut offers: Vec<Offer> = entries.flatten().take(MOST_READ).filter_map(offer).collect();
    offers.sort_by(|a, b| (a.group, &a.usage).cmp(&(b.group, &b.usage)));
    offers
}
