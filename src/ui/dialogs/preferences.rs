//! The Preferences window.

use std::path::Path;

use eframe::egui::{self, ComboBox};

use crate::export::bytes_text;
use crate::ops::Choice;
use crate::platform::ABILITIES;
use crate::render::DrawQuality;
use crate::ui::graphics::Adapters;
use crate::ui::inspector::labelled;
use crate::ui::preferences::{AdapterChoice, Preferences};
use crate::ui::theme;

const AUTOMATIC: &str = "Automatic";
const FIELD_WIDTH: f32 = 330.0;
const MEMORY_GIB: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256];
const DISK_GIB: [u16; 7] = [0, 1, 2, 4, 8, 16, 64];
const SCALES: [f32; 7] = [0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0];

/// If the window must open again on other graphics, returns the failed ones to try again. `free_bytes`
/// is the memory that was free when the editor started.
pub fn show(
    ctx: &egui::Context,
    is_open: &mut bool,
    preferences: &mut Preferences,
    adapters: &Adapters,
    free_bytes: usize,
    home: &Path,
) -> Option<Vec<String>> {
    *is_open &= !ctx.input(|input| input.key_pressed(egui::Key::Escape));
    let window = egui::Window::new("Preferences")
        .open(is_open)
        .collapsible(false)
        .resizable(false)
        .default_pos([60.0, 70.0]);
    let shown = window.show(ctx, |ui| {
        ui.set_width(450.0);
        memory_row(ui, preferences, free_bytes);
        if ABILITIES.has_folders {
            disk_row(ui, preferences, home);
        }
        if ABILITIES.has_threads {
            threads_row(ui, preferences);
        }
        ui.separator();
        scale_row(ui);
        quality_row(ui, preferences);
        let reopens = adapter_row(ui, preferences, adapters);
        hosts_rows(ui, preferences);
        reopens
    });
    shown?.inner?
}

/// Returns whether the value has changed.
fn menu_row<T: Clone + PartialEq>(
    ui: &mut egui::Ui,
    [label, tip]: [&str; 2],
    value: &mut T,
    choices: impl IntoIterator<Item = T>,
    text: impl Fn(&T) -> String,
) -> bool {
    let before = value.clone();
    labelled(ui, label, tip, |ui, id| {
        let menu = ComboBox::from_id_salt(label)
            .width(FIELD_WIDTH)
            .height(400.0)
            .truncate();
        let shown = menu.selected_text(text(value)).show_ui(ui, |ui| {
            for choice in choices {
                let text = text(&choice);
                ui.selectable_value(value, choice, text);
            }
        });
        shown.response.labelled_by(id);
    });
    *value != before
}

fn explain(ui: &mut egui::Ui, text: &str) {
    labelled(ui, "", text, |ui, _| {
        ui.add(egui::Label::new(egui::RichText::new(text).weak()).wrap())
    });
}

fn memory_row(ui: &mut egui::Ui, preferences: &mut Preferences, free_bytes: usize) {
    let fitting = MEMORY_GIB
        .into_iter()
        .filter(|&gib| gib == 1 || gib <= free_bytes >> 30);
    menu_row(
        ui,
        [
            "Memory",
            "With less, an edit finds fewer results waiting, and a build works in smaller blocks.",
        ],
        &mut preferences.memory_gib,
        std::iter::once(None).chain(fitting.map(Some)),
        |gib| gib.map_or(AUTOMATIC.to_owned(), |gib| format!("{gib} GiB")),
    );
    let budget = preferences.budget(free_bytes);
    let [previews, builds] = [budget.preview_bytes, budget.build_bytes].map(bytes_text);
    explain(
        ui,
        &format!("{previews} for previews, and {builds} for a build"),
    );
}

