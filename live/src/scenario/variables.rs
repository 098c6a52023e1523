//! The variables of a scenario: where each gets its value, and the texts that name them.

use std::borrow::Cow;
use std::fmt::Write;
use std::time::Duration;

use serde_json::Value;
use sigcodec::display::suggestion;

use super::node::{Node, Read};

const MOST_VARIABLES: usize = 64;
/// A month. No wait is longer, so no clock overflows.
const MOST_SECONDS: f64 = 2_678_400.0;

/// Gives the text of a file that a scenario names.
pub(super) type Files<'a> = &'a mut dyn FnMut(&str) -> Result<String, String>;

#[derive(Debug)]
enum Source {
    /// Only a received message gives it a value.
    Kept,
    List(Vec<Value>),
    /// A string keeps the `width` of its first value.
    Range {
        from: u128,
        count: u64,
        width: Option<usize>,
    },
}

/// The variables of one scenario. Each is known by its place here.
#[derive(Debug, Default)]
pub(crate) struct Variables(Vec<(String, Source)>);

/// The variables as one call has them.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub variables: &'a Variables,
    /// How many calls of the scenario came before this one.
    pub row: u64,
    pub kept: &'a [Option<Value>],
}

impl<'a> Values<'a> {
    pub fn get(self, variable: usize) -> Result<Cow<'a, Value>, String> {
        if let Some(Some(kept)) = self.kept.get(variable) {
            return Ok(Cow::Borrowed(kept));
        }
        match self.variables.0[variable] {
            (ref name, Source::Kept) => Err(format!("no message has given `{name}` a value")),
            (_, Source::List(ref values)) => Ok(Cow::Borrowed(
                &values[(self.row % values.len() as u64) as usize],
            )),
            (_, Source::Range { from, count, width }) => {
                let number = from + u128::from(self.row % count);
                Ok(Cow::Owned(match width {
                    Some(width) => format!("{number:0width$}").into(),
                    None => (number as u64).into(),
                }))
            }
        }
    }
}

impl Variables {
    pub(super) fn read(node: Node<'_>, files: Files<'_>) -> Read<Self> {
        let mut variables = Self::default();
        for (name, node) in node.members()? {
            let source = Source::read(&name, node, files)?;
            variables.add(name, source, node)?;
        }
        Ok(variables)
    }

    fn add(&mut self, name: String, source: Source, node: Node<'_>) -> Read<usize> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err(node.mistake(format_args!(
                "a variable's name has letters, digits, `_` and `-`, and `{name}` does not"
            )));
        }
        if self.0.len() == MOST_VARIABLES {
            return Err(node.mistake(format_args!(
                "a scenario has at most {MOST_VARIABLES} variables"
            )));
        }
        self.0.push((name, source));
        Ok(self.0.len() - 1)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|(known, _)| known == name)
    }

    /// The variable that `$keep` or `$add` names, which need not be declared.
    pub(super) fn target(&mut self, node: Node<'_>) -> Read<usize> {
        let name = node.string()?;
        match self.find(&name) {
            Some(variable) => Ok(variable),
            None => self.add(name, Source::Kept, node),
        }
    }

    /// The values of a call that has received nothing.
    pub(super) fn at(&self, row: u64) -> Values<'_> {
        let (variables, kept) = (self, &[]);
        Values {
            variables,
            row,
            kept,
        }
    }

    /// Whether a string names a variable that has no value before a message comes.
    pub(super) fn is_late(&self, text: &str) -> bool {
        let mut kept = self.0.iter().filter(|(_, it)| matches!(it, Source::Kept));
        text.contains("${") && kept.any(|(name, _)| text.contains(&format!("${{{name}}}")))
    }

    /// The rows that show every listed value of a template, and both ends of each range.
    pub(super) fn rows(&self, template: &Template) -> impl Iterator<Item = u64> + use<> {
        let (mut listed, mut last) = (1, Vec::new());
        for &(_, variable, _) in &template.holes {
            match &self.0[variable].1 {
                Source::List(values) => listed = listed.max(values.len() as u64),
                Source::Range { count, .. } => last.push(count - 1),
                Source::Kept => {}
            }
        }
        (0..listed).chain(last)
    }
}

