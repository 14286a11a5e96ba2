//! The evaluable functions, on numbers of any size. Nothing wraps, and no float overflows in silence.

mod binary;
mod unary;
mod words;

pub use binary::Binary;
pub use unary::Unary;

use num_bigint::BigInt;

use super::Number;

/// The most bits that one operation may produce, so that `7^7^77` is an error and not a hang.
const MAX_BITS: u64 = 1 << 27;

#[derive(Debug, PartialEq)]
pub enum ArithmeticError {
    NotAnInteger(Number),
    NotAFloat(Number),
    ZeroDivisor,
    Undefined,
    FloatOverflow,
    TooLarge,
}

pub type Evaluated = Result<Number, ArithmeticError>;

fn integer(number: &Number) -> Result<BigInt, ArithmeticError> {
    let refuse = || ArithmeticError::NotAnInteger(number.clone());
    number.to_big().ok_or_else(refuse)
}

/// The value of a mathematical constant.
pub fn constant(name: &str) -> Option<f64> {
    match name {
        "pi" => Some(std::f64::consts::PI),
        "e" => Some(std::f64::consts::E),
        "epsilon" => Some(f64::EPSILON),
        "inf" | "infinite" => Some(f64::INFINITY),
        _ => None,
    }
}

#[inline]
fn float(number: &Number) -> Result<f64, ArithmeticError> {
    checked(number.to_float())
}

#[inline]
fn finite(value: f64) -> Evaluated {
    checked(value).map(Number::Float)
}

#[inline]
fn checked(value: f64) -> Result<f64, ArithmeticError> {
    match value {
        _ if value.is_finite() => Ok(value),
        _ if value.is_nan() => Err(ArithmeticError::Undefined),
        _ => Err(ArithmeticError::FloatOverflow),
    }
}

/// Declares an enum of functions together with the names that they go by.
macro_rules! functions {
    ($(#[$doc:meta])* $family:ident { $($function:ident = $($name:literal)|+,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum $family { $($function,)* }

        impl $family {
            pub fn named(name: &str) -> Option<$family> {
                match name {
                    $($($name)|+ => Some($family::$function),)*
                    _ => None,
                }
            }
        }
    };
}
use functions;
