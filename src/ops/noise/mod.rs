//! Coherent noise: bases, the styles that sum their octaves, and a fast path for undistorted grids.

pub mod basis;
mod fill;
mod fractal;
mod grid_path;
mod patch;
pub mod solid;
mod style;
mod wrapped;

pub use basis::{Basis, CellDistance, Fade};
pub use fractal::{Fractal, Style};

use crate::field::{Field, Window};

/// The first octave's amplitude that spreads fBm over about -1 to 1.
pub const SIGNED_AMPLITUDE: f32 = 1.8;

/// Plain fractal noise of about -1 to 1, for roughening other things.
pub fn signed(window: Window, feature_m: f64, octaves: u32, seed: u32) -> Field {
    rough(window, feature_m, octaves, 1.0, seed)
}

/// [`signed`] with a Hurst exponent: below 1, the finer octaves are stronger.
pub fn rough(window: Window, feature_m: f64, octaves: u32, hurst: f64, seed: u32) -> Field {
    Fractal {
        hurst,
        amplitude: SIGNED_AMPLITUDE,
        ..Fractal::new(feature_m, octaves, seed)
    }
    .raw(window)
}

/// Like [`rough`], from simplex noise, which has no grain along the grid's axes.
pub fn grainless(window: Window, feature_m: f64, octaves: u32, hurst: f64, seed: u32) -> Field {
    /// These give it the spread and the size of features of Perlin noise.
    const AMPLITUDE: f32 = 1.5;
    const STRETCH: f64 = 1.3;

    let fractal = Fractal {
        basis: Basis::Simplex,
        hurst,
        amplitude: AMPLITUDE,
        ..Fractal::new(STRETCH * feature_m, octaves, seed)
    };
    fractal.raw(window)
}
