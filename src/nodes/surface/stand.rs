//! Where the plants of a `scatter` stand: in two storeys, each on a jittered grid that is hashed from
//! position, so that every plant stays put when the window moves.

use rayon::prelude::*;

use crate::field::math::{exp2, fraction, hash, lerp, max, min, random, reseed, smoothstep};
use crate::field::{Field, Window};
use crate::ops::points::{Point, Species, owns};

const MAX_CANDIDATES: f64 = 4e7;
/// The width of a clump, and of a stand of one species, in spacings.
const CLUMP: i32 = 4;
const STAND: i32 = 16;
/// Trees begin at the first density, and have closed up at the second.
const TREE_DENSITIES: [f32; 2] = [0.3, 0.85];
/// The share of the scrub that grows into lone trees.
const STRAYS: f32 = 0.06;
/// The size of a tree on the edge of its wood, against one inside.
const STUNTED: f32 = 0.55;

#[derive(Debug, thiserror::Error)]
#[error("this spacing would place up to {:.0} million things at once; raise \"spacing\"", .0 / 1e6)]
pub struct TooDense(f64);

pub struct Stand {
    /// How common each is within its storey.
    pub shares: Vec<(Species, f32)>,
    pub spacing_m: f64,
    pub clumping: f32,
    pub undergrowth: f32,
    pub scale: f32,
    pub variety: f32,
    pub seed: u32,
}

/// Smooth noise from -1 to 1 at one cell of the grid, with features `SIZE` cells across.
fn swell<const SIZE: i32>([x, y]: [i32; 2], seed: u32) -> f32 {
    let [across, down] = [x, y].map(|cell| cell.rem_euclid(SIZE) as f32 / SIZE as f32);
    let [x, y] = [x, y].map(|cell| cell.div_euclid(SIZE));
    let row = |y: i32| {
        lerp(
            fraction(hash(seed, x, y)),
            fraction(hash(seed, x + 1, y)),
            across,
        )
    };
    2.0 * lerp(row(y), row(y + 1), down) - 1.0
}

impl Stand {
    /// `density` has one cell of margin. `ground_m` is `None` where nothing can stand.
    pub fn place(
        &self,
        window: Window,
        density: &Field,
        ground_m: &(dyn Fn([f64; 2]) -> Option<f32> + Sync),
    ) -> Result<Vec<Point>, TooDense> {
        let (low, high) = window.grown(1).bounds_m();
        let candidates =
            2.0 * (high[0] - low[0]) * (high[1] - low[1]) / (self.spacing_m * self.spacing_m);
        if candidates > MAX_CANDIDATES {
            return Err(TooDense(candidates));
        }

        let present = self.shares.iter().filter(|(_, share)| *share > 0.0);
        let (trees, shrubs): (Vec<_>, Vec<_>) = present.partition(|(species, _)| species.is_tree());
        let [columns, rows] = [0, 1].map(|axis| {
            (low[axis] / self.spacing_m).floor() as i32
                ..=(high[axis] / self.spacing_m).floor() as i32
        });

        let storeys = [(true, &trees), (false, &shrubs)]
            .map(|(is_tree, shares)| (is_tree, shares, reseed(self.seed, is_tree.into())));
        let in_row = |y: i32| {
            let mut points = Vec::new();
            for (is_tree, shares, seed) in storeys.into_iter().filter(|storey| !storey.1.is_empty())
            {
                for x in columns.clone() {
                    // One hash gives the place within the cell, and the luck, from bits of their own.
                    let seed = hash(seed, x, y);
                    let [east, north, luck] =
                        [0, 10, 20].map(|shift| ((seed >> shift) & 1023) as f32 / 1024.0);
                    let position_m = [(x, east), (y, north)]
                        .map(|(cell, share)| (f64::from(cell) + f64::from(share)) * self.spacing_m);

                    let density = density.at_position(position_m);
                    if luck < self.chance(is_tree, !trees.is_empty(), density, [x, y])
                        && owns(&window, position_m)
                        && let Some(ground_m) = ground_m(position_m)
                    {
                        let species = self.species(shares, [x, y], seed);
                        let size_m = self.size_m(species, density, seed);
                        points.push(Point {
                            position_m,
                            ground_m,
                            species,
                            size_m,
                            turn_deg: 360.0 * random(seed, 5),
                        });
                    }
                }
            }
            points
        };
        Ok(rows.into_par_iter().flat_map_iter(in_row).collect())
    }

    fn chance(&self, is_tree: bool, has_trees: bool, density: f32, cell: [i32; 2]) -> f32 {
        if density < 0.002 {
            return 0.0;
        }
        let wood = smoothstep(TREE_DENSITIES[0], TREE_DENSITIES[1], density) * f32::from(has_trees);
        let scrub = min(density / TREE_DENSITIES[0], 1.0);
        let even = if is_tree {
            max(wood, STRAYS * scrub)
        } else {
            scrub * lerp(0.8, self.undergrowth, wood)
        };

        // Thin cover gathers in clumps, and a closed wood has a few gaps.
        let clump = swell::<CLUMP>(cell, !self.seed);
        even * (1.0 + self.clumping * clump * lerp(3.5, 0.5, even))
    }

    fn species(&self, shares: &[(Species, f32)], cell: [i32; 2], seed: u32) -> Species {
        // Each in turn takes the place by its share of the sum so far.
        let mut species = shares[0].0;
        let mut total = 0.0;
        for &(candidate, share) in shares {
            let index = 10 + candidate as u32;
            let favour = swell::<STAND>(cell, reseed(self.seed, index));
            let share = share * exp2(5.0 * self.clumping * favour);
            total += share;
            if random(seed, index) * total < share {
                species = candidate;
            }
        }
        species
    }

    fn size_m(&self, species: Species, density: f32, seed: u32) -> f32 {
        let vigour = if species.is_tree() {
            lerp(STUNTED, 1.0, smoothstep(0.1, 0.9, density))
        } else {
            1.0
        };
        let luck = exp2(1.2 * self.variety * (random(seed, 3) + random(seed, 4) - 1.0));
        species.height_m() * self.scale * vigour * luck
    }
}
