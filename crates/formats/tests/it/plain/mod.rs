//! Tables, WAsP files and GeoJSON.
