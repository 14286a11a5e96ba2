//! A random solution of some conditions, or a proof that there is none, within a bounded effort.
//!
//! Several searches take turns, each round with four times the effort. Effort is counted in runs of
//! propagators, so that a seed gives the same tests on any machine.

use num_bigint::BigInt;

use super::posting::Posting;
use super::terms::{TermId, Terms};
use crate::fd::{
    Branching, Dice, Expr, Formula, Order, Search, Selection, Step, Store, Strategy, Var, Wide,
};
use crate::pcc::Stream;

/// What each search may spend in the first round, and the number of rounds.
const FIRST_EFFORT: u64 = 400;
const ROUNDS: u32 = 5;
/// What the conditions may take to propagate before any search.
const POSTING_EFFORT: u64 = 200_000;
/// A variable of the solver's own with no more values is split into them.
const FEW_CASES: u64 = 64;

/// Values for some cells.
pub type Assignment = Vec<(usize, i128)>;

pub enum Outcome {
    /// With the effort that it took.
    Met(Assignment, u64),
    Refuted,
    Unknown,
}

#[derive(Clone, Copy)]
enum Tactic {
    /// A random value for each input in turn.
    Guess,
    /// A random half, which finds its way where values are scarce.
    Halve,
    /// The same among small numbers, where products and quotients are easy.
    Small,
    /// From a random value upwards, which skips to the next solution of linear equations.
    Ascend,
    /// First the truths and quotients, and then linear reasoning on each case.
    Split,
    /// Powers of two and their neighbours, which bit tricks single out.
    Corners,
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Solved,
    Exhausted,
    Stopped,
}

struct Labeling<'a> {
    store: Store,
    inputs: Vec<Var>,
    cases: Vec<Formula>,
    stream: &'a mut Stream,
}

/// `earlier` are inputs that were hard to find, and are tried before giving up.
pub fn label(
    terms: &Terms,
    conditions: &[TermId],
    earlier: &[Assignment],
    stream: &mut Stream,
) -> Outcome {
    let mut posting = Posting::new(terms);
    posting.store.begin_constraint();
    posting.store.limit_effort(POSTING_EFFORT);
    let posted = conditions.iter().try_for_each(|&it| posting.require(it));
    let Posting {
        mut store,
        unknowns,
        cases,
        ..
    } = posting;
    if posted.and_then(|()| store.propagate()).is_err() {
        return if store.take_memory_error() {
            Outcome::Unknown
        } else {
            Outcome::Refuted
        };
    }
    let (root, inputs) = (store.push_level(), unknowns.iter().map(|it| it.1).collect());
    let mut labeling = Labeling {
        store,
        inputs,
        cases,
        stream,
    };
    let solution = |store: &Store| {
        let value = |var| {
            store
                .wide_min(var)
                .to_big()
                .and_then(|it| it.try_into().ok())
                .unwrap_or(0)
        };
        Outcome::Met(
            unknowns
                .iter()
                .map(|&(cell, var)| (cell, value(var)))
                .collect(),
            store.statistics().propagations,
        )
    };
    for round in 0..ROUNDS {
        let effort = (FIRST_EFFORT + 8 * labeling.store.var_count() as u64) << (2 * round);
        for tactic in [
            Tactic::Guess,
            Tactic::Halve,
            Tactic::Split,
            Tactic::Ascend,
            Tactic::Small,
        ]
        .into_iter()
        // The least even of them comes in late.
        .chain((round >= ROUNDS / 2).then_some(Tactic::Corners))
        {
            labeling.store.restore(root);
            labeling.store.limit_effort(effort);
            match labeling.apply(tactic) {
                End::Solved => return solution(&labeling.store),
                End::Exhausted => return Outcome::Refuted,
                End::Stopped => drop(labeling.store.take_memory_error()),
            }
        }
    }
    let store = &mut labeling.store;
    for assignment in earlier {
        store.restore(root);
        store.limit_effort(POSTING_EFFORT);
        let mut fix = |&(cell, var): &(usize, Var)| {
            let value = assignment
                .iter()
                .find(|it| it.0 == cell)
                .map(|it| Wide::from(it.1));
            value.is_some_and(|value| store.wide_within(var, &value, &value).is_ok())
        };
        if unknowns.iter().all(&mut fix) && store.propagate().is_ok() {
            return solution(store);
        }
        store.take_memory_error();
    }
    Outcome::Unknown
}

fn below(stream: &mut Stream, bound: &Wide) -> Wide {
    match bound {
        Wide::Small(bound) => (stream.advance().below(*bound as u64) as i64).into(),
        Wide::Big(bound) => BigInt::from(stream.advance().below_big(bound.magnitude())).into(),
        Wide::Inf | Wide::Sup => Wide::ZERO,
    }
}

