//! LCOE, NPV, IRR and other measures of an energy project.
