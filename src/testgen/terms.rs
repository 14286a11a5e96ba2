//! Integer terms over the inputs, each stored once and with the range of its values.
//!
//! Sums are kept in a normal form, and a comparison is one of a sum with a constant. So a condition that
//! comes twice, in any spelling, is the same term.

use indexmap::IndexMap;
use num_integer::Integer;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::fd::Operator;

/// The least and the greatest value. Both saturate, far beyond any C type.
pub type Range = (i128, i128);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u32);

/// A truth is 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Constant(i128),
    Term(TermId),
}

pub const TRUE: Value = Value::Constant(1);
pub const FALSE: Value = Value::Constant(0);

/// Multiples of terms that are no sums, in order, and a constant.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub parts: SmallVec<[(TermId, i128); 2]>,
    pub constant: i128,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    /// The cell of this number, before the run.
    Unknown(usize, Range),
    Sum(Sum),
    /// Is defined for all values of its operands.
    Apply(Operator, [Value; 2]),
    /// The quotient by a positive constant, rounded down, and what that leaves.
    Floor(TermId, i128),
    Residue(TermId, i128),
    AtMost(TermId, i128),
    Equals(TermId, i128),
    Both([Value; 2]),
    Select([Value; 3]),
    /// The item at a position from 0, which is in range.
    Lookup(TermId, Box<[Value]>),
}

impl Term {
    pub fn operands(&self) -> SmallVec<[TermId; 4]> {
        let terms = |values: &[Value]| {
            let term = |value: &Value| {
                if let Value::Term(id) = *value {
                    Some(id)
                } else {
                    None
                }
            };
            values.iter().filter_map(term).collect::<SmallVec<_>>()
        };
        match self {
            Term::Unknown(..) => SmallVec::new(),
            Term::Sum(sum) => sum.parts.iter().map(|part| part.0).collect(),
            Term::Apply(_, values) | Term::Both(values) => terms(values),
            Term::Select(values) => terms(values),
            &(Term::Floor(id, _)
            | Term::Residue(id, _)
            | Term::AtMost(id, _)
            | Term::Equals(id, _)) => [id].into_iter().collect(),
            Term::Lookup(index, items) => terms(items).into_iter().chain([*index]).collect(),
        }
    }
}

#[derive(Default)]
pub struct Terms {
    ranges: IndexMap<Term, Range, FxBuildHasher>,
}

pub fn hull(ranges: impl IntoIterator<Item = Range>) -> Range {
    ranges.into_iter().fold((i128::MAX, i128::MIN), |all, one| {
        (all.0.min(one.0), all.1.max(one.1))
    })
}

fn times(left: Range, right: Range) -> Range {
    let ends =
        [left.0, left.1].map(|one| [right.0, right.1].map(|other| one.saturating_mul(other)));
    hull(ends.into_iter().flatten().map(|end| (end, end)))
}

impl Terms {
    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    pub fn get(&self, id: TermId) -> &Term {
        self.ranges
            .get_index(id.0 as usize)
            .expect("an id names a term")
            .0
    }

    pub fn range(&self, value: Value) -> Range {
        match value {
            Value::Constant(value) => (value, value),
            Value::Term(id) => self.ranges[id.0 as usize],
        }
    }

    /// `range` must follow from the term alone.
    pub fn make(&mut self, term: Term, range: Range) -> Value {
        if range.0 == range.1 && range.0.unsigned_abs() < 1 << 126 {
            return Value::Constant(range.0);
        }
        Value::Term(TermId(self.ranges.insert_full(term, range).0 as u32))
    }

    pub fn unknown(&mut self, cell: usize, range: Range) -> Value {
        self.make(Term::Unknown(cell, range), range)
    }

    fn as_sum(&self, value: Value) -> Sum {
        match value {
            Value::Constant(constant) => Sum {
                parts: SmallVec::new(),
                constant,
            },
            Value::Term(id) if let Term::Sum(sum) = self.get(id) => sum.clone(),
            Value::Term(id) => Sum {
                parts: [(id, 1)].into_iter().collect(),
                constant: 0,
            },
        }
    }

