//! The levels that cover the whole world: 128, 256 and 512 cells across, or in a draft only the
//! first.

use super::bent_grid::{BentGrid, displaced};
use super::valleys::Start;
use super::{Erosion, LevelState, Overview, alluvium, valleys};
use crate::field::math::{lerp, max, min, pow, reseed, smoothstep, unit};
use crate::field::{Cancelled, Edge, Field, Progress, Window};
use crate::ops::hydrology::network::{Network, Tracing};
use crate::ops::hydrology::{Drainage, Routing};
use crate::ops::stencil::Tile;
use crate::ops::thermal::creep;
use crate::ops::{blur, noise, slope};

const FIRST_CELLS: u32 = 128;
/// The land is worked this share of the world beyond each edge, so that the edge itself is like
/// anywhere else.
const APRON: usize = 32;
/// The valley size that the recipes are written for, as a share of the world.
pub const USUAL_VALLEY: f32 = 0.1;

const VALLEYS: [valleys::Recipe; 3] = [
    valleys::Recipe {
        steps: 16,
        erodibility: 0.1,
        channel_cells: 0.0,
        uplift: 0.33,
        uplift_width: 0.94,
        steepening: 3.0,
        resolved: 1.0,
    },
    valleys::Recipe {
        steps: 10,
        erodibility: 0.095,
        channel_cells: 10.0,
        uplift: 0.24,
        uplift_width: 0.62,
        steepening: 1.3,
        resolved: 1.0,
    },
    valleys::Recipe {
        steps: 6,
        erodibility: 0.08,
        channel_cells: 20.0,
        uplift: 0.26,
        uplift_width: 0.31,
        steepening: 1.3,
        resolved: 1.0,
    },
];
const SEDIMENT: [alluvium::Recipe; 3] = [
    alluvium::Recipe {
        rounds: 0,
        floor_depth: 0.0,
        supply: 0.0,
    },
    alluvium::Recipe {
        rounds: 4,
        floor_depth: 0.02,
        supply: 0.0022,
    },
    alluvium::Recipe {
        rounds: 1,
        floor_depth: 0.01,
        supply: 0.0,
    },
];

fn with_apron(field: &Field, cells: u32) -> Field {
    let level = field.window().grid.level(cells).whole();
    field
        .extended(level.source_on(field.window().grid), Edge::Slope)
        .resampled(level)
        .extended(level.grown(cells as usize / APRON), Edge::Mirror)
}

fn steepness(height: &Field) -> Field {
    blur::convolve(
        &slope::steepness(&height.padded(3)),
        &[0.0, 0.24, 0.12],
        &[0.0, 0.24, 0.12],
    )
}

/// The mean slope, weighted by itself so that plains and seas around the mountains do not count.
fn typical_slope(height: &Field) -> f32 {
    let slopes = steepness(height).to_vec();
    let (sum, squares) = slopes.iter().fold((0.0, 0.0), |(sum, squares), &slope| {
        (sum + f64::from(slope), squares + f64::from(slope * slope))
    });
    max((0.9 * squares / f64::max(sum, 1e-30)) as f32, 1e-9)
}

/// A height's typical slope, and a valley size that suits it: about the run over which it rises and
/// falls. Both are measured on the coarsest level that resolves such valleys.
pub fn measure(input: &Field, sea_level_m: f32) -> (f32, f32) {
    let survey = input.window().grid;
    let (usual_m, mut cells) = (USUAL_VALLEY * survey.extent_m() as f32, FIRST_CELLS);
    loop {
        let level = with_apron(input, cells).map(|z| max(z, sea_level_m));
        let heights: Vec<f64> = level.rows().flatten().map(|&z| f64::from(z)).collect();
        let mean = heights.iter().sum::<f64>() / heights.len() as f64;
        let deviation = (heights.iter().map(|z| (z - mean) * (z - mean)).sum::<f64>()
            / heights.len() as f64)
            .sqrt();
        let slope = typical_slope(&level);
        let valley_m = (1.3 * deviation as f32 / slope).min(usual_m);
        if valley_m > 5.0 * level.window().grid.spacing_m() as f32 || cells >= survey.cells() {
            return (slope, max(valley_m, 0.15 * usual_m));
        }
        cells *= 2;
    }
}

