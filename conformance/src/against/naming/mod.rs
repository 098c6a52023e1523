//! The ids of failures, and which failures are one bug.
//!
//! An id is the symptom, any circumstance, and the place: `refused/constructed-string/InitialDPArg.iMSI`.
//! It follows from the input alone. A failure also belongs to groups, such as that of its member's
//! type or of its spelling. When a run is over, a group that has shown widely enough is taken for
//! one bug, and its id is that of the finding. A baseline finds a failure by any of these ids.

mod grouping;
mod shape;

pub use grouping::Names;
use grouping::{Group, Level, Spread};
pub use shape::Shape;
use sigcodec::schema::{Kind, Member};

use super::judge::{Mismatch, Symptom};
use super::place::Place;
use crate::report::slug;

/// What is at fault.
pub enum Cause<'b> {
    /// The member, whatever it holds.
    Member(&'b Place<'b>),
    /// Some values of the member.
    Values(&'b Place<'b>),
    /// The absence of an optional member.
    Absence(&'b Place<'b>),
    /// Members of this SEQUENCE, each of which does well alone.
    Together(&'b Place<'b>),
    /// A rule of BER at the place with this label.
    Rule(&'b str, &'b str),
    /// A rule at a place, though the rule is kept there if the message has nothing else.
    Crowded(&'b str, &'b str),
    /// A circumstance, wherever it occurs.
    Anywhere(&'b str),
    /// A packed field of this family, sent by itself.
    Family(&'b str),
}

impl Cause<'_> {
    fn rule(&self) -> Option<&str> {
        match self {
            Self::Rule(rule, _) | Self::Crowded(rule, _) => Some(rule),
            _ => None,
        }
    }

    pub fn place(&self) -> Option<&Place<'_>> {
        match self {
            Self::Member(place)
            | Self::Values(place)
            | Self::Absence(place)
            | Self::Together(place) => Some(place),
            _ => None,
        }
    }
}

/// The id of a failure, and its groups. The first group is the narrowest.
pub struct Ids {
    pub own: String,
    groups: Vec<Group>,
}

impl Ids {
    /// `range` names the integers that fail at the place, if not all do.
    pub fn of(mismatch: &Mismatch, cause: &Cause<'_>, range: Option<&str>) -> Self {
        let symptom = mismatch.symptom;
        let joined = |parts: [&str; 3]| {
            let parts = [if mismatch.is_advice { "advice" } else { "" }]
                .into_iter()
                .chain(parts);
            Vec::from_iter(parts.filter(|part| !part.is_empty())).join("/")
        };
        let id = |circumstance: &str, place: &str| joined([symptom.word(), circumstance, place]);
        let mut groups = Vec::new();
        let mut join = |id, level, spread, counts| {
            groups.push(Group {
                id,
                level,
                spread,
                counts,
            })
        };
        let own = match *cause {
            Cause::Member(place) | Cause::Values(place) => {
                let is_always = matches!(cause, Cause::Member(_)) && symptom != Symptom::Changed;
                let is_plain = matches!(cause, Cause::Member(_)) || symptom == Symptom::Unreadable;
                let circumstance = if is_plain { "" } else { "some-values" };
                if !place.own_type.contains('.') && place.own_type != place.label {
                    let spread = match is_always {
                        true => Spread::Everywhere(place.own_type.clone()),
                        false => Spread::AtLeast(2),
                    };
                    join(id(circumstance, &place.own_type), Level::Type, spread, true);
                }
                // A codec of an earlier release loses many members, and each is a loss of its own.
                let (class, counts) = (symptom.class(), !mismatch.is_of_a_later_release);
                if let Some((holder, _)) = place.label.rsplit_once('.') {
                    let spread = || Spread::AllOf(members_of(holder));
                    join(id("members-of", holder), Level::Parent, spread(), true);
                    join(
                        joined([class, "members-of", holder]),
                        Level::Rest,
                        spread(),
                        true,
                    );
                }
                if let Some((kin, one_in)) = place
                    .member
                    .and_then(kin)
                    .filter(|(_, one_in)| !is_always || *one_in == 2)
                {
                    let id = joined([class, &kin, ""]);
                    join(id, Level::Kin, Spread::Share(kin, one_in), counts);
                }
                if let Some(range) = range {
                    join(
                        joined([class, range, ""]),
                        Level::Value,
                        Spread::Types,
                        counts,
                    );
                }
                id(circumstance, &place.label)
            }
            Cause::Absence(place) => id("without", &place.label),
            Cause::Together(place) => id("together", &place.own_type),
            Cause::Anywhere(rule) => id(rule, ""),
            // A restart ends the trials of a rule, so its first place is a matter of timing.
            Cause::Rule(rule, _) | Cause::Crowded(rule, _) if symptom.costs_a_restart() => {
                id(rule, "")
            }
            Cause::Rule(rule, label) | Cause::Crowded(rule, label) if mismatch.is_advice => {
                let rule = rule.split('/').next().unwrap_or_default();
                join(id(rule, ""), Level::Type, Spread::AtLeast(1), true);
                id(rule, label)
            }
            Cause::Rule(rule, label) => {
                join(id(rule, ""), Level::Type, Spread::Common(rule.into()), true);
                id(rule, label)
            }
            Cause::Crowded(rule, label) => {
                let crowded = format!("{rule}/in-longer-messages");
                join(id(&crowded, ""), Level::Rest, Spread::AtLeast(1), true);
                join(
                    id(rule, ""),
                    Level::Type,
                    Spread::Common(rule.into()),
                    false,
                );
                id(&crowded, label)
            }
            Cause::Family(family) if symptom == Symptom::Changed => {
                let suffix = mismatch.pointer.trim_start_matches('/');
                join(
                    format!("wrong-meaning/{family}"),
                    Level::Type,
                    Spread::AtLeast(2),
                    true,
                );
                join(
                    format!("wrong-meaning/_{suffix}"),
                    Level::Kin,
                    Spread::AtLeast(2),
                    true,
                );
                format!("wrong-meaning/{family}.{suffix}")
            }
            Cause::Family(family) => {
                join(id("meaning", ""), Level::Type, Spread::AtLeast(2), true);
                id("meaning", family)
            }
        };
        if let (Some(rule), Symptom::Accepted) = (cause.rule(), symptom) {
            let counts = !mismatch.is_advice && matches!(cause, Cause::Rule(..));
            let (kind, of_type) = rule.split_once('/').unwrap_or((rule, ""));
            let check = match (kind, of_type) {
                ("multiple-alternatives" | "octets-after-an-inner-value", _) => {
                    "rest-of-an-explicit-tag"
                }
                ("malformed", "integer" | "enumerated") => "malformed/numbers",
                ("wrong-form", _) => "wrong-form",
                _ => "",
            };
            if !check.is_empty() {
                join(
                    format!("accepted/{check}"),
                    Level::Kin,
                    Spread::Rules,
                    counts,
                );
            }
            let is_misfit = matches!(
                kind,
                "wrong-form" | "malformed" | "repeated-member" | "out-of-order"
            );
            if is_misfit && mismatch.skips_an_element {
                join(
                    "accepted/skipped-element".into(),
                    Level::Value,
                    Spread::Rules,
                    counts,
                );
            }
        }
        Self { own, groups }
    }

