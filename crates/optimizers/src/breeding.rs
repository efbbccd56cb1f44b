//! Selection, crossover and mutation, shared by the genetic algorithms.

use rand::RngExt;

use crate::{Candidate, Session, Stream, Variable};

/// The distribution indices of crossover and mutation. Larger keeps children nearer their parents.
const CROSSOVER_INDEX: f64 = 15.0;
const MUTATION_INDEX: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Breeding {
    pub crossover_rate: f64,
    /// Per variable. Without it, one variable of a child mutates on average.
    pub mutation_rate: Option<f64>,
}

impl Breeding {
    pub const USUAL: Self = Self { crossover_rate: 0.9, mutation_rate: None };

    pub fn description(&self) -> String {
        let mutation = self.mutation_rate.map_or("1/n".into(), |rate| rate.to_string());
        format!("crossover {}, mutation {mutation}", self.crossover_rate)
    }

    /// `count` children of `parents`, which are sorted best first.
    pub fn children(
        &self,
        parents: &[Candidate],
        count: usize,
        session: &mut Session<'_>,
    ) -> Vec<Vec<f64>> {
        let variables = session.variables();
        let stream = session.stream();
        let rate = self.mutation_rate.unwrap_or((1.0 / variables.len() as f64).min(0.5));
        let child = |_| {
            let mother = &tournament(parents, stream).point;
            let father = &tournament(parents, stream).point;
            let mut child = mother.clone();
            if stream.random_bool(self.crossover_rate) {
                for ((gene, &other), variable) in child.iter_mut().zip(father).zip(variables) {
                    if stream.random() {
                        *gene = cross(variable, *gene, other, stream);
                    }
                }
            }
            for (gene, variable) in child.iter_mut().zip(variables) {
                if stream.random_bool(rate) {
                    *gene = mutate(variable, *gene, stream);
                }
            }
            // A copy of a parent would waste an evaluation.
            if rate > 0.0 && (child == *mother || child == *father) {
                let index = stream.random_range(0..child.len());
                child[index] = mutate(&variables[index], child[index], stream);
            }
            child
        };
        (0..count).map(child).collect()
    }
}

/// The better of two drawn at random.
fn tournament<'a>(parents: &'a [Candidate], stream: &mut Stream) -> &'a Candidate {
    &parents[stream.random_range(0..parents.len()).min(stream.random_range(0..parents.len()))]
}

/// Simulated binary crossover (Deb and Agrawal 1995). A bit is taken from the other parent.
fn cross(variable: &Variable, ours: f64, theirs: f64, stream: &mut Stream) -> f64 {
    if variable.is_integer() && variable.range() <= 1.0 {
        return theirs;
    }
    let unit: f64 = stream.random();
    let base = if unit <= 0.5 { 2.0 * unit } else { 0.5 / (1.0 - unit) };
    let spread = base.powf(1.0 / (CROSSOVER_INDEX + 1.0));
    let side = if stream.random() { 0.5 } else { -0.5 };
    variable.nearest(0.5 * (ours + theirs) + side * spread * (theirs - ours))
}

/// Polynomial mutation (Deb and Goyal 1996). An integer may also jump anywhere, since it may
/// number choices that have no order.
fn mutate(variable: &Variable, gene: f64, stream: &mut Stream) -> f64 {
    if variable.is_integer() && variable.range() > 1.0 && stream.random_bool(0.25) {
        return variable.draw(stream);
    }
    let size = 1.0 - stream.random::<f64>().powf(1.0 / (MUTATION_INDEX + 1.0));
    variable.shifted(gene, if stream.random() { size } else { -size })
}
