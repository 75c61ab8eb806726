use crate::io::read::{Encoding, Options};
use crate::node::role::ImportRole;
use crate::nodes::imported::{self, Imported};
use crate::nodes::prelude::*;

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

impl Import {
    fn source(&self) -> ImportRole {
        ImportRole {
            paths: vec![self.path.clone()],
            options: Options {
                encoding: self.encoding,
                raw: self.raw.parse().ok(),
                ..Options::default()
            },
            range_m: self.range,
            size_m: self.size,
            centre_m: self.centre,
        }
    }
}

impl Node for Import {
    fn spec() -> Spec {
        let words = "file load open heightmap dem image png tiff geotiff exr raw srtm";
        Spec::new::<Self>("import", 1, words).bounded()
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
        let place = |field: &Field| field.resampled_along(cx.window, axes);

        let height = place(&file.heights);
        let mask = file.mask(&height);
        let voids = file
            .voids
            .as_ref()
            .map_or(Field::constant(cx.window, 0.0), place);
        Ok(Outputs {
            color: file.color(&mask, place),
            height,
            mask,
            voids: voids.map(unit),
        })
    }
}
