//! A farm in its wind, with the results that objectives share.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use leeward_core::{Farm, FlowCases};
use leeward_wake_models::{Aep, Solution, WakeModel};

use crate::Error;

type Shared = Arc<dyn Any + Send + Sync>;

/// A farm in its wind: what objectives and constraints judge.
///
/// Wakes are solved when first asked for and then kept, so any number of objectives and constraints
/// share one solve, and those that need none pay for none.
#[derive(Debug)]
pub struct Design {
    farm: Farm,
    model: WakeModel,
    cases: FlowCases,
    aep: OnceLock<Aep>,
    solution: OnceLock<Solution>,
    shared: Mutex<Vec<(Shared, Shared)>>,
}

impl Design {
    /// `farm` in the wind `cases`, with wakes by `model`.
    pub fn new(farm: Farm, model: &WakeModel, cases: &FlowCases) -> Self {
        Self {
            farm,
            model: model.clone(),
            cases: cases.clone(),
            aep: OnceLock::new(),
            solution: OnceLock::new(),
            shared: Mutex::default(),
        }
    }

    /// Another farm in the same wind, with the same model.
    pub fn with_farm(&self, farm: Farm) -> Self {
        Self::new(farm, &self.model, &self.cases)
    }

    /// The turbines and their positions.
    pub fn farm(&self) -> &Farm {
        &self.farm
    }

    /// The wake model.
    pub fn model(&self) -> &WakeModel {
        &self.model
    }

    /// The wind.
    pub fn cases(&self) -> &FlowCases {
        &self.cases
    }

    /// The annual energy, in all and by turbine.
    pub fn aep(&self) -> Result<&Aep, Error> {
        kept(&self.aep, || Ok(self.model.aep(&self.farm, &self.cases)?))
    }

    /// Speed, power and turbulence at every turbine in every flow case.
    pub fn solution(&self) -> Result<&Solution, Error> {
        kept(&self.solution, || Ok(self.model.solve(&self.farm, &self.cases)?))
    }

    /// The result of `compute`, worked out once for this design and for keys equal to `key`.
    ///
    /// This lets a cost and a limit share one cable route or one battery. The key must hold all
    /// that the result depends on, apart from the design: usually it is the objective itself.
    pub fn shared<K, T>(
        &self,
        key: &K,
        compute: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error>
    where
        K: PartialEq + Clone + Send + Sync + 'static,
        T: Send + Sync + 'static,
    {
        let entries = || self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let known = entries()
            .iter()
            .filter(|(other, _)| other.downcast_ref() == Some(key))
            .find_map(|(_, value)| Arc::clone(value).downcast().ok());
        if let Some(value) = known {
            return Ok(value);
        }
        let value = Arc::new(compute()?);
        entries().push((Arc::new(key.clone()), value.clone()));
        Ok(value)
    }
}

/// Computes outside the cell's lock: a thread that waits there for rayon could wait for itself.
fn kept<T>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = compute()?;
    Ok(cell.get_or_init(|| value))
}