    pub fn wider(&self) -> Vec<String> {
        let mut all = Vec::from_iter(self.groups.iter().map(|group| group.id.clone()));
        all.dedup();
        all
    }

    /// The failures that have the same key are taken to have one cause.
    pub fn key(&self) -> &str {
        self.groups.first().map_or(&self.own, |group| &group.id)
    }
}

/// The name under which the optional members of a type are noted.
fn members_of(holder: &str) -> String {
    format!("members-of/{holder}")
}

/// The members that a codec is likely to handle with the same code as this one. They are one bug if
/// one in so many of them fails.
fn kin(member: Member<'_>) -> Option<(String, usize)> {
    let has = |suffix| member.helpers().iter().any(|one| one.suffix() == suffix);
    let family = match (member.kind(), member.family()) {
        (Kind::Sequence | Kind::Choice, _) => return None,
        (Kind::OctetString, Some(family)) if family != "octets" => family,
        (kind, _) => return Some((format!("every/{}", slug(&kind.to_string())), 2)),
    };
    let layout = match family {
        "address" | "sms-address" | "tbcd" | "group-id" | "long-group-id" => "tbcd",
        "date-time" | "time-zone" => "time",
        _ if has("mcc") => "plmn",
        _ if family.starts_with("isup-") => "isup",
        _ if family.starts_with("sms-") => "sms",
        _ => family,
    };
    Some((format!("family/{layout}"), 4))
}

/// Integers at which a codec needs another octet or another type, each with the name of the range
/// that it stands for. A fault at many of them goes by the first.
pub const INTEGERS: [(i64, &str); 16] = [
    (0, "integer-0"),
    (127, "integer-127"),
    (128, "integers-from-128-to-255"),
    (255, "integer-255"),
    (256, "integers-from-256"),
    (32_767, "integer-32767"),
    (32_768, "integers-from-32768"),
    (65_535, "integer-65535"),
    (65_536, "integers-from-65536"),
    (1 << 23, "integers-from-8388608"),
    (1 << 24, "integers-from-16777216"),
    (-1, "negative-integers"),
    (-128, "integer-minus-128"),
    (-129, "integers-below-minus-128"),
    (-32_769, "integers-below-minus-32768"),
    (-(1 << 23) - 1, "integers-below-minus-8388608"),
];

/// The name of the octets that an integer takes, unless it takes one and is not negative.
pub fn width_of(number: i64) -> Option<String> {
    let (sign, bits) = (
        if number < 0 { "-" } else { "" },
        (number ^ (number >> 63)).checked_ilog2(),
    );
    let bits = bits.map_or(0, |highest| highest + 1);
    let is_edge = bits % 8 == 0 && bits > 0;
    (!(0..128).contains(&number)).then(|| {
        format!(
            "{sign}{}-octets{}",
            bits.div_ceil(8),
            if is_edge { "-signed" } else { "" }
        )
    })
}