impl Source {
    fn read(name: &str, node: Node<'_>, files: Files<'_>) -> Read<Self> {
        let values = match node.value()? {
            Value::Array(values) => values,
            Value::Object(_) => match node.record(["from", "count", "csv", "column"])? {
                [Some(from), Some(count), None, None] => return Self::range(from, count),
                [None, None, Some(file), column] => {
                    let heading = column.map_or(Ok(name.to_owned()), Node::string)?;
                    let path = file.string()?;
                    let values = files(&path).and_then(|text| csv_column(&text, &heading));
                    values.map_err(|why| file.mistake(format_args!("{path}: {why}")))?
                }
                _ => return Err(node.expected("`from` and `count`, or `csv`")),
            },
            value => vec![value],
        };
        match values.is_empty() {
            true => Err(node.mistake(format_args!("`{name}` has no values"))),
            false => Ok(Self::List(values)),
        }
    }

    fn range(first: Node<'_>, count: Node<'_>) -> Read<Self> {
        let width = first.string().ok().map(|digits| digits.len());
        let from: u128 = first.number("digits")?;
        let steps: std::num::NonZeroU64 = count.number("a count of 1 or more")?;
        let end = match width {
            Some(width) => 10u128.checked_pow(width as u32).unwrap_or(u128::MAX),
            None => 1 << 63,
        };
        if from
            .checked_add(steps.get().into())
            .is_none_or(|it| it > end)
        {
            return Err(
                count.mistake("the last value has more digits than the first leaves room for")
            );
        }
        let count = steps.get();
        Ok(Self::Range { from, count, width })
    }
}

/// The cells under one heading. Spreadsheets separate cells with commas, semicolons or tabs.
fn csv_column(text: &str, heading: &str) -> Result<Vec<Value>, String> {
    let mut headings = Vec::new();
    for delimiter in [b'\t', b';', b','] {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let found = reader.headers().map_err(|error| error.to_string())?;
        headings = found.iter().map(str::to_owned).collect();
        let Some(column) = found.iter().position(|it| it.eq_ignore_ascii_case(heading)) else {
            continue;
        };
        let mut values = Vec::new();
        for record in reader.records() {
            let record = record.map_err(|error| error.to_string())?;
            let line = record.position().map_or(0, csv::Position::line);
            match &record[column] {
                "" if record.iter().all(str::is_empty) => {}
                "" => return Err(format!("line {line} has no `{heading}`")),
                cell if is_rounded(cell) => {
                    return Err(format!(
                        "line {line}: a spreadsheet has rounded a number to {cell}; \
                         format the column as text and enter the numbers again"
                    ));
                }
                cell => values.push(cell.into()),
            }
        }
        return Ok(values);
    }
    let nearest = suggestion(heading, headings.iter());
    Err(format!(
        "the first line has no heading `{heading}`{nearest}"
    ))
}

fn is_rounded(cell: &str) -> bool {
    cell.contains("E+") && cell.replace(',', ".").parse::<f64>().is_ok()
}

/// JSON text with places for variables.
#[derive(Debug, Default)]
pub(crate) struct Template {
    /// The text before each variable, and whether the variable is a whole value.
    holes: Vec<(String, usize, bool)>,
    rest: String,
}

impl Template {
    /// Finds each `${name}` in `json`. `$${` stands for a plain `${`.
    pub(super) fn new(json: &str, variables: &Variables, node: Node<'_>) -> Read<Self> {
        let (mut template, mut unread) = (Self::default(), json);
        while let Some((before, after)) = unread.split_once("${") {
            template.rest += before;
            unread = after;
            if before.ends_with('$') {
                template.rest.push('{');
                continue;
            }
            let (name, after) = after.split_at(after.find(['}', '"']).unwrap_or(0));
            let Some(after) = after.strip_prefix('}') else {
                return Err(node
                    .near("${")
                    .mistake("`${` has no `}`; write `$${` for the text"));
            };
            let variable = variables.find(name).ok_or_else(|| {
                let nearest = suggestion(name, variables.0.iter().map(|(name, _)| name));
                node.near(&format!("${{{name}}}")).mistake(format_args!(
                    "no `vars` or earlier `$keep` gives the variable `{name}`{nearest}"
                ))
            })?;
            let mut before = std::mem::take(&mut template.rest);
            let opens = |it: &str| it.is_empty() || it.ends_with([':', ',', '[']);
            let is_whole = after.starts_with('"') && before.strip_suffix('"').is_some_and(opens);
            before.truncate(before.len() - usize::from(is_whole));
            unread = &after[usize::from(is_whole)..];
            template.holes.push((before, variable, is_whole));
        }
        template.rest += unread;
        Ok(template)
    }

