//! Statistical structural testing: inputs for a C function under which every feasible path is equally likely.

mod c;
mod program;
