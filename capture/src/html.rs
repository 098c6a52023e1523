//! What every page has: its head, its style, and text that stays text. A page has no script and
//! fetches nothing.

use sigcodec::display::printable;

/// A whole page. `body` is HTML, and comes below the title.
pub fn page(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n{body}</html>\n",
        include_str!("html.css"),
        title = escaped(title),
    )
}

/// One line of text, for an element or an attribute.
pub fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Several lines of text, as a `<pre>` element.
pub fn preformatted(text: &str) -> String {
    let lines = Vec::from_iter(text.lines().map(escaped));
    format!("<pre>{}</pre>", lines.join("\n"))
}
