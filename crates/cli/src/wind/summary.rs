//! The figures that `leeward wind` reports. Their names are the keys of its JSON.

use anyhow::{Result, bail};
use jiff::Timestamp;
use jiff::tz::Offset;
use leeward::Shear;
use leeward::formats::table::Wind;
use leeward::wind_resource::{
    Climate, Error, FitMethod, Goodness, Sectors, Sensor, SpeedBins, TimeSeries, Weibull,
    WeibullRose, WindRose, mean_direction, shear,
};
use serde::Serialize;

use crate::output::Output;
use crate::plain::records::STUCK_RECORDS;

/// What a file does not show is `None`, or an empty list.
#[derive(Serialize, Default)]
pub struct Summary {
    pub records: Option<usize>,
    pub dropped: Option<usize>,
    pub mean_speed: f64,
    pub mean_direction: Option<f64>,
    pub height: Option<f64>,
    pub weibull_a: Option<f64>,
    pub weibull_k: Option<f64>,
    pub fit: Option<Fit>,
    pub sector_direction: Vec<f64>,
    pub sector_frequency: Vec<f64>,
    pub sector_weibull_a: Vec<Option<f64>>,
    pub sector_weibull_k: Vec<Option<f64>>,
    pub sector_ks_distance: Vec<Option<f64>>,
    pub shear_exponent: Option<f64>,
    pub roughness_length: Option<f64>,
    pub air_density: Option<f64>,
    /// The mean in the bin from 14.5 to 15.5 m/s, by which turbines are classed.
    pub turbulence_intensity_15: Option<f64>,
    pub sector_turbulence_intensity: Vec<Option<f64>>,
    pub turbulence_by_speed: Vec<Intensity>,
    pub coverage: Option<Coverage>,
    pub stuck: Vec<Stuck>,
}

#[derive(Serialize)]
pub struct Fit {
    pub method: &'static str,
    pub ks_distance: f64,
    pub r_squared: f64,
    pub mean_error: f64,
    pub energy_error: f64,
}

#[derive(Serialize)]
pub struct Intensity {
    pub speed: f64,
    pub records: usize,
    pub mean: f64,
}

#[derive(Serialize)]
pub struct Coverage {
    pub start: String,
    pub end: String,
    pub step_seconds: i64,
    pub fraction: f64,
    pub gaps: usize,
    pub longest_gap_seconds: i64,
    pub repeated: usize,
    pub out_of_order: usize,
    pub month_records: [usize; 12],
    pub weighted_by_month: bool,
}

#[derive(Serialize)]
pub struct Stuck {
    pub sensor: &'static str,
    pub start: Option<String>,
    pub records: usize,
    pub value: f64,
}

/// Below this speed in m/s no turbine runs, and the intensity is that of a drifting calm.
const RUNNING: f64 = 3.5;

fn date(seconds: i64) -> String {
    Timestamp::from_second(seconds)
        .map(|time| Offset::UTC.to_datetime(time).to_string())
        .unwrap_or_default()
}

impl Summary {
    pub fn new(
        wind: &Wind,
        sectors: Option<Sectors>,
        method: FitMethod,
        output: &Output,
    ) -> Result<Self> {
        let mut summary =
            Self { height: wind.height, air_density: wind.air_density, ..Self::default() };
        let fitted = match &wind.climate {
            Climate::Series(series) => summary.add_records(
                series,
                &sectors.map_or(Sectors::centred_on_north(12), Ok)?,
                method,
            ),
            Climate::Table(rose) => summary
                .add_table(&rose.resampled(sectors.as_ref().unwrap_or(rose.sectors())), method),
            Climate::Weibull(rose) => summary.add_rose(rose, sectors, method),
            Climate::Site(site) => summary.add_rose(&site.mean_rose()?, sectors, method),
            _ => bail!("this kind of wind has no summary"),
        };
        match fitted {
            // Steady wind has a mean and a rose, even if it has no Weibull distribution.
            Err(cause @ Error::Unsuitable { .. }) => output.note(cause),
            other => other?,
        }
        let height = wind.height.unwrap_or(100.0);
        if let Ok(Shear::PowerLaw { exponent, .. }) = shear::fit_power_law(&wind.profile, height) {
            summary.shear_exponent = Some(exponent);
        }
        if let Ok(Shear::LogLaw { roughness, .. }) = shear::fit_log_law(&wind.profile, height) {
            summary.roughness_length = Some(roughness);
        }
        Ok(summary)
    }

    fn add_frequencies(&mut self, sectors: &Sectors, frequencies: Vec<f64>) {
        self.sector_direction = sectors.centres().iter().map(|centre| centre.degrees()).collect();
        let weighted = sectors.centres().iter().copied().zip(frequencies.iter().copied());
        self.mean_direction = mean_direction(weighted).map(|mean| mean.degrees());
        self.sector_frequency = frequencies;
        let unknown = vec![None; sectors.count()];
        (self.sector_weibull_a, self.sector_weibull_k) = (unknown.clone(), unknown.clone());
        (self.sector_ks_distance, self.sector_turbulence_intensity) = (unknown.clone(), unknown);
    }

