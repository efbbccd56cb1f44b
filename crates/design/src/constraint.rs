//! What a design must obey.

use std::sync::Arc;

use leeward_optimizers::Evaluation;
use ndarray::Array3;

use crate::error::finite;
use crate::{Design, Error};

/// One or more limits that a design must meet.
///
/// A [`Site`](crate::Site) is a constraint, and any objective becomes one by
/// [`at_most`](crate::Objective::at_most) or [`at_least`](crate::Objective::at_least).
pub trait Constraint: Send + Sync {
    /// What messages call it, such as "the noise limit".
    fn name(&self) -> String;

    /// By how much the design exceeds each limit, in the limit's own unit: zero or less where it
    /// is met. An excess of up to 1e-6 is put down to rounding.
    ///
    /// Searches find their way back by these amounts, so they should grow with the breach.
    fn excesses(&self, design: &Design) -> Result<Vec<f64>, Error>;

    /// The change in each excess per metre, indexed by `[limit, turbine, axis]` with x before y.
    ///
    /// Without it, a gradient method takes finite differences.
    fn gradients(&self, _design: &Design) -> Result<Option<Array3<f64>>, Error> {
        Ok(None)
    }
}

/// The constraint's excesses, refused if one is not finite.
pub(crate) fn checked_excesses(
    constraint: &impl Constraint,
    design: &Design,
) -> Result<Vec<f64>, Error> {
    let excesses = constraint.excesses(design)?;
    if let Some(&excess) = excesses.iter().find(|excess| !excess.is_finite()) {
        finite(format_args!("the excess over {}", constraint.name()), excess)?;
    }
    Ok(excesses)
}

/// The error that names the constraint that `design` breaks most, if it breaks any.
pub(crate) fn infeasible(
    constraints: &[impl Constraint],
    design: &Design,
) -> Result<Option<Error>, Error> {
    let mut worst = (Evaluation::TOLERANCE, None);
    for constraint in constraints {
        let excess = checked_excesses(constraint, design)?.into_iter().fold(0.0, f64::max);
        if excess > worst.0 {
            worst = (excess, Some(Error::Infeasible { limit: constraint.name(), excess }));
        }
    }
    Ok(worst.1)
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<T: Constraint + ?Sized> Constraint for $pointer {
            fn name(&self) -> String {
                (**self).name()
            }

            fn excesses(&self, design: &Design) -> Result<Vec<f64>, Error> {
                (**self).excesses(design)
            }

            fn gradients(&self, design: &Design) -> Result<Option<Array3<f64>>, Error> {
                (**self).gradients(design)
            }
        }
    )*};
}
forward!(&T, Box<T>, Arc<T>);
