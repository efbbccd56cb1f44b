//! Three of the survey's practice cases. It sets them, and prints no answers.

use anyhow::Result;
use leeward::acoustics::{NoiseModel, Receptor, Source, Spectrum};
use leeward::datasets::{self, turbines};
use leeward::plot::{Chart, Map};
use leeward::wake_models::WakeModel;
use leeward::{Curve, Direction, Farm, FlowCases, Point, PowerCurve, Shear, Turbine};

use crate::FIGURES;

/// Case VIII: four sources of 100 dB, by the IEA's formula over horizontal distances.
pub fn noise_at_a_house() -> Result<()> {
    let places = [(279.0, 215.0), (395.0, 821.0), (757.0, 1243.0), (1337.0, 1431.0)];
    let sound = Spectrum::typical_turbine(100.0)?;
    let sources = places
        .iter()
        .map(|&at| Source::new(at.into(), 0.0, sound))
        .collect::<Result<Vec<_>, _>>()?;
    let levels = NoiseModel::iea(0.005)?
        .levels(&sources, &[Receptor::new(Point::new(1337.0, 292.0), 0.0)?])?;

    println!(
        "\nCase VIII: noise at a house\n\n| Turbine | Leeward (dB) | The survey's equation 9 (dB) |\n|---|---|---|"
    );
    for ((at, level), expected) in
        places.iter().zip(levels.source_dba()).zip([26.20, 25.94, 25.51, 25.19])
    {
        println!("| {at:?} | {level:.2} | {expected:.2} |");
    }
    println!("| All | {:.2} | 31.75 |", levels.level_dba()[0]);
    Ok(())
}

/// Case IX: the power of a turbine against its hub height, behind one whose hub is at 120 m.
///
/// The survey gives neither the distance nor the wind: here they are 5 diameters and 8 m/s.
pub fn hub_height() -> Result<()> {
    let (turbine, model) = (turbines::siemens_swt_2_3_93()?, WakeModel::preset("jensen")?);
    let even = FlowCases::single(Direction::from_degrees(270.0)?, 8.0)?;
    let sheared = even.clone().with_shear(Shear::power_law(120.0, 0.14)?);
    let relative = |height: f64, cases: &FlowCases| -> Result<f64> {
        let types = vec![turbine.with_hub_height(120.0)?, turbine.with_hub_height(height)?];
        let positions = vec![Point::new(0.0, 0.0), Point::new(5.0 * turbine.diameter(), 0.0)];
        let solution = model.solve(&Farm::mixed(types, vec![0, 1], positions)?, cases)?;
        Ok(solution.power()[[0, 1]] / solution.power()[[0, 0]])
    };

    println!("\nCase IX: relative power behind a turbine at 120 m\n");
    println!("| Hub height (m) | Without shear | Shear exponent 0.14 |\n|---|---|---|");
    for height in [20.0, 50.0, 70.0, 90.0, 120.0] {
        println!(
            "| {height} | {:.3} | {:.3} |",
            relative(height, &even)?,
            relative(height, &sheared)?
        );
    }
    let heights: Vec<f64> = (11..=120).map(f64::from).collect();
    let mut chart =
        Chart::new("Case IX", "Hub height of the downwind turbine (m)", "Relative power");
    for (name, cases) in [("Without shear", &even), ("Shear exponent 0.14", &sheared)] {
        let powers =
            heights.iter().map(|&height| relative(height, cases)).collect::<Result<Vec<_>>>()?;
        chart = chart.with_line(name, heights.iter().copied(), powers);
    }
    let chart = chart.with_mark("The blades reach the ground", turbine.diameter() / 2.0);
    Ok(chart.draw()?.save(format!("{FIGURES}/case_ix.svg"))?)
}

/// Case XI: Lillgrund with 31 turbines removed, and the other 17 replaced by ones of 8 MW.
pub fn turbine_type() -> Result<()> {
    const REMOVED: [usize; 31] = [
        2, 4, 6, 8, 9, 10, 11, 12, 13, 14, 15, 24, 25, 26, 27, 28, 29, 30, 32, 34, 35, 37, 38, 39,
        40, 41, 42, 44, 46, 47, 48,
    ];
    let (site, model) = (datasets::lillgrund()?, WakeModel::preset("jensen")?);
    let numbered = (1..).zip(site.farm().positions().iter().copied());
    let (gone, kept): (Vec<_>, Vec<_>) = numbered.partition(|(number, _)| REMOVED.contains(number));
    let [gone, kept] =
        [gone, kept].map(|turbines| turbines.into_iter().map(|(_, at)| at).collect::<Vec<_>>());
    let repowered = Farm::new(eight_megawatts()?, kept)?;

    println!("\nCase XI: Lillgrund with fewer and larger turbines\n");
    println!("| Turbines | Rating (MW) | AEP (GWh) | Wake loss (%) |\n|---|---|---|---|");
    let mut energies = Vec::new();
    for farm in [site.farm(), &repowered] {
        let aep = model.aep(farm, &site.climate().flow_cases(farm)?)?;
        let (count, name, megawatts) =
            (farm.turbine_count(), farm.turbine(0).name(), farm.rated_power() / 1e6);
        println!(
            "| {count} x {name} | {megawatts:.1} | {:.1} | {:.1} |",
            aep.gwh(),
            100.0 * aep.wake_loss()
        );
        energies.push(aep.gwh());
    }
    println!("\nThe annual energy changes by {:+.1} %.", 100.0 * (energies[1] / energies[0] - 1.0));
    let map = Map::new("Case XI").with_farm(&repowered).with_points("Removed", &gone);
    Ok(map.draw()?.save(format!("{FIGURES}/case_xi.svg"))?)
}

/// A stand-in for the SWT-8.0-154: the DTU 10 MW turbine with a smaller rotor and generator, and
/// the same coefficients at the same share of its rated speed.
fn eight_megawatts() -> Result<Turbine> {
    let base = turbines::dtu_10mw()?;
    let share = 8e6 / base.rated_power();
    let stretch = (share * (base.diameter() / 154.0).powi(2)).cbrt();
    let speeds: Vec<f64> = (6..=50).map(|half| 0.5 * f64::from(half)).collect();
    let curve = |value: &dyn Fn(f64) -> f64| {
        Curve::new(speeds.clone(), speeds.iter().map(|v| value(v / stretch)).collect())
    };
    let power = PowerCurve::table(curve(&|speed| share * base.power(speed))?);
    Ok(Turbine::new(
        "8 MW, 154 m",
        154.0,
        100.0,
        power,
        curve(&|speed| base.ct_curve().at(speed))?,
    )?)
}
