//! The tables of the library's timings.

use crate::table::{self, geometric_mean, ratio, whole};

/// Nanoseconds a message.
pub struct Timings {
    pub name: &'static str,
    /// sigcodec, rasn, asn1, asn1c, the bare walk.
    pub decode: [f64; 5],
    /// sigcodec on the plain message, with an unknown member and with indefinite lengths, and
    /// rasn on the last.
    pub spellings: [f64; 4],
    /// sigcodec, rasn.
    pub encode: [f64; 2],
    /// Octets to JSON text, JSON text to octets, octets to `Value`, `Value` to octets.
    pub json: [f64; 4],
}

/// A row of times for each message, then each ratio of one time to another, by their places.
fn print<const N: usize>(
    title: &str,
    all: &[Timings],
    times: fn(&Timings) -> [f64; N],
    sides: [&str; N],
    ratios: &[(usize, usize)],
) {
    let quotient =
        |one: &Timings, &(over, under): &(usize, usize)| times(one)[over] / times(one)[under];
    let names: Vec<_> = ratios
        .iter()
        .map(|&(over, under)| format!("{} ÷ {}", sides[over], sides[under]))
        .collect();
    let columns: Vec<_> = ["Message"]
        .into_iter()
        .chain(sides)
        .chain(names.iter().map(String::as_str))
        .collect();
    table::heading(&format!("{title}, in nanoseconds"), &columns);
    for one in all {
        let ratios = ratios.iter().map(|pair| ratio(quotient(one, pair)));
        table::row(one.name, times(one).map(whole).into_iter().chain(ratios));
    }
    if !ratios.is_empty() {
        let mean = |pair| ratio(geometric_mean(all.iter().map(|one| quotient(one, pair))));
        let blanks = [const { String::new() }; N].into_iter();
        table::row("Geometric mean", blanks.chain(ratios.iter().map(mean)));
    }
}

pub fn print_all(all: &[Timings]) {
    let sides = ["sigcodec", "rasn", "asn1", "asn1c", "walk"];
    print(
        "Decoding",
        all,
        |one| one.decode,
        sides,
        &[(1, 0), (2, 0), (3, 0), (0, 4)],
    );
    let sides = ["plain", "unknown", "indefinite", "rasn, indefinite"];
    print(
        "Other spellings",
        all,
        |one| one.spellings,
        sides,
        &[(1, 0), (3, 2)],
    );
    print(
        "Encoding",
        all,
        |one| one.encode,
        ["sigcodec", "rasn"],
        &[(1, 0)],
    );
    let sides = [
        "Octets to text",
        "Text to octets",
        "Octets to `Value`",
        "`Value` to octets",
    ];
    print("JSON with helpers", all, |one| one.json, sides, &[]);
}
