//! Mouse and keys to camera moves.

use eframe::egui::{self, Key, PointerButton};
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::document::view::{Travel, View};
use crate::node::{Params, Setting};
use crate::ops::Choice;
use crate::render::{Camera, Scene};
use crate::ui::session::Session;

const DEGREES_PER_POINT: f64 = 0.3;
const WALK_M_PER_S: f64 = 4.0;

pub struct Navigation<'a> {
    pub response: &'a egui::Response,
    pub scene: &'a Scene,
    pub camera: Camera,
    /// The land under the pointer.
    pub under: Option<DVec3>,
    /// While a brush has the left button, the right one turns the camera.
    pub is_drawing: bool,
    /// Whether a click puts down a point, so that two are no double click.
    pub takes_clicks: bool,
    pub is_endless: bool,
}

/// To the centimetre, which keeps the saved file readable.
fn tidy(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn place(session: &mut Session, anchor_m: DVec3, distance_m: Option<f64>) {
    let mut settings = vec![
        (
            "position",
            Setting::from(anchor_m.xy().to_array().map(tidy)),
        ),
        ("altitude", tidy(anchor_m.z).into()),
    ];
    settings.extend(distance_m.map(|distance_m| ("distance", tidy(distance_m).into())));
    session.move_camera(&settings);
}

pub fn reset(session: &mut Session) {
    let keys = ["camera", "position", "altitude", "distance", "pitch"];
    session.move_camera(
        &View::specs()
            .iter()
            .filter(|spec| keys.contains(&spec.key))
            .map(|spec| (spec.key, spec.default.clone()))
            .collect::<Vec<_>>(),
    );
}

pub fn go_to(session: &mut Session, position_m: DVec2) {
    session.move_camera(&[
        ("position", position_m.to_array().map(tidy).into()),
        ("altitude", "auto".into()),
    ]);
}

/// Changes how the camera moves, and keeps as much as it can of what is in view.
pub fn change_travel(session: &mut Session, scene: &Scene, travel: Travel) {
    let camera = Camera::new(&session.document().view(), scene, 2.0);
    let focus = scene.pick(camera.eye_m, camera.forward());
    match (session.document().view().camera, travel) {
        (from, to) if from == to => {}
        (_, Travel::Fly) => place(session, camera.eye_m, None),
        (Travel::Fly, Travel::Orbit) if let Some(focus) = focus => {
            place(session, focus, Some(focus.distance(camera.eye_m)));
        }
        (_, Travel::Orbit) => session.move_camera(&[
            ("altitude", "auto".into()),
            ("distance", tidy(0.15 * scene.whole.size_m().x).into()),
            ("pitch", 25.0.into()),
        ]),
        (_, Travel::Walk) => {
            go_to(session, focus.unwrap_or(camera.anchor_m).xy());
            session.move_camera(&[("pitch", 4.0.into())]);
        }
    }
    session.move_camera(&[("camera", travel.name().into())]);
}

impl Navigation<'_> {
    fn drag(&self, buttons: &[PointerButton]) -> DVec2 {
        let delta = self.response.drag_delta();
        if buttons
            .iter()
            .any(|&button| self.response.dragged_by(button))
        {
            DVec2::new(delta.x.into(), delta.y.into())
        } else {
            DVec2::ZERO
        }
    }

    pub fn apply(&self, session: &mut Session) {
        use PointerButton::{Middle, Primary, Secondary};
        let view = session.document().view();
        let (turn, pan) = match (self.is_drawing, view.camera) {
            (true, _) => (self.drag(&[Secondary]), self.drag(&[Middle])),
            (false, Travel::Orbit) => (self.drag(&[Primary]), self.drag(&[Secondary, Middle])),
            (false, _) => (self.drag(&[Primary, Secondary]), DVec2::ZERO),
        };
        let turned = |bearing: f64| {
            Setting::from(tidy(
                (bearing + turn.x * DEGREES_PER_POINT).rem_euclid(360.0),
            ))
        };
        if turn != DVec2::ZERO && self.response.ctx.input(|input| input.modifiers.command) {
            session.edit(|document| {
                document.set_view("baked_light", &Setting::Toggle(false))?;
                document.set_view("sun_azimuth", &turned(view.sun_azimuth))?;
                document.set_view(
                    "sun_elevation",
                    &tidy((view.sun_elevation - turn.y * DEGREES_PER_POINT).clamp(-4.0, 90.0))
                        .into(),
                )
            });
        } else if turn != DVec2::ZERO {
            session.move_camera(&[
                ("heading", turned(view.heading)),
                (
                    "pitch",
                    tidy((view.pitch + turn.y * DEGREES_PER_POINT).clamp(-85.0, 89.9)).into(),
                ),
            ]);
        }
        let zoom = self.response.ctx.input(|input| {
            if self.response.hovered() {
                f64::from(input.zoom_delta() * (0.003 * input.smooth_scroll_delta.y).exp())
            } else {
                1.0
            }
        });
        if view.camera == Travel::Orbit {
            self.orbit(session, &view, pan, zoom)
        } else {
            self.travel(session, &view, zoom)
        }
    }

    fn orbit(&self, session: &mut Session, view: &View, pan: DVec2, zoom: f64) {
        let camera = &self.camera;
        let extent_m = self.scene.whole.size_m().max_element();
        let distance_m = view
            .distance
            .unwrap_or(camera.eye_m.distance(camera.anchor_m));
        if let Some(point) = self
            .under
            .filter(|_| self.response.double_clicked() && !self.is_drawing && !self.takes_clicks)
        {
            place(
                session,
                point,
                Some((0.5 * point.distance(camera.eye_m)).max(2.0)),
            );
        } else if zoom != 1.0 {
            // Shrinking everything about the point under the cursor keeps that point where it is on
            // the screen.
            let towards = self.under.unwrap_or(camera.anchor_m);
            let shrink = (distance_m / zoom).clamp(2.0, 12.0 * extent_m.max(2.0)) / distance_m;
            place(
                session,
                towards + (camera.anchor_m - towards) * shrink,
                Some(distance_m * shrink),
            );
        } else if pan != DVec2::ZERO && !view.globe {
            let metres =
                distance_m * 2.0 * camera.spread.y / f64::from(self.response.rect.height());
            let ahead =
                DVec3::Z.cross(camera.right()) / view.pitch.to_radians().sin().abs().max(0.35);
            place(
                session,
                camera.anchor_m + (ahead * pan.y - camera.right() * pan.x) * metres,
                Some(distance_m),
            );
        }
    }

    fn travel(&self, session: &mut Session, view: &View, zoom: f64) {
        let ctx = &self.response.ctx;
        let camera = &self.camera;
        let listens =
            (self.response.hovered() || self.response.dragged()) && !ctx.text_edit_focused();
        let (keys, hurry, seconds) = ctx.input(|input| {
            let axis = |more: &[Key], less: &[Key]| {
                f64::from(
                    i8::from(more.iter().any(|&key| input.key_down(key)))
                        - i8::from(less.iter().any(|&key| input.key_down(key))),
                )
            };
            let keys = DVec3::new(
                axis(&[Key::D, Key::ArrowRight], &[Key::A, Key::ArrowLeft]),
                axis(&[Key::W, Key::ArrowUp], &[Key::S, Key::ArrowDown]),
                axis(&[Key::E], &[Key::Q]),
            );
            (
                if listens && !input.modifiers.command {
                    keys
                } else {
                    DVec3::ZERO
                },
                if input.modifiers.shift { 6.0 } else { 1.0 },
                f64::from(input.stable_dt.min(0.2)),
            )
        });
        if keys == DVec3::ZERO && zoom == 1.0 {
            return;
        }
        let is_flying = view.camera == Travel::Fly;
        let speed = if is_flying {
            10.0 + 0.8 * (camera.eye_m.z - self.scene.surface_m(camera.eye_m.xy())).abs()
        } else {
            WALK_M_PER_S
        };
        let ahead = if is_flying {
            camera.forward()
        } else {
            DVec3::Z.cross(camera.right())
        };
        let step = (camera.right() * keys.x + ahead * keys.y + DVec3::Z * keys.z)
            .normalize_or_zero()
            * hurry
            * seconds
            + ahead * zoom.ln();
        let mut anchor_m = if is_flying {
            camera.eye_m
        } else {
            camera.anchor_m
        } + step * speed;
        if !is_flying && !self.is_endless {
            let half_m = DVec2::from(session.graph().world.size_m) / 2.0;
            anchor_m = anchor_m.xy().clamp(-half_m, half_m).extend(anchor_m.z);
        }
        place(session, anchor_m, None);
        ctx.request_repaint();
    }
}
