//! The land with which a block starts: the sketch, or the coarser level.

use super::blur::blurred;
use super::ground::{Draw, Ground};
use super::land::Land;
use super::outline::OUTLINE_CELLS;
use super::plane::{Plane, continued, falls, noise, resampled, update, zip};
use super::tree::Inflow;
use super::warp::Warp;
use super::{channels, floors};
use crate::field::math::{length, lerp, max, min, reseed, smoothstep, unit};
use crate::field::{Edge, Field};

/// A stream that drains this many cells may reach beyond its block, so its catchment is inherited.
const TRUNK_CELLS: f32 = 300.0;
/// Only within this many cells of the border, where such streams come in.
const INFLOW_CELLS: usize = 14;
/// An inherited catchment is cut to this share, so that it never overrules one that is all in view.
const INHERITED_SHARE: f32 = 0.8;
/// How much the land winds beside a river that is wider than a cell, and on lava, whose edges are
/// smooth curves.
const RIVER_WINDING: f32 = 0.3;
const LAVA_WINDING: f32 = 0.3;
/// The share of the input's detail that is lost where the old surface has been worn away.
const DETAIL_WORN: f32 = 0.8;
/// The blur, in cells, that leaves the broad slope.
const BROAD_CELLS: f32 = 8.0;
/// How far ridges lean against how far they slant, and over how many valleys they lean one way.
const LEAN: f32 = 0.7;
const LEAN_VALLEYS: f32 = 12.0;

pub fn unworn(ground: &Ground<'_>) -> Land<Plane> {
    let start = resampled(&ground.outline.start, ground.window, Edge::Slope);
    let even = |value: f32| vec![value; start.len()];
    Land {
        height: start.clone(),
        surface: start.clone(),
        catchment: even(0.0),
        sediment: even(-0.5 * ground.cell_m),
        banks: even(0.0),
        ice: even(0.0),
        scree: even(0.0),
        lava: even(0.0),
        flow: even(0.0),
        deposits: even(0.0),
        rock: even(0.0),
    }
}

/// The coarser land on this grid. Its valleys are pushed about, which takes them off that grid's
/// lines, while the old surface stays where it is. `detail` is what the input adds on this level.
pub fn inherit(ground: &Ground<'_>, coarse: &Land, detail: &[f32]) -> (Land<Plane>, Vec<Inflow>) {
    let window = ground.window;
    let warp = winding(ground, coarse);
    let pushed = |field: &Field| warp.apply(&ground.mask(field));
    let pushed_if = |is_used: bool, field: &Field| {
        if is_used {
            pushed(field)
        } else {
            vec![0.0; window.count()]
        }
    };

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
    // Past the world's edge a valley goes on as a valley, though the surface keeps its slope.
    let cut = continued(&cut, Edge::Mirror);
    let cut = warp.apply_cubic(&ground.mask(&cut));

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
        banks: warp.apply_cubic(&ground.mask(&coarse.banks)),
        ice: pushed_if(ground.regime.trough_m > 0.0, &coarse.ice),
        scree: pushed_if(ground.regime.crags > 0.0, &coarse.scree),
        lava: pushed_if(ground.regime.lava_m > 0.0, &coarse.lava),
        flow: pushed(&coarse.flow),
        deposits: pushed(&coarse.deposits),
        rock: pushed(&coarse.rock),
    };
    (land, inflows(ground, coarse, &warp))
}

fn winding(ground: &Ground<'_>, coarse: &Land) -> Warp {
    let window = ground.window;
    let regime = ground.regime;
    let catchments = coarse.catchment.extended(
        window.source_on(coarse.catchment.window().grid),
        Edge::Mirror,
    );
    let near = |field: Field, sigma_cells: f32| blurred(window, &ground.mask(&field), sigma_cells);

    let head_m = max(regime.head_m, 2.0 * ground.cell_m);
    let streams = catchments.map(|area_m2| smoothstep(2.0, 4.0, area_m2.sqrt() / head_m));
    let sediment = coarse.sediment.extended(catchments.window(), Edge::Mirror);
    let rivers = Field::zip(
        [&catchments, &sediment],
        #[inline(always)]
        |[area_m2, sediment_m]| {
            let size_m = area_m2.sqrt();
            let half_width_m = max(
                floors::half_width_m(regime, size_m),
                channels::half_width_m(regime, size_m),
            );
            // A gorge in rock is more crooked than a river on its floor.
            let free = if sediment_m > 0.0 { 1.0 } else { 0.35 };
            free * smoothstep(0.6, 1.8, half_width_m / ground.cell_m)
        },
    );

    // Where gullies no longer smooth them, pushes would only pimple the hillsides. Streams still wind.
    let everywhere = smoothstep(0.3, 1.2, ground.cell_m / regime.head_m);
    let mut cells = zip(
        [&ground.winding, &near(streams, 2.0), &near(rivers, 3.5)],
        |[winding, stream, river]| {
            let by_stream = lerp(smoothstep(0.03, 0.3, stream), 1.0, everywhere);
            winding * by_stream * lerp(1.0, RIVER_WINDING, smoothstep(0.0, 0.15, river))
        },
    );
    if regime.lava_m > 0.0 {
        update(
            &mut cells,
            [&near(coarse.lava.clone(), 3.0)],
            |cells, [lava]| cells * lerp(1.0, LAVA_WINDING, unit(3.0 * lava)),
        );
    }

    let mut pushes = ground.pushes(8.0, 0.9, Draw::Winding);
    for (push, skew) in pushes.iter_mut().zip(skews(ground, coarse)) {
        update(push, [&cells, &skew], |push, [cells, skew]| {
            cells * (push + skew)
        });
    }
    Warp::new(window, [&pushes[0], &pushes[1]])
}

/// Pushes that carry ridges up the broad slope and valleys down it, so that side streams come to
/// join their trunks at a slant. They also lean the ridges, so that one side is the steeper.
fn skews(ground: &Ground<'_>, coarse: &Land) -> [Plane; 2] {
    let window = ground.window;
    let height = resampled(&coarse.height, window, Edge::Slope);
    let planes = [
        &blurred(window, &height, 1.5)[..],
        &blurred(window, &height, 5.0),
        &ground.hillside,
    ];
    let prominence = zip(planes, |[z, around, hillside]| {
        let cells = (z - around) / (hillside * ground.cell_m);
        cells / (1.0 + 0.4 * cells.abs())
    });

    let falls = falls(window, &blurred(window, &height, BROAD_CELLS));
    [0, 1].map(|axis| {
        let seed = reseed(ground.regime.seed, 9 + axis as u32);
        let lean = noise(window, LEAN_VALLEYS * ground.outline.kept_m, 1, 1.0, seed);
        let planes = [
            &prominence[..],
            &falls[axis],
            &falls[0],
            &falls[1],
            &lean,
            &ground.hillside,
        ];
        zip(planes, |[prominence, fall, east, south, lean, hillside]| {
            let downhill = fall / (length(east, south) + 0.1 * hillside * ground.cell_m);
            prominence * (downhill + LEAN * lean)
        })
    })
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
