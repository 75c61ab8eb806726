//! Runs a landscape's evolution as a node's private levels.

use crate::field::Grid;
use crate::node::Input;
use crate::node::port_types::{Height, Mask, Water};
use crate::nodes::cascade::cascade_level;
use crate::nodes::evolution::{
    self, Finished, Land, LevelInputs, OUTLINE_CELLS, Outline, PREVIEW_CELLS, Regime, Sketch,
};
use crate::nodes::prelude::*;
use crate::ops::corridor::Corridor;
use crate::ops::course::{self, CourseKind};

/// The rain where no mask is wired.
const USUAL_RAIN: f32 = 0.5;

/// The inputs of a node that evolves its land.
pub struct Evolver {
    pub height: Input<Height>,
    /// Whether the regime keeps any of the height's fine detail.
    pub has_fidelity: bool,
    /// Its rivers are kept, and the land drains to them.
    pub water: Option<Input<Option<Water>>>,
    pub hardness: Option<Input<Option<Mask>>>,
    pub rain: Option<Input<Option<Mask>>>,
    /// With what it raises the land by where it is white.
    pub uplift: Option<(Input<Option<Mask>>, f32)>,
}

fn outline_window(grid: Grid) -> Window {
    grid.level(OUTLINE_CELLS).whole()
}

fn is_outline(level: Window) -> bool {
    level.grid.cells() <= OUTLINE_CELLS
}

