//! Scales, ticks, and the frame that two axes make.

use crate::colour::{FAINT, GREY};
use crate::svg::{Canvas, Pixel, WIDTH, path_data, shorten, stroke, width_of};

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let decade = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|m| m * decade)
        .find(|&step| step >= 0.999 * rough)
        .unwrap_or(10.0 * decade)
}

/// `value` with as many digits as ticks `step` apart need.
pub fn number(value: f64, step: f64) -> String {
    let place = (1.001 * step).log10().floor();
    let text = if value.abs() < 0.5 * step {
        "0".into()
    } else if value.abs() >= 1e7 || value.abs() < 1e-4 * 0.999 {
        let digits = ((1.001 * value.abs()).log10().floor() - place).clamp(0.0, 12.0) as usize;
        format!("{value:.digits$e}")
    } else {
        format!("{value:.*}", (-place).max(0.0) as usize)
    };
    text.replace('-', "−")
}

/// A range that has a width, around one that may have none.
pub fn widened((low, high): (f64, f64)) -> (f64, f64) {
    let size = low.abs().max(high.abs());
    let room = if size > 1e-100 { 0.05 * size } else { 1.0 };
    if high - low > 1e-12 * size + 1e-100 { (low, high) } else { (low - room, high + room) }
}

#[derive(Debug, Clone)]
pub struct Axis {
    pub label: String,
    /// The ends, as common logarithms if the axis is logarithmic.
    pub range: (f64, f64),
    pub logarithmic: bool,
    /// What tick values are divided by, to be in the label's unit.
    pub unit: f64,
}

impl Axis {
    pub fn linear(label: &str, range: (f64, f64)) -> Self {
        Self { label: label.into(), range, logarithmic: false, unit: 1.0 }
    }

    /// An axis for data within `extent`, with a margin that does not cross zero.
    pub fn around(label: &str, extent: (f64, f64), logarithmic: bool) -> Self {
        let (low, high) =
            widened(if logarithmic { (extent.0.log10(), extent.1.log10()) } else { extent });
        let margin = |end: f64| if end == 0.0 && !logarithmic { 0.0 } else { 0.04 * (high - low) };
        Self { logarithmic, ..Self::linear(label, (low - margin(low), high + margin(high))) }
    }

    fn share(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.log10() } else { value };
        (value - self.range.0) / (self.range.1 - self.range.0)
    }

    /// Round values, at most about `count` of them, with their labels.
    fn ticks(&self, count: f64) -> Vec<(f64, String)> {
        let multiples = |(low, high): (f64, f64), step: f64| {
            ((low / step).ceil() as i64..=(high / step).floor() as i64)
                .map(move |k| k as f64 * step)
        };
        let (low, high) = self.range;
        if self.logarithmic && high - low >= 1.0 {
            let factors: &[f64] =
                if 3.0 * (high - low) <= count { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades =
                multiples((low - 1.0, high), ((high - low) / count).ceil()).map(|e| 10f64.powf(e));
            let all = decades
                .flat_map(|decade| factors.iter().map(move |factor| (factor * decade, decade)));
            let inside = all.filter(|(value, _)| (0.0..=1.0).contains(&self.share(*value)));
            return inside.map(|(value, decade)| (value, number(value, decade))).collect();
        }
        let range = if self.logarithmic { (10f64.powf(low), 10f64.powf(high)) } else { self.range };
        let step = round_step((range.1 - range.0) / count);
        multiples(range, step)
            .map(|value| (value, number(value / self.unit, step / self.unit)))
            .collect()
    }

    /// The room that this axis needs on the left of a frame `height` pixels tall.
    pub fn margin(&self, height: f64) -> f64 {
        32.0 + widest(&self.ticks(rows(height)))
    }
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| width_of(label)).fold(0.0, f64::max)
}

fn rows(height: f64) -> f64 {
    (height / 36.0).max(5.0)
}

/// The rectangle in which data are drawn.
pub struct Frame {
    pub x: Axis,
    pub y: Axis,
    pub corner: Pixel,
    pub size: Pixel,
}

impl Frame {
    /// The room on the right, and below for the ticks and the label.
    pub const RIGHT: f64 = 24.0;
    pub const BELOW: f64 = 46.0;

    /// A frame that reaches from `corner` to the right margin.
    pub fn new(x: Axis, y: Axis, corner: Pixel, height: f64) -> Self {
        Self { x, y, corner, size: (WIDTH - Self::RIGHT - corner.0, height) }
    }

    pub fn pixel(&self, x: f64, y: f64) -> Pixel {
        (
            self.corner.0 + self.size.0 * self.x.share(x),
            self.bottom() - self.size.1 * self.y.share(y),
        )
    }

    pub fn bottom(&self) -> f64 {
        self.corner.1 + self.size.1
    }

    /// Draws the grid, the ticks and the labels.
    pub fn draw_axes(&self, canvas: &mut Canvas) {
        let ((left, top), (width, height), bottom) = (self.corner, self.size, self.bottom());
        let mut grid = String::new();
        let room = (widest(&self.x.ticks(8.0)) + 16.0).max(48.0);
        for (value, label) in self.x.ticks((width / room).max(2.5)) {
            let x = left + width * self.x.share(value);
            grid += &path_data(&[(x, top), (x, bottom + 4.0)], false);
            canvas.centred((x.min(WIDTH - 0.5 * width_of(&label)), bottom + 18.0), &label);
        }
        for (value, label) in self.y.ticks(rows(height)) {
            let y = bottom - height * self.y.share(value);
            grid += &path_data(&[(left - 4.0, y), (left + width, y)], false);
            canvas.text((left - 7.0, y + 4.5), &label, r#"text-anchor="end""#);
        }
        canvas.path(&grid, &stroke(FAINT, 1.0));
        canvas.centred((left + 0.5 * width, bottom + 37.0), &shorten(&self.x.label, WIDTH - left));
        let at = (-top - 0.5 * height, left - self.y.margin(height) + 16.0);
        let turned = r#"text-anchor="middle" transform="rotate(-90)""#;
        canvas.text(at, &shorten(&self.y.label, height + 70.0), turned);
    }

    pub fn draw_border(&self, canvas: &mut Canvas) {
        canvas.rectangle(self.corner, self.size, &stroke(GREY, 1.0));
    }
}
