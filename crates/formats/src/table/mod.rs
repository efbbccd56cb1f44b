//! Time series, layouts, power curves and receptors from CSV, TSV and xlsx.
