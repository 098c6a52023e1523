//! Writes a member's default in the schema notation.

use std::rc::Rc;

use super::Lowering;
use crate::hex;
use crate::import::draft::{Core, Presence, Type};
use crate::import::fault::{Fault, Outcome};
use crate::import::read::{Cursor, Lexeme, Span};
use crate::import::resolve::{Scope, is_capital, spelt};
use crate::schema::Kind;

impl Lowering<'_, '_> {
    /// A member whose default cannot be written is optional, which is the same on the wire.
    pub(super) fn read_defaults(&mut self) -> Outcome<()> {
        for index in 0..self.draft.bodies.len() {
            for position in 0..self.draft.bodies[index].members.len() {
                let member = &self.draft.bodies[index].members[position];
                if let Presence::Unread(span, scope) = member.presence {
                    let so = format!("the default of `{}` is not filled in", member.name);
                    let text = self
                        .library
                        .excuse(self.value(&member.ty, span, scope), &so)?;
                    self.draft.bodies[index].members[position].presence =
                        text.map_or(Presence::Optional, Presence::Default);
                }
            }
        }
        Ok(())
    }

    fn value(&self, ty: &Type, span: Span, scope: Scope) -> Outcome<String> {
        let (library, at) = (self.library, span.start);
        let unknown = || Fault::new(at, "its value is not given");
        let limits = ty.limits;
        let ty = self.draft.shown(ty);
        let names = self.draft.names(ty);
        let kind = self.draft.kind(ty).filter(|&kind| kind != Kind::Any);
        let kind = kind.ok_or_else(|| Fault::new(at, "its type is not known"))?;
        if matches!(kind, Kind::Integer | Kind::Enumerated) {
            let number = library.integer(span, scope, &names)?.ok_or_else(unknown)?;
            if !(limits.range.0..=limits.range.1).contains(&number)
                || i64::try_from(number).is_err()
            {
                return Err(Fault::new(at, format!("{number} is outside its range")));
            }
            let named = names
                .iter()
                .find(|(name, value)| i128::from(*value) == number && !is_capital(name));
            return Ok(named.map_or(number.to_string(), |(name, _)| name.clone()));
        }
        let (span, scope) = library
            .literal(span, scope, &|_| false)?
            .ok_or_else(unknown)?;
        let mut cursor = library.cursor(span)?;
        library.nested(at, || match kind {
            Kind::Boolean => {
                let truth = library.boolean(span, scope)?.ok_or_else(unknown)?;
                Ok(if truth { "TRUE" } else { "FALSE" }.to_owned())
            }
            Kind::Null => cursor.expect("NULL").map(|()| "NULL".to_owned()),
            Kind::ObjectIdentifier => library.dotted(span, scope)?.ok_or_else(unknown),
            Kind::Choice => {
                // Some modules put the alternative in braces, or leave out its colon.
                if let Some(inner) = cursor.optional_group("{")? {
                    cursor = cursor.within(inner);
                }
                self.member_value(ty, cursor, scope, " :")
            }
            Kind::Sequence | Kind::List => {
                let items = library.cursor(cursor.group("{")?)?.items()?.into_iter();
                let values = items.map(|item| match self.inner(ty, "") {
                    Some(entry) => self.value(&entry, item, scope),
                    None => self.member_value(ty, cursor.within(item), scope, ""),
                });
                let values = values.collect::<Outcome<Vec<_>>>()?.join(", ");
                Ok(if values.is_empty() {
                    "{}".to_owned()
                } else {
                    format!("{{ {values} }}")
                })
            }
            _ => {
                library.spend(cursor.peek().len(), at)?;
                let octets = match kind {
                    Kind::BitString => bit_string(bits(cursor, &names, limits.size.0)?),
                    _ if cursor.peek().starts_with('"') => text(cursor.peek()),
                    _ => packed(&bits(cursor, &[], 0)?),
                };
                Ok(format!("'{}'H", hex::encode(&octets).to_uppercase()))
            }
        })
    }

    fn member_value(
        &self,
        ty: &Type,
        mut cursor: Cursor,
        scope: Scope,
        colon: &str,
    ) -> Outcome<String> {
        let at = cursor.word("a member's name")?;
        let name = spelt(self.library.text(at));
        let inner = self
            .inner(ty, &name)
            .ok_or_else(|| Fault::new(at, format!("there is no member `{name}`")))?;
        cursor.take(":");
        if cursor.is_done() {
            return Err(cursor.expected("a value"));
        }
        Ok(format!(
            "{name}{colon} {}",
            self.value(&inner, cursor.rest(), scope)?
        ))
    }

    /// The type of a member, or with no name that of a list's entry.
    fn inner(&self, ty: &Type, name: &str) -> Option<Type> {
        match &ty.core {
            &Core::Body(index) => {
                let mut members = self.draft.bodies[index].members.iter();
                Some(members.find(|member| member.name == name)?.ty.clone())
            }
            Core::Supplied(schema, _) => {
                let outer = ty.supplied()?;
                let member = outer
                    .members()
                    .chain(outer.entry())
                    .find(|member| member.name() == name)?;
                Some(Core::Supplied(Rc::clone(schema), member.id).into())
            }
            _ => None,
        }
    }
}

/// `'0101'B`, `'5A'H`, or `{ name, name }` filled with zeros to the `least` size.
fn bits(mut cursor: Cursor, names: &[(String, i64)], least: i128) -> Outcome<Vec<bool>> {
    const MOST: usize = 1024;
    let mistake = cursor.expected("a string such as '01'H");
    if cursor.lexeme(0) == Lexeme::Quoted {
        let (digits, radix) = cursor.peek()[1..].split_once('\'').ok_or(mistake.clone())?;
        let width = if radix.eq_ignore_ascii_case("B") {
            1
        } else {
            4
        };
        let mut bits = Vec::new();
        for digit in digits.chars().filter(|digit| !digit.is_whitespace()) {
            let digit = digit.to_digit(1 << width).ok_or(mistake.clone())?;
            bits.extend((0..width).rev().map(|shift| digit >> shift & 1 == 1));
        }
        return Ok(bits);
    }
    let list = cursor.group("{").map_err(|_| mistake)?;
    let mut bits = vec![false; least.clamp(0, MOST as i128) as usize];
    for item in cursor.within(list).items()? {
        let name = spelt(cursor.text(item.start));
        let position = names
            .iter()
            .find(|(known, _)| *known == name)
            .map(|&(_, position)| position as usize);
        let lacking = || Fault::new(item.start, format!("no bit is called `{name}`"));
        let position = position
            .filter(|&position| position < MOST)
            .ok_or_else(lacking)?;
        bits.resize(bits.len().max(position + 1), false);
        bits[position] = true;
    }
    Ok(bits)
}

fn packed(bits: &[bool]) -> Vec<u8> {
    let octet = |bits: &[bool]| {
        (0..)
            .zip(bits)
            .map(|(at, &bit)| u8::from(bit) << (7 - at))
            .sum::<u8>()
    };
    bits.chunks(8).map(octet).collect()
}

/// The contents start with the count of unused bits (X.690 §8.6.2).
fn bit_string(bits: Vec<bool>) -> Vec<u8> {
    let unused = bits.len().next_multiple_of(8) - bits.len();
    [vec![unused as u8], packed(&bits)].concat()
}

fn text(quoted: &str) -> Vec<u8> {
    quoted[1..quoted.len() - 1]
        .replace("\"\"", "\"")
        .into_bytes()
}
