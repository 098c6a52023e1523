//! Parses types (X.680 §17 to §31).

use std::rc::Rc;

use super::{Component, Cursor, Label, Leaf, Lexeme, NamedNumber, Reference};
use super::{Structure, Tagging, Type, TypeForm};
use crate::ber::Class;
use crate::import::fault::{Fault, Outcome};
use crate::schema::Kind::{self, CharacterString, OctetString};

const MAX_NESTING: u32 = 48;

/// The name in a module, the name in a schema file, the kind and the universal tag. Types that
/// the engine has no kind for keep their tag and show their contents as octets.
const LEAVES: [(&str, &str, Kind, u32); 31] = [
    ("BOOLEAN", "BOOLEAN", Kind::Boolean, 1),
    ("INTEGER", "INTEGER", Kind::Integer, 2),
    ("BIT STRING", "BIT STRING", Kind::BitString, 3),
    ("OCTET STRING", "OCTET STRING", OctetString, 4),
    ("NULL", "NULL", Kind::Null, 5),
    (
        "OBJECT IDENTIFIER",
        "OBJECT IDENTIFIER",
        Kind::ObjectIdentifier,
        6,
    ),
    ("ObjectDescriptor", "IA5String", CharacterString, 7),
    ("REAL", "OCTET STRING", OctetString, 9),
    ("ENUMERATED", "ENUMERATED", Kind::Enumerated, 10),
    ("UTF8String", "UTF8String", CharacterString, 12),
    ("RELATIVE-OID", "OCTET STRING", OctetString, 13),
    ("TIME", "IA5String", CharacterString, 14),
    ("NumericString", "NumericString", CharacterString, 18),
    ("PrintableString", "PrintableString", CharacterString, 19),
    ("TeletexString", "IA5String", CharacterString, 20),
    ("T61String", "IA5String", CharacterString, 20),
    ("VideotexString", "IA5String", CharacterString, 21),
    ("IA5String", "IA5String", CharacterString, 22),
    ("UTCTime", "UTCTime", CharacterString, 23),
    ("GeneralizedTime", "GeneralizedTime", CharacterString, 24),
    ("GraphicString", "GraphicString", CharacterString, 25),
    ("VisibleString", "VisibleString", CharacterString, 26),
    ("ISO646String", "VisibleString", CharacterString, 26),
    ("GeneralString", "IA5String", CharacterString, 27),
    ("UniversalString", "OCTET STRING", OctetString, 28),
    ("BMPString", "OCTET STRING", OctetString, 30),
    ("DATE", "IA5String", CharacterString, 31),
    ("TIME-OF-DAY", "IA5String", CharacterString, 32),
    ("DATE-TIME", "IA5String", CharacterString, 33),
    ("DURATION", "IA5String", CharacterString, 34),
    ("OID-IRI", "UTF8String", CharacterString, 35),
];

/// Words that cannot start a type, so that a lost one is reported where it is lost.
const NOT_TYPES: [&str; 7] = [
    "END", "OPTIONAL", "DEFAULT", "OF", "IMPLICIT", "EXPLICIT", "SIZE",
];

impl Leaf {
    fn named(name: &str) -> Option<Self> {
        let &(_, notation, kind, number) = LEAVES.iter().find(|leaf| leaf.0 == name)?;
        Some(Self {
            notation,
            kind,
            number,
        })
    }

    /// Whether the notation has no word for it, so that its tag must be written out.
    pub fn is_foreign(self) -> bool {
        Self::named(self.notation).is_some_and(|plain| plain.number != self.number)
    }

    /// The octets of one character, in a string that is shown as octets.
    pub fn width(self) -> i128 {
        match self.number {
            28 => 4,
            30 => 2,
            _ => 1,
        }
    }
}

