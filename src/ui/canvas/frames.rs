//! Frames and notes.

use eframe::egui::{self, Color32, FontId, Rect, Sense, Stroke, StrokeKind, Vec2, vec2};

use super::geometry::{Lens, node_boxes, rect_of};
use crate::document::Frame;
use crate::ui::session::Session;
use crate::ui::theme;

const TITLE_HEIGHT: f32 = 38.0;
const SMALLEST: Vec2 = vec2(120.0, 60.0);

pub fn bounds(frame: &Frame) -> Rect {
    rect_of(frame.position, frame.size)
}

fn on_screen(frame: &Frame, lens: Lens) -> Rect {
    Rect::from_min_size(
        lens.to_screen(frame.position),
        Vec2::from(frame.size) * lens.zoom,
    )
}

pub fn paint(ui: &egui::Ui, session: &Session, lens: Lens) {
    for (index, frame) in session.document().frames.iter().enumerate() {
        let rect = on_screen(frame, lens);
        let zoom = lens.zoom;
        let edge = if session.selected_frame == Some(index) {
            theme::ACCENT
        } else {
            theme::FIELD
        };
        ui.painter().rect(
            rect,
            8.0 * zoom,
            Color32::from_white_alpha(5),
            Stroke::new(1.0_f32, edge),
            StrokeKind::Inside,
        );
        let painter = ui.painter_at(rect);
        let corner = rect.right_bottom() - Vec2::splat(3.0);
        painter.line_segment(
            [
                corner - vec2(12.0 * zoom, 0.0),
                corner - vec2(0.0, 12.0 * zoom),
            ],
            Stroke::new(1.0_f32, theme::FAINT),
        );
        painter.text(
            rect.min + vec2(14.0, 8.0) * zoom,
            egui::Align2::LEFT_TOP,
            &frame.title,
            FontId::proportional(22.0 * zoom),
            theme::ACCENT,
        );
        let text = painter.layout(
            frame.text.clone(),
            FontId::proportional(19.0 * zoom),
            theme::FAINT,
            rect.width() - 28.0 * zoom,
        );
        painter.galley(
            rect.min + vec2(14.0, TITLE_HEIGHT) * zoom,
            text,
            theme::FAINT,
        );
    }
}

/// A frame is dragged by its title, with the nodes in it, and sized by its corner. Returns whether
/// the pointer is on either.
pub fn interact(ui: &egui::Ui, session: &mut Session, lens: Lens) -> bool {
    let mut hovered = false;
    for (index, frame) in session.document().frames.clone().into_iter().enumerate() {
        let rect = on_screen(&frame, lens);
        let id = ui.id().with(("frame", index));
        let title = ui.interact(
            rect.with_max_y(rect.top() + TITLE_HEIGHT * lens.zoom),
            id,
            Sense::click_and_drag(),
        );
        title
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &frame.title));
        let grip = ui
            .interact(
                Rect::from_min_max(rect.max - Vec2::splat(14.0), rect.max),
                id.with("grip"),
                Sense::drag(),
            )
            .on_hover_cursor(egui::CursorIcon::ResizeNwSe);
        hovered |= title.hovered() || grip.hovered();
        if title.clicked() || title.drag_started() {
            session.select(Vec::new());
            session.selected_frame = Some(index);
            // Settled now, so that the frame does not gather up the nodes it passes over.
            let inside = node_boxes(session.graph())
                .filter(|(_, node)| bounds(&frame).contains(node.center()))
                .map(|(name, _)| name.to_string());
            ui.data_mut(|data| data.insert_temp(id, inside.collect::<Vec<String>>()));
        }
        let shift = (title.drag_delta() / lens.zoom).round();
        let growth = (grip.drag_delta() / lens.zoom).round();
        if shift != Vec2::ZERO || growth != Vec2::ZERO {
            let carried: Vec<String> = ui.data(|data| data.get_temp(id)).unwrap_or_default();
            session.edit(|document| {
                document.frames[index].position = (Vec2::from(frame.position) + shift).into();
                document.frames[index].size =
                    (Vec2::from(frame.size) + growth).max(SMALLEST).into();
                let places: Vec<_> = carried
                    .iter()
                    .filter_map(|name| {
                        Some((name, Vec2::from(document.node(name)?.position?) + shift))
                    })
                    .collect();
                places
                    .into_iter()
                    .try_for_each(|(name, place)| document.place(name, place.into()))
            });
        }
    }
    hovered
}
