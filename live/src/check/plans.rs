//! Which calls a run makes: the directed ones, those that vary a call which reached something new,
//! and random ones from the suite's tape of decisions.

use sigcodec_conformance::{Dice, Liberty};

use crate::switch::Record;
use crate::switch::events::Event;
use crate::switch::initial_dp::Values;
use crate::switch::plan::Plan;
use crate::switch::plan::Twist::{self, *};
use crate::switch::subscribers::Subscriber;

const FAILURES: [Event; 4] = [
    Event::Busy,
    Event::NoAnswer,
    Event::RouteFailure,
    Event::Abandon,
];
/// The long calls take invoke ids past 127, and times past 15 and 16 bits.
const PERIODS: [u16; 8] = [230, 130, 40, 12, 5, 3, 2, 1];
/// The edges of an INTEGER's octets, and the very end of the period.
const LAST_PARTS: [u32; 9] = [0, 1, 9, 10, 127, 128, 255, 256, u32::MAX];
/// The causes of Q.850 table 1 that ISUP carries.
const CAUSES: [u8; 48] = [
    1, 2, 3, 4, 5, 8, 9, 14, 16, 17, 18, 19, 20, 21, 22, 25, 27, 28, 29, 31, 34, 38, 41, 42, 43,
    44, 46, 47, 50, 53, 55, 57, 58, 62, 63, 65, 69, 70, 79, 87, 88, 90, 91, 95, 97, 102, 111, 127,
];
/// How many of a call's first messages and instructions each get a crossing, an error and an abort.
const MOST_DISTURBED: u16 = 12;

/// The twists that change the form of any message, or a detail of any event.
fn details() -> impl Iterator<Item = Twist<'static>> {
    let ids = [0, 126, -128].map(FirstInvokeId);
    let forms = [
        UnknownMember,
        UnknownExtension,
        NoDefaults,
        Unbundled,
        LateEnd,
    ];
    let spellings = Liberty::LEGAL.map(Spelling).into_iter();
    spellings
        .chain(forms)
        .chain(ids)
        .chain([Diagnostics, NoSpecificInformation])
}

fn plan<'c>(twists: impl IntoIterator<Item = Twist<'c>>) -> Plan<'c> {
    Plan::from_iter(twists)
}

fn kinds<'c>() -> [Plan<'c>; 3] {
    [plan([]), plan([Terminating]), plan([Forwarded])]
}

/// The ways in which a short call of any kind can go.
pub fn courses<'c>() -> Vec<Plan<'c>> {
    let mut all = Vec::new();
    for kind in kinds() {
        for periods in [
            kind.clone(),
            kind.clone().with(Periods(1)),
            kind.clone().with(Periods(2)),
        ] {
            all.extend([periods.clone(), periods.with(CalledHangsUp)]);
        }
        for failure in FAILURES {
            let fails = kind.clone().with(Fails(failure));
            all.extend([
                fails.clone(),
                fails.clone().with(FailsAgain),
                fails.with(Periods(1)),
            ]);
        }
        all.push(kind.with(MidCall));
    }
    all
}

/// The calls that every run makes, whatever its seed. The longest come first, to overlap the rest.
pub fn directed<'c>(values: &Values<'c>, subscriber: &Subscriber) -> Vec<Plan<'c>> {
    let mut all = Vec::from_iter(PERIODS.map(|count| plan([Periods(count)])));
    all.extend([Terminating, Forwarded, CalledHangsUp].map(|twist| plan([twist, Periods(20)])));
    all.extend(courses());
    for part in LAST_PARTS.map(LastPart) {
        all.extend([
            plan([part]),
            plan([part, Periods(1)]),
            plan([part, CalledHangsUp]),
        ]);
    }
    for cause in CAUSES.map(Cause) {
        all.extend([plan([cause]), plan([cause, Fails(Event::Busy)])]);
    }
    for kind in kinds() {
        let omissions = values.omissions(&kind, subscriber);
        all.extend(omissions.iter().map(|twist| kind.clone().with(*twist)));
        all.push(omissions.into_iter().fold(kind.clone(), Plan::with));
        all.push(values.twists().fold(kind.clone(), Plan::with));
        if !kind.has(Forwarded) {
            all.extend(values.twists().map(|twist| kind.clone().with(twist)));
        }
    }
    all
}

/// The same call, disturbed at each of its steps and written in each other way.
pub fn variations<'c>(base: &Plan<'c>, record: &Record<'c>) -> Vec<Plan<'c>> {
    let mut twists = Vec::from_iter(details());
    for place in 0..record.messages.min(MOST_DISTURBED) {
        twists.push(Crossing(place));
        twists.extend(
            [Abort(place), ProviderAbort(place)]
                .into_iter()
                .filter(|_| place > 0),
        );
    }
    for place in 0..record.instructions.min(MOST_DISTURBED) {
        twists.extend([Error(place), Reject(place)]);
    }
    let has_reached = |wanted| record.reached.iter().any(|(_, event)| *event == wanted);
    if has_reached("announcement-ends") || has_reached("digits") {
        twists.push(LeavesAnnouncement);
    }
    if has_reached("digits") {
        twists.extend([NoDigits, Keys(0), Keys(2), Keys(9), Keys(11), Keys(12)]);
    }
    twists
        .into_iter()
        .map(|twist| base.clone().with(twist))
        .collect()
}

/// A call with any twists together. The simplest decisions give the plain call.
pub fn random<'c>(dice: &mut Dice<'_>, members: &[Twist<'c>]) -> Plan<'c> {
    let details = Vec::from_iter(details());
    let place = |dice: &mut Dice<'_>| dice.below(7) as u16;
    let mut twists = Vec::new();
    let mut perhaps = |one_in: usize, draw: &dyn Fn(&mut Dice<'_>) -> Twist<'c>| {
        if dice.chance(1, one_in) {
            twists.push(draw(dice));
        }
    };
    perhaps(2, &|dice| dice.one_of(&[Terminating, Forwarded]));
    perhaps(3, &|dice| Fails(dice.one_of(&FAILURES)));
    perhaps(4, &|_| FailsAgain);
    perhaps(2, &|dice| Periods(1 + dice.below(6) as u16));
    perhaps(30, &|dice| Periods(7 + dice.below(60) as u16));
    perhaps(2, &|dice| LastPart(dice.below(600) as u32));
    perhaps(8, &|dice| LastPart(dice.one_of(&LAST_PARTS)));
    perhaps(2, &|_| CalledHangsUp);
    perhaps(6, &|_| MidCall);
    perhaps(4, &|dice| Crossing(place(dice)));
    perhaps(8, &|dice| {
        dice.one_of(&[LeavesAnnouncement, NoDigits, Keys(0), Keys(9)])
    });
    perhaps(10, &|dice| {
        dice.one_of(&[Error as fn(u16) -> Twist<'c>, Reject])(place(dice))
    });
    perhaps(15, &|dice| {
        dice.one_of(&[Abort as fn(u16) -> Twist<'c>, ProviderAbort])(1 + place(dice))
    });
    perhaps(3, &|dice| Cause(dice.one_of(&CAUSES)));
    for _ in 0..3 {
        perhaps(3, &|dice| dice.one_of(&details));
        perhaps(2, &|dice| dice.one_of(members));
    }
    plan(twists)
}