impl Cursor<'_> {
    pub fn ty(&mut self) -> Outcome<Type> {
        self.nested_type(0)
    }

    fn deeper(&self, depth: u32) -> Outcome<u32> {
        if depth >= MAX_NESTING {
            let message = format!("a type may nest {MAX_NESTING} levels at most");
            return Err(Fault::limit(self.at, message));
        }
        Ok(depth + 1)
    }

    fn nested_type(&mut self, depth: u32) -> Outcome<Type> {
        let (at, mut depth) = (self.at, self.deeper(depth)?);
        let form = self.form(depth)?;
        let mut ty = Type { form, at };
        while let Some(constraint) = self.optional_group("(")? {
            depth = self.deeper(depth)?;
            let form = TypeForm::Constrained(Box::new(ty), constraint);
            ty = Type { form, at };
        }
        Ok(ty)
    }

    fn form(&mut self, depth: u32) -> Outcome<TypeForm> {
        let first = self.peek();
        let mut leaves = LEAVES.iter().filter(|leaf| leaf.0.starts_with(first));
        if let Some(leaf) = leaves
            .find(|leaf| self.take(leaf.0))
            .and_then(|leaf| Leaf::named(leaf.0))
        {
            return self.leaf(leaf);
        }
        let name = self.at;
        match (first, self.ahead(1)) {
            ("[", _) => self.tagged(depth),
            ("CHOICE", _) => self.structure(Structure::Choice, depth),
            ("SEQUENCE", "{") => self.structure(Structure::Sequence, depth),
            ("SET", "{") => self.structure(Structure::Set, depth),
            ("SEQUENCE" | "SET", _) => self.list(depth),
            ("OCTET" | "BIT" | "OBJECT", _) => {
                self.at += 1;
                Err(self.expected(if first == "OBJECT" {
                    "`IDENTIFIER`"
                } else {
                    "`STRING`"
                }))
            }
            ("ANY", _) => {
                self.at += 1;
                let name = self
                    .take("DEFINED BY")
                    .then(|| self.word("a member's name"));
                Ok(TypeForm::Any(name.transpose()?))
            }
            // The prelude defines these three by their first word.
            ("EMBEDDED", "PDV") | ("CHARACTER", "STRING") | ("INSTANCE", "OF") => {
                self.at += 2;
                if first == "INSTANCE" {
                    self.reference("a class")?;
                }
                Ok(TypeForm::Reference(Reference {
                    module: None,
                    name,
                    actuals: None,
                    fields: Vec::new(),
                }))
            }
            (_, "<") if self.at_identifier() => {
                self.at += 2;
                Ok(TypeForm::Selection(
                    name,
                    Box::new(self.nested_type(depth)?),
                ))
            }
            (_, next) if self.at_identifier() && !matches!(next, "." | "{") => {
                Err(self.expected("a type"))
            }
            _ if NOT_TYPES.contains(&first) => Err(self.expected("a type")),
            _ => self.reference("a type").map(TypeForm::Reference),
        }
    }

    fn leaf(&mut self, leaf: Leaf) -> Outcome<TypeForm> {
        let (mut names, mut extensible) = (Vec::new(), false);
        let may_name = matches!(leaf.kind, Kind::Integer | Kind::BitString) && self.peek() == "{";
        if may_name || leaf.kind == Kind::Enumerated {
            self.expect("{")?;
            while !self.take("}") {
                if self.marker()? {
                    extensible = true;
                    continue;
                }
                let name = self.word("the name of a value")?;
                let number = match leaf.kind {
                    Kind::Enumerated => self.optional_group("(")?,
                    _ => Some(self.group("(")?),
                };
                names.push(NamedNumber {
                    name,
                    number,
                    is_addition: extensible,
                });
                self.separator()?;
            }
        }
        Ok(TypeForm::Leaf { leaf, names })
    }

    /// Passes an extension marker with its exception and its comma.
    fn marker(&mut self) -> Outcome<bool> {
        let found = self.take("...") || self.take("…");
        if found && self.take("!") {
            self.until(&[",", "}"])?;
        }
        self.at += usize::from(found && self.peek() == ",");
        Ok(found)
    }

    /// Published modules often lack the comma before a marker, or have one before the brace.
    fn separator(&mut self) -> Outcome<()> {
        match self.take(",") || matches!(self.peek(), "}" | "]" | "..." | "…") {
            true => Ok(()),
            false => Err(self.expected("`,` or `}`")),
        }
    }

    fn tagged(&mut self, depth: u32) -> Outcome<TypeForm> {
        self.expect("[")?;
        let classes = [
            ("APPLICATION", Class::Application),
            ("PRIVATE", Class::Private),
            ("UNIVERSAL", Class::Universal),
        ];
        let class = classes.into_iter().find(|(word, _)| self.take(word));
        let number = self.value()?;
        self.expect("]")?;
        let modes = [
            ("IMPLICIT", Tagging::Implicit),
            ("EXPLICIT", Tagging::Explicit),
        ];
        let stated = modes.into_iter().find(|(word, _)| self.take(word));
        Ok(TypeForm::Tagged {
            class: class.map_or(Class::Context, |(_, class)| class),
            number,
            stated: stated.map(|(_, mode)| mode),
            inner: Box::new(self.nested_type(depth)?),
        })
    }

    fn list(&mut self, depth: u32) -> Outcome<TypeForm> {
        let (at, is_set) = (self.at, self.peek() == "SET");
        self.at += 1;
        let size = match self.take("SIZE") {
            true => self.group("(").map(|_| Some(self.since(at + 1)))?,
            false => self.optional_group("(")?,
        };
        if !self.take("OF") {
            return Err(self.expected("`{` or `OF`"));
        }
        self.at += usize::from(self.at_member_name());
        let entry = Rc::new(self.nested_type(depth)?);
        let form = TypeForm::List {
            structure: if is_set {
                Structure::Set
            } else {
                Structure::Sequence
            },
            entry,
        };
        Ok(match size {
            Some(size) => TypeForm::Constrained(Box::new(Type { form, at }), size),
            None => form,
        })
    }

    /// Whether a name comes before the type, rather than the object or selection of a type.
    pub fn at_member_name(&self) -> bool {
        self.at_identifier() && !matches!(self.ahead(1), "." | "<")
    }

    fn structure(&mut self, structure: Structure, depth: u32) -> Outcome<TypeForm> {
        self.at += 1;
        self.expect("{")?;
        let (mut components, mut markers, mut in_group) = (Vec::new(), 0, false);
        while in_group || !self.take("}") {
            if self.marker()? {
                markers += 1;
            } else if !in_group && self.take("[ [") {
                in_group = true;
                self.at += if self.ahead(1) == ":" { 2 } else { 0 };
            } else if in_group && self.take("] ]") {
                in_group = false;
                self.separator()?;
            } else {
                components.push(self.component(markers == 1, depth)?);
                self.separator()?;
            }
        }
        Ok(TypeForm::Structure {
            structure,
            components: components.into(),
            extensible: markers > 0,
        })
    }

    fn component(&mut self, is_addition: bool, depth: u32) -> Outcome<Component> {
        // Some modules give a member's name a capital.
        let is_before_tag = self.lexeme(0) == Lexeme::Word && self.ahead(1) == "[";
        let label = if self.take("COMPONENTS OF") {
            Label::ComponentsOf
        } else if self.at_member_name() || is_before_tag || self.at_two_names() {
            Label::Name(self.word("a member's name")?)
        } else if self.lexeme(0) == Lexeme::Word || self.peek() == "[" {
            Label::Unnamed
        } else {
            return Err(self.expected("a member's name"));
        };
        let ty = self.nested_type(depth)?;
        let is_optional = self.take("OPTIONAL");
        let default = match !is_optional && self.take("DEFAULT") {
            true => Some(self.until(&[",", "}", "]", "...", "::="])?),
            false => None,
        };
        if default.is_some_and(|value| value.len() == 0) {
            return Err(self.expected("a value"));
        }
        Ok(Component {
            label,
            ty,
            is_optional,
            default,
            is_addition,
        })
    }

    fn at_two_names(&self) -> bool {
        let second = self.ahead(1);
        let continues = ["STRING", "IDENTIFIER", "DEFINED", "PDV"].contains(&second);
        self.lexeme(0) == Lexeme::Word
            && second.starts_with(|c: char| c.is_ascii_uppercase())
            && !continues
            && !NOT_TYPES.contains(&second)
    }
}
