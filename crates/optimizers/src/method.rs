//! The traits of optimisers, and what they work with.

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::budget::Allowance;
use crate::checkpoint::hash;
use crate::error::{Error, length, require};
use crate::run::{Ledger, Search};
use crate::{Candidate, Evaluation, Outcome, Problem, Run, Stop, Stream, Variable, pareto};

/// Minimises any [`Problem`]. Every [`Method`] is one, and `dyn Optimiser` works.
pub trait Optimiser: Sync {
    /// Searches until the run's budget is spent or there is nothing left to do.
    ///
    /// All but [`Nsga2`](crate::Nsga2) steer by the first objective.
    fn minimise(&self, problem: &dyn Problem, run: Run<'_>) -> Result<Outcome, Error>;
}

/// An optimiser as a state and a step, from which budgets, observers and checkpoints follow.
///
/// Keep all that changes in the state, and draw only from [`Session::stream`].
pub trait Method: Sync {
    /// What is carried from step to step.
    type State: Serialize + DeserializeOwned + Send;

    /// The method's name and settings. A checkpoint with another description is refused.
    fn description(&self) -> String;

    /// Evaluates at least one point and returns the first state.
    fn start(&self, session: &mut Session<'_>) -> Result<Self::State, Error>;

    /// Evaluates at least one more point, or says why the search is over.
    fn step(
        &self,
        state: &mut Self::State,
        session: &mut Session<'_>,
    ) -> Result<Option<Stop>, Error>;
}

impl<M: Method> Optimiser for M {
    fn minimise(&self, problem: &dyn Problem, mut run: Run<'_>) -> Result<Outcome, Error> {
        let variables = problem.variables();
        require(!variables.is_empty(), "the number of variables", "at least 1", 0.0)?;
        let starts = std::mem::take(&mut run.starts);
        for start in &starts {
            length("values in a starting point", variables.len(), start.len())?;
            for &value in start {
                require(true, "a starting value", "finite", value)?;
            }
        }
        run.drive(&Pairing { method: self, problem, variables, starts })
    }
}

struct Pairing<'a, M> {
    method: &'a M,
    problem: &'a dyn Problem,
    variables: Vec<Variable>,
    starts: Vec<Vec<f64>>,
}

impl<M> Pairing<'_, M> {
    fn session<'a>(&'a self, ledger: &'a mut Ledger, allowance: Allowance) -> Session<'a> {
        let Self { problem, variables, starts, .. } = self;
        Session { problem: *problem, variables, starts, ledger, allowance }
    }
}

impl<M: Method> Search for Pairing<'_, M> {
    type Point = Vec<f64>;
    type State = M::State;

    fn identity(&self) -> String {
        let bounds =
            self.variables.iter().flat_map(|v| [v.lower(), v.upper(), v.is_integer().into()]);
        let numbers = bounds.chain(self.starts.iter().flatten().copied());
        let digest = hash(&numbers.flat_map(f64::to_le_bytes).collect::<Vec<_>>());
        let (method, count) = (self.method.description(), self.variables.len());
        format!("{method}; {count} variables, bounds and starts {digest:016x}")
    }

    fn evaluate(&self, point: &Vec<f64>) -> Result<Evaluation, Error> {
        Ok(self.problem.evaluate(point)?)
    }

    fn start(&self, ledger: &mut Ledger, allowance: Allowance) -> Result<M::State, Error> {
        self.method.start(&mut self.session(ledger, allowance))
    }

    fn step(
        &self,
        state: &mut M::State,
        ledger: &mut Ledger,
        allowance: Allowance,
    ) -> Result<Option<Stop>, Error> {
        self.method.step(state, &mut self.session(ledger, allowance))
    }
}

/// A [`Method`]'s access to the problem. It counts evaluations and remembers the best point.
pub struct Session<'a> {
    pub(crate) problem: &'a dyn Problem,
    pub(crate) variables: &'a [Variable],
    pub(crate) starts: &'a [Vec<f64>],
    pub(crate) ledger: &'a mut Ledger,
    pub(crate) allowance: Allowance,
}

