//! Attribute paths, such as `extensions[0].type`.

use crate::schema::table::{Role, Slot};

/// Adds the step to `slot`, which is child number `index` of its parent.
pub(crate) fn push(path: &mut String, slot: &Slot, index: usize) {
    if slot.role == Role::Entry {
        path.push('[');
        path.push_str(itoa::Buffer::new().format(index));
        path.push(']');
    } else {
        push_key(path, &slot.name);
    }
}

/// The way to a field during a walk. It is spelt out only when there is something to say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trail<'a>(Option<(&'a Trail<'a>, &'a Slot, usize)>);

impl<'a> Trail<'a> {
    /// The way on to `slot`, which is child number `index`.
    pub fn on(&'a self, slot: &'a Slot, index: usize) -> Self {
        Self(Some((self, slot, index)))
    }

    pub fn path(&self) -> String {
        self.0.map_or_else(String::new, |(parent, slot, index)| {
            let mut path = parent.path();
            push(&mut path, slot, index);
            path
        })
    }
}

pub(crate) fn push_key(path: &mut String, key: &str) {
    if !path.is_empty() && !key.is_empty() {
        path.push('.');
    }
    path.push_str(key);
}

/// The keys and indexes of a path. `list.0` is taken for `list[0]`.
pub(crate) fn steps(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', '[', ']']).filter(|step| !step.is_empty())
}
