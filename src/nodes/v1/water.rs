//! The water that `sea`, `lakes` and `rivers` hand on.

use crate::field::Field;
use crate::field::math::{max, min, smoothstep};

/// Where there is no water, its surface lies this far under the ground.
const DRY_DEPTH_M: f32 = 10.0;

/// A node's own water `level` over its `ground`, joined to the `earlier` water that lay over the
/// ground as it was `before`.
pub fn joined(ground: &Field, level: &Field, before: &Field, earlier: &Field) -> Field {
    Field::zip(
        [ground, level, before, earlier],
        |[z, level, before, earlier]| {
            // What was dry stays dry, however far this node has lowered the ground.
            let earlier = if earlier > before {
                earlier
            } else {
                min(earlier, z - (before - earlier))
            };
            max(max(level, earlier), z - DRY_DEPTH_M)
        },
    )
}

/// A mask of water from its depth.
#[inline(always)]
pub fn wetness(depth_m: f32) -> f32 {
    smoothstep(0.0, 0.1, depth_m)
}
