//! Moves the land towards the slopes at which it is in balance.
//!
//! Hillsides stand at their own slope, and a stream is the gentler the larger it is. Each sample
//! moves a part of the way to the height that this gives it above its receiver, so a change travels
//! only a few cells a pass, and never crosses a block's margin.

use super::grooves::grooves;
use super::ground::Ground;
use super::ice;
use super::land::Land;
use super::outline::OUTLINE_CELLS;
use super::plane::{Plane, blurred, diffused, noise, resampled, slopes, update, zip};
use super::tree::{Inflow, Tree, corner_weights};
use crate::field::Edge;
use crate::field::math::{exp2, lerp, max, min, reseed, smoothstep, unit};

/// Water is routed this many times a level, with [`PASSES`] along each tree.
const ROUNDS: usize = 3;
const PASSES: usize = 2;
/// A fine level keeps the mean of what it inherits, over a blur of this many cells.
const HELD_CELLS: f32 = 4.5;
/// The creep that every level has, which takes off the grid's corners.
const LEAST_CREEP: f32 = 0.3;
/// How much the size at which a stream begins varies from place to place, in doublings.
const HEAD_VARIETY: f32 = 1.2;
/// The share of the creep that a stream carries off.
const SWEPT: f32 = 0.85;
/// Streams from the first to the second size, in cells, were graded by coarser levels.
const GRADED_CELLS: [f32; 2] = [25.0, 80.0];
/// A stream cuts through a barrier by at most this share of its size, so a small basin stays closed.
const BREACH: f32 = 0.11;
/// Beyond this size, that grows more slowly.
const RIVER_M: f32 = 5000.0;
/// Hollows shallower than this many slopes times cells silt up instead.
const SILTING: f32 = 0.04;
/// The slope that is left across a breach or a silted hollow.
const TRICKLE: f32 = 1e-4;

/// The broad shape that one level must keep.
pub struct Level {
    /// The sketch, or on a finer level the land as it was inherited.
    shape: Plane,
    sigma_cells: f32,
    /// The beds' datum, if the shape is of the land with its beds.
    datum: Option<Plane>,
}

impl Level {
    /// Also gives the land the unevenness from which this level's gullies grow.
    pub fn new(ground: &Ground<'_>, land: &mut Land<Plane>) -> Self {
        let window = ground.window;
        let outline = ground.outline;
        let known_cells = 0.7 * ground.regime.known_m / ground.cell_m;
        let level = if ground.sees_sketch() {
            let has_beds = !outline.column.is_plain();
            Self {
                shape: resampled(&outline.sketch, window, Edge::Slope),
                sigma_cells: ground.kept_cells.max(1.0),
                datum: has_beds.then(|| resampled(&outline.datum, window, Edge::Slope)),
            }
        } else {
            Self {
                shape: land.height.clone(),
                sigma_cells: if known_cells > 0.0 {
                    known_cells.clamp(1.5, HELD_CELLS)
                } else {
                    HELD_CELLS
                },
                datum: None,
            }
        };

        let regime = ground.regime;
        let relief_m = ground.cell_m * lerp(0.05, 1.0, ground.crispness);
        let mut bumps = noise(
            window,
            4.0 * ground.cell_m,
            2,
            0.5,
            reseed(ground.level_seed, 2),
        );
        update(
            &mut bumps,
            [&grooves(ground, &land.height), &ground.strength],
            |bump, [groove, strength]| {
                regime.unevenness * bump
                    + regime.grooves * groove * exp2(-0.5 * regime.incision_variety * strength)
            },
        );
        let slope = zip(
            [
                &slopes(window, &land.height),
                &ground.hillside,
                &ground.ruggedness,
            ],
            |[own, usual, rugged]| min(0.7 * own + 0.3 * usual * rugged, 1.0),
        );
        let planes = [
            &slope[..],
            &ground.activity,
            &ground.cover(&land.sediment),
            &ground.texture(),
        ];
        update(
            &mut bumps,
            planes,
            |bump, [slope, activity, cover, texture]| {
                bump * relief_m * slope * activity * (1.0 - cover) * texture
            },
        );
        add_to_both(land, &bumps);
        level
    }

