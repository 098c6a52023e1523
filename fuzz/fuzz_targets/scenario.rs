//! The `scenario` fuzz target.
#![cfg_attr(fuzzing, no_main)]

sigcodec_fuzz::entry_point!(scenario);