impl Erosion {
    /// `input` and `hardness` cover the survey grid.
    pub fn world_wide(
        &self,
        input: &Field,
        hardness: &Field,
        typical: f32,
        progress: &Progress,
    ) -> Result<(LevelState, Overview), Cancelled> {
        let (survey, range) = (input.window(), input.range());
        let last = (survey.grid.cells() / FIRST_CELLS).ilog2() as usize;
        let grid = BentGrid::new(survey.grid, reseed(self.seed, 2));
        let mut coarser: Option<[Field; 3]> = None;
        for level in 0..=last {
            let (cells, seed) = (FIRST_CELLS << level, reseed(self.seed, 100 + level as u32));
            let plain = with_apron(input, cells);
            let window = plain.window();
            let source = grid.bend(&plain);
            let hardness = if hardness.range().high > 0.0 {
                grid.bend(&with_apron(hardness, cells)).map(unit)
            } else {
                Field::constant(window, 0.0)
            };
            let [height, loose] = coarser.map_or_else(
                || [source.clone(), Field::constant(window, 0.0)],
                |coarser| {
                    refine(
                        &coarser,
                        &source,
                        self.resolved(2.0 * window.grid.spacing_m() as f32),
                        typical,
                        seed,
                    )
                },
            );
            let (steepness, cell_m) = (steepness(&height), window.grid.spacing_m());
            // Bumps make streams merge and branch where they would run side by side.
            let bumps = noise::rough(window, 6.0 * cell_m, 3, 0.5, reseed(seed, 2));
            let height = Field::zip([&height, &steepness, &bumps], |[z, steep, bump]| {
                z + 0.6
                    * self.resolved(cell_m as f32)
                    * cell_m as f32
                    * min(steep, 2.0 * typical)
                    * bump
            });
            let start = Start {
                height: &height,
                steepness: &steepness,
                loose: &loose,
                hardness: &hardness,
                typical_slope: typical,
                lowest_m: range.low,
            };
            let cut = self.cut_valleys(
                &start,
                self.recipe(level, window),
                seed,
                &progress.span(
                    pow(0.3, (last + 1 - level) as f32),
                    pow(0.3, (last - level) as f32),
                ),
            )?;
            let loose = Field::zip([&loose, &height, &cut], |[loose, before, after]| {
                max(loose - max(before - after, 0.0), 0.0)
            });
            // A draft has one level, on which the floors must form too.
            let sediment = if last == 0 {
                alluvium::Recipe {
                    rounds: 1,
                    floor_depth: 0.04,
                    supply: 0.005,
                }
            } else {
                SEDIMENT[level]
            };
            let sediment = sediment.scaled(min(
                self.valley_m / (USUAL_VALLEY * survey.grid.extent_m() as f32),
                1.0,
            ));
            let [height, loose] =
                self.lay_sediment(&cut, &loose, typical, sediment, reseed(seed, 3));
            coarser = Some(if level == last {
                [grid.lay_back(&height), grid.lay_back(&loose), source]
            } else {
                [height, loose, source]
            });
        }
        let [height, loose, _] = coarser.expect("there is at least one level");
        let (land, streams) = self.settle(&height, &loose, typical);
        Ok((
            LevelState::from_planes(land.into_planes().map(|plane| plane.crop(survey))),
            Overview {
                typical_slope: typical,
                valley_m: self.valley_m,
                range,
                streams,
            },
        ))
    }

    fn resolved(&self, cell_m: f32) -> f32 {
        smoothstep(2.0, 11.0, self.valley_m / cell_m)
    }

    /// Large valleys come from the coarse levels and small ones from the fine, so the valley size
    /// shifts work between them.
    fn recipe(&self, level: usize, window: Window) -> valleys::Recipe {
        let size = self.valley_m / (USUAL_VALLEY * window.grid.extent_m() as f32);
        let resolved = self.resolved(window.grid.spacing_m() as f32);
        let emphasis = resolved * pow(max(size, 1.0), [0.2, -0.6, -1.0][level]);
        let gullying = if level == 2 {
            0.4 + 1.2 * self.gullies
        } else {
            1.0
        };
        valleys::Recipe {
            erodibility: VALLEYS[level].erodibility * self.strength * emphasis * gullying,
            resolved,
            ..VALLEYS[level]
        }
    }

