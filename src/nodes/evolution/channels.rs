//! The channel that each stream cuts, and what it leaves on its floor as it wanders: terraces, cut
//! banks and braids.

use super::floors;
use super::ground::{Draw, Ground};
use super::land::Land;
use super::plane::{Plane, update, zip};
use super::regime::Regime;
use super::runnels::runnels;
use super::streams::{Bends, Piece, Streams, share_of_level};
use super::tree::Tree;
use crate::field::math::{exp2, lerp, max, min, smoothstep, unit};

/// Passes along a stream on a floor. One in a gorge must keep to its valley, and moves this share as far.
const SMOOTHING_PASSES: usize = 16;
const GORGE_FREEDOM: f32 = 0.3;
/// The lengths, in cells, of a channel's bends, of the loops of one that is narrower than a cell,
/// and of the reaches over which it widens and narrows.
const BEND_CELLS: f32 = 34.0;
const LOOP_CELLS: f32 = 7.0;
const REACH_CELLS: f32 = 35.0;
/// How far its bends and loops swing on a floor, at most.
const MEANDER_CELLS: f32 = 3.8;
/// How much its width varies from reach to reach, in doublings.
const WIDTH_VARIETY: f32 = 0.9;
/// A gorge's depth on a plateau, against that below the rim.
const ON_CAP: f32 = 0.3;
/// The height of a terrace against its belt's half width, in slopes of the hillsides.
const TERRACE: f32 = 0.1;
/// How far a belt swings, in its half widths, and how far it cuts into a hillside, in cells.
const BELT_SWING: f32 = 2.2;
const CUT_BANK_CELLS: f32 = 3.0;
/// The slope of the bank that it leaves there, against the hillside's.
const CUT_BANK_SLOPE: f32 = 3.0;
/// The depth of braids in cells, and how much they wander.
const BRAID_DEPTH: f32 = 0.1;
const BRAID_SWING: f32 = 0.9;

#[inline(always)]
pub fn half_width_m(regime: &Regime, size_m: f32) -> f32 {
    regime.channel_m * (size_m / 1000.0).sqrt()
}

pub fn cut(ground: &Ground<'_>, tree: &Tree, land: &mut Land<Plane>) {
    let regime = ground.regime;
    if regime.channel_m == 0.0 {
        return;
    }

    let cover = ground.cover(&land.sediment);
    let mut streams = Streams::trace(ground, tree, &land.height, regime.channel_head_m);
    for _ in 0..SMOOTHING_PASSES {
        streams.smooth(|at| lerp(GORGE_FREEDOM, 1.0, cover[at]));
    }

    let zeros = || vec![0.0; cover.len()];
    let mut painter = Painter {
        ground,
        cover: &cover,
        whims: ground.noise(REACH_CELLS, 2, 0.8, Draw::Whims),
        bends: Bends::new(ground, BEND_CELLS, Draw::Channels),
        loops: Bends::new(ground, LOOP_CELLS, Draw::Loops),
        channel_m: zeros(),
        groove_m: zeros(),
        belt_m: zeros(),
        bite_m: zeros(),
    };
    for piece in streams.pieces() {
        let at = piece.at;
        let is_tarn =
            cover[at] * unit(2.0 * land.ice[at]) * smoothstep(0.01, 0.0, piece.from.slope);
        let presence = smoothstep(1.0, 1.5, piece.from.size_m / streams.smallest_m);
        let presence = presence * (1.0 - is_tarn) * (1.0 - unit(land.lava[at]));
        painter.channel(piece, presence);
        painter.belt(piece, presence, land);
    }

    // Finer levels weather what is cut out of a hillside, and keep the steps on a floor sharp.
    update(
        &mut land.height,
        [&painter.groove_m, &painter.bite_m, &ground.activity],
        |z, [groove_m, bite_m, activity]| z - (groove_m + bite_m) * activity,
    );
    let rise_m = zip(
        [&painter.channel_m, &painter.belt_m, &cover],
        |[channel_m, belt_m, cover]| -channel_m - belt_m * lerp(0.3, 1.0, cover),
    );
    land.add_banks(&rise_m, &ground.activity);
    braid(ground, &cover, land);
}

/// Each plane is how far the land is lowered.
struct Painter<'a> {
    ground: &'a Ground<'a>,
    cover: &'a [f32],
    whims: Plane,
    bends: Bends,
    loops: Bends,
    channel_m: Plane,
    /// By channels that are narrower than a cell.
    groove_m: Plane,
    /// By the belt that a stream has wandered over, and where that meets a hillside.
    belt_m: Plane,
    bite_m: Plane,
}

