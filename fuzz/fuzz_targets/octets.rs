//! The `octets` fuzz target.
#![cfg_attr(fuzzing, no_main)]

sigcodec_fuzz::entry_point!(sigcodec_fuzz::targets::octets::check, ber_after = 2);
