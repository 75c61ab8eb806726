use crate::field::Grid;
use crate::nodes::prelude::*;
use crate::ops::warp;

params! {
    /// Moves, turns and scales any map about the world's centre. Where the input ends, it is
    /// mirrored.
    pub struct Transform {
        /// How far it moves.
        offset: [f64; 2] = position([0.0, 0.0]),
        /// How far it turns, clockwise.
        rotation: f64 = degrees(0.0, -360.0, 360.0).slider(-180.0, 180.0).handle(Handle::Bearing),
        /// How many times wider it becomes. Heights stay as they are.
        scale: f64 = number(1.0, 0.05, 20.0).slider(0.2, 5.0).logarithmic(),
    }
}

ports! {
    Transform {
        inputs { height: AnyMap, mask: Option<Mask> }
        outputs { height: LikeInput }
    }
}

impl Transform {
    /// From a place in the result to where it came from.
    fn origin(&self) -> impl Fn([f64; 2]) -> [f64; 2] + Sync {
        let [sin, cos] = bearing(self.rotation).map(|part| part / self.scale);
        move |[east_m, north_m]| {
            let x = east_m - self.offset[0];
            let y = north_m - self.offset[1];
            [x * cos - y * sin, x * sin + y * cos]
        }
    }

    /// On a grid whose samples end up as far apart as the window's.
    fn source(&self, window: Window, endless: bool) -> Window {
        let samples = window
            .grid
            .samples
            .map(|count| (f64::from(count - 1) * self.scale).round().clamp(2.0, 4e6) as u32 + 1);
        let (low, high) = window.bounds_m();
        let corners = [low, high, [low[0], high[1]], [high[0], low[1]]].map(self.origin());
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| {
                corners
                    .iter()
                    .map(|corner| corner[axis])
                    .fold(corners[0][axis], pick)
            })
        };
        warp::confine(
            Grid {
                samples,
                ..window.grid
            }
            .enclosing(extreme(f64::min), extreme(f64::max))
            .grown(2),
            endless,
        )
    }
}

impl Node for Transform {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "transform",
            1,
            "move translate rotate turn scale zoom offset place",
        )
        .masked_by(IN.mask)
        .moves_land()
    }

    fn seam(&self, wrap: Wrap) -> Seam {
        match wrap {
            _ if self.rotation % 360.0 != 0.0 || self.scale != 1.0 => {
                Seam::Open("it turns or scales the map")
            }
            Wrap::Sphere if self.offset[1] != 0.0 => Seam::SqueezedAtPoles,
            _ => Seam::Joins,
        }
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, self.source(needs.window, needs.endless));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let window = cx.window;
        let from = self.source(cx.window, cx.endless);
        let origin = self.origin();
        let place = |column: usize, row: usize| {
            from.grid
                .locate(origin([window.east_m(column), window.north_m(row)]))
        };
        let source = cx.input_on(IN.height, from);
        let smooth = source.kind() == Some(Kind::Height);
        let height = source.map_planes(|plane| warp::sample(plane, window, smooth, &place));
        Ok(Outputs { height })
    }
}
