use crate::field::{Edge, Grid};
use crate::nodes::prelude::*;
use crate::ops::{blur, noise};

params! {
    /// Makes any map tile. Along the edges, its broad shape is eased to meet the opposite side, and
    /// its detail is taken from the middle of the map. Most nodes need none of this in a world that
    /// wraps.
    pub struct Seamless {
        /// How far in from each edge it reaches, up to a quarter of the world.
        width: f64 = size(1500.0).follows_world(),
        /// Another seed moves the line along which the detail changes over.
        seed: u32 = seed(),
    }
}

ports! {
    Seamless {
        inputs { height: AnyMap }
        outputs { height: LikeInput }
    }
}

/// The blur that leaves the broad shape, as a share of the width.
const BROAD: f64 = 0.12;
/// The detail changes over between these shares of the width, on a line that wanders by the third.
const CHANGE: [f32; 2] = [0.3, 0.72];
const WANDER: f32 = 0.28;

/// The broad shape of a height, on the survey.
#[derive(Serialize, Deserialize)]
struct Shape {
    own: Field,
    joined: Field,
}

/// Part of a window, and where its detail is taken from.
struct Borrowing {
    /// For each axis: 1 by the first edge, -1 by the last, and 0 where it keeps its own.
    side: [i32; 2],
    part: Window,
    source: Window,
}

/// The grid as it will wrap. A world that does not is made to tile both ways.
fn tiled(grid: Grid) -> Grid {
    match grid.wrap {
        Wrap::None | Wrap::Both => grid.wrapping(Wrap::Both),
        Wrap::EastWest | Wrap::Sphere => grid.wrapping(Wrap::EastWest),
    }
}

impl Seamless {
    fn band_cells(&self, grid: Grid, axis: usize) -> f64 {
        (self.width / grid.cell_m()[axis]).min(f64::from(grid.samples[axis] - 1) / 4.0)
    }

    /// How far a column or row is from the first edge and from the last, in widths.
    fn insets(&self, grid: Grid, axis: usize, index: i32) -> [f32; 2] {
        let last = grid.samples[axis] as i32 - 1;
        match tiled(grid).wrap.repeats(axis) {
            true => [index, last - index]
                .map(|cells| (f64::from(cells) / self.band_cells(grid, axis)) as f32),
            false => [f32::MAX; 2],
        }
    }

    fn borrowings(&self, window: Window) -> Vec<Borrowing> {
        let grid = window.grid;
        // The samples that borrow along an axis, and how far off they find their detail.
        let span = |axis: usize, side: i32| {
            let last = grid.samples[axis] as i32 - 1;
            let band = self.band_cells(grid, axis) as i32;
            match side {
                0 => Some(([0, last], 0)),
                _ if !tiled(grid).wrap.repeats(axis) => None,
                1 => Some(([0, band], last / 2)),
                _ => Some(([last - band, last], last / 2 - last)),
            }
        };
        let borrowing = |side: [i32; 2]| {
            let ((columns, east), (rows, south)) = (span(0, side[0])?, span(1, side[1])?);
            let part = Window::between(grid, [columns[0], rows[0]], [columns[1], rows[1]])
                .intersection(&window)?;
            let source = Window {
                grid: grid.flat(),
                x: part.x + east,
                y: part.y + south,
                ..part
            };
            Some(Borrowing { side, part, source })
        };
        let sides = [0, 1, -1]
            .into_iter()
            .flat_map(|down| [0, 1, -1].map(|across| [across, down]));
        sides.filter_map(borrowing).collect()
    }

    /// Each borrowing's weight, over its part.
    fn weights(&self, borrowings: &[Borrowing], window: Window, seed: u32) -> Vec<Field> {
        let periodic = Window {
            grid: tiled(window.grid),
            ..window
        };
        let parts = periodic.parts_inside().into_iter();
        let parts: Vec<Field> = parts
            .map(|part| noise::grainless(part, 0.8 * self.width, 3, 1.0, seed))
            .collect();
        let wanders = Field::gathered(periodic, &parts.iter().collect::<Vec<&Field>>());

        let weight = |Borrowing { side, part, .. }: &Borrowing| {
            Field::from_cells(*part, |column, row| {
                let index = [part.x + column as i32, part.y + row as i32];
                let wander = wanders
                    .nearest(index[0] - window.x, index[1] - window.y)
                    .clamp(-1.0, 1.0);
                let share = |axis: usize| {
                    let insets = self.insets(window.grid, axis, index[axis]);
                    let [first, last] = insets
                        .map(|inset| smoothstep(CHANGE[1], CHANGE[0], inset + WANDER * wander));
                    [last, 1.0 - first - last, first][(side[axis] + 1) as usize]
                };
                share(0) * share(1)
            })
        };
        borrowings.iter().map(weight).collect()
    }
}

