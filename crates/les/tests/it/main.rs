//! The simulation on grids so small that each test takes seconds.

mod files;
mod inflow;
mod input;
mod rotors;
mod samples;
mod taylor_green;
