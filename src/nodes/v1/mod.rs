//! The recipes of released nodes at version 1. They are frozen: saved graphs depend on every bit
//! that they give, and the fingerprints in `tests/frozen` hold them to it.
//!
//! New work neither changes nor imports anything here. It builds on `ops`.

pub mod bedding;
pub mod diamond_square;
pub mod erosion;
pub mod faults;
pub mod ground;
pub mod landform;
pub mod planet;
pub mod rivers;
pub mod scatter;
pub mod solids;
pub mod splat;
pub mod superseded;
pub mod water;
pub mod white_noise;
