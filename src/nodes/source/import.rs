use crate::field::resample::Axis;
use crate::io::read::{Encoding, Options};
use crate::node::role::ImportRole;
use crate::nodes::imported::{self, Imported};
use crate::nodes::prelude::*;
use crate::ops::monotone;

params! {
    /// One more part of the same map.
    pub struct Other {
        /// A file or a folder, relative to the graph.
        path: String = file(),
    }
}

params! {
    /// A heightmap, mask or colour image from a file, or from tiles that are joined by their
    /// coordinates. Voids are filled smoothly.
    pub struct Import {
        /// The file, or a folder of tiles, relative to the graph.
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
        /// The height beyond the file's edges, where it is void. Without it, the file's lowest.
        outside: Option<f32> = altitude(0.0).or_auto(),
        /// Smooths away the steps of a file with few levels, such as an 8-bit image.
        deterrace: bool = toggle(false),
        /// The name of the channel that holds the heights, or its number from 1. Left empty, it is
        /// the likeliest.
        channel: String = text(""),
        /// How a map tile packs heights into its colours.
        encoding: Encoding = one_of(Encoding::Auto),
        /// The layout of a headerless file, as in u16le:513x513. Left empty, it is inferred.
        raw: String = text(""),
        /// More files to join to it. Where two overlap, the finer is used, or else the earlier.
        others: List<Other> = list("[]", 0, 1024),
    }
}

ports! {
    Import {
        inputs {}
        outputs { height: Height, mask: Mask, color: Color, voids: Mask, alpha: Mask }
    }
}

impl Import {
    fn source(&self) -> ImportRole {
        let mut paths = vec![self.path.clone()];
        let others = self.others.read(0..self.others.count());
        paths.extend(
            others
                .into_iter()
                .map(|other| other.path)
                .filter(|path| !path.is_empty()),
        );
        ImportRole {
            paths,
            options: Options {
                encoding: self.encoding,
                raw: self.raw.parse().ok(),
                channel: self.channel.clone(),
            },
            range_m: self.range,
            size_m: self.size,
            centre_m: self.centre,
        }
    }
}

/// 1 from the file's first sample to its last, and 0 beyond.
fn covered(window: Window, axes: [Axis; 2], samples: [u32; 2]) -> Field {
    /// As a share of a cell. Sizes are typed to a millimetre.
    const ROUNDING: f64 = 0.01;

    let is_inside = |axis: usize, index: usize| {
        let at = axes[axis].at(window.first()[axis] + index as i32);
        (-ROUNDING..=f64::from(samples[axis] - 1) + ROUNDING).contains(&at)
    };
    Field::from_cells(window, |column, row| {
        f32::from(is_inside(0, column) && is_inside(1, row))
    })
}

impl Node for Import {
    fn spec() -> Spec {
        let words = "file load open heightmap dem image png tiff geotiff exr raw srtm mosaic tiles";
        Spec::new::<Self>("import", 2, words).bounded()
    }

    fn check(&self) -> Result<(), SettingFault> {
        imported::check_layout(&self.raw)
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
        Imported::load(cx, &self.source(), self.deterrace)
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let file = cx.loaded::<Imported>();
        let axes = file.axes(&self.source(), cx.window.grid);
        let covered = covered(cx.window, axes, file.heights.window().grid.samples);
        let within = |field: &Field, outside: f32| {
            Field::zip([field, &covered], |[value, covered]| {
                if covered > 0.0 { value } else { outside }
            })
        };
        let place = |field: &Field| monotone::resampled(field, cx.window, axes);
        let or_constant = |field: &Option<Field>, value: f32| {
            field
                .as_ref()
                .map_or(Field::constant(cx.window, value), |field| {
                    place(field).map(unit)
                })
        };

        let height = place(&file.heights);
        let mask = within(&file.mask(&height), 0.0);
        Ok(Outputs {
            height: within(&height, self.outside.unwrap_or(file.extremes.low)),
            color: file
                .color(&mask, place)
                .map(|channel| within(&channel, 0.0)),
            mask,
            voids: within(&or_constant(&file.voids, 0.0), 1.0),
            alpha: within(&or_constant(&file.alpha, 1.0), 0.0),
        })
    }
}
