//! Numbers off the heap, as arithmetic sees them.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive};

#[derive(Clone, PartialEq, Debug)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `i64`.
    Big(BigInt),
    /// Finite, unless it is the constant `inf` or its negation.
    Float(f64),
}

impl Number {
    pub fn to_big(&self) -> Option<BigInt> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone()),
            Number::Float(_) => None,
        }
    }

    /// The nearest float, which is infinite for an integer that is too large.
    #[inline]
    pub fn to_float(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Number::Float(value) => *value,
        }
    }

    /// Compares by exact value: an integer is never rounded to a float first.
    pub fn compare(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => left.cmp(right),
            (Number::Float(left), Number::Float(right)) => {
                left.partial_cmp(right).unwrap_or(Ordering::Equal)
            }
            (Number::Big(left), Number::Big(right)) => left.cmp(right),
            (Number::Big(big), Number::Int(_)) => big.sign().cmp(&Sign::NoSign),
            (Number::Float(_), _) | (Number::Int(_), Number::Big(_)) => {
                other.compare(self).reverse()
            }
            (_, Number::Float(right)) => match self.to_float().partial_cmp(right) {
                // Rounding can only hide a difference from a float that is a whole number.
                Some(Ordering::Equal) | None => self.to_big().cmp(&BigInt::from_f64(*right)),
                Some(order) => order,
            },
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}
