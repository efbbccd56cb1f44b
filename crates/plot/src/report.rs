//! One HTML page of text, tables and figures.

use std::path::Path;

use crate::figure::write;
use crate::svg::escape;
use crate::{Error, Figure};

/// One HTML page that needs no other file and runs no script. All text is shown as it is given.
///
/// ```
/// use leeward_plot::{Chart, Report};
///
/// let chart = Chart::new("Yield", "Spacing (D)", "AEP (GWh)").with_line("", [5.0, 7.0], [640.0, 660.0]);
/// let report = Report::new("Spacing study")
///     .with_headline("Best AEP", "660 GWh")
///     .with_section("Results")
///     .with_fact("Model", "jensen")
///     .with_figure(chart.draw()?)
///     .with_table(&["Spacing (D)", "AEP (GWh)"], [["5", "640"], ["7", "660"]]);
/// assert!(report.html().starts_with("<!doctype html>"));
/// # Ok::<(), leeward_plot::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Report {
    title: String,
    sections: Vec<String>,
    blocks: Vec<(Group, String)>,
}

/// Neighbouring blocks of one group share a container, in which they flow into columns.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Group {
    Plain,
    Headlines,
    Facts,
    Figures,
}

impl Report {
    /// An empty page. What is added appears in the order given.
    pub fn new(title: &str) -> Self {
        Self { title: title.into(), sections: Vec::new(), blocks: Vec::new() }
    }

    /// Begins a section, which is also listed at the top.
    pub fn with_section(mut self, heading: &str) -> Self {
        self.sections.push(escape(heading));
        let html = format!(r#"<h2 id="section-{}">{}</h2>"#, self.sections.len(), escape(heading));
        self.with(Group::Plain, html)
    }

    /// Adds a paragraph.
    pub fn with_text(self, text: &str) -> Self {
        self.with(Group::Plain, format!("<p>{}</p>", escape(text)))
    }

    /// Adds a main result, in large type.
    pub fn with_headline(self, name: &str, value: impl AsRef<str>) -> Self {
        self.with(Group::Headlines, definition(name, value.as_ref()))
    }

    /// Adds a name and its value to a list.
    pub fn with_fact(self, name: &str, value: impl AsRef<str>) -> Self {
        self.with(Group::Facts, definition(name, value.as_ref()))
    }

    /// Adds a figure. Neighbours stand side by side where there is room.
    pub fn with_figure(self, figure: Figure) -> Self {
        self.with(Group::Figures, format!("<figure>{}</figure>", figure.svg))
    }

    /// Adds a table, which scrolls if it is long or wide. Columns of numbers are set flush right.
    pub fn with_table(
        self,
        headings: &[&str],
        rows: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> Self {
        let rows: Vec<Vec<String>> = rows
            .into_iter()
            .map(|row| row.into_iter().map(|cell| escape(cell.as_ref())).collect())
            .collect();
        let class = |column: usize| {
            let mut cells = rows.iter().filter_map(|row| row.get(column));
            if cells.all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok()) {
                r#" class="n""#
            } else {
                ""
            }
        };
        let classes: Vec<&str> = (0..headings.len()).map(class).collect();
        let line = |tag: &str, cells: &[String]| {
            let cell = |(column, text)| {
                format!("<{tag}{}>{text}</{tag}>", classes.get(column).unwrap_or(&""))
            };
            format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
        };
        let head = line("th", &headings.iter().map(|heading| escape(heading)).collect::<Vec<_>>());
        let body: String = rows.iter().map(|row| line("td", row)).collect();
        let table = format!("<table><thead>{head}</thead><tbody>\n{body}</tbody></table>");
        self.with(Group::Plain, format!(r#"<div class="table" tabindex="0">{table}</div>"#))
    }

    /// The page.
    pub fn html(&self) -> String {
        let link =
            |(index, heading)| format!(r##"<a href="#section-{}">{heading}</a>"##, index + 1);
        let links: String = self.sections.iter().enumerate().map(link).collect();
        let mut body = String::new();
        for blocks in self.blocks.chunk_by(|a, b| a.0 == b.0) {
            let (open, close) = match blocks[0].0 {
                Group::Plain => ("", ""),
                Group::Headlines => (r#"<dl class="headlines">"#, "</dl>"),
                Group::Facts => (r#"<dl class="facts">"#, "</dl>"),
                Group::Figures => (r#"<div class="figures">"#, "</div>"),
            };
            body.extend(
                [open]
                    .into_iter()
                    .chain(blocks.iter().flat_map(|block| [&*block.1, "\n"]))
                    .chain([close]),
            );
        }
        let (title, style) = (escape(&self.title), include_str!("report.css"));
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{title}</h1><nav>{links}</nav></header>
<main>
{body}</main>
</body>
</html>
"#
        )
    }

    /// Writes the page to `path`, making its folder if need be.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write(path.as_ref(), &self.html())
    }

    fn with(mut self, group: Group, html: String) -> Self {
        self.blocks.push((group, html));
        self
    }
}

fn definition(name: &str, value: &str) -> String {
    format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(name), escape(value))
}
