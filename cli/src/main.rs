//! The `sigcodec` command.

fn main() {}
