//! Records what an adapter answers to some inputs, and holds later runs to it.
//!
//! A snapshot holds its input beside the replies. So it is sent again as it was recorded, whatever
//! becomes of the vector or of the generator that it came from.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::{Map, Value, json};
use sigcodec::hex;
use similar::TextDiff;

use super::probe::{Expected, Probe};
use super::target::Target;
use super::{UNSUPPORTED, vector};
use crate::adapter::{Adapter, Answer, Link, Reason, Request, excerpt};
use crate::files::write_whole;
use crate::report::{Finding, Rank, Report};
use crate::{Generator, Suite};

const EXTENSION: &str = "snap";
const VERSION: u64 = 1;
/// The keys that a snapshot shares with a vector, and that make its input.
const INPUT: [&str; 5] = ["operation", "variant", "result", "hex", "tree"];

/// A folder of recorded replies, for [`Suite::snapshots`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Snapshots {
    folder: PathBuf,
    vectors: Option<PathBuf>,
    updates: bool,
}

impl Snapshots {
    /// The snapshots in `folder`. A schema that has none gets those of its directed cases.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            vectors: None,
            updates: false,
        }
    }

    /// Takes new inputs from the vector at `path` or those under it, in place of directed cases.
    pub fn of_vectors(self, path: impl Into<PathBuf>) -> Self {
        Self {
            vectors: Some(path.into()),
            ..self
        }
    }

    /// With true, writes each new or changed snapshot, which then passes.
    pub fn update(self, updates: bool) -> Self {
        Self { updates, ..self }
    }
}

/// One input, and the snapshot that its file has so far.
struct Entry<'a> {
    target: Target<'a>,
    input: Value,
    stored: Option<Value>,
}

fn input_of(vector: &Value) -> Value {
    let present = INPUT
        .iter()
        .filter_map(|&key| Some((key.to_owned(), vector.get(key)?.clone())));
    Map::from_iter(present).into()
}

impl Snapshots {
    /// The inputs of the `targets`, each by the path of its file within the folder.
    fn entries<'a>(&self, targets: &[Target<'a>]) -> io::Result<BTreeMap<PathBuf, Entry<'a>>> {
        let mut all = BTreeMap::new();
        let entry = |vector: &Value| {
            let &target = targets
                .iter()
                .find(|&&target| vector::is_of(vector, target))?;
            Some(Entry {
                target,
                input: input_of(vector),
                stored: None,
            })
        };
        if self.folder.try_exists()? {
            if !self.folder.is_dir() {
                return Err(vector::wrong(&self.folder, "it is not a folder"));
            }
            for file in vector::files(&self.folder, EXTENSION)? {
                let stored = vector::read(&file)?;
                if stored["snapshot"] != VERSION {
                    return Err(vector::wrong(&file, "it is no snapshot of this release"));
                }
                if let (Some(own), Ok(name)) = (entry(&stored), file.strip_prefix(&self.folder)) {
                    all.insert(
                        name.to_owned(),
                        Entry {
                            stored: Some(stored),
                            ..own
                        },
                    );
                }
            }
        }
        let mut fresh = Vec::new();
        if let Some(path) = &self.vectors {
            for file in vector::files(path, "json")? {
                let within = file.strip_prefix(path).ok().filter(|_| path.is_dir());
                let name = within.or(file.file_name().map(Path::new)).unwrap_or(&file);
                fresh.extend(
                    entry(&vector::read(&file)?).map(|own| (name.with_extension(EXTENSION), own)),
                );
            }
            if fresh.is_empty() {
                return Err(vector::wrong(
                    path,
                    "no vector is of the chosen operations and variants",
                ));
            }
        } else {
            let is_new =
                |&&target: &&Target<'_>| !all.values().any(|own| vector::is_of(&own.input, target));
            fresh.extend(
                targets
                    .iter()
                    .filter(is_new)
                    .flat_map(|&target| directed(target)),
            );
        }
        for (name, own) in fresh {
            // The file of another schema is not replaced, though this run leaves that schema out.
            let stored = all.remove(&name).and_then(|known| known.stored);
            if stored.is_none() && self.folder.join(&name).exists() {
                return Err(vector::wrong(
                    &self.folder.join(name),
                    "it is the snapshot of another schema",
                ));
            }
            all.insert(name, Entry { stored, ..own });
        }
        Ok(all)
    }
}

