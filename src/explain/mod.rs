//! Why a value is gone, and why a model fails.

pub mod report;
pub mod retraction;
