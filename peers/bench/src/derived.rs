//! The messages as `asn1` derive types, which borrow from the input.
//!
//! Each structure that a message enters lists all its members. One that no message has is a raw
//! string or SEQUENCE, since only the test of its tag costs time.

use asn1::{
    Asn1Read, Asn1Write, BitString, Enumerated, Explicit, Implicit, ObjectIdentifier,
    OctetStringEncoded, ParseError, ParseErrorKind, ParseResult, Parser, Sequence, SequenceOf, Tlv,
};

/// A SEQUENCE of `required` members and then optional ones, each `name [tagging tag] Type`.
macro_rules! sequence {
    ($name:ident { $($first:ident $([$first_tagging:ident $first_tag:tt])? : $first_type:ty,)* }
        optional { $($field:ident $([$tagging:ident $tag:tt])? : $type:ty,)* }) => {
        #[derive(Asn1Read, Asn1Write)]
        pub struct $name<'a> {
            $($(#[$first_tagging($first_tag, required)])? pub $first: $first_type,)*
            $($(#[$tagging($tag)])? pub $field: Option<$type>,)*
        }
    };
}

/// A CHOICE of implicitly tagged alternatives.
macro_rules! choice {
    ($name:ident { $($alternative:ident [$tag:tt] : $type:ty,)* }) => {
        #[derive(Asn1Read, Asn1Write)]
        pub enum $name<'a> {
            $(#[implicit($tag)] $alternative($type),)*
        }
    };
}

type Octets<'a> = &'a [u8];

choice!(Side { Receiving [1]: Octets<'a>, });
choice!(Either { First [0]: Octets<'a>, Second [1]: Octets<'a>, });
choice!(BasicService { Bearer [2]: Octets<'a>, Teleservice [3]: Octets<'a>, });

sequence!(EventReport { event [implicit 0]: Enumerated, } optional {
    information [explicit 2]: EventInformation<'a>, leg [explicit 3]: Side<'a>,
    call [implicit 4]: CallInformation<'a>, extensions [implicit 5]: Sequence<'a>,
});
choice!(EventInformation {
    RouteFailure [2]: Sequence<'a>, Busy [3]: Sequence<'a>, NoAnswer [4]: Sequence<'a>, Answer [5]: Sequence<'a>,
    MidCall [6]: Sequence<'a>, Disconnect [7]: Disconnect<'a>,
});
sequence!(Disconnect {} optional { cause [implicit 0]: Octets<'a>, });
sequence!(CallInformation { message_type [implicit 0]: Enumerated, } optional { assignment [implicit 1]: Octets<'a>, });

sequence!(InitialDp { service_key [implicit 0]: u32, } optional {
    called [implicit 2]: Octets<'a>, calling [implicit 3]: Octets<'a>, category [implicit 5]: Octets<'a>,
    gapping [implicit 7]: Enumerated, capabilities [implicit 8]: Octets<'a>, location_number [implicit 10]: Octets<'a>,
    original_called [implicit 12]: Octets<'a>, extensions [implicit 15]: Sequence<'a>, high_layer [implicit 23]: Octets<'a>,
    additional_calling [implicit 25]: Octets<'a>, bearer [explicit 27]: Either<'a>, event [implicit 28]: Enumerated,
    redirecting [implicit 29]: Octets<'a>, redirection [implicit 30]: Octets<'a>, cause [implicit 17]: Octets<'a>,
    interaction [implicit 32]: Sequence<'a>, carrier [implicit 37]: Octets<'a>, cug_index [implicit 45]: u16,
    cug_interlock [implicit 46]: Octets<'a>, cug_access [implicit 47]: (), imsi [implicit 50]: Octets<'a>,
    state [explicit 51]: State<'a>, location [implicit 52]: Location<'a>, service [explicit 53]: BasicService<'a>,
    call_reference [implicit 54]: Octets<'a>, msc [implicit 55]: Octets<'a>, called_bcd [implicit 56]: Octets<'a>,
    time [implicit 57]: Octets<'a>, forwarding [implicit 58]: (), extension [implicit 59]: Sequence<'a>,
});
sequence!(Location {} optional {
    age: u16, geographical [implicit 0]: Octets<'a>, vlr [implicit 1]: Octets<'a>, number [implicit 2]: Octets<'a>,
    cell [explicit 3]: Either<'a>, container [implicit 4]: Sequence<'a>, lsa [implicit 5]: Octets<'a>,
    msc [implicit 6]: Octets<'a>, geodetic [implicit 7]: Octets<'a>, current [implicit 8]: (), sai [implicit 9]: (),
    eps [implicit 10]: Sequence<'a>, csg [implicit 11]: Sequence<'a>,
});
choice!(State { Idle [0]: (), Busy [1]: (), NotProvided [2]: Octets<'a>, });

pub type ChargingReport<'a> = OctetStringEncoded<CallResult<'a>>;
choice!(CallResult { Duration [0]: Duration<'a>, });
sequence!(Duration { party [explicit 0]: Side<'a>, time [explicit 1]: Time<'a>, } optional {
    active [implicit 2]: bool, released [implicit 3]: (), extensions [implicit 4]: Sequence<'a>, address [implicit 5]: Sequence<'a>,
});
choice!(Time { Plain [0]: u32, Switched [1]: Sequence<'a>, });

sequence!(InterrogationResult { subscriber: Subscriber<'a>, } optional { container: Sequence<'a>, });
sequence!(Subscriber {} optional {
    location [implicit 0]: Location<'a>, state [explicit 1]: State<'a>, container [implicit 2]: Sequence<'a>,
    gprs [implicit 3]: Sequence<'a>, ps_state [implicit 4]: Sequence<'a>, imei [implicit 5]: Octets<'a>,
    classmark [implicit 6]: Octets<'a>, gprs_class [implicit 7]: Sequence<'a>, portability [implicit 8]: Sequence<'a>,
    ims_voice [implicit 9]: Enumerated, activity [implicit 10]: Octets<'a>, radio [implicit 11]: Enumerated,
    eps_state [implicit 12]: Sequence<'a>, eps [implicit 13]: Sequence<'a>, zone [implicit 14]: Octets<'a>,
    daylight [implicit 15]: Enumerated, five_g [implicit 16]: Sequence<'a>,
});

// The members that Release 8 and later add are left out, which is to this side's advantage.
sequence!(SubscriberData {} optional {
    imsi [implicit 0]: Octets<'a>, msisdn [implicit 1]: Octets<'a>, category [implicit 2]: Octets<'a>,
    status [implicit 3]: Enumerated, bearers [implicit 4]: SequenceOf<'a, Octets<'a>>,
    teleservices [implicit 6]: SequenceOf<'a, Octets<'a>>, services [implicit 7]: Sequence<'a>, barring [implicit 8]: Barring<'a>,
    restricted [implicit 9]: (), zones [implicit 10]: Sequence<'a>, broadcast [implicit 11]: Sequence<'a>,
    groups [implicit 12]: Sequence<'a>, camel [implicit 13]: Sequence<'a>, container [implicit 14]: Sequence<'a>,
    carrier [implicit 15]: Sequence<'a>, gprs [implicit 16]: Sequence<'a>, sgsn_restricted [implicit 23]: (),
    access_mode [implicit 24]: Enumerated, lsa [implicit 25]: Sequence<'a>, lmu [implicit 21]: (), lcs [implicit 22]: Sequence<'a>,
    alert_timer [implicit 26]: u8, age [implicit 27]: Octets<'a>, multicall [implicit 28]: Sequence<'a>,
    priority [implicit 29]: Octets<'a>, sgsn_camel [implicit 17]: Sequence<'a>, charging [implicit 18]: Octets<'a>,
    access_restriction [implicit 19]: BitString<'a>,
});
sequence!(Barring { general: BitString<'a>, } optional { home: BitString<'a>, container: Sequence<'a>, });

sequence!(Invoke { id: i8, code: u8, parameter: InitialDp<'a>, } optional {});
choice!(Component { Invoke [1]: Invoke<'a>, });

pub struct Begin<'a> {
    pub otid: Octets<'a>,
    pub context: ObjectIdentifier,
    pub component: Component<'a>,
}

/// The contents of an APPLICATION or EXTERNAL element, whose tags the derive macros cannot state.
fn contents<'a>(parser: &mut Parser<'a>, first_octet: u8) -> ParseResult<Octets<'a>> {
    let element: Tlv = parser.read_element()?;
    match element.tag() {
        tag if tag.as_u8() == Some(first_octet) => Ok(element.data()),
        actual => Err(ParseError::new(ParseErrorKind::UnexpectedTag { actual })),
    }
}

fn only(octets: Octets<'_>, first_octet: u8) -> ParseResult<Octets<'_>> {
    asn1::parse(octets, |parser| contents(parser, first_octet))
}

pub fn begin(octets: Octets<'_>) -> ParseResult<Begin<'_>> {
    asn1::parse(only(octets, 0x62)?, |parser| {
        let otid = contents(parser, 0x48)?;
        let request = asn1::parse(only(contents(parser, 0x6b)?, 0x28)?, |external| {
            external.read_element::<ObjectIdentifier>()?;
            only(contents(external, 0xa0)?, 0x60)
        })?;
        let context = asn1::parse(request, |request| {
            request.read_element::<Option<Implicit<BitString, 0>>>()?;
            request
                .read_element::<Explicit<ObjectIdentifier, 1>>()
                .map(Explicit::into_inner)
        })?;
        Ok(Begin {
            otid,
            context,
            component: asn1::parse_single(contents(parser, 0x6c)?)?,
        })
    })
}
