//! What a file holds, and how evaluated maps become its samples.

use crate::document::Port;
use crate::field::math::{split, unit};
use crate::field::simd::vectorized;
use crate::field::{Field, Window};
use crate::io::write::Pixel;
use crate::node::Value;
use crate::ops::color::to_srgb;
use crate::ops::relief::Relief;
use crate::ops::slope;

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// A height or a mask, at full precision.
    Scalar(Port),
    /// A mask in 8 bits.
    Grey(Port),
    /// As sRGB or as linear light; as bytes or as floats.
    Color {
        port: Port,
        srgb: bool,
        bytes: bool,
    },
    Normal {
        height: Port,
        green_up: bool,
    },
    /// `channels` layers from `first`. With `centred`, a sample lies in the middle of each cell.
    Weights {
        splat: Port,
        first: usize,
        channels: usize,
        centred: bool,
        bytes: bool,
    },
    /// Terrain3D's control map.
    Control(Port),
    Preview {
        height: Port,
        color: Option<Port>,
        light: Option<Port>,
        water: Option<Port>,
    },
    Points(Port),
}

impl Content {
    pub fn ports(&self) -> Vec<Port> {
        match *self {
            Self::Scalar(port) | Self::Grey(port) | Self::Control(port) | Self::Points(port) => {
                vec![port]
            }
            Self::Color { port, .. }
            | Self::Normal { height: port, .. }
            | Self::Weights { splat: port, .. } => {
                vec![port]
            }
            Self::Preview {
                height,
                color,
                light,
                water,
            } => [Some(height), color, light, water]
                .into_iter()
                .flatten()
                .collect(),
        }
    }

    /// `None` for points.
    pub fn pixel(&self) -> Option<Pixel> {
        let (channels, bytes) = match *self {
            Self::Scalar(_) | Self::Control(_) => (1, false),
            Self::Grey(_) => (1, true),
            Self::Color { bytes, .. } => (3, bytes),
            Self::Normal { .. } | Self::Preview { .. } => (3, true),
            Self::Weights {
                channels, bytes, ..
            } => (channels, bytes),
            Self::Points(_) => return None,
        };
        Some(if bytes {
            Pixel::Bytes(channels)
        } else {
            Pixel::Floats(channels)
        })
    }

    /// The samples that a tile's file holds.
    pub fn extent(&self, tile: Window) -> Window {
        let fewer = usize::from(matches!(self, Self::Weights { centred: true, .. }));
        Window {
            width: tile.width - fewer,
            height: tile.height - fewer,
            ..tile
        }
    }

    /// One field a channel: 0 to 1 for bytes, and as they are for floats. `value` gives a port with
    /// one cell of margin.
    pub fn channels(&self, window: Window, value: &dyn Fn(Port) -> Value) -> Vec<Field> {
        let field = |port: Port| {
            value(port)
                .into_field()
                .expect("the input takes a height or a mask")
        };
        let color = |port: Port| value(port).color().expect("the input takes a colour");
        let weights = |port: Port| {
            value(port)
                .into_splat()
                .expect("the input takes a splat")
                .weights
        };
        let cropped = |planes: &[Field]| -> Vec<Field> {
            planes.iter().map(|plane| plane.crop(window)).collect()
        };

        match *self {
            Self::Scalar(port) | Self::Grey(port) => vec![field(port).crop(window)],
            Self::Color {
                port, srgb: true, ..
            } => in_srgb(&cropped(&color(port))),
            Self::Color { port, .. } => cropped(&color(port)),
            Self::Normal { height, green_up } => {
                slope::normal_map(&field(height).crop(window.grown(1)), green_up, 1.0).to_vec()
            }
            Self::Weights {
                splat,
                first,
                channels,
                centred,
                bytes,
            } => {
                let mut layers = weights(splat);
                layers.truncate(first + channels);
                for layer in &mut layers {
                    *layer = if centred {
                        cell_means(layer, window)
                    } else {
                        layer.crop(window)
                    };
                }

                let mut own = if bytes {
                    summing_to_255(&layers, first)
                } else {
                    layers.split_off(first)
                };
                own.resize(channels, Field::constant(window, 0.0));
                own
            }
            Self::Control(splat) => vec![control_map(&cropped(&weights(splat)))],
            Self::Preview {
                height,
                color: paint,
                light,
                water,
            } => {
                let relief = Relief {
                    height: field(height).crop(window.grown(1)),
                    color: paint.map(color),
                    light: light.map(field),
                    water: water.map(field),
                };
                in_srgb(&cropped(&relief.picture()))
            }
            Self::Points(_) => Vec::new(),
        }
    }
}