    /// Sheds scree from the steepest faces, fills the last pits, and traces the streams.
    fn settle(&self, height: &Field, loose: &Field, typical: f32) -> (LevelState, Network) {
        let window = height.window();
        let (cell_m, hillside) = (window.grid.spacing_m() as f32, self.hillside_slope(typical));
        let bare = self.bare_rock(&slope::steepness(&height.padded(1)), typical);
        let shed = bare.map(|bare| 0.4 * bare * cell_m * hillside);
        let (mut z, mut scree) = (height.to_vec(), shed.to_vec());
        creep(
            Tile { window },
            &mut z,
            &mut scree,
            0.9 * hillside * cell_m,
            20,
        );
        let routing = Routing {
            sea_level_m: self.sea_level_m,
            wander: 0.3,
            seed: self.seed,
        };
        let height = Field::new(window, drained(z, window, routing));
        let loose = Field::zip(
            [loose, &Field::new(window, scree), &shed],
            |[sediment, scree, shed]| max(sediment, 0.0) + max(scree - shed, 0.0),
        );
        // On a smooth floor streams would run in parallel lines; slight swells gather them.
        let swells = noise::rough(
            window,
            9.0 * f64::from(cell_m),
            3,
            0.8,
            reseed(self.seed, 3),
        );
        let routed = Field::zip([&height, &swells], |[z, swell]| {
            z + 0.15 * typical * cell_m * swell
        });
        let drainage = Drainage::new(&routed.to_vec(), window, routing);
        let areas = drainage.areas();
        let tracing = Tracing {
            source_m2: 0.05 * self.valley_m * self.valley_m,
            meander: 0.5,
            flat_slope: 0.3 * typical,
            seed: self.seed,
        };
        let streams = Network::trace(&drainage, &areas, &drainage.filled, &height, tracing);
        (
            LevelState {
                height,
                loose,
                area: Field::new(window, areas),
                worn: bare,
            },
            streams,
        )
    }

    /// From 0 to 1: the steepest ground, in patches.
    pub(super) fn bare_rock(&self, steepness: &Field, typical: f32) -> Field {
        let patches = noise::rough(
            steepness.window(),
            0.3 * f64::from(self.valley_m),
            6,
            0.4,
            reseed(self.seed, 4),
        );
        let (hillside, shift) = (self.hillside_slope(typical), 0.9 * self.crags - 0.45);
        Field::zip([steepness, &patches], |[steep, patch]| {
            smoothstep(1.2, 1.6, steep / hillside * (1.0 + 0.45 * patch) + shift)
        })
    }
}

/// Notches the rim of each pit half way down, and fills what is left.
fn drained(mut height: Vec<f32>, window: Window, routing: Routing) -> Vec<f32> {
    let drainage = Drainage::new(&height, window, routing);
    let (notched, areas) = (
        drainage.notched(&height, routing.sea_level_m),
        drainage.areas(),
    );
    height
        .iter_mut()
        .zip(notched)
        .for_each(|(z, notched)| *z = lerp(*z, notched, 0.5));
    // Where a stream steps diagonally, finer levels would interpolate a dam between its banks; so
    // one bank goes.
    for (at, receiver) in drainage
        .downstream()
        .filter(|&(at, receiver)| areas[at] > 50.0 && drainage.step(at, receiver) > 1.0)
    {
        let beside = if receiver > at {
            receiver - window.width
        } else {
            receiver + window.width
        };
        let (first, second) = (beside, at + receiver - beside);
        let bank = if height[first] < height[second] {
            first
        } else {
            second
        };
        height[bank] = min(height[bank], 0.5 * (height[at] + height[receiver]));
    }
    Drainage::new(&height, window, routing).filled
}

/// Carries the height and the loose layer of a level to the next, where `source` is the input.
fn refine(
    [height, loose, coarse_source]: &[Field; 3],
    source: &Field,
    resolved: f32,
    typical: f32,
    seed: u32,
) -> [Field; 2] {
    let window = source.window();
    let wiggles = [4, 5].map(|index| {
        noise::rough(
            window,
            10.0 * window.grid.spacing_m(),
            3,
            0.8,
            reseed(seed, index),
        )
        .map(|cells| cells * resolved)
    });
    let [height, loose] = [height, loose].map(|field| displaced(field, window, 0.5, &wiggles));
    let detail = [
        &height,
        &steepness(&height),
        source,
        &coarse_source.padded(3).resampled(window),
    ];
    [
        Field::zip(detail, |[z, steep, fine, coarse]| {
            z + (fine - coarse) * lerp(1.0, 0.3 * smoothstep(0.2, 1.2, steep / typical), resolved)
        }),
        loose.map(|loose| max(loose, 0.0)),
    ]
}