    /// What the land lacks of its broad shape.
    fn shortfall(&self, ground: &Ground<'_>, land: &Land<Plane>) -> Plane {
        let height = &land.height;
        let mut lack = zip([&self.shape, height], |[shape, z]| shape - z);
        if let Some(datum) = &self.datum {
            let spread_m = 0.3 * ground.cell_m;
            for ((lack, z), datum) in lack.iter_mut().zip(height).zip(datum) {
                *lack -= ground.outline.column.around(z - datum, spread_m).shift_m;
            }
        }
        let lack = blurred(ground.window, &lack, self.sigma_cells);

        // What a range has lost is given back to the range, and not to the plain beside it.
        let on_plains = max(ground.regime.plain_incision, 0.1);
        zip(
            [&lack, &ground.activity, &ground.ruggedness],
            |[lack, activity, rugged]| lack * activity * lerp(on_plains, 1.0, rugged),
        )
    }

    /// Gives it back, as uplift.
    pub fn restore(&self, ground: &Ground<'_>, land: &mut Land<Plane>) {
        // One blur leaves a part of the broad forms' error, and beds take up much of a rise.
        // A vast world is held loosely, since its rivers must cross what its sketch has closed.
        let is_vast = ground.outline.kept_m > ground.regime.valley_m;
        let is_strict = (ground.sees_sketch() && !is_vast) || self.datum.is_some();
        let repeats = if is_strict { 3 } else { 1 };
        for _ in 0..repeats {
            add_to_both(land, &self.shortfall(ground, land));
        }

        // In a vast world the coarse levels make the surface that the regime's own valleys cut.
        let vastness = ground.vastness;
        update(&mut land.surface, [&land.height], |surface, [z]| {
            lerp(surface, z, vastness)
        });
    }
}

fn add_to_both(land: &mut Land<Plane>, rise_m: &[f32]) {
    for plane in [&mut land.height, &mut land.surface] {
        update(plane, [rise_m], |z, [rise_m]| z + rise_m);
    }
}

/// What each sample tends to, along one tree.
struct Balance {
    /// The most that it may stand above its receiver, and what it would as part of a stream.
    most_rise_m: Plane,
    rise_m: Plane,
    /// As low as its stream may cut.
    bed: Plane,
    pace: Plane,
    creep: Plane,
}

