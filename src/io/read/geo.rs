//! Distances on the Earth.

pub const FOOT_M: f64 = 0.3048;
pub const SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;

/// A cell's sides in metres, from its sides in degrees, on the WGS 84 ellipsoid.
pub fn cell_m([longitude_deg, latitude_deg]: [f64; 2], middle_latitude_deg: f64) -> [f64; 2] {
    const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
    let (sin, cos) = libm::sincos(middle_latitude_deg.to_radians());
    let squeeze = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let across_m = EQUATOR_RADIUS_M / squeeze.sqrt();
    [
        longitude_deg.to_radians() * across_m * cos,
        latitude_deg.to_radians() * across_m * (1.0 - ECCENTRICITY_SQUARED) / squeeze,
    ]
}

/// `None` unless both sides are real lengths.
pub fn usable(cell_m: [f64; 2]) -> Option<[f64; 2]> {
    cell_m
        .iter()
        .all(|side| side.is_finite() && *side > 0.0)
        .then_some(cell_m)
}

/// For a file that does not say: no land is mapped in cells of a few centimetres so close to a
/// grid's origin.
pub fn seems_in_degrees(cell: f64, north: f64) -> bool {
    cell < 0.045 && north.abs() <= 90.0
}
