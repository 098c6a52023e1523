//! From JSON to a pattern. Keys and values are checked against the schema, and put in the form
//! that is quickest to compare.

use serde_json::Value;
use sigcodec::display::suggestion;
use sigcodec::schema::{Form, Kind, Member};
use sigcodec::{Codec, Field, Options, Schema, hex};

use super::{Key, Literal, Operator, Pattern, UNKNOWN, packed};
use crate::scenario::node::{Node, Read};
use crate::scenario::variables::{Template, Variables, number, plain};

const OPERATORS: [&str; 10] = [
    "$min", "$max", "$in", "$not", "$has", "$prefix", "$present", "$any", "$keep", "$add",
];

/// What the schema says of the value that a pattern is for.
#[derive(Clone, Copy)]
enum Subject<'s> {
    Member(Member<'s>),
    Helper(Form),
    /// JSON with no schema, such as a dialogue portion.
    Json,
}

pub(in crate::scenario) struct PatternReader<'a> {
    pub variables: &'a mut Variables,
}

impl PatternReader<'_> {
    /// A pattern for a parameter.
    pub fn tree(&mut self, node: Node<'_>, schema: &Schema, is_exact: bool) -> Read<Pattern> {
        let mut pattern = self.read(node, Subject::Member(schema.root()))?;
        if is_exact && let Some(fixed) = without(node.value()?, &is_open) {
            // Helpers that cannot be encoded, such as a qualifier alone, are compared one by one.
            let mut codec = Codec::new(Options::new().lenient(true));
            if let Ok(tree) = codec.read_value(schema, &fixed) {
                pattern.add_octets(tree.root());
            }
        }
        Ok(pattern)
    }

    /// A pattern for those of these members of a message or component that are given.
    pub fn members(&mut self, given: &[(&str, Option<Node<'_>>)]) -> Read<Option<Pattern>> {
        let mut keys = Vec::new();
        for (name, node) in given.iter().filter_map(|&(name, node)| Some((name, node?))) {
            add(&mut keys, name, None, self.read(node, Subject::Json)?);
        }
        Ok((!keys.is_empty()).then(|| Pattern::Members(keys.into())))
    }

    fn read(&mut self, node: Node<'_>, subject: Subject<'_>) -> Read<Pattern> {
        let kind = match subject {
            Subject::Member(member) => Some(member.kind()),
            _ => None,
        };
        let is_json = matches!(subject, Subject::Json);
        if node.is_object() {
            let members = node.members()?;
            if members.iter().any(|(key, _)| key.starts_with('$')) {
                let read = |(key, node): &(String, _)| self.operator(key, *node, subject);
                let operators = members.iter().map(read).collect::<Read<_>>()?;
                let text = node.value()?.to_string();
                return Ok(Pattern::Operators(operators, text.into()));
            }
            if is_json || matches!(kind, Some(Kind::Sequence | Kind::Choice)) {
                return self.object(members, subject);
            }
        }
        if node.is_list() && (is_json || kind == Some(Kind::List)) {
            return Ok(Pattern::Entries(self.list(node, subject.entry())?));
        }
        let template = Template::of(node, self.variables)?;
        if !template.is_fixed() {
            let is_text = matches!(subject, Subject::Helper(Form::Text));
            return Ok(Pattern::Variable(Box::new(template), !is_text));
        }
        let value = template.value(self.variables.at(0));
        let value = value.map_err(|why| node.mistake(why))?;
        let text = plain(&value).into();
        Ok(Pattern::Is(literal(node, value, subject)?, text))
    }

    fn list(&mut self, node: Node<'_>, subject: Subject<'_>) -> Read<Box<[Pattern]>> {
        let entries = node.entries()?.into_iter();
        entries.map(|entry| self.read(entry, subject)).collect()
    }

    fn object(&mut self, members: Vec<(String, Node<'_>)>, parent: Subject<'_>) -> Read<Pattern> {
        let mut keys = Vec::new();
        for (key, node) in members {
            match parent {
                Subject::Member(parent) if key != UNKNOWN => {
                    let (member, suffix, subject) = resolve(parent, &key, node)?;
                    add(&mut keys, member.name(), suffix, self.read(node, subject)?);
                }
                _ => keys.push(Key {
                    name: key.into(),
                    tests: vec![(None, self.read(node, Subject::Json)?)],
                    octets: None,
                }),
            }
        }
        Ok(Pattern::Members(keys.into()))
    }

    fn operator(&mut self, key: &str, node: Node<'_>, subject: Subject<'_>) -> Read<Operator> {
        let (is_number, is_list) = match subject {
            Subject::Member(member) => (member.range().is_some(), member.kind() == Kind::List),
            Subject::Helper(form) => (!matches!(form, Form::Text | Form::Hex), false),
            Subject::Json => (true, true),
        };
        let bound = || number(&node.value()?).ok_or_else(|| node.expected("a number"));
        Ok(match key {
            "$min" | "$max" | "$add" if !is_number => {
                return Err(node.mistake(format_args!("`{key}` is for a number")));
            }
            "$has" if !is_list => return Err(node.mistake("`$has` is for a list")),
            "$min" => Operator::Min(bound()?),
            "$max" => Operator::Max(bound()?),
            "$in" => Operator::In(self.list(node, subject)?),
            "$not" => Operator::Not(self.read(node, subject)?),
            "$has" => Operator::Has(self.list(node, subject.entry())?),
            "$prefix" => Operator::Prefix(plain(&node.value()?).into()),
            "$present" => Operator::Present(node.flag()?),
            "$any" if node.flag()? => Operator::Any,
            "$any" => return Err(node.expected("true")),
            "$keep" => Operator::Keep(self.variables.target(node)?),
            "$add" => Operator::Add(self.variables.target(node)?),
            _ if key.starts_with('$') => return Err(node.unknown_key(key, OPERATORS.iter())),
            _ => {
                return Err(node.mistake(format_args!(
                    "the member `{key}` cannot stand beside an operator"
                )));
            }
        })
    }
}

impl Subject<'_> {
    fn entry(self) -> Self {
        match self {
            Self::Member(member) => member.entry().map_or(Self::Json, Self::Member),
            _ => Self::Json,
        }
    }
}

fn add(keys: &mut Vec<Key>, name: &str, suffix: Option<&'static str>, pattern: Pattern) {
    match keys.iter_mut().find(|key| *key.name == *name) {
        Some(key) => key.tests.push((suffix, pattern)),
        None => keys.push(Key {
            name: name.into(),
            tests: vec![(suffix, pattern)],
            octets: None,
        }),
    }
}

/// The member that a key names, the suffix of the helper to compare, and what that helper holds.
fn resolve<'s>(
    parent: Member<'s>,
    key: &str,
    node: Node<'_>,
) -> Read<(Member<'s>, Option<&'static str>, Subject<'s>)> {
    let (member, suffix) = parent
        .key(key)
        .map_err(|error| node.mistake(error.message()))?;
    let helper = member
        .helpers()
        .iter()
        .find(|it| Some(it.suffix()) == suffix);
    let needs_text = node.text.contains("$keep") || node.text.contains("$prefix");
    Ok(match (suffix, helper) {
        (_, Some(helper)) => (member, suffix, Subject::Helper(helper.form())),
        (Some("name"), _) if needs_text => (member, suffix, Subject::Json),
        (Some("names"), _) => (member, suffix, Subject::Json),
        (Some("hex"), _) if member.kind() == Kind::List => {
            (member, suffix, Subject::Helper(Form::Hex))
        }
        // `_name` and `_hex` spell the member's own value.
        _ => (member, None, Subject::Member(member)),
    })
}

