//! A list of rows, such as a splat's layers.

use eframe::egui::{self, Rect, Sense, pos2, vec2};

use super::Form;
use super::gradient::screen_color;
use crate::field::math::band;
use crate::node::{ParamKind, ParamSpec, Params, Record, Setting};
use crate::nodes::surface::splat::{HeightUnit, Layer};
use crate::ui::theme;

const BUTTON_WIDTH: f32 = 24.0;

pub fn with_field(rows: &Setting, index: usize, field: &str, value: Setting) -> Setting {
    let mut rows = rows.items().to_vec();
    if let Some(row) = rows.get_mut(index) {
        let mut record = row.record().cloned().unwrap_or_default();
        record.insert(field.to_owned(), value);
        *row = record.into();
    }
    rows.into_iter().collect()
}

/// The layer's colour, and two strips that show where it lies by height and by slope.
fn paint_bands(ui: &mut egui::Ui, layer: &Layer) {
    const SLICES: u8 = 40;
    let (rect, response) = ui
        .allocate_exact_size(vec2((ui.available_width() - 3.0 * (BUTTON_WIDTH + 4.0)).max(30.0), 18.0), Sense::hover());
    let color = screen_color(layer.color.unwrap_or(layer.material.color()));
    let top = if layer.height_in == HeightUnit::Percent {
        100.0
    } else {
        layer.height.iter().filter(|end| end.abs() < 9000.0).fold(100.0_f32, |top, end| top.max(1.5 * end))
    };
    for (line, (range, fade, top)) in
        [(layer.height, layer.height_fade, top), (layer.slope, layer.slope_fade, 90.0)].into_iter().enumerate()
    {
        let strip = Rect::from_min_size(rect.min + vec2(0.0, 10.0 * line as f32), vec2(rect.width(), 8.0));
        ui.painter().rect_filled(strip, 0.0, theme::CANVAS);
        for [from, to] in (0..SLICES).map(|slice| [slice, slice + 1].map(|edge| f32::from(edge) / f32::from(SLICES))) {
            let rise = strip.height() * band(top * (from + to) / 2.0, range, fade);
            ui.painter().rect_filled(
                Rect::from_min_max(
                    pos2(strip.lerp_inside(vec2(from, 0.0)).x, strip.bottom() - rise),
                    strip.lerp_inside(vec2(to, 1.0)),
                ),
                0.0,
                color,
            );
        }
    }
    response.on_hover_text("Where it lies: by height above, and by slope below");
}

pub fn editor(
    ui: &mut egui::Ui,
    form: &mut Form<'_>,
    key: &'static str,
    fields: &[ParamSpec],
    [least, most]: [usize; 2],
    value: &Setting,
) -> Option<Setting> {
    if fields.iter().any(|field| matches!(field.kind, ParamKind::Line)) {
        ui.weak("Drag in the 2D or 3D view to draw. The brush is set above the view.");
        return None;
    }
    let (mut rows, open_id) = (value.items().to_vec(), ui.id().with("open"));
    let (mut open, mut moved): (Option<usize>, Option<(usize, Option<usize>)>) =
        (ui.data(|data| data.get_temp(open_id)).flatten(), None);
    for (index, record) in value.items().iter().filter_map(Setting::record).enumerate() {
        let layer = Layer::read(record);
        ui.horizontal(|ui| {
            let name =
                egui::Button::new(format!("{} {}", index + 1, layer.label())).selected(open == Some(index)).truncate();
            if ui.add_sized([96.0, 20.0], name).clicked() {
                open = Some(index).filter(|_| open != Some(index));
            }
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 2.0);
            paint_bands(ui, &layer);
            for (sign, tip, enabled, to) in [
                ("⏶", "Earlier", index > 0, index.checked_sub(1)),
                ("⏷", "Later", index + 1 < rows.len(), Some(index + 1)),
                ("🗑", "Remove", rows.len() > least, None),
            ] {
                let button = ui.add_enabled(enabled, egui::Button::new(sign).min_size(vec2(BUTTON_WIDTH, 20.0)));
                button.widget_info(|| {
                    egui::WidgetInfo::labeled(egui::WidgetType::Button, enabled, format!("{tip}: layer {}", index + 1))
                });
                moved = moved.or(button.on_hover_text(tip).clicked().then_some((index, to)));
            }
        });
        if open == Some(index) {
            for (field, changed) in ui.push_id(index, |ui| form.show(ui, fields, record)).inner {
                rows = with_field(&rows.into_iter().collect(), index, field, changed).items().to_vec();
            }
            form.wanted_file =
                form.wanted_file.map(|(field, row)| row.map_or((key, Some((index, field))), |row| (field, Some(row))));
            ui.separator();
        }
    }
    match moved {
        Some((from, Some(to))) => rows.swap(from, to),
        Some((from, None)) => drop(rows.remove(from)),
        None => {}
    }
    form.moved_row = moved;
    if ui.add_enabled(rows.len() < most, egui::Button::new("Add a layer")).clicked() {
        // It starts on gentle, low ground, where it is seen without hiding everything else.
        let start: Record = [("material", Setting::from("sand")), ("height", [0.0, 20.0].into())]
            .into_iter()
            .map(|(key, value)| (key.to_owned(), value))
            .collect();
        open = Some(rows.len());
        rows.push(start.into());
    }
    ui.data_mut(|data| data.insert_temp(open_id, open.filter(|_| moved.is_none())));
    (rows != value.items()).then(|| rows.into_iter().collect())
}
