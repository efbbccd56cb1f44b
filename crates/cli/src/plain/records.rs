//! Reading the wind from a table or from WAsP, and making it ready for a farm.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use leeward::formats::table::{self, Column, DateOrder, Options, Wind};
use leeward::formats::wasp;
use leeward::wind_resource::{Climate, FitMethod, Sectors, TimeSeries, shear};
use leeward::{Farm, Shear};

use super::flags::{Reading, named};
use super::{is, is_windio, shown};
use crate::output::Output;

/// A reading that stands still for this many records, two hours of the usual ones, is suspect.
pub const STUCK_RECORDS: usize = 12;

const WIND: &str = "The wind's file";

#[derive(ValueEnum, Clone, Copy, PartialEq)]
enum Order {
    #[value(name = "day-first")]
    Day,
    #[value(name = "month-first")]
    Month,
    #[value(name = "year-first")]
    Year,
}

#[derive(clap::Args, Clone, Default, PartialEq)]
#[group(skip)]
pub struct Args {
    /// The column of mean speeds, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "wind", help_heading = WIND)]
    speed_column: Option<String>,
    /// The column of directions [default: the one nearest the speed in height]
    #[arg(long, value_name = "COLUMN", requires = "wind", help_heading = WIND)]
    direction_column: Option<String>,
    /// The column of dates, or none
    #[arg(long, value_name = "COLUMN", requires = "wind", help_heading = WIND)]
    time_column: Option<String>,
    /// The column of turbulence intensity or of the speed's standard deviation, or none
    #[arg(long, value_name = "COLUMN", requires = "wind", help_heading = WIND)]
    turbulence_column: Option<String>,
    /// m/s, km/h, knots or mph [default: the heading's, or else m/s]
    #[arg(long, value_name = "UNIT", requires = "wind", help_heading = WIND)]
    speed_unit: Option<String>,
    /// deg or rad [default: the heading's, or else deg]
    #[arg(long, value_name = "UNIT", requires = "wind", help_heading = WIND)]
    direction_unit: Option<String>,
    /// How to read a date such as 01/02/03 [default: the way that makes the records regular]
    #[arg(long, value_name = "ORDER", requires = "wind", help_heading = WIND)]
    date_order: Option<Order>,
    /// The height at which the speeds hold [default: the file's]
    #[arg(long, value_name = "METRES", requires = "wind", help_heading = WIND)]
    measurement_height: Option<f64>,
    /// Drop runs of 12 records or more with one speed or one direction
    #[arg(long, requires = "wind", help_heading = WIND)]
    drop_stuck: bool,
    /// Give each calendar month its true share of the year, however many records it has
    #[arg(long, requires = "wind", help_heading = WIND)]
    weight_months: bool,
}

impl Args {
    pub fn read(&self, path: &Path, reading: &Reading, output: &Output) -> Result<Wind> {
        let name = path.display();
        ensure!(!is_windio(path), "{name} is windIO; give records, a rose, or a WAsP file");
        let as_table = || table::read_wind(path, &self.options(reading));
        let wasp = match path {
            _ if is(path, &["wrg", "rsf"]) => Some(wasp::read_wrg(path)?),
            // Tab-separated records are sometimes saved as .tab too.
            _ if is(path, &["tab"]) => wasp::read_tab(path)
                .map(Some)
                .or_else(|e| as_table().map(|_| None).map_err(|_| e))?,
            _ => None,
        };
        let only_height = Self { measurement_height: self.measurement_height, ..Self::default() };
        ensure!(
            wasp.is_none() || *self == only_height,
            "{name} has no columns or records; leave out the flags for them"
        );
        let mut wind = shown(wasp.map_or_else(as_table, Ok)?, output);
        if let Some(height) = self.measurement_height {
            ensure!(
                height > 0.0 && height.is_finite(),
                "--measurement-height must be positive, but is {height}"
            );
            wind.height = Some(height);
        }
        wind.climate = match wind.climate {
            Climate::Series(series) => {
                Climate::Series(self.clean(series).with_context(|| name.to_string())?)
            }
            _ if self.drop_stuck || self.weight_months => {
                bail!("{name} holds no records to drop or weight")
            }
            other => other,
        };
        Ok(wind)
    }

    fn options(&self, reading: &Reading) -> Options {
        let columns = [
            (Column::Speed, &self.speed_column),
            (Column::Direction, &self.direction_column),
            (Column::Time, &self.time_column),
            (Column::Turbulence, &self.turbulence_column),
        ];
        let units = [(Column::Speed, &self.speed_unit), (Column::Direction, &self.direction_unit)];
        let order = self.date_order.map(|order| match order {
            Order::Day => DateOrder::DayFirst,
            Order::Month => DateOrder::MonthFirst,
            Order::Year => DateOrder::YearFirst,
        });
        order.into_iter().fold(named(reading.options(), &columns, &units), Options::with_date_order)
    }

