//! Whole numbers as people type and read them.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::CheckedSub;

use super::error::{Error, Result};
use super::text::quoted;

pub const MAX_SAMPLES: u64 = 1 << 62;

/// Reads `10000000`, `1e7`, `2.5e9`, `10M`, `2^30`, `2^31-1`, `0xff`, `10_000` or `10,000`, exactly.
pub fn parse_whole(text: &str) -> Result<u128> {
    parse_up_to(text, &u128::MAX.into(), "2^128 - 1").map(|whole| narrowed(&whole))
}

/// A small whole number, which an error calls `what`.
pub fn parse_within(what: &str, text: &str, range: std::ops::RangeInclusive<u32>) -> Result<u32> {
    let number = u32::try_from(parse_whole(text)?).ok().filter(|number| range.contains(number));
    let (least, most) = range.into_inner();
    number.ok_or_else(|| Error::input(format!("{what} must be from {least} to {most}")))
}

/// A distance along a stream, from 0 to 2^128.
pub fn parse_skip(text: &str) -> Result<BigUint> {
    parse_up_to(text, &(BigUint::from(1u8) << 128), "2^128")
}

/// A sample count, from 1 to [`MAX_SAMPLES`].
pub fn parse_samples(text: &str) -> Result<u64> {
    match narrowed(&parse_up_to(text, &MAX_SAMPLES.into(), "2^62 samples")?) {
        0 => Err(Error::input("zero samples give no estimate; ask for at least 1")),
        count => Ok(count as u64),
    }
}

/// The number, or `u128::MAX` if that is less.
pub fn narrowed(number: &BigUint) -> u128 {
    number.try_into().unwrap_or(u128::MAX)
}

fn parse_up_to(text: &str, limit: &BigUint, limit_in_words: &str) -> Result<BigUint> {
    let why = match whole(text.trim()) {
        Ok(whole) if whole <= *limit => return Ok(whole),
        Ok(_) | Err(Flaw::Size) => &format!("is more than the limit of {limit_in_words}"),
        Err(Flaw::Form) => "is not a whole number; write it like 1000000, 1e6, 1M or 2^20",
        Err(Flaw::Fraction) => "has a fraction; it must be a whole number",
    };
    Err(Error::input(format!("{} {why}", quoted(text))))
}

enum Flaw {
    Form,
    Fraction,
    Size,
}

fn whole(text: &str) -> Result<BigUint, Flaw> {
    if let Some(hex) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return digits(hex, 16);
    }
    match text.split_once('^') {
        Some((base, rest)) => power(base, rest),
        None => decimal(text),
    }
}

fn power(base: &str, rest: &str) -> Result<BigUint, Flaw> {
    let (exponent, offset) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
    // Narrow types keep the power small enough to work out.
    let base = u128::try_from(digits(base, 10)?).map_err(|_| Flaw::Size)?;
    let exponent = u8::try_from(digits(exponent, 10)?).map_err(|_| Flaw::Size)?;
    let value = BigUint::from(base).pow(exponent.into());
    match offset.split_at_checked(1) {
        Some(("+", offset)) => Ok(value + digits(offset, 10)?),
        Some((_, offset)) => value.checked_sub(&digits(offset, 10)?).ok_or(Flaw::Form),
        None => Ok(value),
    }
}

fn decimal(text: &str) -> Result<BigUint, Flaw> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i16>().map_err(|_| Flaw::Form)?),
        None => match text.char_indices().last() {
            Some((at, 'k' | 'K')) => (&text[..at], 3),
            Some((at, 'm' | 'M')) => (&text[..at], 6),
            Some((at, 'g' | 'G' | 'b' | 'B')) => (&text[..at], 9),
            Some((at, 't' | 'T')) => (&text[..at], 12),
            _ => (text, 0),
        },
    };
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    // "1,5" may mean one and a half, so commas must stand between groups of three.
    if integer.starts_with(',') || integer.split(',').skip(1).any(|group| group.len() != 3) {
        return Err(Flaw::Form);
    }
    let fraction = fraction.replace('_', "");
    let value = digits(&(integer.replace(',', "") + &fraction), 10)?;
    let shift = i64::from(exponent) - fraction.len() as i64;
    let scale = BigUint::from(10u8).pow(u32::try_from(shift.abs()).map_err(|_| Flaw::Size)?);
    if shift >= 0 {
        Ok(value * scale)
    } else {
        value.is_multiple_of(&scale).then(|| value / scale).ok_or(Flaw::Fraction)
    }
}

fn digits(text: &str, radix: u32) -> Result<BigUint, Flaw> {
    let text = text.trim().replace('_', "");
    if !text.chars().all(|c| c.is_digit(radix)) {
        return Err(Flaw::Form);
    }
    BigUint::parse_bytes(text.as_bytes(), radix).ok_or(Flaw::Form)
}

/// `1234567` as `1 234 567`.
pub fn grouped(number: impl std::fmt::Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(' ');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_count_is_read_exactly() {
        for text in ["10000000", "1e7", "10M", "10_000_000", "10,000,000", "0.01G", "10^7", "1E+7"]
        {
            assert_eq!(parse_samples(text), Ok(10_000_000), "{text}");
        }
        assert_eq!(parse_samples("2.5e9"), Ok(2_500_000_000));
        assert_eq!(parse_samples("4.611686018427387903e18"), Ok(MAX_SAMPLES - 1));
        assert_eq!(parse_whole("2^128-1"), Ok(u128::MAX));
        assert_eq!(parse_whole("2^31-1"), Ok(2_147_483_647));
    }

    #[test]
    fn what_is_not_a_count_is_refused() {
        for text in ["", "0", "-5", "1.5", "1,5", "1e-3", "2^62+1", "1e400", "nan", "2^", "é", "M"]
        {
            assert!(parse_samples(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_random_count_survives_every_spelling_and_a_stray_mark_never_panics() {
        let mut random = crate::base::splitmix::SplitMix64::new(8);
        for _ in 0..2000 {
            let count = (random.word() >> (2 + random.word() % 62)).max(1);
            let power = count.ilog2();
            for mut text in [
                count.to_string(),
                format!("{count:e}"),
                format!("{count:#x}"),
                format!("{}.{:03}k", count / 1000, count % 1000),
                format!("2^{power}+{}", count - (1 << power)),
                format!("2^62-{}", MAX_SAMPLES - count),
                grouped(count).replace(' ', ","),
                grouped(count).replace(' ', "_"),
            ] {
                assert_eq!(parse_samples(&text), Ok(count), "{text}");
                let marks = ['^', '-', '+', '.', ',', '_', ' ', 'x', 'M', '9', 'é', '\x1b'];
                let mark = marks[random.word() as usize % marks.len()];
                text.insert(random.word() as usize % (text.len() + 1), mark);
                match parse_samples(&text) {
                    Ok(read) => assert!(read <= MAX_SAMPLES && !"é\x1b".contains(mark), "{text}"),
                    Err(why) => assert!(why.to_string().starts_with(&quoted(&text)), "{why}"),
                }
            }
        }
    }
}
