//! Wind spectra, coherence and correlated time series.
