//! A variant: its operations, its errors and what it states of its protocol.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::lookup::Reading;
use super::operation::{Operation, inherited};
use super::types::TypeSchema;
use crate::compile::{self, Module};
use crate::error::suggestion;
use crate::key::alike;
use crate::lint::procedure::PROCEDURES;
use crate::notation::SchemaError;
use crate::notation::protocol::Identity;
use crate::schema::context::Context;
use crate::schema::{Family, Schema};

/// One dialect: a CAMEL phase, a MAP version, or a vendor's extension of one.
pub struct Variant {
    pub(super) module: Arc<Module>,
    operations: Vec<Operation>,
    errors: Vec<Operation>,
    /// For each code from 0 to 255, the place of its operation. Every message looks one up.
    places: Box<[u16; 256]>,
    family: Option<Family>,
    /// The variant that this one `USES`, if this one serves under its contexts.
    pub(super) served: Option<Box<Variant>>,
    /// The schema of each type that it or a parent defines.
    pub(super) types: OnceLock<HashMap<Box<str>, TypeSchema>>,
}

impl Variant {
    pub(super) fn new(module: &Arc<Module>) -> Result<Self, SchemaError> {
        let mut all = inherited(module, module)?;
        // Stable, so that of two with one code the later definition is the one blamed.
        all.sort_by_key(|operation| (operation.definition().is_error, operation.code()));
        let same_code = |pair: &&[Operation]| {
            pair[0].code() == pair[1].code()
                && pair[0].definition().is_error == pair[1].definition().is_error
        };
        if let Some([first, second]) = all.windows(2).find(same_code) {
            let message = format!(
                "`{}` has the code {} of `{}`",
                second.name(),
                first.code(),
                first.name()
            );
            return Err(second.definition().name.place.error(message));
        }
        let (errors, operations): (_, Vec<_>) = all
            .into_iter()
            .partition(|operation| operation.definition().is_error);
        let place = |code: usize| operations.partition_point(|it| it.code() < code as i64) as u16;
        Ok(Self {
            places: Box::new(std::array::from_fn(place)),
            family: module.stated(|protocol| protocol.family),
            module: Arc::clone(module),
            served: Self::served(module, &operations)?,
            types: OnceLock::new(),
            operations,
            errors,
        })
    }

    /// A vendor's operations that were imported like a variant are a form of that variant, unless
    /// most of the codes that the two share mean other operations.
    fn served(module: &Arc<Module>, own: &[Operation]) -> Result<Option<Box<Self>>, SchemaError> {
        let last = module.ancestors().last().unwrap_or(module);
        let Some(used) = last
            .parent
            .as_ref()
            .filter(|_| !last.is_builtin() && !own.is_empty())
        else {
            return Ok(None);
        };
        let mut used = Self::new(used)?;
        let shared = own
            .iter()
            .filter_map(|one| Some((one, used.operation(one.code())?)));
        let (same, other): (Vec<_>, Vec<_>) =
            shared.partition(|(one, other)| other.names().any(|name| alike(name, one.name())));
        if used.operations.is_empty() || other.len() > same.len() {
            return Ok(None);
        }
        for operation in used.operations.iter_mut().chain(&mut used.errors) {
            operation.extender = Arc::clone(module);
        }
        Ok(Some(Box::new(used)))
    }

