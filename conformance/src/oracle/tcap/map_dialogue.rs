//! The MAP dialogue PDUs that user information carries (TS 29.002 §17.4, §17.7.11).

use asn1::{Null, ObjectIdentifier};

use super::element::Whole;
use crate::oracle::member::{List, choice, sequence};
use crate::oracle::packing::AddressString;
use crate::oracle::scalar::{Empty, WideEnumerated};

choice! {
    enum Pdu {
        #[implicit(0)] Open(Open) as "map-open",
        #[implicit(1)] Accept(Bare) as "map-accept",
        #[implicit(2)] Close(Bare) as "map-close",
        #[implicit(3)] Refuse(Refuse) as "map-refuse",
        #[implicit(4)] UserAbort(UserAbort) as "map-userAbort",
        #[implicit(5)] ProviderAbort(ProviderAbort) as "map-providerAbort",
    }
}

sequence! {
    struct Open {
        #[implicit(0)] destination as "destinationReference": Option<AddressString>,
        #[implicit(1)] origin as "originationReference": Option<AddressString>,
        extensions as "extensionContainer": Option<Extensions>,
    }
}

sequence! {
    struct Bare {
        extensions as "extensionContainer": Option<Extensions>,
    }
}

sequence! {
    struct Refuse {
        reason as "reason": WideEnumerated,
        extensions as "extensionContainer": Option<Extensions>,
        alternative as "alternativeApplicationContext": Option<ObjectIdentifier>,
    }
}

sequence! {
    struct UserAbort {
        reason as "map-UserAbortChoice": UserReason,
        extensions as "extensionContainer": Option<Extensions>,
    }
}

choice! {
    enum UserReason {
        #[implicit(0)] Specific(Null) as "userSpecificReason",
        #[implicit(1)] Limitation(Null) as "userResourceLimitation",
        #[implicit(2)] Unavailable(WideEnumerated) as "resourceUnavailable",
        #[implicit(3)] Cancellation(WideEnumerated) as "applicationProcedureCancellation",
    }
}

sequence! {
    struct ProviderAbort {
        reason as "map-ProviderAbortReason": WideEnumerated,
        extensions as "extensionContainer": Option<Extensions>,
    }
}

sequence! {
    struct Extensions {
        #[implicit(0)] private as "privateExtensionList": Option<List<PrivateExtension>>,
        #[implicit(1)] pcs as "pcs-Extensions": Option<Empty>,
    }
}

sequence! {
    struct PrivateExtension {
        id as "extId": ObjectIdentifier,
        value as "extType": Option<Whole>,
    }
}
