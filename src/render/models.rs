//! Generated models, each 1 tall. They live in a texture, one a row, so that one draw can mix them.

use std::f32::consts::TAU;

use glam::{Vec3, vec3};

use super::textures::{Image, plain_window};
use crate::field::Field;
use crate::field::math::{random, reseed};

/// The four species, then the figure.
pub const MODELS: usize = 5;
pub const FIGURE: usize = 4;
/// Of the detailed models, and of the distant ones in the rows after them.
pub const NEAR_VERTICES: usize = 660;
pub const FAR_VERTICES: usize = 24;

const BARK: Vec3 = vec3(0.075, 0.052, 0.035);
const NEEDLES: Vec3 = vec3(0.032, 0.052, 0.025);
const LEAVES: Vec3 = vec3(0.062, 0.092, 0.03);
const STONE: Vec3 = vec3(0.2, 0.19, 0.175);

#[derive(Clone, Copy, Default)]
struct ModelVertex {
    position: Vec3,
    normal: Vec3,
    color: Vec3,
    /// From 0 to 1, how much is nibbled away here, which makes a triangle's edge leafy.
    fringe: f32,
}

#[derive(Default)]
struct Model(Vec<ModelVertex>);

fn around(angle: f32) -> Vec3 {
    vec3(angle.cos(), angle.sin(), 0.0)
}

fn direction(seed: u32) -> Vec3 {
    let up = 2.0 * random(seed, 1) - 1.0;
    around(TAU * random(seed, 0)) * (1.0 - up * up).sqrt() + up * Vec3::Z
}

impl Model {
    /// A surface turned about a vertical axis, through rings of (height, radius).
    fn turned(mut self, centre: Vec3, rings: &[(f32, f32)], sides: usize, color: Vec3) -> Self {
        for (pair, side) in rings
            .windows(2)
            .flat_map(|pair| (0..sides).map(move |side| (pair, side)))
        {
            let vertex = |ring: usize, step: usize| {
                let out = around(TAU * (side + step) as f32 / sides as f32);
                let (height, radius) = pair[ring];
                let normal =
                    (out * (pair[1].0 - pair[0].0) + Vec3::Z * (pair[0].1 - pair[1].1)).normalize();
                ModelVertex {
                    position: centre + out * radius + Vec3::Z * height,
                    normal,
                    color,
                    fringe: 0.0,
                }
            };
            self.0.extend(
                [vertex(0, 0), vertex(0, 1), vertex(1, 0)]
                    .into_iter()
                    .filter(|_| pair[0].1 > 0.0),
            );
            self.0.extend(
                [vertex(0, 1), vertex(1, 1), vertex(1, 0)]
                    .into_iter()
                    .filter(|_| pair[1].1 > 0.0),
            );
        }
        self
    }

    /// Foliage is darker low down, where less sky reaches.
    fn shaded_by_height(mut self) -> Self {
        for vertex in &mut self.0 {
            vertex.color *= 0.5 + 0.7 * vertex.position.z;
            vertex.normal = (vertex.normal + 0.5 * Vec3::Z).normalize();
        }
        self
    }

    /// Drooping boughs in a spiral.
    fn boughs(mut self, count: u32) -> Self {
        for index in 0..count {
            let up = (index as f32 / count as f32).powf(1.15);
            let angle = 2.399_96 * index as f32;
            let out = around(angle);
            let side = around(angle + TAU / 4.0);
            let reach = (0.035 + 0.2 * (1.0 - up)) * (0.75 + 0.45 * random(7, index));
            let root = Vec3::Z * (0.27 + 0.75 * up);
            let vertex = |along: f32, across: f32, drop: f32, fringe: f32| ModelVertex {
                position: root + (out * along + side * across - Vec3::Z * drop) * reach,
                normal: (out + side * across + 0.7 * Vec3::Z).normalize(),
                color: NEEDLES * (0.45 + 0.9 * along) * (0.8 + 0.4 * random(8, index)),
                fringe,
            };
            let stem = vertex(0.0, 0.0, 0.0, -0.4);
            let tip = vertex(1.1, 0.0, 0.62, 0.35);
            self.0.extend([
                stem,
                vertex(0.72, -0.42, 0.78, 0.85),
                tip,
                stem,
                tip,
                vertex(0.72, 0.42, 0.78, 0.85),
            ]);
        }
        self
    }

