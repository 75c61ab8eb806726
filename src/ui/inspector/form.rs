//! Controls for any list of parameters.

use std::hash::BuildHasher;

use eframe::egui::{self, Align, Layout, vec2};

use super::{curve, gradient, number};
use crate::node::{Bounds, FromSetting, ParamKind, ParamSpec, Record, Setting};
use crate::ui::theme;

const LABEL_WIDTH: f32 = 104.0;
const RESET_WIDTH: f32 = 22.0;

pub struct Form<'a> {
    wired: &'a dyn Fn(usize) -> bool,
    /// Drawn behind a curve.
    pub histogram: &'a [f32],
    /// The parameter that a file has been asked for.
    pub wanted_file: Option<&'static str>,
}

/// A label, and beside it whatever `control` adds.
pub fn labelled<R>(
    ui: &mut egui::Ui,
    label: &str,
    tip: &str,
    control: impl FnOnce(&mut egui::Ui, egui::Id) -> R,
) -> R {
    let row = ui.horizontal(|ui| {
        let cell = ui.allocate_ui_with_layout(
            vec2(LABEL_WIDTH, 20.0),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_min_width(LABEL_WIDTH);
                ui.add(egui::Label::new(label).truncate())
                    .on_hover_text(tip)
                    .id
            },
        );
        control(ui, cell.inner)
    });
    row.inner
}

pub fn die(ui: &mut egui::Ui) -> Option<Setting> {
    let rolled = ui.button("🎲").on_hover_text("Another seed").clicked();
    rolled.then(|| Setting::Integer((std::hash::RandomState::new().hash_one(0) % 100_000) as i64))
}

fn text_field(ui: &mut egui::Ui, label: egui::Id, value: &Setting, rows: usize) -> Option<Setting> {
    let mut text = String::from_setting(value);
    let field = if rows > 1 {
        egui::TextEdit::multiline(&mut text)
            .desired_rows(rows)
            .font(egui::TextStyle::Monospace)
    } else {
        egui::TextEdit::singleline(&mut text)
    };
    ui.add(field.desired_width(ui.available_width()))
        .labelled_by(label)
        .changed()
        .then(|| text.as_str().into())
}

/// Two or three numbers side by side. With `ordered`, the first pushes the second along and the
/// reverse.
fn numbers(
    ui: &mut egui::Ui,
    label: egui::Id,
    spec: &ParamSpec,
    bounds: Bounds,
    value: &Setting,
    ordered: bool,
) -> Option<Setting> {
    let mut values = Vec::<f64>::from_setting(value);
    let width = (ui.available_width() + 7.0) / values.len() as f32 - 7.0;
    let changed = (0..values.len()).filter(|&index| {
        ui.add_sized(
            [width, 20.0],
            number::field(
                &mut values[index],
                bounds,
                if width > 50.0 { spec.unit } else { "" },
            ),
        )
        .labelled_by(label)
        .changed()
    });
    let index = changed.last()?;
    if ordered && values[0] > values[1] {
        values[1 - index] = values[index];
    }
    Some(values.into_iter().map(Setting::from).collect())
}

impl<'a> Form<'a> {
    pub fn new(wired: &'a dyn Fn(usize) -> bool) -> Self {
        Self {
            wired,
            histogram: &[],
            wanted_file: None,
        }
    }

