//! Requests for call information, and their reports (TS 29.078 §11.6 and §11.7).

use super::judge::{Judge, Mark};
use crate::calls::action::Items;
use crate::calls::rule::{self, Protocol};

/// The values of RequestedInformationType.
const ITEMS: [(u32, &str); 5] = [
    (0, "callAttemptElapsedTime"),
    (1, "callStopTime"),
    (2, "callConnectedElapsedTime"),
    (3, "calledAddress"),
    (30, "releaseCause"),
];

#[derive(Clone, Debug)]
struct Request {
    items: Items,
    asked: Mark,
    cancelled: Option<Mark>,
    /// Another request for the leg came before the report. It may have replaced this one, or have
    /// crossed its report, so a second report is allowed but not required.
    is_repeated: bool,
    is_optional: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Requests {
    /// At most one for each leg.
    pending: Vec<Request>,
    /// The last report, unless the service has made another connection since.
    reported: Option<Mark>,
}

impl Requests {
    pub fn has_pending(&self) -> bool {
        self.pending.iter().any(|it| it.cancelled.is_none())
    }

    pub fn ask(&mut self, mut items: Items, now: Mark) {
        let earlier = self.pending.iter().position(|it| it.items.leg == items.leg);
        let earlier = earlier.map(|at| self.pending.swap_remove(at));
        items.types &= earlier.as_ref().map_or(u32::MAX, |it| it.items.types);
        self.pending.push(Request {
            items,
            asked: now,
            cancelled: None,
            is_repeated: earlier.is_some(),
            is_optional: false,
        });
    }

    pub fn cancel(&mut self, now: Mark) {
        for request in &mut self.pending {
            request.cancelled.get_or_insert(now);
        }
    }

    pub fn reconnect(&mut self) {
        self.reported = None;
    }

    pub fn report(&mut self, items: Items, is_whole: bool, judge: &mut Judge<'_, '_>) {
        self.reported = Some(judge.now);
        let (leg, is_inap) = (items.leg, judge.protocol == Protocol::Inap);
        let is_live = |it: &Request| !it.cancelled.is_some_and(|mark| judge.has_heard(mark));
        let place = |fits: &dyn Fn(&Request) -> bool| {
            self.pending.iter().position(|it| is_live(it) && fits(it))
        };
        // The default leg of INAP is not known.
        let Some(at) = place(&|it| it.items.leg == leg).or_else(|| place(&|_| is_inap)) else {
            if is_whole {
                judge.find(
                    rule::INFORMATION_NOT_REQUESTED,
                    format_args!("no request for leg {leg} is pending"),
                );
            }
            return;
        };
        let request = &mut self.pending[at];
        let lacking = request.items.types & !items.types;
        let lacking = ITEMS.iter().find(|(number, _)| lacking >> number & 1 == 1);
        // Where an earlier request may be unseen, this may be the report on that one.
        if let Some((_, name)) = lacking.filter(|_| is_whole || judge.has_heard(request.asked)) {
            let frame = request.asked.frame;
            judge.find(
                rule::INFORMATION_INCOMPLETE,
                format_args!("{name} is missing, which frame {frame} asked for"),
            );
        }
        if std::mem::take(&mut request.is_repeated) {
            request.is_optional = true;
        } else {
            self.pending.swap_remove(at);
        }
    }

    /// Takes a charging report that says the call was released at the end of its period.
    pub fn check_order(&self, judge: &mut Judge<'_, '_>) {
        // An earlier report was on a leg that had been released before.
        let limit = judge.clocks.crossing + judge.clocks.spread;
        let is_of_release = |mark: &Mark| judge.now.since(*mark) <= Some(limit);
        if let Some(Mark { frame, .. }) = self.reported.filter(is_of_release) {
            judge.find(
                rule::REPORT_ORDER,
                format_args!("it belongs before the call information of frame {frame}"),
            );
        }
    }

    /// Takes the End of the switch.
    pub fn end(&mut self, judge: &mut Judge<'_, '_>) {
        for request in self.pending.drain(..) {
            if request.cancelled.is_none() && !request.is_optional && judge.has_heard(request.asked)
            {
                let (leg, frame) = (request.items.leg, request.asked.frame);
                judge.find(
                    rule::INFORMATION_REPORT_MISSING,
                    format_args!("the request of frame {frame} for leg {leg} has no report"),
                );
            }
        }
    }
}
