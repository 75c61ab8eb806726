//! The 3D and 2D views, and the bar above them.

mod brush;
pub mod charts;
mod handles;
mod map;
mod minimap;
mod navigation;
mod projection;
mod reading;
mod scene;
mod screenshot;
mod wipe;

use std::path::Path;

use eframe::egui::{self, Align, Align2, Layout, Rect, vec2};

pub use screenshot::Screenshot;
use screenshot::ScreenshotError;

use super::commands::Command;
use super::graphics::Graphics;
use super::preferences::{Preferences, ViewLayout};
use super::preview::{Preview, PreviewRequest};
use super::session::Session;
use super::snapshots::Kept;
use super::theme;
use crate::document::view::Travel;
use crate::ops::Choice;
use crate::render::Gpu;

pub struct Views {
    scene: Option<scene::SceneView>,
    pub map: map::MapView,
    brush: brush::Brush,
    wipe: wipe::Wipe,
    request: PreviewRequest,
}

impl Views {
    pub fn new(graphics: Option<Graphics>) -> Self {
        Self {
            scene: graphics.map(scene::SceneView::new),
            map: Default::default(),
            brush: Default::default(),
            wipe: Default::default(),
            request: PreviewRequest::default(),
        }
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        self.scene.as_ref().map(scene::SceneView::gpu)
    }

    pub fn largest_texture(&self) -> usize {
        self.scene
            .as_ref()
            .map_or(2048, scene::SceneView::largest_texture)
    }

    /// How many times the 3D view has drawn.
    #[cfg(feature = "internals")]
    pub fn frames_drawn(&self) -> u64 {
        self.scene.as_ref().map_or(0, |scene| scene.frames_drawn)
    }

    pub fn last_frame(&self) -> Option<String> {
        self.scene.as_ref()?.description()
    }

    pub fn preview_request(&self, cells: u32, cache_bytes: usize) -> PreviewRequest {
        PreviewRequest {
            cells,
            cache_bytes,
            ..self.request
        }
    }

    pub fn forget_document(&mut self) {
        (self.map, self.brush, self.request) = Default::default();
    }

    pub fn reset_cameras(&mut self, session: &mut Session) {
        self.map.show_all();
        navigation::reset(session);
    }

    pub fn start_screenshot(
        &mut self,
        session: &Session,
        preview: &Preview,
        file: &Path,
    ) -> Result<Screenshot, ScreenshotError> {
        let (view, scene) = self
            .scene
            .as_mut()
            .zip(preview.scene())
            .ok_or(ScreenshotError::NoView)?;
        Screenshot::start(file, || view.screenshot(&scene, &session.document().view()))
    }

