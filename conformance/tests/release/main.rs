//! What users wrote and stored with a release keeps working.
//!
//! Each folder is named for a released commit and stands for its users' work, so its files never
//! change. The octets are what that commit wrote: this tests compatibility, and the vectors test
//! correctness. The command's tests run `commands.jsonl`, and Python's run `python.txt`.

#[path = "0605566/examples.rs"]
mod examples;
mod stored;
