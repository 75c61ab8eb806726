//! Runs a landscape's evolution as a node's private levels.

use crate::field::Grid;
use crate::node::Input;
use crate::node::port_types::{Height, Mask};
use crate::nodes::cascade::cascade_level;
use crate::nodes::evolution::{
    self, Finished, Land, LevelInputs, OUTLINE_CELLS, Outline, Regime, Sketch,
};
use crate::nodes::prelude::*;

/// The rain where no mask is wired.
const USUAL_RAIN: f32 = 0.5;

/// The inputs of a node that evolves its land.
pub struct Evolver {
    /// `None` for a node that draws its own sketch.
    pub height: Option<Input<Height>>,
    /// Whether the regime keeps any of the height's fine detail.
    pub has_fidelity: bool,
    pub hardness: Option<Input<Option<Mask>>>,
    pub rain: Option<Input<Option<Mask>>>,
    /// With what it raises the land by where it is white.
    pub uplift: Option<(Input<Option<Mask>>, f32)>,
}

fn outline_window(grid: Grid) -> Window {
    grid.level(OUTLINE_CELLS).whole()
}

/// A level as coarse as the survey is made whole, so that it is kept for every window.
fn ask_for_level(needs: &mut Needs, window: Window) {
    needs.level(outline_window(window.grid));
    if window.grid.cells() <= needs.survey.cells() {
        needs.level(window.union(&window.grid.whole()));
    } else {
        needs.level(window);
    }
}

fn land_on(cx: &Context<'_>, window: Window) -> Land {
    Land::from_planes(
        cx.level(window)
            .try_into()
            .expect("a level holds the land's planes"),
    )
}

/// Past the world's edge the heights keep their slope, and the rest are mirrored as masks are.
fn values(land: Land) -> Vec<Value> {
    let [height, surface, rest @ ..] = land.into_planes();
    [height, surface]
        .map(Value::Height)
        .into_iter()
        .chain(rest.map(Value::Mask))
        .collect()
}

fn last_level(window: Window, survey: Grid) -> Window {
    evolution::finish_source(window, cascade_level(window, survey))
}

impl Evolver {
    pub const DRAWN: Self = Self {
        height: None,
        has_fidelity: true,
        hardness: None,
        rain: None,
        uplift: None,
    };

    pub const fn of(height: Input<Height>) -> Self {
        Self {
            height: Some(height),
            has_fidelity: false,
            hardness: None,
            rain: None,
            uplift: None,
        }
    }

    pub fn needs(needs: &mut Needs) {
        ask_for_level(needs, last_level(needs.window, needs.survey));
    }

    /// For [`Self::run`] and [`Self::on_input`].
    pub fn needs_with_input(needs: &mut Needs, input: Input<Height>) {
        Self::needs(needs);
        needs.input(input);
        needs.input_on(input, last_level(needs.window, needs.survey));
    }

    /// The input with the change that `evolved` makes to it. Unlike `evolved` itself, which is
    /// resampled from a level, this keeps every sample of the input.
    pub fn on_input(cx: &Context<'_>, input: Input<Height>, evolved: &Field) -> Field {
        let as_evolved = cx
            .input_on(input, last_level(cx.window, cx.survey))
            .resampled(cx.window);
        Field::zip(
            [&cx.input(input), evolved, &as_evolved],
            |[z, after, before]| z + (after - before),
        )
    }

    /// The masks are faded as the node's effect is, by `mask`.
    pub fn run(cx: &Context<'_>, mask: Option<Field>) -> Finished {
        let land = land_on(cx, last_level(cx.window, cx.survey));
        let mut finished = evolution::finish(&cx.facts::<Outline>(), &land, cx.window);

        if let Some(mask) = mask {
            let Finished {
                flow,
                wear,
                deposits,
                rock,
                ice,
                ..
            } = &mut finished;
            for field in [flow, wear, deposits, rock, ice] {
                *field = Field::zip([field, &mask], |[value, mask]| value * mask);
            }
        }
        finished
    }

    /// The land on the outline's grid, for a node that has asked for [`Self::needs`].
    pub fn coarsely(cx: &Context<'_>) -> Land {
        land_on(cx, outline_window(cx.window.grid))
    }

    pub fn level_needs(&self, needs: &mut Needs) {
        if needs.window.grid.cells() <= OUTLINE_CELLS {
            let whole = outline_window(needs.window.grid);
            if let Some(height) = self.height {
                needs.input_on(height, whole);
            }
            for input in [
                self.hardness,
                self.rain,
                self.uplift.map(|(input, _)| input),
            ]
            .into_iter()
            .flatten()
            {
                needs.input_on(input, whole);
            }
            return;
        }

        let [fine, coarse] = evolution::level_sources(needs.window);
        ask_for_level(needs, coarse);
        if let Some(height) = self.height.filter(|_| self.has_fidelity) {
            needs.input_on(height, fine);
            needs.input_on(height, coarse);
        }
        if let Some(hardness) = self.hardness {
            needs.input_on(hardness, fine);
        }
    }

    pub fn run_level(&self, cx: &Context<'_>, regime: Regime) -> Result<Vec<Value>, Failure> {
        let height = self.height.expect("a node with no height draws one");
        self.evolve(cx, regime, &|window| cx.input_on(height, window))
    }

    /// [`Self::run_level`] on the sketch that `height` gives.
    pub fn evolve(
        &self,
        cx: &Context<'_>,
        regime: Regime,
        height: &dyn Fn(Window) -> Field,
    ) -> Result<Vec<Value>, Failure> {
        if cx.window.grid.cells() <= OUTLINE_CELLS {
            let outline = Outline::new(regime, &self.sketch(cx, height));
            let mut values = values(evolution::coarse_levels(&outline, &cx.progress)?);
            let bytes = outline.bytes();
            values.push(Value::facts(outline, bytes));
            return Ok(values);
        }

        let sources @ [fine, coarse] = evolution::level_sources(cx.window);
        let inputs = LevelInputs {
            height: self.has_fidelity.then(|| sources.map(height)),
            hardness: self
                .hardness
                .and_then(|hardness| cx.input_on(hardness, fine)),
        };
        let outline = cx.facts::<Outline>();
        Ok(values(evolution::refine(
            &outline,
            &land_on(cx, coarse),
            &inputs,
            cx.window,
            &cx.progress,
        )?))
    }

    fn sketch(&self, cx: &Context<'_>, height: &dyn Fn(Window) -> Field) -> Sketch {
        let whole = outline_window(cx.window.grid);
        let mask = |input: Option<Input<Option<Mask>>>, unwired: f32| match input {
            Some(input) => cx.input_on_or(input, whole, unwired),
            None => Field::constant(whole, unwired),
        };

        let mut height = height(whole);
        if let Some((input, rise_m)) = self.uplift {
            height = Field::zip([&height, &mask(Some(input), 0.0)], |[z, share]| {
                z + rise_m * share
            });
        }
        Sketch {
            height,
            rain: mask(self.rain, USUAL_RAIN),
            hardness: mask(self.hardness, 0.0),
        }
    }
}
