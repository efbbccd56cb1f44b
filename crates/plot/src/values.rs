//! Lists of numbers, however they are held.

use std::borrow::Borrow;

/// A list of numbers: a slice, a vector, an `ndarray` view, or an iterator of `f64` or `&f64`.
pub trait Values {
    /// The numbers, in order.
    fn into_values(self) -> Vec<f64>;
}

impl<I: IntoIterator<Item: Borrow<f64>>> Values for I {
    fn into_values(self) -> Vec<f64> {
        self.into_iter().map(|value| *value.borrow()).collect()
    }
}

/// The lowest and the highest of `values`, if there are any.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}
