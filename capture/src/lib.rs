//! Reads and writes SS7 capture files.
