//! The files and folders that the picker offers for a path being typed.

use std::path::Path;

use crate::base::text::printable;
use crate::tui::choice::Offer;

const ENDINGS: [&str; 9] = ["txt", "csv", "tsv", "dat", "in", "json", "geojson", "wkt", "xy"];
/// No more of a huge folder is read, so that typing stays quick.
const MOST_READ: usize = 2000;

pub fn offers(typed: &str) -> Vec<Offer> {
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
        let is_shape = name == start
            || ending.is_some_and(|ending| ENDINGS.iter().any(|known| ending == *known));
        let path = format!("{folder}{name}{}", if is_folder { "/" } else { "" });
        (is_folder || is_wanted && is_shape).then(|| Offer {
            group: if is_folder { "folder" } else { "file" },
            usage: printable(&path),
            // A file may have the name of a built-in shape.
            example: if path.contains(['/', '.']) { path } else { format!("./{path}") },
            figures: String::new(),
            about: if is_folder { "Enter lists its files." } else { "Enter opens it as a shape." }
                .into(),
        })
    };
    let mut offers: Vec<Offer> = entries.flatten().take(MOST_READ).filter_map(offer).collect();
    offers.sort_by(|a, b| (a.group, &a.usage).cmp(&(b.group, &b.usage)));
    offers
}
