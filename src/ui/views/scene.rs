//! The 3D view. It draws only when something has changed.

use std::sync::Arc;
use std::time::Duration;

use eframe::egui::{self, Pos2, Rect, Sense};
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::brush::Brush;
use super::handles::{self, Lens};
use super::minimap::Minimap;
use super::navigation;
use crate::document::view::{Travel, View};
use crate::platform::Instant;
use crate::render::{
    Camera, DrawQuality, Effort, FrameOptions, Governor, Gpu, Grade, Readback, RenderError,
    Renderer, Scene, close_up_window, roaming_window,
};
use crate::ui::background::promptly;
use crate::ui::graphics::Graphics;
use crate::ui::preview::{Preview, PreviewRequest};
use crate::ui::session::Session;
use crate::ui::snapshots::Kept;
use crate::ui::theme;

/// How long the view waits for more motion before it draws a better frame.
const SETTLE: Duration = Duration::from_millis(350);
const CLOSE_UP_SIDE: i32 = 1024;

/// Everything that a frame depends on.
struct Drawn {
    scene: Scene,
    view: View,
    /// The land that the camera is placed by, if that is not the one drawn.
    camera_on: Option<Scene>,
    size: egui::Vec2,
    brush: Option<(DVec2, f64)>,
    quality: DrawQuality,
    at: Instant,
}

pub struct SceneView {
    graphics: Graphics,
    renderer: Renderer,
    pub quality: DrawQuality,
    governor: Governor,
    texture: Option<egui::TextureId>,
    drawn: Option<Drawn>,
    /// That of the last frame, and whether it was drawn at rest.
    grade: Option<(Grade, bool)>,
    /// The same, until the governor has been told its time.
    unrecorded: Option<bool>,
    minimap: Minimap,
    /// Draws the snapshot that is compared.
    kept: Option<Box<SceneView>>,
    pub frames_drawn: u64,
}

struct SceneLens<'a> {
    rect: Rect,
    camera: Camera,
    scene: &'a Scene,
}

impl SceneLens<'_> {
    fn ray(&self, at: Pos2) -> DVec3 {
        let offset = 2.0 * (at - self.rect.center()) / self.rect.size();
        self.camera
            .ray(DVec2::new(offset.x.into(), (-offset.y).into()))
    }

    fn pick(&self, at: Pos2) -> Option<DVec3> {
        self.scene.pick(self.camera.eye_m, self.ray(at))
    }
}

impl Lens for SceneLens<'_> {
    fn to_screen(&self, position_m: [f64; 2]) -> Option<Pos2> {
        /// A point this many pictures aside is as good as behind the eye.
        const FARTHEST: f64 = 20.0;

        let position_m = DVec2::from(position_m);
        let point = self
            .camera
            .project(position_m.extend(self.scene.surface_m(position_m)))?;
        let offset = egui::vec2(point.x as f32, -point.y as f32) * self.rect.size() / 2.0;
        (point.length() < FARTHEST).then(|| self.rect.center() + offset)
    }

    fn to_world(&self, point: Pos2) -> Option<[f64; 2]> {
        // Off the land, it is where the land would be if it went on at its lowest.
        let beyond = || {
            let ray = self.ray(point);
            let distance_m =
                (f64::from(self.scene.whole.range().low) - self.camera.eye_m.z) / ray.z;
            (distance_m > 0.0 && ray.z < -0.05).then(|| self.camera.eye_m + distance_m * ray)
        };
        self.pick(point)
            .or_else(beyond)
            .map(|point| point.xy().to_array())
    }
}

impl Drawn {
    fn shows_the_same(&self, other: &Self) -> bool {
        let maps = |scene: &Scene| {
            (
                Arc::as_ptr(&scene.whole),
                scene.close_up.as_ref().map(Arc::as_ptr),
            )
        };
        maps(&self.scene) == maps(&other.scene)
            && self.camera_on.as_ref().map(maps) == other.camera_on.as_ref().map(maps)
            && self.view == other.view
            && self.size == other.size
            && self.brush == other.brush
            && self.quality == other.quality
    }
}

