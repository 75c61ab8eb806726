//! The nodes whose types have a later version.

pub mod canyon;
pub mod dunes;
pub mod erosion;
pub mod mesas;
pub mod mountain;
pub mod range;
pub mod scatter;
pub mod splat;
pub mod strata;
pub mod volcano;