    fn clean(&self, mut series: TimeSeries) -> Result<TimeSeries> {
        if self.drop_stuck {
            series = series.without_stuck(STUCK_RECORDS).context("--drop-stuck")?;
        }
        if self.weight_months {
            series = series.with_month_weights().context("--weight-months")?;
        }
        Ok(series)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Law {
    Exponent(f64),
    FitPower,
    FitLog,
}

fn law(text: &str) -> Result<Law, &'static str> {
    match text {
        "fit" => Ok(Law::FitPower),
        "fit-log" => Ok(Law::FitLog),
        number => {
            number.parse().map(Law::Exponent).map_err(|_| "expected an exponent, fit or fit-log")
        }
    }
}

#[derive(ValueEnum, Clone, Copy, PartialEq)]
enum Form {
    /// Bins of 1° and 1 m/s
    Table,
    /// Twelve Weibull sectors that keep the wind's energy
    Weibull,
}

/// How the wind that was read is put to use.
#[derive(clap::Args, Clone, Default, PartialEq)]
#[group(skip)]
pub struct Usage {
    /// A power law's exponent, or fit or fit-log to take it from the mast's heights [default: none]
    #[arg(long, value_name = "ALPHA", value_parser = law, requires = "wind", allow_negative_numbers = true, help_heading = WIND)]
    shear: Option<Law>,
    /// Sum up records before use, which is faster in a search [default: a flow case for each
    /// record]
    #[arg(long, value_name = "FORM", requires = "wind", help_heading = WIND)]
    wind_as: Option<Form>,
}

impl Usage {
    pub fn has_shear(&self) -> bool {
        self.shear.is_some()
    }

    pub fn prepare(&self, wind: Wind, farm: &Farm, output: &Output) -> Result<Climate> {
        let shear = self.shear(&wind, output)?;
        let apart = |height: &f64| farm.turbines().any(|t| (t.hub_height() - height).abs() > 0.5);
        if let Some(height) = wind.height.filter(apart).filter(|_| shear.is_none()) {
            output.note(format_args!(
                "the wind at {height} m is used for hubs at other heights; to scale it give --shear"
            ));
        }
        if let Climate::Series(series) = &wind.climate {
            doubts(series).into_iter().for_each(|doubt| output.note(doubt));
        }
        if let Climate::Site(site) = &wind.climate
            && let Some([[west, .., east], [south, .., north], _]) = site.axes()
        {
            output.note(format_args!(
                "the grid spans x {west} to {east} and y {south} to {north}; a search \
                 gives places beyond it the wind of its edge"
            ));
        }
        let degrees = Sectors::centred_on_north(360)?;
        let climate = match (wind.climate, self.wind_as) {
            (Climate::Series(series), Some(Form::Table)) => {
                Climate::Table(series.binned(&degrees, &series.speed_bins()?)?)
            }
            (Climate::Series(series), Some(Form::Weibull)) => Climate::Weibull(
                series.fit_sectors(&Sectors::centred_on_north(12)?, FitMethod::EnergyPreserving)?,
            ),
            (Climate::Table(rose), Some(Form::Weibull)) => {
                Climate::Weibull(rose.fit_sectors(FitMethod::EnergyPreserving)?)
            }
            // Wakes are narrower than sectors, so a sector's centre cannot stand for all of it.
            (Climate::Table(rose), _)
                if (4..360).contains(&rose.sectors().count()) && is_even(rose.sectors()) =>
            {
                Climate::Table(rose.resampled(&degrees))
            }
            (Climate::Weibull(_) | Climate::Site(_), Some(Form::Table)) => {
                bail!("--wind-as table needs records or a table")
            }
            (other, _) => other,
        };
        Ok(shear.into_iter().fold(climate, Climate::with_shear))
    }

    fn shear(&self, wind: &Wind, output: &Output) -> Result<Option<Shear>> {
        let Some(law) = self.shear else { return Ok(None) };
        let height = wind
            .height
            .context("--shear needs the height of the speeds; give --measurement-height")?;
        let shear = match law {
            Law::Exponent(exponent) => {
                return Ok(Some(Shear::power_law(height, exponent).context("--shear")?));
            }
            Law::FitPower => shear::fit_power_law(&wind.profile, height).context("--shear fit")?,
            Law::FitLog => shear::fit_log_law(&wind.profile, height).context("--shear fit-log")?,
        };
        match shear {
            Shear::PowerLaw { exponent, .. } => {
                output.note(format_args!("the fitted shear exponent is {exponent:.4}"))
            }
            Shear::LogLaw { roughness, .. } => {
                output.note(format_args!("the fitted roughness length is {roughness:.3e} m"))
            }
            _ => {}
        }
        Ok(Some(shear))
    }
}

/// Whether the sectors are of one width. A list of a few chosen directions is no rose to resample.
fn is_even(sectors: &Sectors) -> bool {
    let mean = 360.0 / sectors.count() as f64;
    sectors.arcs_degrees().iter().all(|(_, width)| (width / mean - 1.0).abs() < 0.1)
}

/// The reasons why `series` may not stand for a year.
pub fn doubts(series: &TimeSeries) -> Vec<String> {
    let mut doubts = Vec::new();
    if let Some(coverage) = series.coverage() {
        let days = (coverage.end + coverage.step - coverage.start) as f64 / 86_400.0;
        let (years, weighted) = (days / 365.25, series.has_month_weights());
        if days < 360.0 {
            doubts.push(format!(
                "the records span {days:.1} days, so they do not stand for a whole year"
            ));
        } else if !weighted && (years - years.round()).abs() > 0.03 * years {
            doubts.push(format!(
                "the records span {years:.2} years, so some seasons count more than others; \
                 see --weight-months"
            ));
        }
        if !coverage.gaps.is_empty() {
            doubts.push(format!(
                "the records cover {:.2} % of their period; gaps: {}",
                100.0 * coverage.fraction,
                coverage.gaps.len()
            ));
        }
        if coverage.repeated > 0 {
            doubts.push(format!(
                "records that repeat an earlier time, and are kept: {}",
                coverage.repeated
            ));
        }
    }
    let stuck = series.stuck(STUCK_RECORDS);
    if let Some(longest) = stuck.iter().map(|run| run.records.len()).max() {
        let runs = stuck.len();
        doubts.push(format!(
            "runs in which a sensor stands still: {runs}, the longest of {longest} records; \
             they are kept unless you give --drop-stuck"
        ));
    }
    doubts
}
