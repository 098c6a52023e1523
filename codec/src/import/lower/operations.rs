//! Finds the operations and errors, and lowers those that one variant can hold together.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::contexts::Stated;
use super::{Lowering, Names};
use crate::import::draft::{Class, Core, Operation, Type};
use crate::import::fault::{At, Outcome};
use crate::import::read::{Body, Span};
use crate::import::resolve::{Element, Found, Id, NoCode, Object, Scope, folded, is_capital};
use crate::{Family, Variant};

const CODE: &[&str] = &["&operationCode", "&errorCode", "CODE", "VALUE"];
const PARTS: [(&[&str], &[&str]); 2] = [
    (
        &["&ArgumentType", "&ParameterType", "ARGUMENT", "PARAMETER"],
        &["&argumentTypeOptional", "&parameterTypeOptional"],
    ),
    (&["&ResultType", "RESULT"], &["&resultTypeOptional"]),
];

struct Candidate<'l, 'a> {
    name: String,
    at: At,
    module: usize,
    is_error: bool,
    code: i64,
    /// The object, or else the operation of `like` that stands in for it.
    source: Result<Rc<Object<'a>>, &'l crate::Operation>,
}

/// Where the operations and errors of the modules are in the draft.
#[derive(Default)]
pub(super) struct Placed {
    /// Each object's index, by its place. An object that lost its code to another has none.
    objects: HashMap<At, Option<usize>>,
    /// The index of each operation that comes from `like`, by its folded name.
    supplied: HashMap<String, usize>,
}

