//! Spellings of BER, unknown extensions and malformed messages.

use sigcodec::ErrorKind;

use super::*;

fn refusing_headers(dislikes: fn(&[u8], usize) -> bool) -> impl Adapter {
    refusing(move |schema, octets| {
        headers(schema, octets)
            .iter()
            .any(|&(header, depth)| dislikes(header, depth))
    })
}

/// Takes input whose only fault is of this kind.
fn overlooking(kind: ErrorKind) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| match schema.decode(octets) {
        Err(error) if error.kind() == kind => Ok(octets.to_vec()),
        tree => Ok(tree?.encode()),
    }
}

#[test]
fn an_indefinite_length_is_refused() {
    let _ = caught(
        &[EVENTS],
        || refusing_headers(|header, _| matches!(header, [_, 0x80])),
        &["refused/indefinite-length"],
    );
}

#[test]
fn a_length_of_four_octets_is_refused() {
    let _ = caught(
        &[EVENTS],
        || refusing_headers(|header, _| matches!(header, [_, 0x84, _, _, _, _])),
        &["refused/padded-length"],
    );
}

#[test]
fn only_ff_is_true() {
    let adapter = || {
        refusing(|schema, octets| {
            let explanation = Codec::default().explain(schema, octets);
            let mut flags = explanation.rows().iter().filter(|row| {
                row.path().ends_with("Forbidden") || row.path().ends_with("Complete")
            });
            flags.any(|row| matches!(octets[row.contents()], [1..=0xfe]))
        })
    };
    let _ = caught(&[ANNOUNCEMENT], adapter, &["refused/other-true"]);
}

#[test]
fn an_unknown_extension_is_refused() {
    let _ = caught(
        &[EVENTS, RESET],
        || refusing_values(|_, value| value.get("_unknown").is_some()),
        &["refused/extension"],
    );
}

#[test]
fn members_out_of_order_are_taken() {
    let _ = caught(
        &[CONNECT],
        || overlooking(ErrorKind::OutOfOrder),
        &["accepted/out-of-order", "advice/accepted/out-of-order"],
    );
}

#[test]
fn a_message_that_is_cut_short_is_taken() {
    let _ = caught(
        &[RESET, RELEASE],
        || overlooking(ErrorKind::Truncated),
        &["accepted/truncated"],
    );
}

#[test]
fn a_second_alternative_is_passed_over() {
    let _ = caught(
        &[ANNOUNCEMENT],
        || overlooking(ErrorKind::MultipleAlternatives),
        &["accepted/multiple-alternatives"],
    );
}

#[test]
fn any_element_that_does_not_fit_is_skipped() {
    let adapter = || {
        |schema: &Schema, octets: &[u8]| {
            let Some(error) = schema.decode(octets).err() else {
                return faithful(schema, octets);
            };
            let is_misfit =
                [ErrorKind::WrongForm, ErrorKind::RepeatedMember].contains(&error.kind());
            let mut root = Element::read(&mut &octets[..])
                .filter(|_| is_misfit)
                .ok_or_else(refusal)?;
            root.inner.pop();
            faithful(schema, &root.write(shortest))
        }
    };
    let _ = caught(&[RESET], adapter, &["accepted/skipped-element"]);
}
