//! The methods that show a tree or a field as JSON.

use std::fmt;

use serde_json::Value;

use super::build::{Build, Pick};
use super::{show, write};
use crate::schema::Member;
use crate::tree::{Field, Tree, path};

impl Tree<'_> {
    /// The value at a path, which may end in a helper: `legID.receivingSideID_hex`.
    pub fn get(&self, path: &str) -> Option<Value> {
        self.root().get(path)
    }

    /// The whole tree as a JSON value.
    pub fn to_value(&self) -> Value {
        self.root().to_value()
    }

    /// The whole tree as one line of JSON.
    pub fn to_json(&self) -> String {
        write::to_string(|out| self.write_json(out))
    }

    /// Appends the whole tree to `out` as one line of JSON, with no line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        write::append(out, |sink| show::value(self.root(), sink));
    }
}

impl Field<'_> {
    /// The value at a path that starts here, and may end in a helper or lead into `_unknown`.
    pub fn get(self, path: &str) -> Option<Value> {
        // No member's name has an underscore, so the first one starts a suffix.
        let Some((before, suffix)) = path.split_once('_') else {
            return self.field(path).map(Self::to_value);
        };
        let field = self.field(before)?;
        if !before.is_empty() && !before.ends_with('.') {
            return match suffix.strip_prefix("tree.") {
                Some(within) => field.extension_tree()?.ok()?.get(within),
                None => field.helper(suffix),
            };
        }
        let mut steps = path::steps(&path[before.len()..]);
        steps.next().filter(|&key| key == "_unknown")?;
        let entry = |element| Build::of(|sink| show::unknown_entry(element, sink));
        let Some(index) = steps.next() else {
            let entries = Vec::from_iter(field.unknown().map(entry));
            return (!entries.is_empty()).then_some(entries.into());
        };
        let mut found = entry(field.unknown().nth(index.parse().ok()?)?);
        steps
            .try_fold(&mut found, |value, key| value.get_mut(key))
            .map(Value::take)
    }

    /// The helper with this suffix, such as `digits`, if decoding gives it.
    pub fn helper(self, suffix: &str) -> Option<Value> {
        Pick::of(suffix, |sink| show::helpers(self, sink))
    }

    /// Every helper that decoding gives, by its suffix.
    pub fn helpers(self) -> serde_json::Map<String, Value> {
        let mut object = Build::of(|sink| show::object(sink, |sink| show::helpers(self, sink)));
        let members = object
            .as_object_mut()
            .map(std::mem::take)
            .into_iter()
            .flatten();
        let by_suffix = |(key, value): (String, _)| Some((key.split_once('_')?.1.into(), value));
        members.filter_map(by_suffix).collect()
    }

    /// The value as JSON shows it. Its own helpers stand beside it, so they are not part of it.
    pub fn to_value(self) -> Value {
        Build::of(|sink| show::value(self, sink))
    }
}

impl Member<'_> {
    /// The value that decoding shows when the member is absent, in the raw view.
    pub fn default(self) -> Option<Value> {
        Field::default_of(self.table, self.id).map(|field| field.to_value())
    }
}

impl serde::Serialize for Tree<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_value().serialize(serializer)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_json())
    }
}

impl fmt::Debug for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Field")
            .field(&self.name())
            .field(&format_args!("{}", self.to_value()))
            .finish()
    }
}
