//! What a case can reach at one place of a schema.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use sigcodec::schema::{Form, Kind, Member};

/// A set of goals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Goals(pub u128);

impl Goals {
    pub const NONE: Self = Self(0);
    pub const PRESENT: Self = Self(1);
    pub const ABSENT: Self = Self(1 << 1);
    /// A SEQUENCE has all its members at once, which shows their order.
    pub const FULL: Self = Self(1 << 2);
    pub const LEAST: Self = Self(1 << 3);
    pub const MOST: Self = Self(1 << 4);
    /// The raw field is the only source.
    pub const RAW: Self = Self(1 << 5);
    pub const HEX: Self = Self(1 << 6);
    /// `_name` is the only source, or `_names` of a BIT STRING.
    pub const NAME: Self = Self(1 << 7);

    /// The helper with this index in its family is given, without the raw field or `_hex`.
    pub const fn helper(index: usize) -> Self {
        Self(1 << (8 + index))
    }

    pub const fn helper_least(index: usize) -> Self {
        Self(1 << (48 + index))
    }

    pub const fn helper_most(index: usize) -> Self {
        Self(1 << (88 + index))
    }

    /// Whether the sets have a goal in common.
    pub fn has(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// The goals of a value. `takes` says whether a suffix may stand beside it.
    pub fn of_value(member: Member<'_>, takes: impl Fn(&str) -> bool) -> Self {
        let mut goals = Self::PRESENT
            | Self::FULL.when(member.kind() == Kind::Sequence)
            | (Self::LEAST | Self::MOST).when(member.range().is_some())
            | (Self::RAW | Self::NAME).when(member.named_values().len() > 0 && takes("name"))
            | (Self::RAW | Self::NAME).when(member.named_bits().len() > 0 && takes("names"));
        if member.kind() == Kind::List || member.family().is_none() {
            return goals;
        }
        goals |= Self::RAW | Self::HEX.when(takes("hex"));
        for (index, helper) in member.helpers().iter().enumerate() {
            let ends = Self::helper_least(index) | Self::helper_most(index);
            let ends = ends.when(matches!(helper.form(), Form::Integer { .. }));
            goals |= (Self::helper(index) | ends).when(takes(helper.suffix()));
        }
        goals
    }
}

impl BitOr for Goals {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Goals {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Goals {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Goals {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
