//! The power and energy that a battery needs, from periods of a series.

use ndarray::{Array1, ArrayView1};
use rayon::prelude::*;

use crate::error::{Error, check};
use crate::series::check_per_unit;
use crate::sizing::demand;
use crate::{Estimate, Series, Sizing};

/// The battery that a series needs, and how the series behaves without one.
#[derive(Debug, Clone, PartialEq)]
pub struct Rating {
    power: Estimate,
    energy: Estimate,
    fluctuation_index: Estimate,
    curtailment: Estimate,
    mean_power: f64,
    time_held: f64,
    peaks: Array1<f64>,
    swings: Array1<f64>,
    histogram: Histogram,
}

impl Rating {
    /// The power rating.
    pub fn power_pu(&self) -> Estimate {
        self.power
    }

    /// The energy rating: the energy that must be usable between the limits of charge.
    pub fn energy_puh(&self) -> Estimate {
        self.energy
    }

    /// The mean size of the deviations that leave the band, in per cent of the rated power.
    pub fn fluctuation_index_percent(&self) -> Estimate {
        self.fluctuation_index
    }

    /// The mean power that a plant without a battery would shed. Times 8760 h it is a year's energy.
    ///
    /// As in the paper's equation 35, the band here is a share of the forecast, not of the rating.
    pub fn curtailment_pu(&self) -> Estimate {
        self.curtailment
    }

    /// The mean power.
    pub fn mean_power_pu(&self) -> f64 {
        self.mean_power
    }

    /// The share of the time in which the plant alone is within the band, or on the limited ramp.
    pub fn time_held_without_battery(&self) -> f64 {
        self.time_held
    }

    /// The largest battery power that each period asks for.
    pub fn period_peaks_pu(&self) -> ArrayView1<'_, f64> {
        self.peaks.view()
    }

    /// The swing of stored energy in each period, with power held to the rating.
    pub fn period_swings_puh(&self) -> ArrayView1<'_, f64> {
        self.swings.view()
    }

    /// How the power less its forecast is distributed.
    pub fn histogram(&self) -> &Histogram {
        &self.histogram
    }
}

const BINS_PER_PU: f64 = 100.0;
const BINS: usize = 200;

/// Deviations from the forecast in bins of 0.01 p.u. from -1 to 1. The end bins hold any beyond.
#[derive(Debug, Clone, PartialEq)]
pub struct Histogram {
    counts: [u64; BINS],
}

impl Histogram {
    /// The edges of the bins, one more than there are bins.
    pub fn edges_pu(&self) -> Array1<f64> {
        Array1::from_shape_fn(BINS + 1, |edge| (edge as f64 - BINS_PER_PU) / BINS_PER_PU)
    }

    /// The share of the samples in each bin.
    pub fn shares(&self) -> Array1<f64> {
        let total = self.counts.iter().sum::<u64>() as f64;
        self.counts.iter().map(|&count| count as f64 / total).collect()
    }
}

/// A period's power and the reference that it is held to.
#[derive(Default)]
struct Period {
    power: Vec<f64>,
    reference: Vec<f64>,
}

/// All that is kept of a period. Apart from the peak and the swing, these are sums over its samples.
#[derive(Clone, Copy, Default)]
struct Summary {
    peak: f64,
    swing: f64,
    samples: f64,
    power: f64,
    outside: f64,
    outside_size: f64,
    curtailed: f64,
}

impl Period {
    fn summary(&self, sizing: &Sizing, step: f64, histogram: &mut Histogram) -> Summary {
        let tolerance = sizing.rule.tolerance();
        let mut sum = Summary { samples: self.power.len() as f64, ..Summary::default() };
        let mut largest = 0.0;
        for (&power, &reference) in self.power.iter().zip(&self.reference) {
            let deviation = power - reference;
            let (size, outside) = (deviation.abs(), f64::from(deviation.abs() > tolerance));
            largest = if size > largest { size } else { largest };
            sum.power += power;
            sum.outside += outside;
            sum.outside_size += outside * size;
            sum.curtailed += (deviation - tolerance * reference).max(0.0);
            histogram.counts[(((deviation + 1.0) * BINS_PER_PU) as u32 as usize).min(BINS - 1)] +=
                1;
        }
        let peak = (largest - tolerance).max(0.0);
        Summary { peak, swing: self.swing(sizing, step, peak), ..sum }
    }

    /// The range of the stored energy when the battery's power is held to `limit` (equation 20).
    fn swing(&self, sizing: &Sizing, step: f64, limit: f64) -> f64 {
        let tolerance = sizing.rule.tolerance();
        let demands =
            self.power.iter().zip(&self.reference).map(|(&p, &r)| demand(p, r, tolerance));
        let (least, most) = sizing.cells(step).extremes(demands.map(|d| d.max(-limit).min(limit)));
        most - least
    }
}

impl Sizing {
    /// Rates a battery for `series`.
    ///
    /// Persistence has no forecast for the first horizon of a measured series, so its periods start
    /// after that. The last period may be short.
    pub fn size(&self, series: &Series) -> Result<Rating, Error> {
        let judged = self.judged(series)?;
        let periods = judged.power.len().div_ceil(judged.period);
        self.rate(periods, series.step(), &|| {
            Box::new(|index, period| {
                let range =
                    index * judged.period..judged.power.len().min((index + 1) * judged.period);
                judged.power[range.clone()].clone_into(&mut period.power);
                judged.reference[range].clone_into(&mut period.reference);
                Ok(())
            })
        })
    }

