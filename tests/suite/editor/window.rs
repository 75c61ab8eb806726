//! The real program in a real window, whose graphics or process are taken from it.

use std::path::Path;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::driver::CHAIN;
use crate::support::{Sandbox, assert_mentions};

/// The editor on the sandbox's `g.oro`. Dropping it kills it.
struct Running<'a> {
    sandbox: &'a Sandbox,
    process: Child,
    _keyboard: MutexGuard<'static, ()>,
}

fn holds_a_note(file: &Path) -> bool {
    std::fs::read_to_string(file).is_ok_and(|text| text.contains("[[frames]]"))
}

impl<'a> Running<'a> {
    fn start(sandbox: &'a Sandbox, variables: &[(&str, &str)]) -> Self {
        // Keys go to whichever window has the focus.
        static KEYBOARD: Mutex<()> = Mutex::new(());

        let _keyboard = KEYBOARD.lock().unwrap_or_else(PoisonError::into_inner);
        let mut command = sandbox.command("g.oro");
        command
            .env("XDG_DATA_HOME", sandbox.path("data"))
            .envs(variables.iter().copied());
        Self {
            sandbox,
            process: command.spawn().unwrap(),
            _keyboard,
        }
    }

    /// Presses some keys again and again, in whichever window the editor has by then.
    #[track_caller]
    fn press(&self, keys: &str, until: impl Fn() -> bool) {
        let process = self.process.id();
        let focus = format!(
            "search --sync --onlyvisible --all --pid {process} --name g.oro.-.Orograph windowfocus --sync"
        );
        for _ in 0..20 {
            for line in [&focus, &format!("key --delay 700 {keys}")] {
                Command::new("timeout")
                    .args(["10", "xdotool"])
                    .args(line.split(' '))
                    .output()
                    .unwrap();
            }
            std::thread::sleep(Duration::from_secs(2));
            if until() {
                return;
            }
        }
        panic!("{keys}:\n{}", self.all_in("logs"));
    }

    /// The text of every file in a folder of the editor's home.
    fn all_in(&self, folder: &str) -> String {
        let entries = std::fs::read_dir(self.sandbox.path("data/orograph").join(folder));
        let files = entries.into_iter().flatten().flatten();
        files
            .filter_map(|file| std::fs::read_to_string(file.path()).ok())
            .collect()
    }

    /// The key is done once the note is in the recovery copy.
    fn add_note(&self) {
        self.press("n Escape", || {
            self.all_in("recovery").contains("[[frames]]")
        });
    }

    fn save_note(&self) {
        self.press("ctrl+s", || holds_a_note(&self.sandbox.path("g.oro")));
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

#[test]
#[ignore = "needs a screen, a GPU adapter and xdotool"]
fn a_killed_window_recovers_its_graph() {
    let sandbox = Sandbox::with_graph("resolution = 129", CHAIN);
    Running::start(&sandbox, &[]).add_note();
    assert!(!holds_a_note(&sandbox.path("g.oro")));

    let editor = Running::start(&sandbox, &[]);
    editor.press("Return ctrl+s", || holds_a_note(&sandbox.path("g.oro")));
    assert_mentions(&editor.all_in("logs"), &["It did not close."]);
}

#[test]
#[ignore = "needs a screen, a GPU adapter and xdotool"]
fn a_lost_device_is_made_again_and_at_last_given_up_with_no_edit_lost() {
    let sandbox = Sandbox::with_graph("resolution = 129", CHAIN);
    let editor = Running::start(
        &sandbox,
        &[
            ("WGPU_BACKEND", "vulkan"),
            ("OROGRAPH_TEST_LOSE_DEVICE", "lose"),
        ],
    );
    editor.add_note();

    let count = |text: &str| editor.all_in("logs").matches(text).count();
    while count("in_use: None") == 0 {
        let windows = count("in_use:");
        sandbox.write("lose", "");
        editor.press("Home", || count("in_use:") > windows);
    }
    assert!(count("ended: Lost") >= 3 && count("ended: Failed") == 0);
    editor.save_note();
}

#[test]
#[ignore = "needs a screen and xdotool"]
fn with_no_adapter_the_editor_still_edits_and_quits() {
    let sandbox = Sandbox::with_graph("resolution = 129", CHAIN);
    let mut editor = Running::start(&sandbox, &[("WGPU_BACKEND", "metal")]);
    editor.add_note();
    editor.save_note();
    editor.press("ctrl+q", || editor.all_in("logs").ends_with("Closed.\n"));
    assert!(editor.process.wait().unwrap().success());
    assert_mentions(&editor.all_in("logs"), &["in_use: None"]);
}
