use super::drawn::Drawn;
use super::river::{Character, River};
use super::road::{Limits, Road};
use crate::node::role::WaterContents;
use crate::node::{Migration, Setting, Waypoint};
use crate::nodes::prelude::*;
use crate::ops::corridor::Corridor;
use crate::ops::course::Station;
use crate::ops::water::Water;

choice! {
    pub enum Mode {
        Ridge = "ridge",
        Valley = "valley",
        Road = "road",
        River = "river",
        Mask = "mask",
    }
}

params! {
    /// A line that becomes a river, a road, a ridge, a valley or only a mask. Select it, and click in
    /// either view. A river runs downhill from its first point, and an erosion after it drains to it.
    /// A road finds its own way between the points, and shows in red where it cannot.
    pub struct Path {
        /// The points that it passes through. Each may have a height and a width of its own.
        points: Vec<Waypoint> = route(),
        /// What it does to the land.
        mode: Mode = one_of(Mode::Ridge),
        /// Joins its last point to its first.
        closed: bool = toggle(false).when("mode", &["ridge", "valley", "road", "mask"]),
        /// The width of its water, its roadway or its level middle.
        width: f32 = metres(20.0, 200.0),
        /// The width of the slope on either side. Without it, that suits how high or deep it is.
        falloff: Option<f32> = metres(300.0, 3000.0).or_auto(),
        /// The height of the ridge, or the depth of the valley.
        height: f32 = metres(350.0, 2000.0).shrinks().when("mode", &["ridge", "valley"]),
        /// Makes the river run from its last point to its first.
        reversed: bool = toggle(false).when("mode", &["river"]),
        /// The depth of the water in mid-stream.
        depth: f32 = number(2.0, 0.05, 1000.0).slider(0.2, 20.0).unit("m").when("mode", &["river"]),
        /// How much its banks wander. At 0 it is a canal, with no falls or pools either.
        wildness: f32 = share(0.8).when("mode", &["river"]),
        /// The steepest that the road climbs.
        grade: f32 = degrees(5.0, 0.0, 45.0).slider(0.0, 20.0).when("mode", &["road"]),
        /// The deepest that the road cuts into the ground.
        cut: f32 = metres(15.0, 50.0).when("mode", &["road"]),
        /// The highest that the road is banked up above the ground.
        fill: f32 = metres(10.0, 50.0).when("mode", &["road"]),
        /// Where the line cannot keep those limits, the road finds another way between its points,
        /// with switchbacks. Where nothing can, it is too steep, and is shown in red.
        finds_way: bool = toggle(true).when("mode", &["road"]),
    }
}

ports! {
    Path {
        inputs { height: Option<Height>, water: Option<Water> }
        outputs { height: Height, mask: Mask, water: Water, trouble: Mask }
    }
}

/// With no falloff given, a ridge's or a valley's is this many times its height.
const FALLOFF_HEIGHTS: f32 = 2.0;
/// And a mask's is this many times its width.
const FALLOFF_WIDTHS: f32 = 2.0;

/// A river that climbs by this share of the world has likely been drawn from its mouth.
const UPHILL: f32 = 0.015;

/// What has been worked out for the whole line.
#[derive(Serialize, Deserialize)]
enum Plan {
    Nothing,
    River(River),
    Road(Road),
    /// Each station's level is how far it raises the ground.
    Relief {
        line: Vec<Station>,
        falloff_m: f32,
    },
}

impl Path {
    /// A road keeps its limits on this grid, which has twice the survey's cells.
    fn planned_on(&self, survey: crate::field::Grid) -> Window {
        match self.mode {
            Mode::Road if survey.cells() > 128 => survey.level(2 * survey.cells()).whole(),
            _ => survey.whole(),
        }
    }

    fn plan(&self, water: &Water, seed: u32) -> Plan {
        let closed = self.closed && self.mode != Mode::River;
        let Some(drawn) = Drawn::new(&self.points, closed, self.width) else {
            return Plan::Nothing;
        };
        let (usual_m, falloff_m) = match self.mode {
            Mode::River => {
                let character = Character {
                    is_reversed: self.reversed,
                    depth_m: self.depth,
                    falloff_m: self.falloff,
                    wildness: self.wildness,
                    seed,
                };
                return Plan::River(River::new(&drawn, water, character));
            }
            Mode::Road => {
                let limits = Limits {
                    grade: tan_degrees(self.grade),
                    cut_m: self.cut,
                    fill_m: self.fill,
                };
                return Plan::Road(Road::new(
                    &drawn,
                    water,
                    limits,
                    self.finds_way,
                    self.falloff,
                ));
            }
            Mode::Ridge => (self.height, FALLOFF_HEIGHTS * self.height),
            Mode::Valley => (-self.height, FALLOFF_HEIGHTS * self.height),
            Mode::Mask => (0.0, FALLOFF_WIDTHS * self.width),
        };
        let falloff_m = self.falloff.unwrap_or(falloff_m);
        Plan::Relief {
            line: drawn.rises(&water.ground, usual_m, self.spacing_m(falloff_m).into()),
            falloff_m,
        }
    }

