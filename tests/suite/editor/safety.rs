use eframe::egui::{Key, vec2};
use orograph::internals::document::Document;

use super::driver::{CHAIN, CTRL, Driver};
use crate::support::{Sandbox, assert_mentions, text};

fn recovery_copies(sandbox: &Sandbox) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path("home/recovery"))
        .into_iter()
        .flatten()
        .flatten();
    entries
        .filter_map(|entry| {
            std::fs::read_to_string(entry.path())
                .ok()
                .filter(|_| !entry.file_name().to_string_lossy().starts_with('.'))
        })
        .collect()
}

#[test]
fn unsaved_work_is_guarded_and_a_saved_file_is_recent() {
    let mut driver = Driver::new(CHAIN);
    driver.add("dunes");
    driver.key(CTRL, Key::N);
    driver.click("Cancel");
    assert_eq!(driver.document().nodes().len(), 4);
    driver.key(CTRL, Key::N);
    driver.click("Save");
    assert_eq!(driver.document().nodes().len(), 0);
    for label in [
        "File",
        "Open recent ⏵",
        &driver.sandbox.path("g.oro").display().to_string(),
    ]
    .iter()
    {
        driver.click(label);
    }
    assert!(driver.document().node("dunes").is_some());
}

#[test]
fn the_enter_that_opens_a_file_does_not_answer_the_prompt() {
    let mut driver = Driver::new(CHAIN);
    driver.sandbox.write("other.oro", text("", ""));
    driver.add("dunes");
    for _ in 0..2 {
        driver.open_file("other.oro");
        assert!(driver.editor().session.is_unsaved());
        driver.click("Cancel");
    }
}

#[test]
fn a_failed_save_says_why_and_keeps_the_work() {
    let mut driver = Driver::new(CHAIN);
    driver.add("dunes");
    driver.key(CTRL | eframe::egui::Modifiers::SHIFT, Key::S);
    driver.replace_text(
        &driver
            .sandbox
            .path("g.oro/under a file")
            .display()
            .to_string(),
    );
    assert_mentions(driver.notice(), &["under a file.oro"]);
    assert!(driver.editor().session.is_unsaved() && driver.document().node("dunes").is_some());
}

/// An editor with unsaved dunes, which is asked to save a file that another program has changed.
fn saving_over_a_change() -> Driver {
    let mut driver = Driver::new(CHAIN);
    driver.add("dunes");
    driver
        .sandbox
        .write("g.oro", text("", "theirs = { type = 'mesas' }"));
    driver.key(CTRL, Key::S);
    driver
}

fn is_saved(driver: &Driver, file: &str, node: &str) -> bool {
    Document::open(&driver.sandbox.path(file))
        .unwrap()
        .node(node)
        .is_some()
}

#[test]
fn a_save_asks_before_it_overwrites_a_change_on_disk() {
    let mut driver = saving_over_a_change();
    driver.click("Cancel");
    assert!(is_saved(&driver, "g.oro", "theirs") && driver.editor().session.is_unsaved());

    driver.key(CTRL, Key::S);
    driver.click("Overwrite");
    assert!(is_saved(&driver, "g.oro", "dunes"));

    // Our own save is no change.
    driver.add("volcano");
    driver.key(CTRL, Key::S);
    assert!(is_saved(&driver, "g.oro", "volcano"));
}

#[test]
fn a_change_on_disk_can_be_kept_beside_ours_or_in_place_of_it() {
    let mut driver = saving_over_a_change();
    driver.click("Save under another name…");
    driver.replace_text(&driver.sandbox.path("mine.oro").display().to_string());
    assert!(is_saved(&driver, "g.oro", "theirs") && is_saved(&driver, "mine.oro", "dunes"));

    let mut driver = saving_over_a_change();
    driver.click("Reload");
    assert!(driver.document().node("theirs").is_some());
}

