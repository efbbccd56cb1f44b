//! A user's own objective and constraints for a project's searches.

use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;

use leeward_design::{Constraint, Objective};

use crate::Project;

#[derive(Clone, Default)]
pub(crate) struct OwnGoals {
    pub objective: Option<Arc<dyn Objective>>,
    pub constraints: Vec<Arc<dyn Constraint>>,
}

impl OwnGoals {
    pub fn names(&self) -> Vec<String> {
        let objective = self.objective.iter().map(|objective| objective.name());
        objective.chain(self.constraints.iter().map(|constraint| constraint.name())).collect()
    }
}

impl Debug for OwnGoals {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.names().fmt(formatter)
    }
}

impl Project {
    /// The same project, whose [searches](crate::OptimizeJob) seek your `objective`. Their outcome has
    /// it as the figure `objective_value`. Such a project is code, and cannot be stored by serde.
    #[must_use]
    pub fn with_objective(mut self, objective: impl Objective + 'static) -> Self {
        self.own_goals.objective = Some(Arc::new(objective));
        self
    }

    /// The same project, whose searches obey one more `constraint` of yours. It cannot be stored either.
    #[must_use]
    pub fn subject_to(mut self, constraint: impl Constraint + 'static) -> Self {
        self.own_goals.constraints.push(Arc::new(constraint));
        self
    }
}
