//! Times several sides in turns, so that a busy moment of the machine falls on all of them.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 41;
const BATCH: Duration = Duration::from_millis(2);

/// Does its work a given number of times.
pub type Side<'a> = Box<dyn FnMut(u32) + 'a>;

/// `work` gets its input through `black_box`, and passes its output to `black_box`.
pub fn side<'a, T: ?Sized>(input: &'a T, mut work: impl FnMut(&'a T) + 'a) -> Side<'a> {
    Box::new(move |times| (0..times).for_each(|_| work(black_box(input))))
}

fn time(side: &mut Side<'_>, times: u32) -> Duration {
    let start = Instant::now();
    side(times);
    start.elapsed()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Each side's median of nanoseconds a call.
pub fn race<const N: usize>(mut sides: [Side<'_>; N]) -> [f64; N] {
    let batches = sides.each_mut().map(|side| {
        (0..31)
            .map(|power| 1 << power)
            .find(|&times| time(side, times) >= BATCH && time(side, times) >= BATCH)
            .unwrap_or(1 << 31)
    });
    let mut nanoseconds = [const { Vec::new() }; N];
    for _ in 0..ROUNDS {
        for ((side, times), taken) in sides.iter_mut().zip(batches).zip(&mut nanoseconds) {
            taken.push(time(side, times).as_secs_f64() * 1e9 / f64::from(times));
        }
    }
    nanoseconds.map(median)
}
