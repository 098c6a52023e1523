//! Breaks a message in one way.

use serde_json::json;
use sigcodec::hex;
use sigcodec::schema::Kind;

use super::Messages;
use super::piece::{Contents, Form, GIVEN, Need, Nest, Piece};
use crate::ber::{CONSTRUCTED, Tag};
use crate::dice::{Dice, Stream};
use crate::fault::{self, Fault, InvalidCase, Offence, STRANGER};
use crate::generate::joined;

/// `[PRIVATE 30]`, which neither ITU-T nor ANSI TCAP uses.
const FOREIGN_TAG: u8 = 0xde;

pub(super) struct Site {
    /// The same for one fault at one place in every message.
    pub key: u32,
    route: Vec<usize>,
    /// None stands for any fault of a parameter.
    fault: Option<Fault>,
}

pub(super) fn sites(message: &Piece<'_>) -> Vec<Site> {
    let mut sites = Vec::new();
    collect(message, &mut Vec::new(), true, Stream::new(0), &mut sites);
    sites
}

fn collect(
    piece: &Piece<'_>,
    route: &mut Vec<usize>,
    is_last: bool,
    place: Stream,
    sites: &mut Vec<Site>,
) {
    let (number, kind) = match piece.contents {
        Contents::Primitive(Tag(_, number), kind, _) => (number, Some(kind)),
        Contents::Constructed(Tag(_, number), _) => (number, Some(Kind::Sequence)),
        _ => (0, None),
    };
    let place = place.named(piece.name).fork(number.into());
    let is_string = matches!(kind, Some(Kind::OctetString | Kind::BitString));
    let mut given = piece.keys.iter().filter(|(.., forms)| *forms == GIVEN);
    let is_given = given.any(|(key, ..)| key == piece.name);
    let offers = [
        (Fault::Cut, route.is_empty()),
        (Fault::TrailingOctet, route.is_empty()),
        (Fault::WrongForm, kind.is_some() && !is_string),
        (
            Fault::WrongLength,
            matches!(kind, Some(Kind::Integer | Kind::Null)),
        ),
        (
            Fault::ForeignTag,
            route.is_empty() || piece.need != Need::Optional,
        ),
        (
            Fault::Missing,
            piece.need == Need::Required || (piece.need == Need::Implied && is_last),
        ),
        (Fault::BelowRange, piece.range.is_some()),
        (Fault::AboveRange, piece.range.is_some()),
        (Fault::UnknownKey, piece.nest == Nest::Object),
        (Fault::WrongType, is_given),
        (Fault::OddHex, is_string),
        (Fault::NameDisagrees, !piece.names.is_empty()),
    ];
    let offers = offers
        .into_iter()
        .map(|(fault, applies)| (Some(fault), applies));
    let offers = offers.chain([(None, matches!(piece.contents, Contents::Parameter(..)))]);
    for ((fault, _), index) in offers.zip(0..).filter(|((_, applies), _)| *applies) {
        let key = place
            .fork(2 * index + u64::from(is_last))
            .up_to(u32::MAX.into()) as u32;
        sites.push(Site {
            key,
            route: route.clone(),
            fault,
        });
    }
    for (index, inner) in piece.inner().iter().enumerate() {
        route.push(index);
        collect(inner, route, index + 1 == piece.inner().len(), place, sites);
        route.pop();
    }
}

pub(super) fn at<'p, 'a>(message: &'p mut Piece<'a>, route: &[usize]) -> &'p mut Piece<'a> {
    route
        .iter()
        .fold(message, |piece, &index| &mut piece.inner_mut()[index])
}