/// The sum of some fields that each cover part of a window.
fn summed(window: Window, parts: &[Field]) -> Field {
    Field::from_rows(window, |row, out| {
        let y = window.y + row as i32;
        for part in parts {
            let own = part.window();
            if (own.y..=own.last()[1]).contains(&y) {
                let out = &mut out[(own.x - window.x) as usize..];
                for (out, value) in out.iter_mut().zip(part.row((y - own.y) as usize)) {
                    *out += value;
                }
            }
        }
    })
}

impl Node for Seamless {
    fn spec() -> Spec {
        Spec::new::<Self>("seamless", 2, "tile tiling wrap repeat tileable")
            .bounded()
            .moves_land()
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        for borrowing in self.borrowings(needs.window) {
            needs.input_on(IN.height, borrowing.source);
        }
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let window = cx.window;
        let borrowings = self.borrowings(window);
        let weights = self.weights(&borrowings, window, cx.seed(self.seed));
        let values: Vec<Value> = (borrowings.iter())
            .map(|borrowing| cx.input_on(IN.height, borrowing.source))
            .collect();
        let blended = |source: &dyn Fn(usize) -> Field| {
            let weighted = |(index, weight): (usize, &Field)| {
                Field::zip(
                    [&source(index).placed(weight.window()), weight],
                    |[value, weight]| value * weight,
                )
            };
            summed(
                window,
                &weights
                    .iter()
                    .enumerate()
                    .map(weighted)
                    .collect::<Vec<Field>>(),
            )
        };

        if cx.kind(IN.height) != Some(Kind::Height) {
            let mut planes = 0..;
            let height = values[0].map_planes(|_| {
                let plane = planes.next().unwrap_or_default();
                blended(&|index| values[index].planes()[plane].clone())
            });
            return Ok(Outputs { height });
        }

        let shape = cx.facts::<Shape>();
        let detail = blended(&|index| {
            let broad = shape.own.spread_over(borrowings[index].source, Edge::Slope);
            Field::zip([values[index].planes()[0], &broad], |[z, broad]| z - broad)
        });
        let squares = blended(&|index| weights[index].clone());
        let joined = shape.joined.spread_over(
            Window {
                grid: tiled(window.grid),
                ..window
            },
            Edge::Slope,
        );

        // Unrelated details add as their squares do. Their plain mean would be flatter than either.
        let planes = [
            values[0].planes()[0],
            &weights[0].placed(window),
            &detail,
            &squares,
            &joined.placed(window),
        ];
        let own = shape
            .own
            .spread_over(borrowings[0].source, Edge::Slope)
            .placed(window);
        let [z, weight, detail, squares, joined] = planes.map(|plane| plane.placed(window));
        let height = Field::zip(
            [&z, &own, &weight, &detail, &squares, &joined],
            |[z, own, weight, detail, squares, joined]| {
                if weight == 1.0 {
                    z + (joined - own)
                } else {
                    joined + detail / squares.sqrt()
                }
            },
        );
        Ok(Outputs {
            height: Value::Height(height),
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.survey.flat().whole());
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let whole = cx.survey.flat().whole();
        let Value::Height(height) = cx.input_on(IN.height, whole) else {
            return Ok(Vec::new());
        };
        let own = blur::alone(&height, BROAD * self.band_cells(whole.grid, 0));

        // Each edge meets its opposite half way.
        let mut joined = own.clone();
        for axis in 0..2 {
            joined = Field::from_cells(whole, |column, row| {
                let mut opposite = [column, row];
                opposite[axis] = [whole.width, whole.height][axis] - 1 - opposite[axis];
                let [first, last] = self.insets(cx.survey, axis, [column, row][axis] as i32);
                let share = smoothstep(1.0, -1.0, min(first, last));
                lerp(
                    joined.at(column, row),
                    joined.at(opposite[0], opposite[1]),
                    share,
                )
            });
        }
        let periodic = tiled(cx.survey).whole();
        let joined = Field::gathered(periodic, &[&joined.placed(periodic)]);
        Ok(vec![Value::facts(
            Shape { own, joined },
            2 * height.bytes(),
        )])
    }
}
