//! Every target is analytic, and every tolerance is five standard errors of the estimate.

use std::sync::Arc;

use leeward_turbulence_spectra::{
    Coherence, Davenport, Direction, Error, Field, IecCoherence, Kaimal, Point, Sampling,
    Separation, Spectrum, Synthesis, Welch, Window,
};

use crate::Outcome;

const SPEED: f64 = 10.0;
const DRAWS: u64 = 2000;

type Method = fn(&Field, &Sampling) -> Result<Synthesis, Error>;
const METHODS: &[Method] = &[
    Synthesis::new,
    #[cfg(feature = "lapack")]
    Synthesis::by_lapack,
];

fn kaimal(sigma: f64) -> Kaimal {
    Kaimal::new(sigma, SPEED, 340.0).unwrap()
}

fn west_wind(points: &[(f64, f64)], coherence: impl Coherence + 'static) -> Outcome<Field> {
    let points: Vec<_> = points.iter().map(|&point| point.into()).collect();
    Ok(Field::new(&points, Direction::from_degrees(270.0)?, SPEED, kaimal(1.0), coherence)?)
}

/// Each point's realisations, end to end.
fn draw(synthesis: &Synthesis, points: usize) -> Vec<Vec<f64>> {
    let mut series = vec![Vec::new(); points];
    for index in 0..DRAWS {
        let wind = synthesis.realise(3, index);
        series.iter_mut().zip(wind.rows()).for_each(|(all, row)| all.extend(row));
    }
    series
}

fn whole_periods(sampling: &Sampling) -> Outcome<Welch> {
    Ok(Welch::new(sampling.step(), sampling.samples())?.with_window(Window::Rectangular))
}

/// Holds the estimated cross density of each of `pairs` against the field's, at every frequency.
fn check(field: &Field, sampling: &Sampling, pairs: &[(usize, usize)]) -> Outcome {
    for method in METHODS {
        let series = draw(&method(field, sampling)?, field.point_count());
        let welch = whole_periods(sampling)?;
        let estimates = pairs.iter().map(|&(i, j)| welch.cross_spectrum(&series[i], &series[j]));
        let estimates = estimates.collect::<Result<Vec<_>, _>>()?;
        for (k, &frequency) in sampling.frequencies().iter().enumerate() {
            let target = field.cross_spectrum(frequency)?;
            for (&(i, j), estimate) in pairs.iter().zip(&estimates) {
                let error = (target[[i, i]].re * target[[j, j]].re / DRAWS as f64).sqrt();
                let miss = (estimate.cross_density()[k + 1] - target[[i, j]]).norm();
                assert!(
                    miss < 5.0 * error,
                    "points {i} and {j} at {frequency} Hz: {}",
                    miss / error
                );
            }
        }
    }
    Ok(())
}

#[test]
fn variance_is_the_integral_of_the_spectrum() -> Outcome {
    let (field, sampling) =
        (west_wind(&[(0.0, 0.0)], Davenport::new(4.0, 5.0)?)?, Sampling::new(7200.0, 10.0)?);
    // Kaimal's variance above f is σ² (1 + 6 f L / V)^(-2/3), and harmonic k stands for k ± ½.
    let above = |harmonic: f64| (1.0 + 6.0 * harmonic / 7200.0 * 34.0).powf(-2.0 / 3.0);
    let expected = above(0.5) - above(359.5);
    assert!((field.variances(&sampling)?[0] - expected).abs() < 1e-4);
    let shares = sampling.frequencies().mapv(|f| kaimal(1.0).density(f) / 7200.0);
    let error = (shares.dot(&shares) / DRAWS as f64).sqrt();
    let series = draw(&Synthesis::new(&field, &sampling)?, 1).remove(0);
    let variance = series.iter().map(|u| u * u).sum::<f64>() / series.len() as f64;
    assert!((variance - expected).abs() < 5.0 * error, "{variance} against {expected} ± {error}");
    assert!(series[..720].iter().sum::<f64>().abs() < 1e-3);
    Ok(())
}