    fn bar(
        &mut self,
        ui: &mut egui::Ui,
        session: &mut Session,
        preview: &Preview,
        preferences: &mut Preferences,
        asked: &mut Vec<Command>,
    ) {
        if self.scene.is_some() {
            for (layout, label) in [
                (ViewLayout::Scene, "3D"),
                (ViewLayout::Map, "2D"),
                (ViewLayout::Both, "Both"),
            ] {
                ui.selectable_value(&mut preferences.layout, layout, label);
            }
            ui.separator();
        }
        if let Some(port) = session.shown() {
            let graph = session.graph().clone();
            let is_pinned = session.pinned.is_some();
            let vertex = &graph[port.node];
            ui.add(egui::Label::new(
                egui::RichText::new(vertex.name.chars().take(20).collect::<String>())
                    .color(theme::ACCENT),
            ));
            let outputs = &vertex.outputs;
            let mut choices = |ui: &mut egui::Ui| {
                for (index, output) in outputs.iter().enumerate() {
                    if ui
                        .selectable_label(index == port.output, &**output)
                        .clicked()
                    {
                        *session
                            .pinned
                            .as_mut()
                            .map_or(&mut session.output, |(_, output)| output) = index;
                    }
                }
            };
            // With the buttons of both views in the bar, there is no room for many outputs.
            match outputs.get(port.output) {
                Some(shown) if preferences.layout == ViewLayout::Both && outputs.len() > 4 => {
                    egui::ComboBox::from_id_salt("output")
                        .selected_text(&**shown)
                        .show_ui(ui, choices);
                }
                _ if outputs.len() > 1 => choices(ui),
                _ => {}
            }
            asked.extend(
                ui.selectable_label(is_pinned, "Pin")
                    .on_hover_text("Keeps this in view while you edit other nodes (P)")
                    .clicked()
                    .then_some(Command::Pin),
            );
            let before = ui.add_enabled(
                session.before().is_some(),
                egui::Button::selectable(session.show_before, "Before"),
            );
            asked.extend(
                before
                    .on_hover_text("Shows what goes into this node (B)")
                    .clicked()
                    .then_some(Command::Before),
            );
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let settings = egui::containers::menu::MenuConfig::new()
                .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            egui::containers::menu::MenuButton::new("Display")
                .config(settings)
                .ui(ui, |ui| {
                    ui.set_width(320.0);
                    let tip = "The most samples across the whole world. Close-ups are at the \
                           build's resolution.";
                    super::inspector::labelled(ui, "Preview", tip, |ui, _| {
                        for cells in [512, 1024, 2048] {
                            ui.selectable_value(
                                &mut preferences.preview_cells,
                                cells,
                                (cells + 1).to_string(),
                            );
                        }
                    });
                    super::inspector::view_settings(ui, session);
                });
            if preferences.layout != ViewLayout::Scene || self.scene.is_none() {
                self.map.style_buttons(ui);
            }
            if let Some(scene) = preview
                .scene()
                .filter(|_| preferences.layout != ViewLayout::Map && self.scene.is_some())
            {
                let current = session.document().view().camera;
                for &travel in Travel::ALL.iter().rev().filter(|&&travel| {
                    ui.selectable_label(travel == current, theme::title(travel.name()))
                        .clicked()
                }) {
                    navigation::change_travel(session, &scene, travel);
                }
            }
        });
    }

    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        session: &mut Session,
        preview: &Preview,
        kept: Option<Kept<'_>>,
        preferences: &mut Preferences,
        asked: &mut Vec<Command>,
    ) {
        let bar = egui::Frame::NONE
            .fill(theme::PANEL)
            .inner_margin(egui::Margin::symmetric(8, 4))
            .show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.horizontal(|ui| self.bar(ui, session, preview, preferences, asked));
                self.brush.bar(ui, session);
            });
        let rect = ui.max_rect().with_min_y(bar.response.rect.bottom());
        ui.painter().rect_filled(rect, 0.0, theme::CANVAS);
        let (left, right) = rect.split_left_right_at_fraction(0.58);
        let (scene_rect, map_rect) = match preferences.layout {
            _ if self.scene.is_none() => (None, Some(rect)),
            ViewLayout::Scene => (Some(rect), None),
            ViewLayout::Map => (None, Some(rect)),
            ViewLayout::Both => (Some(left), Some(right)),
        };
        if let Some(view) = &mut self.scene {
            view.quality = preferences.quality;
        }
        let has_land = session.land_ports().wired().next().is_some();
        if has_land && rect.height() > 8.0 {
            let from_scene = self
                .scene
                .as_mut()
                .zip(scene_rect)
                .and_then(|(view, rect)| view.show(ui, rect, session, preview, &mut self.brush));
            let from_map = map_rect
                .and_then(|rect| self.map.show(ui, rect, session, preview, &mut self.brush));
            self.show_kept(ui, [scene_rect, map_rect], session, preview, kept);
            // A close-up is worth starting only once the camera has come to rest.
            let requested = from_scene.unwrap_or_default();
            let close_up = if ui.input(|input| input.pointer.any_down()) {
                self.request.close_up
            } else {
                from_map.or(requested.close_up)
            };
            self.request = PreviewRequest {
                close_up,
                ..requested
            };
        }
        show_state(ui, rect, session, preview, has_land);
    }

    /// Paints a snapshot over the left of the 3D view and of the 2D one.
    fn show_kept(
        &mut self,
        ui: &mut egui::Ui,
        rects: [Option<Rect>; 2],
        session: &mut Session,
        preview: &Preview,
        kept: Option<Kept<'_>>,
    ) {
        let Some(kept) = kept else {
            self.map.forget_kept();
            if let Some(view) = &mut self.scene {
                view.forget_kept();
            }
            return;
        };
        for (index, rect) in rects.into_iter().enumerate() {
            let Some(rect) = rect else { continue };
            let mut left = ui.new_child(egui::UiBuilder::new());
            left.set_clip_rect(self.wipe.left_of(rect));
            match &mut self.scene {
                Some(view) if index == 0 => view.show_kept(&left, rect, &kept, preview.is_final()),
                _ => self.map.show_kept(&left, &kept, preview),
            }
            self.wipe.show(ui, rect, kept.name, session);
        }
    }
}

/// Says whether the picture is final, so that a stale or coarse one is never taken for the result.
fn show_state(ui: &egui::Ui, rect: Rect, session: &Session, preview: &Preview, has_land: bool) {
    let painter = ui.painter_at(rect);
    let own_problem = session
        .shown()
        .and_then(|port| session.graph()[port.node].problems.first())
        .map(ToString::to_string);
    if let Some(message) = own_problem.or(preview
        .error
        .as_ref()
        .filter(|_| preview.is_final())
        .map(ToString::to_string))
    {
        return theme::paint_caption(
            &painter,
            rect.center(),
            Align2::CENTER_CENTER,
            &message,
            theme::ERROR,
        );
    }
    let samples = preview
        .whole
        .as_ref()
        .map(|picture| picture.land.relief.height.window())
        .map(|window| format!("{} × {}", window.width, window.height));
    let (text, color) = match (samples, preview.is_final()) {
        _ if !has_land => return,
        (Some(samples), true) if preview.close_up.is_some() => (
            format!("{samples}, with a close-up at full resolution"),
            theme::TEXT,
        ),
        (Some(samples), true) => (samples, theme::TEXT),
        _ => (
            format!(
                "Refining{}…",
                preview
                    .running()
                    .map(|(node, _)| format!(" {node}"))
                    .unwrap_or_default()
            ),
            theme::ACCENT,
        ),
    };
    theme::paint_caption(
        &painter,
        rect.min + vec2(8.0, 8.0),
        Align2::LEFT_TOP,
        &text,
        color,
    );
    let badge = ui.interact(
        Rect::from_min_size(rect.min, vec2(90.0, 28.0)),
        ui.id().with("state"),
        egui::Sense::hover(),
    );
    badge.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &text));
}
