//! The reading under the cursor.

use eframe::egui::{self, Align2, Rect, vec2};

use crate::ui::theme;

/// The place under the cursor, and what is there, along the bottom of a view.
pub fn show(ui: &egui::Ui, rect: Rect, [east_m, north_m]: [f64; 2], value: &str) {
    let text = format!("{value}   at {east_m:.0} m east, {north_m:.0} m north");
    theme::paint_caption(
        &ui.painter_at(rect),
        rect.left_bottom() + vec2(8.0, -8.0),
        Align2::LEFT_BOTTOM,
        &text,
        theme::TEXT,
    );
    let reading = ui.interact(
        Rect::from_min_size(rect.left_bottom() - vec2(0.0, 2.0), vec2(2.0, 2.0)),
        ui.id().with("reading").with(rect.left() as i32),
        egui::Sense::hover(),
    );
    reading.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &text));
}
