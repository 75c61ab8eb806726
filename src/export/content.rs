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
            Self::Scalar(port) | Self::Grey(port) | Self::Control(port) | Self::Points(port) => vec![port],
            Self::Color { port, .. } | Self::Normal { height: port, .. } | Self::Weights { splat: port, .. } => {
                vec![port]
            }
            Self::Preview { height, color, light, water } => {
                [Some(height), color, light, water].into_iter().flatten().collect()
            }
        }
    }

    /// `None` for points.
    pub fn pixel(&self) -> Option<Pixel> {
        let of =
            |channels: usize, bytes: bool| Some(if bytes { Pixel::Bytes(channels) } else { Pixel::Floats(channels) });
        match *self {
            Self::Scalar(_) | Self::Control(_) => of(1, false),
            Self::Grey(_) => of(1, true),
            Self::Color { bytes, .. } => of(3, bytes),
            Self::Normal { .. } | Self::Preview { .. } => of(3, true),
            Self::Weights { channels, bytes, .. } => of(channels, bytes),
            Self::Points(_) => None,
        }
    }

    /// The samples that a tile's file holds.
    pub fn extent(&self, tile: Window) -> Window {
        let fewer = usize::from(matches!(self, Self::Weights { centred: true, .. }));
        Window { width: tile.width - fewer, height: tile.height - fewer, ..tile }
    }

    /// One field a channel: 0 to 1 for bytes, and as they are for floats. `value` gives a port with one cell of margin.
    pub fn channels(&self, window: Window, value: &dyn Fn(Port) -> Value) -> Vec<Field> {
        let field = |port: Port| value(port).planes()[0].clone();
        let srgb = |color: [Field; 3]| color.map(|plane| plane.crop(window).map(|light| to_srgb(unit(light)))).to_vec();
        let weights = |port: Port| value(port).planes()[3..].iter().map(|&plane| plane.clone()).collect::<Vec<Field>>();
        match *self {
            Self::Scalar(port) | Self::Grey(port) => vec![field(port).crop(window)],
            Self::Color { port, srgb: true, .. } => value(port).color().map(srgb).unwrap_or_default(),
            Self::Color { port, .. } => value(port).color().iter().flatten().map(|plane| plane.crop(window)).collect(),
            Self::Normal { height, green_up } => {
                slope::normal_map(&field(height).crop(window.grown(1)), green_up, 1.0).to_vec()
            }
            Self::Weights { splat, first, channels, centred, bytes } => {
                let placed = weights(splat)
                    .iter()
                    .take(first + channels)
                    .map(|plane| if centred { cell_means(plane, window) } else { plane.crop(window) })
                    .collect();
                let layers = if bytes { summing_to_255(placed, first) } else { placed[first..].to_vec() };
                layers.into_iter().chain(std::iter::repeat(Field::constant(window, 0.0))).take(channels).collect()
            }
            Self::Control(splat) => {
                vec![control_map(&weights(splat).iter().map(|plane| plane.crop(window)).collect::<Vec<_>>())]
            }
            Self::Preview { height, color, light, water } => {
                let color = color.and_then(|port| value(port).color());
                srgb(
                    Relief {
                        height: field(height).crop(window.grown(1)),
                        color,
                        light: light.map(field),
                        water: water.map(field),
                    }
                    .picture(),
                )
            }
            Self::Points(_) => Vec::new(),
        }
    }
}

fn cell_means(plane: &Field, window: Window) -> Field {
    let corners = [[0, 0], [1, 0], [0, 1], [1, 1]]
        .map(|[x, y]| plane.crop(Window { x: window.x + x, y: window.y + y, ..window }).placed(window));
    Field::zip(corners.each_ref(), |[a, b, c, d]| 0.25 * ((a + b) + (c + d)))
}

/// The layers from `first` on, in whole 255ths. Rounding the running sum makes all layers add up to exactly 255.
fn summing_to_255(layers: Vec<Field>, first: usize) -> Vec<Field> {
    let window = layers[0].window();
    Field::planes(window, layers.len() - first, &|row, outs| {
        let (mut sums, mut unused) = (vec![0.0_f32; window.width], vec![0.0; window.width]);
        for (index, layer) in layers.iter().enumerate() {
            let out = if index < first { &mut unused[..] } else { &mut *outs[index - first] };
            vectorized!(for ((out, sum), weight) in out.iter_mut().zip(&mut sums).zip(layer.row(row)) {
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
        let (mut base, mut overlay) = ((0, 0.0), (0, 0.0));
        for candidate in (0_u32..).zip(layers.iter().map(|layer| layer.at(column, row))) {
            if candidate.1 > base.1 {
                (base, overlay) = (candidate, base);
            } else if candidate.1 > overlay.1 {
                overlay = candidate;
            }
        }
        let blend = u32::from(to_byte(overlay.1 / (base.1 + overlay.1).max(1e-9)));
        f32::from_bits((base.0 << 27) | (if blend == 0 { base.0 } else { overlay.0 } << 22) | (blend << 14))
    })
}

/// Interleaves one row of the channels.
pub fn pack_row(channels: &[Field], row: usize, pixel: Pixel, out: &mut [u8]) {
    #[inline(always)]
    fn bytes<const N: usize>(channels: &[Field], row: usize, out: &mut [u8]) {
        let pixels = out.as_chunks_mut::<N>().0;
        let rows: [&[f32]; N] = std::array::from_fn(|channel| &channels[channel].row(row)[..pixels.len()]);
        for (at, pixel) in pixels.iter_mut().enumerate() {
            (0..N).for_each(|channel| pixel[channel] = to_byte(rows[channel][at]));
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
