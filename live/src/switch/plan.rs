//! What the world does in one call: a list of the ways in which it differs from the plain call.
//!
//! In the plain call a subscriber dials, the other party answers, and the subscriber hangs up
//! within the first period. A plan shrinks towards it by losing twists.

use std::fmt;
use std::mem::discriminant;

use sigcodec_conformance::Liberty;

use super::events::Event;

/// One way to differ from the plain call. A count of messages or instructions starts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Twist<'c> {
    Terminating,
    Forwarded,
    /// The call is not answered, for this reason.
    Fails(Event),
    /// A call that the service connects anew fails in the same way.
    FailsAgain,
    /// This many periods run out.
    Periods(u16),
    /// The tenths of a second from the answer or the last period to the hanging up.
    LastPart(u32),
    CalledHangsUp,
    /// The served party presses a key and moves.
    MidCall,
    /// A party hangs up just after this message of the switch, so that the reply crosses it.
    Crossing(u16),
    LeavesAnnouncement,
    /// The caller answers no prompt.
    NoDigits,
    /// The caller presses this key as often as a prompt allows.
    Keys(u8),
    /// This instruction is answered with an error.
    Error(u16),
    Reject(u16),
    /// The switch aborts in place of this message.
    Abort(u16),
    /// The switch's TCAP does.
    ProviderAbort(u16),
    /// InitialDP has this member, with the value at this place in its list.
    With(&'c str, usize),
    Without(&'c str),
    Cause(u8),
    Diagnostics,
    NoSpecificInformation,
    /// Members that have their default value are left out.
    NoDefaults,
    FirstInvokeId(i8),
    /// Each component travels in a message of its own.
    Unbundled,
    /// The last report travels in a Continue, and an empty End follows.
    LateEnd,
    Spelling(Liberty),
    /// Each argument has an element that no release defines.
    UnknownMember,
    /// Each argument has an operator's extension that may be ignored.
    UnknownExtension,
    /// This message is mutated, from this seed.
    Mutated(u16, u32),
}

impl Twist<'_> {
    /// Whether it changes how a message is written and not what it says.
    pub fn is_neutral(self) -> bool {
        matches!(
            self,
            Self::Spelling(_) | Self::UnknownMember | Self::UnknownExtension
        )
    }

    /// The name of a twist that bears on every kind of message. A fault that needs such a twist is
    /// one fault, whichever message shows it.
    pub fn general_name(self) -> Option<&'static str> {
        Some(match self {
            Self::Spelling(Liberty::NestedSegments) => Liberty::ConstructedString.word(),
            Self::Spelling(liberty) => liberty.word(),
            Self::UnknownMember => "unknown-member",
            Self::UnknownExtension => "unknown-extension",
            Self::Cause(_) => "cause",
            Self::Diagnostics => "cause-diagnostics",
            Self::NoSpecificInformation => "no-specific-information",
            Self::NoDefaults => "defaults-left-out",
            Self::FirstInvokeId(_) => "invoke-id",
            Self::Unbundled => "one-component-a-message",
            _ => return None,
        })
    }

    /// Whether one call cannot have both.
    fn excludes(self, other: Self) -> bool {
        use Twist::{Forwarded, Terminating, With, Without};
        match (self, other) {
            (With(one, _) | Without(one), With(other, _) | Without(other)) => one == other,
            (Terminating, Forwarded) | (Forwarded, Terminating) => true,
            _ => discriminant(&self) == discriminant(&other),
        }
    }

    /// The twists of the same kind that make a shorter call, the shortest first.
    pub fn shorter(self) -> Vec<Self> {
        let (make, least, count): (fn(u16) -> Self, _, _) = match self {
            Self::Periods(count) => (Self::Periods, 1, count),
            Self::Crossing(count) => (Self::Crossing, 0, count),
            Self::Error(count) => (Self::Error, 0, count),
            Self::Reject(count) => (Self::Reject, 0, count),
            Self::Abort(count) => (Self::Abort, 1, count),
            Self::ProviderAbort(count) => (Self::ProviderAbort, 1, count),
            _ => return Vec::new(),
        };
        (least..count).map(make).collect()
    }
}

