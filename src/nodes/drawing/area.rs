use crate::field::Edge;
use crate::nodes::prelude::*;
use crate::ops::outline::Outline;
use crate::ops::{blur, noise};

choice! {
    pub enum Mode { Pad = "pad", Plateau = "plateau", Basin = "basin", Mask = "mask" }
}

params! {
    /// An outline that becomes a level pad, a plateau, a basin or only a mask. Select it, and click
    /// round the place in either view. All that is inside the outline is the pad, the plateau's top
    /// or the basin's floor, and the slope lies outside it.
    pub struct Area {
        /// The points that its outline passes through.
        points: Vec<[f64; 2]> = line("[]").handle(Handle::Outline),
        /// What it does to the land.
        mode: Mode = one_of(Mode::Pad),
        /// The height of its inside. Without it, a pad lies at the mean of the ground.
        height: Option<f32> = altitude(500.0).or_auto().when("mode", &["pad", "plateau", "basin"]),
        /// Without a height: how far a plateau stands above the ground, or a basin lies below it.
        relief: f32 = metres(150.0, 1000.0).shrinks().when("mode", &["plateau", "basin"]),
        /// The width of the slope round it. Without it, that suits the height to be made up.
        edge: Option<f32> = metres(100.0, 1500.0).or_auto(),
        /// How much that slope wanders, in spurs and hollows.
        wildness: f32 = share(0.6),
        /// Curves the outline through its points. Off, its sides are straight.
        rounded: bool = toggle(true),
        /// Another seed gives another edge.
        seed: u32 = seed(),
    }
}

ports! {
    Area {
        inputs { height: Option<Height> }
        outputs { height: Height, mask: Mask }
    }
}

/// The share of the ground's own unevenness that the top of a plateau or a basin's floor keeps.
const TEXTURE: f32 = 0.12;
/// The share of a plateau's height that is cliff, and the share of its edge that this takes.
const CLIFF: f32 = 0.5;
const CLIFF_WIDTH: f32 = 0.14;
/// The slope is at most this many times as wide as `edge`, where it wanders out the farthest.
const WIDEST: f32 = 1.7;

/// What is known of the ground under it.
#[derive(Serialize, Deserialize)]
struct Site {
    level_m: f32,
    edge_m: f32,
    /// The ground without its smaller forms.
    broad: Field,
}

impl Area {
    fn site(&self, outline: &Outline, ground: &Field) -> Site {
        let window = ground.window();
        let rim: Vec<f32> = outline
            .positions_m()
            .map(|at_m| ground.anywhere(at_m))
            .collect();
        let inside = outline
            .inside(window)
            .to_vec()
            .into_iter()
            .zip(ground.to_vec());
        let mut heights: Vec<f32> = inside
            .filter(|(inside, _)| *inside > 0.0)
            .map(|(_, z)| z)
            .collect();
        if heights.is_empty() {
            heights.clone_from(&rim);
        }
        let mean_m =
            (heights.iter().map(|&z| f64::from(z)).sum::<f64>() / heights.len() as f64) as f32;

        // Each has the mean slope that looks natural for it.
        let (usual_m, slope) = match self.mode {
            Mode::Pad | Mode::Mask => (mean_m, 0.22),
            Mode::Plateau => (mean_m + self.relief, 0.8),
            Mode::Basin => (mean_m - self.relief, 0.4),
        };
        let level_m = self.height.unwrap_or(usual_m);
        let step_m = rim.iter().map(|z| (z - level_m).abs()).fold(0.0, max);
        let least_m = 0.04 * outline.length_m() as f32;
        let natural_m = if self.mode == Mode::Mask {
            least_m
        } else {
            max(step_m / slope, least_m)
        };
        Site {
            level_m,
            edge_m: self.edge.unwrap_or(natural_m),
            broad: blur::alone(
                ground,
                (0.02 * outline.length_m() / window.grid.spacing_m()).clamp(1.0, 60.0),
            ),
        }
    }

    /// `out` runs from 0 at the outline to 1 where the slope ends.
    #[inline(always)]
    fn shaped(&self, z: f32, level_m: f32, detail_m: f32, out: f32) -> f32 {
        match self.mode {
            Mode::Pad => blend(level_m, z, smoothstep(0.0, 1.0, out)),
            Mode::Plateau => {
                let talus = 1.0 - (1.0 - out) * (1.0 - out);
                let fallen = lerp(talus, smoothstep(0.0, CLIFF_WIDTH, out), CLIFF);
                max(z, blend(level_m + TEXTURE * detail_m, z, fallen))
            }
            Mode::Basin => min(
                z,
                blend(level_m + TEXTURE * detail_m, z, smoothstep(0.0, 1.0, out)),
            ),
            Mode::Mask => z,
        }
    }
}

impl Node for Area {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "area",
            1,
            "outline polygon region flatten level village site draw",
        )
        .preset("Pad", "mode = 'pad'")
        .preset("Drawn plateau", "mode = 'plateau'")
        .preset("Basin", "mode = 'basin'")
        .preset("Play area", "mode = 'mask'")
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        needs.every_input();
        needs.level(needs.survey.whole());
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let ground = cx.input_or(IN.height, 0.0);
        let Some(outline) = Outline::new(&self.points, self.rounded) else {
            return Ok(Outputs {
                height: ground,
                mask: Field::constant(cx.window, 0.0),
            });
        };
        let site = cx.facts::<Site>();
        let edge_m = max(site.edge_m, cx.window.grid.spacing_m() as f32);
        let rags = noise::grainless(
            cx.window,
            f64::from(1.2 * site.edge_m)
                .max(0.08 * outline.length_m())
                .max(1.0),
            5,
            if self.mode == Mode::Plateau { 0.8 } else { 1.2 },
            cx.seed(self.seed),
        );

        let broad = site.broad.spread_over(cx.window, Edge::Slope);
        let planes = [
            &ground,
            &outline.distances_m(cx.window, WIDEST * edge_m),
            &rags,
            &broad,
        ];
        let [height, mask] = Field::zip_into(planes, |[z, away_m, rag, broad]| {
            let rag = self.wildness * rag.clamp(-1.0, 1.0);
            // A plateau's rim juts out in buttresses. The others keep the line that was drawn.
            let out = unit(match self.mode {
                Mode::Plateau => {
                    (away_m / edge_m - 0.25 * (self.wildness + rag)) / (1.0 + 0.3 * rag)
                }
                _ => away_m / edge_m / (1.0 + (WIDEST - 1.0) * rag),
            });
            [
                self.shaped(z, site.level_m, z - broad, out),
                smoothstep(1.0, 0.0, out),
            ]
        });
        Ok(Outputs { height, mask })
    }

    fn level_needs(&self, needs: &mut Needs) {
        needs.every_input();
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let ground = cx.input_or(IN.height, 0.0);
        let site =
            Outline::new(&self.points, self.rounded).map(|outline| self.site(&outline, &ground));
        Ok(Vec::from_iter(
            site.map(|site| Value::facts(site, ground.bytes())),
        ))
    }
}
