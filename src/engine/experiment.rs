//! Experiments: what `ptc/4` does, with typed results, progress, and the runs so far after an interrupt.

use std::num::{NonZeroU64, NonZeroUsize};

use super::answer::is_hidden;
use super::distribution::{Distribution, Row};
use super::query::{error_of, read_query, refusal};
use super::{Answers, Engine, Error, Term};
use crate::builtins::{DEFAULT_RUNS, Runs, counted_outcomes, deferred};
use crate::machine::Machine;
use crate::pcc::Stream;
use crate::term::{Atom, Cell, atom};

/// No variable of a goal has this name.
const RESULT: &str = "_ result";

/// The settings of an experiment that is still to be run. See [`Engine::experiment`].
#[must_use = "an experiment starts with `run`"]
pub struct Experiment<'a> {
    machine: &'a mut Machine,
    plan: Plan,
    progress: Box<dyn FnMut(u64, u64) + 'a>,
}

struct Plan {
    goal: String,
    watched: Option<Vec<String>>,
    runs: u64,
    first_run: u64,
    seed: u64,
    threads: usize,
    /// `None` when sampling.
    tolerance: Option<f64>,
    is_consistent: bool,
}

impl Engine {
    /// Starts on an experiment, which finds how likely each way is that `goal` can end.
    pub fn experiment(&mut self, goal: &str) -> Experiment<'_> {
        let plan = Plan {
            goal: goal.into(),
            watched: None,
            runs: DEFAULT_RUNS,
            first_run: 0,
            seed: self.machine.random_seed(),
            threads: 1,
            tolerance: None,
            is_consistent: false,
        };
        Experiment {
            machine: &mut self.machine,
            plan,
            progress: Box::new(|_, _| {}),
        }
    }
}

impl<'a> Experiment<'a> {
    /// Names the variables to watch. By default they are all the goal's that do not start with `_`.
    pub fn watch(mut self, variables: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.plan.watched = Some(variables.into_iter().map(Into::into).collect());
        self
    }

    /// How many runs to make. The default is 20,000.
    pub fn runs(mut self, count: NonZeroU64) -> Self {
        self.plan.runs = count.get();
        self
    }

    /// The number of the first run, 0 by default. A run's draws depend only on the seed and its number.
    pub fn first_run(mut self, number: u64) -> Self {
        self.plan.first_run = number;
        self
    }

    /// As `seed(S)` of `ptc/4`. The default is the engine's seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.plan.seed = seed;
        self
    }

    /// How many threads make the runs. The default is one. With more, the goal may neither read,
    /// write nor change the program.
    pub fn threads(mut self, count: NonZeroUsize) -> Self {
        self.plan.threads = count.get();
        self
    }

    /// Finds exact probabilities, leaving at most `tolerance` unexplored, which may be 0.
    /// No runs are made, so their settings have no effect.
    pub fn exact(mut self, tolerance: f64) -> Self {
        self.plan.tolerance = Some(tolerance);
        self
    }

    /// Drops the failures and rescales the rest.
    pub fn consistent(mut self) -> Self {
        self.plan.is_consistent = true;
        self
    }

    /// Has `listener` told, many times a second, how many runs are done and how many there are.
    pub fn on_progress(mut self, listener: impl FnMut(u64, u64) + 'a) -> Self {
        self.progress = Box::new(listener);
        self
    }

    /// Runs the experiment. An interrupt ends sampling early with the runs so far, if there are any.
    pub fn run(mut self) -> Result<Distribution, Error> {
        let (plan, mut found) = (&self.plan, Distribution::default());
        let mut answers = Answers::start(self.machine, |machine| {
            let (goal, mut variables) = read_query(machine, &plan.goal)?;
            let watched = plan.watched_among(&variables)?;
            found.variables = watched.iter().map(|it| it.0.text().into()).collect();
            let cells = machine.heap.list(watched.iter().map(|it| it.1));
            if let Some(tolerance) = plan.tolerance {
                let result = machine.heap.var();
                let options = plan.exact_options(machine, tolerance);
                variables.push((Atom::new(RESULT), result));
                // The goal is the user's, so it takes its module along.
                let goal = machine.qualified(atom::USER, goal);
                let call = machine.system_goal("ptc", &[goal, cells, result, options]);
                return Ok((call, variables));
            }
            let runs = plan.sample(machine, goal, cells, &mut found, &mut self.progress)?;
            // The runs may have moved every cell.
            let fresh = |(name, _)| (name, machine.heap.var());
            let mut variables: Vec<_> = watched.into_iter().map(fresh).collect();
            let cells: Vec<_> = variables.iter().map(|it| it.1).collect();
            let result = counted_outcomes(machine, &runs.counts, &cells, !plan.is_consistent);
            variables.push((Atom::new(RESULT), result));
            // An interrupt has nothing left to stop.
            machine.check_interrupt().ok();
            Ok((Cell::TRUE, variables))
        });
        let answer = answers.next().transpose()?;
        let pairs = answer.and_then(|answer| answer.get(RESULT).and_then(Term::to_list));
        found.rows = Row::all(&pairs.unwrap_or_default(), plan.tolerance.is_some());
        Ok(found)
    }
}

impl Plan {
    fn watched_among(&self, variables: &[(Atom, Cell)]) -> Result<Vec<(Atom, Cell)>, Error> {
        let all = variables.iter().copied();
        let Some(names) = &self.watched else {
            return Ok(all.filter(|it| !is_hidden(it.0)).collect());
        };
        let find = |(index, name): (usize, &String)| {
            if names[..index].contains(name) {
                return Err(refusal(format!("the variable {name} is watched twice")));
            }
            let found = all.clone().find(|it| it.0.text() == name);
            found.ok_or_else(|| refusal(format!("the goal has no variable {name} to watch")))
        };
        names.iter().enumerate().map(find).collect()
    }

    fn exact_options(&self, machine: &mut Machine, tolerance: f64) -> Cell {
        let mut options = vec![Cell::named("exact")];
        if tolerance != 0.0 {
            let bound = match tolerance.is_finite() {
                true => machine.heap.float(tolerance),
                false => Cell::named(&tolerance.to_string()),
            };
            options.push(machine.heap.build("tolerance", &[bound]));
        }
        options.extend(self.is_consistent.then(|| Cell::named("consistent")));
        machine.heap.list(options)
    }

    fn sample(
        &self,
        machine: &mut Machine,
        goal: Cell,
        watched: Cell,
        found: &mut Distribution,
        listener: &mut dyn FnMut(u64, u64),
    ) -> Result<Runs, Error> {
        let end = self.first_run.checked_add(self.runs);
        let end = end.ok_or_else(|| refusal("the runs' numbers must be below 2^64".into()))?;
        machine.module = atom::USER;
        let goal = deferred(machine, goal).map_err(|error| error_of(machine, error))?;
        let (task, root) = ([Cell::NIL, goal, watched], Stream::new(self.seed));
        let mut runs = Runs::new(machine, task, root, self.first_run..end);
        let progress = &mut |done| listener(done, self.runs);
        let outcome = match self.threads {
            1 => runs.make_here(machine, progress),
            threads => runs.make_on_workers(machine, threads, progress),
        };
        let done = runs.counts.started();
        match outcome.map_err(|exception| error_of(machine, exception)) {
            Err(Error::Interrupted) if done > 0 => found.is_interrupted = done < self.runs,
            outcome => outcome?,
        }
        (found.seed, found.runs) = (Some(self.seed), self.first_run..self.first_run + done);
        Ok(runs)
    }
}
