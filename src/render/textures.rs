//! Images on their way to the graphics device, and the ones that every scene shares.

use std::sync::{Arc, Mutex, PoisonError};

use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;
use wgpu::util::DeviceExt;

use super::Gpu;
use crate::field::math::{fraction, hash, lerp, smoothstep, unit};
use crate::field::{Field, Window};
use crate::ops::color::luminance;
use crate::ops::material::{Material, TEXTURE_SIDE, Texel, Texture};
use crate::ops::splat::MAX_LAYERS;

/// Layers of equal size, each followed by its mipmaps.
pub struct Image {
    size: [usize; 2],
    layers: usize,
    mips: usize,
    format: wgpu::TextureFormat,
    bytes: Vec<u8>,
}

fn halved(field: &Field) -> Field {
    let window = field.window();
    let half = Window {
        width: (window.width / 2).max(1),
        height: (window.height / 2).max(1),
        ..window
    };
    Field::from_rows(half, |row, out| {
        let [upper, lower] = [0, 1].map(|step| field.row((2 * row + step).min(window.height - 1)));
        let east = usize::from(window.width > 1);
        for (at, out) in out.iter_mut().enumerate() {
            *out = 0.25
                * ((upper[2 * at] + upper[2 * at + east]) + (lower[2 * at] + lower[2 * at + east]))
        }
    })
}

impl Image {
    /// From the channels of each layer. `format` is 8-bit, half-float or float.
    pub fn new<const N: usize>(
        layers: &[[Field; N]],
        format: wgpu::TextureFormat,
        with_mips: bool,
    ) -> Self {
        let window = layers[0][0].window();
        let mips = if with_mips {
            window.width.max(window.height).ilog2() as usize + 1
        } else {
            1
        };
        let pixel_bytes = format
            .block_copy_size(None)
            .expect("a colour format has a size") as usize;
        let mut bytes = Vec::new();
        for layer in layers {
            for channels in std::iter::successors(Some(layer.clone()), |channels| {
                Some(channels.each_ref().map(halved))
            })
            .take(mips)
            {
                let start = bytes.len();
                let window = channels[0].window();
                bytes.resize(start + window.count() * pixel_bytes, 0);
                bytes[start..]
                    .par_chunks_mut(window.width * pixel_bytes)
                    .with_min_len(16)
                    .enumerate()
                    .for_each(|(row, out)| {
                        let rows = channels.each_ref().map(|channel| channel.row(row));
                        let floats = (0..window.width)
                            .map(|at| std::array::from_fn(|channel| rows[channel][at]))
                            .collect::<Vec<[f32; N]>>()
                            .into_flattened();
                        encode(&floats, out);
                    });
            }
        }
        Self {
            size: [window.width, window.height],
            layers: layers.len(),
            mips,
            format,
            bytes,
        }
    }

    pub fn upload(&self, gpu: &Gpu) -> wgpu::TextureView {
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: self.size[0] as u32,
                height: self.size[1] as u32,
                depth_or_array_layers: self.layers as u32,
            },
            mip_level_count: self.mips as u32,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: self.format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        gpu.device
            .create_texture_with_data(
                &gpu.queue,
                &descriptor,
                wgpu::util::TextureDataOrder::LayerMajor,
                &self.bytes,
            )
            .create_view(&Default::default())
    }
}

fn encode(floats: &[f32], out: &mut [u8]) {
    match out.len() / floats.len() {
        1 => out.iter_mut().zip(floats).for_each(|(out, &value)| {
            *out = crate::field::math::split(255.0 * unit(value) + 0.5).0 as u8
        }),
        2 => {
            let mut halves = vec![half::f16::ZERO; floats.len()];
            halves.convert_from_f32_slice(
                &floats
                    .iter()
                    .map(|value| value.clamp(-60_000.0, 60_000.0))
                    .collect::<Vec<_>>(),
            );
            out.copy_from_slice(bytemuck::cast_slice(halves.reinterpret_cast()));
        }
        _ => out.copy_from_slice(bytemuck::cast_slice(floats)),
    }
}

