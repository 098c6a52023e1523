//! The faults in `fuzz/faults/`, and how each is patched into the source behind a switch.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use sigcodec_fuzz::{files, home};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The variable that names the fault to switch on, by its place in [`Fault::all`].
pub const SWITCH: &str = "SIGCODEC_FAULT";

/// One paragraph of a file in `fuzz/faults/`.
pub struct Fault {
    /// The file's stem, a slash, and the name in the paragraph.
    pub name: String,
    /// The target that should find it.
    pub target: String,
    /// The folder or file of source that holds the anchor once.
    within: String,
    /// Source text with one expression between `«` and `»`. White space does not count.
    anchor: String,
    /// What takes the place of that expression.
    faulty: String,
}

impl Fault {
    pub fn all() -> Outcome<Vec<Self>> {
        let mut all = Vec::new();
        for file in files(&home().join("faults"))? {
            let area = file.file_stem().unwrap_or_default().to_string_lossy();
            let text = fs::read_to_string(&file)?.replace("\r\n", "\n");
            for paragraph in text.split("\n\n") {
                let field = |key: &str| {
                    let value = paragraph.lines().find_map(|line| line.strip_prefix(key));
                    let lacks = || format!("{}: no `{key}` line in\n{paragraph}", file.display());
                    value.map(|value| value.trim().to_owned()).ok_or_else(lacks)
                };
                all.push(Self {
                    name: format!("{area}/{}", field("name ")?),
                    target: field("target ")?,
                    within: field("in ")?,
                    anchor: field("at ")?,
                    faulty: field("with ")?,
                });
            }
        }
        Ok(all)
    }

    /// The file that has the anchor, and the bytes of its expression.
    fn site(&self, sources: &mut Sources) -> Outcome<(PathBuf, Range<usize>)> {
        let anchor = String::from_iter(self.anchor.split_whitespace());
        let [before, expression, after] = anchor.split(['«', '»']).collect::<Vec<_>>()[..] else {
            return Err("its anchor needs one expression between « and »".into());
        };
        let (wanted, mut sites) = ([before, expression, after].concat(), Vec::new());
        for file in files(&sources.root.join(&self.within))? {
            let source = sources.read(&file)?;
            for (start, _) in source.dense.match_indices(&wanted) {
                let first = start + before.len();
                let last = first + expression.len() - 1;
                sites.push((file.clone(), source.places[first]..source.places[last] + 1));
            }
        }
        let (count, Self { anchor, within, .. }) = (sites.len(), self);
        let only = sites.pop().filter(|_| count == 1);
        Ok(only.ok_or(format!("`{anchor}` occurs {count} times in {within}"))?)
    }
}

struct Source {
    text: String,
    /// The text without white space, and where each of its bytes was.
    dense: String,
    places: Vec<usize>,
}

struct Sources<'a> {
    root: &'a Path,
    files: BTreeMap<PathBuf, Source>,
}

impl Sources<'_> {
    fn read(&mut self, file: &Path) -> Outcome<&Source> {
        if !self.files.contains_key(file) {
            let text = fs::read_to_string(file)?;
            let kept = |&at: &usize| !text.as_bytes()[at].is_ascii_whitespace();
            let source = Source {
                places: (0..text.len()).filter(kept).collect(),
                dense: text.split_ascii_whitespace().collect(),
                text,
            };
            self.files.insert(file.into(), source);
        }
        Ok(&self.files[file])
    }
}

/// The new text of each file below `root` that the faults change.
pub fn patched(root: &Path, faults: &[Fault]) -> Outcome<BTreeMap<PathBuf, String>> {
    let files = BTreeMap::new();
    let (mut sources, mut sites, mut stale) = (Sources { root, files }, Vec::new(), String::new());
    for (number, fault) in faults.iter().enumerate() {
        match fault.site(&mut sources) {
            Ok((file, bytes)) => sites.push((file, bytes, number)),
            Err(error) => stale += &format!("\n  {}: {error}", fault.name),
        }
    }
    // From the end of each file, so that the places of the earlier ones hold.
    sites.sort_by_key(|(file, bytes, _)| (file.clone(), usize::MAX - bytes.start));
    for pair in sites.windows(2) {
        if pair[0].0 == pair[1].0 && pair[1].1.end > pair[0].1.start {
            let [one, other] = [pair[0].2, pair[1].2].map(|number| &faults[number].name);
            stale += &format!("\n  {one}: it overlaps {other}");
        }
    }
    if !stale.is_empty() {
        let advice = "Give each the `at` and `with` lines of today's source, in fuzz/faults";
        return Err(format!("These faults no longer fit the source. {advice}:{stale}").into());
    }
    let mut changed = BTreeMap::new();
    let mut crates = BTreeSet::new();
    for (file, bytes, number) in sites {
        let source = sources.read(&file)?.text.clone();
        let text = changed.entry(file.clone()).or_insert(source);
        let (right, wrong) = (&text[bytes.clone()], &faults[number].faulty);
        let either = format!("(if crate::is_planted({number}) {{ {wrong} }} else {{ {right} }})");
        text.replace_range(bytes, &either);

        let mut roots = file.ancestors().map(|folder| folder.join("lib.rs"));
        crates.extend(roots.find(|root| root.is_file()));
    }
    for root in crates {
        let source = sources.read(&root)?.text.clone();
        let text = changed.entry(root).or_insert(source);
        *text = format!("#![allow(warnings)] {text}{}", switch());
    }
    Ok(changed)
}

fn switch() -> String {
    format!(
        "
fn is_planted(fault: usize) -> bool {{
    static CHOSEN: std::sync::LazyLock<Option<usize>> =
        std::sync::LazyLock::new(|| std::env::var({SWITCH:?}).ok()?.parse().ok());
    *CHOSEN == Some(fault)
}}
"
    )
}

#[cfg(test)]
mod tests {
    use sigcodec_fuzz::targets::ALL;

    use super::*;

    #[test]
    fn every_fault_fits_the_source_and_names_a_target() {
        let faults = Fault::all().unwrap();
        assert!(faults.len() >= 30);
        for Fault { name, target, .. } in &faults {
            assert!(ALL.iter().any(|one| one.name == target), "{name}");
        }
        if let Err(error) = patched(home().parent().unwrap(), &faults) {
            panic!("{error}");
        }
    }

    #[test]
    fn an_anchor_that_is_gone_is_named() {
        let mut faults = Fault::all().unwrap();
        faults[0].anchor = "if «no such text» {".into();
        let error = patched(home().parent().unwrap(), &faults[..1]).unwrap_err();
        let expected = format!("{}: `if «no such text» {{` occurs 0 times", faults[0].name);
        assert!(error.to_string().contains(&expected), "{error}");
    }
}
