//! Files that cannot be replaced, as when an engine holds one open on Windows.

use std::collections::BTreeMap;

use orograph::internals::io::atomic::{self, Staged};
use orograph::internals::io::transaction::{NotMade, Transaction};
use proptest::prelude::*;

use crate::support::{Sandbox, seeded};

/// Every file of a folder, hidden ones too.
fn contents(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for name in sandbox.names(folder) {
        let path = format!("{folder}/{name}");
        if sandbox.path(&path).is_file() {
            files.insert(name, sandbox.read(&path));
        }
    }
    files
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_transaction_is_made_whole_or_leaves_no_trace(
        steps in prop::collection::vec((0..3, 0..5, 0..5), 0..8),
        fails: bool,
    ) {
        let sandbox = Sandbox::new();
        for name in 0..3 {
            sandbox.write(&format!("out/{name}"), format!("old {name}"));
        }
        let before = contents(&sandbox, "out");
        let path = |name: i32| sandbox.path(&format!("out/{name}"));

        let mut model = before.clone();
        let result = Transaction::run(|transaction| {
            for (count, &(kind, name, other)) in steps.iter().enumerate() {
                if kind == 0 {
                    transaction.put(Staged::with_bytes(&path(name), &[count as u8])?)?;
                    model.insert(name.to_string(), vec![count as u8]);
                } else if kind == 1 {
                    transaction.remove(&path(name))?;
                    model.remove(&name.to_string());
                } else if !path(other).exists() {
                    transaction.rename(&path(name), &path(other))?;
                    let moved = model.remove(&name.to_string());
                    model.extend(moved.map(|bytes| (other.to_string(), bytes)));
                }
            }
            if fails {
                let doomed = Staged::with_bytes(&path(0), b"new")?;
                std::fs::remove_file(doomed.part()).unwrap();
                transaction.put(doomed)?;
            }
            Ok(())
        });

        prop_assert_eq!(matches!(result, Err(NotMade::Undone(_))), fails);
        prop_assert_eq!(contents(&sandbox, "out"), if fails { before } else { model });
    }
}

#[test]
fn a_file_that_cannot_be_put_back_costs_no_other_and_is_not_destroyed() {
    let sandbox = Sandbox::new();
    for name in ["manifest", "a", "b"] {
        sandbox.write(&format!("out/{name}"), name);
    }
    let result = Transaction::run(|transaction| {
        transaction.rename(&sandbox.path("out/manifest"), &sandbox.path("out/aside"))?;
        transaction.put(Staged::with_bytes(&sandbox.path("out/a"), b"new")?)?;
        transaction.remove(&sandbox.path("out/b"))?;
        sandbox.write("out/b/in the way", "");
        Staged::with_bytes(&sandbox.path("out/b"), b"new").map(drop)
    });

    assert!(matches!(result, Err(NotMade::Partly { stuck, .. }) if stuck.ends_with("b")));
    assert_eq!(sandbox.visible_names("out"), ["a", "aside", "b"]);
    assert_eq!(
        contents(&sandbox, "out").into_values().collect::<Vec<_>>(),
        [&b"b"[..], b"a", b"manifest"]
    );
}

#[test]
fn a_hidden_file_is_swept_up_by_when_it_was_hidden_and_not_by_its_own_age() {
    let sandbox = Sandbox::new();
    sandbox.write("out/.orograph-1000-a.old", "abandoned");
    sandbox.write("out/map", "old");
    let file = std::fs::File::options()
        .write(true)
        .open(sandbox.path("out/map"));
    file.unwrap()
        .set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000))
        .unwrap();

    let mut transaction = Transaction::default();
    transaction.remove(&sandbox.path("out/map")).unwrap();
    atomic::sweep_abandoned(&sandbox.path("out"));
    assert_eq!(
        contents(&sandbox, "out").into_values().collect::<Vec<_>>(),
        [b"old"]
    );
}

#[cfg(windows)]
mod on_windows {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;

    use super::contents;
    use crate::support::{Sandbox, assert_mentions};

    /// As most programs open a file: others may read it, and not move it.
    fn hold(sandbox: &Sandbox, name: &str) -> File {
        const SHARE_READ: u32 = 1;
        File::options()
            .read(true)
            .share_mode(SHARE_READ)
            .open(sandbox.path(name))
            .unwrap()
    }

    #[test]
    fn a_held_file_is_named_and_the_earlier_package_stays_whole() {
        for (flags, name) in [
            ("", "normal.png"),
            ("", "manifest.json"),
            ("", "import.txt"),
            ("--tiles 2x2", "height_x1_y1.png"),
        ] {
            let sandbox = Sandbox::new();
            sandbox.run(&format!("build classic --resolution 33 {flags}"));
            let before = contents(&sandbox, "out");

            let _held = hold(&sandbox, &format!("out/{name}"));
            let message = sandbox.fail(
                &format!("build classic --resolution 33 --seed 2 {flags}"),
                1,
            );
            assert_mentions(
                &message,
                &[name, "another program has it open", "nothing was replaced"],
            );
            assert!(contents(&sandbox, "out") == before, "{name}");
        }
    }

    /// It is no file of the new build, so it is met only midway.
    #[test]
    fn a_held_sidecar_undoes_what_was_replaced_before_it() {
        let sandbox = Sandbox::new();
        sandbox.run("build classic --resolution 33");
        sandbox.write("out/normal.png.aux.xml", "<PAMDataset/>");
        let before = contents(&sandbox, "out");

        let _held = hold(&sandbox, "out/normal.png.aux.xml");
        assert_mentions(
            &sandbox.fail("build classic --resolution 33 --seed 2", 1),
            &["normal.png.aux.xml"],
        );
        assert!(contents(&sandbox, "out") == before);
    }

    #[test]
    fn a_file_that_is_held_for_a_moment_is_waited_for() {
        let sandbox = Sandbox::new();
        sandbox.run("build classic --resolution 33");
        sandbox.run("build classic --resolution 33 --seed 2 --out fresh");
        let held = hold(&sandbox, "out/height.png");

        // The manifest is the last file to be written beside its place.
        let mut build = sandbox
            .command("build classic --resolution 33 --seed 2")
            .spawn()
            .unwrap();
        let count = sandbox.names("fresh").len();
        while sandbox.names("out").len() < 2 * count && build.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        std::thread::sleep(std::time::Duration::from_millis(300));
        drop(held);

        assert!(build.wait().unwrap().success());
        assert!(contents(&sandbox, "out") == contents(&sandbox, "fresh"));
    }

    #[test]
    fn a_held_graph_is_not_lost_by_a_save() {
        let sandbox = Sandbox::with_graph("", "");
        let before = contents(&sandbox, ".");
        let _held = hold(&sandbox, "g.oro");
        let saved = orograph::Graph::open("classic")
            .unwrap()
            .save(sandbox.path("g.oro"));
        assert_mentions(
            &saved.unwrap_err().to_string(),
            &["g.oro", "another program has it open"],
        );
        assert_eq!(contents(&sandbox, "."), before);
    }
}