impl Labeling<'_> {
    fn search(
        &mut self,
        vars: Vec<Var>,
        selection: Selection,
        order: Order,
        branching: Branching,
    ) -> Search {
        let [variables, values] = [(); 2].map(|()| -> Box<Dice<'static>> {
            let mut stream = self.stream.advance().split();
            Box::new(move |bound| below(&mut stream, bound))
        });
        Search::new(
            vars,
            Strategy {
                selection,
                order,
                branching,
            },
        )
        .with_dice(variables, values)
    }

    fn shuffled_inputs(&mut self) -> Vec<Var> {
        let mut vars = self.inputs.clone();
        for last in 1..vars.len() {
            vars.swap(last, self.stream.advance().below(last as u64 + 1) as usize);
        }
        vars
    }

    /// Goes on to the next solution, or until so many more branches have failed.
    fn next(&mut self, search: &mut Search, failures: Option<u64>) -> End {
        let failures = failures.map(|more| self.store.statistics().failures + more);
        search.set_budget(crate::fd::Budget {
            failures,
            deadline: None,
        });
        match search.next(&mut self.store) {
            Step::Solution => End::Solved,
            Step::Exhausted if !self.store.was_interrupted() => End::Exhausted,
            _ => End::Stopped,
        }
    }

    fn label_inputs(&mut self, order: Order, branching: Branching, failures: Option<u64>) -> End {
        let vars = self.shuffled_inputs();
        let mut search = self.search(vars, Selection::Leftmost, order, branching);
        self.next(&mut search, failures)
    }

    fn apply(&mut self, tactic: Tactic) -> End {
        match tactic {
            Tactic::Guess => {
                self.restarting(|it| it.label_inputs(Order::Random, Branching::Step, Some(4)))
            }
            Tactic::Halve => self.label_inputs(Order::Random, Branching::Bisect, None),
            Tactic::Split => self.split(),
            Tactic::Small => self.restarting(|it| {
                let reach = Wide::from(1_i64 << (1 + it.stream.advance().below(12)));
                for var in it.shuffled_inputs() {
                    let centre = Wide::ZERO.clamp(it.store.wide_min(var), it.store.wide_max(var));
                    it.confine(var, &(&centre - &reach), &(&centre + &reach));
                }
                it.label_inputs(Order::Random, Branching::Bisect, Some(1000))
                    .in_part()
            }),
            Tactic::Corners => self.restarting(|it| {
                for var in it.shuffled_inputs() {
                    let mut pick = |count| i128::from(it.stream.advance().below(count));
                    let corner = Wide::from(((1 << pick(65)) + pick(3) - 1) * (2 * pick(2) - 1));
                    it.confine(var, &corner, &corner);
                }
                let fixed = it.inputs.iter().filter(|&&var| it.store.size(var) == 1);
                if fixed.count() == 0 || it.store.propagate().is_err() {
                    return End::Stopped;
                }
                it.label_inputs(Order::Random, Branching::Step, Some(4))
                    .in_part()
            }),
            Tactic::Ascend => self.restarting(|it| {
                for var in it.shuffled_inputs().into_iter().take(1) {
                    let (low, high) = (it.store.wide_min(var), it.store.wide_max(var));
                    let start = &low + &below(it.stream, &(&high - &low).successor());
                    it.confine(var, &start, &high);
                }
                it.label_inputs(Order::Up, Branching::Step, Some(2000))
                    .in_part()
            }),
        }
    }

    /// Narrows a variable, unless that leaves it no value.
    fn confine(&mut self, var: Var, low: &Wide, high: &Wide) {
        self.store.wide_within(var, low, high).ok();
    }

    /// Makes attempts until one has a verdict or the effort is spent.
    fn restarting(&mut self, attempt: impl Fn(&mut Self) -> End) -> End {
        let (level, mut end) = (self.store.push_level(), End::Stopped);
        for _ in 0..self.store.effort_left() / 32 {
            if end == End::Stopped && self.store.effort_left() > 0 {
                self.store.restore(level);
                end = attempt(self);
            }
        }
        end
    }

    fn split(&mut self) -> End {
        for case in self.cases.clone() {
            self.store.define(&Expr::Truth(case.into()));
        }
        let store = &mut self.store;
        if store
            .propagate()
            .and_then(|()| store.combine_all())
            .is_err()
        {
            return if store.was_interrupted() {
                End::Stopped
            } else {
                End::Exhausted
            };
        }
        let few = (0..store.var_count())
            .map(Var::from_index)
            .filter(|&var| (2..=FEW_CASES).contains(&store.size(var)));
        let few = few.collect();
        let mut search = self.search(
            few,
            Selection::WeightedDegree,
            Order::Random,
            Branching::Step,
        );
        let mut verdict = End::Exhausted;
        loop {
            match self.next(&mut search, None) {
                End::Solved if self.store.combine_all().is_err() => {}
                End::Solved => {
                    let (vars, failures) = (self.inputs.clone(), self.store.effort_left() / 32 + 1);
                    let mut inner = self.search(
                        vars,
                        Selection::AntiFirstFail,
                        Order::Random,
                        Branching::Bisect,
                    );
                    match self.next(&mut inner, Some(failures)) {
                        End::Solved => return End::Solved,
                        End::Stopped => verdict = End::Stopped,
                        End::Exhausted => {}
                    }
                }
                End::Exhausted => return verdict,
                End::Stopped => return End::Stopped,
            }
        }
    }
}

impl End {
    /// That of a search of just a part of the domains, which proves nothing by failing.
    fn in_part(self) -> End {
        if self == End::Exhausted {
            End::Stopped
        } else {
            self
        }
    }
}
