//! One block of one level, from start to finish.

use super::ground::Ground;
use super::land::Land;
use super::outline::{OUTLINE_CELLS, Outline};
use super::plane::{Plane, Warp, blurred, noise, resampled, update, zip};
use super::tree::Inflow;
use super::{slopes, streams, texture};
use crate::field::math::{lerp, max, min, reseed, smoothstep};
use crate::field::{Edge, Field, Window};

/// A stream that drains this many cells may reach beyond its block, so its catchment is inherited.
const TRUNK_CELLS: f32 = 300.0;
/// Only within this many cells of the border, where such streams come in.
const INFLOW_CELLS: usize = 14;
/// An inherited catchment is cut to this share, so that it never overrules one that is all in view.
const INHERITED_SHARE: f32 = 0.8;
/// The share of the input's detail that is lost where the old surface has been worn away.
const DETAIL_WORN: f32 = 0.8;

/// `detail` is what the input adds on this level.
pub fn solve(
    outline: &Outline,
    window: Window,
    coarse: Option<&Land>,
    detail: &[f32],
    hardness: &[f32],
) -> Land<Plane> {
    let ground = Ground::new(outline, window, coarse.map(|land| &land.height), hardness);
    let (mut land, inflows) = match coarse {
        Some(coarse) => inherit(&ground, coarse, detail),
        None => (unworn(&ground), Vec::new()),
    };

    let level = slopes::Level::new(&ground, &mut land);
    let tree = slopes::relax(&ground, &level, &mut land, &inflows);
    let lines = streams::carve(&ground, &tree, &mut land);
    texture::roughen(&ground, &mut land, &lines);

    // A survey must stay where it is, even at the cost of a few hollows.
    if outline.regime.known_m > 0.0 {
        level.restore(&ground, &mut land);
    }

    land
}

fn unworn(ground: &Ground<'_>) -> Land<Plane> {
    let start = resampled(&ground.outline.start, ground.window, Edge::Slope);
    let even = |value: f32| vec![value; start.len()];
    Land {
        height: start.clone(),
        surface: start.clone(),
        catchment: even(0.0),
        sediment: even(-0.5 * ground.cell_m),
        ice: even(0.0),
        flow: even(0.0),
        floors: even(0.0),
        washes: even(0.0),
        rock: even(0.0),
    }
}

/// The coarser land on this grid. Its valleys are pushed about, which takes them off that grid's
/// lines, while the old surface stays where it is.
fn inherit(ground: &Ground<'_>, coarse: &Land, detail: &[f32]) -> (Land<Plane>, Vec<Inflow>) {
    let window = ground.window;
    // Where gullies no longer smooth them, pushes would only pimple the hillsides. Streams still wind.
    let everywhere = smoothstep(0.3, 1.2, ground.cell_m / ground.regime.head_m);
    let near_stream = blurred(window, &resampled(&coarse.flow, window, Edge::Mirror), 2.0);
    let winding = zip([&ground.winding, &near_stream], |[winding, flow]| {
        winding * lerp(0.6 * smoothstep(0.03, 0.2, flow), 1.0, everywhere)
    });
    let pushes = [0, 1].map(|axis| {
        let push = noise(
            window,
            8.0 * ground.cell_m,
            2,
            0.9,
            reseed(ground.level_seed, axis),
        );
        zip([&push, &winding], |[push, winding]| push * winding)
    });
    let warp = Warp::new(window, [&pushes[0], &pushes[1]]);
    let pushed = |field: &Field| warp.apply(&resampled(field, window, Edge::Mirror));

    // The rock and the sediment are each smooth, though the land that they make is creased.
    let before = window.source_on(coarse.height.window().grid);
    let [height, surface] =
        [&coarse.height, &coarse.surface].map(|field| field.extended(before, Edge::Slope));
    let planes = [
        &height,
        &surface,
        &coarse.sediment.extended(before, Edge::Mirror),
    ];
    let cut = Field::zip(planes, |[z, surface, sediment]| {
        z - max(sediment, 0.0) - surface
    });
    let cut = pushed(&cut);

    let cell_m = ground.cell_m;
    let is_sketch = window.grid.cells() <= OUTLINE_CELLS;
    let lost = if is_sketch || ground.regime.known_m > 0.0 {
        0.0
    } else {
        DETAIL_WORN
    };
    let left = zip(
        [detail, &cut, &ground.hillside],
        |[detail, cut, hillside]| {
            let worn = smoothstep(0.0, 2.0 * cell_m * hillside + 1e-3, cut.abs());
            detail * lerp(1.0, 1.0 - lost, worn)
        },
    );
    // Interpolation overshoots, and must not make a floor where there was none.
    let had_floor = pushed(
        &coarse
            .sediment
            .extended(before, Edge::Mirror)
            .map(|depth| f32::from(depth > 0.0)),
    );
    let mut sediment = pushed(&coarse.sediment);
    update(
        &mut sediment,
        [&left, &had_floor],
        |sediment, [left, had_floor]| {
            let depth = sediment - left;
            lerp(min(depth, 0.0), depth, smoothstep(0.1, 0.35, had_floor))
        },
    );

    let mut surface = resampled(&surface, window, Edge::Slope);
    update(&mut surface, [&left], |surface, [left]| surface + left);
    let land = Land {
        height: zip([&surface, &cut, &sediment], |[surface, cut, sediment]| {
            surface + cut + max(sediment, 0.0)
        }),
        surface,
        catchment: Vec::new(),
        sediment,
        ice: pushed(&coarse.ice),
        flow: pushed(&coarse.flow),
        floors: pushed(&coarse.floors),
        washes: resampled(&coarse.washes, window, Edge::Mirror),
        rock: pushed(&coarse.rock),
    };
    (land, inflows(ground, coarse, &warp))
}

/// The catchments of the coarser level's large streams, where they now lie.
fn inflows(ground: &Ground<'_>, coarse: &Land, warp: &Warp) -> Vec<Inflow> {
    let window = ground.window;
    let before = window.source_on(coarse.catchment.window().grid);
    let catchments = coarse.catchment.extended(before, Edge::Mirror);
    let steps = [0, 1].map(|axis| window.grid.cell_m()[axis] / before.grid.cell_m()[axis]);

    let mut inflows = Vec::new();
    for row in (2..window.height - 2).filter(|&row| (window.y + row as i32) % 2 == 0) {
        for column in (2 + window.x.rem_euclid(2) as usize..window.width - 2).step_by(2) {
            let inside = row
                .min(column)
                .min(window.height - row)
                .min(window.width - column);
            if inside > INFLOW_CELLS {
                continue;
            }

            let at = row * window.width + column;
            let origin = warp.origin(at);
            let [x, y] = [0, 1].map(|axis| {
                let sample = f64::from(window.first()[axis]) + f64::from(origin[axis]);
                (sample * steps[axis] + 0.5 - f64::from(before.first()[axis])) as i32
            });

            let catchment_m2 = catchments.nearest(x, y);
            if catchment_m2 > TRUNK_CELLS * ground.cell_m * ground.cell_m {
                inflows.push(Inflow {
                    at,
                    catchment_m2: INHERITED_SHARE * catchment_m2,
                });
            }
        }
    }
    inflows
}
