use approx::assert_abs_diff_eq;
use leeward_turbulence_spectra::{Error, Welch};

use crate::Outcome;

/// Peer: `welch`, `csd` and `coherence` of SciPy 1.17.1 with `fs=0.5` and `nperseg=8` or 7.
#[test]
fn estimates_are_scipys() -> Outcome {
    let samples = || (0..40).map(f64::from);
    let x: Vec<_> = samples().map(|k| (k * k / 7.0).sin() + k / 10.0).collect();
    let y: Vec<_> =
        samples().map(|k| (k * k / 5.0).cos() + ((k - 1.0).powi(2) / 7.0).sin()).collect();
    let estimate = Welch::new(2.0, 8)?.cross_spectrum(&x, &y)?;
    let density = [0.300_813_544, 1.232_131_549, 2.023_093_745, 2.984_472_371, 1.611_386_853];
    let imaginary = [0.0, -0.869_445_474, -1.506_719_257, -2.234_203_742, 0.0];
    let squared = [0.115_847_653, 0.292_096_813, 0.520_930_822, 0.677_475_331, 0.372_308_340];
    for k in 0..5 {
        assert_eq!(estimate.first().frequencies()[k], k as f64 / 16.0);
        assert_abs_diff_eq!(estimate.first().density()[k], density[k], epsilon = 1e-9);
        assert_abs_diff_eq!(estimate.cross_density()[k].im, imaginary[k], epsilon = 1e-9);
        assert_abs_diff_eq!(estimate.coherence()[k].powi(2), squared[k], epsilon = 1e-9);
    }
    let odd = Welch::new(2.0, 7)?.spectrum(&x)?.density().to_vec();
    let expected = [0.421_127_544, 1.439_054_267, 2.233_646_934, 3.100_507_948];
    assert_abs_diff_eq!(odd[..], expected, epsilon = 1e-9);
    Ok(())
}

#[test]
fn gaps_and_short_series_are_refused_and_a_constant_has_no_coherence() -> Outcome {
    let welch = Welch::new(1.0, 4)?;
    let gap = welch.spectrum(&[0.0, 1.0, f64::NAN, 0.0]);
    assert!(matches!(gap, Err(Error::Gap { index: 2, .. })));
    assert_eq!(welch.spectrum(&[0.0; 3]), Err(Error::TooShort { samples: 3, segment: 4 }));
    assert_eq!(welch.cross_spectrum(&[1.0; 8], &[2.0; 8])?.coherence().sum(), 0.0);
    Ok(())
}
