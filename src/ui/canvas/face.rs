//! The body of a node on the canvas: its picture and its state.

use std::sync::Arc;

use eframe::egui::{self, Color32, FontId, Rect, Vec2, vec2};

use crate::document::Vertex;
use crate::ui::preview::Preview;
use crate::ui::session::Session;
use crate::ui::theme;

/// What one node shows this frame.
pub struct Face {
    pub color: Color32,
    pub border: Option<Color32>,
    kind_name: String,
    thumbnail: Option<(egui::TextureId, f32)>,
    pub status: String,
    /// The whole of an error, for the tooltip.
    pub error: Option<String>,
    progress: Option<f32>,
    /// Whether its type has a newer version.
    pub is_old: bool,
}

impl Face {
    /// `running` is the node that is being evaluated, and how far it has got.
    pub fn new(
        vertex: &Vertex,
        session: &Session,
        preview: &Preview,
        running: Option<&(Arc<str>, f32)>,
    ) -> Self {
        let known = preview.statuses.get(&vertex.name);
        let failure = known
            .and_then(|known| known.error.as_ref())
            .filter(|_| !vertex.entry.bypass);
        let own_failure = failure.filter(|error| error.node == vertex.name);
        let error = vertex
            .problems
            .first()
            .map(ToString::to_string)
            .or(own_failure.map(ToString::to_string));
        let is_pinned = session
            .pinned
            .as_ref()
            .is_some_and(|(name, _)| **name == *vertex.name);

        let status = if let Some(message) = &error {
            let reason = message.trim_start_matches(&format!("node \"{}\"", vertex.name));
            reason.trim_start_matches([':', ' ']).to_owned()
        } else if vertex.entry.bypass {
            "bypassed".to_owned()
        } else if let Some(failure) = failure {
            format!("waits for {}", failure.node)
        } else {
            let took = known.and_then(|known| known.took);
            let time = took.map(|took| format!("{} ms", took.as_millis().max(1)));
            time.unwrap_or_default() + if is_pinned { "\npinned" } else { "" }
        };

        let border = if session.selection.iter().any(|name| **name == *vertex.name) {
            Some(theme::ACCENT)
        } else if error.is_some() {
            Some(theme::ERROR)
        } else {
            is_pinned.then_some(theme::TEXT)
        };
        let active_spec = vertex.spec().filter(|_| !vertex.entry.bypass);
        let thumbnail = known.and_then(|known| known.thumbnail.as_ref());

        Self {
            color: active_spec.map_or(theme::PANEL, |spec| theme::category_color(spec.category)),
            border,
            kind_name: vertex.entry.type_id().replace('_', " "),
            thumbnail: thumbnail.map(|texture| (texture.id(), texture.aspect_ratio())),
            status,
            error,
            progress: running
                .filter(|(name, _)| *name == vertex.name)
                .map(|(_, fraction)| *fraction),
            is_old: vertex.can_upgrade,
        }
    }

    /// Paints a small arrow in the corner of `rect`, and returns where.
    pub fn paint_old_mark(painter: &egui::Painter, rect: Rect, zoom: f32) -> Rect {
        let mark = Rect::from_center_size(
            rect.right_bottom() - vec2(9.0, 15.0) * zoom,
            Vec2::splat(22.0 * zoom),
        );
        let stroke = egui::Stroke::new((1.8 * zoom).max(1.0), theme::FAINT);
        let at = |x: f32, y: f32| mark.lerp_inside(vec2(x, y));
        painter.circle_stroke(mark.center(), mark.width() / 2.0, stroke);
        painter.line_segment([at(0.5, 0.75), at(0.5, 0.27)], stroke);
        painter.line(vec![at(0.29, 0.48), at(0.5, 0.27), at(0.71, 0.48)], stroke);
        mark
    }

    pub fn paint(&self, painter: &egui::Painter, rect: Rect, zoom: f32) {
        let square = Rect::from_min_size(
            rect.min + vec2(0.0, 4.0 * zoom),
            Vec2::splat(rect.height() - 8.0 * zoom),
        );
        let mut text_rect = rect.shrink2(vec2(0.0, 4.0 * zoom));
        if let Some((texture, aspect)) = self.thumbnail.filter(|_| self.error.is_none()) {
            theme::paint_texture(
                painter,
                texture,
                Rect::from_center_size(
                    square.center(),
                    square.size() * vec2(aspect.min(1.0), aspect.recip().min(1.0)),
                ),
            );
            text_rect.min.x = square.right() + 7.0 * zoom;
        }
        if let Some(progress) = self.progress {
            let bar = text_rect.with_min_y(text_rect.bottom() - 7.0 * zoom);
            painter.rect_filled(bar, 2.0, theme::CANVAS);
            painter.rect_filled(
                bar.with_max_x(bar.left() + bar.width() * progress.max(0.08)),
                2.0,
                theme::ACCENT,
            );
        }
        if zoom > 0.28 {
            let (text, color) = self.error.as_ref().map_or(
                (format!("{}\n{}", self.kind_name, self.status), theme::FAINT),
                |_| (self.status.clone(), theme::ERROR),
            );
            let mut job = egui::text::LayoutJob::simple(
                text,
                FontId::proportional(15.5 * zoom),
                color,
                text_rect.width(),
            );
            job.wrap.max_rows = 4;
            painter.galley(text_rect.min, painter.layout_job(job), color);
        }
    }
}
