//! The numbers of subscribers, as opposed to those of nodes.

use serde_json::Value;
use sigcodec::Field;

const IMSI: &str = "imsi";
/// A national number is the international one without a country code of up to three digits.
const LONGEST_PREFIX: usize = 3;
const SHORTEST_NATIONAL: usize = 7;

/// A number that a dialogue names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Number {
    /// Whose it is: `calling`, `called`, `destination`, `redirecting`, `msisdn`, `imsi` or
    /// `reference`.
    pub role: &'static str,
    /// Its digits, without an end-of-number signal.
    pub digits: String,
}

impl Number {
    /// Whether it is `wanted`, in its national or its international form.
    pub(super) fn is(&self, wanted: &str) -> bool {
        let wanted = wanted.trim_start_matches('+');
        if self.role == IMSI || self.digits == wanted {
            return self.digits == wanted;
        }
        let [own, wanted] = [&*self.digits, wanted].map(|digits| digits.trim_start_matches('0'));
        let extends = |long: &str, short: &str| {
            let prefix = long.strip_suffix(short);
            short.len() >= SHORTEST_NATIONAL
                && prefix.is_some_and(|prefix| prefix.len() <= LONGEST_PREFIX)
        };
        extends(own, wanted) || extends(wanted, own)
    }
}

fn role(member: &str) -> Option<&'static str> {
    Some(match member {
        "callingPartyNumber" | "callingPartysNumber" | "additionalCallingPartyNumber" => "calling",
        "calledPartyNumber"
        | "calledPartyBCDNumber"
        | "dialledDigits"
        | "destinationSubscriberNumber" => "called",
        "destinationRoutingAddress"
        | "destinationAddress"
        | "forwardedToNumber"
        | "forwardingDestinationNumber" => "destination",
        "redirectingPartyID" | "originalCalledPartyID" => "redirecting",
        "msisdn" | "mSISDN" | "storedMSISDN" | "additionalMSISDN" => "msisdn",
        "imsi" | "iMSI" => IMSI,
        "destinationReference" => "reference",
        _ => return None,
    })
}

/// Adds the numbers in a whole parameter.
pub(super) fn gather(root: Field<'_>, found: &mut Vec<Number>) {
    let is_imsi = root.octets().is_some() && root.member().type_name() == Some("IMSI");
    walk(root, is_imsi.then_some(IMSI), found);
}

fn walk(field: Field<'_>, of_list: Option<&'static str>, found: &mut Vec<Number>) {
    let role = match field.name() {
        "" => of_list,
        name => role(name),
    };
    if field.octets().is_none() {
        return field.children().for_each(|child| walk(child, role, found));
    }
    if let Some(role) = role
        && let Some(Value::String(mut digits)) = field.helper("digits")
    {
        digits.truncate(digits.trim_end_matches(['f', 'F']).len());
        if !digits.is_empty() {
            found.push(Number { role, digits });
        }
    }
}
