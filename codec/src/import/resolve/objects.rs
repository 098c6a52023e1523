//! Objects (X.681 §11), and macros read as objects.

use std::rc::Rc;

use super::{Found, Id, Library, Scope};
use crate::import::fault::{At, Fault, Outcome};
use crate::import::read::{Body, Lexeme, Reference, Span, TypeForm};

#[derive(Clone)]
pub(in crate::import) struct Object<'a> {
    /// The name of its class or macro.
    pub class: &'a str,
    pub is_macro: bool,
    /// The assignment that states it, unless it stands in a set or a parameter.
    pub origin: Option<Id>,
    pub at: At,
    pub settings: Vec<Setting<'a>>,
}

#[derive(Clone)]
pub(in crate::import) struct Setting<'a> {
    /// Such as `&operationCode`. It is empty in a macro.
    pub field: &'a str,
    /// Such as `CODE`. It is empty in a class without WITH SYNTAX.
    pub phrase: String,
    /// The setting is the default of the class.
    pub is_default: bool,
    pub span: Span,
    pub scope: Scope,
}

/// An object, or the name of one that the given modules do not hold.
#[derive(Clone)]
pub(in crate::import) enum Element<'a> {
    Object(Rc<Object<'a>>),
    Absent(Found),
}

impl<'a> Object<'a> {
    /// The setting that has one of these fields or phrases.
    pub fn get(&self, names: &[&str]) -> Option<&Setting<'a>> {
        let is_named = |setting: &&Setting| {
            names.contains(&setting.field) || names.contains(&setting.phrase.as_str())
        };
        self.settings.iter().find(is_named)
    }

    /// With the value that a macro's instance is given: its code or its object identifier.
    fn valued(mut self, span: Span, scope: Scope) -> Rc<Self> {
        self.settings.push(Setting {
            field: "",
            is_default: false,
            phrase: "VALUE".into(),
            span,
            scope,
        });
        Rc::new(self)
    }
}

impl<'a> Library<'a> {
    /// The object that `reference` names, without regard to its fields.
    pub fn object(&self, reference: &Reference, scope: Scope) -> Outcome<Element<'a>> {
        self.nested(reference.name, || match self.find(reference, scope)? {
            Found::Assignment(id) => self.assigned(id, self.instance(id, reference, scope)?),
            Found::Argument(span, scope) => self.object_at(span, scope, None, None),
            absent => Ok(Element::Absent(absent)),
        })
    }

    /// The object that the assignment `id` states.
    pub fn assigned(&self, id: Id, scope: Scope) -> Outcome<Element<'a>> {
        let at = self.assignment(id).name;
        let mistake = || Fault::new(at, format!("`{}` is not an object", self.name(id)));
        let bare = |class| Object {
            class,
            is_macro: true,
            origin: Some(id),
            at,
            settings: Vec::new(),
        };
        let (governor, value) = match &self.assignment(id).body {
            Body::Macro {
                class,
                clauses,
                value,
            } => {
                let settings = clauses.iter().map(|&(phrase, span)| Setting {
                    field: "",
                    is_default: false,
                    phrase: phrase.into(),
                    span,
                    scope,
                });
                let object = Object {
                    settings: settings.collect(),
                    ..bare(class)
                };
                return Ok(Element::Object(match *value {
                    Some(value) => object.valued(value, scope),
                    None => Rc::new(object),
                }));
            }
            Body::Value { governor, value } => (governor, Some(*value)),
            Body::Type(ty) => (ty, None),
            _ => return Err(mistake()),
        };
        let TypeForm::Reference(reference) = &governor.form else {
            return Err(mistake());
        };
        let class = match self
            .class_or_missing(reference, scope)?
            .ok_or_else(mistake)?
        {
            Found::Assignment(class) => class,
            absent => return Ok(Element::Absent(absent)),
        };
        let is_class = self.class_body(class).is_some();
        let names_class =
            matches!(self.find(reference, scope)?, Found::Assignment(id) if id == class);
        let plain = || match is_class && names_class {
            true => Ok(Element::Object(Rc::new(bare(self.role(class))))),
            false => self.object(reference, scope),
        };
        match value {
            Some(value) if is_class && !self.is_macro_value(class, value, scope)? => {
                self.object_at(value, scope, Some(class), Some(id))
            }
            Some(value) => Ok(match plain()? {
                Element::Object(object) => {
                    Element::Object(Object::clone(&object).valued(value, scope))
                }
                absent => absent,
            }),
            None => plain(),
        }
    }

    /// Whether `name OPERATION ::= value` gives a code or an object identifier, and no object.
    fn is_macro_value(&self, class: Id, value: Span, scope: Scope) -> Outcome<bool> {
        let mut cursor = self.cursor(value)?;
        if cursor.take("{") {
            let is_identifier = cursor.at_identifier() || cursor.lexeme(0) == Lexeme::Number;
            return Ok(is_identifier && self.is_prelude(class.module));
        }
        Ok(match cursor.reference("") {
            Ok(name) if cursor.is_done() && !self.text(name.name).ends_with("Value") => {
                match self.find(&name, scope)? {
                    Found::Assignment(id) => {
                        self.class_name(id)?.is_none() && name.fields.is_empty()
                    }
                    _ => false,
                }
            }
            _ => true,
        })
    }

    /// The object that is written or named at `span`.
    pub fn object_at(
        &self,
        span: Span,
        scope: Scope,
        class: Option<Id>,
        origin: Option<Id>,
    ) -> Outcome<Element<'a>> {
        let known = self.objects.borrow().get(&(span, scope)).cloned();
        if let Some(object) = known {
            return Ok(Element::Object(object));
        }
        let mut cursor = self.cursor(span)?;
        let (Some(class), "{") = (class, cursor.peek()) else {
            let reference = cursor.reference("the name of an object")?;
            return match self.select(&reference, scope)? {
                Ok(setting) => self.nested(span.start, || {
                    self.object_at(setting.span, setting.scope, class, None)
                }),
                Err(element) => Ok(element),
            };
        };
        let object = Rc::new(Object {
            class: self.role(class),
            is_macro: false,
            origin,
            at: origin.map_or(span.start, |id| self.assignment(id).name),
            settings: self.settings(class, self.cursor(cursor.group("{")?)?, scope)?,
        });
        self.objects
            .borrow_mut()
            .insert((span, scope), Rc::clone(&object));
        Ok(Element::Object(object))
    }

    /// The setting that `object.&field.&field` names. With no fields, or no such object or
    /// setting, it is what the search ended on.
    pub fn select(
        &self,
        reference: &Reference,
        scope: Scope,
    ) -> Outcome<Result<Setting<'a>, Element<'a>>> {
        let mut element = self.object(reference, scope)?;
        for (index, &field) in reference.fields.iter().enumerate() {
            let Element::Object(object) = &element else {
                break;
            };
            self.spend(object.settings.len(), field)?;
            let Some(setting) = object.get(&[self.text(field)]).cloned() else {
                let message = format!(
                    "`{}` sets no `{}`, so that is left open",
                    self.text(object.at),
                    self.text(field)
                );
                self.note(object.at, message);
                return Ok(Err(Element::Absent(Found::Unbound)));
            };
            if index + 1 == reference.fields.len() {
                return Ok(Ok(setting));
            }
            element = self.object_at(setting.span, setting.scope, None, None)?;
        }
        Ok(Err(element))
    }
}
