//! The builtins that pass a domain variable on, or bind one. In a recorded run they must not pass just
//! its value, and a binding is a constraint that a repair may drop.

use crate::machine::{Flow, Machine, Result};
use crate::term::{Cell, ListEnd};

/// Runs a goal of the system, if it is one of those. Its arguments are traced.
pub fn run(machine: &mut Machine, name: &str, _: Cell, arguments: &[Cell]) -> Result<Option<Flow>> {
    let module = machine.module;
    let flow = match (name, arguments) {
        ("=", &[left, right]) => Ok(machine.unify_recorded(left, right).into()),
        ("is", &[result, expression]) if machine.has_values(result) => {
            let value = machine.evaluate(expression)?;
            let value = machine.heap.number(&value);
            Ok(machine.unify_recorded(result, value).into())
        }
        ("arg", &[position, term, argument])
            if let Some(position @ 1..) = machine.heap.deref(position).as_int()
                && let Some(&own) = machine
                    .heap
                    .arguments(machine.heap.deref(term))
                    .get(position as usize - 1) =>
        {
            Ok(machine.unify_recorded(argument, own).into())
        }
        ("=..", &[term, list])
            if term.is_var()
                && matches!(machine.heap.list_shape(list), (2.., ListEnd::Proper))
                && let [name, parts @ ..] = &machine.traced_items(list)[..]
                && let Some(name) = name.as_atom() =>
        {
            let built = machine.heap.compound(name, parts);
            Ok(machine.unify(term, built).into())
        }
        ("=..", &[term, list])
            if term.is_compound()
                && list.is_compound()
                && machine.heap.list_shape(list).1 == ListEnd::Proper =>
        {
            let name = machine.heap.functor(term).map(|it| it.name().into());
            let parts = machine
                .heap
                .list(name.into_iter().chain(machine.traced_arguments(term)));
            Ok(machine.unify_recorded(list, parts).into())
        }
        ("between" | "length", &[ref inputs @ .., result])
            if machine.has_values(result) && machine.heap.deref(result).is_var() =>
        {
            let value = machine.heap.var();
            let inputs = [inputs, &[value]].concat();
            let goals = [
                machine.system_goal(name, &inputs),
                machine.system_goal("=", &[result, value]),
            ];
            let body = machine.heap.conjunction(&goals);
            machine.call(body)
        }
        ("call", [closure, extra @ ..]) if !extra.is_empty() => {
            let (module, closure) = machine.strip_module(module, *closure);
            let Some(functor) = machine.heap.functor(closure) else {
                return Ok(None);
            };
            let arguments = [machine.heap.arguments(closure), extra].concat();
            let goal = machine.heap.compound(functor.name(), &arguments);
            machine.call_in(module, goal)
        }
        _ => return Ok(None),
    };
    flow.map(Some)
}
