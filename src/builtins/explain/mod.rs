//! Explanations.

pub mod reports;
pub mod retraction;
