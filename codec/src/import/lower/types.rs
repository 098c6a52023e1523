//! Lowers a type's tags, constraints and references.

use std::collections::HashSet;
use std::rc::Rc;

use super::Lowering;
use crate::ber::Tag;
use crate::import::draft::{Core, Type};
use crate::import::fault::{At, Fault, Outcome};
use crate::import::read::{self, NamedNumber, Reference, Span, Tagging, TypeForm};
use crate::import::resolve::{Element, Found, Limits, Scope, is_capital, spelt};
use crate::schema::Kind;

impl Lowering<'_, '_> {
    pub(super) fn ty(&mut self, ty: &read::Type, scope: Scope) -> Outcome<Type> {
        let library = self.library;
        library.nested(ty.at, || match &ty.form {
            TypeForm::Leaf { leaf, names } => {
                let mut lowered = Type::from(Core::Leaf(*leaf, self.named_numbers(names, scope)?));
                if leaf.is_foreign() {
                    lowered.tags.push((Tag::universal(leaf.number), false));
                }
                if leaf.is_foreign() && leaf.kind == Kind::OctetString {
                    library.note(
                        ty.at,
                        format!("a {} is shown as its octets", library.text(ty.at)),
                    );
                }
                Ok(lowered)
            }
            TypeForm::Any(_) => Ok(Core::Any.into()),
            TypeForm::Structure { .. } | TypeForm::List { .. } => self.queue(ty, scope),
            TypeForm::Reference(reference) => {
                let lowered =
                    library.tolerate(self.reference(reference, scope), "a value is opaque")?;
                Ok(lowered.unwrap_or(Core::Unknown(ty.at).into()))
            }
            TypeForm::Tagged {
                class,
                number,
                stated,
                inner,
            } => {
                let number = library.integer(*number, scope, &[])?;
                let number = number
                    .ok_or_else(|| Fault::new(ty.at, "the number of this tag is not given"))?;
                let number = u32::try_from(number)
                    .ok()
                    .filter(|&number| number <= Tag::MAX_NUMBER);
                let number = number
                    .ok_or_else(|| Fault::new(ty.at, "no element can have this tag number"))?;
                let is_explicit = match stated.unwrap_or(self.tagging(scope)) {
                    Tagging::Explicit => true,
                    _ => stated.is_none() && self.is_parameter(inner, scope),
                };
                let mut lowered = self.ty(inner, scope)?;
                lowered
                    .tags
                    .insert(0, (Tag::new(*class, number), is_explicit));
                Ok(lowered)
            }
            TypeForm::Constrained(inner, constraint) => {
                let inner = self.ty(inner, scope)?;
                let constrained = self.constrain(inner.clone(), *constraint, scope);
                Ok(library
                    .tolerate(constrained, "a constraint is not checked")?
                    .unwrap_or(inner))
            }
            TypeForm::Selection(name, choice) => {
                let choice = self.ty(choice, scope)?;
                self.selection(*name, &choice)
            }
        })
    }

    pub(super) fn type_at(&mut self, span: Span, scope: Scope) -> Outcome<Type> {
        let mut cursor = self.library.cursor(span)?;
        let ty = cursor.ty()?;
        cursor.expect_end("the type")?;
        self.ty(&ty, scope)
    }

    pub(super) fn tagging(&self, scope: Scope) -> Tagging {
        self.library.modules[self.library.module_of(scope)].tagging
    }

    /// X.680 §31.2.7: a tag on a parameter is explicit, since the parameter could be a CHOICE.
    pub(super) fn is_parameter(&self, ty: &read::Type, scope: Scope) -> bool {
        match &ty.form {
            TypeForm::Constrained(inner, _) => self.is_parameter(inner, scope),
            TypeForm::Reference(reference) if reference.fields.is_empty() => self
                .library
                .bound_to(self.library.text(reference.name), scope)
                .is_some(),
            _ => false,
        }
    }

    fn reference(&mut self, reference: &Reference, scope: Scope) -> Outcome<Type> {
        let (library, at) = (self.library, reference.name);
        if !reference.fields.is_empty() {
            return self.field(reference, scope);
        }
        match library.find(reference, scope)? {
            Found::Assignment(id) => {
                let id = library.as_type(id);
                let index = self.definition(id, library.instance(id, reference, scope)?, at)?;
                Ok(self.named(index))
            }
            Found::Argument(span, scope) => self.type_at(span, scope),
            Found::Missing(import) => self.missing(import),
            Found::Unbound => Ok(Core::Unknown(at).into()),
        }
    }

    /// `CLASS.&field` or `object.&Type` (X.681 §14, §15).
    fn field(&mut self, reference: &Reference, scope: Scope) -> Outcome<Type> {
        let library = self.library;
        let absent = |found, at: At| {
            let is_open = reference
                .fields
                .last()
                .is_some_and(|&field| is_capital(library.text(field)));
            if let (Found::Missing(import), false) = (found, is_open) {
                library.miss(
                    import,
                    "the members that have its fields as their types are opaque",
                );
            }
            Ok(if is_open {
                Core::Any
            } else {
                Core::Unknown(at)
            }
            .into())
        };
        if !is_capital(library.text(reference.name)) {
            return match library.select(reference, scope)? {
                Ok(setting) => self.type_at(setting.span, setting.scope),
                Err(Element::Absent(found)) => absent(found, reference.name),
                Err(Element::Object(_)) => absent(Found::Unbound, reference.name),
            };
        }
        let mut found = library.governing_class(reference, scope)?;
        for (index, &name) in reference.fields.iter().enumerate() {
            let Found::Assignment(class) = found else {
                break;
            };
            let fields = library
                .class_body(class)
                .map_or(&[][..], |body| &body.fields);
            library.spend(fields.len(), name)?;
            let field = fields
                .iter()
                .find(|field| library.text(field.name) == library.text(name));
            let lacking = || {
                Fault::new(
                    name,
                    format!(
                        "{} has no field `{}`",
                        library.name(class),
                        library.text(name)
                    ),
                )
            };
            let scope = Scope::of(class.module);
            match field.ok_or_else(lacking)?.governor {
                Some(span) if !library.text(span.start).starts_with('&') => {
                    if index + 1 == reference.fields.len() {
                        return self.type_at(span, scope);
                    }
                    found = library
                        .governing_class(&library.cursor(span)?.reference("a class")?, scope)?;
                }
                _ => return Ok(Core::Any.into()),
            }
        }
        absent(found, reference.name)
    }

