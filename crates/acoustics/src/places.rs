//! Where sound is made and where it is heard.

use leeward_core::Point;

use crate::Spectrum;
use crate::error::{self, Error};

/// A point above the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub position: Point,
    pub height: f64,
    /// The height of the ground, where the model's terrain is not to give it.
    pub ground: Option<f64>,
}

impl Place {
    pub fn new(what: &str, position: Point, height: f64) -> Result<Self, Error> {
        let (position, height) = (error::on_map(what, position)?, error::height(what, height)?);
        Ok(Self { position, height, ground: None })
    }

    fn on_ground(self, what: &str, ground: f64) -> Result<Self, Error> {
        Ok(Self { ground: Some(error::elevation(format_args!("of {what}"), ground)?), ..self })
    }
}

/// A point source, such as a turbine's hub.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Source {
    pub(crate) place: Place,
    power: Spectrum,
}

impl Source {
    /// A source of sound power `power`, `height` above the ground.
    pub fn new(position: Point, height: f64, power: Spectrum) -> Result<Self, Error> {
        Ok(Self { place: Place::new("a source", position, height)?, power })
    }

    /// The same source on ground of this height, whatever the model's terrain.
    pub fn with_ground_height(self, ground_height: f64) -> Result<Self, Error> {
        Ok(Self { place: self.place.on_ground("a source", ground_height)?, ..self })
    }

    /// The position on the map.
    pub fn position(&self) -> Point {
        self.place.position
    }

    /// The height above the ground.
    pub fn height(&self) -> f64 {
        self.place.height
    }

    /// The sound power.
    pub fn power(&self) -> Spectrum {
        self.power
    }
}

/// A point at which sound is judged, such as a window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Receptor {
    pub(crate) place: Place,
    limit_dba: Option<f64>,
}

impl Receptor {
    /// A receptor `height` above the ground, without a limit.
    pub fn new(position: Point, height: f64) -> Result<Self, Error> {
        Ok(Self { place: Place::new("a receptor", position, height)?, limit_dba: None })
    }

    /// The same receptor on ground of this height, whatever the model's terrain.
    pub fn with_ground_height(self, ground_height: f64) -> Result<Self, Error> {
        Ok(Self { place: self.place.on_ground("a receptor", ground_height)?, ..self })
    }

    /// The same receptor with the highest level that it may get.
    pub fn with_limit_dba(self, limit_dba: f64) -> Result<Self, Error> {
        Ok(Self { limit_dba: Some(error::level("a noise limit", limit_dba)?), ..self })
    }

    /// The position on the map.
    pub fn position(&self) -> Point {
        self.place.position
    }

    /// The height above the ground.
    pub fn height(&self) -> f64 {
        self.place.height
    }

    /// The limit, if there is one.
    pub fn limit_dba(&self) -> Option<f64> {
        self.limit_dba
    }
}
