//! Preferences, diagnostics, hosts on the network, and a window that is hidden or replaced.

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Key, OutputCommand, ViewportCommand, ViewportEvent, ViewportId};
use orograph::internals::ui::{Adapters, EditorOptions};

use super::driver::{CHAIN, CTRL, Driver, PLAIN};
use crate::support::{Sandbox, assert_mentions};

const FAR_IMPORT: &str = "far = { type = 'import', path = '//nas.invalid/maps/a.png' }";

fn choose(driver: &mut Driver, menu: &str, choice: &str) {
    driver.click_at(driver.control(Role::ComboBox, menu).center());
    driver.click(choice);
}

fn is_awaiting_host(driver: &Driver) -> bool {
    !driver.graph().awaited_hosts().is_empty()
}

/// What the editor tells a minimised window that is asked to close. eframe draws nothing in one.
fn close_while_hidden(driver: &mut Driver) -> Vec<ViewportCommand> {
    let mut input = egui::RawInput::default();
    let window = input.viewports.entry(ViewportId::ROOT).or_default();
    window.minimized = Some(true);
    window.events.push(ViewportEvent::Close);

    let editor = driver.harness.state_mut();
    let mut output = egui::Context::default().run_ui(input, |ui| editor.guard_closing(ui.ctx()));
    output
        .viewport_output
        .remove(&ViewportId::ROOT)
        .unwrap()
        .commands
}

#[test]
fn a_minimised_window_comes_back_to_ask_about_unsaved_work() {
    assert!(!close_while_hidden(&mut Driver::new(CHAIN)).contains(&ViewportCommand::CancelClose));

    let mut driver = Driver::new(CHAIN);
    driver.add("blur");
    let commands = close_while_hidden(&mut driver);
    assert!(
        commands.contains(&ViewportCommand::CancelClose)
            && commands.contains(&ViewportCommand::Minimized(false))
    );
    driver.step();
    assert!(driver.shows("has changes that are not saved"));
}

#[test]
fn a_host_is_asked_about_and_enter_refuses_it() {
    let mut driver = Driver::new(FAR_IMPORT);
    assert!(driver.shows("\"nas.invalid\". To look"));
    driver.key(PLAIN, Key::Enter);
    assert!(is_awaiting_host(&driver) && !driver.shows("Do not connect"));

    driver.select("far");
    driver.click("Allow it…");
    driver.click("Allow for now");
    assert!(!is_awaiting_host(&driver) && !driver.editor().session.is_unsaved());

    driver.open_file("g.oro");
    assert!(is_awaiting_host(&driver) && driver.shows("Do not connect"));
}

#[test]
fn a_host_that_is_always_allowed_is_remembered_until_it_is_taken_back() {
    let mut driver = Driver::new(FAR_IMPORT);
    driver.click("Always allow it");
    let mut driver = Driver::open(driver.sandbox, false);
    assert!(!is_awaiting_host(&driver));

    driver.key(CTRL, Key::Comma);
    driver.click("Ask again");
    assert!(is_awaiting_host(&Driver::open(driver.sandbox, false)));
}

#[test]
fn preferences_take_effect_and_are_kept() {
    let mut driver = Driver::new(CHAIN);
    driver.key(CTRL, Key::Comma);
    choose(&mut driver, "Memory", "1 GiB");
    assert!(driver.shows("512 MiB for previews, and 512 MiB for a build"));
    choose(&mut driver, "Threads", "1");
    choose(&mut driver, "3D quality", "Low");
    choose(&mut driver, "Interface scale", "125%");
    assert_eq!(driver.harness.ctx.zoom_factor(), 1.25);

    let stored = driver.sandbox.json("home/preferences.json");
    let values = ["memory_gib", "threads", "quality"].map(|key| stored[key].to_string());
    assert_eq!(values, ["1", "1", "\"Low\""]);
    assert_eq!(
        Driver::open(driver.sandbox, false)
            .harness
            .ctx
            .zoom_factor(),
        1.25
    );
}

#[test]
fn the_editor_keeps_its_edits_and_its_undo_in_another_window() {
    let mut driver = Driver::new(CHAIN);
    let before = driver.heights();
    driver.select("land");
    driver.type_number("Height", "77");
    let edited = driver.heights();

    driver.key(CTRL, Key::Comma);
    choose(&mut driver, "Graphics", "None: the 2D view alone");
    assert!(driver.editor().reopening.is_some());
    assert!(!close_while_hidden(&mut driver).contains(&ViewportCommand::CancelClose));

    let options = EditorOptions {
        home: driver.sandbox.path("home"),
        graphics: None,
        adapters: Adapters::default(),
        window: None,
    };
    let ctx = driver.harness.ctx.clone();
    driver.harness.state_mut().move_to(&ctx, options);
    assert_eq!(driver.heights(), edited);
    driver.key(CTRL, Key::Z);
    driver.deselect();
    assert_eq!(driver.heights(), before);
}

#[test]
fn a_crash_is_mentioned_once_and_its_log_is_in_the_diagnostics() {
    let sandbox = Sandbox::with_graph("resolution = 129", CHAIN);
    // No process has so large a number.
    sandbox.write(
        "home/logs/1000-999999999.log",
        "0.1 s ERROR panicked at the edge\n",
    );
    sandbox.write(
        "home/logs/2000-999999999.log",
        "0.1 s INFO all is well\nClosed.\n",
    );
    let driver = Driver::open(sandbox, false);
    assert_mentions(driver.notice(), &["did not close", "1000-999999999.log"]);

    let mut driver = Driver::open(driver.sandbox, false);
    assert_eq!(driver.notice(), "");
    driver.click("Help");
    let at = driver.rect("Copy diagnostics ").center();
    driver.button(at, true);
    driver.harness.event(egui::Event::PointerButton {
        pos: at,
        button: egui::PointerButton::Primary,
        pressed: false,
        modifiers: PLAIN,
    });
    driver.harness.step();

    let [OutputCommand::CopyText(text)] = &driver.harness.output().platform_output.commands[..]
    else {
        panic!("nothing was copied");
    };
    assert_mentions(
        text,
        &[
            env!("CARGO_PKG_VERSION"),
            "cores",
            "3 nodes",
            "panicked at the edge",
        ],
    );
}

#[test]
fn only_a_saved_land_goes_to_the_disk_and_it_reopens_with_its_notes() {
    // An old version says that it does not wrap.
    let nodes = "land = { type = 'fractal' }
                 worn = { type = 'erosion', inputs = { height = 'land' } }";
    let mut driver = Driver::open(
        Sandbox::with_graph("resolution = 33, wrap = 'both'", nodes),
        false,
    );
    driver.wait(|driver| driver.editor().preview.is_kept());

    driver.select("land");
    driver.type_number("Height", "77");
    driver.deselect();
    let heights = driver.heights();
    driver.wait(|driver| driver.editor().preview.is_idle());
    driver.step();
    assert!(!driver.editor().preview.is_kept());
    let notes = driver.editor().preview.statuses["worn"].notes.clone();
    driver.key(CTRL, Key::S);
    driver.wait(|driver| driver.editor().preview.is_kept());
    assert!(!notes.is_empty());

    let mut driver = Driver::open(driver.sandbox, false);
    assert_eq!(driver.heights(), heights);
    assert_eq!(driver.editor().preview.statuses["worn"].notes, notes);

    driver.wait(|driver| driver.editor().preview.is_kept());
    driver.key(CTRL, Key::Comma);
    driver.click("Clear");
    assert!(!driver.sandbox.path("home/cache").exists());
}
