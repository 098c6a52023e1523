//! Plants faults in adapters, and requires the battery to tell them from what the standards allow.

mod by_default;
mod element;
mod fairness;
mod families;
mod findings;
mod fuzzing;
mod messages;
mod pitfalls;
mod planted;
mod repository;
mod rules;
mod runs;
