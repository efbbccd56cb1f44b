//! The flags that settle what a table leaves open.

use clap::{Command, ValueEnum};
use leeward::formats::Projection;
use leeward::formats::table::{Column, DecimalMark, Options};

/// Lets `--speed` and `--direction` name columns, in every command that has no other use for them.
pub fn with_short_aliases(command: Command) -> Command {
    command.mut_subcommands(|command| {
        let taken: Vec<String> =
            command.get_arguments().filter_map(|a| a.get_long()).map(str::to_owned).collect();
        command.mut_args(|argument| {
            let short = match argument.get_long() {
                Some("speed-column") => "speed",
                Some("direction-column") => "direction",
                _ => return argument,
            };
            if taken.iter().any(|long| long == short) {
                argument
            } else {
                argument.visible_alias(short)
            }
        })
    })
}

/// `options` with the columns and the units that flags name.
pub fn named(
    mut options: Options,
    columns: &[(Column, &Option<String>)],
    units: &[(Column, &Option<String>)],
) -> Options {
    for (column, name) in columns {
        options = name.iter().fold(options, |options, name| options.with_column(*column, name));
    }
    for (column, unit) in units {
        options = unit.iter().fold(options, |options, unit| options.with_unit(*column, unit));
    }
    options
}

#[derive(ValueEnum, Clone, Copy)]
enum Mark {
    Point,
    Comma,
}

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Reading {
    /// The sheet of a workbook [default: the one with the right columns]
    #[arg(long, value_name = "NAME", help_heading = "Every table")]
    sheet: Option<String>,
    /// The code page, such as windows-1251 [default: found from the file]
    #[arg(long, value_name = "NAME", help_heading = "Every table")]
    encoding: Option<String>,
    /// The sign before the decimals [default: found from the numbers]
    #[arg(long, value_name = "MARK", help_heading = "Every table")]
    decimal_mark: Option<Mark>,
}

impl Reading {
    pub fn options(&self) -> Options {
        let mark = self.decimal_mark.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        let options = mark.into_iter().fold(Options::new(), Options::with_decimal_mark);
        let options = self.sheet.iter().fold(options, Options::with_sheet);
        self.encoding.iter().fold(options, Options::with_encoding)
    }
}

const PLACES: &str = "Tables of places (columns go by name, or by number from 1)";

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Places {
    /// The column of eastings or longitudes
    #[arg(long, value_name = "COLUMN", help_heading = PLACES)]
    x_column: Option<String>,
    /// The column of northings or latitudes
    #[arg(long, value_name = "COLUMN", help_heading = PLACES)]
    y_column: Option<String>,
    /// The column of turbine types, or none
    #[arg(long, value_name = "COLUMN", requires = "layout", help_heading = PLACES)]
    type_column: Option<String>,
    /// The column of heights above the ground, or none
    #[arg(long, value_name = "COLUMN", help_heading = PLACES)]
    height_column: Option<String>,
    /// m, km, ft, or deg for longitude and latitude [default: the headings', or else m]
    #[arg(long, value_name = "UNIT", help_heading = PLACES)]
    pub coordinate_unit: Option<String>,
    /// The UTM zone, such as 32N, for longitudes and latitudes [default: a map around the layout]
    #[arg(long, value_name = "ZONE", value_parser = utm, help_heading = PLACES)]
    pub utm_zone: Option<Projection>,
}

fn utm(zone: &str) -> Result<Projection, &'static str> {
    Projection::utm(zone).ok_or("expected a number from 1 to 60, then N or S for the hemisphere")
}

impl Places {
    pub fn apply(&self, options: Options) -> Options {
        let columns = [
            (Column::X, &self.x_column),
            (Column::Y, &self.y_column),
            (Column::Type, &self.type_column),
            (Column::Height, &self.height_column),
        ];
        let options = named(options, &columns, &[(Column::X, &self.coordinate_unit)]);
        self.utm_zone.into_iter().fold(options, Options::with_projection)
    }
}

const MACHINE: &str = "The turbine";

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Machine {
    /// The rotor diameter, which a table of power seldom states
    #[arg(long, value_name = "METRES", requires = "turbine", allow_negative_numbers = true, help_heading = MACHINE)]
    pub diameter: Option<f64>,
    /// The height of every hub, in place of the files'
    #[arg(long, value_name = "METRES", allow_negative_numbers = true, help_heading = MACHINE)]
    pub hub_height: Option<f64>,
    /// The site's air density, for which the curves are chosen or corrected
    #[arg(long, value_name = "KG/M3", help_heading = MACHINE)]
    pub air_density: Option<f64>,
    /// One Ct for a table that has none
    #[arg(long, value_name = "CT", requires = "turbine", conflicts_with = "ct_column", help_heading = MACHINE)]
    thrust_coefficient: Option<f64>,
    /// The power curve's column of wind speeds
    #[arg(long, value_name = "COLUMN", requires = "turbine", help_heading = MACHINE)]
    curve_speed_column: Option<String>,
    /// Its column of power
    #[arg(long, value_name = "COLUMN", requires = "turbine", help_heading = MACHINE)]
    power_column: Option<String>,
    /// Its column of thrust coefficients
    #[arg(long, value_name = "COLUMN", requires = "turbine", help_heading = MACHINE)]
    ct_column: Option<String>,
    /// m/s, km/h, knots or mph [default: the heading's, or else m/s]
    #[arg(long, value_name = "UNIT", requires = "turbine", help_heading = MACHINE)]
    curve_speed_unit: Option<String>,
    /// W, kW or MW [default: the heading's, or else the one that suits the rotor]
    #[arg(long, value_name = "UNIT", requires = "turbine", help_heading = MACHINE)]
    power_unit: Option<String>,
}

impl Machine {
    pub fn apply(&self, options: Options) -> Options {
        let columns = [
            (Column::CurveSpeed, &self.curve_speed_column),
            (Column::Power, &self.power_column),
            (Column::Ct, &self.ct_column),
        ];
        let units =
            [(Column::CurveSpeed, &self.curve_speed_unit), (Column::Power, &self.power_unit)];
        let options = self
            .diameter
            .into_iter()
            .fold(named(options, &columns, &units), Options::with_diameter);
        let options = self.hub_height.into_iter().fold(options, Options::with_hub_height);
        let options = self.air_density.into_iter().fold(options, Options::with_air_density);
        self.thrust_coefficient.into_iter().fold(options, Options::with_thrust_coefficient)
    }

    /// Whether a flag is given that only a table of power can honour.
    pub fn speaks_of_a_table(&self) -> bool {
        let names = [
            &self.curve_speed_column,
            &self.power_column,
            &self.ct_column,
            &self.curve_speed_unit,
            &self.power_unit,
        ];
        self.thrust_coefficient.is_some() || names.iter().any(|name| name.is_some())
    }
}
