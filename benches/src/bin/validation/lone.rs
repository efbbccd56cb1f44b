//! Every model on arcs behind lone turbines, against measurements and against EllipSys3D.

use std::fmt::Write;

use anyhow::Result;
use leeward::les::Les;
use leeward::prelude::*;

use crate::entrant::{Entrant, Intensity};
use crate::files::{Folders, Series};
use crate::les::{Row, turbine};
use crate::score::{Allowances, Errors, header};

/// The arcs of EllipSys3D reach this many degrees to each side.
const HALF_ARC: f64 = 30.0;

/// The references, in the table's order: measured arcs that EllipSys3D's RANS has too, the other
/// measured ones, and that code's RANS and LES.
const MEASURED: usize = 0;
const ONLY_MEASURED: usize = 1;
const RANS: usize = 2;
const LES: usize = 3;

/// A turbine in its wind, as DTU gives it with the data.
struct Lone {
    name: &'static str,
    diameter: f64,
    hub_height: f64,
    speed: f64,
    ct: f64,
    total_intensity: f64,
    /// The arcs of EllipSys3D's RANS and the measured ones, in diameters.
    computed: [f64; 3],
    measured: &'static [f64],
}

#[rustfmt::skip]
const TURBINES: [Lone; 6] = [
    Lone { name: "Wieringermeer-West", diameter: 80.0, hub_height: 80.0, speed: 10.7, ct: 0.63, total_intensity: 0.08, computed: [2.5, 3.5, 7.5], measured: &[3.5] },
    Lone { name: "Wieringermeer-East", diameter: 80.0, hub_height: 80.0, speed: 10.9, ct: 0.63, total_intensity: 0.06, computed: [2.5, 3.5, 7.5], measured: &[2.5] },
    Lone { name: "Nibe", diameter: 40.0, hub_height: 45.0, speed: 8.5, ct: 0.89, total_intensity: 0.08, computed: [2.5, 4.0, 7.5], measured: &[2.5, 4.0, 7.5] },
    Lone { name: "Nordtank-500", diameter: 41.0, hub_height: 36.0, speed: 7.45, ct: 0.70, total_intensity: 0.112, computed: [2.0, 5.0, 7.5], measured: &[1.0, 2.0, 3.0, 4.0, 5.0] },
    Lone { name: "NREL-5MW_TIlow", diameter: 126.0, hub_height: 90.0, speed: 8.0, ct: 0.79, total_intensity: 0.04, computed: [2.5, 5.0, 7.5], measured: &[] },
    Lone { name: "NREL-5MW_TIhigh", diameter: 126.0, hub_height: 90.0, speed: 8.0, ct: 0.79, total_intensity: 0.128, computed: [2.5, 5.0, 7.5], measured: &[] },
];

/// The share of the wind at hub height, by the degrees from the wake's axis.
struct Arc {
    reference: usize,
    diameters: f64,
    shares: Series,
}

impl Lone {
    fn read(
        &self,
        folders: &Folders,
        source: &str,
        diameters: f64,
        column: usize,
    ) -> Result<Series> {
        let distance = diameters.to_string().replace('.', "p");
        folders.series(&format!("{}_{source}_{distance}D.dat", self.name), column)
    }

    fn arcs(&self, folders: &Folders) -> Result<Vec<Arc>> {
        let mut arcs = Vec::new();
        // Wieringermeer's files have metres per second by the compass.
        let (column, axis_degrees, unit) = match self.name {
            "Wieringermeer-West" => (1, 315.0, self.speed),
            "Wieringermeer-East" => (1, 31.0, self.speed),
            "Nordtank-500" => (2, 0.0, 1.0),
            _ => (1, 0.0, 1.0),
        };
        for &diameters in self.measured {
            let Series { x, values } = self.read(folders, "data", diameters, column)?;
            let points = x.iter().zip(values).map(|(x, value)| (x - axis_degrees, value / unit));
            let (x, values) = points.filter(|(degrees, _)| degrees.abs() <= HALF_ARC).unzip();
            let reference =
                if self.computed.contains(&diameters) { MEASURED } else { ONLY_MEASURED };
            arcs.push(Arc { reference, diameters, shares: Series { x, values } });
        }
        for diameters in self.computed {
            for (reference, source) in [(RANS, "RANS"), (LES, "LES")] {
                arcs.push(Arc {
                    reference,
                    diameters,
                    shares: self.read(folders, source, diameters, 1)?,
                });
            }
        }
        Ok(arcs)
    }

    /// The shares on all `arcs`, one after the other, from one solve.
    fn predict(&self, entrant: Entrant, arcs: &[Arc]) -> Result<Vec<f64>> {
        let intensity = entrant.intensity(Intensity::of_total(self.total_intensity));
        self.predict_by(&*entrant.model(&self.farm()?, intensity)?, intensity, arcs)
    }