    /// Between the stations of a ridge, a valley or a mask.
    fn spacing_m(&self, falloff_m: f32) -> f32 {
        (0.5 * self.width + falloff_m) / 32.0
    }

    /// The ground with the ridge or the valley, and its mask.
    fn relief(&self, line: &[Station], falloff_m: f32, ground: &Field) -> [Field; 2] {
        let window = ground.window();
        let lines = [line];
        let corridor = Corridor::new(&lines, max(falloff_m, window.grid.spacing_m() as f32))
            .softened(self.spacing_m(falloff_m));
        corridor.draw(
            [ground, &Field::constant(window, 0.0)],
            |[z, mask], near| {
                let left = 1.0 - unit(near.beyond_m / corridor.reach_m);
                *mask = smoothstep(0.0, 1.0, left);
                match self.mode {
                    Mode::Ridge => *z += near.level_m * 0.5 * (*mask + left * left),
                    Mode::Valley => *z += near.level_m * *mask,
                    _ => {}
                }
            },
        )
    }
}

impl Node for Path {
    fn spec() -> Spec {
        Spec::new::<Self>("path", 2, "spline line trail curve draw")
            .preset("Drawn river", "mode = 'river'")
            .preset("Road", "mode = 'road', width = 8, grade = 7")
            .preset(
                "Footpath",
                "mode = 'road', width = 2, grade = 15, cut = 3, fill = 2",
            )
            .preset("Ridge", "mode = 'ridge'")
            .preset("Valley", "mode = 'valley', width = 150")
    }

    fn migrate(migration: &mut Migration) {
        // Version 1 kept its line and its grade, whatever the earthworks.
        if migration.settings.get("mode").and_then(Setting::text) == Some("road") {
            migration
                .settings
                .insert("finds_way".to_owned(), Setting::Toggle(false));
            for key in ["cut", "fill"] {
                migration.settings.insert(key.to_owned(), 10_000.0.into());
            }
        }
    }

    fn role(&self) -> Role {
        match self.mode {
            Mode::River => Role::Water(WaterContents::RIVERS),
            Mode::Road => Role::Water(WaterContents::ROADS),
            _ => Role::Plain,
        }
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let before = cx.water(IN.water, &cx.input_or(IN.height, 0.0));
        let nothing = Field::constant(cx.window, 0.0);
        let (water, [mask, trouble]) = match &*cx.facts::<Plan>() {
            Plan::Nothing => (before, [nothing.clone(), nothing]),
            Plan::River(river) => {
                if river.climb_m > UPHILL * cx.survey.extent_m() as f32 {
                    cx.tell(&format!(
                        "ends on ground {:.0} m higher than its source, and cuts down through it; set \"reversed\" if it should run the other way",
                        river.climb_m
                    ));
                }
                let (water, mask) = river.cut(&before, cx.seed(0));
                (water, [mask, nothing])
            }
            Plan::Road(road) => {
                if let Some((length_m, [east_m, north_m])) = road.trouble() {
                    cx.tell(&format!(
                        "cannot keep its limits for {length_m:.0} m, first at {east_m:.0} m east, \
                         {north_m:.0} m north; move its points, or allow more grade, cut or fill"
                    ));
                }
                road.build(&before)
            }
            Plan::Relief { line, falloff_m } => {
                let [ground, mask] = self.relief(line, *falloff_m, &before.ground);
                (before.on(&ground), [mask, nothing])
            }
        };
        Ok(Outputs {
            height: water.ground.clone(),
            mask,
            water,
            trouble,
        })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input_on(self.planned_on(needs.survey));
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let ground = cx.input_on_or(IN.height, self.planned_on(cx.survey), 0.0);
        let plan = self.plan(&cx.water(IN.water, &ground), cx.seed(0));
        let bytes = match &plan {
            Plan::Nothing => 0,
            Plan::River(river) => river.course.bytes() + river.valley.bytes(),
            Plan::Road(road) => road.course.bytes(),
            Plan::Relief { line, .. } => size_of_val(line.as_slice()),
        };
        Ok(vec![Value::facts(plan, bytes)])
    }
}
