use crate::field::Edge;
use crate::nodes::prelude::*;
use crate::nodes::water::{Channels, fine};
use crate::ops::hydrology::{Drainage, world};

params! {
    /// Where rain gathers and runs on any height: faint in rills and white in rivers.
    pub struct Flow {
        /// The mask begins where a square of land this wide drains through.
        faintest: f32 = size(40.0),
        /// It is white where a square this wide does.
        brightest: f32 = size(2000.0).shrinks(),
        /// The width of its lines. Outlets and dams are seen down to this width too.
        narrowest: f64 = fine::narrowest(),
    }
}

ports! {
    Flow {
        inputs { height: Height, water: Option<Water> }
        outputs { flow: Mask }
    }
}

/// The passes that take the grid's corners out of the streams, and the most cells that they may
/// move one.
const SMOOTHING: usize = 3;
const MOST_SHIFT: f32 = 1.0;
/// The faintest and the brightest lines fade out this many cells from their middles.
const HALF_WIDTHS: [f32; 2] = [0.8, 1.3];
/// The cells within which a link can show.
const MARGIN: usize = 4;

/// For each sample of the routing grid, the straight link to its receiver.
#[derive(Serialize, Deserialize)]
struct Links {
    /// The cells east and south to its start, and to its end.
    ends: [Field; 4],
    shade: Field,
}

/// How far each sample is moved, in cells, and the step to its receiver before that.
fn smoothed(drainage: &Drainage, areas: &[f32]) -> [Vec<[f32; 2]>; 2] {
    let home = drainage.window;
    let cell_m = home.grid.cell_m();
    let mut steps = vec![[0.0; 2]; areas.len()];
    let mut trunks: Vec<usize> = (0..areas.len()).collect();
    for (at, receiver) in drainage.downstream() {
        let [here_m, next_m] = [at, receiver].map(|at| world::position_m(home, at));
        let [east_m, north_m] = home.grid.offset_m(here_m, next_m);
        steps[at] = [(east_m / cell_m[0]) as f32, (-north_m / cell_m[1]) as f32];
        if trunks[receiver] == receiver || areas[at] > areas[trunks[receiver]] {
            trunks[receiver] = at;
        }
    }

    let mut shifts = vec![[0.0_f32; 2]; areas.len()];
    for _ in 0..SMOOTHING {
        let before = shifts.clone();
        for (at, shift) in shifts
            .iter_mut()
            .enumerate()
            .filter(|(at, _)| trunks[*at] != *at)
        {
            let (above, below) = (trunks[at], drainage.receivers[at] as usize);
            for axis in 0..2 {
                let beside = (before[above][axis] - steps[above][axis])
                    + (before[below][axis] + steps[at][axis]);
                shift[axis] =
                    (0.5 * before[at][axis] + 0.25 * beside).clamp(-MOST_SHIFT, MOST_SHIFT);
            }
        }
    }
    [shifts, steps]
}

impl Links {
    fn draw(&self, window: Window) -> Field {
        let grid = self.shade.window().grid;
        let source = window.source_on(grid).grown(MARGIN);
        let [shade, from_x, from_y, to_x, to_y] = [
            &self.shade,
            &self.ends[0],
            &self.ends[1],
            &self.ends[2],
            &self.ends[3],
        ]
        .map(|field| field.extended(source, Edge::Mirror));
        let inside = crate::ops::stencil::Tile { window: source }.inside();
        let steps = [0, 1].map(|axis| window.grid.cell_m()[axis] / grid.cell_m()[axis]);

        Field::from_rows(window, |row, out| {
            let y = f64::from(window.y + row as i32) * steps[1];
            for cell_y in y as i32 - (MARGIN as i32 - 1)..=y as i32 + MARGIN as i32 {
                let line = (cell_y - source.y) as usize;
                for (at, &shade) in shade.row(line).iter().enumerate() {
                    if shade * inside[line * source.width + at] == 0.0 {
                        continue;
                    }
                    let start = [from_x.at(at, line), from_y.at(at, line)];
                    let run = [to_x.at(at, line) - start[0], to_y.at(at, line) - start[1]];
                    let half = lerp(HALF_WIDTHS[0], HALF_WIDTHS[1], shade);
                    let down = (y - f64::from(cell_y)) as f32 - start[1];
                    if down < min(run[1], 0.0) - half || down > max(run[1], 0.0) + half {
                        continue;
                    }

                    let x = f64::from(source.x + at as i32) + f64::from(start[0]);
                    let column =
                        |cells: f32| (x + f64::from(cells)) / steps[0] - f64::from(window.x);
                    let end = (column(max(run[0], 0.0) + half) + 1.0).clamp(0.0, out.len() as f64)
                        as usize;
                    let first = (column(min(run[0], 0.0) - half).max(0.0) as usize).min(end);
                    let per_square = 1.0 / max(run[0] * run[0] + run[1] * run[1], 1e-6);
                    for (index, out) in (window.x + first as i32..).zip(&mut out[first..end]) {
                        let across = (f64::from(index) * steps[0] - x) as f32;
                        let t = unit((across * run[0] + down * run[1]) * per_square);
                        let apart = length(across - t * run[0], down - t * run[1]);
                        *out = max(*out, shade * smoothstep(half, 0.2 * half, apart));
                    }
                }
            }
        })
    }
}

impl Node for Flow {
    fn spec() -> Spec {
        let words = "accumulation drainage catchment wetness streams flowmap";
        Spec::new::<Self>("flow", 2, words).bounded()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        fine::report(cx, self.narrowest);
        let links = cx.facts::<Links>();
        let source = Channels::source(cx.window, links.shade.window());
        let held = source.mirrored_inside();
        let flow = links
            .draw(held)
            .extended(source, Edge::Mirror)
            .resampled(cx.window)
            .map(unit);
        Ok(Outputs { flow })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input_on(fine::window(needs.survey, self.narrowest));
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let window = fine::window(cx.survey, self.narrowest);
        let grid = window.grid;
        let height = cx.input_on(IN.height, window);
        let drainage = fine::drain(&height, &cx.water(IN.water, &height).still(), 0.4, 0);
        let areas = drainage.areas();
        let [shifts, steps] = smoothed(&drainage, &areas);

        let plane = |value: &dyn Fn(usize) -> f32| {
            world::field(grid, (0..areas.len()).map(value).collect())
        };
        let end = |at: usize, axis: usize| {
            steps[at][axis] + shifts[drainage.receivers[at] as usize][axis]
        };
        let cell_m2 = grid.cell_m().iter().product::<f64>() as f32;
        let from = 2.0 * log2(self.faintest);
        let to = 2.0 * log2(max(self.brightest, 1.1 * self.faintest));
        let links = Links {
            ends: [
                plane(&|at| shifts[at][0]),
                plane(&|at| shifts[at][1]),
                plane(&|at| end(at, 0)),
                plane(&|at| end(at, 1)),
            ],
            shade: plane(&|at| unit((log2(areas[at] * cell_m2) - from) / (to - from))),
        };
        Ok(vec![Value::facts(links, 5 * height.bytes())])
    }
}
