use crate::field::Grid;
use crate::nodes::prelude::*;

params! {
    /// Makes any map tile: each edge is blended with the land beyond the opposite one.
    pub struct Seamless {
        /// How far in from each edge the blend reaches.
        width: f64 = size(1500.0),
    }
}

ports! {
    Seamless {
        inputs { height: AnyMap }
        outputs { height: LikeInput }
    }
}

/// Part of a window that borrows from a copy of the world shifted by `shift` worlds.
struct Borrowing {
    shift: [i32; 2],
    part: Window,
    source: Window,
}

impl Seamless {
    fn band_cells(&self, grid: Grid, axis: usize) -> f64 {
        (self.width / grid.cell_m()[axis]).clamp(0.5, f64::from(grid.samples[axis] - 1) / 2.0)
    }

    fn borrowings(&self, window: Window, endless: bool) -> Vec<Borrowing> {
        let last = window.grid.samples.map(|count| count as i32 - 1);
        let borrowing = |shift: [i32; 2]| {
            let span = |axis: usize| match (shift[axis], self.band_cells(window.grid, axis) as i32)
            {
                (0, _) => [0, last[axis]],
                (1, band) => [0, band],
                (_, band) => [last[axis] - band, last[axis]],
            };
            let part = Window::between(
                window.grid,
                [span(0)[0], span(1)[0]],
                [span(0)[1], span(1)[1]],
            )
            .intersection(&window)?;
            let source = Window {
                grid: Grid {
                    endless,
                    ..window.grid
                },
                x: part.x + shift[0] * last[0],
                y: part.y + shift[1] * last[1],
                ..part
            };
            Some(Borrowing {
                shift,
                part,
                source,
            })
        };
        [0, 1, -1]
            .into_iter()
            .flat_map(|down| [0, 1, -1].map(|across| [across, down]))
            .filter_map(borrowing)
            .collect()
    }

    /// The share that the copy shifted by `shift` has at a column or row: one half at the very
    /// edge.
    fn share(&self, grid: Grid, axis: usize, index: i32, shift: i32) -> f32 {
        let borrowed = |cells: i32| {
            smoothstep(
                1.0,
                -1.0,
                (f64::from(cells) / self.band_cells(grid, axis)) as f32,
            )
        };
        let near = borrowed(index);
        let far = borrowed(grid.samples[axis] as i32 - 1 - index);
        [far, 1.0 - near - far, near][(shift + 1) as usize]
    }
}

impl Node for Seamless {
    fn spec() -> Spec {
        Spec::new::<Self>("seamless", 1, "tile tiling wrap repeat tileable").bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        for borrowing in self.borrowings(needs.window, needs.endless) {
            needs.input_on(IN.height, borrowing.source);
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let window = cx.window;
        let borrowings = self.borrowings(cx.window, cx.endless);
        let values: Vec<Value> = borrowings
            .iter()
            .map(|borrowing| cx.input_on(IN.height, borrowing.source))
            .collect();
        let mut plane = 0..;
        let height = values[0].map_planes(|_| {
            let plane = plane.next().unwrap_or_default();
            Field::from_rows(window, |row, out| {
                // Summed by rows of copies and in pairs, so that opposite edges get the very same
                // bits.
                let y = window.y + row as i32;
                let mut lines = [(); 3].map(|()| vec![0.0; window.width]);
                for (Borrowing { shift, part, .. }, value) in
                    borrowings.iter().zip(&values).filter(|(borrowing, _)| {
                        (borrowing.part.y..=borrowing.part.last()[1]).contains(&y)
                    })
                {
                    let line = &mut lines[(shift[1] + 1) as usize][(part.x - window.x) as usize..];
                    for ((sum, sample), x) in line
                        .iter_mut()
                        .zip(value.planes()[plane].row((y - part.y) as usize))
                        .zip(part.x..)
                    {
                        *sum += sample * self.share(window.grid, 0, x, shift[0]);
                    }
                }
                for (line, shift) in lines.iter().zip(-1..) {
                    let share = self.share(window.grid, 1, y, shift);
                    out.iter_mut()
                        .zip(line)
                        .for_each(|(out, sum)| *out += share * sum);
                }
            })
        });
        Ok(Outputs { height })
    }
}