    fn selection(&mut self, name: At, choice: &Type) -> Outcome<Type> {
        let Some(body) = self.draft.body(choice) else {
            self.library.note(
                name,
                "the type that this selects from is not given, so it is opaque",
            );
            return Ok(Core::Unknown(name).into());
        };
        self.fill(body, name)?;
        let wanted = spelt(self.library.text(name));
        let found = self.draft.bodies[body]
            .members
            .iter()
            .find(|member| member.name == wanted);
        let lacking = || Fault::new(name, format!("there is no alternative `{wanted}`"));
        Ok(found.ok_or_else(lacking)?.ty.clone())
    }

    pub(super) fn constrain(
        &mut self,
        mut ty: Type,
        constraint: Span,
        scope: Scope,
    ) -> Outcome<Type> {
        let library = self.library;
        let Some(kind) = self.draft.kind(&ty) else {
            return Ok(ty);
        };
        let width = match self.draft.base(&ty).core {
            Core::Leaf(leaf, _) => leaf.width(),
            _ => 1,
        };
        if kind == Kind::OctetString
            && matches!(self.draft.base(&ty).core, Core::Leaf(..))
            && let Some(inner) = library.contained(constraint)?
        {
            let tags = self
                .draft
                .chain(&ty)
                .flat_map(|ty| ty.tags.clone())
                .collect();
            let core = Core::Containing(Box::new(self.ty(&inner, scope)?));
            return Ok(Type { tags, core, ..ty });
        }
        let names = self.draft.names(&ty);
        let is_number = matches!(kind, Kind::Integer | Kind::Enumerated);
        let has_size = matches!(
            kind,
            Kind::OctetString | Kind::BitString | Kind::CharacterString | Kind::List
        );
        let stated = library.limits(constraint, scope, is_number.then_some(&names))?;
        let octets = |count: i128| count.saturating_mul(width);
        let held = Limits {
            range: if is_number {
                stated.range
            } else {
                Limits::NONE.range
            },
            size: if has_size {
                (octets(stated.size.0), octets(stated.size.1))
            } else {
                Limits::NONE.size
            },
            is_exact: true,
        };
        let quoted = || library.quote(constraint);
        if !stated.is_exact || !has_size && stated.size != Limits::NONE.size {
            let extent = if held == Limits::NONE {
                "is not checked"
            } else {
                "is checked by its least and greatest only"
            };
            library.note(
                constraint.start,
                format!("the constraint `{}` {extent}", quoted()),
            );
        }
        ty.limits = ty.limits.and(held);
        let Limits { range, size, .. } = ty.limits;
        let is_beyond =
            |end: i128| i64::try_from(end).is_err() && !matches!(end, i128::MIN | i128::MAX);
        if range.0 > range.1 || size.0.max(0) > size.1 {
            return Err(Fault::new(
                constraint.start,
                format!("no value meets the constraint `{}`", quoted()),
            ));
        }
        if is_beyond(held.range.0) || is_beyond(held.range.1) {
            library.note(
                constraint.start,
                format!("`{}` is cut to the 64 bits that a number has", quoted()),
            );
        }
        Ok(ty)
    }

    /// X.680 §20: a value without a number takes the least that is free, and after the extension
    /// marker the least that is free and above the additions before it.
    fn named_numbers(&self, names: &[NamedNumber], scope: Scope) -> Outcome<Rc<[(String, i64)]>> {
        let library = self.library;
        let mut stated = Vec::new();
        for named in names {
            library.spend(8, named.name)?;
            let number = named
                .number
                .map(|span| library.integer(span, scope, &[]))
                .transpose()?;
            let unfit = || Fault::new(named.name, "a named value has 64 bits at most");
            stated.push(
                number
                    .flatten()
                    .map(i64::try_from)
                    .transpose()
                    .map_err(|_| unfit())?,
            );
        }
        let roots = names
            .iter()
            .zip(&stated)
            .filter(|(named, _)| !named.is_addition);
        let mut taken: HashSet<i64> = roots.filter_map(|(_, &number)| number).collect();
        let (mut next, mut all) = ([0i64; 2], Vec::new());
        for (named, number) in names.iter().zip(stated) {
            let next = &mut next[usize::from(named.is_addition)];
            let number = match (number, named.number) {
                (Some(number), _) => number,
                (None, Some(_)) => continue,
                (None, None) => (*next..=i64::MAX)
                    .find(|number| !taken.contains(number))
                    .unwrap_or(0),
            };
            if named.is_addition || named.number.is_none() {
                *next = number.saturating_add(1);
            }
            taken.insert(number);
            all.push((spelt(library.text(named.name)), number));
        }
        Ok(all.into())
    }
}