impl fmt::Display for Twist<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = |count: &u16| u32::from(*count) + 1;
        match self {
            Self::Terminating => f.write_str("a terminating call"),
            Self::Forwarded => f.write_str("a forwarded call"),
            Self::Fails(event) => write!(f, "the event {}", event.name()),
            Self::FailsAgain => f.write_str("a second attempt that fails too"),
            Self::Periods(1) => f.write_str("a whole period"),
            Self::Periods(count) => write!(f, "{count} whole periods"),
            Self::LastPart(u32::MAX) => f.write_str("a party that hangs up just as a period ends"),
            Self::LastPart(tenths) => write!(f, "a last part of {} s", f64::from(*tenths) / 10.0),
            Self::CalledHangsUp => f.write_str("a called party that hangs up"),
            Self::MidCall => f.write_str("events during the call"),
            Self::Crossing(count) => {
                write!(
                    f,
                    "a party that hangs up just after the switch's message {}",
                    place(count)
                )
            }
            Self::LeavesAnnouncement => f.write_str("a caller who hangs up during an announcement"),
            Self::NoDigits => f.write_str("a caller who enters no digits"),
            Self::Keys(key) => write!(
                f,
                "a caller who enters the digit {key:x} as often as allowed"
            ),
            Self::Error(count) => write!(f, "an error for instruction {}", place(count)),
            Self::Reject(count) => write!(f, "a reject for instruction {}", place(count)),
            Self::Abort(count) => write!(f, "an abort as the switch's message {}", place(count)),
            Self::ProviderAbort(count) => {
                write!(
                    f,
                    "an abort by TCAP as the switch's message {}",
                    place(count)
                )
            }
            Self::With(member, _) => write!(f, "this {member} in InitialDP"),
            Self::Without(member) => write!(f, "no {member} in InitialDP"),
            Self::Cause(cause) => write!(f, "the cause {cause}"),
            Self::Diagnostics => f.write_str("a cause with diagnostics"),
            Self::NoSpecificInformation => f.write_str("events with no specific information"),
            Self::NoDefaults => f.write_str("members left out for their defaults"),
            Self::FirstInvokeId(id) => write!(f, "invoke ids from {id}"),
            Self::Unbundled => f.write_str("a message for each component"),
            Self::LateEnd => f.write_str("an End after the last report"),
            Self::Spelling(liberty) => f.write_str(liberty.name()),
            Self::UnknownMember => f.write_str("a member of a later release"),
            Self::UnknownExtension => f.write_str("an extension that may be ignored"),
            Self::Mutated(count, _) => write!(f, "a mutated message {}", place(count)),
        }
    }
}

/// The twists of one call, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Plan<'c>(Vec<Twist<'c>>);

/// Gives the value of the plan's twist of one kind.
macro_rules! value_of {
    ($plan:expr, $twist:pat => $value:expr) => {
        $plan.0.iter().find_map(|twist| match *twist {
            $twist => Some($value),
            _ => None,
        })
    };
}

impl<'c> Plan<'c> {
    pub fn twists(&self) -> &[Twist<'c>] {
        &self.0
    }

    pub fn has(&self, twist: Twist<'c>) -> bool {
        self.0.contains(&twist)
    }

    /// The same plan with this twist, in place of any that it excludes.
    pub fn with(mut self, twist: Twist<'c>) -> Self {
        self.0.retain(|other| !twist.excludes(*other));
        self.0
            .insert(self.0.partition_point(|other| *other < twist), twist);
        self
    }

    pub fn keeping(&self, keeps: impl Fn(Twist<'c>) -> bool) -> Self {
        Self(
            self.0
                .iter()
                .copied()
                .filter(|twist| keeps(*twist))
                .collect(),
        )
    }

    /// Whether this call goes at least as far in every way in which `smaller` differs.
    pub fn includes(&self, smaller: &Self) -> bool {
        smaller.0.iter().all(|twist| match twist {
            Twist::Periods(count) => self.periods() >= *count,
            _ => self.0.contains(twist),
        })
    }

    /// Orders plans from the plainest.
    pub fn complexity(&self) -> (usize, u16, &Self) {
        (self.0.len(), self.periods(), self)
    }

    pub fn failure(&self) -> Option<Event> {
        value_of!(self, Twist::Fails(event) => event)
    }

    pub fn periods(&self) -> u16 {
        value_of!(self, Twist::Periods(count) => count).unwrap_or(0)
    }

    pub fn last_part(&self) -> Option<u64> {
        value_of!(self, Twist::LastPart(tenths) => tenths.into())
    }

    pub fn keys(&self) -> Option<u8> {
        value_of!(self, Twist::Keys(key) => key)
    }

    pub fn cause(&self) -> Option<u8> {
        value_of!(self, Twist::Cause(cause) => cause)
    }

    pub fn first_invoke_id(&self) -> i8 {
        value_of!(self, Twist::FirstInvokeId(id) => id).unwrap_or(1)
    }

    pub fn spelling(&self) -> Option<Liberty> {
        value_of!(self, Twist::Spelling(liberty) => liberty)
    }

    /// The place of the mutated message, and the seed.
    pub fn mutation(&self) -> Option<(u16, u32)> {
        value_of!(self, Twist::Mutated(place, seed) => (place, seed))
    }
}

impl<'c> FromIterator<Twist<'c>> for Plan<'c> {
    fn from_iter<T: IntoIterator<Item = Twist<'c>>>(twists: T) -> Self {
        twists.into_iter().fold(Self::default(), Self::with)
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let twists = Vec::from_iter(self.0.iter().map(Twist::to_string));
        match twists.split_last() {
            None => f.write_str("the plain call"),
            Some((only, [])) => f.write_str(only),
            Some((last, others)) => write!(f, "{} and {last}", others.join(", ")),
        }
    }
}
