//! A variant and its operations. A schema is compiled when it is first asked for.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Module;
use crate::error::{Error, ErrorKind};
use crate::notation::SchemaError;
use crate::notation::syntax;
use crate::schema::{Part, Schema, compile};

/// One dialect: a CAMEL phase, a MAP version, or a vendor's extension of one.
pub struct Variant {
    pub(super) module: Arc<Module>,
    operations: Vec<Operation>,
    errors: Vec<Operation>,
}

impl Variant {
    pub(super) fn new(module: &Arc<Module>) -> Result<Self, SchemaError> {
        let mut all = inherited(module, module)?;
        // Stable, so that of two with one code the later definition is the one blamed.
        all.sort_by_key(|operation| (operation.definition().is_error, operation.code));
        let same_code = |pair: &&[Operation]| {
            pair[0].code == pair[1].code
                && pair[0].definition().is_error == pair[1].definition().is_error
        };
        if let Some([first, second]) = all.windows(2).find(same_code) {
            let message = format!(
                "`{}` has the code {} of `{}`",
                second.name(),
                first.code,
                first.name()
            );
            return Err(second.definition().name.place.error(message));
        }
        let (errors, operations) = all
            .into_iter()
            .partition(|operation| operation.definition().is_error);
        Ok(Self {
            module: Arc::clone(module),
            operations,
            errors,
        })
    }

    /// The name, such as `camel2`.
    pub fn name(&self) -> &str {
        self.module.name()
    }

    /// This variant's name, then that of the one it builds on, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &str> {
        self.module.lineage().map(Module::name)
    }

    /// Whether it comes from a user's file.
    pub(crate) fn is_loaded(&self) -> bool {
        !self.module.is_builtin()
    }

    /// The built-in variant that this one is or extends. With none, its own name.
    pub(crate) fn base(&self) -> &str {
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

    /// The operation with this local code.
    pub fn operation(&self, code: i64) -> Option<&Operation> {
        by_code(&self.operations, code)
    }

    /// The error with this local code.
    pub fn error(&self, code: i64) -> Option<&Operation> {
        by_code(&self.errors, code)
    }

    /// The schema of every argument, result and error parameter.
    pub fn schemas(&self) -> impl Iterator<Item = &Schema> {
        let all = self.operations.iter().chain(&self.errors);
        all.flat_map(|operation| [operation.argument(), operation.result()])
            .flatten()
    }

    /// The application contexts that select this variant: name and dotted object identifier.
    pub fn contexts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.module
            .definitions
            .contexts
            .iter()
            .map(|(name, dotted)| (&**name, &**dotted))
    }

    /// Compiles a schema for one named type, such as `LocationInformation`.
    pub fn type_schema(&self, name: &str) -> Result<Schema, Error> {
        let Some((_, name, _)) = self.module.find_type(name) else {
            return Err(Error::new(
                ErrorKind::UnknownName,
                self.module.no_such_type(name),
            ));
        };
        self.compile_type(name)
            .map_err(|error| Error::new(ErrorKind::Unsupported, error.to_string()))
    }

    fn compile_type(&self, name: &str) -> Result<Schema, SchemaError> {
        let form = syntax::TypeForm::Reference {
            variant: None,
            name: name.into(),
        };
        let table = compile(
            &self.module,
            &syntax::Type {
                form,
                place: self.module.definitions.name.place,
            },
        )?;
        Ok(Schema::new(table, name, self.name(), 0, Part::Type))
    }

    /// Compiles everything that the variant states, and gives the mistakes in it.
    pub(super) fn mistakes(&self) -> impl Iterator<Item = SchemaError> {
        let types = self.module.definitions.types.iter();
        let mut types: Vec<_> = types
            .map(|(name, definition)| (name, definition.ty()))
            .collect();
        types.sort_by_key(|(_, ty)| (ty.place.file, ty.place.line, ty.place.column));
        let in_types = types
            .into_iter()
            .filter_map(|(name, _)| self.compile_type(name).err());
        let all = self.operations.iter().chain(&self.errors);
        in_types.chain(
            all.flat_map(|operation| [false, true].map(|result| operation.compile(result)?.err()))
                .flatten(),
        )
    }
}

