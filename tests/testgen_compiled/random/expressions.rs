//! Random expressions. Each is an operand as it stands, in parentheses if need be.

use super::{TYPES, Variable, Writer};

/// Each with the prelude's macro for it. The common ones stand twice.
const OPERATORS: [(&str, &str); 13] = [
    ("+", "ADD"),
    ("+", "ADD"),
    ("-", "SUBTRACT"),
    ("-", "SUBTRACT"),
    ("*", "MULTIPLY"),
    ("/", "DIVIDE"),
    ("%", "REMAINDER"),
    ("<<", "SHIFT_LEFT"),
    (">>", "SHIFT_RIGHT"),
    ("&", "AND"),
    ("&", "AND"),
    ("|", "OR"),
    ("^", "XOR"),
];
const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const ODD_CONSTANTS: [&str; 24] = [
    "(-1)",
    "(-3)",
    "1u",
    "2U",
    "3L",
    "1UL",
    "5ll",
    "'a'",
    "'\\n'",
    "010",
    "31",
    "32",
    "127",
    "255",
    "0xF0",
    "256",
    "65535",
    "1000",
    "2147483647",
    "0x80000000",
    "2147483648",
    "4294967295u",
    "0x7FFFFFFFFFFFFFFF",
    "0xFFFFFFFFFFFFFFFF",
];

impl Writer {
    pub fn constant(&mut self) -> String {
        match self.below(4) {
            0 => self.pick(&ODD_CONSTANTS).to_owned(),
            _ => self.below(6).to_string(),
        }
    }

    /// A scalar, or an array with indexes that are mostly in range.
    fn cell(&mut self, variable: &Variable) -> String {
        let mut cell = variable.name.clone();
        for size in &variable.dimensions {
            let index = match self.below(12) {
                // A table's cell would be a constant, and a loop on a constant decides nothing.
                0..=5 if !variable.is_constant => self.below(*size).to_string(),
                6 => self.scalar(),
                7..=9 => format!("{} & 1", self.scalar()),
                _ => format!("(unsigned){} % {size}", self.scalar()),
            };
            cell += &format!("[«¦check_index(»{index}«¦, {size})»]");
        }
        cell
    }

    fn variable(&mut self, fits: fn(&Variable) -> bool) -> Variable {
        let mut fitting = self.variables.clone();
        fitting.retain(fits);
        let variable = self.pick(&fitting);
        if variable.is_initialized {
            variable
        } else {
            self.pick(&fitting)
        }
    }

    /// Mostly a local, so that the parameters keep their variety.
    fn target(&mut self) -> Variable {
        match self.one_in(5) {
            true => self.variable(|variable| !variable.is_constant),
            false => self.variable(|variable| variable.name.starts_with('v')),
        }
    }

    /// A cell that must have been written. It may be updated in place.
    fn read(&mut self, variable: &Variable) -> String {
        let cell = self.cell(variable);
        match variable.is_initialized {
            true => cell,
            false => format!("«¦WRITTEN(»{cell}«¦)»"),
        }
    }

    pub fn scalar(&mut self) -> String {
        let variable = self.variable(|variable| variable.dimensions.is_empty());
        self.read(&variable)
    }

    pub fn operand(&mut self, depth: usize) -> String {
        if self.one_in(2) {
            self.constant()
        } else {
            self.value(depth)
        }
    }

    /// Mostly one with which the operator is defined, or few functions would have a test at all.
    fn second_operand(&mut self, symbol: &str, depth: usize) -> String {
        match (symbol, self.below(8)) {
            ("<<" | ">>" | "/" | "%", 0..=3) => (1 + self.below(4)).to_string(),
            ("<<" | ">>" | "/" | "%", 4 | 5) => format!("({} & 3)", self.value(depth)),
            _ => self.operand(depth),
        }
    }