#[test]
fn the_point_downwind_lags_and_coherence_decays() -> Outcome {
    let field = west_wind(&[(0.0, 0.0), (300.0, 0.0), (0.0, 300.0)], Davenport::new(1.0, 5.0)?)?;
    let sampling = Sampling::new(1200.0, 10.0)?;
    let series = draw(&Synthesis::new(&field, &sampling)?, 3);
    // In time: the covariance peaks where the east point is read 30 s later.
    let covariance =
        |lag: usize| series[0][10..].iter().zip(&series[1][lag..]).map(|(a, b)| a * b).sum::<f64>();
    assert_eq!((0..20).max_by(|&a, &b| covariance(a).total_cmp(&covariance(b))), Some(13));
    for (point, decay_time, delay) in [(1, 30.0, 30.0), (2, 150.0, 0.0)] {
        let estimate = whole_periods(&sampling)?.cross_spectrum(&series[0], &series[point])?;
        for k in 1..12 {
            let frequency = k as f64 / 1200.0;
            let coherence = f64::exp(-decay_time * frequency);
            let error = ((1.0 - coherence * coherence) / (2 * DRAWS) as f64).sqrt();
            assert!((estimate.coherence()[k] - coherence).abs() < 5.0 * error);
            let seconds = error / coherence / (std::f64::consts::TAU * frequency);
            assert!((estimate.delay()[k] - delay).abs() < 5.0 * seconds);
        }
    }
    Ok(())
}

#[test]
fn cross_spectra_match_for_even_odd_and_tiny_periods() -> Outcome {
    let points =
        [(0.0, 0.0), (150.0, 20.0), (-90.0, 60.0), (40.0, -30.0), (900.0, 10.0)].map(Point::from);
    let spectra =
        [1.0, 2.0, 0.5, 1.0, 3.0].map(|sigma| Arc::new(kaimal(sigma)) as Arc<dyn Spectrum>);
    let coherence = Arc::new(Davenport::new(2.0, 5.0)?);
    let field =
        Field::mixed(&points, Direction::from_degrees(240.0)?, SPEED, spectra.into(), coherence)?;
    let pairs: Vec<_> = (0..5).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
    for samples in [3, 4, 33, 34, 75] {
        check(&field, &Sampling::new(20.0 * f64::from(samples), 20.0)?, &pairs)?;
    }
    Ok(())
}

#[test]
fn a_large_farm_keeps_its_statistics_where_pairs_are_dropped() -> Outcome {
    let points: Vec<_> =
        (0..81).map(|k| (f64::from(k % 9) * 400.0, f64::from(k / 9) * 300.0)).collect();
    let field = west_wind(&points, Davenport::sorensen(SPEED)?)?;
    check(&field, &Sampling::new(2000.0, 25.0)?, &[(80, 80), (80, 79), (40, 31), (80, 0), (41, 49)])
}

#[test]
fn a_rotor_grid_follows_the_iec_coherence() -> Outcome {
    // The last point is straight behind the first, so the matrix is singular.
    let points = [(0.0, 0.0), (0.0, 0.0), (0.0, 5.0), (0.0, 20.0), (50.0, 0.0)];
    let field = west_wind(&points, IecCoherence::at_height(90.0)?)?
        .with_heights(&[90.0, 110.0, 90.0, 80.0, 90.0])?;
    assert!(field.cross_spectrum(0.1)?[[0, 1]].norm() < 0.1 * kaimal(1.0).density(0.1));
    check(&field, &Sampling::new(100.0, 2.0)?, &[(0, 1), (0, 2), (2, 3), (0, 4), (4, 4)])
}

#[test]
fn coincident_and_nearly_coincident_points_share_their_wind() -> Outcome {
    let mut points = vec![(0.0, 0.0), (500.0, 0.0), (0.0, 0.0)];
    points.extend((1..30).map(|k| (500.0 + 1e-9 * f64::from(k), 1e-7 * f64::from(k % 3))));
    let (field, sampling) =
        (west_wind(&points, Davenport::sorensen(SPEED)?)?, Sampling::new(600.0, 10.0)?);
    for method in METHODS {
        let wind = method(&field, &sampling)?.realise(1, 1);
        let gap = |a, b| (&wind.row(a) - &wind.row(b)).fold(0.0_f64, |most, d| most.max(d.abs()));
        assert!(gap(0, 2) < 1e-4 && gap(1, 31) < 1e-3 && gap(0, 1) > 0.5);
    }
    check(&field, &sampling, &[(31, 31), (0, 31), (2, 2)])
}

#[derive(Debug)]
struct Own(fn(f64) -> f64);

