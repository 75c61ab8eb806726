use std::sync::Arc;

use super::layer::{FACTS, Layer};
use crate::field::Range;
use crate::field::simd::vectorized;
use crate::node::port_types::Mask;
use crate::node::role::SplatRole;
use crate::node::{Input, Migration, Record, Setting};
use crate::nodes::cover::{Geology, Lie};
use crate::nodes::prelude::*;
use crate::nodes::reader::Reader;
use crate::ops::color::Rgb;
use crate::ops::material::{Material, Surface};
use crate::ops::splat::MAX_LAYERS;
use crate::ops::stencil::planes_in_tiles;
use crate::ops::{self, noise};

const DEFAULT_LAYERS: &str = "[
    { material = 'dry_grass' },
    { material = 'grass', wetness = [0.3, 1] },
    { material = 'heath', sun = [0, 0.3], height = [0, 55], coverage = 0.8 },
    { material = 'scree', height = [66, 100], height_fade = 14 },
    { material = 'rock', slope = [44, 90], slope_fade = 9 },
    { material = 'snow', height = [80, 100], slope = [0, 38] },
]";

/// On low ground, where it is seen without hiding everything else.
const NEW_LAYER: &str = "{ material = 'sand', height = [0, 20] }";

params! {
    /// Covers the land with up to sixteen materials, by height, slope, wetness, curvature, sun,
    /// deposits and mask. Later layers lie over earlier ones, and all of them over a biome or
    /// another splat that is wired under it.
    pub struct Splat {
        /// The materials, from the bottom up. Each has a mask input of its own.
        layers: List<Layer> = list(DEFAULT_LAYERS, 1, MASKS.len()).new_row(NEW_LAYER),
        /// How far the borders follow the land. Rock takes the ribs, and snow and sand the gullies.
        fraying: f32 = share(0.5),
        /// The size of the mottling.
        patch_size: f64 = size(200.0),
        /// How much each material's colour varies with the land.
        variation: f32 = share(0.5),
        /// The bearing of the midday sun.
        sun_direction: f64 = compass(180.0),
        /// Another seed gives other patches.
        seed: u32 = seed(),
    }
}

ports! {
    Splat {
        inputs {
            height: Height,
            under: Option<Splat>,
            deposits: Option<Mask>,
            mask1: Option<Mask>,
            mask2: Option<Mask>,
            mask3: Option<Mask>,
            mask4: Option<Mask>,
            mask5: Option<Mask>,
            mask6: Option<Mask>,
            mask7: Option<Mask>,
            mask8: Option<Mask>,
            mask9: Option<Mask>,
            mask10: Option<Mask>,
            mask11: Option<Mask>,
            mask12: Option<Mask>,
            mask13: Option<Mask>,
            mask14: Option<Mask>,
            mask15: Option<Mask>,
            mask16: Option<Mask>,
        }
        outputs { splat: Splat, color: Color }
    }
}

const MASKS: [Input<Option<Mask>>; 16] = [
    IN.mask1, IN.mask2, IN.mask3, IN.mask4, IN.mask5, IN.mask6, IN.mask7, IN.mask8, IN.mask9,
    IN.mask10, IN.mask11, IN.mask12, IN.mask13, IN.mask14, IN.mask15, IN.mask16,
];
const READER: Reader = Reader(IN.height);

#[derive(Debug, thiserror::Error)]
#[error(
    "with those under it, this splat would have {0} layers, and {MAX_LAYERS} is the most; remove some"
)]
struct TooManyLayers(usize);

/// The wetness and the deposits. Without a wire, those lie on floors and under cliffs.
fn left_by_water(cx: &Context<'_>, lie: &Lie) -> [Field; 2] {
    let floor = Reader::runoff(cx, lie, |runoff| &runoff.floor);
    let deposits = cx
        .input_on(IN.deposits, lie.height.window())
        .unwrap_or_else(|| {
            let planes = [
                &floor,
                &Reader::runoff(cx, lie, |runoff| &runoff.rockfall),
                &lie.slope,
            ];
            Field::zip(planes, |[floor, rockfall, slope]| {
                unit(max(floor, 2.0 * rockfall) * smoothstep(0.9, 0.5, slope))
            })
        });
    [Reader::wetness(cx, lie), deposits]
}

impl Splat {
    /// Water takes longer to route than all the rest.
    fn needs_runoff(&self) -> bool {
        self.layers.iter().any(|layer| layer.minds_water())
    }