    /// An expression that reads a variable and has no effect.
    pub fn value(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let variable = match self.one_in(3) {
                true => self.variable(|variable| variable.name.starts_with('p')),
                false => self.variable(|_| true),
            };
            return self.read(&variable);
        };
        match self.below(20) {
            0..=8 => {
                let (symbol, checked) = self.pick(&OPERATORS);
                let mut operands = [self.value(depth), self.second_operand(symbol, depth)];
                if self.one_in(10) {
                    operands.reverse();
                }
                let [left, right] = operands;
                format!("«¦{checked}»({left}« {symbol}¦,» {right})")
            }
            9 => format!("(({}){})", self.pick(&TYPES), self.value(depth)),
            10 => format!("«(-¦SUBTRACT(0, »{})", self.value(depth)),
            11 => format!(
                "({}{})",
                self.pick(&["~", "~", "!", "+"]),
                self.value(depth)
            ),
            12 => self.logic(depth, Writer::value),
            13 if self.one_in(2) => self.choice(depth, Writer::value),
            14..=16 if !self.helpers.is_empty() => {
                let helper = self.pick(&self.helpers.clone());
                let arguments: Vec<_> = (0..helper.arity).map(|_| self.value(depth)).collect();
                format!("{}({})", helper.name, arguments.join(", "))
            }
            _ => self.value(0),
        }
    }

    fn comparison(&mut self, depth: usize) -> String {
        let relation = self.pick(&RELATIONS);
        let left = self.value(depth);
        let right = match self.operand(depth / 2) {
            right if right == left || self.one_in(4) => (1 + self.below(2)).to_string(),
            right => right,
        };
        format!("({left} {relation} {right})")
    }

    fn logic(&mut self, depth: usize, part: fn(&mut Writer, usize) -> String) -> String {
        let (left, right) = (self.comparison(depth), part(self, depth));
        match self.below(5) {
            0 => left,
            1 => format!("({right} {} {left})", self.pick(&["&&", "||"])),
            _ => format!("({left} {} {right})", self.pick(&["&&", "||"])),
        }
    }

    fn choice(&mut self, depth: usize, part: fn(&mut Writer, usize) -> String) -> String {
        let condition = self.comparison(depth);
        let other = if self.one_in(3) {
            self.constant()
        } else {
            part(self, depth)
        };
        format!("({condition} ? {} : {other})", part(self, depth))
    }

    pub fn condition(&mut self) -> String {
        match self.below(10) {
            0 => self.value(2),
            1 => self.logic(1, Writer::condition_part),
            2 | 3 => self.logic(1, Writer::effect),
            4 => self.comparison(2),
            _ => self.comparison(1),
        }
    }

    fn condition_part(&mut self, depth: usize) -> String {
        format!("!{}", self.logic(depth, Writer::comparison))
    }

    /// An expression that may have effects, and so must be whole or stand between sequence points.
    pub fn effect(&mut self, depth: usize) -> String {
        match (self.below(8), depth.checked_sub(1)) {
            (0, Some(depth)) => self.logic(depth, Writer::effect),
            (1, Some(depth)) => self.choice(depth, Writer::effect),
            (2, Some(depth)) => format!("({}, {})", self.assignment(), self.effect(depth)),
            (3 | 4, _) => format!("({} > {})", self.assignment(), self.constant()),
            _ => self.value(depth),
        }
    }

    pub fn assignment(&mut self) -> String {
        let (variable, form) = (self.target(), self.below(10));
        if form < 4 {
            let (target, value) = (self.cell(&variable), self.value(2));
            return match variable.is_initialized {
                true => format!("({target} = {value})"),
                false => format!("«¦STORE»({target}« =¦,» {value})"),
            };
        }
        let target = self.read(&variable);
        let (step, checked_step) = self.pick(&[("++", "ADD"), ("--", "SUBTRACT")]);
        match form {
            4 => format!("«({step}¦UPDATE({checked_step}, »{target}«¦, 1»)"),
            5 => format!("«(¦UPDATE_AFTER({checked_step}, »{target}«{step}¦»)"),
            _ => {
                let (symbol, checked) = self.pick(&OPERATORS);
                let operand = self.second_operand(symbol, 1);
                format!("«(¦UPDATE({checked}, »{target}« {symbol}=¦,» {operand})")
            }
        }
    }
}
