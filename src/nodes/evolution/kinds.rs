//! The eight kinds of land. Each was set by eye beside a survey of the place that is named, and
//! measured against it.

use super::regime::Regime;
use crate::ops::beds::{Beds, Cap};
use crate::ops::choice;
use crate::ops::hydrology::ponds::DRY;

choice! {
    pub enum LandKind {
        Alpine = "alpine",
        Mountains = "mountains",
        Desert = "desert",
        Canyon = "canyon",
        Volcanic = "volcanic",
        Hills = "hills",
        Lowland = "lowland",
        Badlands = "badlands",
    }
}

impl LandKind {
    pub fn regime(self) -> Regime {
        match self {
            Self::Alpine => ALPINE,
            Self::Mountains => MOUNTAINS,
            Self::Desert => DESERT,
            Self::Canyon => CANYON,
            Self::Volcanic => VOLCANIC,
            Self::Hills => HILLS,
            Self::Lowland => LOWLAND,
            Self::Badlands => BADLANDS,
        }
    }
}

/// The San Gabriel Mountains: dense V valleys at the slope at which soil slides.
const MOUNTAINS: Regime = Regime {
    valley_m: 620.0,
    fidelity: 0.0,
    sharpening: 0.29,
    basin_fill: 0.6,
    most_sketch_slope: 0.4,
    least_slope: 0.29,
    slope_gain: 2.5,
    most_slope: 0.76,
    slope_variety: 1.2,
    soil_m: 7.6,
    head_m: 8.0,
    gully_m: 270.0,
    incision: 0.5,
    incision_variety: 0.8,
    creasing: 0.25,
    maturity_m: 5000.0,
    pace: 0.25,
    unevenness: 0.3,
    grooves: 0.3,
    winding: 0.9,
    plain_slope: 0.0,
    least_plain: 0.0,
    by_curvature: 0.0,
    plain_incision: 0.1,
    plain_texture: 0.3,
    floor_m: 8.0,
    floor_slope: 0.08,
    channel_m: 1.5,
    channel_head_m: 300.0,
    roughness: 0.25,
    crags: 0.3,
    trough_m: 0.0,
    ice_cover: 0.5,
    snowline_m: None,
    trough_depth_m: 0.0,
    known_m: 0.0,
    beds: Beds::NONE,
    sea_level_m: DRY,
    seed: 0,
};

/// Aigüestortes: troughs, cirques and arêtes, above knobbly benches.
const ALPINE: Regime = Regime {
    valley_m: 430.0,
    sharpening: 0.4,
    least_slope: 0.4,
    slope_gain: 1.8,
    most_slope: 0.72,
    slope_variety: 1.3,
    soil_m: 2.0,
    gully_m: 620.0,
    creasing: 0.19,
    pace: 0.29,
    unevenness: 0.25,
    grooves: 0.1,
    roughness: 0.12,
    crags: 0.5,
    trough_m: 310.0,
    ice_cover: 0.73,
    ..MOUNTAINS
};

/// The Lost River Range: sharp fronts above wide, smooth fans.
const DESERT: Regime = Regime {
    valley_m: 680.0,
    sharpening: 0.73,
    basin_fill: 0.9,
    most_sketch_slope: 0.24,
    least_slope: 0.3,
    slope_gain: 2.0,
    most_slope: 0.93,
    slope_variety: 1.0,
    soil_m: 2.0,
    head_m: 7.0,
    gully_m: 470.0,
    incision_variety: 2.0,
    creasing: 0.26,
    pace: 0.35,
    unevenness: 0.25,
    grooves: 0.4,
    plain_slope: 0.086,
    least_plain: 0.4,
    by_curvature: 0.6,
    plain_incision: 0.012,
    plain_texture: 0.5,
    floor_m: 20.0,
    channel_head_m: 1500.0,
    roughness: 0.15,
    crags: 0.4,
    ..MOUNTAINS
};

