//! SVG elements. All text from outside passes through [`escape`].

use std::fmt::{Display, Write};

use crate::Figure;
use crate::colour::INK;

/// The width of every figure, in pixels.
pub const WIDTH: f64 = 560.0;

/// A generous mean width of a character, since no font is measured.
pub const CHARACTER: f64 = 7.2;

/// A position in pixels, from the top left.
pub type Pixel = (f64, f64);

/// `text` as XML or HTML shows it literally, in content or in an attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML has no way to write most of these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            other => escaped.push(other),
        }
    }
    escaped
}

/// `text`, cut with an ellipsis to about `width` pixels.
pub fn shorten(text: &str, width: f64) -> String {
    let most = (width / CHARACTER) as usize;
    match text.chars().count() {
        count if count <= most => text.into(),
        _ => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
    }
}

pub fn width_of(text: &str) -> f64 {
    CHARACTER * text.chars().count() as f64
}

/// Path data through `points`, in relative steps of a tenth of a pixel.
pub fn path_data(points: &[Pixel], closed: bool) -> String {
    let mut data = String::new();
    let mut last = (0.0, 0.0);
    for (index, point) in points.iter().enumerate() {
        let next = ((10.0 * point.0).round(), (10.0 * point.1).round());
        let (dx, dy) = ((next.0 - last.0) / 10.0, (next.1 - last.1) / 10.0);
        let command = ["M", "l", " "][index.min(2)];
        let _ = write!(data, "{command}{dx} {dy}");
        last = next;
    }
    if closed && !points.is_empty() {
        data.push('z');
    }
    data
}

/// `points` without those that lie within a quarter of a pixel of the line (Douglas and Peucker).
pub fn simplified(points: &[Pixel]) -> Vec<Pixel> {
    let mut keep = vec![false; points.len()];
    // Short pieces bound the cost on a noisy series.
    let last = points.len().saturating_sub(1);
    let mut spans: Vec<_> =
        (0..points.len()).step_by(256).map(|i| (i, last.min(i + 256))).collect();
    while let Some((first, last)) = spans.pop() {
        (keep[first], keep[last]) = (true, true);
        let (a, b) = (points[first], points[last]);
        let (dx, dy) = (b.0 - a.0, b.1 - a.1);
        let distance = |p: Pixel| {
            let along = ((p.0 - a.0) * dx + (p.1 - a.1) * dy) / (dx * dx + dy * dy).max(1e-12);
            let along = along.clamp(0.0, 1.0);
            (p.0 - a.0 - along * dx).hypot(p.1 - a.1 - along * dy)
        };
        let inner = (first + 1..last).map(|i| (i, distance(points[i])));
        if let Some((i, _)) = inner.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|far| far.1 > 0.25) {
            spans.extend([(first, i), (i, last)]);
        }
    }
    points.iter().zip(keep).filter_map(|(&point, keep)| keep.then_some(point)).collect()
}

pub fn stroke(colour: &str, width: f64) -> String {
    format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#)
}

/// The shape of a marker, which tells series apart where colour does not.
#[derive(Debug, Clone, Copy)]
pub enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
}

impl Marker {
    pub fn nth(index: usize) -> Self {
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond][index % 4]
    }

    pub fn data(self, (x, y): Pixel, r: f64) -> String {
        let corners: &[Pixel] = match self {
            Self::Circle => {
                let (left, d) = (x - r, 2.0 * r);
                return format!("M{left:.1} {y:.1}a1 1 0 0 0 {d:.1} 0a1 1 0 0 0-{d:.1} 0z");
            }
            Self::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            Self::Triangle => &[(0.0, -1.3), (1.2, 0.9), (-1.2, 0.9)],
            Self::Diamond => &[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)],
        };
        path_data(&corners.iter().map(|c| (x + r * c.0, y + r * c.1)).collect::<Vec<_>>(), true)
    }
}

/// A figure in the making.
pub struct Canvas {
    title: String,
    body: String,
}

impl Canvas {
    /// The height that the title takes.
    pub const TOP: f64 = 36.0;

    pub fn new(title: &str) -> Self {
        let mut canvas = Self { title: title.into(), body: String::new() };
        let style = r#"text-anchor="middle" font-size="15" font-weight="bold""#;
        canvas.text((WIDTH / 2.0, 22.0), &shorten(title, 0.8 * WIDTH), style);
        canvas
    }

    pub fn push(&mut self, markup: impl Display) {
        let _ = writeln!(self.body, "{markup}");
    }

    pub fn path(&mut self, data: &str, style: &str) {
        if !data.is_empty() {
            self.push(format_args!(r#"<path d="{data}" {style}/>"#));
        }
    }

    pub fn line(&mut self, points: &[Pixel], style: &str) {
        self.path(&path_data(points, false), style);
    }

    pub fn rectangle(&mut self, (x, y): Pixel, (width, height): Pixel, style: &str) {
        self.path(
            &path_data(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)], true),
            style,
        );
    }

    pub fn text(&mut self, (x, y): Pixel, text: &str, style: &str) {
        self.push(format_args!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escape(text)));
    }

    pub fn centred(&mut self, at: Pixel, text: &str) {
        self.text(at, text, r#"text-anchor="middle""#);
    }

    /// Small text with a white rim, which can be read on any ground.
    pub fn label(&mut self, at: Pixel, text: &str, anchor: &str) {
        let rim = r##"font-size="11" stroke="#fff" stroke-width="2.5" paint-order="stroke""##;
        self.text(at, text, &format!(r#"text-anchor="{anchor}" {rim}"#));
    }

    pub fn finish(self, height: f64) -> Figure {
        let (title, height) = (escape(&self.title), height.ceil());
        let svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica,Arial,sans-serif" font-size="13" fill="{INK}" stroke-linejoin="round">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
{}</svg>
"##,
            self.body
        );
        Figure { svg }
    }
}
