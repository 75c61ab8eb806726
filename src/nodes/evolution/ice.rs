//! What glaciers do to the slopes.
//!
//! Ice fills the valleys and spreads its wear over its whole width. Beneath it the land is gentle
//! and has no gullies, and what stands above it is steep. That alone leaves troughs, cirques at
//! their heads, and arêtes between them.

use super::blur::blurred;
use super::ground::{Draw, Ground, SKETCH_CELLS};
use super::land::Land;
use super::plane::{Plane, slopes, update, zip};
use super::streams::{Streams, share_of_level};
use crate::field::math::{lerp, log2, max, min, pow, smoothstep, split, unit};

/// The slope of hillsides under the ice and above it, against the usual.
pub const SLOPES: [f32; 2] = [0.65, 1.3];
/// The share of a stream's size that does not count under the ice.
pub const SMOTHERING: f32 = 0.8;
/// What a doubling of the flow of ice counts for, against lying low.
const BY_FLOW: f32 = 0.5;
/// The depth of a basin, in cells.
const BASIN_DEPTH: f32 = 1.4;
/// From one bench to the next, and how far one keeps its height, in cells.
const STEP_CELLS: f32 = 6.0;
const BENCH_CELLS: f32 = 26.0;
/// The share of their slope that benches lose to the steps.
const STEPPING: f32 = 0.65;
/// Basins are filled on levels with this many cells to a trough, which are fine enough for their shores.
const TARN_CELLS: f32 = 6.0;
/// The size of the smallest glacier that cuts a trough, in the regime's half widths.
const SMALLEST_GLACIER: f32 = 1.5;
/// The most cells from a trough's middle to its rim, which must be within a block's margin.
const WIDEST_TROUGH: f32 = 13.0;
/// The passes that smooth a trough's course.
const STRAIGHTENING: usize = 40;
/// How far below the snowline a glacier reaches, against its size.
const TONGUE: f32 = 0.8;
/// How far a trough's wall rises above its river's bed, against its half width.
const TROUGH_WALL: f32 = 0.25;

/// Moves the ice towards where the land now lies low and gathers much, on the levels whose cells
/// suit the width of a trough.
pub fn spread(ground: &Ground<'_>, land: &mut Land<Plane>, catchment_m2: &[f32]) {
    let regime = ground.regime;
    let trough_cells = regime.trough_m / ground.cell_m;
    if !(0.7..=6.0).contains(&trough_cells) {
        return;
    }

    // A stream is one cell wide, so its mean over the trough must be freed of the cell's size.
    let per_cell = pow(100.0 / ground.cell_m, 0.7);
    let flow = zip([catchment_m2], |[area_m2]| {
        per_cell * pow(area_m2 / 1e6, 0.4)
    });
    let flow = blurred(ground.window, &flow, 0.7 * trough_cells);
    let around = blurred(ground.window, &land.height, 1.5 * trough_cells);

    let planes = [
        &around[..],
        &land.height,
        &flow,
        &ground.hillside,
        &ground.cold,
    ];
    update(
        &mut land.ice,
        planes,
        |ice, [around, z, flow, hillside, cold]| {
            // Below the snowline, only the largest glaciers are left.
            let threshold = lerp(0.75, -1.25, regime.ice_cover) + 1.1 * (1.0 - cold);
            let lowness = (around - z) / (regime.trough_m * hillside);
            let excess = lowness + BY_FLOW * log2(flow + 1e-6) - threshold;
            lerp(
                ice,
                smoothstep(-0.35, 0.35, excess) * smoothstep(0.08, 0.2, hillside),
                0.5,
            )
        },
    );
}

/// Ice digs basins where its bed is gentle, on the levels where a trough is a few cells wide.
pub fn pluck(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let deepest_m =
        BASIN_DEPTH * ground.cell_m * share_of_level(ground.regime.trough_m / ground.cell_m, 3.0);
    if deepest_m == 0.0 {
        return;
    }

    let slope = slopes(ground.window, &blurred(ground.window, &land.height, 2.0));
    let luck = ground.noise(6.0, 2, 0.3, Draw::Basins);
    let planes = [&slope[..], &luck, &land.ice, &ground.cold, &ground.activity];
    update(
        &mut land.height,
        planes,
        |z, [slope, luck, ice, cold, activity]| {
            let is_basin = smoothstep(0.4, 0.15, slope) * smoothstep(0.2, 0.8, luck);
            z - deepest_m * is_basin * unit(ice) * cold * activity
        },
    );
}