fn literal(node: Node<'_>, value: Value, subject: Subject<'_>) -> Read<Literal> {
    let text = plain(&value).into_owned();
    let json = |value: Value| Ok(Literal::Json(Box::new(value)));
    let unnamed = |nearest| node.mistake(format_args!("no value is called `{text}`{nearest}"));
    let member = match subject {
        Subject::Member(member) => member,
        Subject::Helper(Form::Integer { .. } | Form::Decimal { .. })
            if number(&value).is_none() =>
        {
            return Err(node.expected("a number"));
        }
        Subject::Helper(Form::Digits { alphabet, .. }) => {
            let digits = text.to_ascii_lowercase();
            return match digits.chars().all(|digit| alphabet.contains(digit)) {
                true => json(digits.into()),
                false => Err(node.expected(format_args!("digits from {alphabet}"))),
            };
        }
        Subject::Helper(Form::Hex) => return json(text.to_ascii_lowercase().into()),
        Subject::Helper(Form::Name { names, .. }) if names.iter().all(|it| it.0 != text) => {
            return Err(unnamed(suggestion(&text, names.iter().map(|it| it.0))));
        }
        Subject::Helper(_) | Subject::Json => return json(value),
    };
    match member.kind() {
        Kind::Sequence | Kind::Choice => Err(node.expected("an object")),
        Kind::List => Err(node.expected("a list")),
        Kind::Integer | Kind::Enumerated | Kind::Boolean | Kind::Null => {
            let mut names = member.named_values();
            let named = names.find(|(name, _)| *name == text).map(|it| it.1);
            match named.or(text.parse().ok()) {
                Some(integer) => Ok(Literal::Integer(integer)),
                None if member.named_values().len() == 0 => Err(node.expected("a whole number")),
                None => Err(unnamed(suggestion(
                    &text,
                    member.named_values().map(|it| it.0),
                ))),
            }
        }
        Kind::ObjectIdentifier => json(value),
        _ => match hex::decode(&text) {
            Ok(octets) if value.is_string() => Ok(Literal::Octets(octets.into())),
            _ => Err(node.expected("a string of hex")),
        },
    }
}

