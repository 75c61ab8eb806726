//! Paints egui's triangles on the processor, as its shader does on a graphics card.

use std::collections::HashMap;
use std::ops::Range;

use eframe::egui::epaint::{ImageData, Primitive, Vertex};
use eframe::egui::{
    ClippedPrimitive, Color32, ColorImage, TextureFilter, TextureId, TexturesDelta,
};
use glam::{Vec2, Vec4};
use rayon::prelude::*;

/// The rows that one thread paints at a time.
const BAND_ROWS: usize = 96;

struct Texture {
    image: ColorImage,
    is_smooth: bool,
}

#[derive(Default)]
pub struct Painter(HashMap<TextureId, Texture>);

/// Some rows of the window, each pixel as `0x00RRGGBB`.
struct Band<'a> {
    pixels: &'a mut [u32],
    width: usize,
    first_row: usize,
}

/// The pixels that may be painted.
struct Clip {
    columns: Range<usize>,
    rows: Range<usize>,
}

impl Painter {
    /// Before a frame is painted.
    pub fn set_textures(&mut self, delta: &TexturesDelta) {
        for (id, change) in &delta.set {
            let ImageData::Color(image) = &change.image;
            match (change.pos, self.0.get_mut(id)) {
                (Some([left, top]), Some(texture)) => {
                    for (row, pixels) in image.pixels.chunks(image.width()).enumerate() {
                        let first = (top + row) * texture.image.width() + left;
                        texture.image.pixels[first..][..pixels.len()].copy_from_slice(pixels);
                    }
                }
                _ => {
                    let is_smooth = change.options.magnification == TextureFilter::Linear;
                    self.0.insert(
                        *id,
                        Texture {
                            image: (**image).clone(),
                            is_smooth,
                        },
                    );
                }
            }
        }
    }

    /// After it.
    pub fn free_textures(&mut self, delta: &TexturesDelta) {
        for id in &delta.free {
            self.0.remove(id);
        }
    }

    pub fn paint(
        &self,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
        pixels: &mut [u32],
        width: usize,
    ) {
        let bands = pixels.par_chunks_mut(BAND_ROWS * width).enumerate();
        bands.for_each(|(index, pixels)| {
            pixels.fill(0);
            let mut band = Band {
                pixels,
                width,
                first_row: index * BAND_ROWS,
            };
            for primitive in primitives {
                self.paint_mesh(&mut band, primitive, pixels_per_point);
            }
        });
    }

    fn paint_mesh(&self, band: &mut Band<'_>, primitive: &ClippedPrimitive, scale: f32) {
        let Primitive::Mesh(mesh) = &primitive.primitive else {
            return;
        };
        let Some(texture) = self.0.get(&mesh.texture_id) else {
            return;
        };

        let rect = primitive.clip_rect * scale;
        let end_row = band.first_row + band.pixels.len() / band.width;
        let clip = Clip {
            columns: covered(rect.left(), rect.right(), &(0..band.width)),
            rows: covered(rect.top(), rect.bottom(), &(band.first_row..end_row)),
        };
        for indices in mesh.indices.as_chunks::<3>().0 {
            let corners = indices.map(|index| mesh.vertices[index as usize]);
            band.paint_triangle(corners, scale, texture, &clip);
        }
    }
}

/// The pixels whose middles lie from `low` up to `high`. So two triangles that share an edge share no
/// pixel, and leave none out.
fn covered(low: f32, high: f32, within: &Range<usize>) -> Range<usize> {
    let first_after = |edge: f32| {
        ((edge - 0.5).ceil() as usize)
            .max(within.start)
            .min(within.end)
    };
    first_after(low)..first_after(high)
}

/// From 0 to 255, already multiplied by alpha.
fn channels(color: Color32) -> Vec4 {
    Vec4::from_array(color.to_array().map(f32::from))
}

impl Band<'_> {
    fn paint_triangle(
        &mut self,
        mut corners: [Vertex; 3],
        scale: f32,
        texture: &Texture,
        clip: &Clip,
    ) {
        corners.sort_by(|a, b| a.pos.y.total_cmp(&b.pos.y));
        let [top, middle, bottom] =
            corners.map(|corner| scale * Vec2::new(corner.pos.x, corner.pos.y));
        let rows = covered(top.y, bottom.y, &clip.rows);
        let area = (middle - top).perp_dot(bottom - top);
        if rows.is_empty() || area == 0.0 {
            return;
        }

        let colors = corners.map(|corner| channels(corner.color) / 255.0);
        let uvs = corners.map(|corner| Vec2::new(corner.uv.x, corner.uv.y));
        let shade = |at: Vec2| {
            let second = (at - top).perp_dot(bottom - top) / area;
            let third = (middle - top).perp_dot(at - top) / area;
            let color =
                colors[0] + second * (colors[1] - colors[0]) + third * (colors[2] - colors[0]);
            color * texture.sample(uvs[0] + second * (uvs[1] - uvs[0]) + third * (uvs[2] - uvs[0]))
        };
        // Panels, which are most of the window, have one colour.
        let even = (colors == [colors[0]; 3] && uvs == [uvs[0]; 3]).then(|| shade(top));

        for row in rows {
            let y = row as f32 + 0.5;
            let crossing =
                |from: Vec2, to: Vec2| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
            let long = crossing(top, bottom);
            let short = if y < middle.y {
                crossing(top, middle)
            } else {
                crossing(middle, bottom)
            };

            let pixels = &mut self.pixels[(row - self.first_row) * self.width..];
            for column in covered(long.min(short), long.max(short), &clip.columns) {
                let color = even.unwrap_or_else(|| shade(Vec2::new(column as f32 + 0.5, y)));
                pixels[column] = blended(color, pixels[column]);
            }
        }
    }
}

fn blended(over: Vec4, under: u32) -> u32 {
    let [_, red, green, blue] = under.to_be_bytes().map(f32::from);
    let sum = over + (1.0 - over.w / 255.0) * Vec4::new(red, green, blue, 0.0) + 0.5;
    u32::from_be_bytes([0, sum.x as u8, sum.y as u8, sum.z as u8])
}

impl Texture {
    fn sample(&self, uv: Vec2) -> Vec4 {
        let [width, height] = self.image.size;
        let texel = |x: usize, y: usize| {
            channels(self.image.pixels[y.min(height - 1) * width + x.min(width - 1)])
        };
        let at = uv * Vec2::new(width as f32, height as f32);
        if !self.is_smooth {
            return texel(at.x as usize, at.y as usize);
        }

        let at = (at - 0.5).max(Vec2::ZERO);
        let [x, y] = [at.x as usize, at.y as usize];
        let along = |y: usize| texel(x, y).lerp(texel(x + 1, y), at.x - x as f32);
        along(y).lerp(along(y + 1), at.y - y as f32)
    }
}
