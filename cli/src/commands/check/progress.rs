//! The bar that a terminal shows during a run.

use indicatif::{ProgressBar, ProgressStyle};

/// Lends `work` a function to call with the steps done and their total.
pub fn shown<T>(work: impl FnOnce(&(dyn Fn(u64, u64) + Sync)) -> T) -> T {
    // It draws on standard error, and only if that is a terminal.
    let style = ProgressStyle::with_template("checking {bar:40} {percent:>3}%, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is well formed"));
    let is_hidden = bar.is_hidden();
    let made = work(&|done, total| {
        if !is_hidden {
            bar.set_length(total);
            bar.set_position(done);
        }
    });
    bar.finish_and_clear();
    made
}
