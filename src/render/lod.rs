//! Level of detail: a quadtree of equal patches, each of which morphs into the next coarser
//! (Strugar's CDLOD).
//!
//! It depends on the camera alone, so a finer map costs no more triangles.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec3Swizzles};

use super::{Camera, Scene};

/// A patch is split while the camera is within this many of its sides. Below 2, the morph cannot
/// close every crack.
pub const SPLIT_WITHIN: f64 = 2.6;
const DEPTH: i32 = 11;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LodPatch {
    /// Its south-west corner, from the land's centre.
    corner_m: [f32; 2],
    side_m: f32,
}

pub struct Selection {
    /// Nearest first.
    pub patches: Vec<LodPatch>,
    /// Those on the world's edge.
    pub rim: Vec<LodPatch>,
    /// The height of the camera, as distances are measured for every patch alike.
    pub clearance_m: f64,
    /// How far the patches go on past the world's edge.
    pub surroundings_m: f64,
}

pub fn select(scene: &Scene, camera: &Camera) -> Selection {
    let land = &scene.whole;
    let eye = camera.eye_m.xy();
    let clearance_m = 0.7 * (camera.eye_m.z - scene.surface_m(eye)).max(0.0);
    let root_m = land.size_m().max_element();
    // Room for peaks between the samples, and for the world's sides.
    let range = scene
        .close_up
        .as_ref()
        .map_or(land.range, |near| land.range.union(near.range));
    let span_m = f64::from(range.span());
    let floor_m = f64::from(range.low) - 0.03 * root_m - span_m * 0.05;
    let top_m = f64::from(range.high.max(land.sea_level_m.unwrap_or(f32::MIN))) + 0.05 * span_m;
    let surroundings_m = scene.surroundings_m(camera.eye_m);
    let mut waiting = Vec::new();
    for y in [-1.0, 0.0, 1.0] {
        for x in [-1.0, 0.0, 1.0] {
            waiting.push((land.low_m + root_m * DVec2::new(x, y), root_m));
        }
    }
    let mut chosen = Vec::new();
    while let Some((low, side_m)) = waiting.pop() {
        let high = low + side_m;
        if low.cmpge(land.high_m + surroundings_m).any()
            || high
                .cmple(land.low_m - surroundings_m + 1e-9 * root_m)
                .any()
            || !camera.sees(
                low.extend(floor_m),
                high.extend(top_m.max(camera.eye_m.z.min(top_m + span_m))),
            )
        {
            continue;
        }
        let distance_m = (eye - eye.clamp(low, high)).extend(clearance_m).length();
        if distance_m < SPLIT_WITHIN * side_m && side_m > root_m * 0.5_f64.powi(DEPTH) {
            waiting.extend(
                [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
                    .map(|quarter| (low + quarter * side_m / 2.0, side_m / 2.0)),
            );
        } else {
            let on_rim =
                low.cmple(land.low_m).any() || high.cmpge(land.high_m - 1e-6 * root_m).any();
            chosen.push((
                distance_m,
                on_rim,
                LodPatch {
                    corner_m: (low - land.centre_m()).as_vec2().to_array(),
                    side_m: side_m as f32,
                },
            ));
        }
    }
    chosen.sort_by(|a, b| a.0.total_cmp(&b.0));
    Selection {
        patches: chosen.iter().map(|entry| entry.2).collect(),
        rim: chosen
            .iter()
            .filter(|entry| entry.1)
            .map(|entry| entry.2)
            .collect(),
        clearance_m,
        surroundings_m,
    }
}

/// The indices of a patch with `quads` quads a side, and of the skirt around it. The shader turns
/// an index into a place on the patch; those past the last lie on the world's floor.
pub fn indices(quads: u32) -> (Vec<u32>, Vec<u32>) {
    let (side, at) = (quads + 1, |x: u32, y: u32| y * (quads + 1) + x);
    let cells = (0..quads).flat_map(|y| (0..quads).map(move |x| (x, y)));
    let ground = cells.flat_map(|(x, y)| {
        [
            at(x, y),
            at(x + 1, y),
            at(x + 1, y + 1),
            at(x, y),
            at(x + 1, y + 1),
            at(x, y + 1),
        ]
    });
    let edges = (0..quads).flat_map(|i| {
        [
            [at(i, 0), at(i + 1, 0)],
            [at(quads, i), at(quads, i + 1)],
            [at(i + 1, quads), at(i, quads)],
            [at(0, i + 1), at(0, i)],
        ]
    });
    (
        ground.collect(),
        edges
            .flat_map(|[a, b]| [a, a + side * side, b, b, a + side * side, b + side * side])
            .collect(),
    )
}
