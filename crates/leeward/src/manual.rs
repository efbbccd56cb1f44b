//! The Rust code in the manual, compiled and run as doctests.

#[doc = include_str!("../../../README.md")]
mod readme {}

#[doc = include_str!("../../../docs/acoustics.md")]
mod acoustics {}

#[doc = include_str!("../../../docs/battery.md")]
mod battery {}

#[doc = include_str!("../../../docs/datasets.md")]
mod datasets {}

#[doc = include_str!("../../../docs/design.md")]
mod design {}

#[doc = include_str!("../../../docs/economics.md")]
mod economics {}

#[doc = include_str!("../../../docs/electrical.md")]
mod electrical {}

#[doc = include_str!("../../../docs/extending.md")]
mod extending {}

#[doc = include_str!("../../../docs/file-formats.md")]
mod file_formats {}

#[doc = include_str!("../../../docs/flow-solvers.md")]
mod flow_solvers {}

#[doc = include_str!("../../../docs/les.md")]
mod les {}

#[doc = include_str!("../../../docs/maps.md")]
mod maps {}

#[doc = include_str!("../../../docs/optimizers.md")]
mod optimizers {}

#[doc = include_str!("../../../docs/plot.md")]
mod plot {}

#[doc = include_str!("../../../docs/project.md")]
mod project {}

#[doc = include_str!("../../../docs/storage-sizing.md")]
mod storage_sizing {}

#[doc = include_str!("../../../docs/survey.md")]
mod survey {}

#[doc = include_str!("../../../docs/turbulence-spectra.md")]
mod turbulence_spectra {}

#[doc = include_str!("../../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../../docs/wake-models.md")]
mod wake_models {}

#[doc = include_str!("../../../docs/wind-resource.md")]
mod wind_resource {}

#[doc = include_str!("../../../docs/windio.md")]
mod windio {}

#[doc = include_str!("../README.md")]
mod crate_readme {}