/// Ice quarries its bed into a stair: benches, with steep steps between them.
pub fn quarry(ground: &Ground<'_>, land: &mut Land<Plane>) {
    let share = share_of_level(ground.regime.trough_m / ground.cell_m, 4.0);
    if share == 0.0 {
        return;
    }

    let step_m = STEP_CELLS * ground.cell_m;
    let smooth = blurred(ground.window, &land.height, 1.0);
    let planes = [
        &smooth[..],
        &ground.noise(BENCH_CELLS, 2, 1.0, Draw::Steps),
        &land.ice,
        &ground.cover(&land.sediment),
        &ground.activity,
    ];
    let rise_m = zip(planes, |[z, stray, ice, cover, activity]| {
        let up = split(z / step_m + 0.8 * stray).1;
        let stair = smoothstep(0.2, 0.8, up) - up;
        STEPPING * share * step_m * stair * smoothstep(0.1, 0.7, ice) * (1.0 - cover) * activity
    });
    land.lift(&rise_m);
}

/// The hollows that ice leaves fill with water and silt, to a level floor.
pub fn fill_tarns(ground: &Ground<'_>, land: &mut Land<Plane>, filled: &[f32]) {
    if ground.regime.trough_m < TARN_CELLS * ground.cell_m {
        return;
    }
    let planes = [filled, &land.height, &land.ice, &ground.activity];
    let depth = zip(planes, |[filled, z, ice, activity]| {
        (filled - z) * smoothstep(0.1, 0.4, ice) * activity
    });
    update(&mut land.height, [&depth], |z, [depth]| z + depth);
    update(&mut land.sediment, [&depth], |sediment, [depth]| {
        if depth > 0.0 {
            max(sediment, 0.0) + depth
        } else {
            sediment
        }
    });
}

/// A glacier's trough is as wide and as deep as its flow allows, so side valleys hang above it.
pub fn cut_troughs(ground: &Ground<'_>, mut streams: Streams, land: &mut Land<Plane>) {
    let regime = ground.regime;
    // On the first level that is not held to the sketch, which would fill the trough again.
    let is_its_level = !ground.sees_sketch() && ground.kept_cells <= 2.0 * SKETCH_CELLS;
    if regime.trough_depth_m == 0.0 || !is_its_level {
        return;
    }

    // Ice takes no notice of a river's small bends.
    for _ in 0..STRAIGHTENING {
        streams.smooth(|_| 1.0);
    }

    let mut trough_m = vec![0.0; land.height.len()];
    let mut ice = vec![0.0; land.height.len()];
    for piece in streams.pieces() {
        let size = piece.from.size_m / (SMALLEST_GLACIER * regime.trough_m);
        // A glacier melts away below the snowline, the sooner the smaller it is, and spreads on a plain.
        let melted = (ground.outline.snowline_m - piece.from.bed_m) / (TONGUE * piece.from.size_m);
        let is_confined = smoothstep(0.12, 0.35, ground.hillside[piece.at]);
        let share = smoothstep(1.0, 2.0, size) * smoothstep(1.0, 0.5, melted) * is_confined;
        if share == 0.0 {
            continue;
        }

        let half_width = min(
            regime.trough_m * pow(size, 0.4) / ground.cell_m,
            WIDEST_TROUGH,
        );
        let depth_m = regime.trough_depth_m * pow(piece.from.size_m / 1000.0, 0.5);
        let wall_m = depth_m + TROUGH_WALL * half_width * ground.cell_m;
        piece.paint(ground, 1.6 * half_width, |at, distance, bed_m| {
            let out = distance / half_width;
            let section_m = bed_m - depth_m + wall_m * out * out * out.sqrt();
            let cut_m = (land.height[at] - section_m) * share * smoothstep(1.6, 1.2, out);
            trough_m[at] = max(trough_m[at], cut_m);
            ice[at] = max(ice[at], share * smoothstep(0.95, 0.15, out));
        });
    }

    for at in 0..ice.len() {
        land.height[at] -= trough_m[at] * ground.activity[at];
        land.ice[at] = max(land.ice[at], ice[at]);
        // Till lies along the middle of a trough.
        if ice[at] > 0.0 {
            let till_m = (ice[at] - 0.7) * ground.cell_m * ground.hillside[at];
            land.sediment[at] = max(land.sediment[at], till_m);
        }
    }
}
