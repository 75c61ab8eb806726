//! Things scattered over the world, one in each square of a lattice, and painted by their distance.

use crate::field::math::{hash, random, reseed};
use crate::field::simd::vectorized;
use crate::field::{Field, Grid, Window};

/// Sites closer than this many cells cannot be shown, and would be too many to visit.
const FINEST_CELLS: f64 = 1.0;

pub struct Sites {
    pub spacing_m: f64,
    /// A corner of the lattice.
    pub origin_m: [f64; 2],
    pub seed: u32,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub position_m: [f64; 2],
    seed: u32,
}

impl Site {
    /// The site's own random numbers, from 0 to 1.
    pub fn draw(&self, index: u32) -> f32 {
        random(self.seed, index + 2)
    }
}

impl Sites {
    /// How many squares go round the world along an axis that repeats.
    fn period(&self, grid: Grid, axis: usize) -> Option<i32> {
        let squares = (grid.size_m[axis] / self.spacing_m).round().max(1.0);
        grid.wrap.repeats(axis).then_some(squares as i32)
    }

    fn side_m(&self, grid: Grid, axis: usize) -> f64 {
        let period = self.period(grid, axis);
        period.map_or(self.spacing_m, |squares| {
            grid.size_m[axis] / f64::from(squares)
        })
    }

    fn site(&self, grid: Grid, square: [i32; 2]) -> Site {
        let [x, y] = [0, 1].map(|axis| {
            self.period(grid, axis)
                .map_or(square[axis], |period| square[axis].rem_euclid(period))
        });
        let seed = hash(reseed(self.seed, 0), x, y);
        let position_m = [0, 1].map(|axis| {
            let place = f64::from(square[axis]) + f64::from(random(seed, axis as u32));
            self.origin_m[axis] + place * self.side_m(grid, axis)
        });
        Site { position_m, seed }
    }

    /// Starts each sample as `empty`. For each site, `brush` returns what changes a sample, given
    /// its metres east and north of the site. That must change nothing beyond `reach_m`.
    pub fn paint<const N: usize, B: Fn(&mut [f32; N], [f32; 2]) + Sync>(
        &self,
        window: Window,
        reach_m: f32,
        empty: [f32; N],
        brush: impl Fn(Site) -> Option<B>,
    ) -> [Field; N] {
        if self.spacing_m < FINEST_CELLS * window.grid.spacing_m() {
            return empty.map(|value| Field::constant(window, value));
        }

        // A site that is far larger than a world that wraps is not followed round it for ever.
        let farthest_m = if window.grid.wrap.repeats(0) {
            4.0 * window.grid.extent_m()
        } else {
            f64::MAX
        };
        let reach_m = f64::from(reach_m).min(farthest_m);
        let square_of = |metres: f64, axis: usize| {
            ((metres - self.origin_m[axis]) / self.side_m(window.grid, axis)).floor() as i32
        };
        let (low_m, high_m) = window.bounds_m();
        let squares = |axis: usize| {
            square_of(low_m[axis] - reach_m, axis)..=square_of(high_m[axis] + reach_m, axis)
        };

        let mut lines: Vec<Vec<([f64; 2], B)>> = Vec::new();
        for y in squares(1) {
            let sites = squares(0).map(|x| self.site(window.grid, [x, y]));
            lines.push(
                sites
                    .filter_map(|site| Some((site.position_m, brush(site)?)))
                    .collect(),
            );
        }

        let east_m: Vec<f64> = (0..window.width)
            .map(|column| window.east_m(column))
            .collect();
        Field::several(window, |row, outs: &mut [&mut [f32]; N]| {
            let north_m = window.north_m(row);
            let [first, last] = [-reach_m, reach_m]
                .map(|side_m| (square_of(north_m + side_m, 1) - squares(1).start()) as usize);

            let mut samples = vec![empty; window.width];
            for (site_m, brush) in lines.iter().take(last + 1).skip(first).flatten() {
                let y = north_m - site_m[1];
                if y.abs() >= reach_m {
                    continue;
                }
                let half_m = (reach_m * reach_m - y * y).sqrt();
                let [from, to] = [-half_m, half_m]
                    .map(|side_m| east_m.partition_point(|&x| x < site_m[0] + side_m));
                vectorized!(
                    for (sample, x) in samples[from..to].iter_mut().zip(&east_m[from..to]) {
                        brush(sample, [(x - site_m[0]) as f32, y as f32]);
                    }
                );
            }

            for (plane, out) in outs.iter_mut().enumerate() {
                for (out, sample) in out.iter_mut().zip(&samples) {
                    *out = sample[plane];
                }
            }
        })
    }
}
