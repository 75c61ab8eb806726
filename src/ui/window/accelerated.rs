//! The window on a graphics adapter, by eframe.

use std::panic::{AssertUnwindSafe, catch_unwind};

use eframe::egui_wgpu::{WgpuConfiguration, WgpuSetupExisting};
use eframe::{UserEvent, egui};
use winit::event_loop::EventLoop;

use super::guard::{Ending, Host, panic_text, run_guarded};
use crate::render::adapters::Candidate;
use crate::render::{DeviceFault, Gpu};
use crate::ui::graphics::Graphics;
use crate::ui::trial::Trial;

/// The window has passed its trial once it has shown this many frames.
const TRIAL_FRAMES: u32 = 2;

pub fn run(
    event_loop: &mut EventLoop<UserEvent>,
    host: &mut Host,
    candidate: &Candidate,
    is_after_loss: bool,
) -> Ending {
    let trial = Trial::new(&host.home, &candidate.name);
    trial.begin();
    let ending = match catch_unwind(AssertUnwindSafe(|| Gpu::open(&candidate.adapter))) {
        Ok(Ok(gpu)) => {
            let app = App {
                host,
                gpu: &gpu,
                trial: &trial,
                frames: 0,
            };
            let result = run_app(event_loop, app, candidate, is_after_loss);
            ending(host, &gpu, &trial, result)
        }
        Ok(Err(cause)) => Ending::Failed(cause.to_string()),
        Err(panic) => Ending::Failed(panic_text(&*panic)),
    };
    trial.end();
    ending
}

fn run_app(
    event_loop: &mut EventLoop<UserEvent>,
    app: App<'_>,
    candidate: &Candidate,
    is_after_loss: bool,
) -> Result<(), String> {
    let gpu = app.gpu;
    log::info!("{:?}", candidate.adapter.get_info());
    let setup = WgpuSetupExisting {
        instance: candidate.instance.clone(),
        adapter: candidate.adapter.clone(),
        device: gpu.device.clone(),
        queue: gpu.queue.clone(),
    };
    let options = eframe::NativeOptions {
        viewport: app.host.viewport(),
        wgpu_options: WgpuConfiguration {
            wgpu_setup: setup.into(),
            ..Default::default()
        },
        ..Default::default()
    };

    let create: eframe::AppCreator<'_> = Box::new(move |creation| {
        let graphics = creation.wgpu_render_state.clone().map(|state| Graphics {
            state,
            gpu: gpu.clone(),
            trial: Some(app.trial.clone()),
            is_after_loss,
        });
        app.host.attach(
            &creation.egui_ctx,
            graphics,
            creation.winit_window().cloned(),
        );
        Ok(Box::new(app))
    });
    let handler = eframe::create_native("Orograph", options, create, event_loop);
    run_guarded(event_loop, handler)
}

/// A panic after a fault, or while the adapter is on trial, is the adapter's doing.
fn ending(host: &mut Host, gpu: &Gpu, trial: &Trial, result: Result<(), String>) -> Ending {
    // A loss may be told only when the device is next asked.
    catch_unwind(AssertUnwindSafe(|| gpu.wait())).ok();
    let ending = match (host.ending(result), gpu.check()) {
        (Ending::Closed, _) => Ending::Closed,
        (Ending::Crashed, _) if !host.has_work() => Ending::Crashed,
        (_, Err(fault @ DeviceFault::Refused(_))) => Ending::Failed(fault.to_string()),
        (_, Err(fault)) => Ending::Lost(fault.to_string()),
        (Ending::Crashed, _) if trial.end() => Ending::Failed("it panicked".to_owned()),
        (ending, Ok(())) => ending,
    };
    host.is_in_editor = false;
    ending
}

struct App<'a> {
    host: &'a mut Host,
    gpu: &'a Gpu,
    trial: &'a Trial,
    frames: u32,
}

impl App<'_> {
    /// A frame is done only when the next begins.
    fn follow_trial(&mut self, ctx: &egui::Context) {
        if self.frames < TRIAL_FRAMES {
            ctx.request_repaint();
        } else if self.frames == TRIAL_FRAMES {
            self.trial.end();
        }
        self.frames = self.frames.saturating_add(1);
    }

    /// Tests cannot reset a driver, so they make a file that this variable names.
    #[cfg(feature = "internals")]
    fn lose_device_if_asked(&self) {
        let signal = std::env::var_os("OROGRAPH_TEST_LOSE_DEVICE");
        if signal.is_some_and(|file| std::fs::remove_file(file).is_ok()) {
            self.gpu.device.destroy();
        }
    }
}

impl eframe::App for App<'_> {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if self.gpu.check().is_err() {
            return ctx.send_viewport_cmd(egui::ViewportCommand::Close);
        }
        self.follow_trial(ctx);
        self.host.with_editor(|editor| editor.guard_closing(ctx));
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        if self.gpu.check().is_ok() {
            #[cfg(feature = "internals")]
            self.lose_device_if_asked();
            self.host.with_editor(|editor| editor.show(ui));
        }
        if self.gpu.check().is_err() {
            ui.ctx().request_repaint();
        }
    }
}

impl Drop for App<'_> {
    fn drop(&mut self) {
        self.host.detach();
    }
}
