//! The editor with no window: a frame is its logic, layout and tessellation.

use std::path::Path;
use std::time::Duration;

use eframe::egui;
use orograph::internals::ui::{Editor, EditorOptions, Session};

pub struct Headless {
    ctx: egui::Context,
    pub editor: Editor,
}

impl Headless {
    pub fn new(home: &Path, graph: Option<&Path>) -> Self {
        let ctx = egui::Context::default();
        let options = EditorOptions {
            home: home.to_owned(),
            graphics: None,
            adapters: Default::default(),
            window: None,
        };
        let editor = Editor::new(&ctx, options, Session::starting_with(graph).unwrap());
        Self { ctx, editor }
    }

    pub fn frame(&mut self) {
        self.frame_with(Vec::new());
    }

    pub fn frame_with(&mut self, events: Vec<egui::Event>) {
        let screen_rect = Some(egui::Rect::from_min_size(
            egui::Pos2::ZERO,
            egui::vec2(1366.0, 768.0),
        ));
        let output = self.ctx.run_ui(
            egui::RawInput {
                screen_rect,
                events,
                ..Default::default()
            },
            |ui| self.editor.show(ui),
        );
        std::hint::black_box(self.ctx.tessellate(output.shapes, 1.0));
    }

    /// Presses or releases the pointer's button outside the window, so that edits count as one drag.
    pub fn hold_button(&mut self, pressed: bool) {
        self.frame_with(vec![egui::Event::PointerButton {
            pos: egui::pos2(-10.0, -10.0),
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        }]);
    }

    pub fn run_until(&mut self, done: impl Fn(&Editor) -> bool) {
        self.frame();
        while !done(&self.editor) {
            std::thread::sleep(Duration::from_millis(2));
            self.frame();
        }
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
