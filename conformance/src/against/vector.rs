//! Probes as vector files, and back.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::{Value, json};
use sigcodec::schema::Part;
use sigcodec::{Variant, hex};
use sigcodec_capture::text::read_to_string;
use walkdir::WalkDir;

use super::probe::{Expected, Probe};
use super::target::Target;
use crate::adapter::Request;
use crate::dice::Stream;
use crate::files::write_whole;
use crate::report::{Report, slug};

/// The key that marks the vector of a mutated message, so that a replay judges it in the same way.
pub const MUTATED: &str = "mutated";

/// The most characters of a cause that go into a file's name.
const LONGEST_NAME: usize = 60;

/// The `operation`, `variant` and `result` of a vector.
fn naming(target: Target<'_>) -> (&str, Option<&str>, bool) {
    match target {
        Target::Value(schema) => (
            schema.operation(),
            Some(schema.variant()),
            schema.part() == Part::Result,
        ),
        Target::Tcap(_, variant) => ("TCAP", variant.map(Variant::name), false),
    }
}

pub fn write(target: Target<'_>, probe: &Probe, cause: &str) -> Value {
    let (operation, variant, result) = naming(target);
    let mut vector = json!({
        "description": cause,
        "operation": operation,
        "variant": variant,
        "result": result,
    });
    match (&probe.expected, &probe.request) {
        (expected, Request::Unpack(family, _) | Request::Pack(family, _)) => {
            vector["family"] = (*family).into();
            vector["hex"] = hex::encode(expected.plain().unwrap_or_default()).into();
        }
        (Expected::Value(plain), request) => {
            let sent = request.octets().unwrap_or(plain);
            vector["hex"] = hex::encode(sent).into();
            if sent != plain {
                vector["canonical"] = hex::encode(plain).into();
            }
            vector["tree"] = target.read(plain).unwrap_or_default();
            if let Request::Encode(source) = request {
                vector["sources"] = json!([source]);
            }
            vector["confirmed_by"] = json!([]);
        }
        (Expected::Refusal { kind, path }, request) => {
            match request {
                Request::Encode(tree) => vector["tree"] = tree.clone(),
                _ => vector["hex"] = hex::encode(request.octets().unwrap_or_default()).into(),
            }
            vector["error"] = json!({"kind": kind, "path": path});
        }
    }
    vector
}

/// Whether `vector` is a case of `target`.
pub fn is_of(vector: &Value, target: Target<'_>) -> bool {
    let operation = vector["operation"].as_str().unwrap_or_default();
    let is_result = vector["result"] == true;
    (operation, vector["variant"].as_str(), is_result) == naming(target)
}

/// Each request that a vector stands for. The protocol cannot carry one that is only `json` text.
pub fn probes(vector: &Value, target: Target<'_>) -> Result<Vec<Probe>, String> {
    let octets = |key| {
        let read = |text: &Value| hex::decode(text.as_str()?).ok();
        let octets = vector
            .get(key)
            .map(|text| read(text).ok_or(format!("`{key}` is not hex")));
        octets.transpose()
    };
    let (sent, tree) = (octets("hex")?, vector.get("tree"));
    let expected = match (&vector["error"], &sent, tree) {
        (Value::Null, Some(sent), Some(_)) => {
            let plain = octets("canonical")?.unwrap_or_else(|| sent.clone());
            target
                .read(&plain)
                .map_err(|error| format!("its octets are not valid: {error}"))?;
            Expected::Value(plain)
        }
        (Value::Null, ..) => return Err("a valid vector needs `hex` and `tree`".into()),
        (_, None, None) if vector.get("json").is_none() => {
            return Err("an invalid vector needs `hex`, `tree` or `json`".into());
        }
        (error, ..) => Expected::Refusal {
            kind: error["kind"]
                .as_str()
                .ok_or("`error` has no `kind`")?
                .into(),
            path: error["path"].as_str().unwrap_or_default().into(),
        },
    };
    let sources = vector["sources"].as_array().into_iter().flatten();
    let trees = sources.chain(tree).cloned().map(Request::Encode);
    let requests = sent.into_iter().flat_map(Request::reading).chain(trees);
    Ok(Probe::each(requests, &expected).collect())
}

pub fn wrong(path: &Path, why: impl Display) -> io::Error {
    io::Error::other(format!("{}: {why}", path.display()))
}

/// The file at `path`, or those with this extension under it by name. Links to folders are not followed.
pub fn files(path: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name() {
        let entry = entry.map_err(|error| wrong(path, error))?;
        let is_vector = entry.depth() == 0 || entry.path().extension() == Some(extension.as_ref());
        if is_vector && !entry.path().is_dir() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

pub fn read(file: &Path) -> io::Result<Value> {
    let opened = fs::File::open(file).map_err(|error| wrong(file, error))?;
    let text = read_to_string(opened).map_err(|error| wrong(file, error))?;
    let vector: Value = serde_json::from_str(&text).map_err(|error| wrong(file, error))?;
    match vector["operation"] {
        Value::String(_) => Ok(vector),
        _ => Err(wrong(file, "a vector needs `operation`")),
    }
}

impl Report {
    /// Writes the smallest input of each of an adapter's findings in each schema as a vector, and
    /// gives their count. [`Suite::replay`](crate::Suite::replay) reads them.
    ///
    /// A file is `valid/VARIANT/OPERATION/NAME.json` or `invalid/...` under `folder`. Its name ends
    /// in a hash of its contents, so that the cases of earlier runs stay.
    pub fn save_vectors(&self, folder: impl AsRef<Path>) -> io::Result<usize> {
        let mut saved = std::collections::HashSet::new();
        let mut all = self.failures();
        all.sort_by_key(|(.., failure)| (failure.explanation.is_none(), failure.size()));
        let mut seen = std::collections::HashSet::new();
        for (row, _, failure) in all {
            if !seen.insert((&failure.finding, &failure.cause, row.heading.arguments())) {
                continue;
            }
            let Some(vector) = &failure.vector else {
                continue;
            };
            let side = if vector.get("error").is_some() {
                "invalid"
            } else {
                "valid"
            };
            let heading = &row.heading;
            let folder = folder
                .as_ref()
                .join(side)
                .join(&heading.variant)
                .join(&heading.operation);
            let text = format!("{vector:#}\n");
            let path = folder.join(file_name(&failure.cause, &text));
            write_whole(&path, text.as_bytes())?;
            saved.insert(path);
        }
        Ok(saved.len())
    }
}

fn file_name(cause: &str, contents: &str) -> String {
    let mut name = slug(cause);
    name.truncate(LONGEST_NAME);
    let hash = Stream::new(0).named(contents).up_to(u32::MAX.into());
    format!("{}-{hash:08x}.json", name.trim_end_matches('-'))
}