    fn of_sum(&mut self, mut sum: Sum) -> Value {
        sum.parts.sort_unstable();
        sum.parts.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0 };
            is_same
        });
        sum.parts.retain(|part| part.1 != 0);
        if let ([(id, 1)], 0) = (&sum.parts[..], sum.constant) {
            return Value::Term(*id);
        }
        let range = sum
            .parts
            .iter()
            .fold((sum.constant, sum.constant), |all, &(id, factor)| {
                let (low, high) = times(self.range(Value::Term(id)), (factor, factor));
                (all.0.saturating_add(low), all.1.saturating_add(high))
            });
        self.make(Term::Sum(sum), range)
    }

    /// `None` if a number would grow out of hand.
    fn scaled(&self, value: Value, factor: i128) -> Option<Sum> {
        let scale = |number: i128| {
            number
                .checked_mul(factor)
                .filter(|it| it.unsigned_abs() < 1 << 100)
        };
        let sum = self.as_sum(value);
        let parts = sum.parts.iter().map(|&(id, own)| Some((id, scale(own)?)));
        Some(Sum {
            parts: parts.collect::<Option<_>>()?,
            constant: scale(sum.constant)?,
        })
    }

    pub fn add(&mut self, left: Value, right: Value) -> Value {
        if let (Value::Constant(left), Value::Constant(right)) = (left, right) {
            return Value::Constant(left.saturating_add(right));
        }
        // A sum whose numbers have grown large takes part as a whole, so that they grow no further.
        let [mut sum, other] = [left, right].map(|value| {
            self.scaled(value, 1).unwrap_or_else(|| {
                let whole = self.make(
                    Term::Apply(Operator::Product, [value, TRUE]),
                    self.range(value),
                );
                self.as_sum(whole)
            })
        });
        sum.parts.extend(other.parts);
        sum.constant = sum.constant.saturating_add(other.constant);
        self.of_sum(sum)
    }

    pub fn subtract(&mut self, left: Value, right: Value) -> Value {
        let negated = self.multiply(right, Value::Constant(-1));
        self.add(left, negated)
    }

    pub fn multiply(&mut self, left: Value, right: Value) -> Value {
        match (left, right) {
            (Value::Constant(left), Value::Constant(right)) => {
                return Value::Constant(left.saturating_mul(right));
            }
            (Value::Constant(factor), other) | (other, Value::Constant(factor))
                if let Some(sum) = self.scaled(other, factor) =>
            {
                return self.of_sum(sum);
            }
            _ => {}
        }
        let (low, high) = times(self.range(left), self.range(right));
        let range = (if left == right { low.max(0) } else { low }, high);
        self.make(Term::Apply(Operator::Product, [left, right]), range)
    }

    pub fn floor(&mut self, value: Value, divisor: i128) -> Value {
        let (low, high) = self.range(value);
        match value {
            _ if divisor == 1 => value,
            Value::Constant(value) => Value::Constant(value.div_euclid(divisor)),
            Value::Term(id) => self.make(
                Term::Floor(id, divisor),
                (low.div_euclid(divisor), high.div_euclid(divisor)),
            ),
        }
    }

    pub fn residue(&mut self, value: Value, modulus: i128) -> Value {
        if let Some(residue) = self.plain_residue(value, modulus) {
            return residue;
        }
        // Only the congruence class matters, so an inner residue and large factors can go.
        let outer = self.as_sum(value);
        let mut sum = Sum {
            parts: SmallVec::new(),
            constant: outer.constant,
        };
        for (id, factor) in outer.parts {
            let inner = match *self.get(id) {
                Term::Residue(inner, own) if own % modulus == 0 => {
                    self.scaled(Value::Term(inner), factor)
                }
                _ => None,
            };
            sum.constant += inner.as_ref().map_or(0, |it| it.constant);
            sum.parts
                .extend(inner.map_or_else(|| [(id, factor)].into_iter().collect(), |it| it.parts));
        }
        let half = modulus / 2;
        sum.parts
            .iter_mut()
            .for_each(|part| part.1 = half - (half - part.1).rem_euclid(modulus));
        sum.constant = sum.constant.rem_euclid(modulus);
        let reduced = self.of_sum(sum);
        match (self.plain_residue(reduced, modulus), reduced) {
            (None, Value::Term(id)) => self.make(Term::Residue(id, modulus), (0, modulus - 1)),
            (residue, _) => residue.unwrap_or(reduced),
        }
    }

    /// The residue, if the quotient is the same for all values.
    fn plain_residue(&mut self, value: Value, modulus: i128) -> Option<Value> {
        let (low, high) = self.range(value);
        let quotient = low.div_euclid(modulus);
        (quotient == high.div_euclid(modulus) && low > i128::MIN && high < i128::MAX)
            .then(|| self.add(value, Value::Constant(-quotient * modulus)))
    }

    /// A value as `factor * term + constant`, with the same term for all the multiples of a sum.
    fn normalized(&mut self, value: Value) -> Option<(i128, TermId, i128)> {
        let mut sum = self.as_sum(value);
        let divisor = sum
            .parts
            .iter()
            .fold(0, |divisor, part| part.1.gcd(&divisor));
        let (factor, constant) = (
            divisor * sum.parts.first()?.1.signum(),
            std::mem::take(&mut sum.constant),
        );
        sum.parts.iter_mut().for_each(|part| part.1 /= factor);
        match self.of_sum(sum) {
            Value::Term(id) => Some((factor, id, constant)),
            Value::Constant(_) => None,
        }
    }

    pub fn at_most(&mut self, left: Value, right: Value) -> Value {
        let difference = self.subtract(left, right);
        let (low, high) = self.range(difference);
        if high <= 0 || low > 0 {
            return Value::Constant((high <= 0).into());
        }
        match self.normalized(difference) {
            Some((factor @ 1.., id, constant)) => {
                self.make(Term::AtMost(id, (-constant).div_euclid(factor)), (0, 1))
            }
            Some((factor, id, constant)) => {
                let below = self.make(Term::AtMost(id, (constant - 1).div_euclid(-factor)), (0, 1));
                self.not(below)
            }
            None => unreachable!("a difference with several values has a term"),
        }
    }

    pub fn equals(&mut self, left: Value, right: Value) -> Value {
        let difference = self.subtract(left, right);
        match self.range(difference) {
            (0, 0) => TRUE,
            (1.., _) | (_, ..0) => FALSE,
            (0, 1) => self.not(difference),
            _ => match self.normalized(difference) {
                Some((factor, id, constant)) if constant % factor == 0 => {
                    self.make(Term::Equals(id, -constant / factor), (0, 1))
                }
                _ => FALSE,
            },
        }
    }

    /// Whether a value is other than 0.
    pub fn truth(&mut self, value: Value) -> Value {
        let is_zero = self.equals(value, FALSE);
        self.not(is_zero)
    }

    pub fn not(&mut self, truth: Value) -> Value {
        self.subtract(TRUE, truth)
    }

    pub fn both(&mut self, left: Value, right: Value) -> Value {
        match (left, right) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, other) | (other, TRUE) => other,
            _ => self.make(Term::Both([left, right]), (0, 1)),
        }
    }

    pub fn either(&mut self, left: Value, right: Value) -> Value {
        let (left, right) = (self.not(left), self.not(right));
        let neither = self.both(left, right);
        self.not(neither)
    }

    pub fn within(&mut self, value: Value, (low, high): Range) -> Value {
        let (above, below) = (
            self.at_most(Value::Constant(low), value),
            self.at_most(value, Value::Constant(high)),
        );
        self.both(above, below)
    }

    pub fn select(&mut self, truth: Value, then: Value, otherwise: Value) -> Value {
        match truth {
            FALSE => otherwise,
            _ if truth == TRUE || then == otherwise => then,
            _ => self.make(
                Term::Select([truth, then, otherwise]),
                hull([self.range(then), self.range(otherwise)]),
            ),
        }
    }

    /// The item at `position`, or any item if that is out of range.
    pub fn lookup(&mut self, position: Value, items: &[Value]) -> Value {
        let is_inside = self.within(position, (0, items.len() as i128 - 1));
        match self.select(is_inside, position, FALSE) {
            Value::Constant(position) => items[position as usize],
            _ if items.iter().all(|&item| item == items[0]) => items[0],
            Value::Term(id) => self.make(
                Term::Lookup(id, items.into()),
                hull(items.iter().map(|&it| self.range(it))),
            ),
        }
    }
}
