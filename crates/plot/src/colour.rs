//! Colours that stay apart for readers with any common colour blindness.

pub const INK: &str = "#222";
pub const FAINT: &str = "#e2e2e2";
pub const GREY: &str = "#777";
pub const BLUE: &str = "#0072b2";
pub const VERMILION: &str = "#d55e00";

/// The palette of Okabe and Ito, without the yellow that is hard to see on white.
const SERIES: [&str; 7] = [BLUE, VERMILION, "#009e73", "#000", "#cc79a7", "#e69f00", "#56b4e9"];

/// From pale yellow through green to dark blue. Lightness falls all the way, so the order
/// survives any loss of hue.
const RAMP: [[f64; 3]; 5] = [
    [252.0, 252.0, 225.0],
    [180.0, 224.0, 185.0],
    [72.0, 175.0, 195.0],
    [36.0, 100.0, 170.0],
    [16.0, 30.0, 90.0],
];

pub fn series(index: usize) -> &'static str {
    SERIES[index % SERIES.len()]
}

/// Shade `index` of `count`, from light to dark.
pub fn shade(index: usize, count: usize) -> String {
    let share = if count > 1 { index as f64 / (count - 1) as f64 } else { 0.5 };
    let place = share * (RAMP.len() - 1) as f64;
    let below = (place as usize).min(RAMP.len() - 2);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let (from, to) = (RAMP[below][channel], RAMP[below + 1][channel]);
        (from + (to - from) * (place - below as f64)).round() as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}
