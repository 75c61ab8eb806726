//! A small map in the corner of the 3D view, with the camera and its field of view.

use std::sync::Arc;

use eframe::egui::{self, Color32, Rect, Sense, Stroke, StrokeKind, vec2};
use glam::{DVec2, Vec3Swizzles};

use crate::eval::Land;
use crate::render::Camera;
use crate::ui::background::promptly;
use crate::ui::preview::Picture;
use crate::ui::theme;

#[derive(Default)]
pub struct Minimap(Option<(Arc<Land>, egui::TextureHandle)>);

impl Minimap {
    /// Returns the place that was clicked.
    pub fn show(
        &mut self,
        ui: &egui::Ui,
        view: Rect,
        picture: &Picture,
        camera: &Camera,
    ) -> Option<DVec2> {
        self.0
            .take_if(|(land, _)| !Arc::ptr_eq(land, &picture.land));
        let (_, texture) = self.0.get_or_insert_with(|| {
            let image = promptly(|| theme::image(&picture.land.thinned(160).picture()));
            (
                picture.land.clone(),
                ui.ctx()
                    .load_texture("minimap", image, egui::TextureOptions::LINEAR),
            )
        });
        let centre_m = picture.textures.centre_m();
        let size_m = picture.textures.size_m();
        let scale = f64::from((0.26 * view.height()).clamp(50.0, 170.0)) / size_m.max_element();
        let on_map =
            |offset_m: DVec2| vec2((offset_m.x * scale) as f32, -(offset_m.y * scale) as f32);
        let rect = egui::Align2::RIGHT_BOTTOM
            .anchor_size(view.right_bottom() - vec2(8.0, 8.0), on_map(size_m).abs());
        let painter = ui.painter_at(rect);
        theme::paint_texture(&painter, texture.id(), rect);
        let eye = rect.center() + on_map(camera.eye_m.xy() - centre_m);
        let ahead = glam::DVec3::Z.cross(camera.right()).xy();
        let reach_m = 2.0 * (size_m.length() + camera.eye_m.xy().distance(centre_m));
        let [left, right] = [-1.0, 1.0].map(|side| {
            eye + on_map((ahead + camera.right().xy() * side * camera.spread.x) * reach_m)
        });
        painter.add(egui::Shape::convex_polygon(
            vec![eye, left, right],
            Color32::from_white_alpha(22),
            Stroke::new(1.0_f32, theme::ACCENT),
        ));
        painter.circle(
            rect.shrink(3.0).clamp(eye),
            3.0,
            theme::ACCENT,
            Stroke::new(1.0_f32, Color32::BLACK),
        );
        painter.rect_stroke(
            rect,
            0.0,
            Stroke::new(1.0_f32, theme::SCRIM),
            StrokeKind::Inside,
        );
        let response = ui
            .interact(rect, ui.id().with("minimap"), Sense::click_and_drag())
            .on_hover_text("Click to go there");
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Minimap"));
        let offset = rect.clamp(response.interact_pointer_pos()?) - rect.center();
        Some(centre_m + DVec2::new(offset.x.into(), (-offset.y).into()) / scale)
    }
}
