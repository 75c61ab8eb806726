//! How the 3D view looks at the land. It is saved with the graph, and no node depends on it.

use crate::node::param::{
    altitude, compass, degrees, number, one_of, params, position, share, size, toggle,
};
use crate::ops::choice;

choice! {
    pub enum Travel { Orbit = "orbit", Fly = "fly", Walk = "walk" }
}

choice! {
    pub enum Shading { Natural = "natural", Clay = "clay", Slope = "slope", Walkable = "walkable" }
}

params! {
    /// The `[view]` table.
    pub struct View {
        /// The bearing of the sun.
        pub sun_azimuth: f64 = compass(245.0),
        /// The sun's height above the horizon.
        pub sun_elevation: f64 = degrees(28.0, -4.0, 90.0),
        /// Off, the sky is black and nothing fades with distance.
        pub atmosphere: bool = toggle(true),
        /// How much of the sky is cloud.
        pub clouds: f32 = share(0.35),
        /// How much the distance fades.
        pub haze: f32 = share(0.3),
        /// In stops: 1 doubles the brightness.
        pub exposure: f32 = number(0.0, -4.0, 4.0).slider(-2.0, 2.0),
        /// The land's own colours, plain clay, colours by slope, or red where it is too steep to walk.
        pub shading: Shading = one_of(Shading::Natural),
        /// The steepest ground that counts as walkable, in both views.
        pub walkable_slope: f32 = degrees(40.0, 0.0, 89.0).slider(10.0, 70.0),
        /// Lights the land with the lightmap, when one is wired to the terrain, in place of the
        /// view's sun.
        pub baked_light: bool = toggle(true),
        /// Cast shadows.
        pub shadows: bool = toggle(true),
        /// Dims the sky's light in hollows.
        pub occlusion: bool = toggle(true),
        /// Shows the sea, lakes and rivers.
        pub water: bool = toggle(true),
        /// Shows trees, bushes and rocks, and grass near the camera.
        pub plants: bool = toggle(true),
        /// Draws contour lines.
        pub contours: bool = toggle(false),
        /// Draws the triangles.
        pub wireframe: bool = toggle(false),
        /// Wraps the map round a sphere.
        pub globe: bool = toggle(false),
        /// Orbit a point, fly freely, or walk on the ground.
        pub camera: Travel = one_of(Travel::Orbit),
        /// The point that is orbited, or where the flyer or walker is.
        pub position: [f64; 2] = position([0.0, 0.0]).limit(-1e8, 1e8),
        /// The height of that point. Without it, the ground's.
        pub altitude: Option<f64> = altitude(1000.0).limit(-1e9, 1e9).or_auto(),
        /// The bearing that the camera looks along.
        pub heading: f64 = compass(20.0),
        /// How far the camera looks down.
        pub pitch: f64 = degrees(27.0, -89.0, 89.9),
        /// From the camera to the point it orbits. Without it, the whole world is in view.
        pub distance: Option<f64> =
            size(5000.0).limit(0.5, 1e9).or_auto().when("camera", &["orbit"]),
        /// From the top of the picture to the bottom.
        pub field_of_view: f64 = degrees(42.0, 5.0, 110.0),
    }
}
