//! The targets. Each `check` takes any bytes and panics on a fault. It tells whether the input was
//! accepted, and so met the deepest assertions.

pub mod capture;
pub mod json;
pub mod notation;
pub mod octets;
pub mod tcap;
pub mod trees;
