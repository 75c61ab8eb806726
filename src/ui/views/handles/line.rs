//! The points of a path or an outline.

use eframe::egui::Pos2;

use super::overlay::{Overlay, tidy};
use crate::document::Resolved;
use crate::node::{FromSetting, Handle, ParamSpec, Setting, Waypoint};
use crate::ops::trace::{self, Knot};
use crate::ui::theme;

/// A click within this many points of the line puts the new point into it.
const ON_LINE: f32 = 9.0;

/// The parameter of this name, if the node has one that is in use.
fn switch<'a>(resolved: &'a Resolved, key: &str) -> Option<(&'a ParamSpec, bool)> {
    let params = resolved.spec.params;
    let param = ParamSpec::find(params, key).ok()?;
    let is_on = bool::from_setting(param.value_in(&resolved.values));
    param
        .applies(params, &resolved.values, &|_| false)
        .then_some((param, is_on))
}

fn curve(points: &[Waypoint], is_closed: bool, is_rounded: bool) -> Vec<Knot<f32>> {
    /// A straight side is cut into this many pieces, so that it follows the ground in 3D.
    const PIECES: f64 = 24.0;

    let mut positions_m: Vec<[f64; 2]> = points.iter().map(|point| point.position_m).collect();
    if is_rounded {
        return trace::spline(&positions_m, is_closed);
    }
    positions_m.extend(
        points
            .first()
            .filter(|_| is_closed)
            .map(|first| first.position_m),
    );
    let corners: Vec<Knot<f32>> = (positions_m.into_iter().zip(0_u32..))
        .map(|(position_m, index)| Knot {
            position_m,
            load: index as f32,
        })
        .collect();
    let piece_m = trace::length_m(&corners) / (PIECES * corners.len() as f64) + 1e-6;
    corners
        .windows(2)
        .flat_map(|side| trace::respaced(side, |_| piece_m))
        .collect()
}

/// Click to add a point: on the line it goes in there, and elsewhere at the end. Drag a point to
/// move it, right-click it to remove it, and click the first to close the line. Returns what changed.
pub fn show(overlay: &Overlay<'_>, resolved: &Resolved) -> Vec<(&'static str, Setting)> {
    let Some(param) = resolved.spec.line() else {
        return Vec::new();
    };
    let before: Vec<Waypoint> = Vec::from_setting(param.value_in(&resolved.values));
    let closing = switch(resolved, "closed");
    let is_outline = param.handle == Some(Handle::Outline);
    let is_closed = before.len() > 2 && (is_outline || closing.is_some_and(|(_, is_on)| is_on));
    let knots = curve(
        &before,
        is_closed,
        switch(resolved, "rounded").is_none_or(|(_, is_on)| is_on),
    );
    overlay.line(knots.iter().map(|knot| knot.position_m), 1.5, theme::ACCENT);
    if before.len() < 2 + usize::from(is_outline) {
        overlay.hint("Click on the land to add points");
    }

    let mut changes = Vec::new();
    let mut points = before.clone();
    for (index, point) in before.iter().enumerate().rev() {
        let number = (index + 1).to_string();
        let Some(knob) = overlay.knob(&format!("point {number}"), &number, point.position_m) else {
            continue;
        };
        if let Some(position_m) = overlay.dragged_to(&knob) {
            points[index].position_m = position_m.map(tidy);
        } else if knob.secondary_clicked() {
            points.remove(index);
        } else if let Some((closed, false)) =
            closing.filter(|_| knob.clicked() && index == 0 && before.len() > 2)
        {
            changes.push((closed.key, Setting::Toggle(true)));
        }
    }

    if let Some(click) = overlay.clicked_at()
        && let Some(position_m) = overlay.lens.to_world(click)
    {
        let on_screen: Vec<_> = (knots.iter())
            .filter_map(|knot| Some((overlay.lens.to_screen(knot.position_m)?, knot.load)))
            .collect();
        let is_hit = |pair: &&[(Pos2, f32)]| {
            let (start, run) = (pair[0].0, pair[1].0 - pair[0].0);
            let t = ((click - start).dot(run) / run.length_sq().max(1e-6)).clamp(0.0, 1.0);
            click.distance(start + t * run) < ON_LINE
        };
        let index = on_screen
            .windows(2)
            .find(is_hit)
            .map_or(points.len(), |pair| pair[0].1 as usize + 1);
        let point = Waypoint {
            position_m: position_m.map(tidy),
            ..Waypoint::default()
        };
        points.insert(index.min(points.len()), point);
    }

    if points != before {
        changes.push((param.key, points.into_iter().map(Setting::from).collect()));
    }
    changes
}
