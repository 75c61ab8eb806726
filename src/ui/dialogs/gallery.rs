//! The built-in examples, with their pictures.

use eframe::egui::{self, vec2};

use super::modal::{Answer, modal};
use crate::document::examples::{EXAMPLES, Example};
use crate::ui::theme;

pub struct Gallery(Vec<egui::TextureHandle>);

impl Gallery {
    pub fn new(ctx: &egui::Context) -> Self {
        let load = |example: &Example| {
            let picture = image::load_from_memory(example.picture)
                .unwrap_or_default()
                .into_rgba8();
            let image = egui::ColorImage::from_rgba_unmultiplied(
                [picture.width() as usize, picture.height() as usize],
                &picture,
            );
            ctx.load_texture(example.name, image, egui::TextureOptions::LINEAR)
        };
        Self(EXAMPLES.iter().map(load).collect())
    }

    pub fn show(&self, ctx: &egui::Context) -> Option<Answer<&'static Example>> {
        const COLUMNS: usize = 4;
        let width = ((ctx.content_rect().width() - 140.0) / COLUMNS as f32)
            .min((ctx.content_rect().height() - 210.0) / 1.7)
            .min(300.0);
        modal(ctx, "Open an example", |ui| {
            let mut answer = None;
            egui::Grid::new("gallery").show(ui, |ui| {
                for (index, (example, texture)) in EXAMPLES.iter().zip(&self.0).enumerate() {
                    ui.vertical(|ui| {
                        let picture = ui.add(
                            egui::Button::image(
                                egui::Image::new((texture.id(), vec2(width, width * 9.0 / 16.0)))
                                    .corner_radius(4),
                            )
                            .frame(false),
                        );
                        let name =
                            ui.add(egui::Button::new(theme::title(example.name)).frame(false));
                        if (picture | name)
                            .on_hover_text(example.about())
                            .on_hover_cursor(egui::CursorIcon::PointingHand)
                            .clicked()
                        {
                            answer = Some(Answer::Chosen(example));
                        }
                    });
                    if index % COLUMNS == COLUMNS - 1 {
                        ui.end_row();
                    }
                }
            });
            answer.or(ui.button("Cancel").clicked().then_some(Answer::Cancelled))
        })
    }
}
