//! The keys of a component that mean the same in a `send` and in an `expect`.

use sigcodec::display::suggestion;
use sigcodec::tcap::ComponentKind;
use sigcodec::{Operation, Schema, Variant};

use super::node::{Node, Read};
use super::read::StepReader;

const KINDS: [ComponentKind; 6] = [
    ComponentKind::Invoke,
    ComponentKind::ReturnResultLast,
    ComponentKind::ReturnResultNotLast,
    ComponentKind::ReturnError,
    ComponentKind::Reject,
    ComponentKind::Unknown,
];

pub(super) struct Stated<'t, 'c> {
    pub node: Node<'t>,
    pub kind: ComponentKind,
    pub variant: &'c Variant,
    /// The operation or the error. An `expect` may name several.
    pub codes: Vec<(i64, Option<&'c Operation>)>,
    /// The operation that it answers or is linked to. The inner none is `null`.
    pub to: Option<Option<i64>>,
    pub parameter: Option<Node<'t>>,
    pub optional: Option<Node<'t>>,
    /// The keys that the tester passes on as they are.
    pub others: [(&'static str, Option<Node<'t>>); 4],
}

impl<'c> Stated<'_, 'c> {
    pub fn is_result(&self) -> bool {
        is_result(self.kind)
    }

    /// The schema of `parameter`.
    pub fn schema(&self, parameter: Node<'_>) -> Read<&'c Schema> {
        let [(_, Some(operation))] = self.codes[..] else {
            return Err(parameter.mistake("a `parameter` needs one known `operation` or `error`"));
        };
        let (schema, part) = match self.is_result() {
            true => (operation.result(), "result"),
            false => (operation.argument(), "parameter"),
        };
        let (name, variant) = (operation.name(), self.variant.name());
        schema.ok_or_else(|| parameter.mistake(format_args!("{name} has no {part} in {variant}")))
    }

    /// Its name in a finding.
    pub fn name(&self) -> String {
        let to = self.to.flatten().filter(|_| self.is_result());
        let answered = to.map(|code| (code, self.variant.operation(code)));
        let codes = self.codes.iter().copied();
        let codes = codes.chain(answered.filter(|_| self.codes.is_empty()));
        let names = Vec::from_iter(codes.map(|(code, it)| name(self.kind, Some(code), it)));
        match names.is_empty() {
            true => name(self.kind, None, None),
            false => names.join(" or "),
        }
    }
}

pub(crate) fn is_result(kind: ComponentKind) -> bool {
    matches!(
        kind,
        ComponentKind::ReturnResultLast | ComponentKind::ReturnResultNotLast
    )
}

/// What a finding calls a component. It has no space, so it can be part of an id.
pub(crate) fn name(kind: ComponentKind, code: Option<i64>, known: Option<&Operation>) -> String {
    let result = if is_result(kind) { "Result" } else { "" };
    match (known, code) {
        (Some(operation), _) => format!("{}{result}", operation.name()),
        (None, Some(code)) if kind == ComponentKind::ReturnError => format!("error{code}"),
        (None, Some(code)) => format!("operation{code}{result}"),
        (None, None) => kind.name().to_owned(),
    }
}

/// The operation, or with `is_error` the error, that a name or a code stands for.
fn find<'c>(
    node: Node<'_>,
    variant: &'c Variant,
    is_error: bool,
) -> Read<(i64, Option<&'c Operation>)> {
    let (all, what) = match is_error {
        true => (variant.errors(), "error"),
        false => (variant.operations(), "operation"),
    };
    if let Ok(code) = node.number("") {
        return Ok((code, all.iter().find(|it| it.code() == code)));
    }
    let name = node.string()?;
    let found = all.iter().find(|it| it.name() == name).or_else(|| {
        let named = variant.named(&name)?;
        all.iter().find(|&it| std::ptr::eq(it, named))
    });
    let found = found.ok_or_else(|| {
        let nearest = suggestion(&name, all.iter().map(Operation::name));
        node.mistake(format_args!(
            "{} has no {what} `{name}`{nearest}",
            variant.name()
        ))
    })?;
    Ok((found.code(), Some(found)))
}

impl<'c> StepReader<'_, '_, 'c> {
    pub fn component<'t>(&mut self, node: Node<'t>) -> Read<Stated<'t, 'c>> {
        #[rustfmt::skip]
        let [kind, operation, error, code, variant, to, parameter, optional, octets, problem, global, hex] =
            node.record([
                "kind", "operation", "error", "code", "variant", "to", "parameter", "optional",
                "parameter_hex", "problem", "codeGlobal", "hex",
            ])?;
        let kind = match kind {
            Some(kind) => kind.one_of(&KINDS, ComponentKind::name)?,
            None if error.is_some() => ComponentKind::ReturnError,
            None if problem.is_some() => ComponentKind::Reject,
            None => ComponentKind::Invoke,
        };
        let is_error = kind == ComponentKind::ReturnError;
        let (name, foreign) = if is_error {
            (error, operation)
        } else {
            (operation, error)
        };
        if let Some(foreign) = foreign {
            return Err(foreign.mistake(
                "an error has `error`, and `to` for the operation that it answers; \
                 other components have `operation`",
            ));
        }
        let variant = variant.map_or(Ok(self.variant), |node| {
            let found = self.catalogue.variant(&node.string()?);
            found.map_err(|error| node.mistake(error.message()))
        })?;
        let named = match name.or(code) {
            Some(node) if node.is_object() => node.record(["$in"])?[0].unwrap_or(node).entries()?,
            named => Vec::from_iter(named),
        };
        let found = named.iter().map(|&node| find(node, variant, is_error));
        let codes = found.collect::<Read<Vec<_>>>()?;
        if let Some(code) = code
            && codes.first().map(|it| it.0) != Some(code.number("a code")?)
        {
            return Err(code.mistake("`code` and the name disagree; give one of them"));
        }
        if kind == ComponentKind::Invoke && codes.is_empty() && global.or(hex).is_none() {
            return Err(node.mistake("a component needs its `operation`, `error` or `problem`"));
        }
        let answered = |node: Node<'_>| match node.is_null() {
            true => Ok(None),
            false => find(node, variant, false).map(|it| Some(it.0)),
        };
        let invoked = codes.first().filter(|_| kind == ComponentKind::Invoke);
        self.first_operation = self.first_operation.or(invoked.map(|it| it.0));
        self.tracks_invokes |= kind != ComponentKind::Invoke;
        Ok(Stated {
            node,
            kind,
            variant,
            codes,
            to: to.map(answered).transpose()?,
            parameter,
            optional,
            others: [
                ("parameter_hex", octets),
                ("problem", problem),
                ("codeGlobal", global),
                ("hex", hex),
            ],
        })
    }
}
