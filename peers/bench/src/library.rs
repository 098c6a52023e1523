//! The library beside `rasn`, `asn1` and a bare walk.
//!
//! Before any timing each side encodes what it decoded, and must give the same octets. So each
//! holds every value of the message.

use std::hint::black_box;

use anyhow::{Context, Result, anyhow, ensure};
use gsm_cap::operations::{ApplyChargingReportArg, EventReportBcsmArg, InitialDpArg};
use gsm_cap::types::CamelCallResult;
use gsm_map::operations::subscriber_data::InsertSubscriberDataArg;
use gsm_map::operations::subscriber_info::AnyTimeInterrogationRes;
use rasn::ber;
use sigcodec::{Catalogue, Codec, Options};

use crate::messages::{self, Sample};
use crate::table::{self, geometric_mean, ratio, whole};
use crate::timing::{race, side};
use crate::{derived, walk};

/// Nanoseconds a message.
struct Timings {
    name: &'static str,
    octets: usize,
    /// sigcodec, rasn, asn1, the bare walk.
    decode: [f64; 4],
    /// sigcodec, rasn.
    encode: [f64; 2],
    /// Octets to JSON text, JSON text to octets, octets to `Value`, `Value` to octets.
    json: [f64; 4],
}

/// A value that `rasn` decodes whole, in as many calls as that takes.
trait Rasn: Sized {
    fn read(octets: &[u8]) -> Option<Self>;
    fn write(&self) -> Option<Vec<u8>>;
}

struct Plain<T>(T);

impl<T: rasn::Decode + rasn::Encode> Rasn for Plain<T> {
    fn read(octets: &[u8]) -> Option<Self> {
        ber::decode(octets).ok().map(Self)
    }

    fn write(&self) -> Option<Vec<u8>> {
        ber::encode(&self.0).ok()
    }
}

impl Rasn for CamelCallResult {
    fn read(octets: &[u8]) -> Option<Self> {
        ber::decode(&ber::decode::<ApplyChargingReportArg>(octets).ok()?.0).ok()
    }

    fn write(&self) -> Option<Vec<u8>> {
        ber::encode(&ApplyChargingReportArg(ber::encode(self).ok()?.into())).ok()
    }
}

/// The dialogue stays octets on this side, which is to its advantage.
struct Begin(tcap::TcapMessage, InitialDpArg);

impl Rasn for Begin {
    fn read(octets: &[u8]) -> Option<Self> {
        let message = ber::decode(octets).ok()?;
        let tcap::TcapMessage::Begin(begin) = &message else {
            return None;
        };
        let tcap::Component::Invoke(invoke) = begin.components.as_ref()?.first()? else {
            return None;
        };
        let argument = ber::decode(invoke.parameter.as_ref()?.as_bytes()).ok()?;
        Some(Self(message, argument))
    }

    fn write(&self) -> Option<Vec<u8>> {
        let (message, argument) = (ber::encode(&self.0).ok()?, ber::encode(&self.1).ok()?);
        message.ends_with(&argument).then_some(message)
    }
}

fn rasn_value<R: Rasn>(octets: &[u8]) -> Result<R> {
    let value = R::read(octets).context("rasn refuses the message")?;
    ensure!(
        value.write().as_deref() == Some(octets),
        "rasn holds other values"
    );
    Ok(value)
}

fn operation<'a, R: Rasn, A>(
    sample: &'a Sample,
    walk: impl Fn(&[u8]) -> Option<usize>,
) -> Result<Timings>
where
    A: asn1::Asn1Readable<'a> + asn1::Asn1Writable,
{
    let (schema, octets) = (sample.schema, &sample.octets[..]);
    let (tree, rasn) = (schema.decode(octets)?, rasn_value::<R>(octets)?);
    let again = asn1::write_single(&asn1::parse_single::<A>(octets)?)
        .map_err(|_| anyhow!("asn1 cannot write"))?;
    ensure!(
        again == octets && tree.encode() == octets && walk(octets).is_some(),
        "the sides differ on {}",
        sample.name
    );
    let (text, mut codecs, mut outs) = (
        sample.tree.to_string(),
        [(); 3].map(|()| Codec::default()),
        [const { Vec::new() }; 3],
    );
    let ([decoder, shower, reader], [encoded, shown, read]) = (&mut codecs, &mut outs);
    Ok(Timings {
        name: sample.name,
        octets: octets.len(),
        decode: race([
            side(octets, |octets| {
                _ = black_box(&decoder.decode(schema, octets))
            }),
            side(octets, |octets| _ = black_box(&R::read(octets))),
            side(octets, |octets| {
                _ = black_box(&asn1::parse_single::<A>(octets))
            }),
            side(octets, |octets| _ = black_box(walk(octets))),
        ]),
        encode: race([
            side(&tree, |tree| tree.encode_into(cleared(encoded))),
            side(&rasn, |value| _ = black_box(value.write())),
        ]),
        json: race([
            side(octets, |octets| {
                _ = shower
                    .decode(schema, octets)
                    .map(|tree| tree.write_json(cleared(shown)))
            }),
            side(&text[..], |text| {
                _ = reader
                    .read_json(schema, text)
                    .map(|tree| tree.encode_into(cleared(read)))
            }),
            side(octets, |octets| {
                _ = black_box(schema.decode(octets).map(|tree| tree.to_value()))
            }),
            side(&sample.tree, |tree| _ = black_box(schema.encode(tree))),
        ]),
    })
}