    /// The variant itself, and then those whose operations it leaves as they are under their contexts.
    pub(crate) fn with_served(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |variant| variant.served.as_deref())
    }

    /// The name, such as `camel2`.
    pub fn name(&self) -> &str {
        self.module.name()
    }

    /// This variant's name, then that of the one it builds on, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &str> {
        self.module.lineage().map(Module::name)
    }

    /// The variants whose operations it inherits through `EXTENDS`, the nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &str> {
        self.module.ancestors().map(Module::name)
    }

    /// The family that it states or inherits.
    pub fn family(&self) -> Option<Family> {
        self.family
    }

    /// The SCCP subsystem numbers at which it is spoken, the most usual first.
    pub fn subsystems(&self) -> &[u8] {
        self.module
            .stated(|protocol| protocol.subsystems.as_deref())
            .unwrap_or_default()
    }

    pub(super) fn states_subsystems(&self) -> bool {
        let mut loaded = self.module.lineage().filter(|module| !module.is_builtin());
        loaded.any(|module| module.definitions.protocol.subsystems.is_some())
    }

    /// Whether a Begin without a dialogue portion points to this variant, as in MAP version 1.
    pub fn opens_without_context(&self) -> bool {
        self.module
            .lineage()
            .any(|module| module.definitions.protocol.opens_without_context)
    }

    /// Whether it comes from a user's file.
    pub fn is_loaded(&self) -> bool {
        !self.module.is_builtin()
    }

    /// The built-in variant that this one is, extends or serves. With none, its own name.
    pub(crate) fn base(&self) -> &str {
        if let Some(served) = &self.served {
            return served.base();
        }
        let is_base =
            |module: &&Module| module.is_builtin() || !module.definitions.inherits_operations;
        self.module
            .lineage()
            .find(is_base)
            .unwrap_or(&self.module)
            .name()
    }

    /// The operations, by code.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// The errors that operations may return, by code. An error's parameter is its
    /// [`argument`](Operation::argument).
    pub fn errors(&self) -> &[Operation] {
        &self.errors
    }

    /// The operation with this local code. A variant that serves the contexts of the one that it
    /// `USES` answers for that one's operations too.
    pub fn operation(&self, code: i64) -> Option<&Operation> {
        let likely = self
            .operations
            .get(usize::from(self.places[usize::from(code as u8)]));
        (likely.filter(|operation| operation.code() == code))
            .or_else(|| by_code(&self.operations, code))
            .or_else(|| self.served.as_ref()?.operation(code))
    }

    /// The operation or error with this name or abbreviation, whatever its case and hyphens.
    ///
    /// ```
    /// let camel2 = sigcodec::Catalogue::builtin().variant("camel2")?;
    /// assert_eq!(camel2.named("RRBE").map(|operation| operation.code()), Some(23));
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn named(&self, name: &str) -> Option<&Operation> {
        let readings = Reading::all(name, false);
        readings.iter().find_map(|reading| reading.find(self))
    }

    /// The error with this local code.
    pub fn error(&self, code: i64) -> Option<&Operation> {
        by_code(&self.errors, code).or_else(|| self.served.as_ref()?.error(code))
    }

    /// The schema of every argument, result and error parameter. A user's variant without
    /// operations gives the types that none of its other types holds.
    pub fn schemas(&self) -> impl Iterator<Item = &Schema> {
        let all = self.operations.iter().chain(&self.errors);
        all.flat_map(|operation| [operation.argument(), operation.result()])
            .flatten()
            .chain(self.outermost_types())
    }

    /// The application contexts that select this variant: name and dotted object identifier.
    pub fn contexts(&self) -> impl Iterator<Item = (&str, &str)> {
        let stated = self.module.definitions.protocol.contexts.iter();
        stated.filter_map(|context| match &context.identity {
            Identity::Dotted(dotted) => Some((&*context.name.text, &**dotted)),
            Identity::From(_) => None,
        })
    }

    /// The contexts under which its operations travel: its own, and then the inherited ones.
    pub fn application_contexts(&self) -> &[Context] {
        // A user's variant is resolved when it is loaded, and a built-in one by a test.
        self.module.contexts().unwrap_or_default()
    }

    /// The one of its [application contexts](Self::application_contexts) with this identifier.
    pub fn context(&self, dotted: &str) -> Option<&Context> {
        self.application_contexts()
            .iter()
            .find(|context| context.dotted() == dotted)
    }

    pub(super) fn covers(&self, dotted: &str) -> bool {
        self.module
            .definitions
            .protocol
            .arcs
            .iter()
            .any(|arcs| arcs.cover(dotted))
    }

    /// The names of the variants that it takes whole types from, as in `IMSI ::= map3.IMSI`.
    #[cfg(feature = "import")]
    pub(crate) fn lenders(&self) -> impl Iterator<Item = &str> {
        let types = self
            .module
            .lineage()
            .flat_map(|module| module.definitions.types.values());
        let names = types.filter_map(|definition| match &definition.get().form {
            crate::notation::syntax::TypeForm::Reference { variant, .. } => variant.as_deref(),
            _ => None,
        });
        std::collections::BTreeSet::from_iter(names).into_iter()
    }

    #[cfg(feature = "import")]
    pub(crate) fn has_type(&self, name: &str) -> bool {
        self.module.find_type(name).is_some()
    }

    /// Compiles everything that the variant states, and gives the mistakes in it. Of those in its
    /// types it looks for `most` only.
    pub(super) fn mistakes(&self, most: usize) -> impl Iterator<Item = SchemaError> {
        let names = self.own_types().into_iter();
        let named = Vec::from_iter(names.map(|name| self.reference(name)));
        let all = self
            .operations
            .iter()
            .chain(&self.errors)
            .map(Operation::definition);
        let parts = all.flat_map(|one| [&one.argument, &one.result]).flatten();
        let types = (named.iter())
            .chain(parts.map(|part| &part.ty))
            .chain(self.module.extensions().map(|extension| &extension.ty));
        let in_types = compile::mistakes(&self.module, types.collect());
        Vec::from_iter(in_types.take(most))
            .into_iter()
            .chain(self.module.contexts().err())
            .chain(self.mistakes_in_rules())
            .chain(self.unknown_in_facts())
            .chain(self.unknown_in_classes())
            .chain(self.unknown_in_abbreviations())
            .chain(self.unknown_procedure())
    }

    fn mistakes_in_rules(&self) -> impl Iterator<Item = SchemaError> {
        let rules = self.module.definitions.rules.values();
        let mut types: Vec<_> = rules.map(|rules| &rules[0].ty).collect();
        types.sort_by_key(|name| (name.place.file, name.place.line, name.place.column));
        types
            .into_iter()
            .filter_map(|name| match self.module.find_type(&name.text) {
                Some(_) => self.compile_type(&name.text).err(),
                None => Some(name.place.error(self.module.no_such_type(&name.text))),
            })
    }

    /// The first name in a FACT statement that is that of no member or type.
    fn unknown_in_facts(&self) -> Option<SchemaError> {
        let definitions = &self.module.definitions;
        let mut unknown: HashMap<&str, _> = (definitions.facts.iter())
            .filter(|(name, _)| self.module.find_type(name).is_none())
            .map(|(name, stated)| (&**name, stated.place))
            .collect();
        let all = self.operations.iter().chain(&self.errors);
        let parts = all.flat_map(|one| [false, true].into_iter().filter_map(|it| one.compile(it)));
        let types = self
            .module
            .lineage()
            .flat_map(|module| module.definitions.types.keys());
        let mut schemas = parts
            .chain(types.map(|name| self.compile_type(name)))
            .flatten();
        while !unknown.is_empty()
            && let Some(schema) = schemas.next()
        {
            for slot in &schema.table.slots {
                unknown.remove(&*slot.name);
                unknown.remove(slot.type_name.as_deref().unwrap_or_default());
            }
        }
        let (name, place) = (unknown.into_iter()).min_by_key(|(_, at)| (at.line, at.column))?;
        Some(place.error(format!("no member or type is called `{name}`")))
    }

    fn unknown_in_classes(&self) -> impl Iterator<Item = SchemaError> {
        let classes = self.module.definitions.protocol.classes.iter();
        classes.map(|class| class.get()).flat_map(|class| {
            let operations = class.operations.iter().chain(&class.linked);
            let errors = class.errors.iter().map(|name| (name, true));
            let all = operations.map(|name| (name, false)).chain(errors);
            all.filter_map(|(name, is_error)| self.module.code(name, is_error).err())
        })
    }

    /// A base of types alone states them for the variants that use it.
    fn unknown_in_abbreviations(&self) -> impl Iterator<Item = SchemaError> {
        let stated = self.module.definitions.protocol.abbreviations.iter();
        let pairs = stated.flat_map(|pairs| pairs.get());
        let pairs = pairs.filter(|_| !self.operations.is_empty());
        pairs.filter_map(|[_, name]| self.module.code(name, false).err())
    }

    fn unknown_procedure(&self) -> Option<SchemaError> {
        let known = PROCEDURES.map(|(name, _)| name);
        let operations = self.module.definitions.operations.iter();
        let mut named = operations.flat_map(|operation| &operation.procedures);
        let name = named.find(|name| !known.contains(&&*name.text))?;
        let nearest = suggestion(&name.text, known.into_iter());
        Some(
            name.place
                .error(format!("there is no procedure `{}`{nearest}", name.text)),
        )
    }
}

fn by_code(sorted: &[Operation], code: i64) -> Option<&Operation> {
    sorted
        .binary_search_by_key(&code, |operation| operation.code())
        .ok()
        .map(|index| &sorted[index])
}

impl fmt::Debug for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Variant").field(&self.name()).finish()
    }
}
