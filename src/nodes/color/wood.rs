use std::sync::Arc;

use crate::nodes::prelude::*;
use crate::nodes::v1::solids;
use crate::ops::color::Rgb;
use crate::ops::noise::solid::Positions;
use crate::ops::solid_texture::Solid;

choice! {
    pub enum Cut { Rings = "rings", Planks = "planks" }
}

params! {
    /// Wood from a trunk that lies east to west. With a height wired, the land looks carved from
    /// it.
    pub struct Wood {
        /// Rings around the trunk, or the flowing grain of planks.
        cut: Cut = one_of(Cut::Rings),
        /// The width of one ring.
        ring_width: f32 = size(300.0).when("cut", &["rings"]),
        /// Squeezes the wood along each axis: east, north and up.
        scale: [f32; 3] = triple([1.0, 1.0, 1.0], 0.01, 100.0).slider(0.1, 4.0),
        /// The size of the irregularities along each axis.
        noise_size: [f32; 3] = triple([9000.0, 2000.0, 2000.0], 0.01, 1e7)
            .slider(100.0, 20_000.0)
            .unit("m"),
        /// How far they push the rings along each axis.
        distortion: [f32; 3] = triple([900.0, 450.0, 450.0], 0.0, 1e6)
            .slider(0.0, 3000.0)
            .unit("m")
            .when("cut", &["rings"]),
        /// How many layers of ever finer irregularities.
        octaves: u32 = count(4, 1, 8),
        /// The colour at the inside of a ring.
        inner: Rgb = color("#c99a62"),
        /// The colour at the outside of a ring.
        outer: Rgb = color("#6b4223"),
        /// Another seed gives another trunk.
        seed: u32 = seed(),
    }
}

ports! {
    Wood {
        inputs { height: Option<Height> }
        outputs { color: Color, pattern: Mask }
    }
}

impl Solid for Wood {
    fn pattern(&self, points: &Positions, seed: u32) -> Vec<f32> {
        let wood = solids::Wood {
            ring_m: self.ring_width,
            scale: self.scale,
            noise_m: self.noise_size,
            distortion_m: self.distortion,
            octaves: self.octaves,
        };
        match self.cut {
            Cut::Rings => wood.rings(points, reseed(seed, self.seed)),
            Cut::Planks => wood.planks(points, reseed(seed, self.seed)),
        }
    }

    fn colors(&self) -> [Rgb; 2] {
        [self.inner, self.outer]
    }

    fn sample_size_m(&self) -> f32 {
        if self.cut == Cut::Rings {
            12.0 * self.ring_width
        } else {
            self.noise_size[1]
        }
    }
}

impl Node for Wood {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "wood",
            1,
            "timber rings grain plank solid texture procedural",
        )
    }

    fn role(&self) -> Role {
        Role::Solid(Arc::new(self.clone()))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let (color, pattern) = self.on_surface(&cx.input_or(IN.height, 0.0), cx.seed(0));
        Ok(Outputs { color, pattern })
    }
}
