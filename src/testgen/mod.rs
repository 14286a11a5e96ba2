//! Statistical structural testing: inputs for a C function under which every feasible path is equally likely.
//!
//! ```
//! let source = "int sign(int x) { if (x == 0) return 0; return x < 0 ? -1 : 1; }";
//! let tests = pccfd::testgen::Request::default().seed(1).generator("sign.c", source)?;
//! assert!(tests.map(|test| test.inputs[0]).any(|x| x == 0));
//! # Ok::<(), Box<pccfd::Diagnostic>>(())
//! ```

mod arithmetic;
mod c;
mod coverage;
mod generator;
mod graph;
mod labeling;
mod posting;
mod program;
mod prolog;
mod relevance;
mod request;
mod run;
mod solver;
mod summary;
mod terms;
mod urn;

pub use generator::Generator;
pub use program::Type;
pub use request::{Function, Parameter, Request};
pub use summary::{Missed, Summary, Test, Verdict};
