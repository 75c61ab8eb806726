//! A piece of land made ready to draw. This is the slow part, so it is done off the UI thread.

use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec2;
use wgpu::TextureFormat;

use super::daylight::sun;
use super::image::{Image, padded_layers};
use super::plants::{Forest, botany};
use super::textures;
use crate::document::view::View;
use crate::eval::Land;
use crate::field::math::{lerp, max, min, unit};
use crate::field::resample::Axis;
use crate::field::{Field, Grid, Range, Wrap};
use crate::ops::light::Sun;
use crate::ops::material::{Material, Surface};
use crate::ops::relief::CLAY;
use crate::ops::{light, slope};

/// More than this many samples a side would cost memory and show nothing that a close-up does not.
const LARGEST_SIDE: usize = 4097;

pub struct LandTextures {
    /// The south-west and north-east corners.
    pub(super) low_m: DVec2,
    pub(super) high_m: DVec2,
    /// On a grid of its own, whose centre is the land's.
    pub(super) ground: Field,
    pub(super) water: Field,
    pub(super) range: Range,
    /// The level of the water that lies along most of its border.
    pub(super) sea_level_m: Option<f32>,
    pub(super) is_endless: bool,
    pub(super) wrap: Wrap,
    pub(super) has_color: bool,
    pub(super) has_light: bool,
    pub(super) materials: Arc<[Material]>,
    pub(super) material_image: Arc<Image>,
    /// For the last sun that was asked about.
    shade: Mutex<Option<(Sun, Arc<Image>)>>,
    pub(super) forest: Forest,
    /// The ground and the water.
    pub(super) heights: Image,
    /// The slope east and north, the water's depth, and the openness to the sky.
    pub(super) surface: Image,
    /// The square root of the colour with the baked light; how much is grass, loose stones, rock and
    /// canopy; and then the weights of the layers, in fours.
    pub(super) paint: Image,
}

impl LandTextures {
    /// A land with more than `largest_texture` samples a side is reduced to that.
    pub fn new(land: &Land, largest_texture: usize) -> Self {
        let window = land.relief.height.window();
        let (low_m, high_m) = window.bounds_m();
        let samples =
            [window.width, window.height].map(|count| count.min(largest_texture).min(LARGEST_SIDE));
        let own = Grid::new(
            [0, 1].map(|axis| high_m[axis] - low_m[axis]),
            samples.map(|count| count as u32),
        )
        .whole();
        let fit = |field: &Field| match samples == [window.width, window.height] {
            true => field.placed(own),
            false => {
                let axis = |axis: usize| Axis {
                    offset: window.first()[axis].into(),
                    step: f64::from(window.last()[axis] - window.first()[axis])
                        / (samples[axis] - 1) as f64,
                };
                field.resampled_along(own, [axis(0), axis(1)])
            }
        };
        let ground = fit(&land.relief.height);
        let even = |value: f32| Field::constant(own, value);
        let water = land
            .relief
            .water
            .as_ref()
            .map_or_else(|| ground.map(|z| z - 1.0), fit);
        let [east, north] = slope::from_gradient(
            &ground.extended(own.grown(1), crate::field::Edge::Slope),
            |east, north| [east, north],
        );
        let depth = Field::zip([&water, &ground], |[water, z]| {
            min(max(water - z, -1.5), 400.0)
        });
        let forest = Forest::new(&land.plants, window);
        let canopy = forest.canopy(own);
        let openness = Field::zip(
            [&light::whole_openness(&ground), &canopy],
            |[open, canopy]| open * (1.0 - 0.15 * canopy),
        );
        let splat = land.splat.as_ref();
        let weights: Vec<Field> = splat
            .iter()
            .flat_map(|splat| &splat.weights)
            .map(fit)
            .collect();
        let materials = splat.map_or(Arc::default(), |splat| splat.materials.clone());
        let color =
            untextured_color(land).map_or(CLAY.map(even), |color| color.each_ref().map(fit));
        let light = land.relief.light.as_ref().map_or(even(1.0), fit);
        let paint = paint(&color, light, &canopy, &weights, &materials);
        // They take a moment to make, which is better spent here than in the first frame.
        botany();

        Self {
            low_m: low_m.into(),
            high_m: high_m.into(),
            range: ground.range(),
            sea_level_m: sea_level(&ground, &water),
            is_endless: window.grid.endless,
            wrap: window.grid.wrap,
            has_color: land.relief.color.is_some(),
            has_light: land.relief.light.is_some(),
            material_image: textures::materials(&materials, largest_texture),
            materials,
            shade: Mutex::default(),
            forest,
            heights: Image::new(
                &[[ground.clone(), water.clone()]],
                TextureFormat::Rg32Float,
                false,
            ),
            surface: Image::new(
                &[[east, north, depth, openness]],
                TextureFormat::Rgba16Float,
                true,
            ),
            paint,
            ground,
            water,
        }
    }

