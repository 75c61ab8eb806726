use crate::nodes::cover::Smoothing;
use crate::nodes::prelude::*;
use crate::ops::slope;

params! {
    /// Carries colour downhill, so that scree and fans take the colour of the rock above them.
    pub struct ColorErosion {
        /// The furthest that it is carried.
        distance: f64 = size(200.0),
        /// How well it hides the colour that was there.
        strength: f32 = share(0.55),
        /// Ground steeper than this sheds what falls on it, and keeps its own colour.
        slide_angle: f32 = degrees(45.0, 5.0, 89.0),
    }
}

ports! {
    ColorErosion {
        inputs { color: Color, height: Height, mask: Option<Mask> }
        outputs { color: Color }
    }
}

/// Each pass doubles the path, from one step to the whole distance.
const PASSES: u32 = 5;
/// The distance spans at most this many cells of the grid on which the colour is carried.
const MOST_CELLS: u32 = 64;
/// On ground much gentler than this, nothing moves.
const STILL_SLOPE: f32 = 0.04;

impl ColorErosion {
    fn step_m(&self) -> f64 {
        self.distance / f64::from(1 << PASSES)
    }

    /// Paths follow the hillside, and not each bump on it.
    fn hillside(&self) -> Smoothing {
        Smoothing(1.5 * self.step_m())
    }

    /// The window that each pass reads, and last the one that the last pass fills.
    fn windows(&self, window: Window) -> Vec<Window> {
        let grid = window.grid.within_reach(self.distance, MOST_CELLS);
        let mut windows = vec![window.source_on(grid)];
        for pass in (0..PASSES).rev() {
            let reach_m = self.step_m() * f64::from(1 << pass);
            let cells = grid
                .cell_m()
                .map(|cell_m| (reach_m / cell_m).min(MOST_CELLS.into()) as usize + 2);
            windows.insert(0, windows[0].grown_by(cells));
        }
        windows
    }

    /// The mean colour along the path above each sample, and the slope.
    fn carried(&self, cx: &Context<'_>) -> [Field; 4] {
        let windows = self.windows(cx.window);
        let height = self.hillside().apply(
            &|window| cx.input_on(IN.height, window),
            windows[0].grown(1),
        );
        let cells = windows[0]
            .grid
            .cell_m()
            .map(|cell_m| (self.step_m() / cell_m).min(2.0) as f32);
        let [columns, rows, slopes] = slope::from_gradient(&height, |east, north| {
            let slope = length(east, north);
            [
                cells[0] * east / (slope + STILL_SLOPE),
                -cells[1] * north / (slope + STILL_SLOPE),
                slope,
            ]
        });

        let [red, green, blue] = cx.input_on(IN.color, windows[0]);
        let mut paths = [red, green, blue, columns, rows];
        for &window in &windows[1..] {
            paths = doubled(&paths, window);
        }
        let [red, green, blue, ..] = paths;
        [red, green, blue, slopes].map(|field| field.resampled(cx.window))
    }
}

/// Joins each sample's path to the one that starts where it ends. A path is its mean colour, and the
/// columns and rows to its end.
fn doubled(paths: &[Field; 5], window: Window) -> [Field; 5] {
    let own = paths.each_ref().map(|plane| plane.crop(window));
    Field::several(window, |row, outs: &mut [&mut [f32]; 5]| {
        let own = own.each_ref().map(|plane| plane.row(row));
        for column in 0..window.width {
            let end = [
                f64::from(window.x + column as i32) + f64::from(own[3][column]),
                f64::from(window.y + row as i32) + f64::from(own[4][column]),
            ];
            for plane in 0..5 {
                let sum = own[plane][column] + paths[plane].bilinear(end);
                outs[plane][column] = if plane < 3 { 0.5 * sum } else { sum };
            }
        }
    })
}

impl Node for ColorErosion {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "color_erosion",
            1,
            "colour streaks sediment wash downhill smear",
        )
        .masked_by(IN.mask)
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        let widest = self.windows(needs.window)[0];
        needs.input(IN.color);
        needs.input(IN.mask);
        needs.input_on(IN.color, widest);
        needs.input_on(IN.height, self.hillside().source(widest.grown(1)));
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let own = cx.input(IN.color);
        let carried = self.carried(cx);
        let slide = tan_degrees(self.slide_angle);
        let color = [0, 1, 2].map(|channel| {
            Field::zip(
                [&own[channel], &carried[channel], &carried[3]],
                |[own, carried, slope]| {
                    lerp(
                        own,
                        unit(carried),
                        self.strength * smoothstep(1.3, 0.7, slope / slide),
                    )
                },
            )
        });
        Ok(Outputs { color })
    }
}
