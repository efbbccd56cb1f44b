//! The fields of the solver's tables.

macro_rules! fields {
    ($($(#[$about:meta])* $table:ident { $($(#[$note:meta])* $field:ident),* $(,)? })*) => {$(
        $(#[$about])*
        pub(crate) mod $table {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "it only counts")]
            enum Position { $($field,)* COUNT }
            $($(#[$note])* #[allow(dead_code, reason = "some are reached by offset")] pub const $field: usize = Position::$field as usize;)*
            pub const COUNT: usize = Position::COUNT as usize;
        }
    )*};
}

fields! {
    /// The unit vector along which each lane's wind blows. One row.
    headings { EAST, NORTH }

    /// The undisturbed wind. A row per type, or per turbine where the climate varies.
    inflow { FREE, AMBIENT, PROBABILITY, GROSS_POWER }

    /// How turbines are run. A row per turbine, or one for all if all run normally.
    controls {
        YAW,
        COS_YAW,
        /// The yaw that deflects the wake, which the vortices of wakes upwind add to.
        STEER,
        POWER_LIMIT,
        /// The limit to which Ct is held so that blockage converges.
        CT_LIMIT,
        /// The last change in blockage that was asked for, and the share of it that was taken.
        LAST_STEP,
        DAMPING,
    }

    /// The solution. A row per turbine.
    rotors {
        CT,
        /// The speed of which the turbine's wake is a fraction; 1 if that is the target's.
        SCALE,
        SPEED,
        /// The speed for power, where its mean over the rotor differs from that for thrust.
        POWER_SPEED,
        INTENSITY,
        POWER,
        /// The deficit by blockage.
        BLOCKED,
    }

    /// A row per pair of a source and the present target.
    pairs {
        DEFICIT,
        RADIUS,
        /// The deficit on the wake's axis.
        CENTRE,
        SHIFT,
        /// The added turbulence; before that, scratch for part of the section.
        ADDED,
        /// The share of the rotor's points that the wake is felt at.
        COVER,
        /// Scratch: part of the wake's section, then the sum before this pair was added.
        RUNNING,
    }

    /// What the present target meets. One row.
    totals {
        DEFICIT,
        POWER_DEFICIT,
        ADDED,
        BLOCKED,
        /// Running means of the speed's powers over the rotor, for thrust and for power.
        MEAN,
        POWER_MEAN,
        /// The wind to the left and upwards, and the turbulence that it adds.
        LATERAL,
        VERTICAL,
        STIRRED,
        /// The derivatives of energy by the target's two speeds, and by the sums that make them.
        BY_SPEED,
        BY_POWER_SPEED,
        BY_DEFICIT,
        BY_ADDED,
        BY_BLOCKED,
    }

    /// Derivatives of energy. A row per turbine. Four slopes of a pair go to the first four fields,
    /// or in the pass for the climate to the next four.
    adjoints {
        ALONG,
        ACROSS,
        /// Not yet passed on upwind.
        SPEED,
        INTENSITY,
        SPARE_ALONG,
        SPARE_ACROSS,
        FREE,
        AMBIENT,
        POWER_SPEED,
        /// Passed on already.
        SPENT_SPEED,
        SPENT_POWER_SPEED,
        SPENT_INTENSITY,
        /// Keeps the rows an odd number of cache lines long, which spreads them over the cache.
        PADDING,
    }
}
