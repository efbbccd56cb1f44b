//! The quadratic programme of one step, solved through its dual.
//!
//! Minimising `g·d + d·B d / 2` subject to `c + A d <= 0` is, with `H` the inverse of `B`,
//! minimising `λ·(A H Aᵀ) λ / 2 - λ·(c - A H g)` over `λ >= 0`; then `d = -H (g + Aᵀ λ)`. The
//! active-set method of Lawson and Hanson (1974) solves that. Only binding rows enter the matrix,
//! and the others cost one sparse product for each change of the set.

use serde::{Deserialize, Serialize};

/// Added to the dual's diagonal, relatively, so that dependent rows can be factored.
const RIDGE: f64 = 1e-12;

/// A row counts as met within this distance, in units of the variables' ranges.
const SLACK: f64 = 1e-14;

/// The most by which one update may lengthen all steps.
const GROWTH: f64 = 1.2;

/// The linearised constraint `value + entries·d <= 0`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Row {
    /// The constraint's index. Bounds are numbered after the problem's constraints.
    pub id: usize,
    pub value: f64,
    pub entries: Vec<(usize, f64)>,
}

impl Row {
    pub fn dot(&self, vector: &[f64]) -> f64 {
        self.entries.iter().map(|&(i, a)| a * vector[i]).sum()
    }

    pub fn norm(&self) -> f64 {
        self.entries.iter().map(|&(_, a)| a * a).sum::<f64>().sqrt()
    }

    pub fn add_to(&self, vector: &mut [f64], factor: f64) {
        for &(i, a) in &self.entries {
            vector[i] += factor * a;
        }
    }
}

/// The inverse `H` of the Hessian's estimate.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Metric {
    /// A multiple of the identity.
    Scalar(f64),
    /// A symmetric matrix, row by row.
    Dense(Vec<f64>),
}

impl Metric {
    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        match self {
            Self::Scalar(scale) => vector.iter().map(|value| scale * value).collect(),
            Self::Dense(matrix) => {
                matrix.chunks_exact(vector.len()).map(|row| dot(row, vector)).collect()
            }
        }
    }

    fn times_row(&self, row: &Row, size: usize) -> Vec<f64> {
        let mut product = vec![0.0; size];
        match self {
            Self::Scalar(scale) => row.add_to(&mut product, *scale),
            Self::Dense(matrix) => {
                for &(i, a) in &row.entries {
                    add_scaled(&mut product, a, &matrix[i * size..][..size]);
                }
            }
        }
        product
    }

    /// The BFGS update for the step `s`, over which the gradient changed by `y`. `b_s` is `B s`,
    /// which Powell's (1978) damping needs to keep the estimate positive definite.
    pub fn update(&mut self, s: &[f64], mut y: Vec<f64>, b_s: &[f64]) {
        let (mut s_y, s_b_s) = (dot(s, &y), dot(s, b_s));
        if !(s_b_s > 0.0 && s_y.is_finite()) {
            return;
        }
        if matches!(self, Self::Scalar(_)) && s_y > 0.0 {
            // The first step shows the scale, which until now was a guess.
            *self = Self::Scalar(dot(s, s) / s_y);
        } else if s_y < 0.2 * s_b_s {
            let share = 0.8 * s_b_s / (s_b_s - s_y);
            y.iter_mut().zip(b_s).for_each(|(y, b)| *y = share * *y + (1.0 - share) * b);
            s_y = 0.2 * s_b_s;
        }
        // The update is slow to correct curvature that was overestimated, so the whole estimate
        // is scaled down with it (self-scaling).
        if let Self::Dense(matrix) = self {
            let growth = (s_b_s / s_y).clamp(1.0, GROWTH);
            matrix.iter_mut().for_each(|entry| *entry *= growth);
        }
        let size = s.len();
        let h_y = self.times(&y);
        if let Self::Scalar(scale) = *self {
            let mut matrix = vec![0.0; size * size];
            matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry = scale);
            *self = Self::Dense(matrix);
        }
        let outer = (1.0 + dot(&y, &h_y) / s_y) / s_y;
        if let Self::Dense(matrix) = self {
            for (i, row) in matrix.chunks_exact_mut(size).enumerate() {
                add_scaled(row, outer * s[i] - h_y[i] / s_y, s);
                add_scaled(row, -s[i] / s_y, &h_y);
            }
        }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that the loop is vectorised.
    let ((a_fours, a_rest), (b_fours, b_rest)) =
        (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = [
            sums[0] + a[0] * b[0],
            sums[1] + a[1] * b[1],
            sums[2] + a[2] * b[2],
            sums[3] + a[3] * b[3],
        ];
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

pub struct Programme<'a> {
    pub metric: &'a Metric,
    pub gradient: &'a [f64],
    pub rows: &'a [Row],
    /// Each row's give: it may be exceeded at a cost of `excess² / (2 give)`. Zero is firm.
    pub give: &'a dyn Fn(&Row) -> f64,
}

