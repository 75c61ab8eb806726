//! One layer of a `splat`.

use std::path::Path;
use std::sync::Arc;

use crate::field::Range;
use crate::io::read::{ReadError, texture_set};
use crate::node::role::{Band, LayerSummary};
use crate::nodes::materials::Ground;
use crate::nodes::prelude::*;
use crate::ops::Choice;
use crate::ops::color::Rgb;
use crate::ops::material::{Material, Source, Surface};

choice! {
    pub enum HeightUnit { Percent = "percent", Metres = "metres" }
}

params! {
    /// One material, and where it lies.
    pub struct Layer {
        /// Names the layer's files in a package. Left empty, the material's or the image's name serves.
        name: String = text(""),
        /// The generated texture. With an image, it still says whether the layer is rock or stony.
        pub material: Ground = one_of(Ground::Grass),
        /// Its mean colour. Without it, the material's or the image's own.
        color: Option<Rgb> = color("#7a7060").or_auto(),
        /// Any one image of a tiling set of your own. Its colour, normal, roughness and height are
        /// found beside it by their usual names.
        image: String = file(),
        /// The ground that one repeat of the texture covers. Without it, the material's own.
        tile_size: Option<f32> = size(4.0).or_auto(),
        /// Whether the heights below are percentages of the land's range, or metres.
        height_in: HeightUnit = one_of(HeightUnit::Percent),
        /// The heights that it wholly covers. As percentages, 0 and 100 leave that end open.
        height: [f32; 2] = span([0.0, 100.0], -1e5, 1e5).slider(0.0, 100.0),
        /// The height over which it fades on either side.
        height_fade: f32 = number(8.0, 0.0, 1e5).slider(0.0, 50.0),
        /// The slopes that it wholly covers.
        slope: [f32; 2] = span([0.0, 90.0], 0.0, 90.0).unit("°"),
        /// The angle over which it fades on either side.
        slope_fade: f32 = degrees(6.0, 0.0, 90.0).slider(0.0, 30.0),
        /// From 0 on dry crests to 1 in marshy hollows. Most ground is about 0.3.
        wetness: [f32; 2] = span([0.0, 1.0], 0.0, 1.0),
        /// From 0 in gullies, through a half on even slopes, to 1 on ribs.
        curvature: [f32; 2] = span([0.0, 1.0], 0.0, 1.0),
        /// From 0 on shaded sides, through a half on level ground, to 1 on sunny ones.
        sun: [f32; 2] = span([0.0, 1.0], 0.0, 1.0),
        /// From 0 on worn ground to 1 on floors, fans and scree.
        deposits: [f32; 2] = span([0.0, 1.0], 0.0, 1.0),
        /// How far it fades on either side of those four.
        fade: f32 = share(0.12),
        /// How well it hides the layers before it.
        pub coverage: f32 = share(1.0),
        /// A wired mask alone says where it lies. With this, it keeps to its bands as well.
        bands_too: bool = toggle(false),
    }
}

/// The facts that a layer has bands of, in the order of its parameters.
pub const FACTS: usize = 6;

impl Layer {
    pub fn summary(&self) -> LayerSummary {
        /// An end of a band beyond this is meant as no limit.
        const HIGHEST_GROUND_M: f32 = 9000.0;

        let mut top = 100.0;
        for end in self.height {
            if self.height_in == HeightUnit::Metres && end.abs() < HIGHEST_GROUND_M {
                top = max(top, 1.5 * end);
            }
        }
        let band = |range: [f32; 2], fade: f32, top: f32| Band { range, fade, top };
        let image = Path::new(&self.image)
            .file_stem()
            .and_then(|stem| stem.to_str());
        let name = Some(self.name.as_str())
            .filter(|name| !name.is_empty())
            .or(image)
            .unwrap_or(self.material.name());
        LayerSummary {
            name: name.to_owned(),
            texture: self
                .image
                .is_empty()
                .then(|| self.material.material().source),
            color: self.color.unwrap_or(self.material.material().color),
            bands: Some([
                band(self.height, self.height_fade, top),
                band(self.slope, self.slope_fade, 90.0),
            ]),
        }
    }

    /// The range and the fade of each fact that limits it. `land` is the range of the height.
    pub fn bands(&self, land: Range, has_mask: bool) -> [Option<([f32; 2], f32)>; FACTS] {
        if has_mask && !self.bands_too {
            return [None; FACTS];
        }

        // An end at the limit of its scale is open.
        let within = |[low, high]: [f32; 2], fade: f32, top: f32| {
            const OPEN: f32 = 1e9;
            let range = [
                if low > 0.0 { low } else { -OPEN },
                if high < top { high } else { OPEN },
            ];
            (low > 0.0 || high < top).then_some((range, fade))
        };
        let height = match self.height_in {
            HeightUnit::Metres => Some((self.height, self.height_fade)),
            HeightUnit::Percent => {
                within(self.height, self.height_fade, 100.0).map(|(range, fade)| {
                    (
                        range.map(|end| land.at(end / 100.0)),
                        land.span() * fade / 100.0,
                    )
                })
            }
        };
        let [wetness, curvature, sun, deposits] =
            [self.wetness, self.curvature, self.sun, self.deposits]
                .map(|range| within(range, self.fade, 1.0));
        [
            height,
            within(self.slope, self.slope_fade, 90.0),
            wetness,
            curvature,
            sun,
            deposits,
        ]
    }

    pub fn minds_water(&self) -> bool {
        [self.wetness, self.deposits] != [[0.0, 1.0]; 2]
    }

    /// With the memory that its images take.
    pub fn load(&self, cx: &Context<'_>) -> Result<(Material, usize), ReadError> {
        let mut material = self.material.material();
        let mut bytes = 0;
        if !self.image.is_empty() {
            let (maps, files) = texture_set::open(&cx.path(&self.image))?;
            let names: Vec<_> = files
                .iter()
                .filter_map(|file| Some(file.file_name()?.to_string_lossy()))
                .collect();
            cx.say(format!(
                "layer \"{}\" uses {}",
                self.summary().name,
                names.join(", ")
            ));

            bytes = maps.bytes();
            material.color = maps.mean;
            material.source = Source::Own(Arc::new(maps));
            // It may as well be a road as a lawn.
            if matches!(material.surface, Surface::Grass | Surface::Heath) {
                material.surface = Surface::Bare;
            }
        }
        material.color = self.color.unwrap_or(material.color);
        material.tile_m = self.tile_size.unwrap_or(material.tile_m);
        Ok((material, bytes))
    }
}
