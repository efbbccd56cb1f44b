//! windIO, WAsP, CSV, xlsx and GeoJSON files of wind farms.
