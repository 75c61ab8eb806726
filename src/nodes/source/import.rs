use std::path::Path;

use crate::field::resample::Axis;
use crate::field::{Edge, Grid, Range};
use crate::io::read::{self, Encoding, Options, Raster, Unit};
use crate::node::role::ImportRole;
use crate::nodes::prelude::*;
use crate::ops::color::to_linear;
use crate::ops::repair;

params! {
    /// A heightmap, mask or colour image from a file. Voids are filled smoothly.
    pub struct Import {
        /// The file, relative to the graph.
        path: String = file(),
        /// The heights of the lowest and highest code, for a file that states no unit. Without it
        /// such a file reads as 0 to 1.
        range: Option<[f64; 2]> = altitudes([0.0, 1000.0]).or_auto(),
        /// The ground that the file covers, east-west and north-south. Without it the file spans
        /// the world.
        size: Option<[f64; 2]> = position([5000.0, 5000.0]).handle(None)
            .limit(1.0, 1e8)
            .slider(100.0, 20_000.0)
            .or_auto(),
        /// Where the file's centre lies.
        centre: [f64; 2] = position([0.0, 0.0]),
        /// Smooths away the steps of a file with few levels, such as an 8-bit image.
        deterrace: bool = toggle(false),
        /// How a map tile packs heights into its colours.
        encoding: Encoding = one_of(Encoding::Auto),
        /// The layout of a headerless file, as in u16le:513x513. Left empty, it is inferred.
        raw: String = text(""),
    }
}

ports! {
    Import {
        inputs {}
        outputs { height: Height, mask: Mask, color: Color, voids: Mask }
    }
}

/// The file, decoded once for every window.
struct Decoded {
    heights: Field,
    /// Of `heights`: what the mask and grey colours are scaled over.
    range: Range,
    colors: Option<[Field; 3]>,
    voids: Option<Field>,
    /// Float images are in linear light already.
    linear: bool,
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

impl Import {
    fn source(&self) -> ImportRole {
        ImportRole {
            path: self.path.clone(),
            options: Options {
                encoding: self.encoding,
                raw: self.raw.parse().ok(),
            },
            has_range: self.range.is_some(),
            spans_world: self.size.is_none(),
        }
    }

    fn raster(&self, folder: &Path) -> Result<Raster, Failure> {
        if self.path.is_empty() {
            return Err(Failure::refused(ImportError::NoFile));
        }

        let raster = self.source().read(folder)?;
        let Raster { width, height, .. } = raster;
        if width < 2 || height < 2 {
            return Err(Failure::refused(ImportError::TooSmall {
                path: self.path.clone(),
                width,
                height,
            }));
        }
        Ok(raster)
    }
}

impl Node for Import {
    fn spec() -> Spec {
        let words = "file load open heightmap dem image png tiff geotiff exr raw srtm";
        Spec::new::<Self>("import", 1, words).bounded()
    }

    fn check(&self) -> Result<(), SettingFault> {
        if self.raw.trim().is_empty() {
            Ok(())
        } else {
            self.raw
                .parse::<read::RawLayout>()
                .map(drop)
                .map_err(|error| SettingFault::because("raw", error))
        }
    }

    fn role(&self) -> Role {
        Role::Import(self.source())
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::Open("a file need not tile; put a `seamless` after it")
    }

    fn needs(&self, needs: &mut Needs) {
        needs.loaded();
    }

    fn load(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let mut raster = self.raster(cx.folder)?;
        let window = Grid::new(
            cx.survey.size_m,
            [raster.width as u32, raster.height as u32],
        )
        .whole();
        let unit = raster.unit;
        let filled = |mut samples: Vec<f32>| {
            repair::fill_voids(&mut samples, window.width);
            Field::new(window, samples)
        };
        let colors = (raster.channels.len() == 3)
            .then(|| [0, 1, 2].map(|channel| filled(raster.channels[channel].clone())));
        let voids = (raster.void_count() > 0).then(|| {
            Field::new(
                window,
                raster
                    .heights()
                    .iter()
                    .map(|z| u8::from(z.is_nan()).into())
                    .collect(),
            )
        });
        let fractions =
            unit != Unit::Metres && raster.range().high < 1.5 && raster.range().low > -0.5;
        let mut range = if fractions {
            Range::UNIT
        } else {
            raster.range()
        };
        if let Some(given) = self.range {
            raster.apply_range(given);
            range = if fractions {
                Range {
                    low: given[0] as f32,
                    high: given[1] as f32,
                }
            } else {
                raster.range()
            };
        } else if matches!(unit, Unit::Steps(_)) {
            raster.notes.push(
                "it states no unit, so its heights read as 0 to 1 m; set \"range\" to scale them"
                    .to_owned(),
            );
        }
        for note in &raster.notes {
            cx.say(format!("{}: {note}", self.path));
        }
        let mut heights = filled(raster.channels.swap_remove(0));
        if self.deterrace {
            heights = repair::deterrace(
                &heights,
                if let Unit::Steps(steps) = unit {
                    range.span() / steps as f32
                } else {
                    1.0
                },
            );
        }
        let bytes = heights.bytes()
            * (1 + 3 * usize::from(colors.is_some()) + usize::from(voids.is_some()));
        let heights = heights.extended(window.grown(2), Edge::Slope);
        Ok(vec![Value::facts(
            Decoded {
                heights,
                range,
                colors,
                voids,
                linear: unit == Unit::Float,
            },
            bytes,
        )])
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let file = cx.facts::<Decoded>();
        let grid = cx.window.grid;
        let size_m = self.size.unwrap_or(grid.size_m);
        let axes = [0, 1].map(|axis| {
            let cells = f64::from(file.heights.window().grid.samples[axis] - 1);
            let shift_m = [self.centre[0], -self.centre[1]][axis];
            let step =
                cells / f64::from(grid.samples[axis] - 1) * (grid.size_m[axis] / size_m[axis]);
            Axis {
                offset: ((size_m[axis] - grid.size_m[axis]) / 2.0 - shift_m) / size_m[axis] * cells,
                step,
            }
        });
        let place = |field: &Field| field.resampled_along(cx.window, axes);
        let heights = place(&file.heights);
        let mask = heights.map(|z| unit(file.range.fraction(z)));
        let light = |encoded: &Field| {
            encoded.map(|value| {
                if file.linear {
                    max(value, 0.0)
                } else {
                    to_linear(unit(value))
                }
            })
        };
        let color = file.colors.as_ref().map_or_else(
            || std::array::repeat(light(&mask)),
            |colors| colors.each_ref().map(|channel| light(&place(channel))),
        );
        let voids = file
            .voids
            .as_ref()
            .map_or(Field::constant(cx.window, 0.0), place);
        Ok(Outputs {
            height: heights,
            mask,
            color,
            voids: voids.map(unit),
        })
    }
}
