//! The report's noise.

use anyhow::Result;
use leeward::acoustics::Receptor;
use leeward::plot::Report;

use super::site_map;
use crate::input::Input;
use crate::noise::Assessment;

/// Beyond this many receptors, their names would hide the map.
const MOST_LABELS: usize = 20;

pub fn section(report: Report, assessment: &Assessment, input: &Input) -> Result<Report> {
    let Assessment { noise, names, basis, .. } = assessment;
    let levels = noise.levels(&input.farm)?.level_dba().to_vec();
    let receptors = || noise.receptors().iter().zip(&levels).zip(names);
    let margin = |receptor: &Receptor, level: f64| receptor.limit_dba().map(|limit| limit - level);

    let loudest = levels.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let mut report = report
        .with_section("Noise")
        .with_headline("Loudest receptor", format!("{loudest:.1} dB(A)"));
    let margins: Vec<f64> =
        receptors().filter_map(|((receptor, &level), _)| margin(receptor, level)).collect();
    if !margins.is_empty() {
        let over = margins.iter().filter(|&&margin| margin < 0.0).count();
        report = report.with_headline("Limits exceeded", format!("{over} of {}", margins.len()));
    }
    let mut map = assessment.draw(site_map("Noise", input), &input.farm)?;
    if names.len() <= MOST_LABELS {
        map = receptors()
            .fold(map, |map, ((receptor, _), name)| map.with_label(receptor.position(), name));
    }
    let rows = receptors().map(|((receptor, &level), name)| {
        let at = receptor.position();
        let numbers =
            [Some(level), receptor.limit_dba(), margin(receptor, level), Some(at.x), Some(at.y)];
        let cells =
            numbers.map(|number| number.map_or_else(String::new, |number| format!("{number:.1}")));
        std::iter::once(name.clone()).chain(cells)
    });
    let headings =
        ["Receptor", "Level (dB(A))", "Limit (dB(A))", "Margin (dB)", "East (m)", "North (m)"];
    Ok(report
        .with_text(&format!("Basis: {basis}."))
        .with_figure(map.draw()?)
        .with_table(&headings, rows))
}
