//! The problem's first-order model at a point, in variables scaled to their ranges.

use super::quadratic::Row;
use crate::error::{Error, length};
use crate::{Candidate, Evaluation, Gradient, Session, Variable};

/// The step of a forward difference, as a share of the variable's range.
const DIFFERENCE: f64 = 1e-8;

pub struct Linear {
    pub gradient: Vec<f64>,
    /// The constraints that have a gradient and then the bounds, by rising id.
    pub rows: Vec<Row>,
    /// The variables that can move, by index. Steps have one entry for each.
    free: Vec<usize>,
    constraints: usize,
}

/// The indices of the variables that a gradient method can move.
pub fn free_variables(variables: &[Variable]) -> Vec<usize> {
    (0..variables.len())
        .filter(|&i| !variables[i].is_integer() && variables[i].range() > 0.0)
        .collect()
}

impl Linear {
    /// The model at `at`, or `None` if the budget cannot pay for it.
    pub fn new(at: &Candidate, session: &mut Session<'_>) -> Result<Option<Self>, Error> {
        let variables = session.variables();
        let free = free_variables(variables);
        let exact = session.problem.gradient(&at.point)?;
        session.ledger.evaluations += u64::from(exact.is_some());
        let raw = match exact {
            Some(gradient) => gradient,
            None if session.remaining() <= free.len() as u64 => return Ok(None),
            None => differences(at, &free, session)?,
        };
        length("derivatives of the objective", variables.len(), raw.objective.len())?;
        let gradient: Vec<f64> =
            free.iter().map(|&i| raw.objective[i] * variables[i].range()).collect();
        let values = at.evaluation.constraints();
        let mut rows = scaled_rows(raw, values, variables, &free)?;
        let entries = rows.iter().flat_map(|row| row.entries.iter().map(|entry| &entry.1));
        if !gradient.iter().chain(entries).all(|value| value.is_finite()) {
            return Err(Error::NotANumber { what: "gradient", point: at.point.clone() });
        }
        for (place, sign) in (0..free.len()).flat_map(|place| [(place, -1.0), (place, 1.0)]) {
            let id = values.len() + 2 * place + usize::from(sign > 0.0);
            rows.push(Row { id, value: 0.0, entries: vec![(place, sign)] });
        }
        let mut linear = Self { gradient, rows, free, constraints: values.len() };
        linear.move_to(at, variables);
        Ok(Some(linear))
    }

    pub fn is_bound(&self, row: &Row) -> bool {
        row.id >= self.constraints
    }

    pub fn row(&self, id: usize) -> Option<&Row> {
        self.rows.binary_search_by_key(&id, |row| row.id).ok().map(|index| &self.rows[index])
    }

    /// Takes the rows' values from `at`, and keeps their slopes.
    pub fn move_to(&mut self, at: &Candidate, variables: &[Variable]) {
        for row in &mut self.rows {
            row.value = at.evaluation.constraints().get(row.id).copied().unwrap_or_else(|| {
                let (place, sign) = row.entries[0];
                let (variable, value) = (&variables[self.free[place]], at.point[self.free[place]]);
                let bound = if sign > 0.0 { variable.upper() } else { variable.lower() };
                sign * (value - bound) / variable.range()
            });
        }
    }

    /// The point `share` of `step` away from `from`, or `None` if the budget is spent.
    pub fn try_step(
        &self,
        from: &Candidate,
        step: &[f64],
        share: f64,
        session: &mut Session<'_>,
    ) -> Result<Option<Candidate>, Error> {
        let mut point = from.point.clone();
        for (&i, step) in self.free.iter().zip(step).filter(|(_, step)| step.is_finite()) {
            point[i] += share * step * session.variables()[i].range();
        }
        let trial = session.evaluate_all(vec![point], false)?.pop();
        trial.as_ref().map_or(Ok(()), |trial| same_constraints(from, trial))?;
        Ok(trial)
    }

    /// The step that leads from `from` to `to`.
    pub fn step_between(
        &self,
        from: &Candidate,
        to: &Candidate,
        variables: &[Variable],
    ) -> Vec<f64> {
        self.free.iter().map(|&i| (to.point[i] - from.point[i]) / variables[i].range()).collect()
    }
}

fn same_constraints(a: &Candidate, b: &Candidate) -> Result<(), Error> {
    let count = |candidate: &Candidate| candidate.evaluation.constraints().len();
    length("constraints at every point of a gradient search", count(a), count(b))
}

fn scaled_rows(
    raw: Gradient,
    values: &[f64],
    variables: &[Variable],
    free: &[usize],
) -> Result<Vec<Row>, Error> {
    let mut places = vec![None; variables.len()];
    free.iter().enumerate().for_each(|(place, &i)| places[i] = Some(place));
    let mut given = vec![false; values.len()];
    let mut rows = Vec::with_capacity(raw.constraints.len() + 2 * free.len());
    for (id, mut entries) in raw.constraints {
        let fault = match given.get(id) {
            None => Some("is given, but there is no such constraint"),
            Some(true) => Some("is given twice"),
            _ if entries.iter().any(|&(i, _)| i >= variables.len()) => {
                Some("names a variable that does not exist")
            }
            _ => None,
        };
        fault.map_or(Ok(()), |fault| Err(Error::Gradient { constraint: id, fault }))?;
        given[id] = true;
        entries.retain_mut(|(i, slope)| {
            *slope *= variables[*i].range();
            places[*i].map(|place| *i = place).is_some()
        });
        rows.push(Row { id, value: 0.0, entries });
    }
    if let Some(constraint) =
        (0..values.len()).find(|&k| !given[k] && values[k] > Evaluation::TOLERANCE)
    {
        return Err(Error::Gradient {
            constraint,
            fault: "is missing, though the constraint is violated",
        });
    }
    rows.sort_by_key(|row| row.id);
    Ok(rows)
}

/// One-sided differences, evaluated in parallel.
fn differences(
    at: &Candidate,
    free: &[usize],
    session: &mut Session<'_>,
) -> Result<Gradient, Error> {
    let variables = session.variables();
    let nudged = |&i: &usize| {
        let mut point = at.point.clone();
        let step = (DIFFERENCE * variables[i].range()).max(1e-13 * point[i].abs());
        point[i] += if point[i] + step <= variables[i].upper() { step } else { -step };
        point
    };
    let neighbours = session.evaluate_all(free.iter().map(nudged).collect(), false)?;
    let values = at.evaluation.constraints();
    let mut gradient = Gradient::new(vec![0.0; variables.len()]);
    gradient.constraints = (0..values.len()).map(|id| (id, Vec::new())).collect();
    for (&i, neighbour) in free.iter().zip(&neighbours) {
        same_constraints(at, neighbour)?;
        let step = neighbour.point[i] - at.point[i];
        // At the edge of a region that is marked worthless there is no slope to follow.
        let slope =
            |new: f64, old: f64| Some((new - old) / step).filter(|s| s.is_finite() && *s != 0.0);
        gradient.objective[i] =
            slope(neighbour.evaluation.value(), at.evaluation.value()).unwrap_or(0.0);
        for (k, &new) in neighbour.evaluation.constraints().iter().enumerate() {
            gradient.constraints[k].1.extend(slope(new, values[k]).map(|slope| (i, slope)));
        }
    }
    Ok(gradient)
}
