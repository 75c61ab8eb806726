//! The brush of any node that keeps a list of strokes.

use eframe::egui::{self, PointerButton};

use crate::node::{FromSetting, ParamKind, ParamSpec, Record, Setting};
use crate::ui::inspector::number;
use crate::ui::session::Session;
use crate::ui::theme;

#[derive(Default)]
pub struct Brush {
    /// The settings of the next stroke.
    settings: Record,
    /// The stroke under way, and the view it began in.
    stroke: Option<(egui::Id, Vec<[f64; 2]>)>,
}

/// The selected node's list of strokes: its parameter, and the fields of a stroke.
fn strokes_of(session: &Session) -> Option<(&'static ParamSpec, &'static [ParamSpec])> {
    session.selected()?.spec()?.params.iter().find_map(|param| match &param.kind {
        ParamKind::List { fields, .. } if fields.iter().any(|field| matches!(field.kind, ParamKind::Line)) => {
            Some((param, &fields[..]))
        }
        _ => None,
    })
}

impl Brush {
    /// One node's tools are not another's.
    fn value(&self, field: &ParamSpec) -> Setting {
        field.accept(field.value_in(&self.settings)).unwrap_or(field.default.clone())
    }

    /// `None` unless the selected node is drawn with a brush.
    pub fn radius_m(&self, session: &Session) -> Option<f64> {
        self.value(ParamSpec::find(strokes_of(session)?.1, "radius").ok()?).number()
    }

    pub fn bar(&mut self, ui: &mut egui::Ui, session: &Session) {
        let Some((_, fields)) = strokes_of(session) else { return };
        self.settings
            .entry("radius".to_owned())
            .or_insert_with(|| (session.graph().world.grid().extent_m() / 25.0).into());
        ui.horizontal(|ui| {
            for field in fields.iter().filter(|field| field.condition.is_none()) {
                let value = self.value(field);
                let changed = match field.kind {
                    ParamKind::Choice(names) => names
                        .iter()
                        .filter(|&&name| ui.selectable_label(value.text() == Some(name), theme::title(name)).clicked())
                        .last()
                        .map(|&name| name.into()),
                    ParamKind::Number(bounds) => {
                        let label = ui.label(theme::title(field.key)).on_hover_text(&field.tip).id;
                        ui.allocate_ui(egui::vec2(160.0, 20.0), |ui| {
                            number::slider(ui, label, f64::from_setting(&value), bounds, field.unit, false)
                        })
                        .inner
                        .map(Setting::from)
                    }
                    _ => None,
                };
                self.settings.extend(changed.map(|changed| (field.key.to_owned(), changed)));
            }
        });
    }

    /// Starts or lengthens a stroke while the left button is down on a view. `under` is the place and its height.
    pub fn draw(&mut self, response: &egui::Response, session: &mut Session, under: Option<([f64; 2], f64)>) {
        let is_down = response.is_pointer_button_down_on()
            && response.ctx.input(|input| input.pointer.button_down(PointerButton::Primary));
        // A quick click may begin and end within one frame.
        let clicked_at_once = response.clicked() && self.stroke.is_none();
        self.stroke.take_if(|(view, _)| *view == response.id && !is_down);
        let (Some((position_m, height_m)), Some((param, fields)), Some(radius_m)) =
            (under.filter(|_| is_down || clicked_at_once), strokes_of(session), self.radius_m(session))
        else {
            return;
        };
        let precision = 10.0_f64.powf((2.0 - radius_m.log10()).ceil().max(0.0));
        let point = position_m.map(|metres| (metres * precision).round() / precision);
        let mut strokes = param.value_in(&session.selected_values()).items().to_vec();
        let mut points = match self.stroke.take() {
            Some((view, points))
                if points
                    .last()
                    .is_some_and(|last| (last[0] - point[0]).hypot(last[1] - point[1]) < radius_m / 6.0) =>
            {
                return self.stroke = Some((view, points));
            }
            Some((_, points)) => strokes.pop().map(|_| points).unwrap_or_default(),
            None => {
                // Flattening goes to the height at which the stroke began.
                self.settings.insert("level".to_owned(), ((height_m * 100.0).round() / 100.0).into());
                Vec::new()
            }
        };
        points.push(point);
        let chosen: Record = fields.iter().map(|field| (field.key.to_owned(), self.value(field))).collect();
        let mut stroke: Record = fields
            .iter()
            .filter(|field| field.applies(fields, &chosen, &|_| false))
            .map(|field| (field.key.to_owned(), self.value(field)))
            .collect();
        stroke.insert("points".to_owned(), points.iter().map(|&point| Setting::from(point)).collect());
        let name = session.selection.last().cloned().unwrap_or_default();
        session.edit(|document| document.set(&name, param.key, &strokes.into_iter().chain([stroke.into()]).collect()));
        self.stroke = is_down.then_some((response.id, points));
    }
}