impl SceneView {
    pub fn new(graphics: Graphics) -> Self {
        Self {
            renderer: Renderer::new(graphics.gpu.clone()),
            quality: DrawQuality::Automatic,
            governor: Governor::new(graphics.gpu.is_software || graphics.is_after_loss),
            graphics,
            grade: None,
            unrecorded: None,
            texture: None,
            drawn: None,
            minimap: Minimap::default(),
            kept: None,
            frames_drawn: 0,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        self.renderer.gpu()
    }

    pub fn largest_texture(&self) -> usize {
        self.renderer.gpu().largest_texture()
    }

    /// At the best quality, and 2560 pixels wide.
    pub fn screenshot(&mut self, scene: &Scene, view: &View) -> Result<Readback, RenderError> {
        let shape = self
            .drawn
            .take()
            .map_or(egui::vec2(16.0, 9.0), |drawn| drawn.size);
        self.unrecorded = None;
        let width = 2560.min(self.graphics.gpu.largest_picture()) as f32;
        let size = (shape * width / shape.max_elem())
            .round()
            .max(egui::Vec2::splat(1.0));
        promptly(|| {
            self.renderer.start_picture(
                scene,
                &FrameOptions {
                    view,
                    size: [size.x as u32, size.y as u32],
                    effort: Effort::Full,
                    brush: None,
                    camera_on: None,
                },
            )
        })
    }

    /// How the last frame was drawn, for a report of a fault.
    pub fn description(&self) -> Option<String> {
        let (Grade { effort, .. }, _) = self.grade?;
        let took = self
            .renderer
            .took()
            .map(|took| format!(" in {} ms", took.as_millis()));
        Some(format!("{effort:?}{}", took.unwrap_or_default()))
    }

    fn draw_if_changed(&mut self, ctx: &egui::Context, wanted: Drawn, is_final: bool) {
        // Frames that queued up would show ever older views.
        if self.renderer.is_drawing() {
            return ctx.request_repaint();
        }
        if let Some((is_at_rest, took)) = self.unrecorded.take().zip(self.renderer.took()) {
            self.governor.record(is_at_rest, took);
        }

        let same = self
            .drawn
            .as_ref()
            .filter(|drawn| drawn.shows_the_same(&wanted));
        let last = self.grade.filter(|_| same.is_some());
        let has_settled = same.is_some_and(|drawn| drawn.at.elapsed() >= SETTLE)
            && is_final
            && !ctx.input(|input| input.pointer.any_down());
        let is_at_rest = has_settled || last.is_some_and(|(_, was_at_rest)| was_at_rest);

        let [grade, best] = [is_at_rest, true].map(|is_at_rest| {
            self.quality
                .grade()
                .unwrap_or(self.governor.grade(is_at_rest))
        });
        // A picture that is there already is only ever replaced by a better one.
        let is_good_enough = |wanted: Grade| last.is_some_and(|(last, _)| last >= wanted);
        if !is_good_enough(best) {
            ctx.request_repaint_after(SETTLE);
        }
        if is_good_enough(grade) {
            return;
        }

        self.draw(&wanted, grade);
        self.unrecorded = Some(is_at_rest);
        if self.renderer.is_drawing() {
            ctx.request_repaint();
        }
        self.grade = Some((grade, is_at_rest));
        self.drawn = Some(wanted);
    }

    fn draw(&mut self, wanted: &Drawn, grade: Grade) {
        self.renderer.set_quality(self.quality);
        let scale = (grade.most_pixels / (wanted.size.x * wanted.size.y))
            .sqrt()
            .min(1.0)
            .min(self.largest_texture() as f32 / wanted.size.max_elem());
        let size = [wanted.size.x, wanted.size.y].map(|side| ((side * scale) as u32).max(1));
        let frame = FrameOptions {
            view: &wanted.view,
            size,
            effort: grade.effort,
            brush: wanted.brush,
            camera_on: wanted.camera_on.as_ref(),
        };

        let trial = self
            .graphics
            .trial
            .as_ref()
            .filter(|_| !self.renderer.has_drawn(grade.effort));
        if let Some(trial) = trial {
            trial.begin();
        }
        let picture = promptly(|| self.renderer.draw(&wanted.scene, &frame));
        if let Some(trial) = trial {
            self.graphics.gpu.wait();
            trial.end();
        }

        let mut painter = self.graphics.state.renderer.write();
        let device = &self.graphics.gpu.device;
        match self.texture {
            Some(texture) => painter.update_egui_texture_from_wgpu_texture(
                device,
                &picture,
                wgpu::FilterMode::Linear,
                texture,
            ),
            None => {
                self.texture = Some(painter.register_native_texture(
                    device,
                    &picture,
                    wgpu::FilterMode::Linear,
                ))
            }
        }
        self.frames_drawn += 1;
    }

    pub fn forget_kept(&mut self) {
        if let Some(texture) = self.kept.take().and_then(|view| view.texture) {
            self.graphics.state.renderer.write().free_texture(&texture);
        }
    }

    /// Paints a snapshot from where the present was last seen.
    pub fn show_kept(&mut self, ui: &egui::Ui, rect: Rect, kept: &Kept<'_>, is_final: bool) {
        let Some(present) = &self.drawn else { return };
        let wanted = Drawn {
            scene: Scene {
                whole: kept.whole.textures.clone(),
                close_up: kept.close_up.map(|picture| picture.textures.clone()),
            },
            view: present.view.clone(),
            camera_on: Some(present.scene.clone()),
            size: present.size,
            brush: None,
            quality: self.quality,
            at: Instant::now(),
        };
        let view = self
            .kept
            .get_or_insert_with(|| Box::new(Self::new(self.graphics.clone())));
        view.quality = self.quality;
        view.draw_if_changed(ui.ctx(), wanted, is_final);
        if let Some(texture) = view.texture {
            theme::paint_texture(ui.painter(), texture, rect);
        }
    }

    /// Returns what more it would like evaluated.
    pub fn show(
        &mut self,
        ui: &egui::Ui,
        rect: Rect,
        session: &mut Session,
        preview: &Preview,
        brush: &mut Brush,
    ) -> Option<PreviewRequest> {
        let response = ui.interact(rect, ui.id().with("scene"), Sense::click_and_drag());
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "3D view"));
        let scene = preview.scene()?;
        let aspect = f64::from(rect.aspect_ratio());
        let is_endless = session.land_ports().is_endless(session.graph());
        let view = session.document().view();
        let camera = Camera::new(&view, &scene, aspect);
        let pointer = response.hover_pos().or(response.interact_pointer_pos());
        let under = pointer.filter(|_| !view.globe).and_then(|at| {
            SceneLens {
                rect,
                camera,
                scene: &scene,
            }
            .pick(at)
        });
        let ring = brush.radius_m(session).filter(|_| !view.globe);
        if ring.is_some() {
            brush.draw(
                &response,
                session,
                under.map(|point| (point.xy().to_array(), scene.ground_m(point.xy()))),
            );
        }
        navigation::Navigation {
            response: &response,
            scene: &scene,
            camera,
            under,
            is_drawing: ring.is_some(),
            takes_clicks: handles::takes_clicks(session),
            is_endless,
        }
        .apply(session);