    fn farm(&self) -> Result<Farm> {
        Ok(Farm::new(turbine(self.diameter, self.hub_height, self.ct)?, vec![Point::default()])?)
    }

    fn predict_by(&self, model: &dyn FlowModel, intensity: f64, arcs: &[Arc]) -> Result<Vec<f64>> {
        let west = FlowCases::single(Direction::from_degrees(270.0)?, self.speed)?
            .with_turbulence_intensity(intensity)?;
        let mut points = Vec::new();
        for arc in arcs {
            let radius = arc.diameters * self.diameter;
            let angles = arc.shares.x.iter().map(|degrees| degrees.to_radians());
            points
                .extend(angles.map(|angle| Point::new(radius * angle.cos(), radius * angle.sin())));
        }
        let speeds = model.speeds_at(&self.farm()?, &west, &points, self.hub_height)?;
        Ok(speeds.iter().map(|speed| speed / self.speed).collect())
    }
}

pub fn table(folders: &Folders, allowances: &mut Allowances) -> Result<String> {
    let arcs: Vec<Vec<Arc>> =
        TURBINES.iter().map(|lone| lone.arcs(folders)).collect::<Result<_>>()?;
    let mut table = header(&[
        "Model",
        "Seven measured arcs: bias",
        "RMS",
        "Nordtank at 1, 3 and 4 D: RMS",
        "18 arcs of EllipSys3D's RANS: RMS",
        "Of its LES: RMS",
    ]);
    for entrant in Entrant::all() {
        let mut errors: [Errors; 4] = Default::default();
        for (lone, arcs) in TURBINES.iter().zip(&arcs) {
            let mut predicted = lone.predict(entrant, arcs)?.into_iter();
            for Arc { reference, shares, .. } in arcs {
                let on_arc = Vec::from_iter(predicted.by_ref().take(shares.x.len()));
                errors[*reference].add(&on_arc, &shares.values)?;
            }
        }
        let [others, rans, les] = [ONLY_MEASURED, RANS, LES].map(|which| errors[which].rms());
        let (name, measured) = (entrant.name, errors[MEASURED].cells());
        writeln!(table, "| `{name}` | {measured} | {others:.1} | {rans:.1} | {les:.1} |")?;
        if entrant.rans().is_some() {
            allowances.hold(name, "the measured arcs", &errors[MEASURED], 6.5);
            // A march has no pressure, and so too deep a near wake.
            let most = if name == "rans" { 2.0 } else { 3.0 };
            allowances.hold(name, "EllipSys3D's arcs", &errors[RANS], most);
        }
    }

    let mut errors: [Errors; 4] = Default::default();
    for (lone, arcs) in TURBINES.iter().zip(&arcs) {
        for arc in arcs.iter().filter(|arc| [MEASURED, LES].contains(&arc.reference)) {
            let computed = lone.read(folders, "RANS", arc.diameters, 1)?;
            let on_arc = Vec::from_iter(arc.shares.x.iter().map(|&degrees| computed.at(degrees)));
            errors[arc.reference].add(&on_arc, &arc.shares.values)?;
        }
    }
    let (measured, les) = (errors[MEASURED].cells(), errors[LES].rms());
    writeln!(table, "| EllipSys3D's RANS | {measured} | | | {les:.1} |")?;
    Ok(table)
}

/// Our large-eddy simulation of each turbine, against EllipSys3D's from four diameters on.
pub fn by_les(folders: &Folders) -> Result<Vec<Row>> {
    /// The diameters that the wind travels while the means are taken.
    const TRAVEL: f64 = 240.0;
    let (mut rows, mut measured) = (Vec::new(), Errors::default());
    for lone in &TURBINES {
        let les = Les::new()
            .with_margins(4.0, 9.0, 5.0)?
            .with_duration(TRAVEL * lone.diameter / lone.speed)?;
        let (arcs, intensity) =
            (lone.arcs(folders)?, Intensity::of_total(lone.total_intensity).streamwise);
        let mut predicted = lone.predict_by(&les, intensity, &arcs)?.into_iter();
        let mut far = Errors::default();
        for Arc { reference, diameters, shares } in &arcs {
            let on_arc = Vec::from_iter(predicted.by_ref().take(shares.x.len()));
            match *reference {
                LES if *diameters >= 4.0 => far.add(&on_arc, &shares.values)?,
                MEASURED => measured.add(&on_arc, &shares.values)?,
                _ => {}
            }
        }
        eprintln!("{}: {}", lone.name, far.cells());
        let name = format!("Wake of {}, D/8, from 4 D on: RMS in points", lone.name);
        rows.push(Row::between(&name, "EllipSys3D's LES", far.rms(), (0.0, 3.0), 1));
    }
    // The allowance is that of RANS.
    rows.push(Row::between(
        "Those wakes on seven arcs from 2 D on",
        "Measured",
        measured.rms(),
        (0.0, 6.5),
        1,
    ));
    Ok(rows)
}
