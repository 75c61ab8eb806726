use std::sync::Arc;

use crate::field::Range;
use crate::io::read::{ReadError, texture_pixels};
use crate::node::Input;
use crate::node::port_types::Mask;
use crate::node::role::{Band, LayerSummary, SplatRole};
use crate::nodes::prelude::*;
use crate::nodes::v1::ground::Ground;
use crate::nodes::v1::splat::{self, Fraying, Rule};
use crate::ops::Choice;
use crate::ops::color::Rgb;
use crate::ops::material::{Material, Source, Surface, TEXTURE_SIDE, Texture, TextureSource};

choice! {
    pub enum HeightUnit { Percent = "percent", Metres = "metres" }
}

params! {
    /// One material, and where it lies.
    pub struct Layer {
        /// Names the layer's file in a package. Left empty, the material's name serves.
        name: String = text(""),
        /// The generated texture.
        material: Ground = one_of(Ground::Grass),
        /// Its mean colour. Without it, the material's or the image's own.
        color: Option<Rgb> = color("#7a7060").or_auto(),
        /// A tiling image of your own, in place of the generated texture.
        image: String = file(),
        /// The ground that one repeat of the texture covers.
        tile_size: f32 = size(8.0),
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
        /// How well it hides the layers before it.
        coverage: f32 = share(1.0),
    }
}

const DEFAULT_LAYERS: &str = "[
    { material = 'grass' },
    { material = 'soil', slope = [30, 90], slope_fade = 9, coverage = 0.7 },
    { material = 'scree', height = [58, 100], height_fade = 14 },
    { material = 'rock', slope = [42, 90], tile_size = 24 },
    { material = 'snow', height = [78, 100], slope = [0, 38] },
]";

/// On low ground, where it is seen without hiding everything else.
const NEW_LAYER: &str = "{ material = 'sand', height = [0, 20] }";

params! {
    /// Covers the land with up to eight materials by height, slope and mask. Later layers lie over
    /// earlier ones.
    pub struct Splat {
        /// The materials, from the bottom up. Each has a mask input of its own.
        layers: List<Layer> = list(DEFAULT_LAYERS, 1, MASKS.len()).new_row(NEW_LAYER),
        /// How ragged the borders between layers are.
        fraying: f32 = share(0.5),
        /// The size of that raggedness and of the mottling.
        patch_size: f64 = size(200.0),
        /// How much each material's colour is mottled.
        variation: f32 = share(0.5),
        /// Another seed gives other patches.
        seed: u32 = seed(),
    }
}

ports! {
    Splat {
        inputs {
            height: Height,
            mask1: Option<Mask>,
            mask2: Option<Mask>,
            mask3: Option<Mask>,
            mask4: Option<Mask>,
            mask5: Option<Mask>,
            mask6: Option<Mask>,
            mask7: Option<Mask>,
            mask8: Option<Mask>,
        }
        outputs { splat: Splat, color: Color }
    }
}

const MASKS: [Input<Option<Mask>>; 8] = [
    IN.mask1, IN.mask2, IN.mask3, IN.mask4, IN.mask5, IN.mask6, IN.mask7, IN.mask8,
];

impl Layer {
    fn summary(&self) -> LayerSummary {
        /// An end of a band beyond this is meant as no limit.
        const HIGHEST_GROUND_M: f32 = 9000.0;

        let mut top = 100.0_f32;
        if self.height_in == HeightUnit::Metres {
            for end in self
                .height
                .into_iter()
                .filter(|end| end.abs() < HIGHEST_GROUND_M)
            {
                top = top.max(1.5 * end);
            }
        }
        LayerSummary {
            texture: self
                .image
                .is_empty()
                .then(|| Source::Baked(Arc::new(self.material))),
            name: if self.name.is_empty() {
                self.material.name()
            } else {
                &self.name
            }
            .to_owned(),
            color: self.color.unwrap_or(self.material.color()),
            bands: Some([
                Band {
                    range: self.height,
                    fade: self.height_fade,
                    top,
                },
                Band {
                    range: self.slope,
                    fade: self.slope_fade,
                    top: 90.0,
                },
            ]),
        }
    }