    /// Sprays of leaves over a few lobes.
    fn crown(mut self, centre: Vec3, radius: Vec3, count: u32, color: Vec3) -> Self {
        for index in 0..count {
            let lobe = 0.5 * direction(reseed(3, index % 7));
            let out = direction(reseed(4, index));
            let place = lobe + 0.45 * out;
            let (across, along) = (out + 0.7 * direction(reseed(5, index)))
                .normalize()
                .any_orthonormal_pair();
            let vertex = |offset: Vec3, fringe: f32| ModelVertex {
                position: centre + radius * (place + 0.52 * offset),
                normal: (out + place + 0.3 * offset + 0.4 * Vec3::Z).normalize(),
                color: color
                    * (0.45 + 0.55 * place.length() + 0.25 * place.z)
                    * (0.8 + 0.4 * random(6, index)),
                fringe,
            };
            let rim = |corner: usize| {
                vertex(
                    across * (TAU * corner as f32 / 3.0).cos()
                        + along * (TAU * corner as f32 / 3.0).sin(),
                    0.95,
                )
            };
            self.0.extend(
                (0..3).flat_map(|corner| [vertex(0.25 * out, -0.25), rim(corner), rim(corner + 1)]),
            );
        }
        self
    }

    /// Pushes vertices in and out, and gives each face its own flat normal.
    fn chipped(mut self) -> Self {
        for face in self.0.as_chunks_mut::<3>().0 {
            for vertex in face.iter_mut() {
                let spot = (vertex.position * 50.0).round().as_ivec3();
                vertex.position +=
                    0.17 * direction(crate::field::math::hash(spot.z as u32, spot.x, spot.y));
            }
            let normal = (face[1].position - face[0].position)
                .cross(face[2].position - face[0].position)
                .normalize_or(Vec3::Z);
            for vertex in face.iter_mut() {
                vertex.normal = normal;
            }
        }
        self
    }
}

fn figure() -> Model {
    let skin = vec3(0.45, 0.27, 0.18);
    let coat = vec3(0.55, 0.06, 0.03);
    let trousers = vec3(0.03, 0.04, 0.07);
    let limbs = [-1.0, 1.0]
        .into_iter()
        .fold(Model::default(), |model, side| {
            let leg = model.turned(
                vec3(0.048 * side, 0.0, 0.0),
                &[(0.0, 0.03), (0.27, 0.036), (0.5, 0.05)],
                6,
                trousers,
            );
            leg.turned(
                vec3(0.122 * side, 0.0, 0.0),
                &[(0.43, 0.0), (0.46, 0.022), (0.78, 0.032), (0.82, 0.0)],
                6,
                coat,
            )
        });
    let body = limbs.turned(
        Vec3::ZERO,
        &[(0.46, 0.095), (0.62, 0.085), (0.8, 0.105), (0.85, 0.025)],
        8,
        coat,
    );
    body.turned(
        Vec3::ZERO,
        &[(0.84, 0.022), (0.89, 0.048), (0.96, 0.052), (1.0, 0.0)],
        8,
        skin,
    )
}

/// Each vertex is three texels: position and fringe, normal, and colour. Rows are padded with empty
/// triangles.
pub fn image() -> Image {
    let new = Model::default;
    let trunk =
        |top: f32, radius: f32| new().turned(Vec3::ZERO, &[(-0.1, radius), (top, 0.0)], 6, BARK);
    let blob = |low: f32, radius: f32, color: Vec3| {
        new()
            .turned(
                Vec3::ZERO,
                &[(low, 0.0), (0.6 * low + 0.5, radius), (0.92, 0.0)],
                4,
                color,
            )
            .shaded_by_height()
    };
    let models = [
        trunk(0.95, 0.018).boughs(105),
        trunk(0.8, 0.034).crown(vec3(0.0, 0.0, 0.62), vec3(0.4, 0.4, 0.37), 70, LEAVES),
        new().crown(vec3(0.0, 0.0, 0.4), vec3(0.85, 0.85, 0.6), 40, 0.8 * LEAVES),
        new()
            .turned(
                Vec3::ZERO,
                &[(-0.5, 0.7), (0.2, 0.85), (0.7, 0.55), (0.9, 0.0)],
                7,
                STONE,
            )
            .chipped(),
        figure(),
        new()
            .turned(Vec3::ZERO, &[(0.05, 0.21), (1.0, 0.0)], 5, 0.95 * NEEDLES)
            .shaded_by_height(),
        blob(0.1, 0.5, 0.85 * LEAVES),
        blob(-0.3, 0.9, 0.7 * LEAVES),
        blob(-0.5, 0.9, STONE),
    ];
    assert!(models.iter().enumerate().all(|(row, model)| model.0.len()
        <= if row < MODELS {
            NEAR_VERTICES
        } else {
            FAR_VERTICES
        }));
    let texel = |x: usize, row: usize| {
        let vertex = models[row].0.get(x / 3).copied().unwrap_or_default();
        [
            vertex.position.extend(vertex.fringe),
            vertex.normal.extend(0.0),
            vertex.color.extend(0.0),
        ][x % 3]
    };
    let channel = |channel: usize| {
        Field::from_cells(plain_window(3 * NEAR_VERTICES, models.len()), |x, row| {
            texel(x, row)[channel]
        })
    };
    Image::new(
        &[[0, 1, 2, 3].map(channel)],
        wgpu::TextureFormat::Rgba32Float,
        false,
    )
}
