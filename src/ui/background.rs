//! Work that must not hold up the window.

use std::sync::LazyLock;

use eframe::egui;
use serde::{Deserialize, Serialize};

use crate::field::Field;
use crate::field::stored::Run;
use crate::platform::{Service, Worker};
use crate::ui::theme;

/// One whose replies bring on a frame.
pub fn start_worker<S: Service>(ctx: &egui::Context) -> Worker<S> {
    let ctx = ctx.clone();
    Worker::start(move || ctx.request_repaint())
}

/// The same, with its first request.
pub fn ask<S: Service>(ctx: &egui::Context, request: S::Request) -> Worker<S> {
    let mut worker = start_worker(ctx);
    worker.send(request);
    worker
}

/// A small picture, as a worker sends it.
#[derive(Serialize, Deserialize)]
pub struct Pixels {
    size: [usize; 2],
    rgba: Run<u8>,
}

impl Pixels {
    pub fn of(color: &[Field; 3]) -> Self {
        let image = theme::image(color);
        Self {
            size: image.size,
            rgba: Run(image.as_raw().to_vec()),
        }
    }

    pub fn load(&self, ctx: &egui::Context, name: &str) -> egui::TextureHandle {
        let image = egui::ColorImage::from_rgba_premultiplied(self.size, &self.rgba.0);
        ctx.load_texture(name, image, egui::TextureOptions::LINEAR)
    }
}

/// Runs a little parallel work for the UI thread, which must not queue behind an evaluation in the
/// main pool.
pub fn promptly<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: LazyLock<Option<rayon::ThreadPool>> =
        LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(2).build().ok());
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
