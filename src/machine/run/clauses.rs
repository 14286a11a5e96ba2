//! Running the clauses of a dynamic or large predicate one by one.

use std::rc::Rc;

use super::pc::NEXT_CLAUSE;
use super::suspension::Suspended;
use crate::compile::{ProcedureId, split_clause};
use crate::machine::{Clause, Flow, Machine, Result};

impl Machine {
    pub(super) fn first_clause(&mut self, procedure: ProcedureId) -> Result<Flow> {
        self.drop_stale_suspensions();
        self.database.note_call(procedure);
        let arity = self.database.name(procedure).1.arity();
        let arguments = &self.registers[..arity];
        let mut cursor = self.database.cursor(procedure, &self.heap, arguments);
        let Some(clause) = cursor.next(&self.heap, arguments) else {
            return Ok(Flow::FAIL);
        };
        self.entry_level = self.level();
        if !cursor.is_done() {
            self.push_choice_of_registers(NEXT_CLAUSE, arity);
            self.suspended
                .push((self.entry_level, Suspended::Clauses(cursor)));
        }
        self.run_clause(&clause)
    }

    pub(super) fn next_clause(&mut self) -> Result<Flow> {
        self.keep_choice();
        self.drop_stale_suspensions();
        let choice = self.top_choice();
        let arguments = &self.registers[..choice.saved_end - choice.saved_start];
        let Some((_, Suspended::Clauses(cursor))) = self.suspended.last_mut() else {
            unreachable!("a clause's choice point keeps its cursor");
        };
        let clause = cursor.next(&self.heap, arguments);
        if cursor.is_done() {
            self.suspended.pop();
            self.cut(self.entry_level);
        }
        clause.map_or(Ok(Flow::FAIL), |clause| self.run_clause(&clause))
    }

    #[inline]
    fn run_clause(&mut self, clause: &Rc<Clause>) -> Result<Flow> {
        if let Some(constants) = clause.as_constant_fact() {
            let mut pairs = (0..).zip(constants);
            return Ok(pairs
                .all(|(register, &constant)| self.unify_constant(self.register(register), constant))
                .into());
        }
        if let Some(code) = self.database.clause_entry(clause) {
            return Ok(Flow(code));
        }
        let copy = self.heap.restore(clause.record().cells());
        let [head, body] = split_clause(&self.heap, copy);
        for index in 0..self.heap.arguments(head).len() {
            if !self.unify(self.heap.argument(head, index), self.registers[index]) {
                return Ok(Flow::FAIL);
            }
        }
        self.solve(body, clause.module(), self.entry_level)
    }
}
