//! Explanations.

pub mod reports;
