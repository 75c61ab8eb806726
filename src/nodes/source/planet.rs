use crate::nodes::prelude::*;

params! {
    /// Continents on a sphere, stored equirectangular: east meets west, and each pole is one value.
    /// Give the world twice the width of its height; its width is the equator.
    pub struct Planet {
        /// The size of the continents, as an angle at the planet's centre.
        continent_size: f32 = degrees(50.0, 2.0, 180.0),
        /// About the height of the highest mountains. The sea is at 0.
        height: f32 = metres(1000.0, 9000.0),
        /// About how much of the planet lies below 0.
        ocean: f32 = share(0.6),
        /// How much of the relief is in ranges of mountains.
        mountains: f32 = share(0.5),
        /// How many layers of ever finer detail.
        octaves: u32 = count(10, 1, 16),
        /// Another seed gives another planet.
        seed: u32 = seed(),
    }
}

ports! {
    Planet {
        inputs {}
        outputs { height: Height, latitude: Mask }
    }
}

impl Node for Planet {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "planet",
            1,
            "sphere globe world continents equirectangular earth",
        )
        .bounded()
    }

    fn seam(&self, wrap: Wrap) -> Seam {
        match wrap {
            Wrap::Both => Seam::Open("its poles differ; make the world a sphere"),
            _ => Seam::Joins,
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let planet = crate::nodes::v1::planet::Planet {
            frequency: 1.0 / self.continent_size.to_radians(),
            ocean: self.ocean,
            mountains: self.mountains,
            octaves: self.octaves,
            seed: cx.seed(self.seed),
        };
        let latitude = Field::from_positions(cx.window, |[_, north_m]| {
            unit((2.0 * north_m / cx.window.grid.size_m[1]).abs() as f32)
        });
        let height = planet.field(cx.window).map(|z| z * self.height);
        Ok(Outputs { height, latitude })
    }
}
