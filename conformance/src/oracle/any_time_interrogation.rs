//! The AnyTimeInterrogation result in variants `map3` and `map3-explicit`.

use asn1::{Null, OwnedBitString};

use super::member::{Member, choice, sequence};
use super::packing::{AddressString, Binary, Cell, Lai, LocationNumber, Tbcd};
use super::scalar::{Integer, WideEnumerated};
use super::shape::Shape;
use super::{Object, Refusal};

sequence! {
    struct Answer {
        subscriber as "subscriberInfo": SubscriberInfo,
    }
}

impl Answer {
    /// The same answer with the table's `a0` in place of TS 29.002's `80`.
    pub(super) fn with_explicit_position(mut self) -> Self {
        if let Some(location) = &mut self.subscriber.location
            && let Some(Position::Implicit(octets)) = location.position.take()
        {
            location.position = Some(Position::Explicit(octets));
        }
        self
    }
}

sequence! {
    struct SubscriberInfo {
        #[implicit(0)] location as "locationInformation": Option<Location>,
        #[explicit(1)] state as "subscriberState": Option<State>,
        #[implicit(8)] portability as "mnpInfoRes": Option<Portability>,
    }
}

sequence! {
    struct Location {
        age as "ageOfLocationInformation": Option<Integer<0, 32_767>>,
        position as "geographicalInformation": Option<Position>,
        #[implicit(1)] vlr as "vlr-number": Option<AddressString>,
        #[implicit(2)] number as "locationNumber": Option<LocationNumber>,
        #[explicit(3)] area as "cellGlobalIdOrServiceAreaIdOrLAI": Option<Area>,
        #[implicit(5)] lsa as "selectedLSA-Id": Option<Binary>,
        #[implicit(6)] msc as "msc-Number": Option<AddressString>,
        #[implicit(7)] geodetic as "geodeticInformation": Option<Binary>,
        #[implicit(8)] current as "currentLocationRetrieved": Option<Null>,
        #[implicit(9)] is_service_area as "sai-Present": Option<Null>,
        #[implicit(10)] eps as "locationInformationEPS": Option<EpsLocation>,
        #[implicit(11)] csg as "userCSGInformation": Option<Csg>,
    }
}

/// One member with two spellings, both of which are read.
#[derive(asn1::Asn1Read, asn1::Asn1Write)]
pub(super) enum Position {
    #[implicit(0)]
    Implicit(Binary),
    #[explicit(0)]
    Explicit(Binary),
}

impl Member for Position {
    const SHAPE: &'static Shape = &Shape::Position;

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        Ok(Binary::take(object, name)?.map(Self::Implicit))
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        let (Self::Implicit(octets) | Self::Explicit(octets)) = self;
        octets.show(object, name)
    }
}

choice! {
    enum Area {
        #[implicit(0)] Cell(Cell) as "cellGlobalIdOrServiceAreaIdFixedLength",
        #[implicit(1)] Lai(Lai) as "laiFixedLength",
    }
}

sequence! {
    struct EpsLocation {
        #[implicit(0)] cell as "e-utranCellGlobalIdentity": Option<Binary>,
        #[implicit(1)] area as "trackingAreaIdentity": Option<Binary>,
        #[implicit(3)] position as "geographicalInformation": Option<Binary>,
        #[implicit(4)] geodetic as "geodeticInformation": Option<Binary>,
        #[implicit(5)] current as "currentLocationRetrieved": Option<Null>,
        #[implicit(6)] age as "ageOfLocationInformation": Option<Integer<0, 32_767>>,
    }
}

sequence! {
    struct Csg {
        #[implicit(0, required)] identity as "csg-Id": OwnedBitString,
        #[implicit(2)] access_mode as "accessMode": Option<Binary>,
        #[implicit(3)] membership as "cmi": Option<Binary>,
    }
}

choice! {
    enum State {
        #[implicit(0)] Idle(Null) as "assumedIdle",
        #[implicit(1)] Busy(Null) as "camelBusy",
        NotReachable(WideEnumerated) as "netDetNotReachable",
        #[implicit(2)] NotProvided(Null) as "notProvidedFromVLR",
    }
}

sequence! {
    struct Portability {
        #[implicit(0)] routeing_number as "routeingNumber": Option<Tbcd>,
        #[implicit(1)] imsi as "imsi": Option<Tbcd>,
        #[implicit(2)] msisdn as "msisdn": Option<AddressString>,
        #[implicit(3)] status as "numberPortabilityStatus": Option<WideEnumerated>,
    }
}
