//! A regular expression for the numeric strings of a range, which `minimum` and `maximum` ignore.

/// Matches a decimal integer from `least` to `most`, with any sign, leading zeros and space.
pub fn range_pattern(least: i64, most: i64) -> String {
    let mut signs = Vec::new();
    if most >= 0 {
        let digits = magnitudes(least.max(0).unsigned_abs(), most.unsigned_abs());
        signs.push(format!(r"\+?0*({digits})"));
    }
    if least <= 0 {
        let digits = magnitudes(most.min(0).unsigned_abs(), least.unsigned_abs());
        signs.push(format!("-0*({digits})"));
    }
    format!(r"^\s*({})\s*$", signs.join("|"))
}

/// Covers `least..=most` with blocks, each a fixed prefix, a range of one digit, and free digits.
fn magnitudes(least: u64, most: u64) -> String {
    let (mut start, end) = (u128::from(least), u128::from(most) + 1);
    let mut blocks = Vec::new();
    while start < end {
        let fits = |unit: u128| start > 0 && start.is_multiple_of(unit) && start + unit <= end;
        let free = (1..).take_while(|&free| fits(10_u128.pow(free))).count();
        let unit = 10_u128.pow(free as u32);
        let (prefix, first) = (start / unit / 10, start / unit % 10);
        let count = ((end - start) / unit).min(10 - first);
        let prefix = if prefix == 0 {
            String::new()
        } else {
            prefix.to_string()
        };
        let rest = if free == 0 {
            String::new()
        } else {
            format!("[0-9]{{{free}}}")
        };
        blocks.push(format!("{prefix}[{first}-{}]{rest}", first + count - 1));
        start += count * unit;
    }
    blocks.join("|")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn a_numeric_string_matches_exactly_when_it_is_in_range() {
        let ends = [
            i64::MIN,
            -1001,
            -128,
            -1,
            0,
            1,
            9,
            10,
            127,
            990,
            864_000,
            i64::MAX,
        ];
        let near = ends.map(i128::from).map(|end| end - 12..end + 12);
        let numbers: Vec<_> = near.into_iter().flatten().chain(-1100..1100).collect();
        for (index, &least) in ends.iter().enumerate() {
            for &most in &ends[index..] {
                let schema = json!({"pattern": super::range_pattern(least, most)});
                let validator = jsonschema::validator_for(&schema).unwrap();
                for number in &numbers {
                    let within = (least.into()..=most.into()).contains(number);
                    for text in [number.to_string(), format!(" {number:+08} ")] {
                        assert_eq!(validator.is_valid(&json!(text)), within, "{text} {schema}");
                    }
                }
            }
        }
    }
}
