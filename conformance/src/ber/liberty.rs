//! The ways to write a value other than with the shortest, definite lengths and primitive strings.

/// One such way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Liberty {
    /// X.690 §8.1.3.6
    IndefiniteLength,
    /// §8.1.3.5, note 2
    PaddedLength,
    /// §8.6.4, §8.7.3, §8.23.6
    ConstructedString,
    /// §8.7.3
    NestedSegments,
    /// §8.2.2
    OtherTrue,
    /// §8.3.2 forbids it.
    PaddedInteger,
    /// §8.1.2.2 forbids the high form for numbers up to 30.
    PaddedTag,
}

impl Liberty {
    /// Those that X.690 allows a sender.
    pub const LEGAL: [Self; 5] = [
        Self::IndefiniteLength,
        Self::PaddedLength,
        Self::ConstructedString,
        Self::NestedSegments,
        Self::OtherTrue,
    ];

    /// Its word in the id of a finding.
    pub fn word(self) -> &'static str {
        self.facts().0
    }

    /// The clause that allows or forbids it.
    pub fn clause(self) -> &'static str {
        self.facts().1
    }

    fn facts(self) -> (&'static str, &'static str) {
        match self {
            Self::IndefiniteLength => ("indefinite-length", "X.690 §8.1.3.6"),
            Self::PaddedLength => ("padded-length", "X.690 §8.1.3.5"),
            Self::ConstructedString => ("constructed-string", "X.690 §8.6.1, §8.7.1 and §8.23"),
            Self::NestedSegments => ("nested-segments", "X.690 §8.7.3"),
            Self::OtherTrue => ("other-true", "X.690 §8.2.2"),
            Self::PaddedInteger => ("padded-integer", "X.690 §8.3.2"),
            Self::PaddedTag => ("padded-tag", "X.690 §8.1.2.2"),
        }
    }

    /// As it follows "with".
    pub fn name(self) -> &'static str {
        match self {
            Self::IndefiniteLength => "an indefinite length",
            Self::PaddedLength => "a padded length",
            Self::ConstructedString => "a constructed string",
            Self::NestedSegments => "segments within segments",
            Self::OtherTrue => "a true other than ff",
            Self::PaddedInteger => "a padded integer",
            Self::PaddedTag => "a padded tag",
        }
    }

    /// Whether X.690 forbids it. sigcodec reads these all the same.
    pub fn is_forbidden(self) -> bool {
        !Liberties::LEGAL.has(self)
    }
}

/// A set of liberties.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Liberties(u8);

impl Liberties {
    pub const NONE: Self = Self(0);
    /// What X.690 allows a sender, and so what any codec must read.
    pub const LEGAL: Self = Self((1 << Liberty::PaddedInteger as u8) - 1);
    /// Also what X.690 forbids and sigcodec reads all the same.
    pub const TOLERATED: Self = Self((2 << Liberty::PaddedTag as u8) - 1);

    /// Just `liberty`, and the constructed string that nested segments need.
    pub(super) fn only(liberty: Liberty) -> Self {
        let string =
            u8::from(liberty == Liberty::NestedSegments) << Liberty::ConstructedString as u8;
        Self(1 << liberty as u8 | string)
    }

    pub fn has(self, liberty: Liberty) -> bool {
        self.0 >> liberty as u8 & 1 == 1
    }

    /// The subset for which `keeps` gives true. It is called once for each liberty in the set.
    pub(super) fn filter(self, mut keeps: impl FnMut() -> bool) -> Self {
        let all = (0..u8::BITS).map(|place| 1 << place);
        Self(all.filter(|bit| self.0 & bit != 0 && keeps()).sum())
    }
}
