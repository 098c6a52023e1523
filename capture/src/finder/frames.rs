//! Takes a frame up to TCAP, and says what was assumed on the way.

use sigcodec::{Catalogue, Variant, tcap};

use super::{Findings, Form, Found, Remark};
use crate::record::Record;
use crate::stack::Layers;
use crate::stack::outermost::Outermost;
use crate::trace::{Choice, Chooser};
use crate::{Event, Message, Party};

pub(super) struct FrameOpener<'c> {
    layers: Layers,
    chooser: Chooser<'c>,
    told: Option<&'c Variant>,
}

impl<'c> FrameOpener<'c> {
    pub fn new(catalogue: &'c Catalogue, variant: Option<&'c Variant>) -> Self {
        let mut chooser = Chooser::new(catalogue);
        if let Some(variant) = variant {
            chooser.set(None, variant);
        }
        let layers = Layers::for_pastes();
        Self {
            layers,
            chooser,
            told: variant,
        }
    }

    pub fn open(
        &mut self,
        outermost: Outermost,
        frame: &[u8],
        codec: &mut tcap::Codec<'c>,
        findings: &mut Findings<'_, 'c>,
    ) {
        let (layer, before) = (outermost.name(), self.layers.counts);
        self.layers
            .take(Record::Untyped(frame), &mut |event| match event {
                Event::Message(carrier) => {
                    let Some(placing) = self.chooser.place(codec, carrier) else {
                        return;
                    };
                    let overruns = carrier.overruns.warning().filter(|_| !carrier.is_cut);
                    findings.remarks.extend(overruns.map(Remark::Warning));
                    findings.note(assumed(layer, carrier, placing.choice));
                    let Choice { variant, is_guess } = placing.choice;
                    let is_told = variant
                        .zip(self.told)
                        .is_some_and(|(a, b)| std::ptr::eq(a, b));
                    findings.messages.push(Found {
                        octets: carrier.payload.to_vec().into(),
                        form: Form::Message(variant),
                        is_settled: variant.is_some() && !is_guess && !is_told,
                    });
                }
                Event::Fault(fault) => {
                    let text = format!("{} (read as {layer})", fault.problem);
                    findings.remarks.push(Remark::Error(text));
                }
            });
        if findings.messages.is_empty() && findings.remarks.is_empty() {
            let after = self.layers.counts;
            let is_fragment = (after.skipped, after.messages) == (before.skipped, before.messages);
            findings.note(match is_fragment {
                true => format!("{layer} with a fragment waits for the rest of its message"),
                false => format!("{layer} with no TCAP in it is passed over"),
            });
        }
    }

    pub fn finish(&mut self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        self.layers.take(Record::End, &mut |event| {
            if let Event::Fault(fault) = event {
                remarks.push(Remark::Error(fault.problem.to_string()));
            }
        });
        remarks
    }
}

fn assumed(layer: &str, carrier: &Message<'_>, choice: Choice<'_>) -> String {
    let mut text = format!("read as {layer}");
    if let Some(cause) = carrier.return_cause {
        text += &format!(", which the network returned with cause {cause}");
    }
    let [from, to] = Party::both(carrier);
    let variant = choice.variant.filter(|_| choice.is_guess);
    if let Some((variant, ssn)) = variant.zip(to.ssn.or(from.ssn)) {
        let variant = variant.name();
        text +=
            &format!("; {variant} is a guess from subsystem {ssn}, and --variant names another");
    }
    text
}
