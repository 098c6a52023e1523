//! The ApplyChargingReport argument in variant `camel2`: a CHOICE inside an OCTET STRING.

use asn1::OctetStringEncoded;

use super::call_information_report::ReceivingSide;
use super::member::{Member, choice, sequence};
use super::scalar::Integer;
use super::shape::Shape;
use super::{Object, Refusal};

pub(super) type Argument = OctetStringEncoded<CallResult>;

impl Member for Argument {
    const SHAPE: &'static Shape = &Shape::Wrapped(CallResult::SHAPE);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        Ok(CallResult::take(object, name)?.map(Self::new))
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        self.get().show(object, name)
    }
}

choice! {
    enum CallResult {
        #[implicit(0)] TimeDuration(TimeDuration) as "timeDurationChargingResult",
    }
}

sequence! {
    struct TimeDuration {
        #[explicit(0, required)] party as "partyToCharge": ReceivingSide,
        #[explicit(1, required)] time as "timeInformation": TimeInformation,
        #[implicit(2)] active as "callActive": Option<bool> = 1,
    }
}

choice! {
    enum TimeInformation {
        #[implicit(0)] NoSwitch(Integer<0, 864_000>) as "timeIfNoTariffSwitch",
        #[implicit(1)] Switch(TariffSwitch) as "timeIfTariffSwitch",
    }
}

sequence! {
    struct TariffSwitch {
        #[implicit(0, required)] since as "timeSinceTariffSwitch": Integer<0, 864_000>,
        #[implicit(1)] interval as "tariffSwitchInterval": Option<Integer<1, 864_000>>,
    }
}
