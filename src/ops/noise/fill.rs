//! Filling a window with a fractal, by the quickest path that its settings allow.

use super::fractal::{Fractal, Octave, Style};
use super::patch::{self, Lanes, POINTS, Patch, Sampler, Samples};
use super::wrapped::Sheets;
use super::{Basis, grid_path, style};
use crate::field::math::{bearing, reseed};
use crate::field::{Field, Range, Window, Wrap, spares};

/// A fractal as one grid sees it.
struct Recipe<'a> {
    fractal: &'a Fractal,
    octaves: Vec<Octave>,
    mean_signal: f32,
    /// The noises that push it east and north.
    warps: [(Fractal, Vec<Octave>); 2],
}

impl Recipe<'_> {
    fn sum(&self, points: &mut impl Sampler, roughness: Option<&Lanes>) -> Lanes {
        let fractal = self.fractal;
        if fractal.distortion != 0.0 {
            let reach_m = fractal.distortion * fractal.feature_m as f32;
            let [east_m, north_m] = self.warps.each_ref().map(|(warp, octaves)| {
                Lanes(
                    style::sum(warp, octaves, 0.0, points, None)
                        .0
                        .map(|push| reach_m * push),
                )
            });
            points.push(&east_m, &north_m);
        }
        style::sum(fractal, &self.octaves, self.mean_signal, points, roughness)
    }
}

impl Fractal {
    /// The plain sum of the octaves.
    pub fn raw(&self, window: Window) -> Field {
        let mut samples = spares::buffer(window.count());
        self.fill(window, None, &mut samples);
        Field::new(window, samples)
    }

    /// The fractal scaled so that nearly all of it lies from 0 to `height`.
    pub fn scaled(&self, window: Window, height: f32, roughness: Option<&Field>) -> Field {
        use rayon::prelude::*;
        let mut samples = spares::buffer(window.count());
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
            && window.grid.wrap == Wrap::None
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
        let warps = [1, 2].map(|index| Self::new(self.feature_m, 3, reseed(!self.seed, index)));
        let recipe = Recipe {
            fractal: self,
            octaves: self.octaves_at(spacing_m),
            mean_signal: self.mean_signal(),
            warps: warps.map(|warp| (warp, warp.octaves_at(spacing_m))),
        };
        let prepare = |patch: &mut Patch| {
            patch.origin_m = [0, 1].map(|axis| patch.origin_m[axis] - self.origin_m[axis]);
            self.apply_stretch(patch);
        };

        patch::fill_window(window, out, &|patch, corner| {
            let roughness = roughness.map(|map| patch::gather(map, corner));
            if window.grid.wrap == Wrap::None {
                prepare(patch);
                return recipe.sum(patch, roughness.as_ref());
            }
            let corner = [window.x + corner[0], window.y + corner[1]];
            recipe.sum(
                &mut Sheets::new(window.grid, corner, prepare),
                roughness.as_ref(),
            )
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
