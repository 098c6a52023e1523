//! The numbers of subscribers, as opposed to those of nodes.

use serde_json::Value;
use sigcodec::Field;
use sigcodec::schema::Fact;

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
        if self.role == Fact::Imsi.name() || self.digits == wanted {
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

/// Adds the numbers in a whole parameter.
pub(super) fn gather(root: Field<'_>, found: &mut Vec<Number>) {
    walk(root, None, found);
}

fn walk(field: Field<'_>, of_list: Option<Fact>, found: &mut Vec<Number>) {
    let role = (field.member().party()).or(of_list.filter(|_| field.name().is_empty()));
    if field.octets().is_none() {
        return field.children().for_each(|child| walk(child, role, found));
    }
    if let Some(role) = role
        && let Some(Value::String(mut digits)) = field.helper("digits")
    {
        digits.truncate(digits.trim_end_matches(['f', 'F']).len());
        if !digits.is_empty() {
            let role = role.name();
            found.push(Number { role, digits });
        }
    }
}