    /// Finds the shadows ahead of the first frame.
    pub fn prepare_for(&self, view: &View) {
        self.shade(sun(view));
    }

    /// How far the surface is below the shade of the sun's lower and upper rims.
    pub(super) fn shade(&self, sun: Sun) -> Arc<Image> {
        let known = || self.shade.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, image)) = known().as_ref().filter(|(earlier, _)| *earlier == sun) {
            return image.clone();
        }
        let grid = self.ground.window().grid;
        let window = if grid.cells() > 1100 {
            grid.level(1024)
        } else {
            grid
        }
        .whole();
        let surface = Field::zip([&self.ground, &self.water], |[ground, water]| {
            max(ground, water)
        })
        .padded(8)
        .resampled(window);
        let slack_m = 0.25 * window.grid.spacing_m() as f32;
        let depths = sun.whole_shade(&surface).map(|rim| {
            Field::zip([&rim, &surface], |[rim, z]| {
                max(rim - z - slack_m, -8.0 * slack_m)
            })
        });
        known()
            .insert((
                sun,
                Arc::new(Image::new(&[depths], TextureFormat::Rg16Float, false)),
            ))
            .1
            .clone()
    }

    pub fn centre_m(&self) -> DVec2 {
        (self.low_m + self.high_m) / 2.0
    }

    pub fn size_m(&self) -> DVec2 {
        self.high_m - self.low_m
    }

    pub fn range(&self) -> Range {
        self.range
    }

    pub fn spacing_m(&self) -> f64 {
        self.ground.window().grid.spacing_m()
    }

    /// The ground, and the higher of the ground and the water.
    pub(super) fn heights_at(&self, position_m: DVec2) -> [f64; 2] {
        // Past its edge it is mirrored or repeats, as the shader's `folded` does it.
        let turns = ((position_m - self.low_m) / self.size_m()).rem_euclid(DVec2::splat(2.0));
        let local = [0, 1].map(|axis| {
            let share = match self.wrap.repeats(axis) {
                true => turns[axis].fract() - 0.5,
                false => 0.5 - (turns[axis] - 1.0).abs(),
            };
            share * self.size_m()[axis]
        });
        let ground = self.ground.at_position(local);
        [ground, max(ground, self.water.at_position(local))].map(f64::from)
    }

    /// 1 well inside the land, and 0 at its border and beyond. The shader's `inside` is the same.
    pub(super) fn inside(&self, position_m: DVec2) -> f64 {
        let inset =
            ((position_m - self.low_m).min(self.high_m - position_m) / self.size_m()).min_element();
        crate::field::math::smoothstep(0.01, 0.1, inset as f32).into()
    }
}

