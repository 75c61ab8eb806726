//! The versions of the graph file, and its limits.

use crate::node::{Record, Setting};

/// The newest format that this release reads.
pub const NEWEST_FORMAT: i64 = 2;
pub const MAX_NODES: usize = 10_000;
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// The types that a reader of format 1 knows, each at version 1 alone.
const FORMAT_1_TYPES: &str = "\
    fractal faults diamond_square import constant gradient shape cells waves white_noise planet \
    mountain range island volcano canyon mesas dunes craters combine bias_gain curve levels \
    clamp invert distort transform smooth blur sharpen terrace strata outcrops edge_falloff \
    seamless expression to_height erosion thermal rivers lakes sea snow flow fill height_mask \
    slope_mask aspect_mask curvature_mask relative_height distance grow threshold colorize mix \
    adjust apply_light normal_map split join marble wood splat lightmap scatter sculpt paint \
    path terrain export";

/// The oldest format whose readers know this node. A graph is saved in the oldest that serves, so
/// that an earlier release either opens it whole or says that it is too old to.
pub fn format_for_node(type_id: &str, version: i64) -> i64 {
    let is_released_type = FORMAT_1_TYPES
        .split_whitespace()
        .any(|known| known == type_id);
    if version == 1 && is_released_type {
        1
    } else {
        2
    }
}

/// The same of the `[world]` and `[view]` tables.
pub fn format_for_tables(world: &Record, view: &Record) -> i64 {
    let is_new = |(key, value): (&String, &Setting)| {
        let words = [key.as_str(), value.text().unwrap_or_default()];
        let added = ["wrap", "walkable", "walkable_slope"];
        words
            .iter()
            .any(|word| added.contains(&word.to_lowercase().as_str()))
    };
    if world.iter().chain(view).any(is_new) {
        2
    } else {
        1
    }
}
