//! The report's cables.

use anyhow::Result;
use leeward::design::Design;
use leeward::electrical::Node;
use leeward::plot::Report;

use super::site_map;
use crate::cables::Options;
use crate::input::Input;
use crate::output::Output;

pub fn section(
    report: Report,
    options: &Options,
    input: &Input,
    design: &Design,
    output: &Output,
) -> Result<Report> {
    let cabling = options.solve(input, output)?;
    let network = cabling.network();
    let feeders =
        network.links().iter().filter(|link| matches!(link.target(), Node::Substation(_)));
    let mut report = report
        .with_section("Cables")
        .with_headline("Length", format!("{:.2} km", network.length() / 1e3))
        .with_headline("Feeders", feeders.count().to_string())
        .with_headline("Turbines on a cable", format!("at most {}", cabling.capacity()));
    if let Some(collection) = cabling.collection() {
        let solution = design.solution()?;
        let losses = collection.losses(solution.power(), solution.probability())?;
        report = report
            .with_headline("Cost", format!("{:.2} million", collection.cost() / 1e6))
            .with_headline("Losses a year", format!("{:.3} GWh", losses.gwh()))
            .with_text("The cost is in the currency of --cable, or else in euros of 2003 and without laying.");
    }
    Ok(report.with_figure(cabling.draw(site_map("Cables", input)).draw()?))
}