fn by_code(sorted: &[Operation], code: i64) -> Option<&Operation> {
    sorted
        .binary_search_by_key(&code, |operation| operation.code)
        .ok()
        .map(|index| &sorted[index])
}

/// The operations and errors that `layer` has, to be compiled with the types of `root`.
fn inherited(root: &Arc<Module>, layer: &Arc<Module>) -> Result<Vec<Operation>, SchemaError> {
    let definitions = &layer.definitions;
    let mut all = match &layer.parent {
        Some(parent) if definitions.inherits_operations => inherited(root, parent)?,
        _ => Vec::new(),
    };
    for name in &definitions.removed {
        let index = all
            .iter()
            .position(|operation| operation.name() == &*name.text);
        let complaint = || {
            name.place.error(format!(
                "no inherited operation or error is called `{}`",
                name.text
            ))
        };
        all.remove(index.ok_or_else(complaint)?);
    }
    all.retain(|operation| {
        definitions
            .operations
            .iter()
            .all(|own| &*own.name.text != operation.name())
    });
    all.extend(
        definitions
            .operations
            .iter()
            .enumerate()
            .map(|(index, own)| Operation {
                root: Arc::clone(root),
                layer: Arc::clone(layer),
                index,
                code: own.code,
                schemas: Default::default(),
            }),
    );
    Ok(all)
}

impl fmt::Debug for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Variant").field(&self.name()).finish()
    }
}

/// An operation of a [`Variant`], or one of its errors.
pub struct Operation {
    root: Arc<Module>,
    layer: Arc<Module>,
    index: usize,
    code: i64,
    /// Of the argument and of the result.
    schemas: [OnceLock<Option<Box<Schema>>>; 2],
}

impl Operation {
    fn definition(&self) -> &syntax::Operation {
        &self.layer.definitions.operations[self.index]
    }

    /// The ASN.1 name, such as `initialDP`.
    pub fn name(&self) -> &str {
        &self.definition().name.text
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        [self.name()]
            .into_iter()
            .chain(self.definition().aliases.iter().map(|alias| &**alias))
    }

    /// The local operation or error code.
    pub fn code(&self) -> i64 {
        self.code
    }

    /// The schema of the argument, or of an error's parameter, if there is one.
    #[inline]
    pub fn argument(&self) -> Option<&Schema> {
        self.schema(false)
    }

    /// The schema of the result, if the operation returns data.
    #[inline]
    pub fn result(&self) -> Option<&Schema> {
        self.schema(true)
    }

    #[inline]
    pub(crate) fn schema(&self, result: bool) -> Option<&Schema> {
        // A user's variant is compiled whole when it is loaded, and a built-in one by a test.
        let compiled = || {
            self.compile(result)
                .map(|schema| Box::new(schema.unwrap_or_else(|error| panic!("{error}"))))
        };
        self.schemas[usize::from(result)]
            .get_or_init(compiled)
            .as_deref()
    }

    fn compile(&self, result: bool) -> Option<Result<Schema, SchemaError>> {
        let definition = self.definition();
        let (parameter, part) = match (result, definition.is_error) {
            (true, _) => (definition.result.as_ref()?, Part::Result),
            (false, false) => (definition.argument.as_ref()?, Part::Argument),
            (false, true) => (definition.argument.as_ref()?, Part::Error),
        };
        Some(compile(&self.root, &parameter.ty).map(|table| {
            let mut schema = Schema::new(table, self.name(), self.root.name(), self.code, part);
            schema.optional = parameter.optional;
            schema.reports_events = definition.reports_events && !result;
            schema
        }))
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Operation")
            .field(&self.name())
            .field(&self.code)
            .finish()
    }
}
