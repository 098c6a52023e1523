//! The list of findings that a team has accepted.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

const RECORD_HEADING: &str =
    "#: What was tested, and where each entry was found. sigcodec keeps these lines.";

/// Known findings as plain text: on each line an id, or a pattern in which `*` stands for any
/// characters. A `#` starts a comment, which is the reason for the entry on its line or below it.
///
/// Its `Display` is the text of the file. Lines that start with `#:` record what the runs that wrote
/// it tested, and where they found each entry.
///
/// ```
/// use sigcodec_conformance::Baseline;
///
/// let baseline = Baseline::parse("lost/InitialDPArg.*  # we keep no location");
/// assert!(baseline.matches("lost/InitialDPArg.locationNumber"));
/// assert!(!baseline.matches("changed/InitialDPArg.locationNumber"));
/// assert_eq!(baseline.reason("lost/InitialDPArg.iMSI"), Some("we keep no location"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Baseline {
    lines: Vec<String>,
    pub(crate) tested: BTreeSet<String>,
    pub(crate) found: BTreeMap<String, BTreeSet<String>>,
}

/// The pattern of a line and its comment. Either may be empty.
fn parts(line: &str) -> (&str, &str) {
    let (pattern, comment) = line.split_once('#').unwrap_or((line, ""));
    (pattern.trim(), comment.trim())
}

pub(crate) fn fits(pattern: &str, id: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(mut rest) = id.strip_prefix(pieces.next().unwrap_or_default()) else {
        return false;
    };
    let Some(last) = pieces.next_back() else {
        return rest.is_empty();
    };
    for piece in pieces {
        match rest.split_once(piece) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    rest.ends_with(last)
}

/// Whether some id fits both patterns.
pub(crate) fn overlap(one: &str, other: &str) -> bool {
    let ends = |pattern| {
        Some((
            str::split_once(pattern, '*')?.0,
            pattern.rsplit_once('*')?.1,
        ))
    };
    match (ends(one), ends(other)) {
        (None, _) => fits(other, one),
        (_, None) => fits(one, other),
        (Some((head, tail)), Some((other_head, other_tail))) => {
            (head.starts_with(other_head) || other_head.starts_with(head))
                && (tail.ends_with(other_tail) || other_tail.ends_with(tail))
        }
    }
}

impl Baseline {
    /// Reads the text of a file. Any text will do: an entry that is no id matches nothing.
    pub fn parse(text: &str) -> Self {
        let mut baseline = Self::default();
        for line in text
            .trim_start_matches('\u{feff}')
            .lines()
            .map(str::trim_end)
        {
            let recorded = |word: &str| {
                let (name, list) = line.strip_prefix(word)?.split_once(": ")?;
                Some((name.trim(), list.split_whitespace()))
            };
            if let Some((group, names)) = recorded("#: tested") {
                let place = |name| format!("{group}{name}");
                baseline.tested.extend(names.map(place));
            } else if let Some((entry, places)) = recorded("#: found ") {
                let found = baseline.found.entry(entry.to_owned()).or_default();
                found.extend(places.map(str::to_owned));
            } else if line == RECORD_HEADING {
                // The gap above the record belongs to it.
                baseline.lines.pop_if(|above| above.is_empty());
            } else {
                baseline.lines.push(line.to_owned());
            }
        }
        baseline
    }

    /// Whether `text` is a baseline and no other file: most of its entries have the form of an id.
    pub(crate) fn is_one(text: &str) -> bool {
        let is_id = |entry: &&str| {
            let is_plain = |it: char| it.is_ascii_alphanumeric() || "/*._-[]".contains(it);
            entry.starts_with(|it: char| it.is_ascii_lowercase() || it == '*')
                && entry.contains(['/', '-', '*'])
                && entry.chars().all(is_plain)
        };
        let baseline = Self::parse(text);
        let ids = baseline.entries().filter(is_id).count();
        text.contains(RECORD_HEADING) || 4 * ids >= 3 * baseline.entries().count()
    }

    /// The ids and patterns, in their order.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        let patterns = self.lines.iter().map(|line| parts(line).0);
        patterns.filter(|pattern| !pattern.is_empty())
    }

    /// Whether an entry stands for this finding.
    pub fn matches(&self, id: &str) -> bool {
        self.entries().any(|pattern| fits(pattern, id))
    }

    /// The comment beside the first entry that matches, or else the nearest above it with no blank
    /// line between.
    pub fn reason(&self, id: &str) -> Option<&str> {
        let mut above = "";
        for (pattern, comment) in self.lines.iter().map(|line| parts(line)) {
            if pattern.is_empty() {
                above = comment;
            } else if fits(pattern, id) {
                return [comment, above].into_iter().find(|one| !one.is_empty());
            }
        }
        None
    }

    /// The same text without the `stale` entries, and with each of `ids` that it does not match.
    pub(crate) fn updated(&self, stale: &[&str], ids: &[&str]) -> Self {
        let mut kept = self.clone();
        kept.lines.retain(|line| !stale.contains(&parts(line).0));
        let mut fresh = Vec::from_iter(ids.iter().filter(|id| !kept.matches(id)));
        fresh.sort_unstable();
        fresh.dedup();
        // A blank line keeps the new entries from taking the reason of those above them.
        let mut paragraph = kept.lines.iter().rev().take_while(|line| !line.is_empty());
        if !fresh.is_empty() && paragraph.any(|line| parts(line).0.is_empty()) {
            kept.lines.push(String::new());
        }
        kept.lines.extend(fresh.iter().map(ToString::to_string));
        kept
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|it| writeln!(f, "{it}"))?;
        if self.tested.is_empty() && self.found.is_empty() {
            return Ok(());
        }
        writeln!(f, "\n{RECORD_HEADING}")?;
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for place in &self.tested {
            let (group, name) = place.split_at(place.rfind('/').map_or(0, |at| at + 1));
            groups.entry(group).or_default().push(name);
        }
        for (group, names) in groups {
            let heading = format!("#: tested {group}");
            writeln!(f, "{}: {}", heading.trim_end(), names.join(" "))?;
        }
        self.found.iter().try_for_each(|(entry, places)| {
            let places = Vec::from_iter(places.iter().map(String::as_str));
            writeln!(f, "#: found {entry}: {}", places.join(" "))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_characters_and_the_rest_is_literal() {
        for pattern in ["*", "lost/A.b", "*.b", "lost/*", "l*/*.*", "**A.b*"] {
            assert!(fits(pattern, "lost/A.b"), "{pattern}");
        }
        for pattern in [
            "",
            "lost",
            "A.b",
            "lost/A.b*b",
            "*A*A*",
            "lost/a.b",
            "lost/A?b",
        ] {
            assert!(!fits(pattern, "lost/A.b"), "{pattern}");
        }
    }

    #[test]
    fn a_reason_stands_beside_its_entry_or_above_it() {
        let baseline = Baseline::parse("\u{feff}# above\r\n\ta \r\nb#beside\r\n\r\nc\r\n");
        let reasons = ["a", "b", "c"].map(|id| baseline.reason(id));
        assert_eq!(reasons, [Some("above"), Some("beside"), None]);
        assert!(baseline.matches("c") && !baseline.matches("above"));
    }

    #[test]
    fn an_update_keeps_the_reasons_and_the_patterns() {
        let baseline = Baseline::parse("# ours\nlost/*  # later\nmended # gone\n");
        let updated = baseline.updated(&["mended"], &["z", "lost/A.b", "a"]);
        assert_eq!(updated.to_string(), "# ours\nlost/*  # later\n\na\nz\n");
    }
}
