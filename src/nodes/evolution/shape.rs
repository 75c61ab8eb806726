//! The broad shape that each level must keep, and the uplift that gives it back.

use super::blur::blurred;
use super::ground::{Ground, PREVIEW_CELLS};
use super::land::Land;
use super::plane::{Plane, continued, update, zip};
use super::rivers;
use crate::field::math::{lerp, max, min, smoothstep, unit};
use crate::field::{Edge, Field};
use crate::ops::beds::Cap;

/// A fine level keeps the mean of what it inherits, over a blur of this many cells.
const HELD_CELLS: f32 = 4.5;
/// What floors and channels take is given back over this many, too broadly to fill them again.
const BROAD_CELLS: f32 = 7.0;
/// A level that is finer than a preview keeps the mean over this many of the preview's cells.
const PREVIEW_HELD_CELLS: f32 = 0.72;

pub struct Shape {
    /// The sketch, or on a finer level the land as it was inherited.
    height: Plane,
    sigma_cells: f32,
    /// The same once the beds stand out of it, if there are any.
    with_beds: Option<Plane>,
}

impl Shape {
    pub fn new(ground: &Ground<'_>, land: &Land<Plane>) -> Self {
        let has_beds = ground.datum.is_some();
        if ground.sees_sketch() {
            return Self {
                height: ground.sketch.clone(),
                sigma_cells: ground.kept_cells.max(1.0),
                with_beds: has_beds.then(|| ground.sketch.clone()),
            };
        }

        let known_cells = 0.7 * ground.regime.known_m / ground.cell_m;
        Self {
            height: land.height.clone(),
            sigma_cells: if known_cells > 0.0 {
                known_cells.clamp(1.5, HELD_CELLS)
            } else {
                held(ground, HELD_CELLS)
            },
            with_beds: has_beds.then(|| ground.with_beds(land)),
        }
    }

    fn lack(&self, ground: &Ground<'_>, land: &Land<Plane>) -> Plane {
        // A sketch is of the land with its beds.
        if ground.sees_sketch() && self.with_beds.is_some() {
            shortfall(
                ground,
                &self.height,
                &ground.with_beds(land),
                self.sigma_cells,
            )
        } else {
            shortfall(ground, &self.height, &land.height, self.sigma_cells)
        }
    }

    /// Gives some of it back while the land is being worn. On a fine level, young land waits for
    /// [`Self::restore`].
    pub fn uplift(&self, ground: &Ground<'_>, land: &mut Land<Plane>, maturity: &[f32]) {
        let lack = self.lack(ground, land);
        if ground.sees_sketch() {
            land.lift(&lack);
        } else {
            update(
                &mut land.height,
                [&lack, maturity],
                |z, [lack, maturity]| z + lack * maturity,
            );
        }
    }

    pub fn restore(&self, ground: &Ground<'_>, land: &mut Land<Plane>) {
        // One blur leaves a part of the broad forms' error, and beds take up much of a rise.
        // A vast world is held loosely, since its rivers must cross what its sketch has closed.
        let is_vast = ground.outline.kept_m > ground.regime.valley_m;
        let is_strict = ground.sees_sketch() && (!is_vast || self.with_beds.is_some());
        let repeats = if is_strict { 3 } else { 1 };
        for _ in 0..repeats {
            land.lift(&self.lack(ground, land));
        }

        // In a vast world the coarse levels make the surface that the regime's own valleys cut.
        let vastness = ground.vastness;
        update(&mut land.surface, [&land.height], |surface, [z]| {
            lerp(surface, z, vastness)
        });
    }

    /// The last step of a level.
    pub fn restore_broadly(&self, ground: &Ground<'_>, land: &mut Land<Plane>) {
        let sigma_cells = max(self.sigma_cells, held(ground, BROAD_CELLS));
        let Some(with_beds) = &self.with_beds else {
            let mut lack = shortfall(ground, &self.height, &land.height, sigma_cells);
            // A tarn stays level.
            update(
                &mut lack,
                [&ground.cover(&land.sediment), &land.ice],
                |lack, [cover, ice]| lack * (1.0 - cover * unit(2.0 * ice)),
            );
            land.lift(&lack);
            return;
        };

        // A level cap says how high the land is, better than its sketch does.
        if matches!(ground.regime.beds.cap, Cap::Level { .. }) {
            return;
        }

        // Beds would take up most of a rise on a plateau, and multiply it on a cliff.
        let lack = shortfall(ground, with_beds, &ground.with_beds(land), sigma_cells);
        land.add_banks(&lack, &vec![1.0; lack.len()]);
    }
}

/// `sigma_cells`, or less if the level could otherwise move what a preview shows.
fn held(ground: &Ground<'_>, sigma_cells: f32) -> f32 {
    let fineness = ground.window.grid.cells() as f32 / PREVIEW_CELLS as f32;
    if fineness > 1.0 {
        min(sigma_cells, PREVIEW_HELD_CELLS * fineness)
    } else {
        sigma_cells
    }
}

/// How far `height` lies below `wanted`, on the whole.
fn shortfall(ground: &Ground<'_>, wanted: &[f32], height: &[f32], sigma_cells: f32) -> Plane {
    let window = ground.window;
    let mut lack = zip([wanted, height], |[wanted, z]| wanted - z);
    if !window.grid.whole().contains(&window) {
        // The world's edge keeps its own level too, and not only that of the land near it.
        lack = continued(&Field::new(window, lack), Edge::Slope).into_vec();
    }
    let mut lack = blurred(window, &lack, sigma_cells);

    // What a range has lost is given back to the range, and not to the plain beside it, unless
    // the preview must be kept.
    let on_plains = if window.grid.cells() > PREVIEW_CELLS {
        1.0
    } else {
        max(ground.regime.plain_incision, 0.1)
    };
    update(
        &mut lack,
        [&ground.activity, &ground.ruggedness],
        |lack, [activity, rugged]| lack * activity * lerp(on_plains, 1.0, rugged),
    );
    lack
}

/// Brings the land beside the rivers back to their level.
pub fn hold_to_rivers(ground: &Ground<'_>, land: &mut Land<Plane>) {
    /// The land rises from a river by at least the first share of its hillsides' slope, and at most
    /// the second.
    const SIDES: [f32; 2] = [0.03, 0.7];

    // A level too coarse for valleys would only widen theirs.
    let Some(rivers) = ground.rivers.as_ref().filter(|_| ground.kept_cells > 2.0) else {
        return;
    };
    let planes = [
        &ground.with_beds(land)[..],
        &rivers.beyond,
        &rivers.floors,
        &rivers.levels,
        &ground.hillside,
        &ground.strength,
    ];
    land.lift(&zip(
        planes,
        |[z, beyond, floor, level_m, hillside, strength]| {
            // The floor is narrow in strong rock, and wide in weak.
            let off_floor = beyond - floor * (1.0 - strength.clamp(-0.7, 0.7));
            let low_m = level_m + SIDES[0] * hillside * max(beyond + 0.5, 0.0) * ground.cell_m;
            let high_m = low_m + SIDES[1] * hillside * max(off_floor + 0.5, 0.0) * ground.cell_m;
            (z.clamp(low_m, high_m) - z)
                * smoothstep(rivers::HELD_CELLS[1], rivers::HELD_CELLS[0], off_floor)
        },
    ));
}