impl Balance {
    fn new(ground: &Ground<'_>, land: &Land<Plane>, tree: &Tree, cover: &[f32]) -> Self {
        let regime = ground.regime;
        let cell_m = ground.cell_m;
        let head_m = max(regime.head_m, 1.4 * cell_m);

        // The size of each stream, beyond that at which it starts to cut.
        let size_m = zip(
            [&tree.catchment_m2, &land.ice, cover, &ground.strength],
            |[area_m2, ice, cover, strength]| {
                let size_m = max(area_m2.sqrt() - head_m * exp2(HEAD_VARIETY * strength), 0.0);
                let is_small = smoothstep(2.0, 1.0, size_m / regime.channel_head_m);
                size_m * (1.0 - ice::SMOTHERING * unit(ice)) * (1.0 - cover * is_small)
            },
        );
        let planes = [
            &ground.hillside[..],
            &land.ice,
            &ground.cold,
            cover,
            &tree.run_m,
        ];
        let most_rise_m = zip(planes, |[hillside, ice, cold, cover, run_m]| {
            let by_ice = lerp(lerp(1.0, ice::SLOPES[1], cold), ice::SLOPES[0], unit(ice));
            let slope = hillside * by_ice;
            run_m * lerp(slope, min(slope, 2.5 * regime.floor_slope), cover)
        });

        // Soil smooths most on the level whose cells are its own length; finer ones inherit that.
        let soil_cells = regime.soil_m / cell_m;
        let creep = min(LEAST_CREEP + 0.3 * soil_cells * soil_cells, 0.8);
        let creep = creep * lerp(0.25, 1.0, smoothstep(0.15, 0.4, 1.0 / soil_cells));
        // Since the ice left, water has had no time to smooth what it scoured.
        let scoured = if regime.trough_m > 6.0 * cell_m {
            ice::SMOTHERING
        } else {
            0.0
        };
        let graded = if ground.sees_sketch() { 0.0 } else { 1.0 };

        let planes = [
            &land.surface[..],
            &ground.freedom_m,
            &ground.incision,
            &size_m,
            &ground.hillside,
        ];
        Self {
            bed: zip(
                planes,
                |[surface, freedom_m, incision, size_m, hillside]| {
                    // A ravine that is narrower than a cell lowers it only by its share.
                    let depth_m = incision * size_m / (1.0 + size_m / regime.valley_m).sqrt();
                    surface - freedom_m - depth_m * min(depth_m / (cell_m * hillside), 1.0)
                },
            ),
            rise_m: zip(
                [&most_rise_m, &size_m, &ground.gully_m],
                |[most_m, size_m, gully_m]| most_m / (1.0 + size_m / gully_m),
            ),
            pace: zip(
                [&ground.activity, &tree.catchment_m2, &land.ice],
                |[activity, area_m2, ice]| {
                    let is_graded =
                        smoothstep(GRADED_CELLS[0], GRADED_CELLS[1], area_m2.sqrt() / cell_m);
                    regime.pace
                        * activity
                        * (1.0 - graded * is_graded)
                        * (1.0 - scoured * unit(ice))
                },
            ),
            creep: zip(
                [&ground.activity, &size_m, &land.ice],
                |[activity, size_m, ice]| {
                    creep
                        * activity
                        * (1.0 - scoured * unit(ice))
                        * (1.0 - SWEPT * smoothstep(0.0, 2.0 * min(head_m, 4.0 * cell_m), size_m))
                },
            ),
            most_rise_m,
        }
    }
}

/// Returns the tree of the land as it leaves it.
pub fn relax(
    ground: &Ground<'_>,
    level: &Level,
    land: &mut Land<Plane>,
    inflows: &[Inflow],
) -> Tree {
    let weights = corner_weights(ground);
    let cover = ground.cover(&land.sediment);
    let cell_m = ground.cell_m;
    let maturity = zip(
        [&ground.freedom_m, &ground.hillside],
        |[freedom_m, hillside]| freedom_m / (freedom_m + cell_m * hillside),
    );
    // Ridges rise only where the land is mature, and bare enough to have edges at this scale.
    let rising = zip([&maturity, &cover], |[maturity, cover]| {
        maturity * (1.0 - cover) * ground.crispness
    });

    // A level much finer than the smallest gully has only to keep its streams open.
    let rounds = if 6.0 * cell_m < ground.regime.head_m {
        1
    } else {
        ROUNDS
    };
    for _ in 0..rounds {
        let tree = Tree::new(ground, &land.height, &weights, inflows);
        ice::spread(ground, land, &tree.catchment_m2);
        open_hollows(ground, land, &tree);

        let balance = Balance::new(ground, land, &tree, &cover);
        for _ in 0..PASSES {
            let top = zip(
                [&land.height, &land.surface, &ground.freedom_m, &rising],
                |[z, surface, free_m, rising]| z + rising * max(surface + free_m - z, 0.0),
            );
            settle(ground, &mut land.height, &tree, &balance, &top);

            // What is left of the old surface keeps its own texture.
            let [crept, smooth] = [&land.height, &land.surface]
                .map(|plane| diffused(ground.window, plane, &balance.creep));
            land.height = zip(
                [&crept, &land.height, &land.surface, &smooth],
                |[crept, z, surface, smooth]| {
                    crept + (surface - smooth) * smoothstep(0.3, 0.0, (z - surface).abs() / cell_m)
                },
            );
        }

        let lack = level.shortfall(ground, land);
        if ground.sees_sketch() {
            add_to_both(land, &lack);
        } else {
            update(
                &mut land.height,
                [&lack, &maturity],
                |z, [lack, maturity]| z + lack * maturity,
            );
        }
    }

    round_crests(ground, land);
    level.restore(ground, land);

    let tree = Tree::new(ground, &land.height, &weights, inflows);
    open_hollows(ground, land, &tree);
    tree
}