/// The standard cases that between them have every member of a target.
fn directed(target: Target<'_>) -> Vec<(PathBuf, Entry<'_>)> {
    let generator = match target {
        Target::Value(schema) => Generator::standard(schema),
        Target::Tcap(catalogue, variant) => Generator::standard_tcap(catalogue, variant),
    };
    let heading = target.heading();
    let folder = Path::new(&heading.variant).join(&heading.operation);
    let entry = |(case, number): (crate::Case, u32)| {
        let (request, expected) = (
            Request::Recode(case.octets.clone()),
            Expected::Value(case.octets),
        );
        let input = input_of(&vector::write(target, &Probe { request, expected }, ""));
        (
            folder.join(format!("{number:03}.{EXTENSION}")),
            Entry {
                target,
                input,
                stored: None,
            },
        )
    };
    generator.covering_cases().zip(1..).map(entry).collect()
}

impl Entry<'_> {
    /// The reply to each action that the adapter has, or else why it gave none.
    fn replies(
        &self,
        link: &mut Link,
        adapter: &dyn Adapter,
    ) -> Result<Map<String, Value>, Reason> {
        let octets = self.input["hex"]
            .as_str()
            .and_then(|text| hex::decode(text).ok());
        let subject = self
            .target
            .settled_by(octets.as_deref().unwrap_or_default())
            .subject();
        let tree = self.input.get("tree").cloned().map(Request::Encode);
        let requests = Vec::from_iter(octets.into_iter().flat_map(Request::reading).chain(tree));
        let flight = Vec::from_iter(requests.iter().map(|request| (subject, request)));
        let mut replies = Map::new();
        for (request, reply) in requests.iter().zip(link.send(adapter, &flight)) {
            let shown = match reply {
                Ok(Answer::Tree(tree)) => json!({"tree": tree}),
                Ok(Answer::Octets(octets)) => {
                    let mut shown = json!({"hex": hex::encode(&octets)});
                    let is_own = self.input["hex"] == shown["hex"];
                    if let Some(tree) = self.target.sent(&octets).filter(|_| !is_own) {
                        shown[READING] = tree;
                    }
                    shown
                }
                // The words of a refusal may differ from run to run.
                Err(Reason::Refused(_)) => "refused".into(),
                Err(Reason::Unsupported) => continue,
                Err(reason) => return Err(reason),
            };
            replies.insert(request.action().name().into(), shown);
        }
        Ok(replies)
    }
}

/// The key of what sigcodec reads from octets that differ from the input. It is there for people,
/// and is not compared, so a new release of sigcodec changes no verdict.
const READING: &str = "readsAs";

/// A snapshot with its keys in one order, since that of a codec's tree may differ from run to run.
fn compared(snapshot: &Value, keeps_reading: bool) -> String {
    let mut snapshot = snapshot.clone();
    let replies = snapshot.get_mut("replies").and_then(Value::as_object_mut);
    for reply in replies
        .into_iter()
        .flat_map(Map::values_mut)
        .filter_map(Value::as_object_mut)
    {
        reply.retain(|key, _| keeps_reading || key != READING);
    }
    snapshot.sort_all_objects();
    format!("{snapshot:#}\n")
}

