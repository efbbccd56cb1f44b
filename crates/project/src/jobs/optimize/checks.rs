//! Whether a search's gain is real: the wind that it searches in, and the judging of its result.

use std::sync::Arc;

use leeward_core::FlowCases;
use leeward_design::Design;
use leeward_wake_models::{FlowModel, WakeModel};
use serde::{Deserialize, Serialize};

use super::directions::{PricedWind, distinct, sector_width};
use super::front::cost;
use super::stages::Stages;
use super::{Directions, SearchSettings};
use crate::Project;
use crate::error::{Error, Result};
use crate::flow::followed;
use crate::monitor::Log;
use crate::placement::turned;

/// A gain below this share of the energy is not worth a warning, whatever becomes of it.
const NOTABLE_GAIN: f64 = 1e-3;

/// A gain has faded if less than this share of it is left. Models differ by less on a sound layout.
pub(crate) const LEAST_KEPT: f64 = 0.5;

/// A few chosen directions are tried this many degrees aside, which a vane cannot tell apart.
pub(crate) const VANE_ERROR: f64 = 3.0;

/// Four such deviations to each side go all the way round.
const WIDEST_UNCERTAINTY: f64 = 45.0;

/// The start and the result of a search, judged in a way that the search did not use.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GainCheck {
    /// How they were judged, in words.
    pub judged: String,
    /// The energy of the start.
    pub start_aep_gwh: f64,
    /// The energy of the layout that was found.
    pub aep_gwh: f64,
}

/// The wind for a search, and the same wind on directions that the search does not see.
pub struct Winds {
    pub searched: FlowCases,
    /// The price of energy in each case of that, if it varies.
    pub prices: Option<Vec<f64>>,
    unseen: FlowCases,
}

impl Winds {
    pub fn new(
        given: &Design,
        settings: &SearchSettings,
        prices: Option<Vec<f64>>,
        log: &mut Log,
    ) -> Result<Self> {
        let wind = PricedWind { cases: given.cases().clone(), prices };
        // The IEA 37 case studies are defined on their table.
        let is_case_study = given.flow_model().name() == "iea37";
        let usual = if is_case_study { Directions::AsGiven } else { Directions::Spread };
        let (mut searched, mut unseen) = match (
            sector_width(&wind.cases),
            settings.directions.unwrap_or(usual),
        ) {
            (None, _) => {
                let half_gap = 180.0 / distinct(&wind.cases).len() as f64;
                // Below half a degree, a turn would hardly move a wake.
                let cases = turned(wind.cases.clone(), half_gap.clamp(0.5, VANE_ERROR))?;
                (wind, PricedWind { cases, prices: None })
            }
            (Some(width), Directions::AsGiven) => (wind.clone(), wind.spread(width, 0.5)?),
            (Some(width), Directions::Spread) => {
                log.note(format_args!(
                    "the wind has only sectors of {width:.1}°, so each is spread over its width, and \
                     these energies differ from those of its table; --directions as-given keeps the table"
                ));
                (wind.spread(width, 0.5)?, wind.spread(width, 0.0)?)
            }
        };
        if let Some(deviation) = settings.direction_uncertainty.filter(|&degrees| degrees != 0.0) {
            if !(0.0..=WIDEST_UNCERTAINTY).contains(&deviation) {
                let cause =
                    format!("it must be between 0 and {WIDEST_UNCERTAINTY}°, but is {deviation}");
                return Err(Error::setting("--direction-uncertainty", cause));
            }
            (searched, unseen) =
                (searched.blurred(deviation, 0.5)?, unseen.blurred(deviation, 0.25)?);
        }
        Ok(Self { searched: searched.cases, prices: searched.prices, unseen: unseen.cases })
    }

    /// Judges the gain from a start and its energy to `found`, and warns if it fades. `verdict` is
    /// `found` under the job's judge, if it has one.
    pub fn check(
        &self,
        (start, start_gwh): (&Design, f64),
        found: &Design,
        verdict: Option<Design>,
        project: &Project,
        log: &mut Log,
    ) -> Result<Vec<GainCheck>> {
        let (model, farm) = (found.flow_model(), found.farm());
        // A top hat and a bell share no flaw that a search could lean on, and need no turbulence.
        let other = if model.name().starts_with("jensen") { "bastankhah2014" } else { "jensen" };
        let other = project.beside_neighbours(Arc::new(WakeModel::preset(other)?));
        let second = verdict.unwrap_or_else(|| Design::using(farm.clone(), other, &self.searched));
        let judges = [
            (
                "on other directions".to_owned(),
                Design::using(farm.clone(), Arc::clone(model), &self.unseen),
            ),
            (format!("by {}", second.flow_model().name()), second),
        ];
        let gain = |from: f64, to: f64| if from > 0.0 { to / from - 1.0 } else { 0.0 };
        let claimed = gain(start_gwh, found.aep()?.gwh());
        let mut checks = Vec::new();
        for (judged, design) in judges {
            let start_aep_gwh = followed(design.flow_model(), log, |model| {
                Design::using(start.farm().clone(), model, design.cases())
                    .aep()
                    .map(|aep| aep.gwh())
            })?;
            let check = GainCheck { judged, start_aep_gwh, aep_gwh: design.aep()?.gwh() };
            let kept = gain(check.start_aep_gwh, check.aep_gwh);
            if claimed > NOTABLE_GAIN && kept < LEAST_KEPT * claimed {
                log.note(format_args!(
                    "the gain of {:.2} % may not be real: judged {}, it is {:+.2} %",
                    100.0 * claimed,
                    check.judged,
                    100.0 * kept
                ));
            }
            checks.push(check);
        }
        Ok(checks)
    }
}

/// The best of the `finalists`, and the same under `judge` if there is one, who then chooses.
pub fn winner<'d>(
    finalists: &'d [Design],
    stages: &Stages<'_>,
    judge: Option<&Arc<dyn FlowModel>>,
    log: &mut Log,
) -> Result<(&'d Design, Option<Design>)> {
    let objective = stages.goals.sought()?;
    let best_of = |designs: &[Design]| {
        let costs =
            designs.iter().map(|design| cost(objective, design)).collect::<Result<Vec<_>>>()?;
        Ok::<_, Error>((0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0))
    };
    if let Some(judge) = judge {
        let (best, mut judged) = followed(judge, log, |judge| {
            let under_judge = |design: &Design| {
                Design::using(design.farm().clone(), Arc::clone(&judge), design.cases())
            };
            let judged: Vec<Design> = finalists.iter().map(under_judge).collect();
            (best_of(&judged), judged)
        });
        match best {
            Ok(best) => return Ok((&finalists[best], Some(judged.swap_remove(best)))),
            Err(fault) => {
                log.note(format_args!("the judge failed, so the search's own model chose: {fault}"))
            }
        }
    }
    Ok((&finalists[best_of(finalists)?], None))
}
