//! Runs `sigcodec capture` on captures that are built here.

mod build;
mod dialogues;
mod faults;
mod lines;
mod lint;
mod run;
mod sample;
mod variants;