    /// What layers have bands of.
    fn facts(&self, cx: &Context<'_>, lie: &Lie) -> [Field; FACTS] {
        let planes = [&lie.slope, &lie.sun, &lie.relief[0], &lie.relief[1]];
        let [slope, curvature, sun] = Field::zip_into(
            planes,
            #[inline(always)]
            |[slope, sun, rib, spur]| {
                [
                    slope_degrees(slope),
                    0.5 + 0.2 * rib + 0.3 * spur,
                    0.5 + 0.5 * sun,
                ]
            },
        );
        let [wetness, deposits] = if self.needs_runoff() {
            left_by_water(cx, lie)
        } else {
            std::array::repeat(Field::constant(lie.height.window(), 0.0))
        };
        [lie.height.clone(), slope, wetness, curvature, sun, deposits]
    }

    /// One for each layer, and then what none of them covers. `bumps` is above 0 where the ground
    /// stands out.
    fn weights(
        &self,
        cx: &Context<'_>,
        land: Range,
        facts: &[Field; FACTS],
        bumps: &Field,
    ) -> Vec<Field> {
        let mut layers = Vec::new();
        for (layer, input) in self.layers.iter().zip(MASKS) {
            let mask = cx.input_on(input, bumps.window());
            layers.push((layer.bands(land, mask.is_some()), mask, layer));
        }

        Field::planes(bumps.window(), layers.len() + 1, &|row, outs| {
            let (uncovered, outs) = outs
                .split_last_mut()
                .expect("there is one more than the layers");
            uncovered.fill(1.0);
            for ((bands, mask, layer), out) in layers.iter().zip(outs.iter_mut()).rev() {
                match mask {
                    Some(mask) => out.copy_from_slice(mask.row(row)),
                    None => out.fill(1.0),
                }
                for (limit, fact) in bands.iter().zip(facts) {
                    if let Some((range, fade)) = *limit {
                        vectorized!(for (out, &value) in out.iter_mut().zip(fact.row(row)) {
                            *out *= band(value, range, fade);
                        });
                    }
                }

                // Only a border moves, so where a layer is whole or absent it stays so.
                let pull = 11.0 * self.fraying * layer.material.stature();
                let samples = out.iter_mut().zip(uncovered.iter_mut()).zip(bumps.row(row));
                vectorized!(for ((out, uncovered), &bump) in samples {
                    let odds = exp2(pull * bump);
                    let share = *out * odds / (1.0 + *out * (odds - 1.0));
                    *out = *uncovered
                        * layer.coverage
                        * lerp(unit(share), smoothstep(0.0, 1.0, share), self.fraying);
                    *uncovered -= *out;
                });
            }
        })
    }

    fn on_tile(
        &self,
        cx: &Context<'_>,
        window: Window,
        materials: &Arc<[Material]>,
        land: Range,
        geology: Option<&Geology>,
    ) -> ops::splat::Splat {
        let lie = READER.lie(cx, window, self.sun_direction);
        let mottle = noise::rough(window, self.patch_size, 8, 0.2, cx.seed(self.seed))
            .map(|mottle| 0.5 * mottle);
        let bumps = Field::zip(
            [&lie.relief[0], &lie.relief[1], &mottle],
            |[rib, spur, mottle]| 0.7 * rib + 0.6 * spur + 0.3 * mottle,
        );

        let mut weights = self.weights(cx, land, &self.facts(cx, &lie), &bumps);
        let uncovered = weights.pop().expect("there is one more than the layers");
        let under = cx.input_on(IN.under, window);
        if under.is_none() {
            weights[0] = Field::zip([&weights[0], &uncovered], |[own, uncovered]| {
                unit(own + uncovered)
            });
        }

        let color = color(&weights, materials, &self.shades(&lie, &mottle, geology));
        let splat = ops::splat::Splat {
            weights,
            materials: materials.clone(),
            color,
        };
        match under {
            Some(under) => splat.over(&under, &uncovered),
            None => splat,
        }
    }

    /// How much brighter each sample is, in doublings: for rock, and for all else.
    fn shades(&self, lie: &Lie, mottle: &Field, geology: Option<&Geology>) -> [Field; 2] {
        let gain = 2.0 * self.variation;
        let planes = [&lie.sun, &lie.relief[0], &lie.relief[1], mottle];
        let shade = Field::zip(planes, |[sun, rib, spur, mottle]| {
            gain * (0.25 * (rib + spur + sun) + 0.4 * mottle)
        });
        let Some(geology) = geology else {
            return [shade.clone(), shade];
        };

        let half_cell_m = 0.5 * mottle.window().grid.spacing_m() as f32;
        let levels = Field::zip_into([&lie.height, &lie.slope, mottle], |[z, slope, mottle]| {
            [z + 10.0 * mottle, slope * half_cell_m]
        });
        let [_, beds, ..] = geology.around(&levels);
        [
            Field::zip([&shade, &beds], |[shade, bed]| {
                1.3 * shade + 1.2 * gain * (bed - 1.0)
            }),
            shade,
        ]
    }
}

