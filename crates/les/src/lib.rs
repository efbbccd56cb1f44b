//! Large-eddy simulation (LES) of wind farms, with actuator disks and lines.
//!
//! ```
//! use leeward_core::{Direction, Farm, FlowCase, Place, Point};
//! use leeward_les::Les;
//!
//! let v80 = leeward_datasets::turbines::vestas_v80()?;
//! let pair = Farm::new(v80, vec![Point::new(0.0, 0.0), Point::new(400.0, 0.0)])?;
//! let west = FlowCase::new(Direction::from_degrees(270.0)?, 8.0, 1.0)?;
//! // Coarse, short and without turbulence, so that it takes a second.
//! let les = Les::new().with_uniform_inflow().with_cells_per_diameter(4.0)?.with_duration(100.0)?;
//! let run = les.simulate(&pair, &west)?;
//!
//! let [first, second] = run.turbines() else { unreachable!() };
//! assert!((first.speed.value - 8.0).abs() < 0.4);
//! assert!(second.power.value < 0.5 * first.power.value);
//! let behind = run.air_at(Place::new(None, Point::new(200.0, 0.0), 70.0))?;
//! println!("{:.2} m/s in the wake", behind.speed); // with its standard error
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Tasks
//!
//! | To get | Use |
//! |---|---|
//! | One wind: means with standard errors, the power in time and the whole field | [`Les::simulate`] |
//! | Its cells, memory and time beforehand | [`Les::plan`] |
//! | Turning blades in place of disks | [`Les::with_blades`] and [`Blades`] |
//! | Stable or unstable air, and the Earth's rotation | [`Les::with_heat_flux`], [`Les::with_latitude_degrees`] |
//! | A run that survives a kill, and an inflow that is made once | [`Les::with_checkpoint`], [`Les::with_precursor`] |
//! | Energy and flow maps, as from any model | [`Les`] as a [`FlowModel`](leeward_wake_models::FlowModel) |
//!
//! # Units
//!
//! SI. Heights are above the ground.

mod archive;
mod atmosphere;
#[doc(hidden)]
pub mod cases;
mod drive;
mod error;
mod field;
mod flow_model;
mod mean;
mod plan;
mod precursor;
mod profile;
mod progress;
mod rotor;
mod run;
mod settings;
mod setup;
mod simulation;
mod solver;

pub use error::Error;
pub use mean::Mean;
pub use plan::Plan;
pub use progress::{Phase, Progress};
pub use rotor::{Airfoil, BladeLoad, Blades, Rotation, Section};
pub use settings::Les;
pub use simulation::{Air, Inflow, Simulation, TurbineMeans};
pub use solver::Subgrid;
