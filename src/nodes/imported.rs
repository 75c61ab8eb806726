//! What every version of `import` makes of its file, once for all windows.

use crate::field::resample::Axis;
use crate::field::{Edge, Grid, Range};
use crate::io::read::{Raster, RawLayout, Unit};
use crate::node::role::ImportRole;
use crate::nodes::prelude::*;
use crate::ops::color::to_linear;
use crate::ops::repair;

pub struct Imported {
    /// With two cells of margin.
    pub heights: Field,
    pub voids: Option<Field>,
    pub alpha: Option<Field>,
    /// Of the heights that the file has.
    pub extremes: Range,
    /// What the mask and grey colours are scaled over.
    range: Range,
    colors: Option<[Field; 3]>,
    /// Float images are in linear light already.
    is_linear: bool,
}

#[derive(Debug, thiserror::Error)]
enum ImportError {
    #[error("it has no file yet; set its \"path\"")]
    NoFile,
    #[error("{path} is only {width} × {height} samples")]
    TooSmall {
        path: String,
        width: usize,
        height: usize,
    },
}

pub fn check_layout(raw: &str) -> Result<(), SettingFault> {
    match raw.parse::<RawLayout>() {
        Err(error) if !raw.trim().is_empty() => Err(SettingFault::because("raw", error)),
        _ => Ok(()),
    }
}

fn read(cx: &Context<'_>, source: &ImportRole) -> Result<Raster, Failure> {
    let path = source.paths[0].clone();
    if path.is_empty() {
        return Err(Failure::refused(ImportError::NoFile));
    }
    let raster = source.read(cx.folder)?;
    let Raster { width, height, .. } = raster;
    if width < 2 || height < 2 {
        return Err(Failure::refused(ImportError::TooSmall {
            path,
            width,
            height,
        }));
    }
    Ok(raster)
}

/// Puts the heights in metres, if the user has said how. Returns what a mask of them spans.
fn scale(raster: &mut Raster, range_m: Option<[f64; 2]>) -> Range {
    let own = raster.range();
    let holds_fractions = raster.unit != Unit::Metres && own.high < 1.5 && own.low > -0.5;
    match range_m {
        Some(range_m) => raster.apply_range(range_m),
        None => raster.notes.extend(raster.unit_note()),
    }
    let [low, high] = range_m.unwrap_or([0.0, 1.0]).map(|end| end as f32);
    if holds_fractions {
        Range { low, high }
    } else {
        raster.range()
    }
}

impl Imported {
    pub fn load(
        cx: &Context<'_>,
        source: &ImportRole,
        deterrace: bool,
    ) -> Result<Vec<Value>, Failure> {
        let mut raster = read(cx, source)?;
        let window = Grid::new(
            cx.survey.size_m,
            [raster.width as u32, raster.height as u32],
        )
        .whole();
        let filled = |mut samples: Vec<f32>| {
            repair::fill_voids(&mut samples, window.width);
            Field::new(window, samples)
        };
        let colors = (raster.channels.len() == 3)
            .then(|| [0, 1, 2].map(|channel| filled(raster.channels[channel].clone())));
        let is_void = raster.heights().iter().map(|z| f32::from(z.is_nan()));
        let voids = (raster.void_count() > 0).then(|| Field::new(window, is_void.collect()));
        let alpha = raster.alpha.take().map(|alpha| {
            Field::new(window, alpha).map(|share| if share.is_nan() { 0.0 } else { unit(share) })
        });

        let stored = raster.unit;
        let range = scale(&mut raster, source.range_m);
        for note in &raster.notes {
            cx.say(format!("{}: {note}", source.paths[0]));
        }
        let extremes = raster.range();
        let mut heights = filled(raster.channels.swap_remove(0));
        if deterrace {
            let step = match stored {
                Unit::Steps(steps) => range.span() / steps as f32,
                _ => 1.0,
            };
            heights = repair::deterrace(&heights, step);
        }

        let planes = 1 + colors.iter().flatten().chain(&voids).chain(&alpha).count();
        let bytes = planes * heights.bytes();
        let imported = Self {
            heights: heights.extended(window.grown(2), Edge::Slope),
            voids,
            alpha,
            extremes,
            range,
            colors,
            is_linear: stored == Unit::Float,
        };
        Ok(vec![Value::loaded(imported, bytes)])
    }

    /// Where the samples of a grid fall among the file's.
    pub fn axes(&self, source: &ImportRole, grid: Grid) -> [Axis; 2] {
        let size_m = source.size_m.unwrap_or(grid.size_m);
        [0, 1].map(|axis| {
            let cells = f64::from(self.heights.window().grid.samples[axis] - 1);
            let shift_m = [source.centre_m[0], -source.centre_m[1]][axis];
            Axis {
                offset: ((size_m[axis] - grid.size_m[axis]) / 2.0 - shift_m) / size_m[axis] * cells,
                step: cells / f64::from(grid.samples[axis] - 1)
                    * (grid.size_m[axis] / size_m[axis]),
            }
        })
    }

    pub fn mask(&self, heights: &Field) -> Field {
        heights.map(|z| unit(self.range.fraction(z)))
    }

    /// In linear light. A file with no colours gives the grey of its mask.
    pub fn color(&self, mask: &Field, place: impl Fn(&Field) -> Field) -> [Field; 3] {
        let light = |encoded: &Field| {
            encoded.map(|value| {
                if self.is_linear {
                    max(value, 0.0)
                } else {
                    to_linear(unit(value))
                }
            })
        };
        match &self.colors {
            Some(colors) => colors.each_ref().map(|channel| light(&place(channel))),
            None => std::array::repeat(light(mask)),
        }
    }
}
