use crate::nodes::prelude::*;
use crate::ops::cells::{self, Profile};
use crate::ops::lattice::Axes;

params! {
    /// Worley cells: cracked mud, basalt columns, or the fields of a farm.
    pub struct Cells {
        /// The distance between cells.
        size: f64 = size(800.0).shrinks(),
        /// The height of each cell: a cone, a dome, a plate that rises from its borders, or level
        /// at a random height.
        profile: Profile = one_of(Profile::Plates),
        /// The greatest height.
        height: f32 = altitude(150.0).shrinks().slider(0.0, 1000.0),
        /// From a square grid at 0 to a random pattern at 1.
        jitter: f32 = share(0.9),
        /// The width of the lines in the borders output.
        border_width: f32 = metres(40.0, 300.0).shrinks(),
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
            2,
            "worley voronoi cracks fields patches mosaic cellular",
        )
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Laid(Pattern::endless(0.5 * self.size))
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let cells = cells::Cells {
            size_m: self.size as f32,
            profile: self.profile,
            height_m: self.height,
            jitter: self.jitter,
            border_width_m: self.border_width,
            seed: cx.seed(self.seed),
        };
        let axes = Axes {
            origin_m: [0.0; 2],
            direction_deg: self.direction,
            size_m: self.size,
        };
        let [height, value, borders] = cells.draw(cx.window, |row| axes.row(cx.window, row));
        Ok(Outputs {
            height,
            value,
            borders,
        })
    }
}