pub struct Solution {
    pub step: Vec<f64>,
    /// The binding rows, as (index into the rows, multiplier).
    pub multipliers: Vec<(usize, f64)>,
    /// Whether the step meets every row.
    pub consistent: bool,
}

/// A row of the active set.
struct Member {
    index: usize,
    multiplier: f64,
    /// `c - a·H g`.
    target: f64,
    /// `H a`.
    image: Vec<f64>,
    /// Its row of the Cholesky factor of `A H Aᵀ`.
    factor: Vec<f64>,
}

impl Programme<'_> {
    /// Solves it, trying first the rows whose ids are in the sorted list `guess`.
    pub fn solve(&self, guess: &[usize]) -> Solution {
        let free: Vec<f64> = self.metric.times(self.gradient).iter().map(|value| -value).collect();
        let norms: Vec<f64> = self.rows.iter().map(Row::norm).collect();
        let mut set = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            if norms[index] > 0.0 && guess.binary_search(&row.id).is_ok() {
                self.admit(&mut set, index, &free);
            }
        }
        let mut barred = vec![false; self.rows.len()];
        let mut rounds = 10 * free.len() + 100;
        loop {
            settle(&mut set);
            let mut step = free.clone();
            let mut skip = barred.clone();
            for member in &set {
                add_scaled(&mut step, -member.multiplier, &member.image);
                skip[member.index] = true;
            }
            let excess = |i: usize| (self.rows[i].value + self.rows[i].dot(&step)) / norms[i];
            let usable = (0..self.rows.len()).filter(|&i| norms[i] > 0.0);
            let open = usable.clone().filter(|&i| !skip[i]).map(|i| (i, excess(i)));
            let worst =
                open.filter(|&(_, excess)| excess > SLACK).max_by(|a, b| a.1.total_cmp(&b.1));
            rounds -= 1;
            let Some((index, _)) = worst.filter(|_| rounds > 0) else {
                let consistent = usable.clone().all(|i| excess(i) < 1e-7);
                let multipliers =
                    set.iter().map(|member| (member.index, member.multiplier)).collect();
                return Solution { step, multipliers, consistent };
            };
            self.admit(&mut set, index, &free);
            // Only rounding can give the newcomer a negative multiplier, and it would then cycle.
            barred[index] = unconstrained(&set).last().is_some_and(|&last| last <= 0.0);
        }
    }

    fn admit(&self, set: &mut Vec<Member>, index: usize, free: &[f64]) {
        let row = &self.rows[index];
        let image = self.metric.times_row(row, free.len());
        let mut factor = Vec::with_capacity(set.len() + 1);
        for (k, member) in set.iter().enumerate() {
            let entry = row.dot(&member.image) - dot(&factor, &member.factor);
            factor.push(entry / member.factor[k]);
        }
        let diagonal = row.dot(&image).abs();
        let pivot =
            (diagonal - dot(&factor, &factor)).max(0.0) + RIDGE * diagonal + (self.give)(row);
        factor.push(pivot.sqrt());
        set.push(Member {
            index,
            multiplier: 0.0,
            target: row.value + row.dot(free),
            image,
            factor,
        });
    }
}

/// The multipliers that make every row of the set bind, whatever their signs.
fn unconstrained(set: &[Member]) -> Vec<f64> {
    let mut values = Vec::with_capacity(set.len());
    for (k, member) in set.iter().enumerate() {
        values.push((member.target - dot(&values, &member.factor)) / member.factor[k]);
    }
    for (k, member) in set.iter().enumerate().rev() {
        values[k] /= member.factor[k];
        let value = values[k];
        add_scaled(&mut values[..k], -value, &member.factor);
    }
    values
}

/// Moves the multipliers to their optimum, dropping each row whose multiplier reaches zero.
fn settle(set: &mut Vec<Member>) {
    loop {
        let goal = unconstrained(set);
        let share = |k: usize| set[k].multiplier / (set[k].multiplier - goal[k]);
        let negative = (0..set.len()).filter(|&k| goal[k] < 0.0).map(|k| (k, share(k)));
        let blocking = negative.min_by(|a, b| a.1.total_cmp(&b.1));
        let share = blocking.map_or(1.0, |(_, share)| share);
        for (member, goal) in set.iter_mut().zip(goal) {
            member.multiplier = (member.multiplier + share * (goal - member.multiplier)).max(0.0);
        }
        match blocking {
            Some((k, _)) => remove(set, k),
            None => return,
        }
    }
}

/// Drops member `k`, and makes the factor triangular again by Givens rotations.
fn remove(set: &mut Vec<Member>, k: usize) {
    set.remove(k);
    for column in k..set.len() {
        let (a, b) = (set[column].factor[column], set[column].factor[column + 1]);
        let length = a.hypot(b);
        let (cos, sin) = (a / length, b / length);
        for Member { factor, .. } in &mut set[column..] {
            let (a, b) = (factor[column], factor[column + 1]);
            (factor[column], factor[column + 1]) = (cos * a + sin * b, cos * b - sin * a);
        }
        set[column].factor.pop();
    }
}
