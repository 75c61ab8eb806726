use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;
use crate::nodes::v1::landform::tableland;

params! {
    /// A plateau cut by a winding canyon with stepped walls and side canyons. Its floor is at a
    /// height of 0.
    pub struct Canyon {
        /// A point that it passes near.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// The bearing along which it runs.
        direction: f64 = compass(70.0),
        /// From rim to rim.
        width: f64 = size(2200.0),
        /// From the rim to the floor.
        depth: f32 = metres(700.0, 2000.0),
        /// How much it winds.
        winding: f32 = share(0.6),
        /// How far side canyons reach into the plateau.
        branches: f32 = share(0.7),
        /// How many cliffs its walls have.
        tiers: u32 = count(4, 1, 12),
        /// Another seed gives another canyon.
        seed: u32 = seed(),
    }
}

ports! {
    Canyon {
        inputs {}
        outputs { height: Height, mask: Mask }
    }
}

impl Node for Canyon {
    fn spec() -> Spec {
        Spec::new::<Self>("canyon", 1, "gorge ravine valley grand plateau")
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, self.centre, self.width / 2.0, self.direction, self.seed);
        let [shape, mask] =
            tableland::canyon(&site, self.winding, self.branches, self.tiers as f32);
        Ok(Outputs {
            height: shape.map(|value| value * self.depth),
            mask,
        })
    }
}
