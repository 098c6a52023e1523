//! The `tcap` fuzz target.
#![cfg_attr(fuzzing, no_main)]

sigcodec_fuzz::entry_point!(sigcodec_fuzz::targets::tcap::check, ber_after = 1);
