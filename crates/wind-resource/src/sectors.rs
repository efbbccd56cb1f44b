//! The circle of directions: the one place that bins, averages and resamples them.

use std::sync::Arc;

use leeward_core::Direction;

use crate::error::{Error, enough, require};

/// A tenth of a degree is finer than any vane.
const MOST_SECTORS: usize = 3600;

/// A division of the compass into sectors. Each holds its anticlockwise edge.
///
/// ```
/// use leeward_core::Direction;
/// use leeward_wind_resource::Sectors;
///
/// let sectors = Sectors::centred_on_north(12)?;
/// assert_eq!(sectors.index(Direction::from_degrees(-10.0)?), 0);
/// assert_eq!(Sectors::starting_at_north(12)?.centres()[0].degrees(), 15.0);
/// # Ok::<(), leeward_wind_resource::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Sectors(Arc<Division>);

#[derive(Debug, PartialEq)]
struct Division {
    centres: Vec<Direction>,
    /// Each sector's first edge in [0, 360), and its width.
    arcs: Vec<(f64, f64)>,
    /// The sectors, sorted by first edge.
    clockwise: Vec<usize>,
}

impl Sectors {
    /// `count` equal sectors, the first centred on north, as WAsP has them.
    pub fn centred_on_north(count: usize) -> Result<Self, Error> {
        Self::equal(count, 0.0)
    }

    /// `count` equal sectors, the first starting at north (Kazari et al., equation 23).
    pub fn starting_at_north(count: usize) -> Result<Self, Error> {
        Self::equal(count, 0.5)
    }

    fn equal(count: usize, shift: f64) -> Result<Self, Error> {
        check_count(count)?;
        let centre = |index| 360.0 * (index as f64 + shift) / count as f64;
        Self::from_centres_degrees(&(0..count).map(centre).collect::<Vec<_>>())
    }

    /// Sectors around the given centres, in any order, with edges half way between neighbours.
    ///
    /// A direction that is given twice, as 0 and 360 may be, is two sectors over the same arc.
    pub fn from_centres_degrees(centres: &[f64]) -> Result<Self, Error> {
        check_count(centres.len())?;
        let centres = centres.iter().map(|&c| Direction::from_degrees(c));
        let centres = centres.collect::<Result<Vec<_>, _>>()?;
        let mut distinct: Vec<f64> = centres.iter().map(|c| c.degrees()).collect();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup_by(|later, earlier| *later - *earlier < 1e-9);
        let last = distinct.len() - 1;
        let arc = |centre: &Direction| {
            let rank = distinct.partition_point(|&d| d <= centre.degrees()) - 1;
            let before = if rank == 0 { distinct[last] - 360.0 } else { distinct[rank - 1] };
            let after = if rank == last { distinct[0] + 360.0 } else { distinct[rank + 1] };
            (((before + distinct[rank]) / 2.0).rem_euclid(360.0), (after - before) / 2.0)
        };
        let arcs: Vec<_> = centres.iter().map(arc).collect();
        // Of two sectors over one arc, the first in the list comes last here, and is the one found.
        let mut clockwise: Vec<usize> = (0..arcs.len()).rev().collect();
        clockwise.sort_by(|&a, &b| arcs[a].0.total_cmp(&arcs[b].0));
        Ok(Self(Arc::new(Division { centres, arcs, clockwise })))
    }

    /// The number of sectors, which is at least one.
    pub fn count(&self) -> usize {
        self.0.centres.len()
    }

    /// The direction that stands for each sector.
    pub fn centres(&self) -> &[Direction] {
        &self.0.centres
    }

    /// Each sector's anticlockwise edge and its width, in degrees.
    pub fn arcs_degrees(&self) -> &[(f64, f64)] {
        &self.0.arcs
    }

    /// The sector that holds `direction`.
    pub fn index(&self, direction: Direction) -> usize {
        let Division { arcs, clockwise, .. } = &*self.0;
        let after = clockwise.partition_point(|&sector| arcs[sector].0 <= direction.degrees());
        // Before the first edge lies the rest of the sector that spans north.
        clockwise[after.checked_sub(1).unwrap_or(clockwise.len() - 1)]
    }

    /// For each sector of `target`, the sectors of `self` that it overlaps and the share of each
    /// that it takes. The shares of one sector of `self` sum to 1.
    pub(crate) fn shares(&self, target: &Self) -> Vec<Vec<(usize, f64)>> {
        let mut taken = vec![0.0; self.count()];
        let mut shares = vec![Vec::new(); target.count()];
        for (parts, &to) in shares.iter_mut().zip(target.arcs_degrees()) {
            for (sector, &from) in self.arcs_degrees().iter().enumerate() {
                let common = overlap(from, to);
                if common > 1e-12 * from.1 {
                    taken[sector] += common;
                    parts.push((sector, common));
                }
            }
        }
        shares.iter_mut().flatten().for_each(|(sector, share)| *share /= taken[*sector]);
        shares
    }
}

fn check_count(count: usize) -> Result<(), Error> {
    enough("sectors", 1, count)?;
    require(count <= MOST_SECTORS, "the number of sectors", "at most 3600", count as f64).map(drop)
}

/// The degrees that two arcs, each a first edge in [0, 360] and a width, have in common.
fn overlap(a: (f64, f64), b: (f64, f64)) -> f64 {
    let turned = |turn: f64| ((a.0 + a.1).min(b.0 + turn + b.1) - a.0.max(b.0 + turn)).max(0.0);
    turned(-360.0) + turned(0.0) + turned(360.0)
}

/// The direction of the weighted sum of unit vectors, or `None` if they cancel.
///
/// ```
/// use leeward_core::Direction;
///
/// let winds = [(Direction::from_degrees(350.0)?, 1.0), (Direction::from_degrees(30.0)?, 1.0)];
/// let mean = leeward_wind_resource::mean_direction(winds).unwrap();
/// assert!((mean.degrees() - 10.0).abs() < 1e-12);
/// # Ok::<(), leeward_core::Error>(())
/// ```
pub fn mean_direction(weighted: impl IntoIterator<Item = (Direction, f64)>) -> Option<Direction> {
    let (mut east, mut north, mut total) = (0.0, 0.0, 0.0);
    for (direction, weight) in weighted {
        let downwind = direction.downwind();
        east -= weight * downwind.x;
        north -= weight * downwind.y;
        total += weight.abs();
    }
    let mean = Direction::from_degrees(east.atan2(north).to_degrees()).ok();
    mean.filter(|_| east.hypot(north) > 1e-12 * total)
}