/// Draws a valid message and breaks it.
pub(crate) fn draw(messages: &Messages<'_>, dice: &mut Dice<'_>) -> InvalidCase {
    let (mut message, _) = messages.draw(dice);
    let sites = sites(&message);
    let site = dice
        .keyed(&sites, |site| site.key)
        .expect("any message can be cut");
    let mut path = message.path(&site.route);
    let (fault, in_tree, in_octets) = match (site.fault, site.route.split_last()) {
        (Some(Fault::Missing), Some((&index, above))) => {
            let parent = at(&mut message, above);
            let need = parent.inner()[index].need;
            // A later member in its place would be a wrong tag, not a missing one.
            let was_last = index + 1 == parent.inner().len();
            if let Contents::Constructed(_, inner) = &mut parent.contents {
                inner.remove(index);
            }
            (Fault::Missing, need == Need::Required, was_last)
        }
        (Some(fault), _) => {
            let piece = at(&mut message, &site.route);
            let in_octets = fault.offence() != Offence::Tree;
            let in_tree = fault.offence() != Offence::Structure;
            if in_tree {
                break_value(piece, fault, &mut path);
            } else {
                piece.contents = Contents::Verbatim(broken_octets(piece, fault, dice));
            }
            (fault, in_tree, in_octets)
        }
        (None, _) => break_parameter(messages, at(&mut message, &site.route), &mut path, dice),
    };
    InvalidCase {
        fault,
        tree: in_tree.then(|| message.tree(Form::Given)),
        octets: in_octets.then(|| message.element().octets()),
        path,
    }
}

fn broken_octets(piece: &mut Piece<'_>, fault: Fault, dice: &mut Dice<'_>) -> Vec<u8> {
    if let (Fault::WrongLength, Contents::Primitive(_, kind, contents)) =
        (fault, &mut piece.contents)
    {
        *contents = if *kind == Kind::Null {
            vec![0]
        } else {
            Vec::new()
        };
    }
    let mut octets = piece.element().octets();
    if fault == Fault::ForeignTag {
        octets[0] = FOREIGN_TAG | octets[0] & CONSTRUCTED;
    }
    fault::damage(&mut octets, fault, dice);
    octets
}

/// Gives the piece other keys, and for a range other contents too.
fn break_value(piece: &mut Piece<'_>, fault: Fault, path: &mut String) {
    let name = piece.name;
    let given = match (fault, piece.range, &mut piece.contents) {
        (Fault::UnknownKey, ..) => {
            *path = joined(path, STRANGER);
            return piece.keys.push((STRANGER.to_owned(), json!({}), GIVEN));
        }
        (Fault::NameDisagrees, ..) => {
            *path += "_name";
            vec![
                (name.to_owned(), json!(0)),
                (format!("{name}_name"), piece.names[1].into()),
            ]
        }
        (Fault::OddHex, ..) => vec![(name.to_owned(), json!("078"))],
        (
            Fault::BelowRange | Fault::AboveRange,
            Some(range),
            Contents::Primitive(tag, kind, contents),
        ) => {
            let past = fault::past(range, fault == Fault::BelowRange);
            let value = if *kind == Kind::OctetString {
                contents.resize(past as usize, 1);
                hex::encode(contents).into()
            } else {
                piece.contents = Piece::integer(name, *tag, past).contents;
                past.into()
            };
            vec![(name.to_owned(), value)]
        }
        _ => vec![(name.to_owned(), json!([]))],
    };
    piece.keys = given
        .into_iter()
        .map(|(key, value)| (key, value, GIVEN))
        .collect();
}

/// Puts an invalid case of its schema in the parameter's place. It says which fault that has,
/// and whether the tree and the octets have it.
fn break_parameter<'a>(
    messages: &Messages<'a>,
    piece: &mut Piece<'a>,
    path: &mut String,
    dice: &mut Dice<'_>,
) -> (Fault, bool, bool) {
    let Contents::Parameter(schema, _) = piece.contents else {
        unreachable!("only a parameter has this site");
    };
    // A CHOICE with no alternative may have no octets, and that is a component with no parameter.
    let case = fault::draw(messages.plan(schema), dice, |fault| {
        fault != Fault::NoAlternative
    });
    if !case.path().is_empty() {
        *path = joined(path, case.path());
    }
    let outcome = (case.fault, case.tree.is_some(), case.octets.is_some());
    *piece = Piece::new(
        "parameter",
        Contents::Verbatim(case.octets.unwrap_or_default()),
    )
    .with("parameter", case.tree, GIVEN);
    outcome
}
