//! The point codes and SCCP addresses of the two ends of a dialogue.

use sigcodec::Variant;
use sigcodec_capture::wire::{DigitsBuf, Endpoint};

/// The two ends of a dialogue, as the tester sees them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ends {
    pub(crate) local: Endpoint,
    pub(crate) remote: Endpoint,
    /// The network indicator of the routing label.
    pub(crate) network: u8,
}

impl Ends {
    /// The switch and the service of the sample call, at the usual subsystem of `variant`.
    pub fn usual(variant: &Variant) -> Self {
        let ssn = variant.subsystems().first().copied().unwrap_or(146);
        let end = |code, title| Endpoint::new(code, ssn, DigitsBuf::parse(title));
        Self {
            local: end(101, "447700900001"),
            remote: end(202, "447700900002"),
            network: 0,
        }
    }
}

/// The parts of one end's address that a run sets, whatever the scenario or the peer says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overrides {
    point_code: Option<u32>,
    ssn: Option<u8>,
    title: Option<DigitsBuf>,
}

impl Overrides {
    /// Reads a point code, as a number or as `3-8-3`, and the digits of a global title.
    pub fn new(code: Option<&str>, ssn: Option<u8>, title: Option<&str>) -> Result<Self, String> {
        Ok(Self {
            point_code: code.map(point_code).transpose()?,
            ssn,
            title: title.map(global_title).transpose()?,
        })
    }

    pub(crate) fn apply(&self, end: &mut Endpoint, routes_on_ssn: bool) {
        if let Some(code) = self.point_code {
            (end.label, end.point_code) = (code, end.point_code.and(Some(code)));
        }
        end.ssn = self.ssn.or(end.ssn);
        match &self.title {
            Some(title) if end.digits.is_some() => end.digits = Some(title.clone()),
            Some(title) => {
                *end = Endpoint::new(end.label, end.ssn.unwrap_or(0), Some(title.clone()))
            }
            None => {}
        }
        if routes_on_ssn {
            let (ssn, digits) = (end.ssn.unwrap_or(0), self.title.clone());
            *end = Endpoint::new(end.label, ssn, digits);
            // A transfer point may change the label, so the address names the point too.
            (end.route_on_ssn, end.point_code) = (true, Some(end.label).filter(|it| it >> 14 == 0));
        }
    }
}

/// A point code as a number, or in ITU's three fields of 3, 8 and 3 bits (Q.708).
pub(crate) fn point_code(text: &str) -> Result<u32, String> {
    let fields: Option<Vec<u32>> = text.split(['-', '.']).map(|it| it.parse().ok()).collect();
    match fields.as_deref() {
        Some(&[code @ ..0x100_0000]) => Ok(code),
        Some(&[zone @ ..8, area @ ..256, point @ ..8]) => Ok(zone << 11 | area << 3 | point),
        _ => Err(format!(
            "expected a point code such as 202 or 0-25-2, found `{text}`"
        )),
    }
}

pub(crate) fn global_title(text: &str) -> Result<DigitsBuf, String> {
    let digits = text.strip_prefix('+').unwrap_or(text);
    DigitsBuf::parse(digits)
        .filter(|_| (1..=32).contains(&digits.len()))
        .ok_or_else(|| format!("expected a global title of 1 to 32 digits, found `{text}`"))
}

/// An end as a ladder names it.
pub(crate) fn title(end: &Endpoint) -> String {
    let code = || format!("point code {}", end.label);
    end.digits.as_ref().map_or_else(code, ToString::to_string)
}
