//! The charts of a page, as SVG with no script.

use std::fmt::Write;

use sigcodec_capture::html::preformatted;

use super::{Second, Statistics, milliseconds};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 150.0;
const LEFT: f64 = 70.0;
const TOP: f64 = 34.0;
/// A longer run has one point for several seconds, at the greatest of their values.
const MOST_POINTS: usize = 900;

type Series = (&'static str, &'static str, fn(&Second) -> Option<f64>);

const CALLS: &[Series] = &[
    ("started", "#2f7ed8", |it| Some(it.started as f64)),
    ("failed", "#d9363e", |it| Some(it.failed as f64)),
    ("missed", "#d98a00", |it| Some(it.missed as f64)),
];
const TIMES: &[Series] = &[
    ("p50", "#2f7ed8", |it| Some(milliseconds(it.times?[0]))),
    ("p99", "#d98a00", |it| Some(milliseconds(it.times?[1]))),
];
const OPEN: &[Series] = &[("open", "#2f7ed8", |it| Some(it.open as f64))];

impl Statistics {
    /// The lines of text, and the charts of a run that had more than one call.
    pub(crate) fn to_html(&self) -> String {
        let mut html = preformatted(&self.to_string());
        // The last second is only part of one, and would look like a fall in the rate.
        let whole = self.seconds.len().saturating_sub(1).max(1);
        if let Some(seconds) = self
            .seconds
            .get(..whole)
            .filter(|_| self.totals.started > 1)
        {
            for (title, series) in [
                ("Calls a second", CALLS),
                ("Answer time in ms", TIMES),
                ("Calls", OPEN),
            ] {
                chart(title, series, seconds, &mut html);
            }
        }
        html
    }
}

fn chart(title: &str, series: &[Series], seconds: &[Second], svg: &mut String) {
    let stride = seconds.len().div_ceil(MOST_POINTS);
    let values = series.iter().flat_map(|it| seconds.iter().filter_map(it.2));
    let top = round_up(values.fold(0.0, f64::max));
    let (right, bottom) = (LEFT + WIDTH, TOP + HEIGHT);
    _ = write!(
        svg,
        "<svg role=\"img\" aria-label=\"{title}\" viewBox=\"0 0 {} {}\" width=\"100%\" \
         font-size=\"13\" fill=\"currentColor\"><text x=\"{LEFT}\" y=\"20\" font-weight=\"bold\">{title}</text>",
        right + 20.0,
        bottom + 30.0
    );
    for share in [0.0, 0.5, 1.0] {
        let (y, x) = (bottom - share * HEIGHT, LEFT + share * WIDTH);
        _ = write!(
            svg,
            "<path d=\"M{LEFT} {y}H{right}\" stroke=\"currentColor\" opacity=\".2\"/>\
             <text x=\"{}\" y=\"{}\" text-anchor=\"end\">{}</text>\
             <text x=\"{x}\" y=\"{}\" text-anchor=\"middle\">{} s</text>",
            LEFT - 8.0,
            y + 4.0,
            (top * share) as f32,
            bottom + 20.0,
            seconds.len() as f64 * share
        );
    }
    for (at, (name, colour, value)) in series.iter().enumerate().rev() {
        let (mut path, mut pen) = (String::new(), 'M');
        for (index, chunk) in seconds.chunks(stride).enumerate() {
            let Some(value) = chunk.iter().filter_map(value).reduce(f64::max) else {
                pen = 'M';
                continue;
            };
            let x = |second: usize| LEFT + WIDTH * second as f64 / seconds.len() as f64;
            let (start, y) = (index * stride, bottom - HEIGHT * value / top);
            _ = write!(
                path,
                "{pen}{:.1} {y:.1}H{:.1}",
                x(start),
                x(start + chunk.len())
            );
            pen = 'L';
        }
        _ = write!(
            svg,
            "<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\
             <text x=\"{}\" y=\"20\" fill=\"{colour}\">■ {name}</text>",
            LEFT + 180.0 + 90.0 * at as f64
        );
    }
    svg.push_str("</svg>\n");
}

/// The next round number that is no less than `value`, for the top of an axis.
fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.max(0.001).log10().floor());
    let steps = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0].map(|step| step * power);
    let top = steps
        .into_iter()
        .find(|&top| top >= value)
        .unwrap_or(10.0 * power);
    if value == 0.0 { 1.0 } else { top }
}
