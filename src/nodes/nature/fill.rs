use crate::field::Grid;
use crate::nodes::prelude::*;
use crate::nodes::water::fine::{self, Pond};
use crate::ops::hydrology::ponds::{self, FILL_MARGIN};
use crate::ops::hydrology::world;

params! {
    /// Fills every hollow level to its spill point, so that all the land drains to its edge or to
    /// its water. Its `depth` is how much was added.
    pub struct Fill {
        /// Outlets and dams are seen down to this width, even in a preview too coarse to show them.
        narrowest: f64 = fine::narrowest(),
    }
}

ports! {
    Fill {
        inputs { height: Height, mask: Option<Mask>, water: Option<Water> }
        outputs { height: Height, depth: Height }
    }
}

/// A coarse grid finds each pass too high by up to this share of its cell. Where it is out by more,
/// it has missed a gorge.
const PASS_ERROR: f32 = 0.5;

/// The grid that is filled whole. A finer one takes its ponds, and then fills its own small pits.
fn filled_whole(grid: Grid) -> Window {
    match grid.cells() <= fine::MOST_CELLS {
        true => grid.whole(),
        false => grid.level(fine::MOST_CELLS).whole(),
    }
}

fn hollows(cx: &Context<'_>, height: &Field, ground: &[f32]) -> Vec<Pond> {
    let window = height.window();
    let sinks = cx.water(IN.water, &cx.input_on(IN.height, window)).still();
    fine::ponds(
        window.grid.home(),
        ground,
        &fine::drain(height, &sinks, 0.0, 0).filled,
    )
}

impl Fill {
    /// The grid that water is routed on, if that is finer than `window`.
    fn finer(&self, window: Window, survey: Grid) -> Option<Window> {
        Some(fine::window(survey, self.narrowest))
            .filter(|fine| fine.grid.cells() > window.grid.cells())
    }
}

impl Node for Fill {
    fn spec() -> Spec {
        Spec::new::<Self>("fill", 2, "depressions sinks pits basins flood drain")
            .masked_by(IN.mask)
            .bounded()
    }

    fn needs(&self, needs: &mut Needs) {
        let whole = filled_whole(needs.window.grid);
        let margin = if whole.grid == needs.window.grid {
            0
        } else {
            FILL_MARGIN
        };
        needs.input_on(IN.height, needs.window.grown(margin));
        needs.level(whole);
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        fine::report(cx, self.narrowest);
        let levels = cx.facts::<Field>();
        let flooded = |window: Window| {
            let planes = [
                &cx.input_on(IN.height, window),
                &ponds::spread_over(&levels, window),
            ];
            Field::zip(planes, |[z, level]| max(z, level))
        };
        let height = match levels.window().grid == cx.window.grid {
            true => flooded(cx.window),
            false => ponds::fill_small(
                &flooded(cx.window.grown(FILL_MARGIN)),
                cx.window,
                &cx.progress,
            )?,
        };

        let planes = [&height, &cx.input(IN.height), &cx.input_or(IN.mask, 1.0)];
        let depth = Field::zip(planes, |[after, before, mask]| mask * (after - before));
        Ok(Outputs { height, depth })
    }

    fn level_needs(&self, needs: &mut Needs) {
        for window in self
            .finer(needs.window, needs.survey)
            .into_iter()
            .chain([needs.window])
        {
            needs.input_on(IN.height, window);
            needs.input_on(IN.water, window);
        }
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let grid = cx.window.grid;
        let height = cx.input(IN.height);
        let Some(window) = self.finer(cx.window, cx.survey) else {
            let ponds = hollows(cx, &height, &world::samples(&height));
            return Ok(fine::keep(fine::pond_levels(grid, &ponds)));
        };

        // The finer grid's ponds stand behind dams that this one misses.
        let detailed = cx.input_on(IN.height, window);
        let true_levels = fine::pond_levels(
            window.grid,
            &hollows(cx, &detailed, &world::samples(&detailed)),
        );
        let true_levels = ponds::spread_over(&true_levels, cx.window);
        let dammed = Field::zip([&height, &true_levels], |[z, level]| max(z, level));

        let floors = world::samples(&dammed);
        let mut ponds = hollows(cx, &dammed, &floors);
        ponds.retain(|pond| {
            pond.level_m - floors[pond.deepest] < PASS_ERROR * grid.spacing_m() as f32
        });
        let planes = [&fine::pond_levels(grid, &ponds), &true_levels];
        Ok(fine::keep(Field::zip(planes, |[own, finer]| {
            max(own, finer)
        })))
    }
}
