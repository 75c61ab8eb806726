use crate::nodes::prelude::*;
use crate::nodes::v1::landform::site;

choice! {
    pub enum Profile { Cones = "cones", Domes = "domes", Plates = "plates", Steps = "steps" }
}

params! {
    /// Worley cells: cracked mud, basalt columns, or the fields of a farm.
    pub struct Cells {
        /// The distance between cells.
        size: f64 = size(800.0),
        /// The height of each cell: a cone, a dome, a plate that rises from its borders, or level
        /// at a random height.
        profile: Profile = one_of(Profile::Plates),
        /// The greatest height.
        height: f32 = altitude(150.0).slider(0.0, 1000.0),
        /// From a square grid at 0 to a random pattern at 1.
        jitter: f32 = share(0.9),
        /// The width of the lines in the borders output.
        border_width: f32 = metres(40.0, 300.0),
        /// The bearing of the grid.
        direction: f64 = compass(0.0),
        /// Another seed gives other cells.
        seed: u32 = seed(),
    }
}

ports! {
    Cells {
        inputs {}
        outputs { height: Height, value: Mask, borders: Mask }
    }
}

impl Node for Cells {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "cells",
            1,
            "worley voronoi cracks fields patches mosaic cellular",
        )
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let site = site(cx, [0.0; 2], self.size, self.direction, self.seed);
        let [nearest, border, value] = crate::nodes::v1::cells::cells(&site, self.jitter);
        let height = Field::zip(
            [&nearest, &border, &value],
            |[nearest, border, value]| match self.profile {
                Profile::Cones => self.height * unit(1.0 - nearest),
                Profile::Domes => self.height * unit(1.0 - nearest * nearest),
                Profile::Plates => {
                    self.height * smoothstep(-0.25, 0.25, border) * 2.0 - self.height
                }
                Profile::Steps => self.height * value,
            },
        );
        let half_m = self.border_width / 2.0;
        let cell_m = cx.window.grid.spacing_m() as f32;
        let borders = border.map(|border| {
            unit(0.5 + (half_m - border * self.size as f32) / cell_m)
                * min(self.border_width / cell_m, 1.0)
        });
        Ok(Outputs {
            height,
            value,
            borders,
        })
    }
}
