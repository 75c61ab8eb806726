//! Moves the land towards the slopes at which it is in balance.
//!
//! Hillsides stand at their own slope, and a stream is the gentler the larger it is. Each sample
//! moves a part of the way to the height that this gives it above its receiver, so a change travels
//! only a few cells a pass, and never crosses a block's margin.

use super::ground::{Draw, Ground, PREVIEW_CELLS};
use super::land::Land;
use super::outline::OUTLINE_CELLS;
use super::plane::{Plane, diffused, slopes, update, zip};
use super::runnels::{USUAL_DEPTH, runnels};
use super::shape::Shape;
use super::tree::{Inflow, Tree, corner_weights};
use super::{ice, walls};
use crate::field::math::{exp2, lerp, max, min, smoothstep, unit};

/// How much the grooves that seed gullies wander.
const GROOVE_SWING: f32 = 0.3;
/// The creep that every level has, which takes off the grid's corners.
const LEAST_CREEP: f32 = 0.3;
/// How much the size at which a stream begins varies from place to place, in doublings.
const HEAD_VARIETY: f32 = 1.2;
/// The share of the creep that a stream carries off.
const SWEPT: f32 = 0.85;
/// The share of its depth that a ravine keeps from one cell to the next, at least.
const CARRIED: f32 = 0.96;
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

