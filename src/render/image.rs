//! Images on their way to the graphics device.

use glam::Vec4;
use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use wgpu::util::DeviceExt;

use super::Gpu;
use crate::field::math::to_byte;
use crate::field::rows::update;
use crate::field::simd::vectorized;
use crate::field::stored::Run;
use crate::field::{Field, Window};

/// Less than this is done sooner than another thread wakes.
const SAMPLES_PER_JOB: usize = 16_384;
/// A little less than the largest half-float.
const LARGEST_HALF: f32 = 60_000.0;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Texel {
    FourBytes,
    TwoHalves,
    FourHalves,
    TwoFloats,
    FourFloats,
}

impl Texel {
    fn format(self) -> wgpu::TextureFormat {
        match self {
            Self::FourBytes => wgpu::TextureFormat::Rgba8Unorm,
            Self::TwoHalves => wgpu::TextureFormat::Rg16Float,
            Self::FourHalves => wgpu::TextureFormat::Rgba16Float,
            Self::TwoFloats => wgpu::TextureFormat::Rg32Float,
            Self::FourFloats => wgpu::TextureFormat::Rgba32Float,
        }
    }
}

/// Layers of equal size, each followed by its mipmaps.
#[derive(Serialize, Deserialize)]
pub struct Image {
    size: [usize; 2],
    layers: usize,
    mips: usize,
    texel: Texel,
    bytes: Run<u8>,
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
        if window.width == 1 {
            out[0] = 0.5 * (upper[0] + lower[0]);
        }
        let pairs = upper.as_chunks().0.iter().zip(lower.as_chunks().0);
        for (out, ([a, b], [c, d])) in out.iter_mut().zip(pairs) {
            *out = 0.25 * ((a + b) + (c + d));
        }
    })
}

impl Image {
    /// From the channels of each layer.
    pub fn new<const N: usize>(layers: &[[Field; N]], texel: Texel, with_mips: bool) -> Self {
        let window = layers[0][0].window();
        let mips = if with_mips {
            window.width.max(window.height).ilog2() as usize + 1
        } else {
            1
        };
        let pixel_bytes = texel
            .format()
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
                    .with_min_len(SAMPLES_PER_JOB.div_ceil(window.width))
                    .enumerate()
                    .for_each(|(row, out)| {
                        encode_row(channels.each_ref().map(|channel| channel.row(row)), out);
                    });
            }
        }
        Self {
            size: [window.width, window.height],
            layers: layers.len(),
            mips,
            texel,
            bytes: Run(bytes),
        }
    }

    /// Square layers of eight-bit channels, with mipmaps. `side` is a power of two, and `texel` is
    /// given the layer, the column and the row.
    pub fn of_texels(
        side: usize,
        layers: usize,
        texel: &(dyn Fn(usize, usize, usize) -> [f32; 4] + Sync),
    ) -> Self {
        let with_mips = |layer: usize| {
            let mut texels: Vec<[u8; 4]> = Vec::new();
            let mut level = vec![[0; 4]; side * side];
            level.par_chunks_mut(side).enumerate().for_each(|(y, row)| {
                for (x, out) in row.iter_mut().enumerate() {
                    for (out, share) in out.iter_mut().zip(texel(layer, x, y)) {
                        *out = to_byte(share);
                    }
                }
            });
            while !level.is_empty() {
                texels.extend_from_slice(&level);
                level = halved_texels(&level);
            }
            texels
        };
        let texels: Vec<Vec<[u8; 4]>> = (0..layers).into_par_iter().map(with_mips).collect();
        Self {
            size: [side; 2],
            layers,
            mips: side.ilog2() as usize + 1,
            texel: Texel::FourBytes,
            bytes: Run(texels.concat().into_flattened()),
        }
    }

    /// A table for a shader to look things up in.
    pub fn of_vectors(size: [usize; 2], vectors: &[Vec4]) -> Self {
        Self {
            size,
            layers: 1,
            mips: 1,
            texel: Texel::FourFloats,
            bytes: Run(bytemuck::cast_slice(vectors).to_vec()),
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
            format: self.texel.format(),
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        gpu.device
            .create_texture_with_data(
                &gpu.queue,
                &descriptor,
                wgpu::util::TextureDataOrder::LayerMajor,
                &self.bytes.0,
            )
            .create_view(&Default::default())
    }
}

/// Interleaves a row of each channel, in as many bytes a sample as `out` has room for.
fn encode_row<const N: usize>(rows: [&[f32]; N], out: &mut [u8]) {
    let width = rows[0].len();
    let mut texels = vec![[0.0; N]; width];
    vectorized!({
        let mut runs = rows;
        for channel in 0..N {
            runs[channel] = &rows[channel][..texels.len()];
        }
        for at in 0..texels.len() {
            for channel in 0..N {
                texels[at][channel] = runs[channel][at];
            }
        }
    });

    let floats = texels.as_flattened_mut();
    match out.len() / floats.len() {
        1 => vectorized!(for (out, &value) in out.iter_mut().zip(&*floats) {
            *out = to_byte(value);
        }),
        2 => {
            update(floats, [], |value, []| {
                value.clamp(-LARGEST_HALF, LARGEST_HALF)
            });
            let mut halves = vec![half::f16::ZERO; floats.len()];
            halves.convert_from_f32_slice(floats);
            out.copy_from_slice(bytemuck::cast_slice(halves.reinterpret_cast()));
        }
        _ => out.copy_from_slice(bytemuck::cast_slice(floats)),
    }
}

fn halved_texels(above: &[[u8; 4]]) -> Vec<[u8; 4]> {
    let side = above.len().isqrt() / 2;
    let mut texels = Vec::with_capacity(side * side);
    for y in 0..side {
        for x in 0..side {
            let first = 4 * side * y + 2 * x;
            // Halves are rounded up and down by turns, or each level would be brighter than the last.
            let mut sums = [1 + (y * side + x + y) as u16 % 2; 4];
            for step in [0, 1, 2 * side, 2 * side + 1] {
                for (sum, code) in sums.iter_mut().zip(above[first + step]) {
                    *sum += u16::from(code);
                }
            }
            texels.push(sums.map(|sum| (sum / 4) as u8));
        }
    }
    texels
}

/// OpenGL takes one layer for a plain texture, and any multiple of six for a cube.
pub fn padded_layers(layers: usize) -> usize {
    layers.max(2) + usize::from(layers.max(2).is_multiple_of(6))
}
