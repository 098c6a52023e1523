//! Requests for call information, and their reports (TS 29.078 §11.6 and §11.7).

use serde_json::{Value, json};
use sigcodec::Field;

use super::plan::Twist;
use super::{Refusal, Switch};
use crate::codes;
use crate::dialect::{leg_in, receiving_side};

impl Switch<'_, '_> {
    pub(super) fn request_information(&mut self, argument: Field<'_>) -> Result<(), Refusal> {
        let leg = Self::known_leg(argument.field("legID").and_then(leg_in).unwrap_or(2))?;
        let list = argument.field("requestedInformationTypeList");
        let types = list.iter().flat_map(|list| list.children());
        self.information[usize::from(leg) - 1] = types.filter_map(Field::integer).collect();
        Ok(())
    }

    /// Sends the report that is pending on a leg which is released with this cause.
    pub(super) fn report_information(&mut self, leg: u8, cause: u8) {
        let types = std::mem::take(&mut self.information[usize::from(leg) - 1]);
        let entries = types.into_iter().filter_map(|kind| {
            let value = self.information_value(kind, leg, cause)?;
            Some(json!({"requestedInformationType": kind, "requestedInformationValue": value}))
        });
        let entries = Vec::from_iter(entries);
        if !entries.is_empty() {
            let names_leg = leg == 1 || !self.plan.has(Twist::NoDefaults);
            let leg = names_leg.then(|| receiving_side(leg));
            let report = json!({"requestedInformationList": entries, "legID": leg});
            self.invoke(codes::INFORMATION_REPORT, report);
        }
    }

    fn information_value(&self, kind: i64, leg: u8, cause: u8) -> Option<Value> {
        let answered = self.answered_at.unwrap_or(self.clock);
        // The caller counts as connected since InitialDP, and has no time of attempt.
        let [attempt, connected] = match leg {
            1 => [0, self.clock],
            _ => [
                answered - self.routed_at.unwrap_or(answered),
                self.clock - answered,
            ],
        };
        Some(match kind {
            0 => json!({"callAttemptElapsedTimeValue": (attempt / 10).min(255)}),
            1 => {
                // Every call starts at noon on the 15th, and lasts less than a day.
                let seconds = 12 * 3600 + self.clock / 10;
                let [day, hour] = [15 + seconds / 86_400, seconds / 3600 % 24];
                let time = format!(
                    "2501{day}{hour:02}{:02}{:02}",
                    seconds / 60 % 60,
                    seconds % 60
                );
                match self.dialect.is_camel() {
                    true => json!({"callStopTimeValue_yyyymmddhhmmss": format!("20{time}")}),
                    false => json!({"callStopTimeValue_yymmddhhmmss": time}),
                }
            }
            2 => json!({"callConnectedElapsedTimeValue": connected}),
            3 => json!({"calledAddressValue_digits": self.subscriber.other}),
            30 => json!({"releaseCauseValue": self.cause_octets(cause)}),
            _ => return None,
        })
    }
}
