//! Components (Q.773 §3.1, and X.880 §9 for the NULL form of a linked id).

use asn1::{Null, ObjectIdentifier};
use serde_json::Value;

use super::element::{AnyInteger, Whole};
use super::layout::{self, UNSHAPED, kinds, record};
use crate::oracle::member::{Member, choice};
use crate::oracle::scalar::Integer;
use crate::oracle::shape::Shape;
use crate::oracle::{Object, Refusal};

type InvokeId = Integer<-128, 127>;

kinds! {
    enum Component by "kind" {
        #[implicit(1)] Invoke(Invoke) as "invoke",
        #[implicit(2)] LastResult(ReturnResult) as "returnResultLast",
        #[implicit(3)] Error(ReturnError) as "returnError",
        #[implicit(4)] Reject(Reject) as "reject",
        #[implicit(7)] EarlierResult(ReturnResult) as "returnResultNotLast",
    }
}

record! {
    struct Invoke {
        id as "invokeID": InvokeId,
        linked as "linkedID": Option<LinkedId>,
        code as "code": Code,
        parameter as "parameter_hex": Option<Whole>,
    }
}

record! {
    struct ReturnResult {
        id as "invokeID": InvokeId,
        outcome as "result": Option<Outcome>,
    }
}

record! {
    /// Q.773 requires the parameter here, but MAP stacks leave it out.
    struct Outcome {
        code as "code": Code,
        parameter as "parameter_hex": Option<Whole>,
    }
}

record! {
    struct ReturnError {
        id as "invokeID": InvokeId,
        code as "code": Code,
        parameter as "parameter_hex": Option<Whole>,
    }
}

record! {
    struct Reject {
        id as "invokeID": RejectedId,
        problem as "problem": Problem,
    }
}

choice! {
    enum Problem {
        #[implicit(0)] General(AnyInteger) as "generalProblem",
        #[implicit(1)] Invoke(AnyInteger) as "invokeProblem",
        #[implicit(2)] Result(AnyInteger) as "returnResultProblem",
        #[implicit(3)] Error(AnyInteger) as "returnErrorProblem",
    }
}

#[derive(asn1::Asn1Read, asn1::Asn1Write)]
enum LinkedId {
    #[implicit(0)]
    Present(InvokeId),
    #[implicit(1)]
    Absent(Null),
}

#[derive(asn1::Asn1Read, asn1::Asn1Write)]
enum RejectedId {
    Present(InvokeId),
    Absent(Null),
}

macro_rules! shown_as_number_or_null {
    ($($id:ident),*) => {$(
        impl Member for $id {
            const SHAPE: &'static Shape = UNSHAPED;

            fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
                match object.get(name) {
                    Some(Value::Null) => Ok(Some(Self::Absent(()))),
                    _ => Ok(InvokeId::take(object, name)?.map(Self::Present)),
                }
            }

            fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
                match self {
                    Self::Present(id) => id.show(object, name)?,
                    Self::Absent(()) => drop(object.insert(name.to_owned(), Value::Null)),
                }
                Ok(())
            }
        }
    )*};
}

shown_as_number_or_null!(LinkedId, RejectedId);

#[derive(asn1::Asn1Read, asn1::Asn1Write)]
enum Code {
    Local(AnyInteger),
    Global(ObjectIdentifier),
}

impl Member for Code {
    const SHAPE: &'static Shape = UNSHAPED;

    fn take(object: &Object, _: &str) -> Result<Option<Self>, Refusal> {
        layout::at_most_one(
            Member::take(object, "code")?.map(Self::Local),
            Member::take(object, "codeGlobal")?.map(Self::Global),
        )
    }

    fn show(&self, object: &mut Object, _: &str) -> Result<(), Refusal> {
        match self {
            Self::Local(code) => code.show(object, "code"),
            Self::Global(code) => code.show(object, "codeGlobal"),
        }
    }
}
