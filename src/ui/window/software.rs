//! The window with no graphics adapter at all. The processor paints it, so it has no 3D view.

use std::error::Error;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Instant;

use eframe::UserEvent;
use eframe::egui::{self, ViewportCommand, ViewportEvent, ViewportId};
use egui_winit::ActionRequested;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::guard::{Ending, Host, run_guarded};
use super::raster::Painter;
use crate::ui::background::promptly;

/// Enough for the finest 2D preview.
const LARGEST_TEXTURE: usize = 8192;

pub fn run(event_loop: &mut EventLoop<UserEvent>, host: &mut Host) -> Ending {
    let ctx = egui::Context::default();
    let proxy = std::sync::Mutex::new(event_loop.create_proxy());
    ctx.set_request_repaint_callback(move |request| {
        if let (Ok(proxy), Some(when)) = (proxy.lock(), Instant::now().checked_add(request.delay)) {
            let event = UserEvent::RequestRepaint {
                viewport_id: request.viewport_id,
                when,
                cumulative_pass_nr: request.current_cumulative_pass_nr,
            };
            proxy.send_event(event).ok();
        }
    });

    let mut failure = None;
    let app = App {
        host,
        ctx,
        screen: None,
        repaint_at: None,
        failure: &mut failure,
    };
    let result = run_guarded(event_loop, app);
    host.ending(failure.map_or(result, Err))
}

struct App<'a> {
    host: &'a mut Host,
    ctx: egui::Context,
    screen: Option<Screen>,
    repaint_at: Option<Instant>,
    failure: &'a mut Option<String>,
}

struct Screen {
    window: Arc<Window>,
    surface: softbuffer::Surface<Arc<Window>, Arc<Window>>,
    input: egui_winit::State,
    info: egui::ViewportInfo,
    painter: Painter,
}

impl Screen {
    fn open(
        event_loop: &ActiveEventLoop,
        ctx: &egui::Context,
        viewport: &egui::ViewportBuilder,
    ) -> Result<Self, Box<dyn Error>> {
        let window = Arc::new(egui_winit::create_window(ctx, event_loop, viewport)?);
        let surface =
            softbuffer::Surface::new(&softbuffer::Context::new(window.clone())?, window.clone())?;
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(
            ctx.clone(),
            ViewportId::ROOT,
            event_loop,
            scale,
            None,
            Some(LARGEST_TEXTURE),
        );
        Ok(Self {
            window,
            surface,
            input,
            info: egui::ViewportInfo::default(),
            painter: Painter::default(),
        })
    }

    /// Returns whether the window is to close.
    fn frame(&mut self, ctx: &egui::Context, host: &mut Host) -> Result<bool, Box<dyn Error>> {
        egui_winit::update_viewport_info(&mut self.info, ctx, &self.window, false);
        let mut input = self.input.take_egui_input(&self.window);
        input.viewports.insert(ViewportId::ROOT, self.info.clone());
        let is_asked_to_close = self.info.close_requested();
        self.info.events.clear();

        let mut output = ctx.run_ui(input, |ui| {
            host.with_editor(|editor| {
                editor.guard_closing(ui.ctx());
                editor.show(ui);
            });
        });
        self.input
            .handle_platform_output(&self.window, output.platform_output);
        let own = output.viewport_output.remove(&ViewportId::ROOT);
        let commands = own.map(|own| own.commands).unwrap_or_default();
        let closes = is_asked_to_close && !commands.contains(&ViewportCommand::CancelClose);
        self.obey(ctx, commands);

        self.painter.set_textures(&output.textures_delta);
        self.paint(
            &ctx.tessellate(output.shapes, output.pixels_per_point),
            output.pixels_per_point,
        )?;
        self.painter.free_textures(&output.textures_delta);
        Ok(closes)
    }

    fn obey(&mut self, ctx: &egui::Context, commands: Vec<ViewportCommand>) {
        let mut actions = Vec::new();
        egui_winit::process_viewport_commands(
            ctx,
            &mut self.info,
            commands,
            &self.window,
            &mut actions,
        );
        for action in actions {
            let event = match action {
                ActionRequested::Cut => Some(egui::Event::Cut),
                ActionRequested::Copy => Some(egui::Event::Copy),
                ActionRequested::Paste => self.input.clipboard_text().map(egui::Event::Paste),
                ActionRequested::Screenshot(_) => None,
            };
            self.input.egui_input_mut().events.extend(event);
        }
    }

    fn paint(
        &mut self,
        primitives: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
    ) -> Result<(), Box<dyn Error>> {
        let size = self.window.inner_size();
        let (Some(width), Some(height)) =
            (NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        self.surface.resize(width, height)?;

        let mut buffer = self.surface.buffer_mut()?;
        let pixels = &mut *buffer;
        let painter = &self.painter;
        promptly(|| painter.paint(primitives, pixels_per_point, pixels, size.width as usize));
        Ok(buffer.present()?)
    }
}

impl App<'_> {
    fn fail(&mut self, event_loop: &ActiveEventLoop, cause: &dyn Error) {
        *self.failure = Some(cause.to_string());
        event_loop.exit();
    }
}

impl ApplicationHandler<UserEvent> for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match Screen::open(event_loop, &self.ctx, &self.host.viewport()) {
            Ok(screen) => {
                self.host
                    .attach(&self.ctx, None, Some(screen.window.clone()));
                screen.window.request_redraw();
                self.screen = Some(screen);
            }
            Err(cause) => self.fail(event_loop, &*cause),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        // The last events of an earlier window may still arrive.
        let Some(screen) = self
            .screen
            .as_mut()
            .filter(|screen| screen.window.id() == id)
        else {
            return;
        };
        match event {
            WindowEvent::RedrawRequested => {}
            // A window that is minimised is never asked to redraw, so this cannot wait.
            WindowEvent::CloseRequested => screen.info.events.push(ViewportEvent::Close),
            _ => {
                if screen.input.on_window_event(&screen.window, &event).repaint {
                    screen.window.request_redraw();
                }
                return;
            }
        }
        match screen.frame(&self.ctx, self.host) {
            Ok(false) => {}
            Ok(true) => event_loop.exit(),
            Err(cause) => self.fail(event_loop, &*cause),
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, event: UserEvent) {
        if let UserEvent::RequestRepaint { when, .. } = event {
            self.repaint_at = Some(self.repaint_at.map_or(when, |other| other.min(when)));
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let is_due = self
            .repaint_at
            .take_if(|when| *when <= Instant::now())
            .is_some();
        if let Some(screen) = self.screen.as_ref().filter(|_| is_due) {
            screen.window.request_redraw();
        }
        event_loop.set_control_flow(
            self.repaint_at
                .map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
    }
}

impl Drop for App<'_> {
    fn drop(&mut self) {
        self.host.detach();
    }
}
