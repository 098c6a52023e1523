//! The `sigcodec` command.
#![allow(dead_code, unused_imports)]
mod failure;
mod input;
mod output;
fn main() {}