    pub(super) fn of(node: Node<'_>, variables: &Variables) -> Read<Self> {
        Self::new(&node.value()?.to_string(), variables, node)
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.holes.is_empty()
    }

    pub fn write(&self, values: Values<'_>, out: &mut String) -> Result<(), String> {
        for (before, variable, is_whole) in &self.holes {
            *out += before;
            let (value, start) = (values.get(*variable)?, out.len());
            if *is_whole {
                _ = write!(out, "{value}");
            } else {
                _ = write!(out, "{}", Value::from(plain(&value)));
                out.pop();
                out.remove(start);
            }
        }
        *out += &self.rest;
        Ok(())
    }

    pub fn value(&self, values: Values<'_>) -> Result<Value, String> {
        let mut text = String::new();
        self.write(values, &mut text)?;
        serde_json::from_str(&text).map_err(|error| error.to_string())
    }
}

/// A value as text, with no quotes around a string.
pub(super) fn plain(value: &Value) -> Cow<'_, str> {
    match value {
        Value::String(text) => text.into(),
        Value::Bool(flag) => ["0", "1"][usize::from(*flag)].into(),
        value => value.to_string().into(),
    }
}

/// The number that a value is or spells.
pub(crate) fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| plain(value).parse().ok())
}

/// A count or a time, which a variable may give.
#[derive(Debug)]
pub(crate) enum Amount {
    Fixed(f64),
    /// With the number that the value is divided by.
    Variable(Box<Template>, f64),
}

impl Amount {
    pub(super) const ZERO: Self = Self::Fixed(0.0);

    /// Reads a number of seconds, or `{"tenths":N}` as CAMEL counts a period.
    pub(super) fn seconds(node: Node<'_>, variables: &Variables) -> Read<Self> {
        match node.is_object() {
            true => match node.record(["tenths"])? {
                [Some(tenths)] => Self::read(tenths, 10.0, variables),
                [None] => Err(node.expected("seconds or `tenths`")),
            },
            false => Self::read(node, 1.0, variables),
        }
    }

    pub(super) fn read(node: Node<'_>, divisor: f64, variables: &Variables) -> Read<Self> {
        let template = Template::of(node, variables)?;
        let (rows, is_fixed) = (variables.rows(&template), template.is_fixed());
        let amount = Self::Variable(Box::new(template), divisor);
        let mut last = 0.0;
        for row in rows.filter(|_| !variables.is_late(node.text)) {
            last = amount
                .get(variables.at(row))
                .map_err(|why| node.mistake(why))?;
        }
        Ok(if is_fixed { Self::Fixed(last) } else { amount })
    }

    pub fn get(&self, values: Values<'_>) -> Result<f64, String> {
        let (template, divisor) = match self {
            Self::Fixed(amount) => return Ok(*amount),
            Self::Variable(template, divisor) => (template, divisor),
        };
        let value = template.value(values)?;
        let amount = number(&value).map(|number| number / divisor);
        amount
            .filter(|amount| (0.0..=MOST_SECONDS).contains(amount))
            .ok_or_else(|| format!("expected a number of 0 to {MOST_SECONDS}, found {value}"))
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Fixed(0.0))
    }

    /// The time, to the microsecond as a capture holds it.
    pub fn time(&self, values: Values<'_>) -> Result<Duration, String> {
        Ok(Duration::from_micros(
            (self.get(values)? * 1e6).round() as u64
        ))
    }
}
