use eframe::egui::Key;
use orograph::internals::ui::Session;

use super::driver::{CTRL, Driver};
use crate::document::versions::{STEPS, with_later_versions};
use crate::support::Sandbox;

const MARK: &str = "There is a newer version";

fn driver(nodes: &str) -> Driver {
    Driver::with_session(
        Sandbox::new(),
        Session::untitled(with_later_versions(nodes)),
        false,
    )
}

#[test]
fn an_old_node_is_marked_and_upgraded_in_one_undo_step() {
    let mut driver = driver(STEPS);
    let before = driver.document().clone();
    driver.select("land");
    assert!(driver.shows(MARK) && !driver.shows("Upgrade"));

    driver.select("steps");
    driver.click("Upgrade");
    assert_eq!(driver.document().node("steps").unwrap().version(), 3);
    assert_eq!(driver.source("steps", "land"), Some("land"));
    assert!(driver.shows("Rise") && !driver.shows(MARK));

    driver.key(CTRL, Key::Z);
    assert_eq!(driver.document(), &before);
}

#[test]
fn the_menu_upgrades_every_node_and_says_what_was_lost() {
    let mut driver = driver("a = { type = 'terrace', offset = 30 }\nb = { type = 'constant' }");
    driver.click("Edit");
    driver.click("Upgrade every node ");

    assert!(driver.document().upgradable().is_empty());
    assert!(driver.notice().contains("offset = 30"));
}

#[test]
fn search_adds_the_newest_version() {
    let mut driver = driver("");
    driver.add("terrace");
    assert_eq!(driver.document().node("terrace").unwrap().version(), 3);
}