    /// Rates a battery for `periods` [periodic](Series::periodic) realisations that are made on
    /// demand, in parallel, and not kept.
    ///
    /// Each worker calls `generator` once, and then its result with rising indices and a period of
    /// per-unit power to fill at intervals of `step`. The periods that exceed the power rating are
    /// asked for twice, so an index must always give the same series.
    ///
    /// ```
    /// use leeward_storage_sizing::{Error, Sizing, Technology};
    ///
    /// let sizing = Sizing::new(Technology::LITHIUM_ION_2015);
    /// let rating = sizing.size_generated(100, 3600.0, || {
    ///     |index: usize, power: &mut [f64]| {
    ///         power.copy_from_slice(&[0.0, (index + 1) as f64 / 100.0]);
    ///         Ok::<_, Error>(())
    ///     }
    /// })?;
    /// assert!((rating.power_pu().value - 0.86).abs() < 1e-12);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn size_generated<G, E>(
        &self,
        periods: usize,
        step: f64,
        generator: impl Fn() -> G + Sync,
    ) -> Result<Rating, E>
    where
        G: FnMut(usize, &mut [f64]) -> Result<(), E>,
        E: From<Error> + Send,
    {
        let expected = "between 1 and 1e7";
        check("the number of realisations", periods as f64, expected, |n| {
            (1.0..=1e7).contains(&n)
        })?;
        let (samples, follower) = (self.period_samples(step)?, self.follower(step, true)?);
        self.rate(periods, step, &|| {
            let mut generate = generator();
            Box::new(move |index, period| {
                period.power.resize(samples, 0.0);
                period.reference.resize(samples, 0.0);
                generate(index, &mut period.power)?;
                check_per_unit("generated power", &period.power, index * samples)?;
                follower.follow(&period.power, &mut period.reference);
                Ok(())
            })
        })
    }

    fn rate<E: Send>(&self, periods: usize, step: f64, source: &Source<E>) -> Result<Rating, E> {
        let all: Vec<usize> = (0..periods).collect();
        let (mut summaries, histogram) =
            visit(&all, source, |period, histogram| period.summary(self, step, histogram))?;
        let peaks: Vec<f64> = summaries.iter().map(|summary| summary.peak).collect();
        let power = Estimate::quantile(peaks.clone(), self.power_quantile);

        // Only the periods that exceed the rating have another swing under it.
        let limited: Vec<usize> = all.into_iter().filter(|&i| peaks[i] > power.value).collect();
        let (swings, _) =
            visit(&limited, source, |period, _| period.swing(self, step, power.value))?;
        limited.iter().zip(swings).for_each(|(&index, swing)| summaries[index].swing = swing);

        let swings: Vec<f64> = summaries.iter().map(|summary| summary.swing).collect();
        let ratio =
            |terms: fn(&Summary) -> (f64, f64)| Estimate::ratio(summaries.iter().map(terms));
        Ok(Rating {
            power,
            energy: Estimate::quantile(swings.clone(), self.energy_quantile),
            fluctuation_index: ratio(|s| (100.0 * s.outside_size, s.outside)),
            curtailment: ratio(|s| (s.curtailed, s.samples)),
            mean_power: ratio(|s| (s.power, s.samples)).value,
            time_held: 1.0 - ratio(|s| (s.outside, s.samples)).value,
            peaks: peaks.into(),
            swings: swings.into(),
            histogram,
        })
    }
}

/// Makes, for one worker, the function that loads a period by its index.
type Source<'a, E> = dyn Fn() -> Loader<'a, E> + Sync + 'a;
type Loader<'a, E> = Box<dyn FnMut(usize, &mut Period) -> Result<(), E> + 'a>;

/// The `measure` of each period of `indices`, in order, and the deviations that it counted.
fn visit<T: Send, E: Send>(
    indices: &[usize],
    source: &Source<E>,
    measure: impl Fn(&Period, &mut Histogram) -> T + Sync,
) -> Result<(Vec<T>, Histogram), E> {
    let empty = Histogram { counts: [0; BINS] };
    let run = |indices: &[usize]| {
        let (mut load, mut period, mut histogram) = (source(), Period::default(), empty.clone());
        let mut measures = Vec::with_capacity(indices.len());
        for &index in indices {
            load(index, &mut period)?;
            measures.push(measure(&period, &mut histogram));
        }
        Ok((measures, histogram))
    };
    let length = indices.len().div_ceil(16 * rayon::current_num_threads()).max(1);
    let runs: Vec<Result<_, E>> = indices.par_chunks(length).map(run).collect();
    let (mut all, mut total) = (Vec::with_capacity(indices.len()), empty.clone());
    for run in runs {
        let (measures, histogram) = run?;
        all.extend(measures);
        total.counts.iter_mut().zip(histogram.counts).for_each(|(sum, count)| *sum += count);
    }
    Ok((all, total))
}