impl<'a> Session<'a> {
    /// The problem's variables.
    pub fn variables(&self) -> &'a [Variable] {
        self.variables
    }

    /// The run's random numbers.
    pub fn stream(&mut self) -> &mut Stream {
        &mut self.ledger.stream
    }

    /// The share of the budget that is gone, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.allowance.share(self.ledger.evaluations)
    }

    /// `count` points to begin with: the run's starting points, then random ones.
    pub fn first_points(&mut self, count: usize) -> Vec<Vec<f64>> {
        (0..count)
            .map(|i| self.starts.get(i).cloned().unwrap_or_else(|| self.random_point()))
            .collect()
    }

    /// A point from [`Problem::sample`], or else a uniform one.
    pub fn random_point(&mut self) -> Vec<f64> {
        let stream = &mut self.ledger.stream;
        let sample = self.problem.sample(stream);
        sample.unwrap_or_else(|| {
            self.variables.iter().map(|variable| variable.draw(stream)).collect()
        })
    }

    /// Rounds, bounds, repairs and evaluates `points` in parallel, and returns them in order.
    /// The last are dropped if the budget runs out.
    pub fn evaluate(&mut self, points: Vec<Vec<f64>>) -> Result<Vec<Candidate>, Error> {
        self.evaluate_all(points, true)
    }

    /// Evaluates the first of [`first_points`](Self::first_points).
    pub(crate) fn evaluate_start(&mut self) -> Result<Candidate, Error> {
        let points = self.first_points(1);
        let spent = Error::Invalid {
            what: "the budget of evaluations",
            expected: "at least 1",
            value: 0.0,
        };
        self.evaluate(points)?.pop().ok_or(spent)
    }

    pub(crate) fn remaining(&self) -> u64 {
        self.allowance.remaining(self.ledger.evaluations)
    }

    pub(crate) fn evaluate_all(
        &mut self,
        mut points: Vec<Vec<f64>>,
        repair: bool,
    ) -> Result<Vec<Candidate>, Error> {
        points.truncate(self.remaining().try_into().unwrap_or(usize::MAX));
        let Self { problem, variables, .. } = *self;
        let evaluate = |mut point: Vec<f64>| {
            length("values in a point", variables.len(), point.len())?;
            confine(&mut point, variables)?;
            if repair {
                problem.repair(&mut point);
                confine(&mut point, variables)?;
            }
            let evaluation = problem.evaluate(&point)?;
            evaluation.check(&point)?;
            Ok(Candidate { point, evaluation })
        };
        // Gathering every result first makes the error reported the same on any number of threads.
        let results: Vec<Result<Candidate, Error>> = match points.len() {
            0 | 1 => points.into_iter().map(evaluate).collect(),
            _ => points.into_par_iter().map(evaluate).collect(),
        };
        let candidates = results.into_iter().collect::<Result<Vec<_>, _>>()?;
        for candidate in &candidates {
            self.ledger.evaluations += 1;
            self.offer(candidate)?;
        }
        Ok(candidates)
    }

    /// Keeps `candidate` if it is the best so far or belongs to the front.
    pub(crate) fn offer(&mut self, candidate: &Candidate) -> Result<(), Error> {
        let ledger = &mut *self.ledger;
        let objectives = candidate.evaluation.objectives().len();
        if let Some(best) = &ledger.best {
            length("objectives at every point", best.evaluation.objectives().len(), objectives)?;
        }
        if ledger.best.as_ref().is_none_or(|best| candidate.is_better_than(best)) {
            ledger.best = Some(candidate.clone());
            ledger.improved = ledger.evaluations;
        }
        if objectives > 1 && pareto::admit(&mut ledger.front, candidate) {
            ledger.improved = ledger.evaluations;
        }
        Ok(())
    }
}

fn confine(point: &mut [f64], variables: &[Variable]) -> Result<(), Error> {
    for (value, variable) in point.iter_mut().zip(variables) {
        *value =
            require(true, "a sampled or repaired value", "a number", variable.nearest(*value))?;
    }
    Ok(())
}