fn disk_row(ui: &mut egui::Ui, preferences: &mut Preferences, home: &Path) {
    let words = [
        "Cache on disk",
        "Keeps the land of saved graphs, so that they open at once.",
    ];
    let text = |&gib: &u16| {
        if gib == 0 {
            "None".to_owned()
        } else {
            format!("At most {gib} GiB")
        }
    };
    let has_changed = menu_row(ui, words, &mut preferences.disk_gib, DISK_GIB, text);

    let disk = preferences.disk_cache(home);
    if has_changed {
        disk.trim();
    }
    labelled(ui, "", "", |ui, _| {
        let bytes = disk.bytes();
        if ui
            .add_enabled(bytes > 0, egui::Button::new("Clear"))
            .clicked()
        {
            disk.clear();
        }
        ui.weak(format!("{} in use", bytes_text(bytes as usize)));
    });
}

fn threads_row(ui: &mut egui::Ui, preferences: &mut Preferences) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    menu_row(
        ui,
        [
            "Threads",
            "Fewer leave room for your engine. The land is the same with any number.",
        ],
        &mut preferences.threads,
        std::iter::once(None).chain((1..=cores).map(Some)),
        |threads| {
            threads.map_or(format!("One for each core ({cores})"), |count| {
                count.to_string()
            })
        },
    );
    let running = rayon::current_num_threads();
    if preferences.threads.unwrap_or(cores) != running {
        explain(
            ui,
            &format!("It stays at {running} until Orograph next starts."),
        );
    }
}

/// egui holds the scale, since its own keys change it too.
fn scale_row(ui: &mut egui::Ui) {
    let mut scale = ui.ctx().zoom_factor();
    let words = [
        "Interface scale",
        "On top of the scale that the system has for this screen.",
    ];
    if menu_row(ui, words, &mut scale, SCALES, |scale| {
        format!("{:.0}%", 100.0 * scale)
    }) {
        ui.ctx().set_zoom_factor(scale);
    }
}

fn quality_row(ui: &mut egui::Ui, preferences: &mut Preferences) {
    let tip = "Automatic follows the time that frames take, and draws a still view better than a moving one.";
    menu_row(
        ui,
        ["3D quality", tip],
        &mut preferences.quality,
        DrawQuality::ALL.iter().copied(),
        |quality| theme::title(quality.name()),
    );
}

fn adapter_row(
    ui: &mut egui::Ui,
    preferences: &mut Preferences,
    adapters: &Adapters,
) -> Option<Vec<String>> {
    let mut choices = vec![AdapterChoice::Automatic];
    choices.extend(adapters.available.iter().cloned().map(AdapterChoice::Named));
    choices.push(AdapterChoice::Without);
    let has_changed = menu_row(
        ui,
        [
            "Graphics",
            "The window opens again on it, with your work as it is.",
        ],
        &mut preferences.adapter,
        choices,
        |choice| match choice {
            AdapterChoice::Automatic => AUTOMATIC.to_owned(),
            AdapterChoice::Named(name) => name.clone(),
            AdapterChoice::Without => "None: the 2D view alone".to_owned(),
        },
    );

    explain(
        ui,
        &format!("In use: {}", adapters.in_use.as_deref().unwrap_or("none")),
    );
    if !adapters.failed.is_empty() {
        explain(ui, &format!("Failed: {}", adapters.failed.join(", ")));
        if labelled(ui, "", "", |ui, _| ui.button("Try those again").clicked()) {
            return Some(adapters.failed.clone());
        }
    }
    has_changed.then(|| match &preferences.adapter {
        AdapterChoice::Named(name) => vec![name.clone()],
        AdapterChoice::Automatic | AdapterChoice::Without => Vec::new(),
    })
}

fn hosts_rows(ui: &mut egui::Ui, preferences: &mut Preferences) {
    if !preferences.trusted_hosts.is_empty() {
        ui.separator();
    }
    preferences.trusted_hosts.retain(|host| {
        let tip = "Any graph may read files on this computer, with no question.";
        labelled(ui, "Always allowed", tip, |ui, _| {
            let forgets = ui.button("Ask again").clicked();
            ui.add(egui::Label::new(host).truncate());
            !forgets
        })
    });
}
