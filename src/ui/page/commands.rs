//! egui's commands that eframe leaves undone in a browser, or does only on a secure page.

use eframe::egui::{self, OutputCommand, ViewportCommand};

use crate::platform::tab;

pub struct TabCommands;

impl egui::Plugin for TabCommands {
    fn debug_name(&self) -> &'static str {
        "commands for the tab"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        for viewport in output.viewport_output.values_mut() {
            for command in viewport.commands.drain(..) {
                match command {
                    ViewportCommand::Title(title) => tab::set_title(&title),
                    ViewportCommand::RequestPaste => tab::request_paste(),
                    _ => {}
                }
            }
        }
        for command in output.platform_output.commands.drain(..) {
            if let OutputCommand::CopyText(text) = command {
                tab::copy_text(&text);
            }
        }
    }
}
