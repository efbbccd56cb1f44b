//! The transition to turbulence, against a peer.

use approx::assert_relative_eq;
use leeward_les::cases::TaylorGreen;

/// A peer's: CaNS, with the same scheme in double precision.
#[test]
fn the_vortex_decays_as_in_cans_in_both_precisions() {
    for is_double in [false, true] {
        let mut vortex = TaylorGreen::new([64; 3], None, is_double);
        vortex.advance(100, 0.05);
        assert_relative_eq!(vortex.energy(), 0.118_870, max_relative = 2e-4);
        vortex.advance(100, 0.05);
        assert_relative_eq!(vortex.energy(), 0.071_28, max_relative = 1e-2);
    }
}
