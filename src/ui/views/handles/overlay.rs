//! Lines and knobs over one view.

use eframe::egui::{self, Align2, Color32, FontId, Pos2, Rect, Sense, Stroke, Vec2, vec2};

use crate::ops::course::{Course, CourseKind, Mark};
use crate::ui::theme;

/// Between the land and one view of it.
pub trait Lens {
    /// `None` behind the eye.
    fn to_screen(&self, position_m: [f64; 2]) -> Option<Pos2>;
    /// `None` off the land.
    fn to_world(&self, point: Pos2) -> Option<[f64; 2]>;
}

/// The side of the square in which a handle can be caught, in points.
const GRIP: f32 = 18.0;
const TROUBLE: Color32 = Color32::from_rgb(0xff, 0x30, 0x20);

/// One view, while its handles are shown.
pub struct Overlay<'a> {
    pub ui: &'a egui::Ui,
    pub view: &'a egui::Response,
    pub lens: &'a dyn Lens,
    pub painter: egui::Painter,
}

/// To the decimetre, which keeps the saved file readable.
pub fn tidy(metres: f64) -> f64 {
    (metres * 10.0).round() / 10.0
}

impl Overlay<'_> {
    /// With a dark edge, so that it shows on any land.
    pub fn line(
        &self,
        positions_m: impl IntoIterator<Item = [f64; 2]>,
        width: f32,
        color: Color32,
    ) {
        let points: Vec<Option<Pos2>> = positions_m
            .into_iter()
            .map(|at_m| self.lens.to_screen(at_m))
            .collect();
        for run in points.split(Option::is_none) {
            let mut run: Vec<Pos2> = run.iter().flatten().copied().collect();
            run.dedup_by(|a, b| a.distance(*b) < 1.5);
            self.painter.line(
                run.clone(),
                Stroke::new(width + 1.5, Color32::from_black_alpha(110)),
            );
            self.painter.line(run, Stroke::new(width, color));
        }
    }

    /// A dot that can be dragged, with a caption. `None` if it is out of view.
    pub fn knob(&self, name: &str, caption: &str, position_m: [f64; 2]) -> Option<egui::Response> {
        let centre = self.lens.to_screen(position_m)?;
        let grip = Rect::from_center_size(centre, Vec2::splat(GRIP)).intersect(self.view.rect);
        let knob = self
            .ui
            .interact(grip, self.view.id.with(name), Sense::click_and_drag());
        knob.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Other, true, format!("Handle: {name}"))
        });

        let radius = if knob.hovered() || knob.dragged() {
            6.5
        } else {
            5.0
        };
        self.painter.circle(
            centre,
            radius,
            Color32::WHITE,
            Stroke::new(1.5_f32, Color32::BLACK),
        );
        for (offset, color) in [
            (vec2(10.0, -7.0), Color32::BLACK),
            (vec2(9.0, -8.0), Color32::WHITE),
        ] {
            self.painter.text(
                centre + offset,
                Align2::LEFT_CENTER,
                caption,
                FontId::proportional(12.0),
                color,
            );
        }
        Some(knob)
    }

    /// Where the pointer is on the land, while `response` is dragged with the left button.
    pub fn dragged_to(&self, response: &egui::Response) -> Option<[f64; 2]> {
        let is_dragged = response.dragged_by(egui::PointerButton::Primary);
        self.lens
            .to_world(response.interact_pointer_pos().filter(|_| is_dragged)?)
    }

    /// Where the view itself was clicked.
    pub fn clicked_at(&self) -> Option<Pos2> {
        self.view
            .interact_pointer_pos()
            .filter(|_| self.view.clicked())
    }

    pub fn hint(&self, text: &str) {
        let place = self.view.rect.center_bottom() - vec2(0.0, 34.0);
        theme::paint_caption(
            &self.painter,
            place,
            Align2::CENTER_BOTTOM,
            text,
            theme::ACCENT,
        );
    }

    /// Where each road cannot keep its limits, and with `whole` the way that it takes.
    pub fn roads(&self, courses: &[Course], whole: bool) {
        for road in courses
            .iter()
            .filter(|course| course.kind == CourseKind::Road)
        {
            if whole {
                self.line(
                    road.stations
                        .iter()
                        .step_by(2)
                        .map(|station| station.position_m),
                    1.0,
                    Color32::WHITE,
                );
            }
            for run in road
                .stations
                .chunk_by(|a, b| a.mark == b.mark)
                .filter(|run| run[0].mark == Mark::Trouble)
            {
                self.line(run.iter().map(|station| station.position_m), 4.0, TROUBLE);
                if let Some(start) = self.lens.to_screen(run[0].position_m) {
                    self.painter.circle_filled(start, 2.5, TROUBLE);
                }
            }
        }
    }
}
