//! Tables for people.

use super::{Stdout, visible};
use crate::failure::Outcome;

/// Writes `rows` under `headings`, each column as wide as its widest cell.
pub fn columns<const N: usize>(
    stdout: &Stdout,
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Outcome {
    let rows: Vec<_> = [headings.map(str::to_owned)]
        .into_iter()
        .chain(rows)
        .collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].len());
        widths.max().unwrap_or(0)
    });
    rows.iter().try_for_each(|row| {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(widths) {
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', width + 2 - cell.len()));
        }
        stdout.line(&visible(line.trim_end()))
    })
}
