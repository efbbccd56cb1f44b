//! Errors in percentage points, and the most that a solver is allowed.

use anyhow::{Result, ensure};

#[derive(Default)]
pub struct Errors(Vec<f64>);

impl Errors {
    pub fn add(&mut self, predicted: &[f64], reference: &[f64]) -> Result<()> {
        let counts = (predicted.len(), reference.len());
        ensure!(counts.0 == counts.1, "{} values are set against {}", counts.0, counts.1);
        self.0
            .extend(predicted.iter().zip(reference).map(|(ours, theirs)| 100.0 * (ours - theirs)));
        Ok(())
    }

    pub fn rms(&self) -> f64 {
        (self.0.iter().map(|error| error * error).sum::<f64>() / self.0.len() as f64).sqrt()
    }

    /// The bias and the root-mean-square error, as two cells of a table.
    pub fn cells(&self) -> String {
        format!("{:+.1} | {:.1}", self.0.iter().sum::<f64>() / self.0.len() as f64, self.rms())
    }
}

/// The allowances that were exceeded. They are told last, so that the page shows every error.
#[derive(Default)]
pub struct Allowances(Vec<String>);

impl Allowances {
    pub fn hold(&mut self, model: &str, case: &str, errors: &Errors, most: f64) {
        let rms = errors.rms();
        self.require(rms <= most, || {
            format!("{model} errs by {rms:.2} points on {case}, and may by {most}")
        });
    }

    pub fn require(&mut self, holds: bool, complaint: impl FnOnce() -> String) {
        self.0.extend((!holds).then(complaint));
    }

    pub fn verdict(self) -> Result<()> {
        ensure!(self.0.is_empty(), "{}", self.0.join("\n"));
        Ok(())
    }
}

/// The first two lines of a table.
pub fn header(columns: &[&str]) -> String {
    format!("| {} |\n|{}\n", columns.join(" | "), "---|".repeat(columns.len()))
}
