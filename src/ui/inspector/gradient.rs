//! The gradient editor.

use eframe::egui::{self, Color32, Rect, Sense, Stroke, StrokeKind, pos2, vec2};

use crate::node::{FromSetting, Setting};
use crate::ops::color::{Gradient, Rgb};
use crate::ui::theme;

pub fn screen_color(color: Rgb) -> Color32 {
    let [red, green, blue] = color.bytes();
    Color32::from_rgb(red, green, blue)
}

/// Click the bar to add a stop, and drag a stop to move it.
pub fn editor(ui: &mut egui::Ui, value: &Setting) -> Option<Setting> {
    const SLICES: u8 = 96;
    let (outer, background) =
        ui.allocate_exact_size(vec2(ui.available_width(), 50.0), Sense::click());
    background.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Gradient editor")
    });
    let bar = outer.shrink2(vec2(7.0, 0.0)).with_max_y(outer.top() + 30.0);
    let before = Gradient::from_setting(value);
    let x_of = |position: f32| bar.left() + position * bar.width();
    let position_of = |x: f32| ((x - bar.left()) / bar.width()).clamp(0.0, 1.0);
    for [from, to] in
        (0..SLICES).map(|slice| [slice, slice + 1].map(|edge| f32::from(edge) / f32::from(SLICES)))
    {
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(x_of(from)..=x_of(to) + 0.5, bar.y_range()),
            0.0,
            screen_color(Rgb(before.at((from + to) / 2.0))),
        );
    }
    let mut stops = before.0.clone();
    let mut chosen = ui
        .data(|data| data.get_temp(background.id))
        .unwrap_or(0_usize)
        .min(before.0.len() - 1);
    for (index, &(position, color)) in before.0.iter().enumerate() {
        let tab =
            Rect::from_center_size(pos2(x_of(position), bar.bottom() + 10.0), vec2(12.0, 16.0));
        let handle = ui.interact(
            tab.expand(2.0),
            background.id.with(index),
            Sense::click_and_drag(),
        );
        chosen = if handle.is_pointer_button_down_on() {
            index
        } else {
            chosen
        };
        ui.painter().rect(
            tab,
            3.0,
            screen_color(color),
            Stroke::new(
                1.5_f32,
                if index == chosen {
                    theme::ACCENT
                } else {
                    theme::FAINT
                },
            ),
            StrokeKind::Outside,
        );
        if let Some(at) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
            stops[index].0 = position_of(at.x).clamp(
                index.checked_sub(1).map_or(0.0, |left| stops[left].0),
                stops.get(index + 1).map_or(1.0, |right| right.0),
            );
        }
    }
    if let Some(position) = background
        .interact_pointer_pos()
        .filter(|_| background.clicked())
        .map(|at| position_of(at.x))
    {
        chosen = stops.partition_point(|stop| stop.0 < position);
        stops.insert(chosen, (position, Rgb(before.at(position))));
    }
    ui.horizontal(|ui| {
        if let Some(color) = color_button(ui, &stops[chosen].1.hex().as_str().into()) {
            stops[chosen].1 = Rgb::from_setting(&color);
        }
        if ui
            .add_enabled(stops.len() > 1, egui::Button::new("Remove stop"))
            .clicked()
        {
            stops.remove(chosen);
        }
        ui.weak("Click the bar to add one.");
    });
    ui.data_mut(|data| data.insert_temp(background.id, chosen));
    let stop = |&(position, color): &(f32, Rgb)| {
        [
            ((f64::from(position) * 1000.0).round() / 1000.0).into(),
            color.hex().as_str().into(),
        ]
        .into_iter()
        .collect::<Setting>()
    };
    (stops != before.0).then(|| stops.iter().map(stop).collect())
}

pub fn color_button(ui: &mut egui::Ui, value: &Setting) -> Option<Setting> {
    let mut bytes = Rgb::from_setting(value).bytes();
    ui.color_edit_button_srgb(&mut bytes)
        .changed()
        .then(|| Rgb::from_bytes(bytes).hex().as_str().into())
}
