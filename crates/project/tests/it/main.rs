//! Tests of projects and their jobs. Expected values are analytic unless a test names a source.

mod battery;
mod buildable;
mod choices;
mod energy;
mod given;
mod ground;
mod maps;
mod outputs;
mod parts;
mod plants;
mod published;
mod sense;
mod solvers;
mod stored;
mod study;
mod tables;