impl Painter<'_> {
    fn channel(&mut self, piece: Piece, presence: f32) {
        let ground = self.ground;
        let regime = ground.regime;
        let at = piece.at;
        let cover = self.cover[at];
        let half_width_m = half_width_m(regime, piece.from.size_m);
        let half_width = half_width_m / ground.cell_m;
        let widening = exp2(WIDTH_VARIETY * self.whims[at]);

        let as_gorge = regime.gorges
            * exp2(regime.incision_variety * ground.mood[at])
            * lerp(1.0, ON_CAP, ground.on_cap[at]);
        let full_m = presence
            * regime.channel_depth
            * half_width_m
            * lerp(as_gorge, 1.0, cover)
            * widening.sqrt();
        let depth_m = full_m * share_of_level(half_width, 2.0);
        if depth_m > 0.0 {
            let bent = self.bends.apply(piece, lerp(1.0, MEANDER_CELLS, cover));
            trench(
                ground,
                &bent,
                half_width * widening,
                depth_m,
                &mut self.channel_m,
            );
        }

        // One that is narrower than a cell shows faintly, and that holds it in one place on its floor.
        let depth_m = full_m * 0.7 * half_width * smoothstep(1.5, 0.8, half_width);
        if depth_m > 0.0 {
            // Some reaches are all but straight.
            let meander = MEANDER_CELLS
                * share_of_level(half_width, 0.5)
                * smoothstep(-0.6, 0.4, self.whims[at]);
            let looped = self.loops.apply(piece, lerp(0.5, 1.0 + meander, cover));
            trench(ground, &looped, 0.0, depth_m, &mut self.groove_m);
        }
    }

    /// It is cut on three levels, each time along another course, which leaves a flight of terraces.
    fn belt(&mut self, piece: Piece, presence: f32, land: &mut Land<Plane>) {
        let ground = self.ground;
        let regime = ground.regime;
        let at = piece.at;
        if regime.terraces * self.cover[at] == 0.0 {
            return;
        }
        let half_width = 0.5 * floors::half_width_m(regime, piece.from.size_m) / ground.cell_m;
        let share = presence
            * self.cover[at]
            * max(
                share_of_level(half_width, 2.2),
                share_of_level(half_width, 4.4),
            );
        if share == 0.0 {
            return;
        }

        let half_width = min(half_width, 4.0);
        let side_m = ground.cell_m * ground.hillside[at];
        let depth_m = TERRACE * regime.terraces * share * side_m * half_width;
        let swung = self.bends.apply(piece, BELT_SWING * half_width);
        let half_width = half_width * exp2(-WIDTH_VARIETY * self.whims[at]);
        trench(ground, &swung, half_width, depth_m, &mut self.belt_m);

        let bank_m = min(regime.bank_slope * ground.cell_m, CUT_BANK_SLOPE * side_m);
        swung.paint(
            ground,
            half_width + CUT_BANK_CELLS,
            |at, distance, bed_m| {
                let beyond = max(distance - half_width, 0.0);
                let section_m = bed_m + depth_m + 0.15 * side_m * distance + bank_m * beyond;
                let cut_m = min(
                    land.height[at] - section_m,
                    bank_m * (CUT_BANK_CELLS - beyond),
                );
                self.bite_m[at] = max(self.bite_m[at], min(2.0 * share, 1.0) * cut_m);

                // What it has planed off is floor from now on.
                if beyond < 1.0 && cut_m > 0.0 && share > 0.5 {
                    land.sediment[at] = max(land.sediment[at], 0.2 * side_m * (1.0 - 2.0 * beyond));
                }
            },
        );
    }
}

/// A cut with a flat bottom, whose sides are two or three cells wide.
fn trench(ground: &Ground<'_>, piece: &Piece, half_width: f32, depth_m: f32, cut_m: &mut [f32]) {
    let side = lerp(1.0, 1.7, unit(half_width - 0.5));
    let half_width = max(half_width, 0.7);
    piece.paint(ground, half_width + side, |at, distance, _| {
        cut_m[at] = max(
            cut_m[at],
            depth_m * smoothstep(side, -side, distance - half_width),
        );
    });
}

/// Floods leave shallow, braided threads across floors and fans.
fn braid(ground: &Ground<'_>, cover: &[f32], land: &mut Land<Plane>) {
    let regime = ground.regime;
    let share = regime.terraces * smoothstep(6.0, 2.0, ground.cell_m / regime.channel_m);
    if share == 0.0 {
        return;
    }

    let planes = [
        cover,
        &ground.hillside,
        &land.ice,
        &ground.activity,
        &ground.mood,
    ];
    let rise_m = zip(
        planes,
        #[inline(always)]
        |[cover, hillside, ice, activity, mood]| {
            // Some surfaces are old and cut about, and others freshly spread.
            let share = share * exp2(2.0 * mood - 0.5);
            -BRAID_DEPTH
                * share
                * ground.cell_m
                * cover
                * hillside.sqrt()
                * (1.0 - unit(2.0 * ice))
                * activity
        },
    );
    let threads = runnels(
        ground,
        &land.without_banks(),
        &rise_m,
        BRAID_SWING,
        Draw::Braids,
    );
    land.add_banks(&rise_m, &threads);
}