fn in_srgb(planes: &[Field]) -> Vec<Field> {
    planes
        .iter()
        .map(|plane| plane.map(|light| to_srgb(unit(light))))
        .collect()
}

/// The mean of the four samples at the corners of each cell.
fn cell_means(plane: &Field, window: Window) -> Field {
    let shifted = |[x, y]: [i32; 2]| {
        plane
            .crop(Window {
                x: window.x + x,
                y: window.y + y,
                ..window
            })
            .placed(window)
    };
    let corners = [[0, 0], [1, 0], [0, 1], [1, 1]].map(shifted);
    Field::zip(corners.each_ref(), |[a, b, c, d]| {
        0.25 * ((a + b) + (c + d))
    })
}

/// The layers from `first` on, in whole 255ths. Rounding the running sum makes all layers add up to
/// exactly 255.
fn summing_to_255(layers: &[Field], first: usize) -> Vec<Field> {
    let window = layers[0].window();
    Field::planes(window, layers.len() - first, &|row, outs| {
        let mut sums = vec![0.0_f32; window.width];
        let mut unused = vec![0.0; window.width];
        for (index, layer) in layers.iter().enumerate() {
            let out = if index < first {
                &mut unused[..]
            } else {
                &mut *outs[index - first]
            };
            let samples = out.iter_mut().zip(&mut sums).zip(layer.row(row));
            vectorized!(for ((out, sum), weight) in samples {
                let before = to_byte(*sum);
                *sum += weight;
                *out = f32::from(to_byte(*sum).saturating_sub(before)) / 255.0;
            });
        }
    })
}

#[inline(always)]
fn to_byte(value: f32) -> u8 {
    split(255.0 * unit(value) + 0.5).0 as u8
}

/// The strongest layer, the second strongest and the blend between them, as the bits of a float.
fn control_map(layers: &[Field]) -> Field {
    Field::from_cells(layers[0].window(), |column, row| {
        // Each is a layer's number and its weight.
        let mut base = (0, 0.0);
        let mut overlay = (0, 0.0);
        for candidate in (0_u32..).zip(layers.iter().map(|layer| layer.at(column, row))) {
            if candidate.1 > base.1 {
                overlay = base;
                base = candidate;
            } else if candidate.1 > overlay.1 {
                overlay = candidate;
            }
        }

        let blend = u32::from(to_byte(overlay.1 / (base.1 + overlay.1).max(1e-9)));
        let second = if blend == 0 { base.0 } else { overlay.0 };
        f32::from_bits((base.0 << 27) | (second << 22) | (blend << 14))
    })
}

/// Interleaves one row of the channels.
pub fn pack_row(channels: &[Field], row: usize, pixel: Pixel, out: &mut [u8]) {
    #[inline(always)]
    fn bytes<const N: usize>(channels: &[Field], row: usize, out: &mut [u8]) {
        let pixels = out.as_chunks_mut::<N>().0;
        let rows: [&[f32]; N] =
            std::array::from_fn(|channel| &channels[channel].row(row)[..pixels.len()]);
        for (at, pixel) in pixels.iter_mut().enumerate() {
            for channel in 0..N {
                pixel[channel] = to_byte(rows[channel][at]);
            }
        }
    }

    match pixel {
        Pixel::Bytes(1) => vectorized!(bytes::<1>(channels, row, out)),
        Pixel::Bytes(3) => vectorized!(bytes::<3>(channels, row, out)),
        Pixel::Bytes(_) => vectorized!(bytes::<4>(channels, row, out)),
        Pixel::Floats(1) => out.copy_from_slice(bytemuck::cast_slice(channels[0].row(row))),
        Pixel::Floats(count) => {
            for (at, sample) in out.as_chunks_mut().0.iter_mut().enumerate() {
                *sample = channels[at % count].at(at / count, row).to_ne_bytes();
            }
        }
    }
}