/// Whether a value holds an operator or a variable, and so stands for more than one value.
fn is_open(value: &Value) -> bool {
    match value {
        Value::Object(members) => members.keys().any(|key| key.starts_with('$')),
        Value::String(text) => text.contains("${"),
        _ => false,
    }
}

/// A tree without the members that have a value which `is_open`, in any of their helpers.
pub(in crate::scenario) fn without(tree: Value, is_open: &dyn Fn(&Value) -> bool) -> Option<Value> {
    match tree {
        tree if is_open(&tree) => None,
        Value::Array(entries) => entries.into_iter().map(|it| without(it, is_open)).collect(),
        Value::Object(members) => {
            let member = |key: &str| key.split('_').next().unwrap_or_default().to_owned();
            let (mut kept, mut open) = (serde_json::Map::new(), Vec::new());
            for (key, value) in members {
                match without(value, is_open) {
                    Some(value) => drop(kept.insert(key, value)),
                    None => open.push(member(&key)),
                }
            }
            kept.retain(|key, _| !open.contains(&member(key)));
            Some(kept.into())
        }
        tree => Some(tree),
    }
}

impl Pattern {
    /// Gives each member that is stated by helpers the octets that it has in `field`.
    fn add_octets(&mut self, field: Field<'_>) {
        match self {
            Self::Entries(patterns) => {
                let pairs = patterns.iter_mut().zip(field.children());
                pairs.for_each(|(pattern, entry)| pattern.add_octets(entry));
            }
            Self::Members(keys) => {
                for key in keys {
                    let Some(child) = field.field(&key.name) else {
                        continue;
                    };
                    // Part of a short message changes on every call, so its octets are not fixed.
                    let varies = child.member().helpers().iter().any(|it| it.is_volatile());
                    match &mut key.tests[..] {
                        [(None, pattern)] => pattern.add_octets(child),
                        _ if varies => {}
                        _ => key.octets = packed(child).map(Box::from),
                    }
                }
            }
            _ => {}
        }
    }
}
