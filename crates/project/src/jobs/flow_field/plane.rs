//! The plane of a picture.

use leeward_core::{Direction, Farm, Place, Point, Turbine};
use leeward_plot::{Figure, FlowSection, Raster};

use super::FlowJob;
use crate::Project;
use crate::error::{Error, Result};
use crate::flow::mean_hub_height;
use crate::jobs::site_map;

/// The points along a picture's longer side, which is about one to a pixel.
const COLUMNS: usize = 400;

/// The rows of a vertical plane.
const ROWS: usize = 61;

choice! {
    /// How a plane lies.
    pub enum Plane {
        /// Level, seen from above
        Horizontal,
        /// Upright and along the wind
        #[alias = "vertical"]
        Along,
        /// Upright and across the wind, seen from downwind
        Across,
    }
}

/// A plane, and the points at which it is sampled.
pub(super) enum Cut {
    Level { grid: Raster, height: f64, direction: Direction },
    Upright(Upright),
}

pub(super) struct Upright {
    label: &'static str,
    /// The place from which distances count, and the unit vector along which they do.
    origin: Point,
    heading: Point,
    span: (f64, f64),
    top: f64,
}

impl Cut {
    /// The job's plane, if it wants a picture.
    pub fn new(job: &FlowJob, farm: &Farm, direction: Direction) -> Result<Option<Self>> {
        let is_placed = job.plane_through.is_some() || job.plane_offset.is_some();
        let plane = job.plane.unwrap_or(Plane::Horizontal);
        if !job.picture && !job.snapshot {
            let is_described = job.plane.is_some() || job.plane_height.is_some() || is_placed;
            return if is_described {
                Err(Error::alone("a plane needs", "--picture"))
            } else {
                Ok(None)
            };
        }
        if plane != Plane::Horizontal {
            if job.plane_height.is_some() {
                return Err(Error::alone("--plane-height needs", "--plane horizontal"));
            }
            return Ok(Some(Self::Upright(Upright::new(job, plane, farm, direction)?)));
        }
        if is_placed {
            return Err(Error::alone(
                "--plane-through and --plane-offset need",
                "--plane along or across",
            ));
        }
        let height = job.plane_height.unwrap_or_else(|| mean_hub_height(farm));
        if !(0.0..=1e4).contains(&height) {
            let cause = format!("it must lie between 0 and 10000 m, but is {height}");
            return Err(Error::setting("--plane-height", cause));
        }
        let grid = Raster::around(&with_wakes(farm, direction), 3.0 * widest(farm), COLUMNS)?;
        Ok(Some(Self::Level { grid, height, direction }))
    }

    pub fn places(&self) -> Vec<Place> {
        match self {
            Self::Level { grid, height, .. } => {
                grid.points().into_iter().map(|point| Place::new(None, point, *height)).collect()
            }
            Self::Upright(upright) => {
                (0..ROWS * COLUMNS).map(|index| upright.place(index)).collect()
            }
        }
    }

    /// Draws the `speeds` at its [`places`](Self::places).
    pub fn draw(&self, title: &str, project: &Project, speeds: &[f64]) -> Result<Figure> {
        match self {
            Self::Level { grid, height, direction } => {
                let map = site_map(&format!("{title}, {height:.0} m up"), project)?;
                Ok(map.with_flow(grid, speeds, *direction).draw()?)
            }
            Self::Upright(upright) => upright.draw(title, project.farm()?, speeds),
        }
    }
}

impl Upright {
    fn new(job: &FlowJob, plane: Plane, farm: &Farm, direction: Direction) -> Result<Self> {
        let (turbine, count) = (job.plane_through.unwrap_or(0), farm.turbine_count());
        let hub = farm.positions().get(turbine).ok_or_else(|| {
            Error::setting("--plane-through", format!("the turbines count from 0 to {}", count - 1))
        })?;
        let offset = job.plane_offset.unwrap_or(0.0);
        if !(-1e6..=1e6).contains(&offset) {
            return Err(Error::setting("--plane-offset", format!("{offset} m is beyond any site")));
        }
        let downwind = direction.downwind();
        let left = Point::new(-downwind.y, downwind.x);
        let (label, heading, normal) = match plane {
            Plane::Along => ("Downwind (m)", downwind, left),
            _ => ("Across the wind, seen from downwind (m)", left, downwind),
        };
        let origin = Point::new(hub.x + offset * normal.x, hub.y + offset * normal.y);
        let mut upright =
            Self { label, origin, heading, span: (0.0, 0.0), top: 2.0 * highest_tip(farm) };
        for point in with_wakes(farm, direction) {
            let distance = upright.coordinates(point).x;
            upright.span.0 = upright.span.0.min(distance - 2.0 * widest(farm));
            upright.span.1 = upright.span.1.max(distance + 2.0 * widest(farm));
        }
        Ok(upright)
    }

    /// How far `point` lies along the plane, and how far off it.
    fn coordinates(&self, point: Point) -> Point {
        let (east, north) = (point.x - self.origin.x, point.y - self.origin.y);
        let Point { x, y } = self.heading;
        Point::new(east * x + north * y, north * x - east * y)
    }

    fn place(&self, index: usize) -> Place {
        let along = (index % COLUMNS) as f64 / (COLUMNS - 1) as f64;
        let distance = self.span.0 + along * (self.span.1 - self.span.0);
        let east = self.origin.x + distance * self.heading.x;
        let north = self.origin.y + distance * self.heading.y;
        Place::new(
            None,
            Point::new(east, north),
            self.top * (index / COLUMNS) as f64 / (ROWS - 1) as f64,
        )
    }

    fn draw(&self, title: &str, farm: &Farm, speeds: &[f64]) -> Result<Figure> {
        let mut section = FlowSection::new(title, self.label, self.span, self.top);
        for (&position, turbine) in farm.positions().iter().zip(farm.turbines()) {
            let at = self.coordinates(position);
            if at.y.abs() < 0.5 * turbine.diameter() {
                section = section.with_rotor(at.x, turbine.hub_height(), turbine.diameter());
            }
        }
        Ok(section.draw(COLUMNS, speeds)?)
    }
}

pub(super) fn widest(farm: &Farm) -> f64 {
    farm.turbines().map(Turbine::diameter).fold(0.0, f64::max)
}

pub(super) fn highest_tip(farm: &Farm) -> f64 {
    farm.turbines()
        .map(|turbine| turbine.hub_height() + 0.5 * turbine.diameter())
        .fold(0.0, f64::max)
}

/// The turbines, and the points ten diameters behind them, where a wake has mostly faded.
pub(super) fn with_wakes(farm: &Farm, direction: Direction) -> Vec<Point> {
    let (length, downwind) = (10.0 * widest(farm), direction.downwind());
    let behind = |at: &Point| Point::new(at.x + length * downwind.x, at.y + length * downwind.y);
    farm.positions().iter().flat_map(|at| [*at, behind(at)]).collect()
}
