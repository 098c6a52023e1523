//! The codes of call control, which CAMEL and INAP share (TS 29.078 §5.3 and §5.4).

pub const INITIAL_DP: i64 = 0;
pub const TEMPORARY_CONNECTION: i64 = 17;
pub const DISCONNECT_RESOURCE: i64 = 18;
pub const CONNECT_RESOURCE: i64 = 19;
pub const CONNECT: i64 = 20;
pub const RELEASE_CALL: i64 = 22;
pub const REQUEST_EVENTS: i64 = 23;
pub const EVENT_REPORT: i64 = 24;
pub const REQUEST_CHARGING_EVENTS: i64 = 25;
pub const CONTINUE: i64 = 31;
pub const RESET_TIMER: i64 = 33;
pub const FURNISH_CHARGING: i64 = 34;
pub const APPLY_CHARGING: i64 = 35;
pub const CHARGING_REPORT: i64 = 36;
pub const INFORMATION_REPORT: i64 = 44;
pub const INFORMATION_REQUEST: i64 = 45;
pub const SEND_CHARGING: i64 = 46;
pub const PLAY_ANNOUNCEMENT: i64 = 47;
pub const PROMPT: i64 = 48;
pub const RESOURCE_REPORT: i64 = 49;
pub const CANCEL: i64 = 53;
pub const ACTIVITY_TEST: i64 = 55;
pub const DISCONNECT_RESOURCE_WITH_ARGUMENT: i64 = 86;
pub const CONTINUE_WITH_ARGUMENT: i64 = 88;
pub const DISCONNECT_LEG: i64 = 90;
pub const PLAY_TONE: i64 = 97;

pub mod error {
    pub const CANCELED: i64 = 0;
    pub const CANCEL_FAILED: i64 = 1;
    pub const ETC_FAILED: i64 = 3;
    pub const IMPROPER_CALLER_RESPONSE: i64 = 4;
    pub const MISSING_PARAMETER: i64 = 7;
    pub const SYSTEM_FAILURE: i64 = 11;
    pub const TASK_REFUSED: i64 = 12;
    pub const UNEXPECTED_SEQUENCE: i64 = 14;
    pub const UNKNOWN_LEG: i64 = 17;
}

/// The problems of an invoke that a reject can name (Q.773 §3.1).
pub mod problem {
    pub const UNRECOGNIZED_OPERATION: i64 = 1;
    pub const MISTYPED_PARAMETER: i64 = 2;
    pub const RESOURCE_LIMITATION: i64 = 3;
}