/// The Grand Canyon: a whole plateau with one rim, and cliffs over talus beneath it.
const CANYON: Regime = Regime {
    valley_m: 930.0,
    sharpening: 1.65,
    basin_fill: 0.0,
    most_sketch_slope: 0.2,
    least_slope: 0.37,
    slope_gain: 1.3,
    most_slope: 0.8,
    slope_variety: 0.48,
    soil_m: 2.0,
    head_m: 10.0,
    gully_m: 900.0,
    creasing: 0.15,
    pace: 0.49,
    unevenness: 0.31,
    grooves: 0.1,
    floor_m: 3.0,
    roughness: 0.06,
    crags: 0.2,
    beds: Beds {
        strength: 1.0,
        thickness_m: 490.0,
        dip: [0.0, 0.0],
        cap: Cap::OnHighGround,
    },
    ..MOUNTAINS
};

/// Mount St Helens: grooved flanks with a few deep ravines, and a broken crater.
const VOLCANIC: Regime = Regime {
    valley_m: 250.0,
    sharpening: 0.71,
    basin_fill: 0.0,
    least_slope: 0.3,
    slope_gain: 1.5,
    most_slope: 1.1,
    slope_variety: 1.0,
    soil_m: 3.0,
    head_m: 26.0,
    gully_m: 500.0,
    incision: 0.085,
    incision_variety: 1.9,
    creasing: 0.33,
    maturity_m: 300.0,
    pace: 0.5,
    unevenness: 0.1,
    grooves: 0.55,
    winding: 1.0,
    plain_slope: 0.24,
    least_plain: 0.35,
    by_curvature: 0.8,
    plain_incision: 1.0,
    plain_texture: 1.0,
    floor_m: 10.0,
    roughness: 0.13,
    crags: 0.5,
    ..MOUNTAINS
};

/// Gabilan Mesa: convex soil between flat floors.
const HILLS: Regime = Regime {
    valley_m: 48.0,
    sharpening: 0.62,
    most_sketch_slope: 0.45,
    least_slope: 0.5,
    slope_gain: 1.0,
    most_slope: 0.8,
    slope_variety: 0.2,
    soil_m: 6.5,
    head_m: 11.0,
    gully_m: 45.0,
    incision: 0.4,
    creasing: 0.19,
    maturity_m: 0.0,
    pace: 0.6,
    unevenness: 0.15,
    grooves: 0.45,
    winding: 0.4,
    floor_m: 38.0,
    floor_slope: 0.19,
    channel_m: 3.0,
    channel_head_m: 130.0,
    roughness: 0.14,
    crags: 0.0,
    ..MOUNTAINS
};

/// The Eno River: broad, low divides between narrow creeks.
const LOWLAND: Regime = Regime {
    valley_m: 185.0,
    sharpening: 0.77,
    basin_fill: 0.5,
    most_sketch_slope: 0.06,
    least_slope: 0.054,
    slope_gain: 2.0,
    most_slope: 0.6,
    slope_variety: 1.5,
    soil_m: 8.1,
    head_m: 20.0,
    gully_m: 130.0,
    incision: 0.81,
    creasing: 0.36,
    maturity_m: 140.0,
    pace: 0.35,
    unevenness: 0.25,
    floor_m: 10.0,
    floor_slope: 0.01,
    channel_m: 6.0,
    roughness: 0.18,
    crags: 0.0,
    ..MOUNTAINS
};

/// Green River: rounded clay between sharp washes.
const BADLANDS: Regime = Regime {
    valley_m: 25.0,
    sharpening: 0.45,
    least_slope: 0.079,
    slope_gain: 3.0,
    most_slope: 0.7,
    slope_variety: 1.5,
    soil_m: 0.84,
    head_m: 3.1,
    gully_m: 17.0,
    incision: 0.83,
    incision_variety: 1.5,
    creasing: 0.42,
    maturity_m: 4.0,
    pace: 0.45,
    unevenness: 0.12,
    grooves: 0.31,
    winding: 0.6,
    floor_m: 16.0,
    floor_slope: 0.03,
    channel_m: 4.0,
    channel_head_m: 50.0,
    roughness: 0.14,
    ..MOUNTAINS
};