    fn add_fit(&mut self, weibull: Weibull, goodness: Goodness, method: FitMethod) {
        (self.weibull_a, self.weibull_k) = (Some(weibull.scale()), Some(weibull.shape()));
        let Goodness { ks_distance, r_squared, mean_error, energy_error, .. } = goodness;
        let method = match method {
            FitMethod::Moments => "moments",
            FitMethod::EnergyPreserving => "energy",
            _ => "likelihood",
        };
        self.fit = Some(Fit { method, ks_distance, r_squared, mean_error, energy_error });
    }

    fn add_sectors(&mut self, rose: &WeibullRose, goodness: &[Option<Goodness>]) {
        self.sector_weibull_a = rose.distributions().iter().map(|w| Some(w.scale())).collect();
        self.sector_weibull_k = rose.distributions().iter().map(|w| Some(w.shape())).collect();
        self.sector_ks_distance = goodness.iter().map(|g| g.map(|g| g.ks_distance)).collect();
    }

    fn add_table(&mut self, table: &WindRose, method: FitMethod) -> Result<(), Error> {
        self.mean_speed = table.mean_speed();
        self.add_frequencies(table.sectors(), table.frequencies());
        let (weibull, rose) = (table.fit(method)?, table.fit_sectors(method)?);
        self.add_fit(weibull, table.goodness(&weibull)?, method);
        self.add_sectors(&rose, &table.sector_goodness(&rose));
        Ok(())
    }

    fn add_rose(
        &mut self,
        rose: &WeibullRose,
        sectors: Option<Sectors>,
        method: FitMethod,
    ) -> Result<(), Error> {
        let bins = SpeedBins::up_to(100.0, 1000)?;
        self.add_table(&rose.tabulated(sectors.as_ref().unwrap_or(rose.sectors()), &bins), method)?;
        self.mean_speed = rose.mean_speed();
        if sectors.is_none() {
            self.sector_frequency = rose.frequencies().to_vec();
            self.add_sectors(rose, &vec![None; rose.sectors().count()]);
        }
        Ok(())
    }

    fn add_records(
        &mut self,
        series: &TimeSeries,
        sectors: &Sectors,
        method: FitMethod,
    ) -> Result<(), Error> {
        (self.records, self.dropped) = (Some(series.records()), Some(series.dropped()));
        self.mean_speed = series.mean_speed();
        self.add_frequencies(sectors, series.frequencies(sectors));
        let weighted = series.directions().iter().copied().zip(series.probabilities());
        self.mean_direction = mean_direction(weighted).map(|mean| mean.degrees());
        self.add_quality(series);
        self.add_turbulence(series, sectors)?;
        let (weibull, rose) = (series.fit(method)?, series.fit_sectors(sectors, method)?);
        self.add_fit(weibull, series.goodness(&weibull)?, method);
        self.add_sectors(&rose, &series.sector_goodness(&rose));
        Ok(())
    }

    fn add_quality(&mut self, series: &TimeSeries) {
        self.coverage = series.coverage().map(|coverage| Coverage {
            start: date(coverage.start),
            end: date(coverage.end),
            step_seconds: coverage.step,
            fraction: coverage.fraction,
            gaps: coverage.gaps.len(),
            longest_gap_seconds: coverage
                .gaps
                .iter()
                .map(|gap| gap.end - gap.start)
                .max()
                .unwrap_or(0),
            repeated: coverage.repeated,
            out_of_order: coverage.out_of_order,
            month_records: coverage.month_records,
            weighted_by_month: series.has_month_weights(),
        });
        let describe = |run: leeward::wind_resource::Stuck| Stuck {
            sensor: if run.sensor == Sensor::Vane { "vane" } else { "anemometer" },
            start: series.times().map(|times| date(times[run.records.start])),
            records: run.records.len(),
            value: run.value,
        };
        self.stuck = series.stuck(STUCK_RECORDS).into_iter().map(describe).collect();
    }

    /// The table fills in its empty cells, so only those that have records are reported.
    fn add_turbulence(&mut self, series: &TimeSeries, sectors: &Sectors) -> Result<(), Error> {
        let (bins, running) = (series.speed_bins()?, SpeedBins::from_edges(vec![RUNNING, 200.0])?);
        let (mut by_speed, mut by_sector) = (vec![0; bins.count()], vec![0; sectors.count()]);
        let intensities = series.turbulence_intensities().unwrap_or_default();
        for record in (0..intensities.len()).filter(|&record| !intensities[record].is_nan()) {
            let speed = series.speeds()[record];
            bins.index(speed).into_iter().for_each(|bin| by_speed[bin] += 1);
            by_sector[sectors.index(series.directions()[record])] += usize::from(speed >= RUNNING);
        }
        if let Some(table) = series.turbulence(&Sectors::centred_on_north(1)?, &bins)? {
            let rows = bins.centres().iter().zip(by_speed).zip(table.values());
            let rows = rows.map(|((&speed, records), &mean)| Intensity { speed, records, mean });
            self.turbulence_by_speed = rows.filter(|row| row.records > 0).collect();
        }
        self.turbulence_intensity_15 =
            self.turbulence_by_speed.iter().find(|row| row.speed == 15.0).map(|row| row.mean);
        if let Some(table) = series.turbulence(sectors, &running)? {
            let means = table.values().into_iter().zip(by_sector);
            self.sector_turbulence_intensity =
                means.map(|(&mean, count)| (count > 0).then_some(mean)).collect();
        }
        Ok(())
    }
}
