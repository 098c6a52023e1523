//! Announcements and prompts, at a resource within the switch (TS 29.078 §11.10, §11.13, §11.23,
//! §11.25 and §11.30).

use std::collections::VecDeque;

use serde_json::{Value, json};
use sigcodec::Field;

use super::charging::Meter;
use super::plan::Twist;
use super::{Refusal, Stage, Switch, Topic};
use crate::codes::{self, error};

/// How long an announcement plays, in tenths of a second.
const PLAYING_TIME: u64 = 50;
/// A caller who has heard this many hangs up.
const MOST_ANNOUNCEMENTS: u8 = 12;

/// A PlayAnnouncement or a PromptAndCollectUserInformation.
#[derive(Clone, Debug)]
pub struct Order {
    invoke_id: i64,
    /// For a prompt, the least and the most digits to collect.
    digits: Option<[usize; 2]>,
    reports_start: bool,
    reports_end: bool,
    /// The resource hangs up when the order is done.
    disconnects: bool,
    is_endless: bool,
}

/// The orders that a connected resource has still to carry out.
pub type Orders = VecDeque<Order>;

impl Switch<'_, '_> {
    pub(super) fn connect_resource(&mut self) -> Result<(), Refusal> {
        self.require(self.resource.is_none() && self.stage != Stage::CallerGone)?;
        self.resource = Some(Orders::new());
        let meters = self.meters.iter_mut().filter(|it| it.is_of_resource());
        meters.for_each(|meter| meter.start(self.clock));
        self.record.is_served = true;
        Ok(())
    }

    pub(super) fn disconnect_resource(&mut self) {
        if self.resource.take().is_some() {
            self.close_meters(Meter::is_of_resource);
        }
    }

    pub(super) fn order(
        &mut self,
        invoke_id: i64,
        code: i64,
        argument: Field<'_>,
    ) -> Result<(), Refusal> {
        let integer = |path: &str| argument.field(path).and_then(Field::integer);
        let count =
            |name| integer(&format!("collectedInfo.collectedDigits.{name}")).unwrap_or(1) as usize;
        let is_prompt = code == codes::PROMPT;
        let is_zero = |paths: [&str; 2]| paths.iter().any(|path| integer(path) == Some(0));
        let order = Order {
            invoke_id,
            digits: is_prompt.then(|| ["minimumNbOfDigits", "maximumNbOfDigits"].map(count)),
            reports_start: integer("requestAnnouncementStartedNotification") == Some(1),
            reports_end: !is_zero([
                "requestAnnouncementComplete",
                "requestAnnouncementCompleteNotification",
            ]),
            disconnects: integer("disconnectFromIPForbidden") == Some(0),
            is_endless: !is_prompt
                && integer("informationToSend.inbandInfo.numberOfRepetitions").is_none()
                && is_zero([
                    "informationToSend.inbandInfo.duration",
                    "informationToSend.tone.duration",
                ]),
        };
        // INAP lets a prompt collect digits with no resource connected.
        if is_prompt && !self.dialect.is_camel() && self.resource.is_none() {
            self.resource = Some(Orders::new());
            return self.queue(Order {
                disconnects: true,
                ..order
            });
        }
        self.queue(order)
    }

    fn queue(&mut self, order: Order) -> Result<(), Refusal> {
        let orders = self.resource.as_mut();
        orders
            .ok_or(Refusal::Error(error::UNEXPECTED_SEQUENCE))?
            .push_back(order);
        Ok(())
    }

    pub(super) fn cancel_order(&mut self, invoke_id: i64) -> Result<(), Refusal> {
        let orders = self.resource.as_mut();
        let cancelled = orders.and_then(|orders| {
            orders.remove(orders.iter().position(|it| it.invoke_id == invoke_id)?)
        });
        cancelled.ok_or(Refusal::CancelFailed(invoke_id))?;
        self.say(self.dialect.error(invoke_id, error::CANCELED, Value::Null));
        self.ask(Topic::Resource);
        Ok(())
    }

    /// Whether the resource has an order that will come to an end.
    pub(super) fn is_playing(&self) -> bool {
        self.first_order().is_some_and(|order| !order.is_endless)
    }

    pub(super) fn plays_for_ever(&self) -> bool {
        self.first_order().is_some_and(|order| order.is_endless)
    }

    fn first_order(&self) -> Option<&Order> {
        self.resource.as_ref()?.front()
    }

    /// Takes the next step of the first order.
    pub(super) fn play(&mut self) {
        let Some(order) = self.resource.as_mut().and_then(Orders::front_mut) else {
            return;
        };
        let id = order.invoke_id;
        if std::mem::take(&mut order.reports_start) {
            return self.report_resource(id, "firstAnnouncementStarted");
        }
        let end = self.clock + PLAYING_TIME;
        self.clock = self.next_expiry().map_or(end, |expiry| expiry.min(end));
        self.announcements += 1;
        if self.plan.has(Twist::LeavesAnnouncement) || self.announcements > MOST_ANNOUNCEMENTS {
            return self.caller_hangs_up();
        }
        if let Some(order) = self.resource.as_mut().and_then(Orders::pop_front) {
            self.finish_order(&order);
        }
        self.expire();
    }

    fn finish_order(&mut self, order: &Order) {
        let id = order.invoke_id;
        match order.digits {
            Some(_) if self.plan.has(Twist::NoDigits) => {
                self.reach("no-digits");
                self.say(
                    self.dialect
                        .error(id, error::IMPROPER_CALLER_RESPONSE, Value::Null),
                );
            }
            Some([least, most]) => {
                self.reach("digits");
                let (count, keys) = match self.plan.keys() {
                    Some(key) => (most, format!("{key:x}")),
                    None => (least, "1234567890".into()),
                };
                let digits = String::from_iter(keys.chars().cycle().take(count.clamp(1, 30)));
                let collected = json!({"digitsResponse_digits": digits});
                self.say(self.dialect.result(id, codes::PROMPT, collected));
            }
            None => {
                self.reach("announcement-ends");
                if order.reports_end {
                    self.report_resource(id, "allAnnouncementsComplete");
                }
            }
        }
        let has_failed = order.digits.is_some() && self.plan.has(Twist::NoDigits);
        self.ask(if has_failed {
            Topic::Error
        } else {
            Topic::Resource
        });
        // A service that asked for no report times its next instruction by a clock of its own.
        self.is_excused |= order.digits.is_none() && !order.reports_end;
        if order.disconnects {
            self.disconnect_resource();
        }
    }

    fn report_resource(&mut self, linked_id: i64, what: &str) {
        self.invoke(codes::RESOURCE_REPORT, json!({what: 1}))["linkedID"] = linked_id.into();
    }
}
