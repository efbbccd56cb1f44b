//! Annual energy production, and its gradient.

use leeward_core::{Direction, Farm, FlowCases, HOURS_PER_YEAR, Point};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

use crate::solver::{Setup, Work};
use crate::{Error, WakeModel};

const GWH_PER_WATT: f64 = HOURS_PER_YEAR * 1e-9;

/// With more directions than this, as in a time series, results are reported by whole degree.
const MOST_DIRECTIONS: usize = 720;

/// A farm's annual energy production, by turbine and by direction.
#[derive(Debug, Clone, PartialEq)]
pub struct Aep {
    directions: Vec<Direction>,
    net: Array2<f64>,
    turbines: Array1<f64>,
    gross: Array1<f64>,
}

impl Aep {
    /// The farm's energy in a year.
    pub fn gwh(&self) -> f64 {
        self.turbines.sum()
    }

    /// The same if no turbine were in a wake, yawed or limited.
    pub fn gross_gwh(&self) -> f64 {
        self.gross.sum()
    }

    /// The share of the gross energy that is lost; zero if there is none to lose.
    pub fn wake_loss(&self) -> f64 {
        if self.gross_gwh() > 0.0 { 1.0 - self.gwh() / self.gross_gwh() } else { 0.0 }
    }

    /// Each turbine's energy, in the farm's order.
    pub fn turbine_gwh(&self) -> ArrayView1<'_, f64> {
        self.turbines.view()
    }

    /// Each turbine's gross energy.
    pub fn turbine_gross_gwh(&self) -> ArrayView1<'_, f64> {
        self.gross.view()
    }

    /// The flow cases' directions, in order; or the 360 whole degrees, if there are more than 720.
    /// Each case is solved at its own direction either way.
    pub fn directions(&self) -> &[Direction] {
        &self.directions
    }

    /// The farm's energy from each of the [`directions`](Self::directions).
    pub fn direction_gwh(&self) -> Array1<f64> {
        self.net.sum_axis(Axis(1))
    }

    /// The energy by `[direction, turbine]`.
    pub fn direction_turbine_gwh(&self) -> ArrayView2<'_, f64> {
        self.net.view()
    }
}

/// A farm's annual energy production, and its derivatives by each turbine's position.
#[derive(Debug, Clone, PartialEq)]
pub struct AepGradient {
    aep: Aep,
    dx: Array1<f64>,
    dy: Array1<f64>,
}

impl AepGradient {
    /// The energy that the derivatives are of.
    pub fn aep(&self) -> &Aep {
        &self.aep
    }

    /// The farm's energy in a year.
    pub fn gwh(&self) -> f64 {
        self.aep.gwh()
    }

    /// What the farm gains as each turbine moves east.
    pub fn dx_gwh_per_m(&self) -> ArrayView1<'_, f64> {
        self.dx.view()
    }

    /// What the farm gains as each turbine moves north.
    pub fn dy_gwh_per_m(&self) -> ArrayView1<'_, f64> {
        self.dy.view()
    }
}

/// The directions that results are reported by.
struct Sectors {
    directions: Vec<Direction>,
    whole_degrees: bool,
}

impl Sectors {
    fn new(cases: &FlowCases) -> Result<Self, Error> {
        let mut directions: Vec<Direction> = Vec::new();
        for direction in cases.by_direction().iter().map(|&index| cases.cases()[index].direction())
        {
            if directions.last() != Some(&direction) {
                directions.push(direction);
            }
            if directions.len() > MOST_DIRECTIONS {
                let directions = (0..360).map(|degree| Direction::from_degrees(degree.into()));
                return Ok(Self {
                    directions: directions.collect::<Result<_, _>>()?,
                    whole_degrees: true,
                });
            }
        }
        Ok(Self { directions, whole_degrees: false })
    }

    fn of(&self, direction: Direction) -> usize {
        if self.whole_degrees {
            return (direction.degrees() + 0.5) as usize % 360;
        }
        self.directions.partition_point(|&known| known < direction)
    }
}

/// One task's share of the mean power, in W.
#[derive(Default)]
struct Tally {
    sectors: Vec<usize>,
    /// A row of turbines for each of `sectors`.
    net: Vec<f64>,
    /// By row of inflow.
    gross: Vec<f64>,
    gradient: Vec<Point>,
}

impl Tally {
    fn add(&mut self, work: &mut Work<'_>, sectors: &Sectors) {
        let (setup, lanes) = (work.setup, work.block.cases.len());
        self.gross.resize(setup.inflow_rows(), 0.0);
        work.add_gross_power(&mut self.gross);
        let mut start = 0;
        while start < lanes {
            let (direction, sector) = (work.direction(start), sectors.of(work.direction(start)));
            let same = |lane: &usize| {
                work.direction(*lane) == direction || sectors.of(work.direction(*lane)) == sector
            };
            let end = start + (start..lanes).take_while(same).count();
            if self.sectors.last() != Some(&sector) {
                self.sectors.push(sector);
                self.net.resize(self.sectors.len() * setup.own, 0.0);
            }
            work.add_mean_power(start..end, &mut self.net[(self.sectors.len() - 1) * setup.own..]);
            start = end;
        }
    }
}

impl WakeModel {
    /// The farm's annual energy production. Memory grows with the turbines, not with the cases.
    pub fn aep(&self, farm: &Farm, cases: &FlowCases) -> Result<Aep, Error> {
        Ok(self.energy(farm, cases, false)?.aep)
    }

    /// The energy with its exact derivatives by every position, for the cost of a few solves.
    ///
    /// They follow each wake through the thrust and turbulence of the turbines that it meets, and a
    /// turbine through a climate that varies. Where a formula jumps, the jump is not counted.
    pub fn gradient(&self, farm: &Farm, cases: &FlowCases) -> Result<AepGradient, Error> {
        if !self.has_gradient() {
            return Err(self.refusal(
                "a gradient",
                "it counts the points of a rotor that lie in a wake, which moves in steps",
            ));
        }
        self.energy(farm, cases, true)
    }

    fn energy(
        &self,
        farm: &Farm,
        cases: &FlowCases,
        with_gradient: bool,
    ) -> Result<AepGradient, Error> {
        let (setup, sectors) = (Setup::new(self, farm, cases)?, Sectors::new(cases)?);
        let moving = if with_gradient { setup.own } else { 0 };
        let tallies = setup.solve(false, |tally: &mut Tally, work| {
            tally.add(work, &sectors);
            tally.gradient.resize(moving, Point::default());
            if with_gradient { work.add_gradient(&mut tally.gradient) } else { Ok(()) }
        })?;
        let mut net = Array2::zeros((sectors.directions.len(), setup.own));
        let (mut gross, mut dx, mut dy) =
            (Array1::zeros(setup.own), Array1::zeros(moving), Array1::zeros(moving));
        for tally in tallies {
            for (&sector, row) in tally.sectors.iter().zip(tally.net.chunks(setup.own)) {
                net.row_mut(sector).scaled_add(GWH_PER_WATT, &ndarray::aview1(row));
            }
            for (total, rotor) in gross.iter_mut().zip(&setup.rotors) {
                *total += GWH_PER_WATT * tally.gross[rotor.inflow];
            }
            for (turbine, slope) in tally.gradient.iter().enumerate() {
                dx[turbine] += GWH_PER_WATT * slope.x;
                dy[turbine] += GWH_PER_WATT * slope.y;
            }
        }
        let aep =
            Aep { directions: sectors.directions, turbines: net.sum_axis(Axis(0)), net, gross };
        Ok(AepGradient { aep, dx, dy })
    }
}