impl Suite<'_> {
    /// Sends inputs to the adapter, and compares its replies with those that are recorded. A reply
    /// that is new or has changed is a finding, with a diff. The replies are not judged by the
    /// standards; [`against`](Self::against) and [`replay`](Self::replay) do that.
    ///
    /// ```
    /// use sigcodec::{Catalogue, Schema};
    /// use sigcodec_conformance::{Snapshots, Suite};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let suite = Suite::new([Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?]);
    /// let (before, snapshots) = (|_: &Schema, ber: &[u8]| Ok(ber.to_vec()), Snapshots::new(folder.path()));
    /// assert!(suite.snapshots(&before, &snapshots.clone().update(true))?.passed());
    ///
    /// let after = |_: &Schema, _: &[u8]| Ok(vec![0x04, 0x02, 0x80, 0x9f]);
    /// assert!(!suite.snapshots(&after, &snapshots)?.passed());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a file cannot be read or written, or is no snapshot or vector.
    pub fn snapshots(&self, adapter: &dyn Adapter, snapshots: &Snapshots) -> io::Result<Report> {
        let (started, mut link) = (Instant::now(), Link::default());
        let mut report = Report::new("check", excerpt(&adapter.name()), "snapshot");
        // Whole messages are not left out, so that an adapter which drops them is noticed.
        let messages = self.tcap.map(|(all, variant)| Target::Tcap(all, variant));
        let targets = Vec::from_iter(
            self.schemas
                .iter()
                .copied()
                .map(Target::Value)
                .chain(messages),
        );
        let (mut count, mut written, mut unrecorded) = (0, 0, 0);
        for (name, entry) in snapshots.entries(&targets)? {
            if self.settings.is_stopped() {
                report.fall_short("the run was stopped");
                break;
            }
            if entry.stored.is_none() && !self.is_wanted(adapter, entry.target) {
                continue;
            }
            let file = snapshots.folder.join(&name);
            let finding = |kind: &str, cause: &str| {
                let name = name.with_extension("").to_string_lossy().replace('\\', "/");
                let name = name.replace(|one: char| one.is_whitespace() || one == '#', "-");
                Finding::new(format!("snapshot/{kind}/{name}"), cause)
            };
            let replies = match entry.replies(&mut link, adapter) {
                Ok(replies) if replies.is_empty() && entry.stored.is_none() => continue,
                Ok(replies) => replies,
                Err(Reason::Broke(_, detail)) => {
                    let broken =
                        finding("breakdown", "the adapter breaks down").with_rank(Rank::Breakdown);
                    report.add(broken.with_message(format!(
                        "{detail}; the input is {}",
                        excerpt(&entry.input.to_string())
                    )));
                    count += 1;
                    continue;
                }
                Err(_) => {
                    report.fall_short("the adapter was given up");
                    break;
                }
            };
            count += 1;
            let mut snapshot = json!({"snapshot": VERSION});
            for (key, value) in entry.input.as_object().into_iter().flatten() {
                snapshot[key] = value.clone();
            }
            snapshot["replies"] = replies.into();
            match &entry.stored {
                Some(stored) if compared(stored, false) == compared(&snapshot, false) => {}
                _ if snapshots.updates => {
                    write_whole(&file, format!("{snapshot:#}\n"))
                        .map_err(|error| vector::wrong(&file, error))?;
                    written += 1;
                }
                Some(stored) => {
                    let (before, after) = (compared(stored, true), compared(&snapshot, true));
                    let diff = TextDiff::from_lines(&before, &after)
                        .unified_diff()
                        .to_string();
                    let changed = finding("changed", "a reply differs from its snapshot");
                    report.add(changed.with_message(format!(
                        "{}; --update accepts it\n{}",
                        file.display(),
                        diff.trim_end()
                    )));
                }
                None => {
                    unrecorded += 1;
                    let new = Finding::new("snapshot/new", "an input has no snapshot");
                    report
                        .add(new.with_message(format!("{}; --update records it", file.display())));
                }
            }
        }
        link.close(adapter);
        if count == 0 {
            report.fall_short(UNSUPPORTED);
        }
        if snapshots.updates {
            report.note(format!(
                "snapshots written to {}: {written}",
                snapshots.folder.display()
            ));
        } else if count > unrecorded {
            report
                .note("the replies were compared with their snapshots, and not with the standards");
        }
        report.set_partial();
        report.set_cases(count);
        report.set_elapsed(started.elapsed());
        Ok(report)
    }
}
