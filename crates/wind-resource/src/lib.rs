//! Weibull fits, wind roses, mast records and shear, turned into flow cases.
