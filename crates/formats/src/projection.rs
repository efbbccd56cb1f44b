//! Longitude and latitude to metres.

use leeward_core::Point;

/// The equatorial radius and the flattening of WGS 84.
const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// Degrees of longitude from the central meridian beyond which a map is taken for the wrong one.
const REACH: f64 = 12.0;

/// A transverse Mercator map of WGS 84, by Krüger's series to the third order (within 1 mm).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    meridian: f64,
    scale: f64,
    /// The coordinates of the point where the central meridian meets the equator.
    offset: Point,
    origin_latitude: f64,
}

impl Projection {
    /// A map with its origin at the given place, where its scale is true and y points to true
    /// north. `None` if that is no place on Earth.
    pub fn local(longitude_degrees: f64, latitude_degrees: f64) -> Option<Self> {
        let (meridian, origin_latitude) = (longitude_degrees, latitude_degrees);
        let map = Self { meridian, scale: 1.0, offset: Point::default(), origin_latitude };
        let origin = map.project(longitude_degrees, latitude_degrees)?;
        Some(Self { offset: Point::new(0.0, -origin.y), ..map })
    }

    /// A UTM zone, named by its number and hemisphere, such as `32N` or `55S`.
    ///
    /// Its y axis departs from true north by up to 3°, and wind directions are not turned to match.
    pub fn utm(zone: &str) -> Option<Self> {
        let zone = zone.trim().to_ascii_uppercase();
        let north = zone.strip_suffix('N').map(|number| (number, 0.0));
        let (number, northing) = north.or(zone.strip_suffix('S').map(|number| (number, 1e7)))?;
        let number = number.trim().parse::<u8>().ok().filter(|n| (1..=60).contains(n))?;
        Some(Self {
            meridian: f64::from(number) * 6.0 - 183.0,
            scale: 0.9996,
            offset: Point::new(5e5, northing),
            origin_latitude: 0.0,
        })
    }

    /// The longitude and latitude of the natural origin: for UTM, on the equator.
    pub fn origin_degrees(&self) -> (f64, f64) {
        (self.meridian, self.origin_latitude)
    }

    /// The place on the map. `None` if it is not on Earth, or over 12° from the central meridian.
    pub fn project(&self, longitude_degrees: f64, latitude_degrees: f64) -> Option<Point> {
        let east = east_of(longitude_degrees, self.meridian);
        let on_earth =
            (-180.0..=360.0).contains(&longitude_degrees) && latitude_degrees.abs() < 90.0;
        if !(on_earth && east.abs() <= REACH) {
            return None;
        }
        let n = FLATTENING / (2.0 - FLATTENING);
        let eccentricity = 2.0 * n.sqrt() / (1.0 + n);
        let sine = latitude_degrees.to_radians().sin();
        let conformal = (sine.atanh() - eccentricity * (eccentricity * sine).atanh()).sinh();
        let (sin, cos) = east.to_radians().sin_cos();
        let (xi, eta) = (conformal.atan2(cos), (sin / conformal.hypot(1.0)).atanh());
        let terms = [
            (2.0, n / 2.0 - 2.0 * n * n / 3.0 + 5.0 * n.powi(3) / 16.0),
            (4.0, 13.0 * n * n / 48.0 - 3.0 * n.powi(3) / 5.0),
            (6.0, 61.0 * n.powi(3) / 240.0),
        ];
        let (x, y) = terms.iter().fold((eta, xi), |(x, y), &(j, alpha)| {
            let (sin, cos) = (j * xi).sin_cos();
            (x + alpha * cos * (j * eta).sinh(), y + alpha * sin * (j * eta).cosh())
        });
        let metres = self.scale * RADIUS / (1.0 + n) * (1.0 + n * n / 4.0 + n.powi(4) / 64.0);
        Some(Point::new(self.offset.x + metres * x, self.offset.y + metres * y))
    }

    /// Whether no other program's metres can be on this map.
    pub(crate) fn is_local(&self) -> bool {
        self.scale == 1.0
    }

    /// The local map around the middle of `places`, which may lie across the date line.
    pub(crate) fn around(places: &[Point]) -> Option<Self> {
        let (first, count) = (places.first()?.x, places.len() as f64);
        let east = places.iter().map(|place| east_of(place.x, first)).sum::<f64>() / count;
        let north = places.iter().map(|place| place.y).sum::<f64>() / count;
        // Rounding gives an origin that a note can state exactly.
        let round = |degrees: f64| (degrees * 1e4).round() / 1e4;
        Self::local(round(east_of(first + east, 0.0)), round(north))
    }
}

fn east_of(longitude: f64, meridian: f64) -> f64 {
    (longitude - meridian + 180.0).rem_euclid(360.0) - 180.0
}

/// Whether `points` are more likely degrees, in either order, than metres: all within the range of
/// longitudes, one axis within that of latitudes, and all within a few units of each other.
pub(crate) fn look_like_degrees(points: &[Point]) -> bool {
    let Some(&first) = points.first() else { return false };
    let near = |p: &Point| east_of(p.x, first.x).abs() < 5.0 && (p.y - first.y).abs() < 5.0;
    let in_range =
        |p: &Point| p.x.abs().max(p.y.abs()) <= 360.0 && p.x.abs().min(p.y.abs()) <= 90.0;
    let fractional = |p: &Point| p.x.fract() != 0.0 || p.y.fract() != 0.0;
    points.iter().all(|p| near(p) && in_range(p)) && points.iter().any(fractional)
}
