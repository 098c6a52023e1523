//! Names the elements of a message for [`Explanation`].

use super::context::{self, Contexts};
use super::parts::{self, Component};
use super::terms::{self, ComponentKind, DialogueKind, MessageKind, Term};
use crate::ber::{Tag, contents};
use crate::catalogue::Variant;
use crate::error::Error;
use crate::explain::Explanation;
use crate::explain::walk::{Spot, Walk};
use crate::options::Options;

pub(super) fn message<'c>(
    octets: &[u8],
    verdict: Result<Vec<Error>, Error>,
    options: &Options,
    contexts: &mut Contexts<'c>,
    variant: Option<&'c Variant>,
) -> Explanation {
    let mut explainer = Explainer { contexts, variant };
    Walk::new(octets, verdict, options).run(|walk, spot| {
        let kind = MessageKind::ALL
            .into_iter()
            .find(|kind| kind.tag() == spot.element.tag)?;
        walk.parent(spot, kind.name().to_owned(), |walk, portion| {
            explainer.portion(walk, portion)
        })
    })
}

pub(super) fn components<'c>(
    octets: &[u8],
    verdict: Result<Vec<Error>, Error>,
    options: &Options,
    contexts: &mut Contexts<'c>,
    variant: Option<&'c Variant>,
) -> Explanation {
    let mut explainer = Explainer { contexts, variant };
    let mut indexes = 0..;
    Walk::new(octets, verdict, options).run_each(|walk, spot| match spot.element.tag {
        terms::COMPONENTS => explainer.portion(walk, spot),
        _ => spot.step(&format!("components[{}]", indexes.next()?), |spot| {
            explainer.component(walk, spot)
        }),
    })
}

struct Explainer<'a, 'c> {
    contexts: &'a mut Contexts<'c>,
    variant: Option<&'c Variant>,
}

fn value<'a>(walk: &Walk<'a>, spot: Spot<'_>) -> &'a [u8] {
    &walk.input[spot.element.start..spot.element.end]
}

fn number(
    walk: &mut Walk<'_>,
    spot: Spot<'_>,
    name: impl FnOnce(i64) -> Option<String>,
) -> Option<usize> {
    let number = contents::integer(value(walk, spot));
    let meaning = number
        .map(|number| name(number).map_or(number.to_string(), |name| format!("{number}, {name}")));
    walk.opaque(spot, meaning.unwrap_or_else(|| "none".to_owned()))
}

/// A term, perhaps within explicit tags.
fn term(walk: &mut Walk<'_>, spot: Spot<'_>, of: &Term) -> Option<usize> {
    if spot.element.constructed {
        return walk.parent(spot, of.key.to_owned(), |walk, inner| term(walk, inner, of));
    }
    number(walk, spot, |value| {
        of.name(value).map(|name| format!("name {name}"))
    })
}

fn object_identifier(walk: &mut Walk<'_>, spot: Spot<'_>, name: Option<&str>) -> Option<usize> {
    let dotted = contents::check_oid(value(walk, spot))
        .map(|()| contents::dotted(value(walk, spot)))
        .unwrap_or_default();
    walk.opaque(
        spot,
        name.map_or(dotted.clone(), |name| format!("{dotted}, name {name}")),
    )
}

/// An EXTERNAL, whose value `known` explains with the octets of its syntax at hand.
fn external(
    walk: &mut Walk<'_>,
    spot: Spot<'_>,
    mut known: impl FnMut(&mut Walk<'_>, Spot<'_>, &[u8]) -> Option<usize>,
) -> Option<usize> {
    let mut syntax: &[u8] = &[];
    walk.parent(spot, "EXTERNAL".to_owned(), |walk, inner| {
        match inner.element.tag {
            Tag::OBJECT_IDENTIFIER => {
                syntax = value(walk, inner);
                object_identifier(walk, inner, None)
            }
            terms::SINGLE_TYPE | terms::OCTET_ALIGNED => {
                walk.parent(inner, "value".to_owned(), |walk, value| {
                    known(walk, value, syntax)
                })
            }
            tag => walk.opaque(inner, tag.to_string()),
        }
    })
}

impl Explainer<'_, '_> {
    fn portion(&mut self, walk: &mut Walk<'_>, spot: Spot<'_>) -> Option<usize> {
        match spot.element.tag {
            terms::OTID => spot.step("otid", |spot| {
                walk.opaque(spot, "originating transaction id".to_owned())
            }),
            terms::DTID => spot.step("dtid", |spot| {
                walk.opaque(spot, "destination transaction id".to_owned())
            }),
            terms::P_ABORT_CAUSE => spot.step(terms::P_ABORT_CAUSES.key, |spot| {
                term(walk, spot, &terms::P_ABORT_CAUSES)
            }),
            terms::DIALOGUE => spot.step("dialogue", |spot| {
                walk.parent(spot, "dialogue portion".to_owned(), |walk, inner| {
                    external(walk, inner, |walk, pdu, syntax| {
                        self.dialogue(walk, pdu, syntax)
                    })
                })
            }),
            terms::COMPONENTS => spot.step("components", |spot| {
                walk.list(spot, "component portion", |walk, component| {
                    self.component(walk, component)
                })
            }),
            _ => walk.unknown(spot),
        }
    }

