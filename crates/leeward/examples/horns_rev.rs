//! The annual energy and wake loss of Horns Rev 1.

use leeward::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let site = datasets::horns_rev_1()?;
    let model = WakeModel::preset("bastankhah2014")?;
    let aep = model.aep(site.farm(), site.flow_cases())?;
    println!("{}: {:.1} GWh a year", site.name(), aep.gwh());
    println!("wake loss: {:.1} %", 100.0 * aep.wake_loss());
    Ok(())
}
