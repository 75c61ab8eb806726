//! Filling a window with a fractal, by the quickest path that its settings allow.

use super::fractal::{Fractal, Style};
use super::patch::{self, Lanes, POINTS, Patch, Samples};
use super::{Basis, grid_path, style};
use crate::field::math::{bearing, reseed};
use crate::field::{Field, Range, Window};

impl Fractal {
    /// The plain sum of the octaves.
    pub fn raw(&self, window: Window) -> Field {
        let mut samples = vec![0.0; window.count()];
        self.fill(window, None, &mut samples);
        Field::new(window, samples)
    }

    /// The fractal scaled so that nearly all of it lies from 0 to `height`.
    pub fn scaled(&self, window: Window, height: f32, roughness: Option<&Field>) -> Field {
        use rayon::prelude::*;
        let mut samples = vec![0.0; window.count()];
        self.fill(window, roughness, &mut samples);
        let usual = self.usual_range();
        let scale = height / usual.span();
        samples
            .par_chunks_mut(1 << 14)
            .for_each(|run| run.iter_mut().for_each(|z| *z = (*z - usual.low) * scale));
        Field::new(window, samples)
    }

    pub fn fill(&self, window: Window, roughness: Option<&Field>, out: &mut [f32]) {
        let on_lattice = self.distortion == 0.0 && self.stretch == 1.0 && roughness.is_none();
        if on_lattice
            && self.style == Style::Fbm
            && matches!(self.basis, Basis::Perlin | Basis::Value)
        {
            grid_path::fill(self, window, out);
        } else {
            self.fill_by_points(window, roughness, out);
        }
    }

    pub fn fill_by_points(&self, window: Window, roughness: Option<&Field>, out: &mut [f32]) {
        let spacing_m = window.grid.spacing_m();
        let octaves = self.octaves_at(spacing_m);
        let mean_signal = self.mean_signal();
        let warps = [1, 2].map(|index| Self::new(self.feature_m, 3, reseed(!self.seed, index)));
        let warp_octaves = warps.map(|warp| warp.octaves_at(spacing_m));
        patch::fill_window(window, out, &|patch, corner| {
            patch.origin_m = [0, 1].map(|axis| patch.origin_m[axis] - self.origin_m[axis]);
            self.apply_stretch(patch);
            if self.distortion != 0.0 {
                let pushes = [0, 1]
                    .map(|axis| style::sum(&warps[axis], &warp_octaves[axis], 0.0, patch, None));
                let reach_m = self.distortion * self.feature_m as f32;
                for index in 0..POINTS {
                    patch.east_m.0[index] += reach_m * pushes[0].0[index];
                    patch.north_m.0[index] += reach_m * pushes[1].0[index];
                }
            }
            let roughness = roughness.map(|map| patch::gather(map, corner));
            style::sum(self, &octaves, mean_signal, patch, roughness.as_ref())
        });
    }

    fn apply_stretch(&self, patch: &mut Patch) {
        if self.stretch == 1.0 {
            return;
        }
        let [east, north] = bearing(self.direction_deg);
        let squeeze = 1.0 / self.stretch - 1.0;
        let along = (patch.origin_m[0] * east + patch.origin_m[1] * north) * squeeze;
        patch.origin_m = [
            patch.origin_m[0] + along * east,
            patch.origin_m[1] + along * north,
        ];
        let east = east as f32;
        let north = north as f32;
        let squeeze = squeeze as f32;
        for (x, y) in patch.east_m.0.iter_mut().zip(&mut patch.north_m.0) {
            let along = (*x * east + *y * north) * squeeze;
            (*x, *y) = (*x + along * east, *y + along * north);
        }
    }

    /// This fractal with a fixed seed, and points spread over many of its features, for taking
    /// statistics.
    fn probe(&self, index: u32) -> (Self, Patch) {
        let step_m = self.feature_m * 0.618_034;
        (
            Self {
                seed: index,
                ..*self
            },
            Patch::regular([0.0; 2], [step_m, step_m * 1.27]),
        )
    }

    fn mean_signal(&self) -> f32 {
        if !matches!(self.style, Style::Billow | Style::Ridged | Style::Swiss) {
            return 0.0;
        }
        let (probe, patch) = self.probe(0);
        let mut noise = Samples::ZERO;
        patch.sample::<false>(&probe, &probe.octaves_at(0.0)[0], &mut noise);
        noise
            .value
            .0
            .iter()
            .map(|&value| self.style.signal(value))
            .sum::<f32>()
            / POINTS as f32
    }

    /// Where all but the extreme values lie. It is measured, since most styles have no closed form,
    /// and it does not depend on the seed, the world or the window.
    fn usual_range(&self) -> Range {
        let sums = |index: u32| -> Lanes {
            let (probe, mut patch) = self.probe(index);
            style::sum(&probe, &probe.octaves_at(0.0), 0.0, &mut patch, None)
        };
        let mut values: Vec<f32> = (0..4).flat_map(|index| sums(index).0).collect();
        values.sort_unstable_by(f32::total_cmp);
        let tail = values.len() / 200;
        Range {
            low: values[tail],
            high: values[values.len() - 1 - tail],
        }
    }
}