/// Somewhere for samples that lie on no world.
pub fn plain_window(width: usize, height: usize) -> Window {
    Window {
        width,
        height,
        ..crate::field::Grid::new([1.0; 2], [2; 2]).whole()
    }
}

/// Four independent channels of tiling fractal noise, around one half.
pub fn noise() -> Image {
    const SIDE: usize = 256;
    let octave = |x: usize, y: usize, cells: usize, seed: u32| {
        let step = SIDE / cells;
        let at = |across: usize, down: usize| {
            fraction(hash(
                seed,
                ((x / step + across) % cells) as i32,
                ((y / step + down) % cells) as i32,
            )) - 0.5
        };
        let [across, down] = [x, y].map(|at| smoothstep(0.0, step as f32, (at % step) as f32));
        lerp(
            lerp(at(0, 0), at(1, 0), across),
            lerp(at(0, 1), at(1, 1), across),
            down,
        )
    };
    let channel = |channel: u32| {
        // Shifting each octave keeps their lattices from lining up.
        let term = |x: usize, y: usize, index: usize| {
            octave(
                (x + 37 * index) % SIDE,
                (y + 91 * index) % SIDE,
                8 << index,
                8 * channel + index as u32,
            ) * 0.55_f32.powi(index as i32)
        };
        Field::from_cells(plain_window(SIDE, SIDE), |x, y| {
            0.5 + 0.62 * (0..5).map(|index| term(x, y, index)).sum::<f32>()
        })
    };
    Image::new(
        &[[0, 1, 2, 3].map(channel)],
        wgpu::TextureFormat::Rgba8Unorm,
        true,
    )
}

/// The last set is kept, since an edit seldom changes the materials.
pub fn materials(materials: &[Material]) -> Arc<Image> {
    type Made = (Vec<Arc<Texture>>, Arc<Image>);
    static LAST: Mutex<Option<Made>> = Mutex::new(None);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let textures: Vec<Arc<Texture>> = materials.iter().map(Material::texture).collect();
    let known = last().clone().filter(|(made_from, _)| {
        made_from
            .iter()
            .map(Arc::as_ptr)
            .eq(textures.iter().map(Arc::as_ptr))
    });
    let image = known.map_or_else(|| Arc::new(material_layers(&textures)), |(_, image)| image);
    if !textures.is_empty() {
        *last() = Some((textures, image.clone()));
    }
    image
}

/// Two layers for each texture: its colour at a third of its value and its bump, then its bump's
/// slopes and its brightness.
fn material_layers(textures: &[Arc<Texture>]) -> Image {
    const BUMP_SLOPE: f32 = 9.0;
    let side = if textures.is_empty() { 1 } else { TEXTURE_SIDE };
    let layers = |texture: &Arc<Texture>| {
        let texel = |x: usize, y: usize| -> Texel { texture.mips[0][y % side * side + x % side] };
        let plane = |value: &(dyn Fn(usize, usize) -> f32 + Sync)| {
            Field::from_cells(plain_window(side, side), value)
        };
        let bump = plane(&|x, y| texel(x, y)[3]);
        let [red, green, blue] = [0, 1, 2].map(|channel| plane(&|x, y| texel(x, y)[channel] / 3.0));
        let across =
            plane(&|x, y| 0.5 + BUMP_SLOPE * (texel(x + 1, y)[3] - texel(x + side - 1, y)[3]));
        let down =
            plane(&|x, y| 0.5 + BUMP_SLOPE * (texel(x, y + 1)[3] - texel(x, y + side - 1)[3]));
        let brightness = Field::zip([&red, &green, &blue], luminance);
        [
            [red, green, blue, bump.clone()],
            [across, down, brightness, bump],
        ]
    };
    let mut all: Vec<[Field; 4]> = textures.iter().take(MAX_LAYERS).flat_map(layers).collect();
    // OpenGL takes one layer for a plain texture, and any multiple of six for a cube.
    while all.len() < 2 || all.len().is_multiple_of(6) {
        all.push(std::array::repeat(Field::constant(
            plain_window(side, side),
            0.5,
        )));
    }
    Image::new(&all, wgpu::TextureFormat::Rgba8Unorm, true)
}
