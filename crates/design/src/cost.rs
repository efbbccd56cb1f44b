//! The cost of energy as an objective.
