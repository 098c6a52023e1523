//! The library beside `rasn`, `asn1`, `asn1c` and a bare walk.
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
use sigcodec::{Catalogue, Codec, Options, Tree};

use crate::library_tables::{self, Timings};
use crate::messages::{self, Sample};
use crate::timing::{race, side};
use crate::{asn1c, derived, spellings, walk};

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
    let levels = tree.root().member().wrappers().len();
    let (text, mut codecs, mut outs) = (
        sample.tree.to_string(),
        [(); 3].map(|()| Codec::default()),
        [const { Vec::new() }; 3],
    );
    let ([decoder, shower, reader], [encoded, shown, read]) = (&mut codecs, &mut outs);
    Ok(Timings {
        name: sample.name,
        decode: race([
            side(octets, |octets| {
                _ = black_box(&decoder.decode(schema, octets))
            }),
            side(octets, |octets| _ = black_box(&R::read(octets))),
            side(octets, |octets| {
                _ = black_box(&asn1::parse_single::<A>(octets))
            }),
            asn1c::Decoder::of_operation(&tree, octets)?.side(),
            side(octets, |octets| _ = black_box(walk(octets))),
        ]),
        spellings: spelt::<R, _>(octets, levels, || {
            let mut codec = Codec::default();
            move |octets, again| {
                let tree = black_box(codec.decode(schema, octets));
                again
                    .into_iter()
                    .for_each(|again| *again = tree.as_ref().ok().map(Tree::encode));
            }
        })?,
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

/// Times the other spellings of a message whose outermost SEQUENCE is `levels` levels in.
/// A `decoder` gives what it encodes again, if it has a place for that.
fn spelt<R: Rasn, D: FnMut(&[u8], Option<&mut Option<Vec<u8>>>)>(
    plain: &[u8],
    levels: usize,
    decoder: impl Fn() -> D,
) -> Result<[f64; 4]> {
    let (unknown, indefinite) = (
        spellings::with_unknown(plain, levels),
        spellings::indefinite(plain),
    );
    for (spelling, canonical) in [(&unknown, &unknown[..]), (&indefinite, plain)] {
        let mut again = None;
        decoder()(spelling, Some(&mut again));
        ensure!(
            spelling != plain && again.as_deref() == Some(canonical),
            "sigcodec differs"
        );
    }
    let theirs = R::read(&indefinite).context("rasn refuses indefinite lengths")?;
    // The Begin keeps its parameter as it was spelt, and so gives nothing here.
    ensure!(
        theirs.write().is_none_or(|again| again == plain),
        "rasn holds other values"
    );
    let ours = |octets| {
        let mut decode = decoder();
        side(octets, move |octets: &[u8]| decode(octets, None))
    };
    let rasn = side(&indefinite[..], |octets| _ = black_box(&R::read(octets)));
    Ok(race([ours(plain), ours(&unknown), ours(&indefinite), rasn]))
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
    ensure!(message.encode() == octets, "sigcodec differs");
    let argument = message
        .components()
        .next()
        .and_then(|invoke| invoke.parameter());
    let argument = argument.context("sigcodec leaves the argument unread")?;
    Ok(Timings {
        name: "TCAP Begin",
        decode: race([
            side(octets, |octets| {
                _ = black_box(&decoder.decode(octets, None))
            }),
            side(octets, |octets| _ = black_box(&Begin::read(octets))),
            side(octets, |octets| _ = black_box(&derived::begin(octets))),
            asn1c::Decoder::of_begin(&argument, octets)?.side(),
            side(octets, |octets| _ = black_box(walk::count(octets))),
        ]),
        spellings: spelt::<Begin, _>(octets, 3, || {
            let mut codec = sigcodec::tcap::Codec::new(Catalogue::builtin(), Options::new());
            move |octets, again| {
                let message = black_box(codec.decode(octets, None));
                again
                    .into_iter()
                    .for_each(|again| *again = message.as_ref().ok().map(|read| read.encode()));
            }
        })?,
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
    library_tables::print_all(&all);
    Ok(())
}
