use crate::nodes::prelude::*;
use crate::ops::{noise, warp};

params! {
    /// Pushes any map about, by noise or by a wired map.
    pub struct Distort {
        /// The farthest that anything moves.
        amount: f64 = metres(300.0, 2000.0).shrinks(),
        /// The size of the swirls.
        size: f64 = size(1500.0).shrinks().unless_wired(IN.by),
        /// How many layers of ever finer swirls.
        octaves: u32 = count(4, 1, 12).unless_wired(IN.by),
        /// The bearing along which the wired map pushes: forwards where it is 1, backwards where it
        /// is 0.
        direction: f64 = compass(90.0).when_wired(IN.by),
        /// Another seed gives other swirls.
        seed: u32 = seed().unless_wired(IN.by),
    }
}

ports! {
    Distort {
        inputs { height: AnyMap, by: Option<Mask>, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Distort {
    fn reach_m(&self, window: Window) -> f64 {
        self.amount.min(window.grid.extent_m() / 2.0)
    }
}

impl Node for Distort {
    fn spec() -> Spec {
        Spec::new::<Self>("distort", 1, "warp displace swirl perturb twist")
            .masked_by(IN.mask)
            .moves_land()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::FadesAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(
            IN.height,
            warp::surroundings(needs.window, self.reach_m(needs.window), needs.endless),
        );
        needs.input(IN.by);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let window = cx.window;
        let reach_m = self.reach_m(cx.window);
        let [east, north] = match cx.input(IN.by) {
            Some(by) => bearing(self.direction)
                .map(|part| by.map(|value| part as f32 * (2.0 * value - 1.0))),
            None => [0, 1].map(|axis| {
                noise::signed(
                    window,
                    self.size,
                    self.octaves,
                    reseed(cx.seed(self.seed), axis),
                )
            }),
        };
        let cells = window.grid.cell_m().map(|cell_m| reach_m / cell_m);
        let place = |column: usize, row: usize| {
            let push = |field: &Field| f64::from(field.at(column, row).clamp(-1.0, 1.0));
            [
                f64::from(window.x + column as i32) - cells[0] * push(&east),
                f64::from(window.y + row as i32) + cells[1] * push(&north),
            ]
        };
        let source = cx.input_on(IN.height, warp::surroundings(window, reach_m, cx.endless));
        let smooth = source.kind() == Some(Kind::Height);
        let height = source.map_planes(|plane| warp::sample(plane, window, smooth, &place));
        Ok(Outputs { height })
    }
}