impl Coherence for Own {
    fn magnitude(&self, separation: Separation, _: f64, _: f64) -> f64 {
        self.0(separation.across.abs())
    }
}

#[test]
fn a_users_coherence_works_if_singular_and_is_refused_if_impossible() -> Outcome {
    let row: Vec<_> = (0..40).map(|k| (0.0, f64::from(k))).collect();
    let sampling = Sampling::new(100.0, 10.0)?;
    check(
        &west_wind(&row, Own(|d| (-d * d / 400.0).exp()))?,
        &sampling,
        &[(39, 39), (39, 20), (0, 1)],
    )?;
    for method in METHODS {
        // Each point is the same as its neighbour, yet unrelated to the next but one.
        let impossible = west_wind(&row, Own(|d| f64::from(d < 1.5)))?;
        assert!(matches!(method(&impossible, &sampling), Err(Error::Indefinite { .. })));
        let error = method(&west_wind(&row, Own(|_| f64::NAN))?, &sampling).unwrap_err();
        assert!(error.to_string().contains("a coherence is NaN"));
    }
    Ok(())
}

#[test]
fn the_seed_and_index_fix_the_series_and_a_small_move_changes_it_little() -> Outcome {
    let sampling = Sampling::new(7200.0, 10.0)?;
    let at = |x| -> Outcome<_> {
        let field = west_wind(&[(0.0, 0.0), (x, 100.0)], Davenport::sorensen(SPEED)?)?;
        Ok(Synthesis::new(&field, &sampling)?)
    };
    let wind = at(700.0)?.realise(5, 9);
    let distance = |other: ndarray::Array2<f64>| (other - &wind).pow2().mean().unwrap().sqrt();
    assert_eq!(distance(at(700.0)?.realise(5, 9)), 0.0);
    assert!(distance(at(701.0)?.realise(5, 9)) < 0.01);
    assert!(distance(at(700.0)?.realise(5, 10)) > 1.0 && distance(at(700.0)?.realise(6, 9)) > 1.0);
    Ok(())
}

/// Peer: the Cholesky factor is unique, so LAPACK's must give the same series.
#[cfg(feature = "lapack")]
#[test]
fn lapack_gives_the_same_series() -> Outcome {
    let points: Vec<_> =
        (0..100).map(|k| (f64::from(k % 10) * 500.0, f64::from(k / 10) * 400.0)).collect();
    let (field, sampling) =
        (west_wind(&points, Davenport::sorensen(SPEED)?)?, Sampling::new(7200.0, 10.0)?);
    let ours = Synthesis::new(&field, &sampling)?.realise(1, 2);
    let theirs = Synthesis::by_lapack(&field, &sampling)?.realise(1, 2);
    approx::assert_abs_diff_eq!(
        ours.as_slice().unwrap(),
        theirs.as_slice().unwrap(),
        epsilon = 1e-4
    );
    Ok(())
}

/// Only the harmonics above the sixteenth are left to move the shift.
#[test]
fn a_given_shift_is_met() -> Outcome {
    let field = west_wind(&[(0.0, 0.0), (3000.0, 0.0)], Davenport::new(1.0, 5.0)?)?;
    let (sampling, weights) = (Sampling::new(7200.0, 10.0)?, [1.0, 3.0]);
    let synthesis = Synthesis::new(&field, &sampling)?.with_shift_weights(&weights)?;
    // Odd harmonic k of variance v gives the shift a variance of v (4 / πk)².
    let density = field.density_of_sum(&sampling, |point, _| weights[point])?;
    let gain = |k: usize| 4.0 / (std::f64::consts::PI * k as f64);
    let part = |k: usize| density[k - 1] / 7200.0 * gain(k).powi(2);
    let given: f64 = (1..16).step_by(2).map(part).sum();
    let free: f64 = (17..360).step_by(2).map(part).sum();
    for (index, score) in [(0, 2.0), (1, -1.0), (2, 0.0)] {
        let mut shift = 0.0;
        synthesis.for_each_point(1, index, Some(score), |point, wind| {
            let (first, second) =
                (wind[..360].iter().sum::<f32>(), wind[360..].iter().sum::<f32>());
            shift += weights[point] * f64::from(first - second) / 360.0;
        });
        assert!((shift - score * given.sqrt()).abs() < 5.0 * free.sqrt(), "{shift}");
    }
    Ok(())
}
