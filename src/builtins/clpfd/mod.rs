//! Finite-domain constraints: terms become the solver's domains, formulas and searches.
//!
//! Every constraint is posted through [`Machine::constrain`].

mod chains;
mod constraints;
mod counting;
mod domains;
mod fdsets;
mod formulas;
mod functions;
mod labeling;
mod labeling_options;
mod linear;
mod options;
mod order;
mod permutations;
mod placement;
mod reflection;
mod scheduling;
mod sums;
mod tables;

pub(super) use formulas::{Connective, Reifiable, reifiable};
pub(super) use functions::Function;

use crate::fd::{self, Domain, Wide};
use crate::machine::{Builtin, Machine, Result};
use crate::term::{Cell, Number};

pub fn table() -> Vec<Builtin> {
    [
        constraints::table,
        counting::table,
        functions::table,
        chains::table,
        sums::table,
        tables::table,
        fdsets::table,
        labeling::table,
        order::table,
        permutations::table,
        placement::table,
        reflection::table,
        scheduling::table,
    ]
    .iter()
    .flat_map(|table| table())
    .collect()
}

impl Machine {
    /// Posts the constraint that is shown as `goal`, and propagates. `post` is false on failure.
    #[inline]
    fn constrain(
        &mut self,
        goal: Cell,
        post: impl FnOnce(&mut Machine) -> Result<bool>,
    ) -> Result<bool> {
        self.begin_constraint(goal, true);
        if post(self)? {
            self.propagate()
        } else {
            self.solver_failure()
        }
    }

    /// The value of a dereferenced integer of any size.
    #[inline]
    pub(super) fn wide(&self, term: Cell) -> Option<Wide> {
        self.heap.as_number(term).and_then(integer)
    }

    /// The solver variable for a variable or an integer.
    pub(super) fn solver_operand(&mut self, term: Cell) -> Result<fd::Var> {
        // An earlier occurrence of the same variable may just have been given a domain.
        let term = self.heap.deref(term);
        match self.wide(term) {
            Some(value) => Ok(self.store_mut().new_var(&Domain::single(value))),
            None if term.is_var() => Ok(self.domain_variable(term)),
            None => Err(self.type_error("integer", term)),
        }
    }

    /// The value of a dereferenced ground term that `is/2` evaluates to an integer.
    #[inline]
    pub(super) fn ground_value(&mut self, term: Cell) -> Option<Wide> {
        if let Some(value) = self.evaluate_small(term, 16) {
            return Some(value.into());
        }
        if term.is_var() || !self.heap.is_ground(term) {
            return None;
        }
        self.evaluate(term).ok().and_then(integer)
    }

    /// The items of a list, or a lone variable or integer, as GNU Prolog allows.
    fn one_or_many(&mut self, term: Cell) -> Result<Vec<Cell>> {
        match term.is_var() || term.is_number() {
            true => Ok(vec![term]),
            false => self.list(term),
        }
    }
}

#[inline]
fn integer(number: Number) -> Option<Wide> {
    match number {
        Number::Int(value) => Some(value.into()),
        Number::Big(value) => Some(value.into()),
        Number::Float(_) => None,
    }
}