        let view = session.document().view();
        let camera = Camera::new(&view, &scene, aspect);
        let size = (rect.size() * ui.pixels_per_point()).round();
        let wanted = Drawn {
            scene: scene.clone(),
            view: view.clone(),
            camera_on: None,
            size,
            brush: under.map(|point| point.xy()).zip(ring),
            quality: self.quality,
            at: Instant::now(),
        };
        self.draw_if_changed(ui.ctx(), wanted, preview.is_final());
        if let Some(texture) = self.texture {
            theme::paint_texture(ui.painter(), texture, rect);
        }
        if let Some(picture) = preview.whole.as_ref().filter(|_| !view.globe) {
            let lens = SceneLens {
                rect,
                camera,
                scene: &scene,
            };
            handles::show(ui, &response, session, &lens, &picture.land.courses);
        }
        if let Some(point) = under {
            super::reading::show(
                ui,
                rect,
                point.xy().to_array(),
                &format!("{:.1} m", scene.ground_m(point.xy())),
            )
        }
        if let Some(picture) = preview.whole.as_ref().filter(|_| !view.globe)
            && let Some(position_m) = self.minimap.show(ui, rect, picture, &camera)
        {
            navigation::go_to(session, position_m);
        }
        let build = session.graph().world.grid();
        let roaming_at_m = (is_endless && view.camera != Travel::Orbit).then(|| {
            let (low, high) = roaming_window(build, view.position.into(), 128).bounds_m();
            [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0)
        });
        let close_up = (preview.is_final() && !view.globe)
            .then(|| close_up_window(&scene, &camera, build, CLOSE_UP_SIDE))
            .flatten();
        Some(PreviewRequest {
            roaming_at_m,
            close_up,
            ..PreviewRequest::default()
        })
    }
}
