//! An operation or error of a variant. A schema is compiled when it is first asked for.

use std::collections::HashSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::compile::{Answer, Module, compile};
use crate::notation::{SchemaError, syntax};
use crate::schema::{Part, Schema};

/// The operations and errors that `layer` has, to be compiled with the types of `root`.
pub(super) fn inherited(
    root: &Arc<Module>,
    layer: &Arc<Module>,
) -> Result<Vec<Operation>, SchemaError> {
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
    let own = HashSet::<&str>::from_iter(definitions.operations.iter().map(|one| &*one.name.text));
    all.retain(|operation| !own.contains(operation.name()));
    all.extend(
        definitions
            .operations
            .iter()
            .enumerate()
            .map(|(index, own)| Operation {
                root: Arc::clone(root),
                extender: Arc::clone(root),
                layer: Arc::clone(layer),
                index,
                code: own.code,
                class: OnceLock::new(),
                schemas: Default::default(),
            }),
    );
    Ok(all)
}

/// An operation of a [`Variant`](crate::Variant), or one of its errors.
pub struct Operation {
    root: Arc<Module>,
    /// The variant whose extensions its open types hold.
    pub(super) extender: Arc<Module>,
    layer: Arc<Module>,
    index: usize,
    code: i64,
    class: OnceLock<Option<u8>>,
    /// The schemas of the argument and of the result.
    schemas: [OnceLock<Option<Box<Schema>>>; 2],
}

impl Operation {
    pub(super) fn definition(&self) -> &syntax::Operation {
        &self.layer.definitions.operations[self.index]
    }

    /// The ASN.1 name, such as `initialDP`.
    pub fn name(&self) -> &str {
        &self.definition().name.text
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        [self.name()]
            .into_iter()
            .chain(self.definition().aliases.iter().map(|alias| &**alias))
    }

    /// The local operation or error code.
    pub fn code(&self) -> i64 {
        self.code
    }

    /// The class of Q.771, if a schema states it: 1 reports success and failure, 2 only failure,
    /// 3 only success, and 4 neither.
    ///
    /// ```
    /// let camel2 = sigcodec::Catalogue::builtin().variant("camel2")?;
    /// let play_announcement = camel2.operation(47).unwrap();
    /// let (canceled, unknown_leg, specialized_resource_report) = (0, 17, 49);
    /// assert_eq!(play_announcement.class(), Some(2));
    /// assert_eq!(play_announcement.may_return(canceled), Some(true));
    /// assert_eq!(play_announcement.may_return(unknown_leg), Some(false));
    /// assert_eq!(play_announcement.may_link(specialized_resource_report), Some(true));
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn class(&self) -> Option<u8> {
        *self.class.get_or_init(|| {
            let stated = self.answers().next()?.class;
            // A vendor that gives an inherited operation a RESULT has it report success.
            let gains_result = matches!(stated, 2 | 4) && self.definition().result.is_some();
            Some(stated - u8::from(gains_result))
        })
    }

    /// Whether it may be answered with the error of this code. That is unknown if it has no
    /// [class](Self::class), or if no operation of the variant lists that error.
    pub fn may_return(&self, error: i64) -> Option<bool> {
        if self.class()? > 2 {
            return Some(false);
        }
        let is_known = self.root.answers().listed_errors.contains(&error);
        is_known.then(|| self.answers().any(|one| one.errors.contains(&error)))
    }

    /// Whether the other end may invoke the operation of this code linked to it. That is unknown
    /// unless both have a [class](Self::class) or the link is stated.
    pub fn may_link(&self, code: i64) -> Option<bool> {
        self.class()?;
        let is_linked = self.answers().any(|one| one.linked.contains(&code));
        (is_linked || self.root.answers().classed.contains(&code)).then_some(is_linked)
    }

    /// The CLASS statements about it.
    pub(crate) fn answers(&self) -> impl Iterator<Item = &Answer> {
        self.root.answers().of(self.name())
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

    pub(super) fn compile(&self, result: bool) -> Option<Result<Schema, SchemaError>> {
        let definition = self.definition();
        let (parameter, part) = match (result, definition.is_error) {
            (true, _) => (definition.result.as_ref()?, Part::Result),
            (false, false) => (definition.argument.as_ref()?, Part::Argument),
            (false, true) => (definition.argument.as_ref()?, Part::Error),
        };
        let procedures = definition.procedures.iter().filter(|_| !result);
        let schema = compile(&self.root, Some(&self.extender), self.name(), &parameter.ty);
        Some(schema.map(|schema| Schema {
            code: self.code,
            part,
            optional: parameter.optional,
            procedures: procedures.map(|name| name.text.clone()).collect(),
            ..schema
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
