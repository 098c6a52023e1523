//! Runs the `sigcodec` binary as a user would.
#![cfg(unix)]

mod against;
mod calls;
mod check;
mod compare;
mod conversions;
mod corpus;
mod descriptions;
mod examples;
mod failures;
mod fixtures;
mod hints;
mod input_forms;
mod json_schema;
mod layers;
mod limits;
mod live;
mod output;
mod pcap;
mod reach;
mod released;
mod run;
mod safety;
mod tcap;
mod types;
mod vendor;
