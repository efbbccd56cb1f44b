//! The box of air around a farm, and its file for ParaView.

use leeward_core::{Direction, Farm, Place, Point};
use leeward_les::Air;

use super::FlowJob;
use super::plane::{highest_tip, widest, with_wakes};
use crate::error::{Error, Result};

/// The most points at the default spacing: a file of 8 MB, which a wake model fills in a second.
const USUAL_POINTS: f64 = 2e6;

/// The most points at any spacing. Sampling takes about 80 bytes for each, and twice that after a
/// large-eddy simulation.
const MOST_POINTS: f64 = 2.5e7;

/// Even points along the map's axes, from the ground up.
pub(super) struct Volume {
    south_west: Point,
    spacing: f64,
    counts: [usize; 3],
}

impl Volume {
    /// The job's box, if it wants a field.
    pub fn new(job: &FlowJob, farm: &Farm, direction: Direction) -> Result<Option<Self>> {
        if !job.field {
            let stray = |_| Err(Error::alone("--field-spacing needs", "--field"));
            return job.field_spacing.map_or(Ok(None), stray);
        }
        let (points, margin) = (with_wakes(farm, direction), 2.0 * widest(farm));
        let bounds = |part: fn(&Point) -> f64| {
            let low = points.iter().map(part).fold(f64::INFINITY, f64::min);
            let high = points.iter().map(part).fold(f64::NEG_INFINITY, f64::max);
            (low - margin, high - low + 2.0 * margin)
        };
        let ((west, width), (south, length)) = (bounds(|at| at.x), bounds(|at| at.y));
        let sizes = [width, length, 2.0 * highest_tip(farm)];
        let affordable = (sizes.iter().product::<f64>() / USUAL_POINTS).cbrt();
        let spacing = job.field_spacing.unwrap_or(affordable.max(0.25 * widest(farm)));
        if !(spacing > 0.0 && spacing <= sizes[2]) {
            let cause =
                format!("it must be positive and at most {:.0} m, but is {spacing}", sizes[2]);
            return Err(Error::setting("--field-spacing", cause));
        }
        // A size that only rounding carries past a point gets no further one.
        let counts = sizes.map(|size| (size / spacing - 1e-9).ceil() + 1.0);
        let total: f64 = counts.iter().product();
        if total > MOST_POINTS {
            let cause = format!(
                "{spacing} m makes {total:.1e} points, and at most {MOST_POINTS:e} are sampled"
            );
            return Err(Error::setting("--field-spacing", cause));
        }
        let counts = counts.map(|count| count as usize);
        Ok(Some(Self { south_west: Point::new(west, south), spacing, counts }))
    }

    /// The points in VTK's order: x changes fastest, and the height slowest.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        let [columns, rows, levels] = self.counts;
        (0..columns * rows * levels).map(move |index| {
            let steps = [index % columns, index / columns % rows, index / (columns * rows)];
            let [east, north, up] = steps.map(|step| step as f64 * self.spacing);
            Place::new(None, Point::new(self.south_west.x + east, self.south_west.y + north), up)
        })
    }

    /// A binary file in VTK's legacy format, of the `speeds` at its [`places`](Self::places), and
    /// of the `air` there if that was simulated.
    pub fn to_vtk(&self, speeds: &[f64], air: &[Air]) -> Vec<u8> {
        let Self { south_west: Point { x, y }, spacing, counts: [columns, rows, levels] } = self;
        let head = format!(
            "# vtk DataFile Version 3.0\n\
             Wind speed in m/s, by Leeward\n\
             BINARY\n\
             DATASET STRUCTURED_POINTS\n\
             DIMENSIONS {columns} {rows} {levels}\n\
             ORIGIN {x} {y} 0\n\
             SPACING {spacing} {spacing} {spacing}\n\
             POINT_DATA {}\n",
            speeds.len()
        );
        let mut bytes = head.into_bytes();
        add_scalars(&mut bytes, "speed", speeds.iter().copied());
        if !air.is_empty() {
            add_scalars(
                &mut bytes,
                "speed_standard_error",
                air.iter().map(|air| air.speed.standard_error),
            );
            add_scalars(&mut bytes, "speed_deviation", air.iter().map(|air| air.deviation));
            add_array(
                &mut bytes,
                "VECTORS velocity float",
                air.iter().flat_map(|air| air.velocity),
            );
            add_array(
                &mut bytes,
                "VECTORS last_velocity float",
                air.iter().flat_map(|air| air.last_velocity),
            );
        }
        bytes
    }
}

fn add_scalars(bytes: &mut Vec<u8>, name: &str, values: impl Iterator<Item = f64>) {
    add_array(bytes, &format!("SCALARS {name} float 1\nLOOKUP_TABLE default"), values);
}

fn add_array(bytes: &mut Vec<u8>, head: &str, values: impl Iterator<Item = f64>) {
    bytes.extend(format!("{head}\n").bytes());
    bytes.extend(values.flat_map(|value| (value as f32).to_be_bytes()));
    bytes.push(b'\n');
}
