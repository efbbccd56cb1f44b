//! The search for a Pareto front.

use crate::breeding::Breeding;
use crate::error::{Error, population, probability};
use crate::{Candidate, Method, Session, Stop, pareto};

/// NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), with constrained domination.
///
/// ```
/// use leeward_optimizers::{Budget, Evaluation, Function, Nsga2, Optimiser, Variable};
///
/// let problem = Function::new(vec![Variable::real(-10.0, 10.0)?], |x: &[f64]| {
///     Evaluation::new(x[0].powi(2)).with_objective((x[0] - 2.0).powi(2))
/// });
/// let outcome = Nsga2::new().minimise(&problem, Budget::evaluations(3000).into())?;
/// assert!(outcome.front().iter().all(|member| (-0.05..2.05).contains(&member.point()[0])));
/// # Ok::<(), leeward_optimizers::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nsga2 {
    population: usize,
    breeding: Breeding,
}

impl Nsga2 {
    /// A population of 100, bred as in [`Genetic`](crate::Genetic).
    pub const fn new() -> Self {
        Self { population: 100, breeding: Breeding::USUAL }
    }

    /// The size of the population.
    pub fn with_population(self, size: usize) -> Result<Self, Error> {
        Ok(Self { population: population(size)?, ..self })
    }

    /// The chance that a child has two parents.
    pub fn with_crossover_rate(mut self, rate: f64) -> Result<Self, Error> {
        self.breeding.crossover_rate = probability("the crossover rate", rate)?;
        Ok(self)
    }

    /// The chance that each variable of a child mutates.
    pub fn with_mutation_rate(mut self, rate: f64) -> Result<Self, Error> {
        self.breeding.mutation_rate = Some(probability("the mutation rate", rate)?);
        Ok(self)
    }
}

impl Default for Nsga2 {
    fn default() -> Self {
        Self::new()
    }
}

impl Method for Nsga2 {
    type State = Vec<Candidate>;

    fn description(&self) -> String {
        format!("NSGA-II, population {}, {}", self.population, self.breeding.description())
    }

    fn start(&self, session: &mut Session<'_>) -> Result<Self::State, Error> {
        let points = session.first_points(self.population);
        Ok(pareto::select(session.evaluate(points)?, self.population))
    }

    fn step(
        &self,
        members: &mut Self::State,
        session: &mut Session<'_>,
    ) -> Result<Option<Stop>, Error> {
        let children = self.breeding.children(members, self.population, session);
        members.extend(session.evaluate(children)?);
        *members = pareto::select(std::mem::take(members), self.population);
        Ok(None)
    }
}
