//! Like [`Field::zip_into`], which the compiler does not vectorise for some thirty fields.

use crate::field::Field;
use crate::field::simd::vectorized;

pub const RUN: usize = 64;
pub type Run = [f32; RUN];

/// `work` is given a run of samples from each field, and fills a run of each result.
pub fn in_runs<const N: usize, const M: usize>(
    fields: [&Field; N],
    work: impl Fn(&[Run; N], &mut [Run; M]) + Sync,
) -> [Field; M] {
    let window = fields[0].window();
    Field::several(window, |row, outs: &mut [&mut [f32]; M]| {
        let mut runs = [[0.0; RUN]; N];
        let mut results = [[0.0; RUN]; M];
        let rows = fields.map(|field| field.row(row));
        vectorized!(for start in (0..window.width).step_by(RUN) {
            // The last run overlaps the one before, since a copy of fixed length is much quicker.
            let start = start.min(window.width.saturating_sub(RUN));
            for (run, row) in runs.iter_mut().zip(rows) {
                match row[start..].first_chunk() {
                    Some(samples) => *run = *samples,
                    None => run[..row.len()].copy_from_slice(row),
                }
            }
            work(&runs, &mut results);
            for (out, run) in outs.iter_mut().zip(&results) {
                match out[start..].first_chunk_mut() {
                    Some(samples) => *samples = *run,
                    None => out.copy_from_slice(&run[..window.width]),
                }
            }
        });
    })
}
