//! `attributes.analysis` as a wake model. A name picks a preset, and each setting changes one role.

use leeward_wake_models::blockage::{RankineHalfBody, Rathmann, SelfSimilar};
use leeward_wake_models::deficit::{
    Bastankhah2014, Bastankhah2016, Growth, Jensen, SuperGaussian, TurbOPark,
};
use leeward_wake_models::deflection::Jimenez;
use leeward_wake_models::superposition::{Linear, Maximum, Product, RootOfSquares};
use leeward_wake_models::turbulence::{
    CrespoHernandez, Frandsen2005, Frandsen2017, Iec61400, Larsen, Mixing,
};
use leeward_wake_models::{Induction, RotorAverage, Scaling, WakeModel};

use super::view::View;
use crate::Error;

const WAKE_KEYS: [&str; 7] = [
    "wind_deficit_model",
    "axial_induction_model",
    "deflection_model",
    "turbulence_model",
    "superposition_model",
    "rotor_averaging",
    "blockage_model",
];
/// Settings of CFD and of models of the atmosphere.
const FOREIGN_KEYS: [&str; 5] =
    ["mesh", "layers_description", "APM_additional_terms", "apm_grid", "wm_coupling"];
const DEFICITS: [&str; 5] =
    ["Jensen", "Bastankhah2014", "Bastankhah2016", "TurbOPark", "SuperGaussian"];
const SUMS: [&str; 4] = ["Linear", "Squared", "Max", "Product"];
/// The schema's default for `k_a`.
const K_A: f64 = 0.04;
/// The points each way of a rotor grid whose size is not given.
const GRID_POINTS: usize = 5;

/// The model that `view` asks for, unless it says nothing of wakes.
pub(super) fn read(view: View) -> Result<Option<WakeModel>, Error> {
    let view = view.only(&[&WAKE_KEYS[..], &FOREIGN_KEYS, &["run_type", "HPC_config"]].concat())?;
    refuse(&view, &FOREIGN_KEYS, "an engineering wake model")?;
    view.optional("run_type", |run| run.choice(&["simulate"]))?;
    if !WAKE_KEYS.iter().any(|key| view.has(key)) {
        return Ok(None);
    }
    let induction = match view.optional("axial_induction_model", |v| v.choice(&["1D", "Madsen"]))? {
        Some("Madsen") => Induction::Madsen,
        _ => Induction::Momentum,
    };
    let deficit = Deficit::read(&view)?;
    let mut model = deficit.model(&view, induction)?;
    let preset = model.name().to_owned();
    if let Some(view) = view.get("deflection_model")? {
        model = deflection(view, model, &deficit)?;
    }
    if let Some(view) = view.get("turbulence_model")? {
        model = turbulence(view, model, induction)?;
    }
    if let Some(view) = view.get("superposition_model")? {
        model = superposition(view, model)?;
    }
    if let Some(view) = view.get("rotor_averaging")? {
        model = rotor_averaging(view, model)?;
    }
    if let Some(view) = view.get("blockage_model")? {
        model = blockage(view, model, induction)?;
    }
    let is_changed = deficit.has_settings() || WAKE_KEYS[1..].iter().any(|key| view.has(key));
    Ok(Some(if is_changed { model.with_name(&format!("{preset} (adjusted)")) } else { model }))
}

/// Refuses those of `keys` that are set.
fn refuse(view: &View, keys: &[&str], by: &str) -> Result<(), Error> {
    match keys.iter().find(|key| view.has(key)) {
        Some(key) => Err(view.require(key)?.unsupported(format!("`{key}`, by {by}"))),
        None => Ok(()),
    }
}

/// `wind_deficit_model`.
struct Deficit<'a> {
    name: &'static str,
    view: Option<View<'a>>,
    expansion: Option<View<'a>>,
    /// `k_a` and `k_b` of `k = k_a + k_b I`.
    k: [Option<f64>; 2],
}

