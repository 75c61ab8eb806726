//! Images on their way to the graphics device.

use glam::Vec4;
use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;
use wgpu::util::DeviceExt;

use super::Gpu;
use crate::field::math::unit;
use crate::field::{Field, Window};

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

    /// Square layers of eight-bit channels, with mipmaps. `side` is a power of two, and `texel` is
    /// given the layer, the column and the row.
    pub fn of_texels(
        side: usize,
        layers: usize,
        texel: &(dyn Fn(usize, usize, usize) -> [f32; 4] + Sync),
    ) -> Self {
        let mut texels: Vec<[u8; 4]> = Vec::new();
        for layer in 0..layers {
            let mut level = vec![[0; 4]; side * side];
            level.par_chunks_mut(side).enumerate().for_each(|(y, row)| {
                for (x, out) in row.iter_mut().enumerate() {
                    encode(&texel(layer, x, y), out);
                }
            });
            while !level.is_empty() {
                texels.extend_from_slice(&level);
                level = halved_texels(&level);
            }
        }
        Self {
            size: [side; 2],
            layers,
            mips: side.ilog2() as usize + 1,
            format: wgpu::TextureFormat::Rgba8Unorm,
            bytes: texels.into_flattened(),
        }
    }

    /// A table for a shader to look things up in.
    pub fn of_vectors(size: [usize; 2], vectors: &[Vec4]) -> Self {
        Self {
            size,
            layers: 1,
            mips: 1,
            format: wgpu::TextureFormat::Rgba32Float,
            bytes: bytemuck::cast_slice(vectors).to_vec(),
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

fn halved_texels(above: &[[u8; 4]]) -> Vec<[u8; 4]> {
    let side = above.len().isqrt() / 2;
    let mean = |index: usize| {
        let first = 4 * side * (index / side) + 2 * (index % side);
        let corners = [0, 1, 2 * side, 2 * side + 1].map(|step| above[first + step]);
        // Halves are rounded up and down by turns, or each level would be brighter than the last.
        let rounding = 1 + (index + index / side) as u16 % 2;
        [0, 1, 2, 3].map(|channel| {
            ((corners
                .iter()
                .map(|texel| u16::from(texel[channel]))
                .sum::<u16>()
                + rounding)
                / 4) as u8
        })
    };
    (0..side * side).map(mean).collect()
}

/// OpenGL takes one layer for a plain texture, and any multiple of six for a cube.
pub fn padded_layers(layers: usize) -> usize {
    layers.max(2) + usize::from(layers.max(2).is_multiple_of(6))
}
