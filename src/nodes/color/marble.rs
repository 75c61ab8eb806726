use std::sync::Arc;

use crate::nodes::prelude::*;
use crate::nodes::v1::solids;
use crate::ops::color::Rgb;
use crate::ops::noise::solid::Positions;
use crate::ops::solid_texture::Solid;

params! {
    /// Veined stone. With a height wired, the land looks carved from one block of it.
    pub struct Marble {
        /// The distance between veins.
        spacing: f32 = size(2200.0),
        /// How much the veins wander.
        turbulence: f32 = number(1.0, 0.0, 10.0).slider(0.0, 3.0),
        /// How many layers of ever finer wandering.
        octaves: u32 = count(7, 1, 8),
        /// Higher gives thinner veins.
        sharpness: f32 = number(3.0, 0.2, 40.0).slider(0.5, 12.0),
        /// The colour of the stone.
        stone: Rgb = color("#e6e2da"),
        /// The colour of the veins.
        vein: Rgb = color("#3c4148"),
        /// Another seed gives other veins.
        seed: u32 = seed(),
    }
}

ports! {
    Marble {
        inputs { height: Option<Height> }
        outputs { color: Color, pattern: Mask }
    }
}

impl Solid for Marble {
    fn pattern(&self, points: &Positions, seed: u32) -> Vec<f32> {
        solids::marble(
            points,
            self.spacing,
            self.turbulence,
            self.octaves,
            self.sharpness,
            reseed(seed, self.seed),
        )
    }

    fn colors(&self) -> [Rgb; 2] {
        [self.stone, self.vein]
    }

    fn sample_size_m(&self) -> f32 {
        1.6 * self.spacing
    }
}

impl Node for Marble {
    fn spec() -> Spec {
        Spec::new::<Self>("marble", 1, "stone veins solid texture procedural")
    }

    fn role(&self) -> Role {
        Role::Solid(Arc::new(self.clone()))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let (color, pattern) = self.on_surface(&cx.input_or(IN.height, 0.0), cx.seed(0));
        Ok(Outputs { color, pattern })
    }
}