impl<'a> Deficit<'a> {
    const SETTINGS: [&'static str; 3] = ["wake_expansion_coefficient", "ceps", "use_effective_ws"];

    fn read(analysis: &View<'a>) -> Result<Self, Error> {
        let mut deficit =
            Self { name: "Bastankhah2014", view: None, expansion: None, k: [None; 2] };
        let Some(view) = analysis.get("wind_deficit_model")? else { return Ok(deficit) };
        let view = view.only(&[&["name"][..], &Self::SETTINGS].concat())?;
        deficit.name = view.require("name")?.choice(&DEFICITS)?;
        if let Some(expansion) = view.get("wake_expansion_coefficient")? {
            let expansion = expansion.only(&["k_a", "k_b", "free_stream_ti"])?;
            deficit.k = [
                expansion.optional("k_a", View::number)?,
                expansion.optional("k_b", View::number)?,
            ];
            deficit.expansion = Some(expansion);
        }
        Ok(Self { view: Some(view), ..deficit })
    }

    fn has_settings(&self) -> bool {
        self.view.iter().any(|view| Self::SETTINGS.iter().any(|key| view.has(key)))
    }

    fn growth(&self) -> Result<Option<Growth>, Error> {
        let view = self.expansion.as_ref().filter(|_| self.k != [None; 2]);
        let growth = Growth::new(self.k[1].unwrap_or(0.0), self.k[0].unwrap_or(K_A));
        view.map(|view| view.check(growth)).transpose()
    }

    fn bastankhah2016(&self) -> Result<Bastankhah2016, Error> {
        Ok(self.growth()?.into_iter().fold(Bastankhah2016::default(), Bastankhah2016::with_growth))
    }

    fn model(&self, analysis: &View, induction: Induction) -> Result<WakeModel, Error> {
        let name = self.name;
        let preset = analysis.check(WakeModel::preset(name))?;
        let Some(view) = &self.view else {
            return Ok(preset.with_deficit(Bastankhah2014::default().with_induction(induction)));
        };
        if matches!(name, "Jensen" | "Bastankhah2016") {
            refuse(view, &["ceps"], name)?;
        }
        if induction == Induction::Madsen && matches!(name, "Bastankhah2016" | "SuperGaussian") {
            let cause = format!("`Madsen`, by {name}, which has its own relation to thrust");
            return Err(analysis.require("axial_induction_model")?.unsupported(cause));
        }
        let ceps = view.optional("ceps", View::positive)?.into_iter();
        let mut model = match name {
            "Jensen" => {
                let wake = Jensen::default().with_induction(induction);
                preset.with_deficit(self.growth()?.into_iter().fold(wake, Jensen::with_growth))
            }
            "Bastankhah2014" => {
                let wake = Bastankhah2014::default().with_induction(induction);
                let wake = self.growth()?.into_iter().fold(wake, Bastankhah2014::with_growth);
                preset.with_deficit(
                    view.check({ ceps }.try_fold(wake, Bastankhah2014::with_initial_width))?,
                )
            }
            "Bastankhah2016" => {
                let wake = self.bastankhah2016()?;
                preset.with_deficit(wake).with_deflection(wake)
            }
            "TurbOPark" => {
                let wake = self.turbopark(view)?.with_induction(induction);
                preset.with_deficit(
                    view.check({ ceps }.try_fold(wake, TurbOPark::with_initial_width))?,
                )
            }
            _ => {
                let wake = SuperGaussian::default();
                let wake = self.growth()?.into_iter().fold(wake, SuperGaussian::with_growth);
                preset.with_deficit(
                    view.check({ ceps }.try_fold(wake, SuperGaussian::with_initial_width))?,
                )
            }
        };
        match view.optional("use_effective_ws", View::flag)? {
            Some(true) => model = model.with_scaling(Scaling::SourceWaked),
            // The other presets already scale by a free speed.
            Some(false) if name == "SuperGaussian" => {
                model = model.with_scaling(Scaling::SourceFree)
            }
            _ => {}
        }
        if let Some(ambient) = view.descend(&["wake_expansion_coefficient", "free_stream_ti"])? {
            model = model.with_ambient_growth(ambient.flag()?);
        }
        Ok(model)
    }

    /// TurbOPark has one constant, A, which tools write as either coefficient.
    fn turbopark(&self, view: &View) -> Result<TurbOPark, Error> {
        let view = self.expansion.as_ref().unwrap_or(view);
        match self.k {
            [None, None] => Ok(TurbOPark::default()),
            [Some(a), Some(b)] if a != 0.0 && b != 0.0 => {
                Err(view.unsupported("both `k_a` and `k_b`, by TurbOPark, which has one constant"))
            }
            [a, b] => view.check(TurbOPark::new(a.unwrap_or(0.0) + b.unwrap_or(0.0))),
        }
    }
}

fn deflection(view: View, model: WakeModel, deficit: &Deficit) -> Result<WakeModel, Error> {
    let view = view.only(&["name", "beta"])?;
    let name = view.require("name")?.choice(&["None", "Jimenez", "Bastankhah2016"])?;
    let beta = view.optional("beta", View::number)?;
    match name {
        "Jimenez" => {
            Ok(model
                .with_deflection(view.check(beta.map_or(Ok(Jimenez::default()), Jimenez::new))?))
        }
        "Bastankhah2016" if deficit.name == name => {
            refuse(&view, &["beta"], "the deflection of Bastankhah2016").map(|()| model)
        }
        "Bastankhah2016" => {
            Err(view.unsupported(format!("`{name}` with the deficit {}", deficit.name)))
        }
        _ => Ok(model.without_deflection()),
    }
}

fn turbulence(view: View, model: WakeModel, induction: Induction) -> Result<WakeModel, Error> {
    // The schema spells it without the second i.
    let view = view.only(&["name", "coefficents", "coefficients"])?;
    let names = ["None", "STF2005", "STF2017", "IEC-TI-2019", "CrespoHernandez", "GCL"];
    let name = view.require("name")?.choice(&names)?;
    let at = view.get("coefficents")?.or(view.get("coefficients")?);
    let constants = at.as_ref().map_or(Ok(Vec::new()), View::numbers)?;
    let at = at.unwrap_or(view);
    Ok(match (name, &constants[..]) {
        ("None", _) => model.without_turbulence(),
        ("STF2005", []) => model.with_turbulence(Frandsen2005),
        ("GCL", []) => model.with_turbulence(Larsen),
        ("STF2017", []) => model.with_turbulence(Frandsen2017::default()),
        ("STF2017", &[c0, c1]) => model.with_turbulence(at.check(Frandsen2017::new(c0, c1))?),
        ("IEC-TI-2019", []) => model.with_turbulence(Iec61400::default()),
        ("IEC-TI-2019", &[c0, c1]) => model.with_turbulence(at.check(Iec61400::new(c0, c1))?),
        ("CrespoHernandez", []) => {
            model.with_turbulence(CrespoHernandez::default().with_induction(induction))
        }
        ("CrespoHernandez", &[c0, c1, c2, c3]) => model.with_turbulence(
            at.check(CrespoHernandez::new([c0, c1, c2, c3]))?.with_induction(induction),
        ),
        _ => {
            return Err(at.unsupported(format!(
                "{} coefficients, by {name}; CrespoHernandez takes 4, and STF2017 and IEC-TI-2019 take 2",
                constants.len()
            )));
        }
    })
}

fn superposition(view: View, model: WakeModel) -> Result<WakeModel, Error> {
    let view = view.only(&["ws_superposition", "ti_superposition"])?;
    let model = match view.optional("ws_superposition", |sum| sum.choice(&SUMS))? {
        Some("Linear") => model.with_superposition(Linear),
        Some("Squared") => model.with_superposition(RootOfSquares),
        Some("Max") => model.with_superposition(Maximum),
        Some(_) => model.with_superposition(Product),
        None => model,
    };
    Ok(match view.optional("ti_superposition", |sum| sum.choice(&SUMS))? {
        Some("Linear") => model.with_turbulence_mixing(Mixing::Linear),
        Some("Squared") => model.with_turbulence_mixing(Mixing::RootOfSquares),
        Some("Max") => model.with_turbulence_mixing(Mixing::Maximum),
        Some(_) => model.with_turbulence_mixing(Mixing::Product),
        None => model,
    })
}

fn rotor_averaging(view: View, mut model: WakeModel) -> Result<WakeModel, Error> {
    const GRID: [&str; 3] = ["grid", "n_x_grid_points", "n_y_grid_points"];
    const EXPONENTS: [&str; 2] = ["wind_speed_exponent_for_ct", "wind_speed_exponent_for_power"];
    const AVERAGES: [&str; 2] = ["wake_averaging", "background_averaging"];
    let view = view.only(&[&GRID[..], &EXPONENTS, &AVERAGES].concat())?;
    let [wake, background] =
        AVERAGES.map(|key| view.optional(key, |v| v.choice(&["center", "grid"])));
    let (mut wake, background) = (wake?, background?);
    if background.is_none() && GRID.iter().any(|key| view.has(key)) {
        wake = wake.or(Some("grid"));
    }
    let [ct, power] = EXPONENTS.map(|key| view.optional(key, View::positive));
    let (ct, power) = (ct?, power?);
    let grid = || {
        let count = |key| view.optional(key, |n| Ok(usize::try_from(n.integer()?).unwrap_or(0)));
        let (across, up) = (count(GRID[1])?, count(GRID[2])?);
        let (across, up) =
            (across.or(up).unwrap_or(GRID_POINTS), up.or(across).unwrap_or(GRID_POINTS));
        let kinds = ["grid", "regular", "square", "polar"];
        let grid = view.check(match view.optional("grid", |kind| kind.choice(&kinds))? {
            Some("polar") => RotorAverage::quadrature(across, up),
            _ => RotorAverage::grid(across, up),
        })?;
        match (ct, power) {
            (None, None) => Ok(grid),
            _ => view.check(grid.of_speeds(ct.unwrap_or(1.0), power.unwrap_or(1.0))),
        }
    };
    if background == Some("grid") {
        model = model.with_background_average(grid()?);
    }
    match wake {
        Some("grid") => Ok(model.with_rotor_average(grid()?)),
        // The mean of one point is the same for every exponent.
        Some(_) => Ok(model.with_rotor_average(RotorAverage::centre())),
        None if background.is_none() && [ct, power].iter().flatten().any(|&n| n != 1.0) => {
            refuse(&view, &EXPONENTS, "a model without `wake_averaging`").map(|()| model)
        }
        None => Ok(model),
    }
}

fn blockage(view: View, model: WakeModel, induction: Induction) -> Result<WakeModel, Error> {
    let view = view.only(&["name", "parameters", "ss_alpha"])?;
    let names = [
        "None",
        "RankineHalfBody",
        "Rathmann",
        "SelfSimilarityDeficit",
        "SelfSimilarityDeficit2020",
    ];
    let name = view.require("name")?.choice(&names)?;
    if name == "None" {
        return Ok(model);
    } else if view.get("parameters")?.is_some_and(|list| list.length() > 0) {
        refuse(
            &view,
            &["parameters"],
            &format!("{name}, since windIO does not say what they mean"),
        )?;
    }
    let similar = match name {
        "SelfSimilarityDeficit" => SelfSimilar::original(),
        "SelfSimilarityDeficit2020" => SelfSimilar::default(),
        _ => {
            refuse(&view, &["ss_alpha"], name)?;
            return Ok(match name {
                "Rathmann" => model.with_blockage(Rathmann::default().with_induction(induction)),
                _ => model.with_blockage(RankineHalfBody::default().with_induction(induction)),
            });
        }
    };
    let mut alpha = view.optional("ss_alpha", View::number)?.into_iter();
    let similar = view.check(alpha.try_fold(similar, SelfSimilar::with_alpha))?;
    Ok(model.with_blockage(similar.with_induction(induction)))
}
