//! The settings of a search. Each is a flag and, under the same name, a key of a study file.

use std::path::PathBuf;

use leeward_core::Point;

choice! {
    /// What a search seeks.
    pub enum Goal {
        /// The most annual energy
        Energy,
        /// The most net present value, with cables and battery
        Profit,
        /// The least levelised cost of energy, with cables and battery
        Lcoe,
        /// The least levelised production cost: cables and battery, but not the turbines
        Lpc,
        /// The shortest cables
        CableLength,
        /// The cheapest battery
        Battery,
        /// The least noise at the loudest receptor
        Noise,
        /// The least effective turbulence at the worst turbine
        Turbulence,
        /// The highest internal rate of return, with cables and battery
        Irr,
    }
}

choice! {
    /// The order that a search keeps among the turbines.
    pub enum Arrangement {
        /// None
        Free,
        /// Straight rows at even gaps
        Grid,
        /// Such a grid inside a ring of turbines along the border
        GridWithBorder,
    }
}

choice! {
    /// What a search does with a wind of few directions.
    pub enum Directions {
        /// Spread each over its sector
        Spread,
        /// Keep the table as it is
        AsGiven,
    }
}

settings! {
    /// What a search seeks, obeys and may spend.
    pub struct SearchSettings {
        /// What to seek (default: energy)
        #[arg(long, value_name = "GOAL", help_heading = "Search")]
        objective: Option<Goal>,
        /// A second goal, for the Pareto front between the two
        #[arg(long, value_name = "GOAL", help_heading = "Search")]
        against: Option<Goal>,
        /// The layouts on that front (default: 6)
        #[arg(long, value_name = "N", help_heading = "Search")]
        front_points: Option<usize>,
        /// How long the job may take (default: 60)
        #[arg(long, value_name = "S", conflicts_with = "evaluations", help_heading = "Search")]
        seconds: Option<f64>,
        /// How many layouts to try, with the same result on any number of threads: millions for
        /// energy alone, thousands for a grid, and otherwise tens of thousands
        #[arg(long, value_name = "N", help_heading = "Search")]
        evaluations: Option<u64>,
        /// Independent searches, each with that whole budget and a seed of its own (default: 1)
        #[arg(long, value_name = "N", help_heading = "Search")]
        starts: Option<usize>,
        /// The seed of the random numbers (default: 0)
        #[arg(long, value_name = "N", help_heading = "Search")]
        seed: Option<u64>,
        /// What to do with a wind of few directions (default: spread, but as-given for the iea37
        /// preset)
        #[arg(long, value_name = "HOW", help_heading = "Search")]
        directions: Option<Directions>,
        /// The standard deviation of the wind's direction about what is given
        #[arg(long, value_name = "DEGREES", help_heading = "Search")]
        direction_uncertainty: Option<f64>,
        /// A further model, so that the search goes by the mean of all; repeat it for several
        #[arg(long, value_name = "MODEL", help_heading = "Search")]
        also_model: Vec<String>,
        /// A model that judges the start and the finalists, and picks the winner
        #[arg(long, value_name = "MODEL", help_heading = "Search")]
        judge: Option<String>,
        /// Save the search to this file as it runs, and go on from it if it exists
        #[arg(long, value_name = "FILE", help_heading = "Search")]
        checkpoint: Option<PathBuf>,
        /// The time between saves (default: 10)
        #[arg(long, value_name = "S", help_heading = "Search")]
        checkpoint_seconds: Option<f64>,
        /// The order to keep among the turbines (default: free)
        #[arg(long, value_name = "ORDER", help_heading = "What varies")]
        arrangement: Option<Arrangement>,
        /// Turbines that stay as they are, by their place in the layout from 0
        #[arg(long, value_name = "I,J,...", value_delimiter = ',', help_heading = "What varies")]
        fixed: Vec<usize>,
        /// The number of turbines, or the fewest and the most to try (default: the layout's)
        #[arg(long, value_name = "FEWEST,MOST", value_delimiter = ',', help_heading = "What varies")]
        count: Vec<usize>,
        /// The hub heights to try (default: each type's own)
        #[arg(long, value_name = "METRES,...", value_delimiter = ',', help_heading = "What varies")]
        hub_heights: Vec<f64>,
        /// Choose the type and the height for each turbine, and not for the farm as a whole
        #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "What varies")]
        mix: Option<bool>,
        /// The least distance between turbines, in diameters of the largest rotor (default: the
        /// system's optimisation block)
        #[arg(long, value_name = "DIAMETERS", help_heading = "Limits")]
        min_spacing: Option<f64>,
        /// A larger least distance along --spacing-direction, which makes the spacing an ellipse
        #[arg(long, value_name = "DIAMETERS", help_heading = "Limits")]
        min_spacing_along: Option<f64>,
        /// The direction of the ellipse's long axis, clockwise from north
        #[arg(long, value_name = "DEGREES", help_heading = "Limits")]
        spacing_direction: Option<f64>,
        /// The least distance of a tower from the border, exclusions, substations and receptors
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        setback: Option<f64>,
        /// That from exclusions, in place of --setback
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        exclusion_setback: Option<f64>,
        /// That from substations (default: --setback, but at least one rotor diameter)
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        substation_setback: Option<f64>,
        /// That from receptors, in place of --setback
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        receptor_setback: Option<f64>,
        /// The shallowest water in which a turbine may stand
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        min_depth: Option<f64>,
        /// The deepest
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        max_depth: Option<f64>,
        /// The steepest ground on which a turbine may stand
        #[arg(long, value_name = "DEGREES", help_heading = "Limits")]
        max_slope: Option<f64>,
        /// The least annual energy
        #[arg(long, value_name = "GWH", help_heading = "Limits")]
        min_aep_gwh: Option<f64>,
        /// The highest effective turbulence intensity at any turbine, as a fraction
        #[arg(long, value_name = "I", help_heading = "Limits")]
        max_turbulence: Option<f64>,
        /// The Wöhler exponent of the effective turbulence (default: 10)
        #[arg(long, value_name = "M", help_heading = "Limits")]
        woehler: Option<f64>,
        /// The longest collection network
        #[arg(long, value_name = "METRES", help_heading = "Limits")]
        max_cable_length: Option<f64>,
        /// The largest power rating of the battery
        #[arg(long, value_name = "MW", help_heading = "Limits")]
        max_battery_mw: Option<f64>,
        /// The height of receptors that have none (default: 4)
        #[arg(long, value_name = "METRES", help_heading = "Noise")]
        receptor_height: Option<f64>,
        /// Every turbine's A-weighted sound power, which gets a typical spectrum (default: 105)
        #[arg(long, value_name = "DBA", help_heading = "Noise")]
        sound_power: Option<f64>,
        /// The highest level at each receptor that has no limit of its own
        #[arg(long, value_name = "DBA", help_heading = "Noise")]
        noise_limit: Option<f64>,
        /// ISO 9613-2's ground factor, from 0 (hard) to 1 (porous) (default: 0.5)
        #[arg(long, value_name = "G", help_heading = "Noise")]
        ground: Option<f64>,
        /// A substation, in the layout's coordinates; repeat it for several (default: the system's)
        #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = crate::parse::point,
            help_heading = "Cables")]
        substation: Vec<Point>,
        /// The most turbines on a cable (default: as many as the largest type carries)
        #[arg(long, value_name = "TURBINES", help_heading = "Cables")]
        capacity: Option<usize>,
        /// Lay strings without branches
        #[arg(long, help_heading = "Cables")]
        radial: bool,
        /// The most cables at each substation
        #[arg(long, value_name = "N", help_heading = "Cables")]
        max_feeders: Option<usize>,
        /// The voltage of the cables (default: 33)
        #[arg(long, value_name = "KV", help_heading = "Cables")]
        voltage: Option<f64>,
        /// What a euro of 2003 is worth in your currency, for the cables' prices (default: 1)
        #[arg(long, value_name = "FACTOR", help_heading = "Cables")]
        cable_price_factor: Option<f64>,
        /// The cost of laying a metre of cable (default: 0)
        #[arg(long, value_name = "PRICE", help_heading = "Cables")]
        laying_per_m: Option<f64>,
        /// The battery that holds the power near its forecast: vanadium-redox, lead-acid,
        /// lithium-ion, sodium-sulphur or lithium-ion-2024
        #[arg(long, value_name = "TECHNOLOGY", help_heading = "Battery")]
        battery: Option<String>,
        /// What a dollar of the battery's prices is worth in your currency (default: 1)
        #[arg(long, value_name = "FACTOR", help_heading = "Battery")]
        battery_price_factor: Option<f64>,
        /// The price at which energy sells
        #[arg(long, value_name = "PRICE", help_heading = "Money")]
        price_per_mwh: Option<f64>,
        /// The cost of building the turbines, per watt of their rating
        #[arg(long, value_name = "PRICE", help_heading = "Money")]
        capital_per_w: Option<f64>,
        /// The cost of running them for a year, per watt of their rating
        #[arg(long, value_name = "PRICE", help_heading = "Money")]
        yearly_per_w: Option<f64>,
        /// A further cost of each turbine, per metre of its hub height
        #[arg(long, value_name = "PRICE", help_heading = "Money")]
        tower_per_m: Option<f64>,
        /// A further cost of each turbine, per square metre of its rotor
        #[arg(long, value_name = "PRICE", help_heading = "Money")]
        rotor_per_m2: Option<f64>,
        /// The price of one foundation at a depth, such as 30=4e6; give it for two depths or more
        #[arg(long, value_name = "DEPTH=PRICE", value_parser = crate::parse::pair, help_heading = "Money")]
        foundation: Vec<(f64, f64)>,
        /// The yearly discount rate, as a fraction
        #[arg(long, value_name = "FRACTION", help_heading = "Money")]
        discount_rate: Option<f64>,
        /// The farm's life
        #[arg(long, value_name = "N", help_heading = "Money")]
        years: Option<u32>,
        /// The yearly rise of the price of energy (default: 0)
        #[arg(long, value_name = "FRACTION", help_heading = "Money")]
        price_escalation: Option<f64>,
        /// The yearly rise of running costs and of the price of new cells (default: 0)
        #[arg(long, value_name = "FRACTION", help_heading = "Money")]
        cost_escalation: Option<f64>,
        /// The yearly fall of the yield (default: 0)
        #[arg(long, value_name = "FRACTION", help_heading = "Money")]
        degradation: Option<f64>,
        /// A share of the energy that is not sold, such as availability=3%; repeat for a chain
        #[arg(long, value_name = "NAME=SHARE", value_parser = crate::parse::named_share, help_heading = "Money")]
        loss: Vec<(String, f64)>,
    }
}

impl SearchSettings {
    pub(super) fn goal(&self) -> Goal {
        self.objective.unwrap_or(Goal::Energy)
    }

    /// Whether `goal` is the objective, or the one that it is traded against.
    pub(super) fn seeks(&self, goal: Goal) -> bool {
        self.goal() == goal || self.against == Some(goal)
    }
}

impl Goal {
    /// The key of its figure.
    pub(super) fn key(self) -> &'static str {
        self.key_and_needs().0
    }

    /// That key, and the settings without which there is no such figure.
    pub(super) fn key_and_needs(self) -> (&'static str, &'static str) {
        match self {
            Self::Energy => (super::AEP, ""),
            Self::Profit => ("profit", "--price-per-mwh or --prices"),
            Self::Irr => ("irr", "--price-per-mwh or --prices"),
            Self::Lcoe => ("lcoe_per_mwh", "--capital-per-w and --yearly-per-w"),
            Self::Lpc => ("lpc_per_mwh", "--substation or --battery"),
            Self::CableLength => ("cable_length_m", "--substation"),
            Self::Battery => ("battery_cost", "--battery"),
            Self::Noise => ("loudest_dba", "--receptors"),
            Self::Turbulence => ("effective_turbulence", ""),
        }
    }
}
