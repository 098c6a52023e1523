//! The entries of `components`.

use super::value::{absent, one_of, required};
use crate::catalogue::Variant;
use crate::error::{Error, ErrorKind};
use crate::json::document::Item;
use crate::tcap::parts::{Code, Component, Kept, MessageBuilder, missing};
use crate::tcap::terms::{self, ANY_INTEGER, ComponentKind, INVOKE_IDS};
use crate::tree::builder::both;

impl<'c> MessageBuilder<'_, 'c> {
    pub(super) fn read_component(&mut self, object: Item<'_>) -> Result<Component<'c>, Error> {
        let [
            kind,
            hex,
            id,
            linked,
            code,
            global,
            operation,
            error,
            variant,
            parameter,
            parameter_hex,
            problem,
        ] = object.record([
            "kind",
            "hex",
            "invokeID",
            "linkedID",
            "code",
            "codeGlobal",
            "operation",
            "error",
            "variant",
            "parameter",
            "parameter_hex",
            "problem",
        ])?;
        let kind = self.member(required(kind, "kind")?, |_, item| {
            one_of(item, &ComponentKind::ALL, |kind| kind.name())
        })?;
        let mut component = Component::new(kind);
        if hex.is_some() || kind == ComponentKind::Unknown {
            absent(
                [
                    id,
                    linked,
                    code,
                    global,
                    operation,
                    error,
                    variant,
                    parameter,
                    parameter_hex,
                    problem,
                ],
                "hex",
            )?;
            component.octets = Some(self.member(required(hex, "hex")?, |builder, item| {
                builder.element(item, kind.tag())
            })?);
            return Ok(component);
        }
        component.invoke_id = self.member(required(id, "invokeID")?, |builder, item| {
            builder.id(item, kind == ComponentKind::Reject)
        })?;
        absent(
            [linked.filter(|_| kind != ComponentKind::Invoke)],
            kind.name(),
        )?;
        component.linked_id = self.optional(linked, |builder, item| builder.id(item, true))?;
        if kind == ComponentKind::Reject {
            absent(
                [
                    code,
                    global,
                    operation,
                    error,
                    variant,
                    parameter,
                    parameter_hex,
                ],
                kind.name(),
            )?;
            component.problem =
                Some(self.member(required(problem, "problem")?, |builder, item| {
                    builder.choice(item, &terms::PROBLEMS)
                })?);
            return Ok(component);
        }
        let (name, foreign_name) = if kind == ComponentKind::ReturnError {
            (error, operation)
        } else {
            (operation, error)
        };
        absent([foreign_name, problem], kind.name())?;
        let variant = self.optional(variant, |builder, item| {
            builder
                .contexts
                .catalogue
                .variant(item.text("a variant's name")?)
        })?;
        self.read_code(
            &mut component,
            [code, global, name],
            variant.or(self.parts.variant),
        )?;
        if component.code.is_none() && (!kind.is_result() || parameter.or(parameter_hex).is_some())
        {
            return Err(missing(&format!("`code` or `{}`", kind.name_key())).under("code"));
        }
        component.parameter = match (parameter, parameter_hex) {
            (Some(first), Some(second)) => return Err(both(first.key(), second.key())),
            (_, None) => self
                .optional(parameter, |builder, item| {
                    builder.read_tree(
                        item,
                        component.schema().ok_or_else(|| no_schema(&component))?,
                    )
                })?
                .map(Kept::Read),
            (None, _) => self
                .optional(parameter_hex, |builder, item| builder.element(item, None))?
                .map(Kept::Octets),
        };
        Ok(component)
    }

    fn id(&mut self, item: Item<'_>, may_be_null: bool) -> Result<Option<i64>, Error> {
        if may_be_null && item.is_null() {
            Ok(None)
        } else {
            self.number(item, INVOKE_IDS).map(Some)
        }
    }

    fn read_code(
        &mut self,
        component: &mut Component<'c>,
        [local, global, name]: [Option<Item<'_>>; 3],
        variant: Option<&'c Variant>,
    ) -> Result<(), Error> {
        if let Some(global) = global {
            absent([local, name], global.key())?;
            component.code = Some(Code::Global(self.member(global, |builder, item| {
                builder.object_identifier(item.text("a dotted string")?)
            })?));
        }
        let code = self.optional(local, |_, item| item.integer(ANY_INTEGER))?;
        if let Some(code) = code {
            component.set_code(code, variant);
        }
        let is_error = component.kind == ComponentKind::ReturnError;
        self.optional(name, |builder, item| {
            let (variant, operation) =
                builder
                    .contexts
                    .catalogue
                    .operation(item.text("a name")?, variant, is_error)?;
            if let Some(code) = code.filter(|&code| code != operation.code()) {
                let message = format!(
                    "{} is {} in {}, but code is {code}; give one of them",
                    operation.name(),
                    operation.code(),
                    variant.name()
                );
                builder.tolerate(Error::new(ErrorKind::Conflict, message))?;
            }
            component.set_code(code.unwrap_or(operation.code()), Some(variant));
            Ok(())
        })
        .map(drop)
    }
}

#[cold]
fn no_schema(component: &Component<'_>) -> Error {
    let message = match component.operation {
        Some((variant, operation)) => format!(
            "{} has no such parameter in {}",
            operation.name(),
            variant.name()
        ),
        None => format!(
            "no schema is known for this code; give `{}`, `variant` or a dialogue's context",
            component.kind.name_key()
        ),
    };
    Error::new(
        ErrorKind::UnknownName,
        format!("{message}, or give `parameter_hex`"),
    )
}
