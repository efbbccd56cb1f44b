//! The summary as people read it.

use std::fmt::{Display, Formatter, Result};

use super::summary::Summary;

fn or_dash(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.decimals$}"))
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let mut line = |label: &str, text: String| writeln!(f, "{label:<16}{text}");
        if let Some((records, dropped)) = self.records.zip(self.dropped) {
            line("Records", format!("{records}, and {dropped} dropped"))?;
        }
        if let Some(c) = &self.coverage {
            let (start, end) = (c.start.replace('T', " "), c.end.replace('T', " "));
            line("Period", format!("{start} to {end}, every {} s", c.step_seconds))?;
            let longest = format!(", the longest {:.1} h", c.longest_gap_seconds as f64 / 3600.0);
            let longest = if c.gaps > 0 { longest.as_str() } else { "" };
            line("Coverage", format!("{:.2} %; gaps: {}{longest}", 100.0 * c.fraction, c.gaps))?;
            if c.repeated + c.out_of_order > 0 {
                line("Times", format!("{} repeated, {} out of order", c.repeated, c.out_of_order))?;
            }
            let weighted = if c.weighted_by_month { ", weighted to their days" } else { "" };
            line(
                "By month",
                format!(
                    "{} from January{weighted}",
                    c.month_records.map(|n| n.to_string()).join(" ")
                ),
            )?;
        }
        if let Some(run) = self.stuck.iter().max_by_key(|run| run.records) {
            let from = run
                .start
                .as_ref()
                .map(|start| format!(" from {}", start.replace('T', " ")))
                .unwrap_or_default();
            let longest =
                format!("the {} at {} for {} records{from}", run.sensor, run.value, run.records);
            line("Stuck sensors", format!("runs: {}; the longest is {longest}", self.stuck.len()))?;
        }
        let height = self.height.map(|height| format!(" at {height} m")).unwrap_or_default();
        line("Mean speed", format!("{:.3} m/s{height}", self.mean_speed))?;
        if let Some(direction) = self.mean_direction {
            line("Mean direction", format!("{direction:.0}°"))?;
        }
        if let Some(((a, k), fit)) = self.weibull_a.zip(self.weibull_k).zip(self.fit.as_ref()) {
            line("Weibull", format!("A {a:.3} m/s, k {k:.3}, by {}", fit.method))?;
            let errors = format!(
                "mean {:+.2} %, energy {:+.2} %",
                100.0 * fit.mean_error,
                100.0 * fit.energy_error
            );
            line(
                "Fit",
                format!(
                    "KS distance {:.4}, R² {:.4}; error of {errors}",
                    fit.ks_distance, fit.r_squared
                ),
            )?;
        }
        if let Some(exponent) = self.shear_exponent {
            line(
                "Shear",
                format!(
                    "exponent {exponent:.4}; roughness length {} m",
                    or_dash(self.roughness_length, 4)
                ),
            )?;
        }
        if let Some(intensity) = self.turbulence_intensity_15 {
            line("Turbulence", format!("{intensity:.4} at 15 m/s"))?;
        }
        if let Some(density) = self.air_density {
            line("Air density", format!("{density:.3} kg/m³"))?;
        }
        writeln!(f, "\nSector  Frequency  A (m/s)      k      KS  Turbulence")?;
        for (index, direction) in self.sector_direction.iter().enumerate() {
            writeln!(
                f,
                "{direction:>5.1}°  {:>7.2} %  {:>7}  {:>5}  {:>6}  {:>10}",
                100.0 * self.sector_frequency[index],
                or_dash(self.sector_weibull_a[index], 2),
                or_dash(self.sector_weibull_k[index], 2),
                or_dash(self.sector_ks_distance[index], 3),
                or_dash(self.sector_turbulence_intensity[index], 3),
            )?;
        }
        Ok(())
    }
}
