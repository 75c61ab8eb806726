//! A piece of land made ready to draw. This is the slow part, so it is done off the UI thread.

use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::daylight::sun;
use super::image::{Image, Texel};
use super::paint::{fitted, paint};
use super::plants::Forest;
use super::textures;
use crate::document::view::View;
use crate::eval::Land;
use crate::field::math::{max, min};
use crate::field::{Field, Grid, Range, Window, Wrap};
use crate::ops::color::Rgb;
use crate::ops::light::Sun;
use crate::ops::material::{Material, Surface};
use crate::ops::{light, slope};
use crate::platform::wire;

/// More than this many samples a side would cost memory and show nothing that a close-up does not.
const LARGEST_SIDE: usize = 4097;

type Shade = (Sun, Arc<Image>);

/// A material without its texture.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Layer {
    pub color: Rgb,
    pub tile_m: f32,
    pub surface: Surface,
}

impl Layer {
    fn of(material: &Material) -> Self {
        Self {
            color: material.color,
            tile_m: material.tile_m,
            surface: material.surface,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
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
    pub(super) layers: Vec<Layer>,
    #[serde(with = "wire::shared")]
    pub(super) material_image: Arc<Image>,
    /// For the last sun that was asked about.
    #[serde(with = "wire::shared")]
    shade: Arc<Mutex<Option<Shade>>>,
    #[serde(with = "wire::shared")]
    pub(super) forest: Arc<Forest>,
    /// How much of the ground is under its trees.
    canopy: Field,
    /// The ground and the water.
    #[serde(with = "wire::shared")]
    pub(super) heights: Arc<Image>,
    /// The slope east and north, the water's depth, and the openness to the sky.
    #[serde(with = "wire::shared")]
    pub(super) surface: Arc<Image>,
    /// The square root of the colour with the baked light; how much is grass, loose stones, rock and
    /// canopy; and then the weights of the layers, in fours.
    #[serde(with = "wire::shared")]
    pub(super) paint: Arc<Image>,
}

impl LandTextures {
    /// A land with more than `largest_texture` samples a side is reduced to that.
    pub fn new(land: &Land, largest_texture: usize) -> Self {
        let window = land.relief.height.window();
        let (low_m, high_m) = window.bounds_m();
        let own = own_window(window, largest_texture);
        let fit = |field: &Field| fitted(field, own);
        let ground = fit(&land.relief.height);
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
        let materials = materials_of(land);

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
            layers: materials.iter().map(Layer::of).collect(),
            shade: Arc::default(),
            forest: Arc::new(forest),
            heights: Arc::new(Image::new(
                &[[ground.clone(), water.clone()]],
                Texel::TwoFloats,
                false,
            )),
            surface: Arc::new(Image::new(
                &[[east, north, depth, openness]],
                Texel::FourHalves,
                true,
            )),
            paint: Arc::new(paint(land, &canopy)),
            canopy,
            ground,
            water,
        }
    }

    /// The same ground, water and plants, in the colours of `land`, which may be on another grid.
    pub fn repainted(&self, land: &Land, largest_texture: usize) -> Self {
        let own = own_window(land.relief.height.window(), largest_texture);
        let materials = materials_of(land);
        Self {
            has_color: land.relief.color.is_some(),
            has_light: land.relief.light.is_some(),
            material_image: textures::materials(&materials, largest_texture),
            layers: materials.iter().map(Layer::of).collect(),
            paint: Arc::new(paint(land, &self.canopy.picked(own))),
            ..self.clone()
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
                Arc::new(Image::new(&[depths], Texel::TwoHalves, false)),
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

/// What `window` covers, as a grid of its own that a texture can hold.
fn own_window(window: Window, largest_texture: usize) -> Window {
    let (low_m, high_m) = window.bounds_m();
    let samples = [window.width, window.height]
        .map(|count| count.min(largest_texture).min(LARGEST_SIDE) as u32);
    Grid::new([0, 1].map(|axis| high_m[axis] - low_m[axis]), samples).whole()
}

fn materials_of(land: &Land) -> Arc<[Material]> {
    land.splat
        .as_ref()
        .map_or(Arc::default(), |splat| splat.materials.clone())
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
