//! Seeded random C functions, each in two versions: a plain one, and one that checks itself for undefined
//! behaviour and counts its rounds with the prelude's macros.
//!
//! Both are written at once: `«plain¦checked»` marks where they differ. Effects stand only where C puts
//! them in order, so that a function has one meaning.

mod expressions;
mod statements;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const TYPES: [&str; 24] = [
    "int",
    "int",
    "int",
    "int",
    "unsigned",
    "unsigned",
    "bool",
    "int64_t",
    "char",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short int",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
    "int8_t",
    "uint8_t",
    "int16_t",
    "uint16_t",
    "int32_t",
    "uint32_t",
    "uint64_t",
];

pub struct RandomFunction {
    /// The checked version's is this after `checked_`.
    pub name: String,
    pub plain: String,
    pub checked: String,
}

#[derive(Clone)]
struct Variable {
    name: String,
    dimensions: Vec<usize>,
    is_constant: bool,
    is_initialized: bool,
}

/// A function that later ones may call.
#[derive(Clone)]
struct Helper {
    name: String,
    arity: usize,
}

struct Writer {
    random: Random,
    /// Starts the names outside functions, so that many texts can be compiled as one.
    prefix: String,
    variables: Vec<Variable>,
    helpers: Vec<Helper>,
    names_made: usize,
    /// How many more statements of this function may hold others.
    compounds_left: usize,
    can_break: bool,
    can_continue: bool,
}

pub fn function(seed: u64) -> RandomFunction {
    let name = format!("f{seed}");
    let mut writer = Writer {
        random: Random::seed_from_u64(seed),
        prefix: format!("«¦checked_»{name}"),
        variables: Vec::new(),
        helpers: Vec::new(),
        names_made: 0,
        compounds_left: 0,
        can_break: false,
        can_continue: false,
    };
    let text = "#include <stdbool.h>\n#include <stdint.h>\n".to_owned() + &writer.file();
    RandomFunction {
        name,
        plain: version(&text, 0),
        checked: version(&text, 1),
    }
}

fn version(text: &str, side: usize) -> String {
    let pieces = text.split(['«', '»']);
    pieces
        .map(|piece| piece.split('¦').nth(side).unwrap_or(piece))
        .collect()
}

impl Writer {
    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}", self.names_made)
    }

    /// Brings a variable into scope, and gives its declarator.
    fn declare(&mut self, name: &str, dimensions: &[usize]) -> String {
        self.variables.push(Variable {
            name: name.to_owned(),
            dimensions: dimensions.to_vec(),
            is_constant: false,
            is_initialized: true,
        });
        let sizes = dimensions.iter().map(|size| format!("[{size}]"));
        name.to_owned() + &sizes.collect::<String>()
    }

    fn file(&mut self) -> String {
        let mut text = String::new();
        if self.one_in(4) {
            let kind = self.pick(&TYPES);
            let cells = [(); 4].map(|()| self.constant()).join(", ");
            let table = self.declare(&format!("{}_table", self.prefix), &[4]);
            self.variables[0].is_constant = true;
            text += &format!("static const {kind} {table} = {{{cells}}};\n");
        }
        while self.helpers.len() < 2 && self.one_in(3) {
            let name = self.fresh(&format!("{}_helper", self.prefix));
            let arity = 1 + self.below(2);
            text += &format!(
                "static {}",
                self.definition(&name, &vec![&[][..]; arity], 1)
            );
            self.helpers.push(Helper { name, arity });
        }
        let shapes: [&[&[usize]]; 6] = [
            &[&[]],
            &[&[], &[]],
            &[&[], &[]],
            &[&[], &[], &[]],
            &[&[], &[2]],
            &[&[3], &[]],
        ];
        let shape = self.pick(&shapes);
        let compounds = 3 + self.below(3);
        text + &self.definition(&self.prefix.clone(), shape, compounds)
    }

    fn definition(&mut self, name: &str, shape: &[&[usize]], compounds: usize) -> String {
        let outer = self.variables.len();
        let mut parameters = Vec::new();
        for dimensions in shape {
            let (kind, name) = (self.pick(&TYPES), self.fresh("p"));
            parameters.push(format!("{kind} {}", self.declare(&name, dimensions)));
        }
        self.compounds_left = compounds;
        let (kind, local, first) = (self.pick(&TYPES), self.fresh("v"), self.value(1));
        let mut body = format!("{kind} {} = {first};\n", self.declare(&local, &[]));
        while self.compounds_left > 0 {
            body += &self.statement();
        }
        let (kind, result) = (self.pick(&TYPES), self.effect(2));
        self.variables.truncate(outer);
        format!(
            "{kind} {name}({}) {{\n{body}return {result};\n}}\n",
            parameters.join(", ")
        )
    }
}
