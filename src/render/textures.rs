//! The noise that every scene shares, and the textures of a splat's materials.

use std::f32::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use glam::Vec2;
use image::imageops::{self, FilterType};
use image::{ImageBuffer, Pixel};
use rayon::prelude::*;

use super::image::{Image, padded_layers};
use crate::field::math::{random, reseed};
use crate::ops::color::luminance;
use crate::ops::maps::{Maps, linear_codes};
use crate::ops::material::Material;

/// The most texels in all the materials' textures together. Larger images are reduced to fit.
const MOST_TEXELS: usize = 6 * 2048 * 2048;

/// Four independent channels of tiling noise, around one half. It is a sum of waves that run in all
/// directions, so unlike noise on a lattice it has no grain.
pub fn noise() -> Image {
    const SIDE: usize = 256;
    const WAVES: u32 = 96;
    /// The longest wave's cycles across the tile, and the doublings up to the shortest's.
    const LONGEST: f32 = 2.2;
    const OCTAVES: f32 = 4.8;
    /// The standard deviation.
    const SPREAD: f32 = 0.16;

    let sines: Vec<f32> = (0..SIDE)
        .map(|step| (TAU * step as f32 / SIDE as f32).sin())
        .collect();
    let channels = [0, 1, 2, 3].map(|channel| {
        let mut waves = Vec::new();
        for index in 0..WAVES {
            let seed = reseed(channel, index);
            let cycles = LONGEST * (OCTAVES * index as f32 / WAVES as f32).exp2();
            let whole = (cycles * Vec2::from_angle(2.4 * index as f32 + random(seed, 0))).round();
            let steps = whole
                .to_array()
                .map(|cycles| cycles.rem_euclid(SIDE as f32) as usize);
            waves.push((steps, seed as usize % SIDE, cycles.powf(-0.8)));
        }
        let variance: f32 = waves.iter().map(|(.., height)| 0.5 * height * height).sum();
        (waves, SPREAD / variance.sqrt())
    });

    Image::of_texels(SIDE, 1, &|_, x, y| {
        channels.each_ref().map(|(waves, gain)| {
            let wave = |&([across, down], phase, height): &([usize; 2], usize, f32)| {
                height * sines[(across * x + down * y + phase) % SIDE]
            };
            0.5 + gain * waves.iter().map(wave).sum::<f32>()
        })
    })
}

/// The last set is kept, since an edit seldom changes the materials.
pub fn materials(materials: &[Material], largest_texture: usize) -> Arc<Image> {
    type Made = (Vec<Arc<Maps>>, Arc<Image>);
    static LAST: Mutex<Option<Made>> = Mutex::new(None);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);

    let maps: Vec<Arc<Maps>> = materials.par_iter().map(Material::maps).collect();
    if let Some((made_from, image)) = last().as_ref()
        && made_from
            .iter()
            .map(Arc::as_ptr)
            .eq(maps.iter().map(Arc::as_ptr))
    {
        return image.clone();
    }
    let image = Arc::new(material_layers(&maps, largest_texture));
    if !maps.is_empty() {
        *last() = Some((maps, image.clone()));
    }
    image
}

fn fitted<P: Pixel + 'static>(
    image: &ImageBuffer<P, Vec<P::Subpixel>>,
    side: u32,
) -> ImageBuffer<P, Vec<P::Subpixel>> {
    imageops::resize(image, side, side, FilterType::Triangle)
}

/// Two layers for each material. One has its colour, at a third of its ratio to the mean, and its
/// height about one half. The other has its normal, its brightness and its roughness.
fn material_layers(all: &[Arc<Maps>], largest_texture: usize) -> Image {
    let widest = all
        .iter()
        .map(|maps| maps.color.width().max(maps.color.height()))
        .max();
    let room = (MOST_TEXELS / all.len().max(1))
        .isqrt()
        .min(largest_texture);
    let side = widest
        .unwrap_or(1)
        .next_power_of_two()
        .min(1 << room.ilog2());

    let fit = |maps: &Arc<Maps>| {
        let height = fitted(&maps.height, side);
        let level = height.iter().map(|&code| f64::from(code)).sum::<f64>() / height.len() as f64;
        let images = (
            fitted(&maps.color, side),
            fitted(&maps.normal, side),
            fitted(&maps.roughness, side),
            height,
        );
        (images, maps.mean, level as f32)
    };
    let all: Vec<_> = all.par_iter().map(fit).collect();

    let linear = linear_codes();
    Image::of_texels(
        side as usize,
        padded_layers(2 * all.len()),
        &|layer, x, y| {
            let Some(((color, normal, roughness, height), mean, level)) = all.get(layer / 2) else {
                return [0.5; 4];
            };
            let at = (x as u32, y as u32);
            let share = |code: u8| f32::from(code) / 255.0;
            let [red, green, blue] = [0, 1, 2].map(|channel| {
                linear[usize::from(color[at][channel])] / mean.0[channel].max(1e-4) / 3.0
            });
            match layer % 2 {
                0 => [
                    red,
                    green,
                    blue,
                    0.5 + (f32::from(height[at][0]) - level) / 65_535.0,
                ],
                _ => [
                    share(normal[at][0]),
                    share(normal[at][1]),
                    luminance([red, green, blue]),
                    share(roughness[at][0]),
                ],
            }
        },
    )
}