/// Gives the land the unevenness from which this level's gullies grow.
fn unsettle(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let regime = ground.regime;
    let window = ground.window;
    let slope = zip(
        [
            &slopes(window, &land.height),
            &ground.hillside,
            &ground.ruggedness,
        ],
        |[own, usual, rugged]| min(0.7 * own + 0.3 * usual * rugged, 1.0),
    );
    let relief_m = ground.cell_m * lerp(0.05, 1.0, ground.crispness);
    let planes = [
        &slope[..],
        &ground.activity,
        &ground.cover(&land.sediment),
        &ground.texture(),
        &land.scree,
    ];
    let relief_m = zip(planes, |[slope, activity, cover, texture, scree]| {
        relief_m * slope * activity * (1.0 - cover) * texture * (1.0 - unit(scree))
    });

    let bumps = ground.noise(4.0, 2, 0.5, Draw::Unevenness);
    let grooves = runnels(ground, &land.height, &relief_m, GROOVE_SWING, Draw::Grooves);
    land.lift(&zip(
        [&bumps, &grooves, &ground.cutting, &relief_m],
        #[inline(always)]
        |[bump, groove, cutting, relief_m]| {
            let depth = 2.0 * regime.grooves * cutting;
            relief_m * (regime.unevenness * bump - depth * (groove - USUAL_DEPTH))
        },
    ));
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
        let scoured = if regime.trough_m > 3.0 * cell_m {
            ice::SMOTHERING
        } else {
            0.0
        };
        let graded = if ground.sees_sketch() { 0.0 } else { 1.0 };

        let mut depth_m = zip(
            [&ground.incision, &size_m, &ground.hillside],
            |[incision, size_m, hillside]| {
                // A ravine that is narrower than a cell lowers it only by its share.
                let depth_m = incision * size_m / (1.0 + size_m / regime.valley_m).sqrt();
                depth_m * min(depth_m / (cell_m * hillside), 1.0)
            },
        );
        // A ravine goes on to its trunk, though it comes to ground where none would have begun.
        for (at, receiver) in tree.drainage.downstream() {
            depth_m[receiver] = max(depth_m[receiver], CARRIED * depth_m[at]);
        }

        Self {
            bed: zip(
                [&land.surface, &ground.freedom_m, &depth_m],
                |[surface, freedom_m, depth_m]| surface - freedom_m - depth_m,
            ),
            rise_m: zip(
                [&most_rise_m, &size_m, &ground.gully_m],
                |[most_m, size_m, gully_m]| most_m / (1.0 + size_m / gully_m),
            ),
            pace: zip(
                [&ground.activity, &tree.catchment_m2, &land.ice, &land.lava],
                |[activity, area_m2, ice, lava]| {
                    let is_graded =
                        smoothstep(GRADED_CELLS[0], GRADED_CELLS[1], area_m2.sqrt() / cell_m);
                    regime.pace
                        * (1.0 - 0.9 * unit(lava))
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

/// How many times a level routes its water, and how many passes it makes along each tree.
fn effort(ground: &Ground<'_>) -> (usize, usize) {
    // One that is much finer than the smallest gully has only to keep its streams open.
    if 6.0 * ground.cell_m < ground.regime.head_m {
        return (1, 2);
    }
    match ground.window.grid.cells().div_ceil(PREVIEW_CELLS) {
        1 => (3, 2),
        2 => (2, 3),
        // These cost the most, and their gullies are short enough to need no second routing.
        _ => (1, 4),
    }
}

/// Returns the tree of the land as it leaves it.
pub fn relax(
    ground: &Ground<'_>,
    shape: &Shape,
    land: &mut Land<Plane>,
    inflows: &[Inflow],
) -> Tree {
    unsettle(ground, land);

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

    let (rounds, passes) = effort(ground);
    for _ in 0..rounds {
        let tree = Tree::new(ground, &land.height, &weights, inflows);
        ice::spread(ground, land, &tree.catchment_m2);
        open_hollows(ground, land, &tree);

        let balance = Balance::new(ground, land, &tree, &cover);
        let [texture_m, banks_m] = [&land.surface, &land.banks].map(|plane| {
            zip(
                [plane, &diffused(ground.window, plane, &balance.creep)],
                |[own, crept]| own - crept,
            )
        });
        for _ in 0..passes {
            let top = zip(
                [
                    &land.height,
                    &land.surface,
                    &land.banks,
                    &ground.freedom_m,
                    &rising,
                ],
                |[z, surface, banks, free_m, rising]| {
                    z + rising * max(surface + banks + free_m - z, 0.0)
                },
            );
            settle(ground, &mut land.height, &land.banks, &tree, &balance, &top);

            // Banks do not creep, and what is left of the old surface keeps its own texture.
            let crept = diffused(ground.window, &land.height, &balance.creep);
            land.height = zip(
                [&crept, &land.height, &land.surface, &texture_m, &banks_m],
                |[crept, z, surface, texture_m, banks_m]| {
                    crept + banks_m + texture_m * smoothstep(0.3, 0.0, (z - surface).abs() / cell_m)
                },
            );
        }

        shape.uplift(ground, land, &maturity);
    }

    walls::sap(ground, land);
    ice::quarry(ground, land);
    ice::pluck(ground, land);
    shape.restore(ground, land);

    let tree = Tree::new(ground, &land.height, &weights, inflows);
    ice::fill_tarns(ground, land, &tree.drainage.filled);
    open_hollows(ground, land, &tree);
    tree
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
    let power = BREACH * regime.breaching * min(2.0 * regime.incision, 1.0);
    let spared = ground.mask(&ground.outline.spared);
    let height = &mut land.height;
    for (at, receiver) in tree.drainage.downstream() {
        if height[receiver] >= height[at] && ground.activity[receiver] > 0.0 {
            let size_m = tree.catchment_m2[receiver].sqrt();
            let relief = min(4.0 * ground.hillside[receiver] / regime.most_slope, 1.0);
            let cut_m = power * max(relief, 0.05) * size_m / (1.0 + size_m / RIVER_M).sqrt();
            // The hollows that ice dug are left to become tarns, and craters stay closed.
            let cut_m = cut_m
                * (1.0 - unit(2.0 * max(land.ice[receiver], spared[receiver])))
                * ground.activity[receiver]
                * lerp(regime.plain_incision, 1.0, ground.ruggedness[receiver]);
            let deepest = min(land.surface[receiver], tree.drainage.filled[receiver]) - cut_m;
            height[receiver] = min(height[receiver], max(height[at] - fall_m, deepest));
        }
    }
}

/// One pass, from the mouths up. `top` is as high as each sample may rise.
fn settle(
    ground: &Ground<'_>,
    height: &mut [f32],
    banks: &[f32],
    tree: &Tree,
    balance: &Balance,
    top: &[f32],
) {
    /// How fast a river cuts down where it leaves the world, against its pace within.
    const AT_EDGE: f32 = 0.2;

    let sea_level_m = ground.regime.sea_level_m;
    let is_whole_world = ground.window.grid.cells() <= OUTLINE_CELLS;
    for &at in tree.drainage.order.iter().rev() {
        let at = at as usize;
        let receiver = tree.drainage.receivers[at] as usize;
        let own = height[at];

        let target = if at != receiver {
            // A bank is no part of the slope.
            let below = height[receiver] + max(banks[at] - banks[receiver], 0.0);
            let as_stream = min(
                max(below + balance.rise_m[at], balance.bed[at] + banks[at]),
                top[at],
            );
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
