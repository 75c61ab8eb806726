//! A road: its way between the user's points, its heights, and its earthworks.

mod earthworks;
mod grading;
mod limits;
mod way;

pub use earthworks::Road;
pub use limits::Limits;
