//! Engineering wake models, a fast wind farm solver, annual energy and its gradient.
