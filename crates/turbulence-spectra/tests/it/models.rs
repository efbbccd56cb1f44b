use approx::assert_relative_eq;
use leeward_turbulence_spectra::{
    Coherence, Component, Davenport, Direction, Field, IecCoherence, Kaimal, Point,
    RotorAdmittance, Sampling, Separation, Sorensen, Spectrum, VonKarman,
};

use crate::Outcome;

/// The integral from 1e-10 to 1e9 Hz, by the midpoint rule in ln f.
fn integral(spectrum: &impl Spectrum) -> f64 {
    let frequencies = (-2300..2070).map(|k| (f64::from(k) / 100.0).exp());
    frequencies.map(|f| spectrum.density(f) * f / 100.0).sum()
}

/// Analytic: a one-sided density integrates to the variance. Von Kármán's 70.8 is rounded.
#[test]
fn densities_integrate_to_the_variance() -> Outcome {
    let kaimal = Kaimal::at_height(2.0, 11.0, 70.0)?;
    assert_relative_eq!(integral(&kaimal), 4.0, max_relative = 1e-6);
    let karman = VonKarman::new(3.0, 11.0, 150.0)?;
    assert_relative_eq!(integral(&karman), 9.0, max_relative = 3e-4);
    assert_relative_eq!(integral(&kaimal.plus(karman)), 13.0, max_relative = 3e-4);
    Ok(())
}

/// Published: the deviations and scales of IEC 61400-1, with Λ = 0.7 z below 60 m and 42 m above.
#[test]
fn iec_components_have_the_standard_scales() -> Outcome {
    let table = [
        (Component::Longitudinal, 1.0, 8.1),
        (Component::Lateral, 0.8, 2.7),
        (Component::Vertical, 0.5, 0.66),
    ];
    for (height, lambda) in [(40.0, 28.0), (90.0, 42.0)] {
        for (component, deviation, length) in table {
            let found = Kaimal::iec(component, 1.0, 10.0, height)?.density(0.05);
            let expected = Kaimal::new(deviation, 10.0, length * lambda)?.density(0.05);
            assert_relative_eq!(found, expected, max_relative = 1e-12);
        }
    }
    Ok(())
}

/// Published: equations 7 and 9 of Kazari, Oraee and Pal, which are two-sided.
#[test]
fn densities_are_twice_the_papers() -> Outcome {
    let (v, z, f) = (11.0_f64, 70.0, 0.002);
    let high = 0.55_f64.powi(2) * 2.0 * 340.2 / v / (1.0 + 6.0 * 340.2 / v * f).powf(5.0 / 3.0);
    let low =
        (0.0046 * v).powi(2) * z / v / ((z * f / v).powf(5.0 / 3.0) * (1.0 + 100.0 * z * f / v));
    assert_relative_eq!(
        Kaimal::at_height(0.55, v, z)?.density(f),
        2.0 * high,
        max_relative = 1e-12
    );
    assert_relative_eq!(Sorensen::new(v, z)?.density(f), 2.0 * low, max_relative = 1e-12);
    Ok(())
}

/// Analytic: `sqrt(f² + f₁²) = 8 f₀` gives `17^(-3/2)`.
#[test]
fn a_rotor_filters_the_spectrum() -> Outcome {
    let rotor = RotorAdmittance::from_frequencies(0.625, 3.0)?;
    let kaimal = Kaimal::new(1.0, 10.0, 100.0)?;
    let share = kaimal.through(rotor).density(4.0) / kaimal.density(4.0);
    assert_relative_eq!(share, 17.0_f64.powf(-1.5), max_relative = 1e-12);
    Ok(())
}

/// Analytic.
#[test]
fn coherence_follows_the_inflow_angle() -> Outcome {
    let way = |along, across, up| Separation { along, across, up };
    let exponent = |model: &dyn Coherence, way| -model.magnitude(way, 10.0, 0.01).ln();
    let davenport = Davenport::new(3.0, 8.0)?;
    assert_relative_eq!(exponent(&davenport, way(-1000.0, 0.0, 0.0)), 3.0, epsilon = 1e-12);
    assert_relative_eq!(exponent(&davenport, way(0.0, 600.0, 800.0)), 8.0, epsilon = 1e-12);
    assert_relative_eq!(exponent(&davenport, way(1000.0, 500.0, 0.0)), 5.0, epsilon = 1e-12);
    assert_eq!(Davenport::sorensen(9.0)?, Davenport::new(4.0, 4.5)?);
    assert_eq!(Davenport::schlez_infield(8.0, 0.125)?, Davenport::new(1.875, 17.5)?);
    // sqrt(0.05² + 0.0375²) = 0.0625
    let iec = IecCoherence::new(160.0)?;
    assert_relative_eq!(exponent(&iec, way(999.0, 30.0, 40.0)), 0.75, epsilon = 1e-12);
    Ok(())
}

/// Analytic: the density of a weighted sum is the quadratic form of the cross-spectral matrix.
#[test]
fn density_of_a_sum_is_the_quadratic_form() -> Outcome {
    let points = [(0.0, 0.0), (700.0, 100.0), (300.0, -500.0), (300.0, -500.0)].map(Point::from);
    let (direction, spectrum) = (Direction::from_degrees(250.0)?, Kaimal::new(1.0, 9.0, 340.0)?);
    let (weights, sampling) = ([1.0, 2.0, -0.5, 3.0], Sampling::new(7200.0, 20.0)?);
    let davenport = Field::new(&points, direction, 9.0, spectrum, Davenport::sorensen(9.0)?)?;
    let iec = Field::new(&points, direction, 9.0, spectrum, IecCoherence::new(340.0)?)?;
    for field in [davenport, iec] {
        let density = field.density_of_sum(&sampling, |point, _| weights[point])?;
        assert_eq!(density.len(), 179);
        for (&frequency, &found) in sampling.frequencies().iter().zip(&density) {
            let matrix = field.cross_spectrum(frequency)?;
            let form: f64 =
                matrix.indexed_iter().map(|((i, j), s)| weights[i] * weights[j] * s.re).sum();
            assert_relative_eq!(found, form, max_relative = 1e-5);
        }
    }
    Ok(())
}

#[test]
fn bad_input_is_named() -> Outcome {
    let (west, spectrum) = (Direction::from_degrees(270.0)?, Kaimal::new(1.0, 9.0, 340.0)?);
    let field =
        |points: &[Point]| Field::new(points, west, 9.0, spectrum, Davenport::sorensen(9.0)?);
    let errors = [
        (Kaimal::new(1.0, 0.0, 340.0).unwrap_err(), "mean wind speed is 0"),
        (Kaimal::new(f64::NAN, 9.0, 340.0).unwrap_err(), "standard deviation"),
        (Sampling::new(7200.0, 7.0).unwrap_err(), "whole number of steps"),
        (Sampling::new(7200.0, -1.0).unwrap_err(), "time step"),
        (field(&[]).unwrap_err(), "number of points"),
        (field(&[Point::new(f64::NAN, 0.0)]).unwrap_err(), "coordinate"),
        (field(&[Point::default()])?.with_heights(&[1.0, 2.0]).unwrap_err(), "heights"),
        (field(&[Point::default()])?.cross_spectrum(0.0).unwrap_err(), "frequency"),
    ];
    for (error, words) in errors {
        assert!(error.to_string().contains(words), "{error}");
    }
    Ok(())
}