/// A level as coarse as a preview is made whole, so that it is kept for every window.
fn ask_for_level(needs: &mut Needs, window: Window) {
    needs.level(outline_window(window.grid));
    if window.grid.cells() <= PREVIEW_CELLS {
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
    pub const fn of(height: Input<Height>) -> Self {
        Self {
            height,
            has_fidelity: false,
            water: None,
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

    /// What [`Self::with_beds_kept`] reads, besides the height.
    pub fn needs_rivers(needs: &mut Needs, water: Input<Option<Water>>) {
        needs.input_on(water, outline_window(needs.survey));
    }

    /// `evolved`, but for the beds and the banks of the rivers that were on the land before.
    pub fn with_beds_kept(&self, cx: &Context<'_>, evolved: Field) -> Field {
        /// In cells of the survey, on which their water is settled: how far all is kept, and any.
        const KEPT_CELLS: [f32; 2] = [1.5, 3.5];

        let courses = self
            .water
            .map(|water| cx.courses(water))
            .unwrap_or_default();
        let lines = course::lines_of(&courses, &[CourseKind::River]);
        if lines.is_empty() {
            return evolved;
        }
        let [full_m, reach_m] = KEPT_CELLS.map(|cells| cells * cx.survey.spacing_m() as f32);
        let corridor = Corridor::new(&lines, reach_m);
        let planes = [
            &evolved,
            &cx.input(self.height),
            &corridor.cover(cx.window, full_m),
        ];
        Field::zip(planes, |[after, before, kept]| blend(after, before, kept))
    }

    pub fn needs_with_survey(needs: &mut Needs) {
        Self::needs(needs);
        needs.level(needs.survey.whole());
    }

    /// The height of the whole world, for a node that has asked for [`Self::needs_with_survey`].
    pub fn surveyed(cx: &Context<'_>) -> Field {
        land_on(cx, cx.survey.whole()).height
    }

    /// What a level needs, of a node that draws its own sketch.
    pub fn drawn_level_needs(needs: &mut Needs) {
        needs.level_memory = evolution::level_memory(needs.window);
        if !is_outline(needs.window) {
            ask_for_level(needs, evolution::level_sources(needs.window)[1]);
        }
    }

    /// The windows on which [`Self::run_drawn_level`] draws, for one level.
    pub fn drawn_windows(level: Window) -> Vec<Window> {
        if is_outline(level) {
            vec![outline_window(level.grid)]
        } else {
            evolution::level_sources(level).to_vec()
        }
    }

    /// `draw` gives the sketch on a window, from `seed`.
    pub fn run_drawn_level(
        cx: &Context<'_>,
        regime: Regime,
        seed: u32,
        draw: impl Fn(Window, u32) -> Field,
    ) -> Result<Vec<Value>, Failure> {
        if is_outline(cx.window) {
            let whole = outline_window(cx.window.grid);
            let sketch = Sketch {
                height: draw(whole, seed),
                rain: Field::constant(whole, USUAL_RAIN),
                hardness: Field::constant(whole, 0.0),
                courses: Default::default(),
            };
            return run_outline(cx, Regime { seed, ..regime }, &sketch);
        }

        let height = evolution::level_sources(cx.window).map(|window| draw(window, seed));
        run_finer(
            cx,
            &LevelInputs {
                height: Some(height),
                hardness: None,
            },
        )
    }

    pub fn level_needs(&self, needs: &mut Needs) {
        Self::drawn_level_needs(needs);
        if is_outline(needs.window) {
            let whole = outline_window(needs.window.grid);
            needs.input_on(self.height, whole);
            if let Some(water) = self.water {
                needs.input_on(water, whole);
            }
            let masks = [
                self.hardness,
                self.rain,
                self.uplift.map(|(input, _)| input),
            ];
            for input in masks.into_iter().flatten() {
                needs.input_on(input, whole);
            }
            return;
        }

        let [fine, coarse] = evolution::level_sources(needs.window);
        if self.has_fidelity {
            needs.input_on(self.height, fine);
            needs.input_on(self.height, coarse);
        }
        if let Some(hardness) = self.hardness {
            needs.input_on(hardness, fine);
        }
    }

    pub fn run_level(&self, cx: &Context<'_>, regime: Regime) -> Result<Vec<Value>, Failure> {
        if is_outline(cx.window) {
            return run_outline(cx, regime, &self.sketch(cx));
        }

        let sources = evolution::level_sources(cx.window);
        let inputs = LevelInputs {
            height: self
                .has_fidelity
                .then(|| sources.map(|window| cx.input_on(self.height, window))),
            hardness: self
                .hardness
                .and_then(|hardness| cx.input_on(hardness, sources[0])),
        };
        run_finer(cx, &inputs)
    }

    fn sketch(&self, cx: &Context<'_>) -> Sketch {
        let whole = outline_window(cx.window.grid);
        let mask = |input: Option<Input<Option<Mask>>>, unwired: f32| match input {
            Some(input) => cx.input_on_or(input, whole, unwired),
            None => Field::constant(whole, unwired),
        };

        let mut height = cx.input_on(self.height, whole);
        if let Some((input, rise_m)) = self.uplift {
            height = Field::zip([&height, &mask(Some(input), 0.0)], |[z, share]| {
                z + rise_m * share
            });
        }
        Sketch {
            height,
            rain: mask(self.rain, USUAL_RAIN),
            hardness: mask(self.hardness, 0.0),
            courses: self
                .water
                .map(|water| cx.courses(water))
                .unwrap_or_default(),
        }
    }
}

fn run_outline(cx: &Context<'_>, regime: Regime, sketch: &Sketch) -> Result<Vec<Value>, Failure> {
    let outline = Outline::new(regime, sketch);
    let mut values = values(evolution::coarse_levels(&outline, &cx.progress)?);
    let bytes = outline.bytes();
    values.push(Value::facts(outline, bytes));
    Ok(values)
}

fn run_finer(cx: &Context<'_>, inputs: &LevelInputs) -> Result<Vec<Value>, Failure> {
    let coarse = land_on(cx, evolution::level_sources(cx.window)[1]);
    let land = evolution::refine(
        &cx.facts::<Outline>(),
        &coarse,
        inputs,
        cx.window,
        cx.pieces,
        &cx.progress,
    )?;
    Ok(values(land))
}