    fn dialogue(&mut self, walk: &mut Walk<'_>, spot: Spot<'_>, syntax: &[u8]) -> Option<usize> {
        let Some(kind) = DialogueKind::ALL
            .into_iter()
            .find(|kind| kind.tag() == spot.element.tag && kind.syntax() == syntax)
        else {
            return walk.unknown(spot);
        };
        walk.parent(spot, kind.name().to_owned(), |walk, member| {
            match member.element.tag {
                terms::ABORT_SOURCE if kind == DialogueKind::Abort => member
                    .step(terms::ABORT_SOURCES.key, |spot| {
                        term(walk, spot, &terms::ABORT_SOURCES)
                    }),
                terms::PROTOCOL_VERSION => member.step("protocolVersion", |spot| {
                    walk.opaque(spot, "protocol version".to_owned())
                }),
                terms::CONTEXT => member.step("context", |spot| {
                    walk.parent(spot, "application context".to_owned(), |walk, name| {
                        self.context(walk, name)
                    })
                }),
                terms::RESULT => {
                    member.step(terms::RESULTS.key, |spot| term(walk, spot, &terms::RESULTS))
                }
                terms::DIAGNOSTIC => member.step("diagnostic", |spot| {
                    walk.parent(spot, "diagnostic".to_owned(), |walk, inner| {
                        choice(walk, inner, &terms::DIAGNOSTICS)
                    })
                }),
                terms::USER_INFORMATION => member.step("userInformation", |spot| {
                    walk.list(spot, "user information", |walk, entry| {
                        external(walk, entry, |walk, value, syntax| match syntax {
                            _ if syntax == terms::MAP_SYNTAX => {
                                walk.root(&parts::map_dialogue().table, value)
                            }
                            _ => walk.opaque(value, value.element.tag.to_string()),
                        })
                    })
                }),
                _ => walk.unknown(member),
            }
        })
    }

    fn context(&mut self, walk: &mut Walk<'_>, spot: Spot<'_>) -> Option<usize> {
        let context = self.contexts.find(value(walk, spot)).unwrap_or_default();
        self.variant = context::settle(context.variant, self.variant);
        object_identifier(walk, spot, context.name)
    }

    fn component(&mut self, walk: &mut Walk<'_>, spot: Spot<'_>) -> Option<usize> {
        let mut component = Component::new(ComponentKind::of(spot.element.tag));
        if component.kind == ComponentKind::Unknown {
            return walk.opaque(spot, "unknown component".to_owned());
        }
        let mut is_first = true;
        walk.parent(
            spot,
            component.kind.name().to_owned(),
            |walk, member| match member.element.tag {
                _ if std::mem::take(&mut is_first) => {
                    member.step("invokeID", |spot| number(walk, spot, |_| None))
                }
                _ if component.kind == ComponentKind::Reject => {
                    member.step("problem", |spot| choice(walk, spot, &terms::PROBLEMS))
                }
                _ if component.kind.is_result() => {
                    walk.parent(member, "result".to_owned(), |walk, inner| {
                        self.operation(walk, inner, &mut component)
                    })
                }
                terms::LINKED_ID | terms::NO_LINKED_ID if component.code.is_none() => {
                    member.step("linkedID", |spot| number(walk, spot, |_| None))
                }
                _ => self.operation(walk, member, &mut component),
            },
        )
    }
}

impl<'c> Explainer<'_, 'c> {
    /// The code, or after that the parameter.
    fn operation(
        &self,
        walk: &mut Walk<'_>,
        spot: Spot<'_>,
        component: &mut Component<'c>,
    ) -> Option<usize> {
        if component.code.is_some() {
            return match component.schema() {
                Some(schema) => spot.step("parameter", |spot| walk.root(&schema.table, spot)),
                None => spot.step("parameter_hex", |spot| {
                    walk.opaque(spot, "parameter of no known schema".to_owned())
                }),
            };
        }
        if spot.element.tag == Tag::OBJECT_IDENTIFIER {
            component.set_code(0, None);
            return spot.step("codeGlobal", |spot| object_identifier(walk, spot, None));
        }
        spot.step("code", |spot| {
            number(walk, spot, |code| {
                component.set_code(code, self.variant);
                component.operation.map(|(variant, operation)| {
                    format!("{} in {}", operation.name(), variant.name())
                })
            })
        })
    }
}

fn choice(walk: &mut Walk<'_>, spot: Spot<'_>, terms: &terms::Terms) -> Option<usize> {
    match terms
        .of(spot.element.tag)
        .map(|alternative| &terms.alternatives[alternative])
    {
        Some(of) => spot.step(of.key, |spot| term(walk, spot, of)),
        None => walk.unknown(spot),
    }
}
