//! The two loops over rows of samples that most kernels are made of.
//!
//! They are written for the vectoriser, which gives up silently. Every slice is first cut to the
//! length of the loop, so that no bounds check is left in it, and nothing that is written can overlap
//! what is read.

use super::simd::{dispatch_into, vectorized};

/// Changes each sample of `out`, given the same sample of some other rows.
#[inline(always)]
pub fn update<const N: usize>(
    out: &mut [f32],
    rows: [&[f32]; N],
    value: impl Fn(f32, [f32; N]) -> f32,
) {
    dispatch_into(
        out,
        #[inline(always)]
        move |out| {
            let count = out.len();
            let mut runs = rows;
            for index in 0..N {
                runs[index] = &rows[index][..count];
            }
            for at in 0..count {
                let mut samples = [0.0; N];
                for index in 0..N {
                    samples[index] = runs[index][at];
                }
                out[at] = value(out[at], samples);
            }
        },
    );
}

/// Fills some rows of one length from the same samples of others.
#[inline(always)]
pub fn zip_rows<const N: usize, const M: usize>(
    outs: &mut [&mut [f32]; M],
    rows: [&[f32]; N],
    values: impl Fn([f32; N]) -> [f32; M],
) {
    /// Several results go through a block of this length on the stack, which overlaps nothing.
    const BLOCK: usize = 256;

    if M == 1 {
        return update(
            outs[0],
            rows,
            #[inline(always)]
            |_, samples| values(samples)[0],
        );
    }
    vectorized!({
        let width = outs[0].len();
        let mut block = [[0.0; BLOCK]; M];
        let mut start = 0;
        while start < width {
            let count = BLOCK.min(width - start);
            let mut runs = rows;
            for index in 0..N {
                runs[index] = &rows[index][start..][..count];
            }
            for at in 0..count {
                let mut samples = [0.0; N];
                for index in 0..N {
                    samples[index] = runs[index][at];
                }
                let results = values(samples);
                for index in 0..M {
                    block[index][at] = results[index];
                }
            }
            for index in 0..M {
                outs[index][start..][..count].copy_from_slice(&block[index][..count]);
            }
            start += count;
        }
    });
}
