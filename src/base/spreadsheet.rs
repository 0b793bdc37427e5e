//! What a spreadsheet writes in place of a number. Read as a comment, it would lose a row.

const FAILED_CELLS: [&str; 7] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"];

/// Whether the text starts with such a cell.
pub fn is_failed_cell(text: &str) -> bool {
    // Other languages' names, such as #WERT! and #NV, and a column too narrow for its number.
    let cell = text.split([',', ';', '\t', '"']).next().unwrap_or(text);
    let shouts =
        cell.ends_with(['!', '?']) && !cell.contains(|c: char| c == ' ' || c.is_lowercase());
    cell.starts_with('#')
        && (shouts || cell == "#NV" || FAILED_CELLS.iter().any(|known| text.starts_with(known)))
}
