//! A Voronoi pattern over a jittered grid.

use super::landform::Site;
use crate::field::Field;
use crate::field::math::{fraction, hash, length, max, min, scramble, split};

/// For each sample, in sizes: the distance to its cell's centre, the distance to its cell's border,
/// and the cell's random value.
pub fn cells(site: &Site, jitter: f32) -> [Field; 3] {
    let [x, y] = site.coordinates();
    Field::zip_into([&x, &y], |[x, y]| {
        let ((column, u), (row, v)) =
            (split(min(max(x, -4e6), 4e6)), split(min(max(y, -4e6), 4e6)));
        let centres: [(f32, f32, u32); 9] = std::array::from_fn(|index| {
            let (across, down) = (index as i32 % 3 - 1, index as i32 / 3 - 1);
            let bits = hash(site.seed, column + across, row + down);
            let place =
                |step: i32, draw: u32| step as f32 + 0.5 + 0.8 * jitter * (fraction(draw) - 0.5);
            (place(across, bits) - u, place(down, bits << 12) - v, bits)
        });
        let square = |centre: &(f32, f32, u32)| centre.0 * centre.0 + centre.1 * centre.1;
        let own = centres.iter().fold(centres[0], |best, centre| {
            if square(centre) < square(&best) {
                *centre
            } else {
                best
            }
        });
        let to_bisector = |other: &(f32, f32, u32)| match length(other.0 - own.0, other.1 - own.1) {
            0.0 => f32::MAX,
            apart => (square(other) - square(&own)) / (2.0 * apart),
        };
        [
            square(&own).sqrt(),
            centres.iter().map(to_bisector).fold(f32::MAX, min),
            fraction(scramble(own.2)),
        ]
    })
}
