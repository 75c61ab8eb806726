//! The whole world on the outline's grid, and the breadth over which its sketch is kept.

use super::blur::blurred;
use super::plane::{Plane, slopes, zip};
use super::regime::Regime;
use crate::field::math::{max, min, pow};
use crate::field::{Edge, Field, Grid, Window, Wrap};
use crate::ops::blur;

/// The sketch is kept at no finer than this share of the world, or a vast world's valleys would
/// never join into rivers. In a small world, it is kept at no broader than the second share.
const KEPT_SHARES: [f32; 2] = [1.0 / 40.0, 1.0 / 8.0];
/// The same for a formless sketch.
const TRUNK_SHARE: f32 = 1.0 / 5.0;

pub struct Overview<'a> {
    pub regime: &'a Regime,
    /// With a margin, where the land keeps its slope so that blurring does not level it at the edge.
    pub window: Window,
    pub cell_m: f32,
    pub kept_m: f32,
}

impl<'a> Overview<'a> {
    pub fn new(regime: &'a Regime, grid: Grid) -> Self {
        let extent_m = grid.extent_m() as f32;
        let kept_m = regime
            .valley_m
            .clamp(KEPT_SHARES[0] * extent_m, KEPT_SHARES[1] * extent_m);
        Self::keeping(regime, grid, kept_m)
    }

    /// Keeps less of a sketch that is `formless`, from 0 to 1, so that its main valleys are made too.
    pub fn widened(&self, formless: f32) -> Self {
        let grid = self.window.grid;
        let trunk_m = min(self.regime.trunk_m, TRUNK_SHARE * grid.extent_m() as f32);
        let kept_m = self.kept_m + formless * max(trunk_m - self.kept_m, 0.0);
        Self::keeping(self.regime, grid, kept_m)
    }

    fn keeping(regime: &'a Regime, grid: Grid, kept_m: f32) -> Self {
        let cell_m = grid.spacing_m() as f32;
        Self {
            regime,
            window: grid.whole().grown((3.0 * kept_m / cell_m) as usize),
            cell_m,
            kept_m,
        }
    }

    /// By a share of the breadth that is kept.
    pub fn blur(&self, plane: &[f32], share: f32) -> Plane {
        let sigma_cells = share * self.kept_m / self.cell_m;
        if self.window.grid.wrap == Wrap::None {
            return blurred(self.window, plane, sigma_cells);
        }
        // A wide blur reaches past the margin, and must find the opposite edge there.
        let whole = blur::alone(&self.inside(plane), sigma_cells.into());
        whole.extended(self.window, Edge::Slope).into_vec()
    }

    /// How far each sample stands above those around it.
    pub fn relief(&self, height: &[f32]) -> Plane {
        zip([height, &self.blur(height, 0.7)], |[z, broad]| z - broad)
    }

    /// Without the margin.
    pub fn inside(&self, plane: &[f32]) -> Field {
        Field::new(self.window, plane.to_vec()).crop(self.window.grid.whole())
    }

    /// The value that `share` of the world lies below.
    pub fn quantile(&self, plane: &[f32], share: f32) -> f32 {
        let mut values = self.inside(plane).into_vec();
        let index = (share * (values.len() - 1) as f32) as usize;
        *values.select_nth_unstable_by(index, f32::total_cmp).1
    }

    pub fn median_slope(&self, height: &[f32]) -> f32 {
        self.quantile(&slopes(self.window, height), 0.5)
    }

    /// How much gentler land is over the breadth that is kept, than over one of its own valleys.
    pub fn gentleness(&self) -> f32 {
        pow(min(self.regime.valley_m / self.kept_m, 1.0), 0.62)
    }
}