impl<'l, 'a> Lowering<'l, 'a> {
    pub(super) fn operations(&mut self, contexts: &[Stated<'a>]) -> Outcome<Placed> {
        let mut candidates = self.candidates(contexts)?;
        let mut sizes: HashMap<usize, usize> = HashMap::new();
        for candidate in &candidates {
            *sizes.entry(candidate.module).or_default() += 1;
        }
        // Several interfaces may use one code. It goes to that of `like`, or else to the largest.
        candidates.sort_by_cached_key(|one| {
            let is_like = self
                .like_operation(&one.name)
                .is_some_and(|(other, _)| other.code() == one.code);
            (one.source.is_err(), !is_like, Reverse(sizes[&one.module]))
        });
        let (mut placed, mut names, mut codes) =
            (Placed::default(), Names::default(), HashMap::new());
        let mut objects = Vec::new();
        for Candidate {
            name,
            at,
            is_error,
            code,
            source,
            ..
        } in candidates
        {
            let index = match codes.entry((is_error, code)) {
                Entry::Occupied(winner) => {
                    let (winner, place): &(usize, At) = winner.get();
                    let (other, place) = (
                        &self.draft.operations[*winner].name,
                        self.library.file_of(*place),
                    );
                    self.library.note(
                        at,
                        format!(
                            "`{name}` is left out: its code {code} is that of `{other}` in {place}"
                        ),
                    );
                    Some(*winner).filter(|_| folded(other) == folded(&name))
                }
                Entry::Vacant(free) => {
                    let parts = match &source {
                        Ok(object) => [self.part(object, 0)?, self.part(object, 1)?],
                        Err(operation) => self.like_parts(operation, at),
                    };
                    let (index, own) = (self.draft.operations.len(), names.unique(&name));
                    if folded(&own) != folded(&name) {
                        self.library.note(
                            at,
                            format!("there is another `{name}`, so this one is called `{own}`"),
                        );
                    }
                    self.draft.operations.push(Operation {
                        name: own,
                        at,
                        is_error,
                        code,
                        parts,
                        class: None,
                    });
                    objects.push(source.clone().ok().filter(|_| !is_error));
                    Some(free.insert((index, at)).0)
                }
            };
            match source {
                Ok(object) => _ = placed.objects.entry(object.at).or_insert(index),
                Err(_) => placed
                    .supplied
                    .extend(index.map(|index| (folded(&name), index))),
            }
        }
        for (index, object) in objects.iter().enumerate() {
            if let Some(object) = object {
                let so = format!(
                    "the class and errors of `{}` are left out",
                    self.draft.operations[index].name
                );
                self.draft.operations[index].class =
                    self.library.excuse(self.class(object, &placed), &so)?;
            }
        }
        Ok(placed)
    }

    fn candidates(&self, contexts: &[Stated<'a>]) -> Outcome<Vec<Candidate<'l, 'a>>> {
        let library = self.library;
        let (mut all, mut seen, mut listed, mut unused) =
            (Vec::new(), HashSet::new(), Vec::new(), Vec::new());
        for id in library.assignments() {
            let assignment = library.assignment(id);
            // X.880's own `no-op`, `refuse` and binds are no part of the protocol beside them.
            if library
                .module_name(id.module)
                .starts_with("Remote-Operations-")
            {
                continue;
            }
            if !matches!(library.class_name(id)?, Some("OPERATION" | "ERROR")) {
                all.extend(self.of_missing_type(id)?);
                continue;
            }
            let Some(scope) = library.with_bounds(id)? else {
                unused.extend((!is_capital(library.name(id))).then_some((id, None)));
                continue;
            };
            match assignment.body {
                Body::Macro { value: None, .. } => unused.push((id, Some(scope))),
                Body::Value { value, .. }
                    if is_capital(library.name(id)) && library.text(value.start) == "{" =>
                {
                    let class = library.in_prelude(library.class_name(id)?.unwrap_or_default());
                    let so = format!("the rest of `{}` is not read", library.name(id));
                    library.excuse(library.elements(value, scope, class, &mut listed), &so)?;
                }
                _ => {
                    let so = format!("`{}` is left out", library.name(id));
                    if let Some(Element::Object(object)) =
                        library.tolerate(library.assigned(id, scope), &so)?
                    {
                        // Several codes may be given to one macro, but an object has only one.
                        if seen.insert(object.at) || object.is_macro {
                            all.extend(self.candidate(Some(id), object)?);
                        }
                    }
                }
            }
        }
        let invoked = contexts
            .iter()
            .flat_map(|context| context.invoked.iter().flatten());
        for element in listed.iter().chain(invoked) {
            if let Element::Object(object) = element
                && !object.is_macro
                && matches!(object.class, "OPERATION" | "ERROR")
                && seen.insert(object.at)
            {
                all.extend(self.candidate(object.origin, Rc::clone(object))?);
            }
        }
        for (id, scope) in unused {
            let (at, name) = (library.assignment(id).name, library.name(id));
            let reason = match scope {
                _ if seen.contains(&at) => continue,
                Some(scope) if self.like_operation(name).is_some() => {
                    if let Element::Object(object) = library.assigned(id, scope)? {
                        all.extend(self.candidate(Some(id), object)?);
                    }
                    continue;
                }
                Some(_) => "nothing gives it a code",
                None => "nothing gives its parameters",
            };
            library.note(at, format!("`{name}` is left out: {reason}"));
        }
        self.add_missing_imports(&mut all)?;
        Ok(all)
    }

    fn candidate(
        &self,
        id: Option<Id>,
        object: Rc<Object<'a>>,
    ) -> Outcome<Option<Candidate<'l, 'a>>> {
        let library = self.library;
        let at = id.map_or(object.at, |id| library.assignment(id).name);
        let (name, is_error) = (id.map(|id| library.name(id)), object.class == "ERROR");
        let stated = object
            .get(CODE)
            .map(|setting| library.code(setting.span, setting.scope))
            .transpose();
        let Some(stated) =
            library.tolerate(stated, &format!("`{}` is left out", library.text(at)))?
        else {
            return Ok(None);
        };
        let namesake = name
            .and_then(|name| self.like_operation(name))
            .filter(|other| other.1 == is_error);
        // A macro gets its code in a value assignment, which is often in another module.
        let unstated = if object.is_macro {
            NoCode::NotGiven
        } else {
            NoCode::Unstated
        };
        let code = match (stated.unwrap_or(Err(unstated)), namesake.zip(self.like)) {
            (Ok(code), _) => code,
            (Err(NoCode::NotGiven), Some(((other, _), like))) => {
                library.note(
                    at,
                    format!(
                        "`{}` takes the code {} from {}",
                        other.name(),
                        other.code(),
                        like.name()
                    ),
                );
                other.code()
            }
            (Err(lack), _) => {
                let reason = lack.reason();
                library.note(at, format!("`{}` is left out: {reason}", library.text(at)));
                return Ok(None);
            }
        };
        let unnamed = || format!("{}{}", object.class.to_lowercase(), code.unsigned_abs());
        let name = match namesake {
            // A macro has the name of a type.
            Some((other, _)) if stated.is_none() => other.name().to_owned(),
            _ => name.map_or_else(unnamed, str::to_owned),
        };
        let module = id.map_or(usize::MAX, |id| id.module);
        Ok(Some(Candidate {
            name,
            at,
            module,
            is_error,
            code,
            source: Ok(object),
        }))
    }

    /// `name Name ::= localValue 7`, where the macro `Name` is a missing import.
    fn of_missing_type(&self, id: Id) -> Outcome<Option<Candidate<'l, 'a>>> {
        let (library, scope) = (self.library, Scope::of(id.module));
        let (assignment, name) = (library.assignment(id), library.name(id));
        let Body::Value { governor, value } = &assignment.body else {
            return Ok(None);
        };
        let Some(import) = library.missing_type(governor, scope)? else {
            return Ok(None);
        };
        let namesake = self.like_operation(library.text(import.name));
        if library.text(value.start) != "localValue" && namesake.is_none() {
            return Ok(None);
        }
        let (Some((other, is_error)), Ok(code)) = (namesake, library.code(*value, scope)?) else {
            library.miss(import, &format!("`{name}` is left out"));
            return Ok(None);
        };
        let (name, at, module) = (name.to_owned(), assignment.name, id.module);
        Ok(Some(Candidate {
            name,
            at,
            module,
            is_error,
            code,
            source: Err(other),
        }))
    }

    /// Adds the operations and errors of `like` that the modules import and do not hold.
    fn add_missing_imports(&self, all: &mut Vec<Candidate<'l, 'a>>) -> Outcome<()> {
        let (library, Some(like)) = (self.library, self.like) else {
            return Ok(());
        };
        let mut names: HashSet<_> = all.iter().map(|one| folded(&one.name)).collect();
        for (module, given) in library.modules.iter().enumerate() {
            for &import in &given.imports {
                let name = library.text(import.name);
                if let Found::Missing(_) = library.follow(import, module)?
                    && library
                        .spend(256, import.name)
                        .map(|()| !like.has_type(name))?
                    && let Some((other, is_error)) = self.like_operation(name)
                {
                    library.miss(import, &format!("that of {} is taken", like.name()));
                    if names.insert(folded(name)) {
                        let (name, at, code) = (other.name().to_owned(), import.name, other.code());
                        all.push(Candidate {
                            name,
                            at,
                            module,
                            is_error,
                            code,
                            source: Err(other),
                        });
                    }
                }
            }
        }
        Ok(())
    }

    /// The argument or the result, with whether it may be left out.
    fn part(&mut self, object: &Object<'a>, part: usize) -> Outcome<Option<(Type, bool)>> {
        let library = self.library;
        let Some(setting) = object
            .get(PARTS[part].0)
            .filter(|setting| setting.span.len() > 0)
        else {
            return Ok(None);
        };
        let last = &library.tokens[setting.span.end - 1];
        let has_word = last.text == "OPTIONAL";
        let span = Span {
            end: setting.span.end - usize::from(has_word),
            ..setting.span
        };
        let is_optional =
            has_word || last.is_called_optional || self.flag(object, PARTS[part].1)? == Some(true);
        let ty = library.tolerate(self.type_at(span, setting.scope), "a value is opaque")?;
        Ok(Some((
            ty.unwrap_or(Core::Unknown(span.start).into()),
            is_optional,
        )))
    }

    /// A BOOLEAN that the object itself sets. Its words alone say TRUE.
    fn flag(&self, object: &Object<'a>, names: &[&str]) -> Outcome<Option<bool>> {
        match object.get(names).filter(|setting| !setting.is_default) {
            Some(setting) if setting.span.len() > 0 => {
                self.library.boolean(setting.span, setting.scope)
            }
            setting => Ok(setting.map(|_| true)),
        }
    }

    fn class(&self, object: &Object<'a>, placed: &Placed) -> Outcome<Class> {
        let errors = self
            .library
            .listed(object, &["&Errors", "ERRORS"], "ERROR")?;
        let linked = self
            .library
            .listed(object, &["&Linked", "LINKED"], "OPERATION")?;
        // By X.880 an operation reports success unless it says otherwise. MAP's modules kept the
        // habit of the macros, and say RETURN RESULT TRUE wherever they mean it.
        let family = self.draft.protocol.as_ref().map(|(family, _)| *family);
        let is_map = family.or(self.like.and_then(Variant::family)) == Some(Family::Map);
        let is_implied = object.get(PARTS[1].0).is_some() || !object.is_macro && !is_map;
        let reports_success = self
            .flag(object, &["&returnResult", "RETURN RESULT"])?
            .unwrap_or(is_implied);
        Ok(Class {
            number: 1 + u8::from(!reports_success) + 2 * u8::from(errors.is_empty()),
            errors: self.indexes(&errors, true, placed).0,
            linked: self.indexes(&linked, false, placed).0,
        })
    }

    /// The draft's indexes of these operations or errors, and whether any of them lost its code.
    pub(super) fn indexes(
        &self,
        elements: &[Element<'a>],
        is_error: bool,
        placed: &Placed,
    ) -> (Vec<usize>, bool) {
        let (mut indexes, mut has_lost) = (Vec::new(), false);
        for element in elements {
            match element {
                Element::Object(object) => {
                    let index = placed.objects.get(&object.at);
                    has_lost |= index == Some(&None);
                    indexes.extend(index.copied().flatten());
                }
                &Element::Absent(Found::Missing(import)) => {
                    match placed.supplied.get(&folded(self.library.text(import.name))) {
                        Some(&index) => indexes.push(index),
                        None => self.library.miss(import, "it is left out"),
                    }
                }
                Element::Absent(_) => {}
            }
        }
        let operations = &self.draft.operations;
        indexes.retain(|&index| operations[index].is_error == is_error);
        indexes.sort_by_key(|&index| operations[index].code);
        indexes.dedup();
        (indexes, has_lost)
    }
}
