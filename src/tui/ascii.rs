//! Seven-bit stand-ins for every symbol on screen.

use crate::report::notation::SUPERSCRIPTS;

pub fn transliterate(text: &str) -> String {
    let text = text.replace("←↑↓→", "arrows").replace("↑↓", "up/down").replace(" · ", " | ");
    let mut plain = String::with_capacity(text.len());
    let mut raised = false;
    for symbol in text.chars() {
        let lowered = SUPERSCRIPTS.iter().find(|(_, high)| *high == symbol);
        if lowered.is_some() && !raised {
            plain.push('^');
        }
        raised = lowered.is_some();
        match lowered {
            Some(&(low, _)) => plain.push(low),
            None if symbol.is_ascii() => plain.push(symbol),
            None => plain.push_str(stand_in(symbol)),
        }
    }
    plain
}

fn stand_in(symbol: char) -> &'static str {
    match symbol {
        'π' => "pi",
        'σ' => " sd",
        'ν' => "nu",
        'χ' => "chi",
        'µ' => "u",
        '√' => "sqrt ",
        '±' => "+-",
        '≈' => "~",
        '≤' => "<=",
        '≥' => ">=",
        '≡' | '━' => "=",
        '…' => "...",
        '°' => " deg",
        '×' => "x",
        '·' | '░' | '▁' | '▂' => ".",
        '−' | '–' | '─' | '┄' => "-",
        '│' | '┊' => "|",
        '╭' | '╮' | '╰' | '╯' | '└' | '┬' | '┤' | '├' | '┼' => "+",
        '█' | '▇' | '▆' | '▉' | '▊' | '▋' => "#",
        '▀' | '▄' | '▃' | '▅' | '▌' | '▍' | '▎' | '▏' => ":",
        '●' | '•' | '◆' => "*",
        '○' => "o",
        '←' | '◀' => "<",
        '→' | '▶' | '›' => ">",
        '↑' | '▲' => "^",
        '↓' | '▼' => "v",
        '⚠' => "!",
        _ => "?",
    }
}
