//! Tags (X.690 §8.1.2).

use std::fmt;

/// The class of a [`Tag`]. X.680 has these four and can have no more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Class {
    /// The types of ASN.1 itself.
    Universal,
    /// `[APPLICATION n]`
    Application,
    /// `[n]`
    Context,
    /// `[PRIVATE n]`
    Private,
}

/// A class and a number. Whether an element is constructed is no part of its tag.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag(
    /// The number above two bits of class, so that the tags in use index a small table.
    pub(crate) u32,
);

impl Tag {
    pub(crate) const MAX_NUMBER: u32 = (1 << 30) - 1;
    pub(crate) const END_OF_CONTENTS: Self = Self::universal(0);
    pub(crate) const BOOLEAN: Self = Self::universal(1);
    pub(crate) const INTEGER: Self = Self::universal(2);
    pub(crate) const BIT_STRING: Self = Self::universal(3);
    pub(crate) const OCTET_STRING: Self = Self::universal(4);
    pub(crate) const NULL: Self = Self::universal(5);
    pub(crate) const OBJECT_IDENTIFIER: Self = Self::universal(6);
    pub(crate) const ENUMERATED: Self = Self::universal(10);
    pub(crate) const UTF8_STRING: Self = Self::universal(12);
    pub(crate) const SEQUENCE: Self = Self::universal(16);
    pub(crate) const SET: Self = Self::universal(17);

    pub(crate) const fn new(class: Class, number: u32) -> Self {
        Self(number << 2 | class as u32)
    }

    pub(crate) const fn universal(number: u32) -> Self {
        Self::new(Class::Universal, number)
    }

    /// The class.
    pub fn class(self) -> Class {
        [
            Class::Universal,
            Class::Application,
            Class::Context,
            Class::Private,
        ][self.0 as usize & 3]
    }

    /// The number within the class.
    pub fn number(self) -> u32 {
        self.0 >> 2
    }

    #[inline(always)]
    pub(crate) fn first_octet(self, constructed: bool) -> u8 {
        (self.0 as u8) << 6 | u8::from(constructed) << 5 | self.number().min(0x1f) as u8
    }

    /// The identifier octets of an element with this tag.
    pub fn identifier(self, constructed: bool) -> Vec<u8> {
        let mut octets = Vec::new();
        super::write::identifier(self, constructed, &mut octets);
        octets
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let class = match self.class() {
            Class::Universal => "UNIVERSAL ",
            Class::Application => "APPLICATION ",
            Class::Context => "",
            Class::Private => "PRIVATE ",
        };
        write!(f, "[{class}{}]", self.number())
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
