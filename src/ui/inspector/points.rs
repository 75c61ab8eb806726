//! The height and the width of each point of a route.

use eframe::egui::{self, RichText};

use super::number;
use crate::field::Field;
use crate::node::{Bounds, FromSetting, Setting, Waypoint};

/// A line of more points than this was not drawn by hand, and is not edited so.
const MOST_ROWS: usize = 200;
const FIELD_SIZE: [f32; 2] = [78.0, 20.0];

/// A number that shows `usual` faintly until it is given a value of its own.
fn own_number(ui: &mut egui::Ui, label: &str, own: &mut Option<f64>, usual: f64, limit: [f64; 2]) {
    let bounds = Bounds {
        limit,
        slider: [0.0, 10.0 * usual.abs().max(10.0)],
        logarithmic: false,
    };
    let mut value = own.unwrap_or(usual.round() + 0.0); // Not "-0".
    let field = ui.scope(|ui| {
        if own.is_none() {
            ui.visuals_mut().override_text_color = Some(ui.visuals().weak_text_color());
        }
        ui.add_sized(FIELD_SIZE, number::field(&mut value, bounds, "m"))
    });
    field
        .inner
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::DragValue, true, label));
    if field.inner.changed() {
        *own = Some(value);
    }

    let reset = ui.add_visible(own.is_some(), egui::Button::new("⟲").frame(false));
    reset.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Reset: {label}"))
    });
    own.take_if(|_| reset.on_hover_text("Leave it to the node").clicked());
}

/// `ground` is the land in view, and `width_m` the width of a point that has none of its own.
pub fn editor(
    ui: &mut egui::Ui,
    value: &Setting,
    ground: Option<&Field>,
    width_m: f64,
) -> Option<Setting> {
    let before: Vec<Waypoint> = Vec::from_setting(value);
    if before.is_empty() || before.len() > MOST_ROWS {
        return None;
    }

    let mut points = before.clone();
    egui::Grid::new("points")
        .spacing([4.0, 3.0])
        .min_col_width(0.0)
        .show(ui, |ui| {
            for heading in ["Point", "Height", "", "Width"] {
                ui.label(RichText::new(heading).weak());
            }
            ui.end_row();
            for (point, number) in points.iter_mut().zip(1..) {
                let ground_m = ground.map_or(0.0, |ground| ground.at_position(point.position_m));
                ui.label(number.to_string());
                own_number(
                    ui,
                    &format!("Height of point {number}"),
                    &mut point.height_m,
                    ground_m.into(),
                    [-1e5, 1e5],
                );
                own_number(
                    ui,
                    &format!("Width of point {number}"),
                    &mut point.width_m,
                    width_m,
                    [0.0, 1e5],
                );
                ui.end_row();
            }
        });
    (points != before).then(|| points.into_iter().map(Setting::from).collect())
}