#[test]
fn a_bad_stroke_stops_the_brush_and_is_removed_alone() {
    let strokes = "[{ points = [[0, 0]] }, { radius = -1 }, { points = [[9, 9]] }]";
    let mut driver = Driver::new(&format!("it = {{ type = 'sculpt', strokes = {strokes} }}"));
    driver.select("it");
    driver.settle();
    let count = |driver: &Driver| {
        driver
            .value("it", "strokes")
            .unwrap()
            .rows()
            .unwrap()
            .count()
    };

    let centre = driver.rect("2D view").center();
    driver.drag(centre, centre + vec2(40.0, 0.0));
    assert_eq!(count(&driver), 3);

    driver.click("Remove entry 2 of \"strokes\"");
    assert_eq!((count(&driver), driver.graph().faults().next()), (2, None));
    driver.settle();
    driver.drag(centre, centre + vec2(40.0, 0.0));
    assert_eq!(count(&driver), 3);
}

#[test]
fn work_left_by_a_dead_editor_is_offered_and_a_living_ones_is_not() {
    let mut driver = Driver::new(CHAIN);
    driver.add("dunes");
    driver.wait(|driver| {
        recovery_copies(&driver.sandbox)
            .iter()
            .any(|copy| copy.contains("dunes"))
    });
    let elsewhere = Sandbox::with_graph("", "");
    for name in driver.sandbox.names("home/recovery") {
        elsewhere.write(
            &format!("home/recovery/{name}"),
            std::fs::read(driver.sandbox.path("home/recovery").join(&name)).unwrap_or_default(),
        );
    }
    let mut restarted = Driver::open(elsewhere, false);
    restarted.click("Recover");
    assert_eq!(restarted.document().to_text(), driver.document().to_text());

    // A second crash would leave one copy, and that the newer.
    restarted.add("volcano");
    restarted.wait(|driver| {
        recovery_copies(&driver.sandbox)
            .iter()
            .any(|copy| copy.contains("volcano"))
    });
    assert_eq!(
        recovery_copies(&restarted.sandbox)
            .iter()
            .filter(|copy| !copy.is_empty())
            .count(),
        1
    );
    assert!(!Driver::open(driver.sandbox, false).shows("Recover"));
}

#[test]
fn broken_nodes_show_their_errors_and_are_saved_whole() {
    let mut driver = Driver::new(
        "odd = { type = 'teleport', reach = 3 }\nlost = { type = 'import', path = 'absent.png' }",
    );
    driver.settle();
    assert!(driver.shows("teleport") && driver.shows("absent.png"));
    driver.add("dunes");
    driver.key(CTRL, Key::S);
    let saved = Document::open(&driver.sandbox.path("g.oro")).unwrap();
    assert_eq!(
        (
            saved.nodes().len(),
            saved.node("odd").unwrap().values()["reach"].number()
        ),
        (3, Some(3.0))
    );
}

#[test]
fn a_dropped_graph_opens_and_a_dropped_heightmap_is_imported() {
    let mut driver = Driver::new("");
    driver.sandbox.write("other.oro", text("", CHAIN));
    driver.sandbox.write(
        "dem.asc",
        "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 0\ncellsize 30\n1 2 3\n4 5 6\n",
    );
    driver.drop_file("other.oro");
    driver.drop_file("dem.asc");
    assert_eq!(driver.document().nodes().len(), 4);
    driver.wait(|driver| driver.shows("Fit the world"));
    driver.click("Fit the world to this file");
    assert_eq!(driver.graph().world.size_m, [60.0, 30.0]);
}

#[test]
fn every_example_can_be_reached_in_a_small_window() {
    let mut driver = Driver::new("");
    driver.click("Examples");
    driver.settle();

    let window = driver.harness.ctx.content_rect();
    for label in ["Open an example", "Alpine", "Classic", "Cancel"] {
        assert!(window.contains_rect(driver.rect(label)), "{label}");
    }
}
