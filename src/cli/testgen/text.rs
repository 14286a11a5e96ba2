//! Tests as calls, and then the summary in words, where a long list cannot bury it.

use std::io::{self, Write};

use pccfd::testgen::{Function, Summary, Test, Verdict};

use super::{Subject, Writer, arguments, nested};

pub struct Text<'a, W> {
    pub out: W,
    pub subject: &'a Subject,
}

impl<W: Write> Writer for Text<'_, W> {
    fn test(&mut self, test: &Test) -> io::Result<()> {
        let call = call(&self.subject.function, &test.inputs);
        let result = test.result.map(|value| format!(" = {value}"));
        let result = result.unwrap_or_default();
        writeln!(self.out, "path {:<3} {call}{result}", test.path)
    }

    fn finish(&mut self, summary: &Summary) -> io::Result<()> {
        let Text { out, subject } = self;
        if summary.tests > 0 {
            writeln!(out)?;
        }
        let (met, left) = (summary.paths_met, &summary.paths_left);
        let share = match met.to_string() == *left {
            true => "none is left".into(),
            false => format!("of at most {left}"),
        };
        writeln!(out, "tests                  {}", summary.tests)?;
        writeln!(out, "paths met              {met} ({share})")?;
        writeln!(out, "prefixes refuted       {}", summary.refuted)?;
        writeln!(out, "cut by the loop bound  {}", summary.cut)?;
        writeln!(out, "undecided              {}", summary.undecided)?;
        writeln!(out, "seed                   {}\n", subject.seed)?;
        for gap in gaps(subject, summary) {
            writeln!(out, "Note: {gap}.")?;
        }
        match summary.missed.len() {
            0 if summary.tests == 0 => writeln!(out, "There is no test.")?,
            0 => writeln!(out, "The tests take every branch.")?,
            1 => writeln!(out, "No test takes this branch:")?,
            many => writeln!(out, "No test takes these {many} branches:")?,
        }
        for missed in &summary.missed {
            let (file, line) = (&subject.file, missed.line);
            writeln!(out, "  {file}:{line} | {}", missed.condition)?;
            let verdict = verdict(subject, &missed.verdict);
            writeln!(out, "      {}: {verdict}", missed.outcome)?;
        }
        out.flush()
    }
}

fn call(function: &Function, inputs: &[i128]) -> String {
    let shown: Vec<_> = arguments(function, inputs)
        .map(|(parameter, cells)| nested(cells, &parameter.dimensions, ['{', '}']))
        .collect();
    format!("{}({})", function.name, shown.join(", "))
}

fn verdict(subject: &Subject, verdict: &Verdict) -> String {
    match verdict {
        Verdict::Unreachable => "no input reaches it".into(),
        Verdict::BeyondLoopBound => format!(
            "no input reaches it and returns within {} of each loop",
            count(subject.loop_bound as u64, "round")
        ),
        Verdict::Reachable(inputs) => format!("{} reaches it", call(&subject.function, inputs)),
        _ => "undecided: the search neither reached it nor ruled it out".into(),
    }
}

/// The ways in which the tests may fall short of all the feasible paths.
pub fn gaps(subject: &Subject, summary: &Summary) -> impl Iterator<Item = String> {
    let cut = (summary.cut > 0).then(|| {
        let rounds = count(subject.loop_bound as u64, "round");
        format!("paths with more than {rounds} of a loop are left out; --loop-bound allows more")
    });
    let undecided = (summary.undecided > 0).then(|| {
        "paths that the search neither met nor refuted are left out; a narrower --range may decide them".into()
    });
    let given_up = summary.has_given_up.then(|| {
        let tests = count(summary.tests, "test");
        format!("the search for feasible paths stopped after {tests}")
    });
    [cut, undecided, given_up].into_iter().flatten()
}

pub fn why_no_test(subject: &Subject, summary: &Summary) -> String {
    let name = &subject.function.name;
    if summary.undecided > 0 || summary.has_given_up {
        format!("no feasible path of {name} was found, though there may be one")
    } else if summary.cut > 0 {
        format!("{name} has no feasible path within the loop bound")
    } else {
        format!(
            "{name} has no feasible path: each input in the ranges breaks an assumption or has undefined behaviour"
        )
    }
}

pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
