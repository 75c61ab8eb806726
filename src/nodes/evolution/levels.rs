//! From one level to the next.

use std::collections::HashMap;

use rayon::prelude::*;

use super::land::{Land, PLANES};
use super::layout::{BlockIndex, Layout};
use super::outline::{OUTLINE_CELLS, Outline};
use super::plane::resampled;
use super::{block, lakes};
use crate::field::{Cancelled, Edge, Field, Progress, Window};
use crate::node::{LevelMemory, Pieces};

const COARSEST_CELLS: u32 = 16;

/// What a level finer than the outline reads of the node's inputs.
#[derive(Default)]
pub struct LevelInputs {
    /// On the level and on the one before. Only a regime with fidelity reads them.
    pub height: Option<[Field; 2]>,
    pub hardness: Option<Field>,
}

/// The windows of this level and of the one before that [`refine`] reads.
pub fn level_sources(window: Window) -> [Window; 2] {
    let layout = Layout::new(window.grid);
    let mut fine = window;
    for block in layout.blocks_in(window) {
        fine = fine.union(&layout.extent(block));
    }
    level_sources_of(fine)
}

pub fn level_memory(window: Window) -> LevelMemory {
    /// About the most planes that a block has while it is solved.
    const WORKING_PLANES: usize = 50;

    let layout = Layout::new(window.grid);
    let blocks = layout.blocks_in(window);
    let shares: usize = blocks
        .iter()
        .map(|&block| layout.share(block).count())
        .sum();
    let working = blocks.len().min(rayon::current_num_threads()) * layout.extent(blocks[0]).count();
    let samples = PLANES * shares + WORKING_PLANES * working;
    LevelMemory {
        planes: PLANES,
        // Blocks that outlive their neighbours leave gaps between them, of about half as much again.
        heap_bytes: samples * size_of::<f32>() / 2 * 3,
    }
}

fn level_sources_of(extent: Window) -> [Window; 2] {
    [extent, extent.source_on(extent.grid.coarser())]
}

/// The same samples, some whole worlds to the east and south.
fn shifted(field: &Field, worlds: [i32; 2]) -> Field {
    let window = field.window();
    let [east, south] = [0, 1].map(|axis| worlds[axis] * (window.grid.samples[axis] as i32 - 1));
    field.placed(Window {
        x: window.x + east,
        y: window.y + south,
        ..window
    })
}

/// The land on the outline's grid.
pub fn coarse_levels(outline: &Outline, progress: &Progress) -> Result<Land, Cancelled> {
    let grid = outline.sketch.window().grid;
    let mut land = None;
    let mut cells = COARSEST_CELLS;
    while cells <= OUTLINE_CELLS {
        let whole = grid.level(cells).whole();
        land = Some(solve(
            outline,
            land.as_ref(),
            &LevelInputs::default(),
            whole,
            None,
            progress,
        )?);
        cells *= 2;
    }
    Ok(land.expect("there is at least one level"))
}

pub fn refine(
    outline: &Outline,
    coarse: &Land,
    inputs: &LevelInputs,
    window: Window,
    pieces: &dyn Pieces,
    progress: &Progress,
) -> Result<Land, Cancelled> {
    solve(
        outline,
        Some(coarse),
        inputs,
        window,
        Some(pieces),
        progress,
    )
}

fn solve(
    outline: &Outline,
    coarse: Option<&Land>,
    inputs: &LevelInputs,
    window: Window,
    pieces: Option<&dyn Pieces>,
    progress: &Progress,
) -> Result<Land, Cancelled> {
    let layout = Layout::new(window.grid);
    let solve_block = |index: BlockIndex| {
        progress.check()?;
        // A block past a seam is solved in its original's place, so that the two have the same bits.
        let (original, worlds) = layout.original(index);
        let share = layout.share(original);
        if let Some(planes) = pieces.and_then(|pieces| pieces.take(share)?.try_into().ok()) {
            return Ok((original, planes));
        }

        let extent = layout.extent(original);
        let read = level_sources_of(layout.extent(index));
        let brought = |field: &Field, level: usize| match worlds {
            [0, 0] => field.clone(),
            _ => shifted(
                &field.extended(read[level].mirrored_inside(), Edge::Mirror),
                worlds.map(|count| -count),
            ),
        };
        let coarse = coarse.map(|land| {
            Land::from_planes(land.clone().into_planes().map(|plane| brought(&plane, 1)))
        });
        let inputs = LevelInputs {
            height: inputs
                .height
                .as_ref()
                .map(|[fine, coarse]| [brought(fine, 0), brought(coarse, 1)]),
            hardness: inputs
                .hardness
                .as_ref()
                .map(|hardness| brought(hardness, 0)),
        };

        let land = Field::on_one_thread(|| {
            let detail = detail(outline, &inputs, extent);
            let hardness = inputs.hardness.as_ref().unwrap_or(&outline.hardness);
            block::solve(
                outline,
                extent,
                coarse.as_ref(),
                &detail,
                &resampled(hardness, extent, Edge::Mirror),
            )
        });
        let kept = |plane| Field::new(share, Field::new(extent, plane).crop(share).into_vec());
        Ok((original, land.into_planes().map(kept)))
    };

    // Each original is solved once, where it lies if that is in the window.
    let indices = layout.blocks_in(window);
    let mut distinct = indices.clone();
    distinct.sort_by_key(|&index| (layout.original(index).0, layout.original(index).1 != [0, 0]));
    distinct.dedup_by_key(|index| layout.original(*index).0);
    let solved: HashMap<BlockIndex, [Field; PLANES]> = distinct
        .into_par_iter()
        .with_max_len(1)
        .map(solve_block)
        .collect::<Result<_, _>>()?;

    if let Some(pieces) = pieces {
        for &index in indices
            .iter()
            .filter(|&&index| layout.is_on_rim(index, window))
        {
            pieces.keep(&solved[&layout.original(index).0]);
        }
    }

    let placed = |index: BlockIndex| {
        let (original, worlds) = layout.original(index);
        (
            index,
            solved[&original]
                .each_ref()
                .map(|plane| shifted(plane, worlds)),
        )
    };
    let blocks: Vec<_> = indices.into_iter().map(placed).collect();
    let land = Land::from_planes(layout.join(window, &blocks));
    Ok(lakes::drain_world(outline, land))
}

/// What the input has on this level that it did not have on the last.
fn detail(outline: &Outline, inputs: &LevelInputs, window: Window) -> Vec<f32> {
    let (heights, share) = match &inputs.height {
        Some([fine, coarse]) => ([fine, coarse], outline.regime.fidelity * outline.flattening),
        None if window.grid.cells() <= OUTLINE_CELLS => ([&outline.start; 2], 1.0),
        None => return vec![0.0; window.count()],
    };

    let before = window.source_on(window.grid.coarser());
    let coarse = Field::new(before, resampled(heights[1], before, Edge::Slope)).resampled(window);
    let fine = Field::new(window, resampled(heights[0], window, Edge::Slope));
    Field::zip([&fine, &coarse], |[fine, coarse]| share * (fine - coarse)).into_vec()
}
