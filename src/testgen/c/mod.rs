//! From C text to a [`Program`](super::program::Program).
