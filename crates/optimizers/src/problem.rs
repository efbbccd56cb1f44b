//! What is to be minimised.

use crate::{Evaluation, Failure, Gradient, Stream, Variable};

/// Objectives and constraints over bounded variables.
///
/// The same point must always get the same answer: hold any random numbers fixed during a search.
pub trait Problem: Sync {
    /// The variables, of which there must be at least one.
    fn variables(&self) -> Vec<Variable>;

    /// The objectives and constraints at `point`, which is within the bounds. An error ends the
    /// run, so report a point that is merely bad through a constraint.
    fn evaluate(&self, point: &[f64]) -> Result<Evaluation, Failure>;

    /// The exact derivatives at `point`. Without them [`Sqp`](crate::Sqp) takes differences.
    fn gradient(&self, _point: &[f64]) -> Result<Option<Gradient>, Failure> {
        Ok(None)
    }

    /// A random starting point. Without one, each variable is drawn uniformly.
    fn sample(&self, _stream: &mut Stream) -> Option<Vec<f64>> {
        None
    }

    /// Moves a proposed point towards feasibility before it is evaluated. [`Sqp`](crate::Sqp)
    /// repairs only its start, and [`GridSearch`](crate::GridSearch) nothing.
    fn repair(&self, _point: &mut [f64]) {}
}

/// A [`Problem`] made of a closure that returns an `f64` or an [`Evaluation`].
#[derive(Debug, Clone)]
pub struct Function<F> {
    variables: Vec<Variable>,
    function: F,
}

impl<F: Fn(&[f64]) -> E + Sync, E: Into<Evaluation>> Function<F> {
    /// The problem of minimising `function` over `variables`.
    pub fn new(variables: Vec<Variable>, function: F) -> Self {
        Self { variables, function }
    }
}

impl<F: Fn(&[f64]) -> E + Sync, E: Into<Evaluation>> Problem for Function<F> {
    fn variables(&self) -> Vec<Variable> {
        self.variables.clone()
    }

    fn evaluate(&self, point: &[f64]) -> Result<Evaluation, Failure> {
        Ok((self.function)(point).into())
    }
}
