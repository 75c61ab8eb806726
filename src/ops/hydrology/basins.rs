//! Finds each pit's way out: a minimum spanning tree over basins (Cordonnier, Bovy and Braun).

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::field::math::max;

/// The basin of everything that drains to an outlet.
const OUTSIDE: u32 = 0;

/// Two neighbouring samples in different basins.
#[derive(Clone, Copy)]
struct Pass {
    height: f32,
    samples: [u32; 2],
}

/// Reverses the path from each basin's pass to its pit, so that water leaves along the basin's own
/// valley. Returns the filled surface.
pub fn connect(
    height: &[f32],
    width: usize,
    receivers: &mut [u32],
    is_outlet: &dyn Fn(usize) -> bool,
) -> Vec<f32> {
    let (labels, count) = label(receivers, is_outlet);
    let basin = |sample: u32| labels[sample as usize] as usize;
    let mut passes = lowest_passes(height, width, &labels);
    passes.par_sort_unstable_by(|a, b| {
        a.height
            .total_cmp(&b.height)
            .then(a.samples.cmp(&b.samples))
    });
    let mut joined = UnionFind::<u32>::new(count);
    passes
        .retain(|pass| joined.union(basin(pass.samples[0]) as u32, basin(pass.samples[1]) as u32));

    // Peel the tree from its leaves. Once a basin has one pass left, the XOR of its passes' indices
    // is that pass.
    let mut remaining = vec![(0_u32, 0_usize); count];
    for (index, pass) in passes.iter().enumerate() {
        pass.samples.iter().for_each(|&sample| {
            remaining[basin(sample)] = (
                remaining[basin(sample)].0 + 1,
                remaining[basin(sample)].1 ^ index,
            )
        });
    }
    let mut exits = Vec::with_capacity(count);
    for mut leaf in 1..count {
        while leaf != OUTSIDE as usize && remaining[leaf].0 == 1 {
            let index = std::mem::take(&mut remaining[leaf]).1;
            let Pass {
                height,
                samples: [a, b],
            } = passes[index];
            let (inner, outer) = if basin(a) == leaf { (a, b) } else { (b, a) };
            exits.push((inner, outer, height));
            leaf = basin(outer);
            remaining[leaf] = (remaining[leaf].0 - 1, remaining[leaf].1 ^ index);
        }
    }

    let mut levels = vec![f32::NEG_INFINITY; count];
    for &(inner, outer, pass_height) in exits.iter().rev() {
        levels[basin(inner)] = max(pass_height, levels[basin(outer)]);
        let mut at = inner;
        let mut towards = outer;
        while at != towards {
            (at, towards) = (std::mem::replace(&mut receivers[at as usize], towards), at);
        }
    }
    height
        .par_iter()
        .zip(&labels)
        .with_min_len(1 << 14)
        .map(|(&z, &label)| max(z, levels[label as usize]))
        .collect()
}

/// Numbers each sample by the pit it drains to, and counts the basins.
fn label(receivers: &[u32], is_outlet: &dyn Fn(usize) -> bool) -> (Vec<u32>, usize) {
    const UNKNOWN: u32 = u32::MAX;
    let mut labels = vec![UNKNOWN; receivers.len()];
    let mut count = 1;
    for start in 0..receivers.len() {
        let mut end = start;
        while labels[end] == UNKNOWN && receivers[end] as usize != end {
            end = receivers[end] as usize;
        }
        if labels[end] == UNKNOWN {
            labels[end] = if is_outlet(end) { OUTSIDE } else { count };
            count += u32::from(labels[end] != OUTSIDE);
        }
        let mut at = start;
        while at != end {
            labels[at] = labels[end];
            at = receivers[at] as usize;
        }
    }
    (labels, count as usize)
}

/// The lowest pass between each two basins that touch, and some higher ones.
fn lowest_passes(height: &[f32], width: usize, labels: &[u32]) -> Vec<Pass> {
    const STRIP_ROWS: usize = 64;
    const RECENT_BITS: u32 = 11;
    // Pairs that wrap round a row's end join two edge samples, which are both outside. Between the
    // ghosts of a world that wraps they are true neighbours, but for the pair two rows apart.
    let end = labels.len() - width - 1;
    let strip = |first: usize| {
        let mut passes: Vec<Pass> = Vec::new();
        // Borders are long, so the pair just seen is usually seen again; remembering it keeps the
        // list short.
        let mut recent = vec![(0_u64, 0_usize); 1 << RECENT_BITS];
        for at in first..(first + STRIP_ROWS * width).min(end) {
            let own = labels[at];
            let others = [at + 1, at + width - 1, at + width, at + width + 1];
            if others
                .iter()
                .fold(0, |differ, &other| differ | (labels[other] ^ own))
                == 0
            {
                continue;
            }
            for other in others.into_iter().filter(|&other| labels[other] != own) {
                if other == at + width + 1 && other % width == 0 {
                    continue;
                }
                let pair =
                    (u64::from(own.min(labels[other])) << 32) | u64::from(own.max(labels[other]));
                let slot = &mut recent
                    [(pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT_BITS)) as usize];
                let pass = Pass {
                    height: max(height[at], height[other]),
                    samples: [at as u32, other as u32],
                };
                if slot.0 != pair {
                    *slot = (pair, passes.len());
                    passes.push(pass);
                } else if pass.height < passes[slot.1].height {
                    passes[slot.1] = pass;
                }
            }
        }
        passes
    };
    (0..end)
        .into_par_iter()
        .step_by(STRIP_ROWS * width)
        .map(strip)
        .collect::<Vec<_>>()
        .concat()
}