fn cleared(out: &mut Vec<u8>) -> &mut Vec<u8> {
    black_box(&*out);
    out.clear();
    out
}

fn begin() -> Result<Timings> {
    let mut codecs =
        [(); 6].map(|()| sigcodec::tcap::Codec::new(Catalogue::builtin(), Options::new()));
    let [keeper, decoder, shower, reader, builder, writer] = &mut codecs;
    let (tree, mut outs) = (messages::begin()?, [const { Vec::new() }; 3]);
    let (text, octets, [encoded, shown, read]) = (
        tree.to_string(),
        &keeper.read_value(&tree, None)?.encode()[..],
        &mut outs,
    );
    let (message, rasn, asn1) = (
        keeper.decode(octets, None)?,
        rasn_value::<Begin>(octets)?,
        derived::begin(octets)?,
    );
    let same =
        (Some(asn1.otid), Some(asn1.context.to_string())) == (message.otid(), message.context());
    ensure!(
        same && octets.ends_with(&asn1::write_single(&asn1.component)?),
        "asn1 holds other values"
    );
    ensure!(
        message.encode() == octets
            && message
                .components()
                .all(|component| component.parameter().is_some()),
        "sigcodec differs"
    );
    Ok(Timings {
        name: "TCAP Begin",
        octets: octets.len(),
        decode: race([
            side(octets, |octets| {
                _ = black_box(&decoder.decode(octets, None))
            }),
            side(octets, |octets| _ = black_box(&Begin::read(octets))),
            side(octets, |octets| _ = black_box(&derived::begin(octets))),
            side(octets, |octets| _ = black_box(walk::count(octets))),
        ]),
        encode: race([
            side(&message, |message| message.encode_into(cleared(encoded))),
            side(&rasn, |value| _ = black_box(value.write())),
        ]),
        json: race([
            side(octets, |octets| {
                _ = shower
                    .decode(octets, None)
                    .map(|message| message.write_json(cleared(shown)))
            }),
            side(&text[..], |text| {
                _ = reader
                    .read_json(text, None)
                    .map(|message| message.encode_into(cleared(read)))
            }),
            side(octets, |octets| {
                _ = black_box(
                    builder
                        .decode(octets, None)
                        .map(|message| message.to_value()),
                )
            }),
            side(&tree, |tree| {
                _ = black_box(
                    writer
                        .read_value(tree, None)
                        .map(|message| message.encode()),
                )
            }),
        ]),
    })
}

pub fn run() -> Result<()> {
    let all = [
        operation::<Plain<EventReportBcsmArg>, derived::EventReport>(
            &messages::event_report()?,
            walk::count,
        )?,
        operation::<Plain<InitialDpArg>, derived::InitialDp>(
            &messages::initial_dp()?,
            walk::count,
        )?,
        operation::<CamelCallResult, derived::ChargingReport>(
            &messages::charging_report()?,
            walk::count_opened,
        )?,
        operation::<Plain<AnyTimeInterrogationRes>, derived::InterrogationResult>(
            &messages::interrogation_result()?,
            walk::count,
        )?,
        operation::<Plain<InsertSubscriberDataArg>, derived::SubscriberData>(
            &messages::subscriber_data()?,
            walk::count,
        )?,
        begin()?,
    ];
    let decode_ratios =
        |&Timings {
             decode: [ours, rasn, asn1, walk],
             ..
         }: &Timings| [rasn / ours, asn1 / ours, ours / walk];
    let mean = |ratio_of: &dyn Fn(&Timings) -> f64| ratio(geometric_mean(all.iter().map(ratio_of)));

    table::heading(
        "Decoding, in nanoseconds",
        &[
            "Message",
            "Octets",
            "sigcodec",
            "rasn",
            "asn1",
            "Bare walk",
            "rasn ÷ sigcodec",
            "asn1 ÷ sigcodec",
            "sigcodec ÷ walk",
        ],
    );
    for one in &all {
        table::row(
            one.name,
            [one.octets.to_string()]
                .into_iter()
                .chain(one.decode.map(whole))
                .chain(decode_ratios(one).map(ratio)),
        );
    }
    let means = [0, 1, 2].map(|column| mean(&|one| decode_ratios(one)[column]));
    table::row(
        "Geometric mean",
        [const { String::new() }; 5].into_iter().chain(means),
    );

    table::heading(
        "Encoding, in nanoseconds",
        &["Message", "sigcodec", "rasn", "rasn ÷ sigcodec"],
    );
    for one in &all {
        table::row(
            one.name,
            one.encode
                .map(whole)
                .into_iter()
                .chain([ratio(one.encode[1] / one.encode[0])]),
        );
    }
    table::row(
        "Geometric mean",
        [
            String::new(),
            String::new(),
            mean(&|one| one.encode[1] / one.encode[0]),
        ],
    );

    table::heading(
        "JSON with helpers, in nanoseconds",
        &[
            "Message",
            "Octets to text",
            "Text to octets",
            "Octets to `Value`",
            "`Value` to octets",
        ],
    );
    all.iter()
        .for_each(|one| table::row(one.name, one.json.map(whole)));
    Ok(())
}
