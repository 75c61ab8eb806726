//! The curve editor, over the histogram of the node's input.

use eframe::egui::{self, Pos2, Rect, Sense, Stroke, Vec2, vec2};

use crate::node::{FromSetting, Setting};
use crate::ops::curve::Curve;
use crate::ui::theme;
use crate::ui::views::charts;

fn rounded(value: f32) -> f64 {
    (f64::from(value) * 1000.0).round() / 1000.0
}

/// Drag a point to move it, click elsewhere to add one, and right-click one to remove it.
pub fn editor(ui: &mut egui::Ui, value: &Setting, histogram: &[f32]) -> Option<Setting> {
    let (outer, background) =
        ui.allocate_exact_size(vec2(ui.available_width(), 190.0), Sense::click());
    background
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Curve editor"));
    let rect = outer.shrink(8.0);
    let painter = ui.painter_at(outer);
    let before = Vec::<[f64; 2]>::from_setting(value);
    let to_screen = |x: f32, y: f32| rect.lerp_inside(vec2(x, 1.0 - y));
    let to_curve = |at: Pos2| {
        [
            (at.x - rect.left()) / rect.width(),
            (rect.bottom() - at.y) / rect.height(),
        ]
        .map(|share| rounded(share.clamp(0.0, 1.0)))
    };
    painter.rect_filled(outer, 4.0, theme::CANVAS);
    charts::paint_bars(&painter, rect, histogram, theme::FIELD);
    painter.line_segment(
        [rect.left_bottom(), rect.right_top()],
        Stroke::new(1.0_f32, theme::FIELD),
    );
    let curve = Curve::from_setting(value);
    painter.line(
        (0..=100_u8)
            .map(|step| f32::from(step) / 100.0)
            .map(|x| to_screen(x, curve.at(x)))
            .collect(),
        Stroke::new(2.0_f32, theme::ACCENT),
    );
    let mut points = before.clone();
    for (index, &[x, y]) in before.iter().enumerate().rev() {
        let centre = to_screen(x as f32, y as f32);
        let handle = ui.interact(
            Rect::from_center_size(centre, Vec2::splat(16.0)),
            background.id.with(index),
            Sense::click_and_drag(),
        );
        painter.circle_filled(
            centre,
            if handle.hovered() { 6.0 } else { 4.5 },
            theme::TEXT,
        );
        if let Some([x, y]) = handle
            .interact_pointer_pos()
            .filter(|_| handle.dragged())
            .map(to_curve)
        {
            let left = index.checked_sub(1).map_or(0.0, |left| before[left][0]);
            let right = before.get(index + 1).map_or(1.0, |right| right[0]);
            points[index] = [x.clamp(left, right), y];
        } else if handle.secondary_clicked() && before.len() > 2 {
            points.remove(index);
        }
    }
    if let Some(point) = background
        .interact_pointer_pos()
        .filter(|_| background.clicked())
        .map(to_curve)
    {
        points.insert(points.partition_point(|other| other[0] < point[0]), point);
    }
    background.on_hover_text("Click to add a point. Right-click one to remove it.");
    (points != before).then(|| points.into_iter().map(Setting::from).collect())
}
