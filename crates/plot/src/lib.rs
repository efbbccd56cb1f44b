//! SVG figures and HTML reports of wind farm designs.