/// Soil creeps off the crests, while the streams keep the valleys sharp.
fn round_crests(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let soil_cells = 2.0 * ground.regime.soil_m / ground.cell_m;
    if (0.4..6.0).contains(&soil_cells) {
        let around = blurred(ground.window, &land.height, soil_cells.min(3.0));
        update(
            &mut land.height,
            [&around, &land.rock, &ground.activity],
            |z, [around, rock, activity]| lerp(z, min(z, around), activity * (1.0 - unit(rock))),
        );
    }
}

/// Silts up shallow hollows, and cuts the way out of deeper ones as far as their streams can.
fn open_hollows(ground: &Ground<'_>, land: &mut Land<Plane>, tree: &Tree) {
    let regime = ground.regime;
    // Where plains are hardly cut, their basins fill and stay closed.
    let reluctance = 1.0 / max(regime.plain_incision, 0.1);
    let silting = if regime.plain_slope > 0.0 {
        SILTING * reluctance
    } else {
        SILTING
    };
    let most_m = silting * ground.cell_m;
    let planes = [
        &tree.drainage.filled[..],
        &ground.hillside,
        &ground.activity,
    ];
    update(
        &mut land.height,
        planes,
        |z, [filled, hillside, activity]| {
            z + min(filled - z, most_m * max(hillside, 0.15)) * activity
        },
    );

    let fall_m = TRICKLE * ground.cell_m;
    let power = BREACH * min(2.0 * regime.incision, 1.0);
    let height = &mut land.height;
    for (at, receiver) in tree.drainage.downstream() {
        if height[receiver] >= height[at] && ground.activity[receiver] > 0.0 {
            let size_m = tree.catchment_m2[receiver].sqrt();
            let relief = min(4.0 * ground.hillside[receiver] / regime.most_slope, 1.0);
            let cut_m = power * max(relief, 0.05) * size_m / (1.0 + size_m / RIVER_M).sqrt();
            let cut_m = cut_m
                * ground.activity[receiver]
                * lerp(regime.plain_incision, 1.0, ground.ruggedness[receiver]);
            let deepest = min(land.surface[receiver], tree.drainage.filled[receiver]) - cut_m;
            height[receiver] = min(height[receiver], max(height[at] - fall_m, deepest));
        }
    }
}

/// One pass, from the mouths up. `top` is as high as each sample may rise.
fn settle(ground: &Ground<'_>, height: &mut [f32], tree: &Tree, balance: &Balance, top: &[f32]) {
    /// How fast a river cuts down where it leaves the world, against its pace within.
    const AT_EDGE: f32 = 0.2;

    let sea_level_m = ground.regime.sea_level_m;
    let is_whole_world = ground.window.grid.cells() <= OUTLINE_CELLS;
    for &at in tree.drainage.order.iter().rev() {
        let at = at as usize;
        let receiver = tree.drainage.receivers[at] as usize;
        let own = height[at];

        let target = if at != receiver {
            let below = height[receiver];
            let as_stream = min(max(below + balance.rise_m[at], balance.bed[at]), top[at]);
            min(below + balance.most_rise_m[at], as_stream)
        } else if is_whole_world {
            lerp(
                own,
                min(own, balance.bed[at] + ground.freedom_m[at]),
                AT_EDGE,
            )
        } else {
            continue;
        };
        height[at] = lerp(own, max(target, min(own, sea_level_m)), balance.pace[at]);
    }
}
