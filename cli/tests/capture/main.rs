//! Runs `sigcodec capture` on captures that are built here.

mod build;
mod dialogues;
mod faults;
mod jobs;
mod lines;
mod lint;
mod run;
mod text;
mod variants;