/// `canopy` is how much of the ground is under trees.
fn paint(
    color: &[Field; 3],
    light: Field,
    canopy: &Field,
    weights: &[Field],
    materials: &[Material],
) -> Image {
    /// What a wood looks like from afar, and how well it hides the ground.
    const FOLIAGE: [f32; 3] = [0.032, 0.05, 0.026];
    const HIDING: f32 = 0.6;

    let nothing = Field::constant(canopy.window(), 0.0);
    let share_of = |surfaces: &[Surface]| {
        let mut sum = nothing.clone();
        for (weight, material) in weights.iter().zip(materials) {
            if surfaces.contains(&material.surface) {
                sum = Field::zip([&sum, weight], |[sum, weight]| sum + weight);
            }
        }
        sum
    };

    // A biome has painted its woods already.
    let painted = share_of(&[Surface::Canopy]);
    let unpainted = f32::from(
        !materials
            .iter()
            .any(|material| material.surface == Surface::Canopy),
    );
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        Field::zip([&color[channel], canopy], |[light, canopy]| {
            lerp(unit(light), FOLIAGE[channel], HIDING * unpainted * canopy).sqrt()
        })
    });
    let surfaces = [
        share_of(&[Surface::Grass, Surface::Heath]),
        share_of(&[Surface::Stones]),
        share_of(&[Surface::Rock]),
        Field::zip([&painted, canopy], |[painted, canopy]| {
            painted + unpainted * canopy
        }),
    ];

    let mut layers = vec![[red, green, blue, light], surfaces];
    for first in (0..padded_layers(2 + weights.len().div_ceil(4)) - 2).map(|layer| 4 * layer) {
        layers.push(std::array::from_fn(|index| {
            weights.get(first + index).unwrap_or(&nothing).clone()
        }));
    }
    Image::new(&layers, TextureFormat::Rgba8Unorm, true)
}

/// On a fine grid a splat's colour already shows its textures, which the shader would lay on a
/// second time.
fn untextured_color(land: &Land) -> Option<[Field; 3]> {
    let color = land.relief.color.as_ref()?;
    let window = color[0].window();
    let Some(splat) = land.splat.as_ref().filter(|_| land.colored_by_splat) else {
        return Some(color.clone());
    };
    let textures: Vec<_> = splat
        .materials
        .iter()
        .map(|material| material.baked(window.grid.spacing_m()))
        .collect();
    if textures.iter().all(Option::is_none) {
        return Some(color.clone());
    }
    Some(Field::several(window, |row, outs: &mut [&mut [f32]; 3]| {
        for column in 0..window.width {
            let mut plain = [1e-6; 3];
            let mut textured = [1e-6; 3];
            for ((material, weights), texture) in splat
                .materials
                .iter()
                .zip(&splat.weights)
                .zip(&textures)
                .filter(|((_, weights), _)| weights.at(column, row) > 0.0)
            {
                let tiles = [window.east_m(column), -window.north_m(row)]
                    .map(|metres| metres / f64::from(material.tile_m));
                let detail = texture
                    .as_ref()
                    .map_or([1.0; 3], |(texture, mip)| texture.sample(*mip, tiles));
                for channel in 0..3 {
                    plain[channel] += weights.at(column, row) * material.color.0[channel];
                    textured[channel] +=
                        weights.at(column, row) * material.color.0[channel] * detail[channel];
                }
            }
            for channel in 0..3 {
                outs[channel][column] =
                    color[channel].at(column, row) * plain[channel] / textured[channel]
            }
        }
    }))
}

fn sea_level(ground: &Field, water: &Field) -> Option<f32> {
    let width = ground.window().width;
    let height = ground.window().height;
    let border = (0..width)
        .flat_map(|x| [(x, 0), (x, height - 1)])
        .chain((0..height).flat_map(|y| [(0, y), (width - 1, y)]));
    let mut levels: Vec<f32> = border
        .filter(|&(x, y)| water.at(x, y) > ground.at(x, y))
        .map(|(x, y)| water.at(x, y))
        .collect();
    levels.sort_by(f32::total_cmp);
    (levels.len() * 10 > 2 * (width + height) * 9).then(|| levels[levels.len() / 2])
}
