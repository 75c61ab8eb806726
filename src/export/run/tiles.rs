//! A batch that is built tile by tile, each put in place as it is finished.

use super::{BatchState, Builder, EVALUATING};
use crate::export::BuildError;
use crate::export::manifest::Check;
use crate::export::records::{ExtremesRecord, TileRecord};
use crate::export::tile_files;
use crate::field::{Progress, Range};

/// A lone tile measures the whole land if that has at most this many samples, which takes seconds.
const MOST_MEASURED_ALONE: usize = 4097 * 4097;

impl Builder<'_> {
    /// The survey's ranges nearly always hold, so the tiles start with them. If one does not, the
    /// whole land is measured, and the tiles start again.
    pub(super) fn build_tiled(
        &mut self,
        index: usize,
        progress: &Progress,
    ) -> Result<(), BuildError> {
        let is_alone = self.plan.request.tile.is_some();
        let BatchState { batch, ranged, .. } = &self.batches[index];
        let identity = format!(
            "{:?} {}",
            batch.tiling.everything(),
            self.sampler.identity(ranged)
        );
        let record = ExtremesRecord::new(&self.plan.folder, &identity);

        // A lone tile will not see the others, so it looks at them first if it can afford to.
        let is_small = batch.tiling.everything().count() <= MOST_MEASURED_ALONE;
        if let Some(extremes) = record.load(ranged.len()) {
            self.widen(index, &extremes);
        } else if is_alone && is_small && !ranged.is_empty() {
            self.measure(index, &record, progress)?;
        }

        match self.build_tiles(index, progress) {
            Err(BuildError::TileOutgrowsRange { .. }) if !is_alone => {
                self.measure(index, &record, progress)?;
                self.build_tiles(index, progress)
            }
            result => result,
        }
    }

    fn measure(
        &mut self,
        index: usize,
        record: &ExtremesRecord,
        progress: &Progress,
    ) -> Result<(), BuildError> {
        let BatchState {
            batch,
            budget,
            ranged,
            ..
        } = &self.batches[index];
        let extremes =
            self.sampler
                .extremes(ranged, &batch.tiling, *budget, &progress.span(0.0, 0.0))?;
        record.save(&extremes)?;
        self.widen(index, &extremes);
        Ok(())
    }

    fn widen(&mut self, index: usize, extremes: &[Range]) {
        let state = &mut self.batches[index];
        for (&port, &extremes) in state.ranged.iter().zip(extremes) {
            state.ranges.widen(port, extremes);
        }
    }

    fn build_tiles(&mut self, index: usize, progress: &Progress) -> Result<(), BuildError> {
        let batch = self.batches[index].batch;
        let identity = self.identity(index, |_| true);
        let tiles = self.plan.tiles_of(batch);

        let mut totals = vec![Check::default(); batch.products.len()];
        for (count, &tile) in tiles.iter().enumerate() {
            let files = batch.paths(tile);
            let identity = format!("{identity} {tile:?}");
            let record = TileRecord {
                folder: &self.plan.folder,
                identity,
                files: &files,
            };
            let checks = match record.finished() {
                Some(checks) => checks,
                None => {
                    let checks =
                        self.build_tile(index, tile, &progress.part(count, tiles.len()))?;
                    record.save(&checks)?;
                    checks
                }
            };
            for (total, check) in totals.iter_mut().zip(checks) {
                *total = total.joined(check);
            }
        }
        self.batches[index].checks = totals;
        Ok(())
    }

    fn build_tile(
        &mut self,
        index: usize,
        tile: [u32; 2],
        progress: &Progress,
    ) -> Result<Vec<Check>, BuildError> {
        let mut gathered = self.gather(index, tile, progress)?;
        for one in &mut gathered {
            one.range = self.batches[index].ranges.of(one.product);
            if one.product.automatic_port().is_some() && one.is_clipped() {
                return Err(BuildError::TileOutgrowsRange {
                    path: one.path.clone(),
                });
            }
        }

        let manifests = self.manifests_listing(index, tile);
        let (staged, checks) =
            tile_files::stage(&gathered, &manifests, &progress.span(EVALUATING, 1.0))?;
        let manifests = self.manifests();
        self.replacement.put_tile(staged, &manifests)?;
        Ok(checks)
    }
}
