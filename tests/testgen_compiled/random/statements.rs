//! Random statements, each on lines of its own.

use rand::seq::SliceRandom;

use super::{TYPES, Writer};

impl Writer {
    pub fn statement(&mut self) -> String {
        if self.compounds_left > 0 && !self.one_in(3) {
            self.compounds_left -= 1;
            return match self.below(7) {
                0 | 1 => self.repetition(),
                2 => self.switch(),
                3 | 4 => format!("if ({}) {}", self.condition(), self.block()),
                _ => format!(
                    "if ({}) {}else {}",
                    self.condition(),
                    self.block(),
                    self.block()
                ),
            };
        }
        match self.below(9) {
            0..=2 => self.declaration(),
            3 => self.effect(2) + ";\n",
            4 if self.can_continue => format!("if ({}) continue;\n", self.condition()),
            5 if self.can_break => format!("if ({}) break;\n", self.condition()),
            _ => self.assignment() + ";\n",
        }
    }

    fn block(&mut self) -> String {
        let outer = self.variables.len();
        // Conditions in a row make more paths than nested ones, so a block gets only some of those left.
        let kept = self.below(self.compounds_left + 1);
        self.compounds_left -= kept;
        let mut text: String = (0..=self.below(2)).map(|_| self.statement()).collect();
        self.compounds_left += kept;
        if self.one_in(12) {
            text += &format!("return {};\n", self.effect(1));
        }
        self.variables.truncate(outer);
        format!("{{\n{text}}}\n")
    }

    fn declaration(&mut self) -> String {
        let (kind, name) = (self.pick(&TYPES), self.fresh("v"));
        let dimensions = self.pick::<&[usize]>(&[&[], &[], &[], &[], &[2], &[3], &[2, 2]]);
        if self.one_in(5) {
            let (condition, value) = (self.condition(), self.value(1));
            let declarator = self.declare(&name, dimensions);
            self.variables.last_mut().unwrap().is_initialized = false;
            let cell = format!("struct {{ {kind} value; bool is_written; }}");
            let first = name + &"[0]".repeat(dimensions.len());
            return format!(
                "«{kind}¦{cell}» {declarator}«¦ = {{0}}»;\nif ({condition}) «¦STORE»({first}« =¦,» {value});\n"
            );
        }
        // The values of one initializer are in no order, so they have no effects. Cells left out are 0.
        let value = match dimensions {
            [] => self.effect(2),
            [_] => format!("{{{}, {}}}", self.value(1), self.operand(0)),
            _ => format!(
                "{{{{{}}}, {{{}, {}}}}}",
                self.value(1),
                self.constant(),
                self.value(0)
            ),
        };
        format!("{kind} {} = {value};\n", self.declare(&name, dimensions))
    }

    fn repetition(&mut self) -> String {
        let outer = (self.variables.len(), self.can_break, self.can_continue);
        (self.can_break, self.can_continue) = (true, true);
        let (counter, rounds) = (self.fresh("i"), self.fresh("rounds"));
        let limit = match self.below(3) {
            0 => self.scalar(),
            1 => format!("({} & 3)", self.value(0)),
            _ => (1 + self.below(3)).to_string(),
        };
        let extra = match self.below(3) {
            0 => format!(" && {}", self.condition()),
            _ => String::new(),
        };
        let free = self.condition();
        let step = self.assignment();
        self.declare(&counter, &[]);
        self.variables.last_mut().unwrap().is_constant = true;
        let form = self.below(8);
        let exit = match form {
            0 => format!("if ({counter} >= {limit}) break;\n"),
            _ => String::new(),
        };
        let body = format!("{{«¦ check_round(&{rounds});»\n{exit}{}}}\n", self.block());
        let text = match form {
            0 => format!("for (;; {counter}++) {body}"),
            1 => format!("while ({counter}++ < {limit}{extra}) {body}"),
            2 => format!("do {body}while (++{counter} < {limit}{extra});\n"),
            3 => format!("for (; {free}; {step}) {body}"),
            _ => format!("for (int {counter} = 0; {counter} < {limit}{extra}; {counter}++) {body}"),
        };
        self.variables.truncate(outer.0);
        (self.can_break, self.can_continue) = (outer.1, outer.2);
        format!("int {counter} = 0«¦, {rounds} = 0»;\n{text}")
    }

    fn switch(&mut self) -> String {
        let could_break = std::mem::replace(&mut self.can_break, true);
        let mut labels = [
            "case 0", "case 1", "case 2", "case 3", "case -1", "case 255", "default",
        ];
        labels.shuffle(&mut self.random);
        let mut text = format!("switch ({}) {{\n", self.effect(1));
        for group in labels.chunks(2).take(1 + self.below(3)) {
            for label in &group[self.below(2)..] {
                text += &format!("{label}:\n");
            }
            text += &self.block();
            if !self.one_in(3) {
                text += "break;\n";
            }
        }
        self.can_break = could_break;
        text + "}\n"
    }
}