    /// Returns what was changed.
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        specs: &[ParamSpec],
        values: &Record,
    ) -> Vec<(&'static str, Setting)> {
        self.show_some(ui, specs, values, |_| true)
    }

    pub fn show_some(
        &mut self,
        ui: &mut egui::Ui,
        specs: &[ParamSpec],
        values: &Record,
        wanted: impl Fn(&ParamSpec) -> bool,
    ) -> Vec<(&'static str, Setting)> {
        let wired = self.wired;
        let shown = specs
            .iter()
            .filter(|spec| wanted(spec) && spec.applies(specs, values, wired));
        shown
            .filter_map(|spec| {
                Some((
                    spec.key,
                    ui.push_id(spec.key, |ui| {
                        self.parameter(ui, spec, spec.value_in(values))
                    })
                    .inner?,
                ))
            })
            .collect()
    }

    fn parameter(
        &mut self,
        ui: &mut egui::Ui,
        spec: &ParamSpec,
        value: &Setting,
    ) -> Option<Setting> {
        let title = theme::title(spec.key);
        let (label, changed) = labelled(ui, &title, &spec.tip, |ui, label| {
            let room = vec2(ui.available_width() - RESET_WIDTH - 7.0, 20.0);
            let edited =
                ui.allocate_ui_with_layout(room, Layout::left_to_right(Align::Center), |ui| {
                    ui.set_min_width(room.x);
                    self.optional_control(ui, label, spec, value)
                });
            let reset = ui.add_visible(*value != spec.default, egui::Button::new("⟲").frame(false));
            reset.widget_info(|| {
                egui::WidgetInfo::labeled(
                    egui::WidgetType::Button,
                    true,
                    format!("Reset {}", spec.key),
                )
            });
            (
                label,
                reset
                    .on_hover_text("Back to the default")
                    .clicked()
                    .then(|| spec.default.clone())
                    .or(edited.inner),
            )
        });
        // Larger editors go under their label.
        let below = match &spec.kind {
            ParamKind::Curve => curve::editor(ui, value, self.histogram),
            ParamKind::Gradient => gradient::editor(ui, value),
            ParamKind::Text if spec.key == "formula" => text_field(ui, label, value, 3),
            _ => None,
        };
        changed.or(below)
    }

    fn optional_control(
        &mut self,
        ui: &mut egui::Ui,
        label: egui::Id,
        spec: &ParamSpec,
        value: &Setting,
    ) -> Option<Setting> {
        let Some(manual) = &spec.manual else {
            return self.control(ui, label, spec, value);
        };
        let mut is_auto = *value == spec.default;
        let words = if is_auto { "auto" } else { "" };
        if ui
            .checkbox(&mut is_auto, words)
            .labelled_by(label)
            .on_hover_text("Automatic")
            .changed()
        {
            return Some(if is_auto { &spec.default } else { manual }.clone());
        }
        (!is_auto)
            .then(|| self.control(ui, label, spec, value))
            .flatten()
    }

    fn control(
        &mut self,
        ui: &mut egui::Ui,
        label: egui::Id,
        spec: &ParamSpec,
        value: &Setting,
    ) -> Option<Setting> {
        match &spec.kind {
            ParamKind::Number(bounds) => number::slider(
                ui,
                label,
                f64::from_setting(value),
                *bounds,
                spec.unit,
                false,
            )
            .map(Setting::from),
            ParamKind::Integer(bounds) => number::slider(
                ui,
                label,
                f64::from_setting(value),
                *bounds,
                spec.unit,
                true,
            )
            .map(Setting::from),
            ParamKind::Seed => {
                let mut seed = u32::from_setting(value);
                let typed = ui
                    .add_sized([80.0, 20.0], egui::DragValue::new(&mut seed).speed(0.1))
                    .labelled_by(label)
                    .changed();
                die(ui).or(typed.then_some(Setting::Integer(seed.into())))
            }
            ParamKind::Toggle => {
                let mut on = bool::from_setting(value);
                ui.checkbox(&mut on, "")
                    .labelled_by(label)
                    .changed()
                    .then_some(Setting::Toggle(on))
            }
            ParamKind::Choice(names) if names.len() <= 3 && names.concat().len() <= 16 => {
                ui.spacing_mut().item_spacing.x = 2.0;
                let clicked = |name: &&&str| {
                    ui.selectable_label(value.text() == Some(name), theme::title(name))
                        .clicked()
                };
                names.iter().filter(clicked).last().map(|&name| name.into())
            }
            ParamKind::Choice(names) => {
                let current = value.text().unwrap_or_default();
                let menu = egui::ComboBox::from_id_salt("choice")
                    .width(ui.available_width())
                    .height(320.0)
                    .selected_text(theme::title(current));
                let shown = menu.show_ui(ui, |ui| {
                    names
                        .iter()
                        .filter(|name| {
                            ui.selectable_label(**name == current, theme::title(name))
                                .clicked()
                        })
                        .last()
                });
                shown.response.labelled_by(label);
                shown.inner.flatten().map(|&name| name.into())
            }
            ParamKind::Span(bounds) => numbers(ui, label, spec, *bounds, value, true),
            ParamKind::Pair(bounds) | ParamKind::Triple(bounds) => {
                numbers(ui, label, spec, *bounds, value, false)
            }
            ParamKind::Color => gradient::color_button(ui, value),
            ParamKind::Text if spec.key == "formula" => None,
            ParamKind::Text => text_field(ui, label, value, 1),
            ParamKind::File => {
                if ui.button("Choose…").clicked() {
                    self.wanted_file = Some(spec.key);
                }
                text_field(ui, label, value, 1)
            }
            ParamKind::Line | ParamKind::Route | ParamKind::List(_) => {
                let count = value
                    .rows()
                    .map_or(value.items().len(), |rows| rows.count());
                ui.weak(count.to_string());
                None
            }
            ParamKind::Curve | ParamKind::Gradient => None,
        }
    }
}
