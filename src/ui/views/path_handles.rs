//! The points of a path, in the 2D view.

use eframe::egui::{self, Color32, Rect, Sense, Stroke, Vec2};

use super::projection::Projection;
use crate::node::{FromSetting, ParamKind, Setting};
use crate::ops::stroke::spline;
use crate::ui::session::Session;
use crate::ui::theme;

/// The selected node's line: its parameter's key, and its points.
pub fn line_of(session: &Session) -> Option<(&'static str, Vec<[f64; 2]>)> {
    let resolved = session.selected()?.resolved()?;
    let param = resolved
        .spec
        .params
        .iter()
        .find(|param| matches!(param.kind, ParamKind::Line))?;
    Some((
        param.key,
        Vec::from_setting(param.value_in(&resolved.values)),
    ))
}

/// Where a new point lengthens the line least.
fn best_place(points: &[[f64; 2]], new: [f64; 2]) -> usize {
    let apart = |a: Option<&[f64; 2]>, b: Option<&[f64; 2]>| {
        a.zip(b)
            .map_or(0.0, |(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]))
    };
    let detour = |index: &usize| {
        let before = index.checked_sub(1).map(|before| &points[before]);
        let after = points.get(*index);
        apart(before, Some(&new)) + apart(Some(&new), after) - apart(before, after)
    };
    (0..=points.len())
        .rev()
        .min_by(|a, b| detour(a).total_cmp(&detour(b)))
        .unwrap_or_default()
}

/// Drag a point to move it, click elsewhere to add one, and right-click one to remove it.
pub fn show(ui: &egui::Ui, map: &egui::Response, session: &mut Session, projection: Projection) {
    let Some((key, before)) = line_of(session) else {
        return;
    };
    let painter = ui.painter_at(map.rect);
    let mut points = before.clone();
    let to_world = |point: egui::Pos2| {
        projection
            .to_world(point)
            .map(|metres| (metres * 10.0).round() / 10.0)
    };
    painter.line(
        spline(&before)
            .into_iter()
            .map(|point| projection.to_screen(point))
            .collect(),
        Stroke::new(1.5_f32, theme::ACCENT),
    );
    for (index, centre) in before
        .iter()
        .map(|&point| projection.to_screen(point))
        .enumerate()
        .rev()
    {
        let handle = ui.interact(
            Rect::from_center_size(centre, Vec2::splat(16.0)).intersect(map.rect),
            map.id.with(index),
            Sense::click_and_drag(),
        );
        painter.circle(
            centre,
            if handle.hovered() { 6.5 } else { 5.0 },
            Color32::WHITE,
            Stroke::new(1.5_f32, Color32::BLACK),
        );
        if let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
            points[index] = to_world(pointer);
        } else if handle.secondary_clicked() {
            points.remove(index);
        }
    }
    if let Some(new) = map
        .interact_pointer_pos()
        .filter(|_| map.clicked())
        .map(to_world)
    {
        points.insert(best_place(&points, new), new);
    }
    if points != before {
        let name = session.selection.last().cloned().unwrap_or_default();
        session.edit(|document| {
            document.set(&name, key, &points.into_iter().map(Setting::from).collect())
        });
    }
}