    fn rule(&self, range: Range, mask: Option<Field>) -> Rule {
        const OPEN: f32 = 1e9;
        let [low, high] = self.height;
        let (height_m, height_fade_m) = match self.height_in {
            HeightUnit::Metres => (self.height, self.height_fade),
            HeightUnit::Percent => (
                [
                    if low <= 0.0 {
                        -OPEN
                    } else {
                        range.at(low / 100.0)
                    },
                    if high >= 100.0 {
                        OPEN
                    } else {
                        range.at(high / 100.0)
                    },
                ],
                range.span() * self.height_fade / 100.0,
            ),
        };
        let slope_deg = [
            if self.slope[0] <= 0.0 {
                -OPEN
            } else {
                self.slope[0]
            },
            if self.slope[1] >= 90.0 {
                OPEN
            } else {
                self.slope[1]
            },
        ];
        Rule {
            height_m,
            height_fade_m,
            slope_deg,
            slope_fade_deg: self.slope_fade,
            coverage: self.coverage,
            mask,
        }
    }

    fn load(&self, cx: &Context<'_>) -> Result<Material, ReadError> {
        let image = (!self.image.is_empty())
            .then(|| texture_pixels(&cx.path(&self.image), TEXTURE_SIDE))
            .transpose()?;
        let (image, mean) = image
            .map(|pixels| Texture::from_image(pixels.into_iter()))
            .unzip();
        let color = self.color.or(mean).unwrap_or(self.material.color());
        let source: Arc<dyn TextureSource> = match image {
            Some(image) => Arc::new(Arc::new(image)),
            None => Arc::new(self.material),
        };
        Ok(Material {
            color,
            source: Source::Baked(source),
            tile_m: self.tile_size,
            surface: match self.material {
                Ground::Grass => Surface::Grass,
                Ground::Rock => Surface::Rock,
                Ground::Scree => Surface::Stones,
                Ground::Soil | Ground::Sand | Ground::Snow => Surface::Bare,
            },
        })
    }
}

impl Node for Splat {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "splat",
            1,
            "texture materials layers paint weights grass rock biome",
        )
    }

    fn role(&self) -> Role {
        Role::Splat(SplatRole {
            layers: self.layers.iter().map(|layer| layer.summary()).collect(),
            under: None,
            mask_inputs: MASKS.iter().map(|mask| mask.index).collect(),
        })
    }

    fn needs(&self, needs: &mut Needs) {
        needs.input_on(IN.height, needs.window.grown(1));
        needs.survey_of(IN.height);
        for &mask in &MASKS[..self.layers.count()] {
            needs.input(mask);
        }
        needs.loaded();
    }

    fn load(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let materials: Arc<[Material]> = self
            .layers
            .iter()
            .map(|layer| layer.load(cx))
            .collect::<Result<_, _>>()?;
        let images = self
            .layers
            .iter()
            .filter(|layer| !layer.image.is_empty())
            .count();
        Ok(vec![Value::loaded(
            materials,
            images * TEXTURE_SIDE * TEXTURE_SIDE * 22,
        )])
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let range = cx.range(IN.height);
        let seed = cx.seed(self.seed);
        let materials = Arc::unwrap_or_clone(cx.loaded::<Arc<[Material]>>());
        let rules: Vec<Rule> = self
            .layers
            .iter()
            .zip(MASKS)
            .map(|(layer, mask)| layer.rule(range, cx.input(mask)))
            .collect();
        let weights = splat::weights(
            &cx.input_on(IN.height, cx.window.grown(1)),
            &rules,
            Fraying {
                amount: self.fraying,
                size_m: self.patch_size,
                seed,
            },
        );
        let grounds: Vec<Ground> = self.layers.iter().map(|layer| layer.material).collect();
        let color = splat::color(
            &cx.input(IN.height),
            &weights,
            &materials,
            &grounds,
            self.variation,
            self.patch_size,
            seed,
        );
        let splat = crate::ops::splat::Splat {
            weights,
            materials,
            color: color.clone(),
        };
        Ok(Outputs { splat, color })
    }
}
