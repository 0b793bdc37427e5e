//! Users' text on its way back to them.

/// The text with every character that could drive a terminal replaced by a visible mark.
pub fn printable(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| match c {
            '\t' => ' ',
            c if c.is_control() || reorders(c) => '\u{fffd}',
            c => c,
        })
        .collect()
}

/// The text in quotes, printable and short enough for a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let head: String = text.chars().take(LONGEST).collect();
    let rest = if head.len() < text.len() { "..." } else { "" };
    format!("'{}{rest}'", printable(&head))
}

/// The message for a name that is not among `names`, with the nearest one suggested.
pub fn unknown_name<'a>(kind: &str, name: &str, names: impl Iterator<Item = &'a str>) -> String {
    let typed: String = name.to_lowercase().chars().take(80).collect();
    let likeness = |known: &str| {
        strsim::normalized_damerau_levenshtein(&typed, known) + strsim::jaro_winkler(&typed, known)
    };
    let nearest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = nearest.map_or(String::new(), |known| format!("did you mean '{known}'? "));
    format!("unknown {kind} {}: {hint}`mcexplore list` shows them all", quoted(name))
}