fn color(
    weights: &[Field],
    materials: &[Material],
    [on_rock, elsewhere]: &[Field; 2],
) -> [Field; 3] {
    Field::several(on_rock.window(), |row, outs: &mut [&mut [f32]; 3]| {
        for (material, weights) in materials.iter().zip(weights) {
            let shades = if material.surface == Surface::Rock {
                on_rock
            } else {
                elsewhere
            };
            for (channel, out) in outs.iter_mut().enumerate() {
                // What is brighter is drier, and so redder. Snow has little room to vary.
                let mean = material.color.0[channel];
                let swing = [1.1, 0.9, 0.8][channel] * (1.0 - mean);
                let samples = out.iter_mut().zip(weights.row(row)).zip(shades.row(row));
                vectorized!(for ((out, &weight), &shade) in samples {
                    *out += weight * unit(mean * exp2(swing * shade));
                });
            }
        }
    })
}

impl Node for Splat {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "splat",
            2,
            "texture materials layers paint weights grass rock pbr",
        )
        .bounded()
    }

    fn migrate(migration: &mut Migration) {
        // Version 1 multiplied a layer's bands by its mask, and had one tile size for all materials.
        let Some(layers) = migration.settings.get("layers").and_then(Setting::entries) else {
            return;
        };
        let migrated = layers.into_iter().map(|layer| {
            let mut layer: Record = layer.record().cloned().unwrap_or_default();
            layer.insert("bands_too".to_owned(), Setting::Toggle(true));
            layer.entry("tile_size".to_owned()).or_insert(8.0.into());
            Setting::from(layer)
        });
        let migrated = migrated.collect();
        migration.settings.insert("layers".to_owned(), migrated);
    }

    fn role(&self) -> Role {
        Role::Splat(SplatRole {
            layers: self.layers.iter().map(|layer| layer.summary()).collect(),
            under: Some(IN.under.index),
            mask_inputs: MASKS.iter().map(|mask| mask.index).collect(),
        })
    }

    fn seam(&self, _: Wrap) -> Seam {
        Seam::SqueezedAtPoles
    }

    fn needs(&self, needs: &mut Needs) {
        READER.needs(needs);
        needs.survey_of(IN.height);
        needs.input(IN.under);
        needs.input(IN.deposits);
        for &mask in &MASKS[..self.layers.count()] {
            needs.input(mask);
        }
        needs.loaded();
    }

    fn load(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        let mut materials = Vec::new();
        let mut bytes = 0;
        for layer in self.layers.iter() {
            let (material, its_bytes) = layer.load(cx)?;
            materials.push(material);
            bytes += its_bytes;
        }
        Ok(vec![Value::loaded(
            Arc::<[Material]>::from(materials),
            bytes,
        )])
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let own = Arc::unwrap_or_clone(cx.loaded::<Arc<[Material]>>());
        let under = cx
            .input(IN.under)
            .map(|under| under.materials)
            .unwrap_or_default();
        let materials: Arc<[Material]> = [&under[..], &own[..]].concat().into();
        if materials.len() > MAX_LAYERS {
            return Err(Failure::refused(TooManyLayers(materials.len())));
        }

        let land = cx.range(IN.height);
        let geology = Geology::new(&[Rgb([1.0; 3])], 1.0, land, cx.seed(self.seed));
        let geology = own
            .iter()
            .any(|material| material.surface == Surface::Rock)
            .then_some(&geology);
        let mut planes =
            planes_in_tiles(cx.window, 3 + materials.len(), 0, &cx.progress, &|tile| {
                let part = self.on_tile(cx, tile.window, &own, land, geology);
                part.color
                    .iter()
                    .chain(&part.weights)
                    .map(Field::to_vec)
                    .collect()
            })?;

        let weights = planes.split_off(3);
        let color: [Field; 3] = planes.try_into().expect("three are left");
        let splat = ops::splat::Splat {
            weights,
            materials,
            color: color.clone(),
        };
        Ok(Outputs { splat, color })
    }

    fn level_needs(&self, needs: &mut Needs) {
        READER.level_needs(needs);
    }

    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
        Ok(READER.run_level(cx, self.needs_runoff()))
    }
}
