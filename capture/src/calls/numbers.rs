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
    for field in root.descendants() {
        field
            .member()
            .party()
            .inspect(|&role| add(field, role, found));
    }
}

/// The entries of a list have its role, unless they have their own.
fn add(field: Field<'_>, role: Fact, found: &mut Vec<Number>) {
    if field.octets().is_none() {
        let inherits = |it: &Field<'_>| it.name().is_empty() && it.member().party().is_none();
        let entries = field.children().filter(inherits);
        entries.for_each(|entry| add(entry, role, found));
    } else if let Some(Value::String(mut digits)) = field.helper("digits") {
        digits.truncate(digits.trim_end_matches(['f', 'F']).len());
        if !digits.is_empty() {
            let role = role.name();
            found.push(Number { role, digits });
        }
    }
}
