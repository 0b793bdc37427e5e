//! Reads figures off the screen.

/// The hits, or crossings, and the samples on screen.
pub fn counts(screen: &str) -> Option<[u64; 2]> {
    let (before, after) = screen.split_once(" hits of ").or(screen.split_once(" crossings of "))?;
    let is_numeric = |symbol: char| symbol.is_ascii_digit() || symbol == ' ';
    let hits = &before[before.trim_end_matches(is_numeric).len()..];
    let samples = &after[..after.len() - after.trim_start_matches(is_numeric).len()];
    Some([hits.replace(' ', "").parse().ok()?, samples.replace(' ', "").parse().ok()?])
}
