//! The handles of a node's centre, sizes and bearings.

use super::overlay::{Overlay, tidy};
use crate::document::{Resolved, Vertex};
use crate::field::math::bearing;
use crate::node::{FromSetting, Handle, ParamKind, ParamSpec, Setting};
use crate::ops::course::{distance_m, left_of, moved};
use crate::ui::theme;

/// The length of a bearing's arrow, as a share of the world.
const ARROW: f64 = 0.16;
/// A line is drawn in this many pieces, so that it follows the ground in 3D.
const PIECES: u32 = 72;

fn spoke(overlay: &Overlay<'_>, from_m: [f64; 2], way: [f64; 2], length_m: f64) {
    let along = (0..=PIECES)
        .map(|piece| moved(from_m, way, length_m * f64::from(piece) / f64::from(PIECES)));
    overlay.line(along, 1.5, theme::ACCENT);
}

/// The bearing from one position to another, within what the parameter's slider covers.
fn bearing_to(param: &ParamSpec, from_m: [f64; 2], to_m: [f64; 2]) -> f64 {
    let degrees = (to_m[0] - from_m[0])
        .atan2(to_m[1] - from_m[1])
        .to_degrees()
        .round();
    let is_signed = matches!(param.kind, ParamKind::Number(bounds) if bounds.slider[0] < 0.0);
    if is_signed {
        degrees
    } else {
        degrees.rem_euclid(360.0)
    }
}

/// Returns what changed.
pub fn show(
    overlay: &Overlay<'_>,
    vertex: &Vertex,
    resolved: &Resolved,
    world_m: f64,
) -> Vec<(&'static str, Setting)> {
    let params = resolved.spec.params;
    let is_wired = |input: usize| vertex.sources[input].is_some();
    let in_use = || {
        params
            .iter()
            .filter(|param| param.applies(params, &resolved.values, &is_wired))
    };
    let first = |handle: Handle| {
        let param = in_use().find(|param| param.handle == Some(handle))?;
        Some(param.value_in(&resolved.values))
    };
    let centre_m = first(Handle::Place)
        .and_then(Setting::pair)
        .unwrap_or_default();
    let ahead = bearing(first(Handle::Bearing).map_or(0.0, f64::from_setting));

    let mut changes = Vec::new();
    for param in in_use() {
        let number = f64::from_setting(param.value_in(&resolved.values));
        // Each handle lies some way along a line from the centre.
        let (way, out_m) = match param.handle {
            Some(Handle::Place) => (ahead, 0.0),
            Some(Handle::Radius) => (bearing(135.0), number),
            Some(Handle::Bearing) => (bearing(number), ARROW * world_m),
            Some(Handle::Length) => (ahead.map(|part| -part), 0.5 * number),
            Some(Handle::Width) => (left_of(ahead), 0.5 * number),
            Some(Handle::Outline) | None => continue,
        };
        match param.handle {
            Some(Handle::Radius) => {
                let around =
                    (0..=PIECES).map(|piece| bearing(360.0 * f64::from(piece) / f64::from(PIECES)));
                overlay.line(
                    around.map(|way| moved(centre_m, way, out_m)),
                    1.5,
                    theme::ACCENT,
                );
            }
            Some(Handle::Length | Handle::Width) => {
                spoke(overlay, moved(centre_m, way, -out_m), way, 2.0 * out_m)
            }
            _ => spoke(overlay, centre_m, way, out_m),
        }

        let knob = overlay.knob(
            param.key,
            &theme::title(param.key),
            moved(centre_m, way, out_m),
        );
        let mut target_m = knob.and_then(|knob| overlay.dragged_to(&knob));
        if param.handle == Some(Handle::Place) && resolved.spec.is_placed_by_click {
            target_m = target_m.or(overlay
                .clicked_at()
                .and_then(|click| overlay.lens.to_world(click)));
            if !resolved.values.contains_key(param.key) {
                overlay.hint("Click on the land to put it there");
            }
        }
        let (Some(target_m), Some([low, high])) = (target_m, param.kind.limit()) else {
            continue;
        };

        let size = |metres: f64| Setting::from(tidy(metres).clamp(low, high));
        let value = match param.handle {
            Some(Handle::Place) => target_m.map(|metres| tidy(metres).clamp(low, high)).into(),
            Some(Handle::Bearing) => bearing_to(param, centre_m, target_m).into(),
            Some(Handle::Radius) => size(distance_m(centre_m, target_m)),
            _ => size(2.0 * distance_m(centre_m, target_m)),
        };
        changes.push((param.key, value));
    }
    changes
}
