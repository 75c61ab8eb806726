//! A sheet of nine seeds to pick from: the selected node's, or else the world's.

use std::sync::mpsc::{Receiver, channel};

use eframe::egui::{self, Vec2};

use super::modal::{Answer, modal};
use crate::document::{Document, EditError, Graph};
use crate::eval::{Evaluator, Quality};
use crate::field::Progress;
use crate::node::{ParamKind, Setting};
use crate::ui::session::Session;
use crate::ui::theme;

const COUNT: i64 = 9;

pub struct Seeds {
    /// The node and its parameter.
    slot: Option<(String, &'static str)>,
    first: i64,
    pictures: Vec<egui::TextureHandle>,
    arriving: Receiver<egui::ColorImage>,
    progress: Progress,
}

fn seeded(
    document: &mut Document,
    slot: Option<&(String, &str)>,
    seed: i64,
) -> Result<(), EditError> {
    match slot {
        Some((node, key)) => document.set(node, key, &Setting::Integer(seed)),
        None => document.set_world("seed", &Setting::Integer(seed)),
    }
}

impl Seeds {
    pub fn new(ctx: &egui::Context, session: &Session) -> Self {
        let param = session.selected().and_then(|vertex| {
            vertex
                .spec()?
                .params
                .iter()
                .find(|param| matches!(param.kind, ParamKind::Seed))
        });
        let current = param.map_or(session.graph().world.seed, |param| {
            param
                .value_in(&session.selected_values())
                .number()
                .unwrap_or_default() as i64
        });
        let slot = param
            .zip(session.selection.last())
            .map(|(param, name)| (name.clone(), param.key));
        Self::starting_at(
            ctx,
            session,
            slot,
            current.clamp(0, i64::from(u32::MAX) - 1000),
        )
    }

    fn starting_at(
        ctx: &egui::Context,
        session: &Session,
        slot: Option<(String, &'static str)>,
        first: i64,
    ) -> Self {
        let (sender, arriving) = channel();
        let progress = Progress::default();
        let mut document = session.document().clone();
        let ports = session.land_ports();
        let ctx = ctx.clone();
        let their_slot = slot.clone();
        let their_progress = progress.clone();
        std::thread::spawn(move || {
            let mut evaluator = Evaluator::for_editing(1 << 28);
            (first..first + COUNT).try_for_each(|seed| {
                seeded(&mut document, their_slot.as_ref(), seed).ok()?;
                let graph = Graph::new(&document.entered(None));
                let window = graph.world.grid().level(256).whole();
                let land = ports
                    .without_plants()
                    .evaluate(
                        &mut evaluator,
                        &graph,
                        window,
                        Quality::Draft,
                        &their_progress,
                    )
                    .ok()?
                    .0
                    .ok()?;
                sender
                    .send(theme::image(&land.picture()))
                    .ok()
                    .map(|()| ctx.request_repaint())
            })
        });
        Self {
            slot,
            first,
            pictures: Vec::new(),
            arriving,
            progress,
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ctx: &egui::Context, session: &mut Session) -> bool {
        self.pictures.extend(
            self.arriving
                .try_iter()
                .map(|image| ctx.load_texture("seed", image, egui::TextureOptions::LINEAR)),
        );
        let side = ((ctx.content_rect().height() - 220.0) / 3.0).clamp(80.0, 240.0);
        let mut wants_more = false;
        let heading = format!(
            "Seeds for {}",
            self.slot.as_ref().map_or("the world", |(node, _)| node)
        );
        let answer = modal(ctx, &heading, |ui| {
            let mut answer = None;
            egui::Grid::new("seeds").show(ui, |ui| {
                for (index, seed) in (self.first..self.first + COUNT).enumerate() {
                    let (rect, response) =
                        ui.allocate_exact_size(Vec2::splat(side), egui::Sense::click());
                    response.widget_info(|| {
                        egui::WidgetInfo::labeled(
                            egui::WidgetType::Button,
                            true,
                            format!("Seed {seed}"),
                        )
                    });
                    ui.painter().rect_filled(
                        rect.expand(2.0),
                        3.0,
                        if response.hovered() {
                            theme::ACCENT
                        } else {
                            theme::CANVAS
                        },
                    );
                    if let Some(texture) = self.pictures.get(index) {
                        theme::paint_texture(
                            ui.painter(),
                            texture.id(),
                            egui::Rect::from_center_size(
                                rect.center(),
                                texture.size_vec2() * side / texture.size_vec2().max_elem(),
                            ),
                        );
                    }
                    theme::paint_caption(
                        ui.painter(),
                        rect.min,
                        egui::Align2::LEFT_TOP,
                        &seed.to_string(),
                        theme::TEXT,
                    );
                    answer = answer
                        .take()
                        .or(response.clicked().then_some(Answer::Chosen(seed)));
                    if index % 3 == 2 {
                        ui.end_row();
                    }
                }
            });
            let cancelled;
            (wants_more, cancelled) = ui
                .horizontal(|ui| {
                    (
                        ui.button("Nine more").clicked(),
                        ui.button("Cancel").clicked(),
                    )
                })
                .inner;
            answer.or(cancelled.then_some(Answer::Cancelled))
        });
        if let Some(Answer::Chosen(seed)) = answer {
            session.edit(|document| seeded(document, self.slot.as_ref(), seed));
        }
        if wants_more {
            *self = Self::starting_at(ctx, session, self.slot.clone(), self.first + COUNT);
        }
        answer.is_none()
    }
}

impl Drop for Seeds {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
