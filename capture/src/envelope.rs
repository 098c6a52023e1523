//! When and between whom a message travelled, in a form that can be changed and written again.

use std::time::Duration;

use crate::{Address, End, Label, Message, WriteError};

pub(crate) const MAX_DIGITS: usize = 32;
const E164: u8 = 1;
const INTERNATIONAL: u8 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub time: Duration,
    pub calling: Endpoint,
    pub called: Endpoint,
    pub return_cause: Option<u8>,
}

/// An [`Address`], with its end of the routing label.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Endpoint {
    pub label: u32,
    pub ssn: Option<u8>,
    pub digits: Option<String>,
    pub route_on_ssn: bool,
    pub point_code: Option<u32>,
    pub translation_type: Option<u8>,
    pub numbering_plan: Option<u8>,
    pub nature_of_address: Option<u8>,
}

impl Envelope {
    pub fn between(time: Duration, from: &End<'_>, to: &End<'_>) -> Result<Self, WriteError> {
        let endpoint = |end: &End<'_>| match end.global_title {
            Some("") => Err(WriteError::GlobalTitle(String::new())),
            title => Ok(Endpoint {
                label: end.point_code,
                ssn: Some(end.ssn),
                digits: title.map(str::to_owned),
                route_on_ssn: title.is_none(),
                point_code: None,
                translation_type: title.and(Some(0)),
                numbering_plan: title.and(Some(E164)),
                nature_of_address: title.and(Some(INTERNATIONAL)),
            }),
        };
        Ok(Self {
            time,
            calling: endpoint(from)?,
            called: endpoint(to)?,
            return_cause: None,
        })
    }

    /// A time or a point code that the message lacks is 0.
    pub fn of(message: &Message<'_>) -> Self {
        let endpoint = |label: Option<u32>, address: &Address<'_>| {
            let title = address.global_title;
            Endpoint {
                label: label.unwrap_or(0),
                ssn: address.ssn,
                digits: title.map(|title| title.digits.to_string()),
                route_on_ssn: address.route_on_ssn,
                point_code: address.point_code,
                translation_type: title.and_then(|title| title.translation_type),
                numbering_plan: title.and_then(|title| title.numbering_plan),
                nature_of_address: title.and_then(|title| title.nature_of_address),
            }
        };
        Self {
            time: message.time.unwrap_or_default(),
            calling: endpoint(message.opc, &message.calling),
            called: endpoint(message.dpc, &message.called),
            return_cause: message.return_cause,
        }
    }

    /// The called and the calling address, in the narrowest form that holds their point codes.
    pub fn addresses(&self) -> Result<[Vec<u8>; 2], WriteError> {
        let ends = [&self.called, &self.calling];
        let labels = ends.iter().map(|end| end.label);
        let inner = || ends.iter().filter_map(|end| end.point_code);
        let has_nature = ends.iter().any(|end| end.nature_of_address.is_some());
        let form = match labels.chain(inner()).max().unwrap_or(0) {
            widest @ 0x100_0000.. => return Err(WriteError::PointCode(widest)),
            // Without a point code the ITU form is read in every network.
            _ if inner().next().is_none() => Label::Itu,
            ..0x4000 => Label::Itu,
            0x4000..0x1_0000 => Label::Japan,
            _ if has_nature => Label::China,
            _ => Label::Ansi,
        };
        Ok([self.called.address(form)?, self.calling.address(form)?])
    }
}

impl Endpoint {
    /// Q.713 §3.4 or T1.112.3 §3.4, with its length octet. `layer/sccp_address.rs` has the layout.
    fn address(&self, form: Label) -> Result<Vec<u8>, WriteError> {
        let width = form.point_code_bits().div_ceil(8) as usize;
        let point_code = self
            .point_code
            .map(|code| code.to_le_bytes()[..width].to_vec());
        let mut fields = [point_code, self.ssn.map(|ssn| vec![ssn])];
        let is_ansi = form == Label::Ansi;
        if is_ansi {
            fields.reverse();
        }
        let (format, title) = self.title(is_ansi)?;
        let flags = u8::from(is_ansi) << 7 | u8::from(self.route_on_ssn) << 6;
        let present = u8::from(fields[1].is_some()) << 1 | u8::from(fields[0].is_some());
        let mut octets = vec![0, flags | format << 2 | present];
        octets.extend(fields.into_iter().flatten().flatten().chain(title));
        octets[0] = octets.len() as u8 - 1;
        Ok(octets)
    }

    /// The global title indicator, and the title.
    fn title(&self, is_ansi: bool) -> Result<(u8, Vec<u8>), WriteError> {
        let Some(title) = &self.digits else {
            return Ok((0, Vec::new()));
        };
        let digits: Option<Vec<u8>> = title.chars().map(|c| Some(c.to_digit(16)? as u8)).collect();
        let digits = digits
            .filter(|digits| digits.len() <= MAX_DIGITS)
            .ok_or_else(|| WriteError::GlobalTitle(title.clone()))?;
        let is_odd = digits.len() as u8 % 2;
        let plan_and_parity = |plan: u8| plan << 4 | (2 - is_odd);
        let kind = self.translation_type;
        let (format, mut octets) = match (kind, self.numbering_plan, self.nature_of_address) {
            (None, None, Some(nature)) => (1, vec![is_odd << 7 | nature & 0x7f]),
            (Some(kind), None, None) if is_odd == 0 => (2, vec![kind]),
            (_, plan, None) => (
                if is_ansi { 1 } else { 3 },
                vec![kind.unwrap_or(0), plan_and_parity(plan.unwrap_or(0))],
            ),
            (_, plan, Some(nature)) => {
                let plan = plan_and_parity(plan.unwrap_or(0));
                (4, vec![kind.unwrap_or(0), plan, nature & 0x7f])
            }
        };
        octets.extend(
            digits
                .chunks(2)
                .map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 4),
        );
        Ok((format, octets))
    }
}
