//! A sheet of nine seeds to pick from: the selected node's, or else the world's.

use std::path::PathBuf;

use eframe::egui::{self, Vec2};
use serde::{Deserialize, Serialize};

use super::modal::{Answer, modal};
use crate::document::{Document, EditError, Graph, PortPath};
use crate::eval::{Evaluator, LandPorts, Quality};
use crate::field::Progress;
use crate::node::{ParamKind, Setting};
use crate::platform::{Outbox, Service, Worker};
use crate::ui::background::{Pixels, ask};
use crate::ui::session::Session;
use crate::ui::theme;

const COUNT: i64 = 9;
const CELLS: u32 = 256;
const CACHE_BYTES: usize = 256 << 20;

/// A node and its parameter. Without one, it is the world's seed.
type Slot = Option<(String, String)>;

pub struct Seeds {
    slot: Slot,
    first: i64,
    pictures: Vec<egui::TextureHandle>,
    worker: Worker<SeedPainter>,
}

fn seeded(document: &mut Document, slot: &Slot, seed: i64) -> Result<(), EditError> {
    match slot {
        Some((node, key)) => document.set(node, key, &Setting::Integer(seed)),
        None => document.set_world("seed", &Setting::Integer(seed)),
    }
}

#[derive(Serialize, Deserialize)]
pub struct Sheet {
    /// With the open group entered.
    document: Document,
    shown: Option<PortPath>,
    slot: Slot,
    first: i64,
}

impl Sheet {
    fn picture(
        &mut self,
        evaluator: &mut Evaluator,
        seed: i64,
        progress: &Progress,
    ) -> Option<Pixels> {
        seeded(&mut self.document, &self.slot, seed).ok()?;
        let graph = Graph::new(&self.document.entered(None));
        let ports = LandPorts::at(&graph, self.shown.as_ref()).without_plants();
        let window = graph.world.grid().level(CELLS).whole();
        let (land, _) = ports
            .evaluate(evaluator, &graph, window, Quality::Draft, progress)
            .ok()?;
        Some(Pixels::of(&land.ok()?.picture()))
    }
}

pub struct SeedPainter(Outbox<Pixels>);

impl Service for SeedPainter {
    const NAME: &'static str = "seeds";
    type Request = Sheet;
    type Reply = Pixels;

    fn new(outbox: Outbox<Pixels>) -> Self {
        Self(outbox)
    }

    fn serve(&mut self, mut sheet: Sheet, progress: &Progress) {
        let mut evaluator = Evaluator::for_editing(CACHE_BYTES);
        for seed in sheet.first..sheet.first + COUNT {
            match sheet.picture(&mut evaluator, seed, progress) {
                Some(pixels) => self.0.send(pixels),
                None => return,
            }
        }
    }

    fn files(sheet: &Sheet) -> Vec<PathBuf> {
        Graph::new(&sheet.document.entered(None)).all_files_read()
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
            .map(|(param, name)| (name.clone(), param.key.to_owned()));
        Self::starting_at(
            ctx,
            session,
            slot,
            current.clamp(0, i64::from(u32::MAX) - 1000),
        )
    }

    fn starting_at(ctx: &egui::Context, session: &Session, slot: Slot, first: i64) -> Self {
        let sheet = Sheet {
            document: session.document().clone(),
            shown: session.shown_path(),
            slot: slot.clone(),
            first,
        };
        Self {
            slot,
            first,
            pictures: Vec::new(),
            worker: ask(ctx, sheet),
        }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ctx: &egui::Context, session: &mut Session) -> bool {
        while let Some(Ok(pixels)) = self.worker.receive() {
            self.pictures.push(pixels.load(ctx, "seed"));
        }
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
            session.edit(|document| seeded(document, &self.slot, seed));
        }
        if wants_more {
            *self = Self::starting_at(ctx, session, self.slot.clone(), self.first + COUNT);
        }
        answer.is_none()
    }
}
