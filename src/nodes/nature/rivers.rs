use crate::node::role::WaterContents;
use crate::nodes::prelude::*;
use crate::nodes::water::{Banks, Basin, Channels, Mouths, Rules, fine};
use crate::ops::charts;
use crate::ops::water::Water;

params! {
    /// A network of rivers in beds of their own. They widen downstream, meander on plains, fall over
    /// cliffs, and end in a sea, a lake or a drawn river that comes before them in the graph.
    pub struct Rivers {
        /// A river starts where it drains a square of land this wide.
        catchment: f32 = size(900.0).shrinks(),
        /// The width near a source. Rivers widen as they gather more land.
        width: f32 = size(8.0).limit(0.1, 2000.0).shrinks(),
        /// The depth near a source.
        depth: f32 = number(1.2, 0.05, 1000.0).slider(0.2, 20.0).unit("m"),
        /// How long rivers have wandered on flat ground. From about a half they leave oxbows.
        meander: f32 = share(0.6),
        /// How they end in a sea or a lake. A natural mouth is a delta in shallow water, and an
        /// estuary in deep.
        mouths: Mouths = one_of(Mouths::Natural),
        /// The deepest notch a river cuts to leave a basin. A deeper basin holds a lake.
        breach: f32 = metres(15.0, 200.0),
        /// Outlets and dams are seen down to this width. A smaller one takes longer.
        narrowest: f64 = fine::narrowest(),
        /// Another seed gives other bends.
        seed: u32 = seed(),
    }
}

ports! {
    Rivers {
        inputs { height: Height, water: Option<Water>, keep_out: Option<Mask> }
        outputs { height: Height, water: Water, mask: Mask }
    }
}

/// Sources lie at least this share of the world apart, which bounds the number of rivers.
const LEAST_CATCHMENT: f32 = 1.0 / 120.0;
/// Half a bend's length. A draft whose cells are longer could not show the bends, and saves their time.
const BEND_WIDTHS: f64 = 6.0;

impl Rivers {
    fn rules(&self, cx: &Context<'_>) -> Rules {
        let source_m = max(
            self.catchment,
            LEAST_CATCHMENT * cx.survey.extent_m() as f32,
        );
        let hides_bends = fine::is_draft(cx.survey)
            && cx.survey.spacing_m() > BEND_WIDTHS * f64::from(self.width);
        Rules {
            source_m2: source_m * source_m,
            width_m: self.width,
            depth_m: self.depth,
            meander: if hides_bends { 0.0 } else { self.meander },
            breach_m: self.breach,
            mouths: self.mouths,
            seed: cx.seed(self.seed),
        }
    }
}

/// The mask, with a sphere's poles. `None` if rivers may go anywhere.
fn closed(cx: &Context<'_>, window: Window) -> Option<Field> {
    let mask = cx.input_on(IN.keep_out, window);
    if window.grid.wrap != Wrap::Sphere {
        return mask;
    }
    let mask = mask.unwrap_or_else(|| Field::constant(window, 0.0));
    let open = charts::away_from_poles(window);
    Some(Field::zip([&mask, &open], |[mask, open]| {
        max(mask, smoothstep(0.3, 0.0, open))
    }))
}

impl Node for Rivers {
    fn spec() -> Spec {
        let words = "river stream creek channel meander oxbow delta estuary waterfall water";
        Spec::new::<Self>("rivers", 2, words).bounded()
    }

    fn role(&self) -> Role {
        Role::Water(WaterContents::RIVERS)
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        let source = Channels::source(needs.window, fine::window(needs.survey, self.narrowest));
        needs.input_on(IN.height, source);
        needs.input_on(IN.water, source);
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        fine::report(cx, self.narrowest);
        let rules = self.rules(cx);
        let banks = Banks {
            reach_m: rules.reach_m(),
            raggedness: 1.0,
            seed: rules.seed,
        };
        let water_on = |window: Window| cx.water(IN.water, &cx.input_on(IN.height, window));
        let (mut water, mut mask) = cx.facts::<Channels>().cut(banks, cx.window, water_on);

        // The rivers themselves keep clear, and this holds back their banks.
        if let Some(closed) = closed(cx, cx.window) {
            let before = water_on(cx.window);
            let kept = |new: &Field, old: &Field| {
                Field::zip([new, old, &closed], |[new, old, closed]| {
                    blend(new, old, closed)
                })
            };
            let is_closed = |new: &Field, old: &Field| {
                Field::zip(
                    [new, old, &closed],
                    |[new, old, closed]| if closed > 0.5 { old } else { new },
                )
            };
            let ground = kept(&water.ground, &before.ground);
            let [after, before] = [&water, &before].map(|water| water.on(&ground));
            water = Water::map_planes(&after, |index, plane| {
                is_closed(plane, before.planes()[index])
            });
            mask = kept(&mask, &Field::constant(cx.window, 0.0));
        }
        Ok(Outputs {
            height: water.ground.clone(),
            water,
            mask,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input_on(fine::window(needs.survey, self.narrowest));
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let window = fine::window(cx.survey, self.narrowest);
        let ground = cx.input_on(IN.height, window);
        let water = cx.water(IN.water, &ground);
        let rules = self.rules(cx);

        let cell_m2 = window.grid.cell_m().iter().product::<f64>() as f32;
        let rain_m2 = Field::from_rows(window, |row, out| {
            out.fill(cell_m2 / window.grid.crowding(row as i32));
        });
        let basin = Basin::new(
            &rules,
            &ground,
            &water,
            &rain_m2,
            closed(cx, window).as_ref(),
        );
        cx.progress.advance(0.5)?;
        Ok(Channels::trace(&basin, &rules, &water.courses).into_facts())
    }
}
