use crate::nodes::prelude::*;
use crate::ops::noise::{self, Basis, CellDistance, Fade, Style};

params! {
    /// Layered noise: the start of most landscapes.
    pub struct Fractal {
        /// The noise that each octave is made of.
        basis: Basis = one_of(Basis::Perlin),
        /// How the octaves add up: evenly (fbm), in lumps (billow), in crests (ridged, swiss), or
        /// with smooth lowlands and rough peaks (hetero, hybrid, multiplicative, quilez).
        style: Style = one_of(Style::Fbm),
        /// The size of the largest features: the first octave's lattice spacing.
        feature_size: f64 = size(5000.0).shrinks(),
        /// About the distance from the lowest ground to the highest.
        height: f32 = metres(2000.0, 5000.0).shrinks(),
        /// The height of the lowest ground.
        base: f32 = altitude(0.0).slider(-2000.0, 2000.0),
        /// How many layers of ever finer detail.
        octaves: u32 = count(10, 1, 24).slider(1.0, 16.0),
        /// How much finer each octave is than the last.
        lacunarity: f64 = number(2.0, 1.1, 8.0).slider(1.5, 3.5),
        /// How quickly finer octaves weaken. Lower is rougher.
        hurst: f64 = number(1.0, 0.0, 3.0).slider(0.25, 1.5),
        /// Raises the noise before it is multiplied. Lower gives wider smooth lowlands.
        offset: f32 = number(0.7, 0.0, 4.0)
            .slider(0.1, 1.5)
            .when("style", &["hetero", "hybrid", "multiplicative"]),
        /// How far the land is pushed about, in feature sizes.
        distortion: f32 = number(0.0, 0.0, 8.0).slider(0.0, 2.0),
        /// How many times longer features are along their direction.
        stretch: f64 = number(1.0, 0.05, 20.0).slider(0.25, 6.0).logarithmic(),
        /// The bearing along which features are stretched.
        direction: f64 = compass(45.0).when_changed("stretch"),
        /// The blend between lattice points. Cubic is slightly more angular.
        fade: Fade = one_of(Fade::Quintic).when("basis", &["perlin", "value"]),
        /// The distance to the nearest point (f1), to the second (f2), or to the border between
        /// them.
        distance: CellDistance = one_of(CellDistance::Nearest).when("basis", &["worley"]),
        /// Another seed gives other land of the same character.
        seed: u32 = seed(),
    }
}

ports! {
    Fractal {
        inputs { scale: Option<Mask>, roughness: Option<Mask> }
        outputs { height: Height }
    }
}

impl Node for Fractal {
    fn spec() -> Spec {
        let words =
            "noise perlin simplex worley voronoi fbm ridged billow turbulence terrain generator";
        Spec::new::<Self>("fractal", 1, words)
            .preset("Hills", "feature_size = 2000, height = 300, hurst = 1.3")
            .preset(
                "Peaks",
                "style = 'ridged', basis = 'simplex', feature_size = 7000, distortion = 0.2",
            )
            .preset(
                "Highlands",
                "style = 'hybrid', hurst = 0.6, offset = 0.55, height = 1400",
            )
            .preset(
                "Folded belts",
                "style = 'swiss', stretch = 3, feature_size = 3000, height = 1200",
            )
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let fractal = noise::Fractal {
            basis: self.basis,
            style: self.style,
            fade: self.fade,
            cell_distance: self.distance,
            lacunarity: self.lacunarity,
            hurst: self.hurst,
            offset: self.offset,
            distortion: self.distortion,
            stretch: self.stretch,
            direction_deg: self.direction,
            ..noise::Fractal::new(self.feature_size, self.octaves, cx.seed(self.seed))
        };
        let land = fractal.scaled(cx.window, self.height, cx.input(IN.roughness).as_ref());
        let placed = match cx.input(IN.scale) {
            None if self.base == 0.0 => land,
            _ => Field::zip([&land, &cx.input_or(IN.scale, 1.0)], |[z, scale]| {
                self.base + z * scale
            }),
        };
        Ok(Outputs { height: placed })
    }
}
