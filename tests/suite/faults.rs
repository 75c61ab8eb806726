//! A full disk, a read-only folder, a kill and Ctrl+C leave the old files or the new ones.

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{Sandbox, text};

fn contents(sandbox: &Sandbox) -> Vec<(String, Vec<u8>)> {
    let visible = sandbox
        .names("out")
        .into_iter()
        .filter(|name| !name.starts_with('.'));
    visible
        .map(|name| (name.clone(), sandbox.read(&format!("out/{name}"))))
        .collect()
}

/// A package, and a larger build over it that has begun to write.
fn midway() -> (Sandbox, Vec<(String, Vec<u8>)>, Child) {
    let sandbox = Sandbox::new();
    sandbox.run("build classic --resolution 33");
    let before = contents(&sandbox);
    let mut build = sandbox
        .command("build classic --resolution 4097")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while sandbox.names("out").len() == before.len() && build.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    (sandbox, before, build)
}

#[test]
fn a_killed_build_leaves_the_old_package() {
    let (sandbox, before, mut build) = midway();
    build.kill().unwrap();
    assert!(!build.wait().unwrap().success() && contents(&sandbox) == before);
}

#[test]
#[cfg(unix)]
fn an_interrupted_or_terminated_build_leaves_nothing_behind() {
    for signal in ["INT", "TERM"] {
        let (sandbox, before, mut build) = midway();
        let kill = format!("kill -{signal} {}", build.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        assert!(build.wait().unwrap().code().is_some_and(|code| code != 0));
        assert!(contents(&sandbox) == before && sandbox.names("out").len() == before.len());
    }
}

/// Not a test by itself: the next ones run it as a process that they can kill or starve.
fn save_forever_if_asked() {
    let Some(path) = std::env::var_os("OROGRAPH_TEST_SAVE") else {
        return;
    };
    let nodes: String = (0..2000)
        .map(|index| format!("n{index} = {{ type = 'constant' }}\n"))
        .collect();
    let mut graph = orograph::Graph::parse(&text("", &nodes)).unwrap();
    let failure = std::iter::repeat_with(|| graph.save(&path)).find_map(Result::err);
    eprintln!("{}", failure.unwrap());
    std::process::exit(1);
}

const SAVER: [&str; 3] = [
    "--exact",
    "faults::a_killed_save_leaves_a_whole_graph",
    "--nocapture",
];

#[test]
fn a_killed_save_leaves_a_whole_graph() {
    save_forever_if_asked();
    for delay_ms in [0, 3, 7, 13, 22] {
        let sandbox = Sandbox::new();
        let mut saver = std::process::Command::new(std::env::current_exe().unwrap());
        let mut saver = saver
            .args(SAVER)
            .env("OROGRAPH_TEST_SAVE", sandbox.path("g.oro"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        while !sandbox.path("g.oro").exists() && saver.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_millis(delay_ms));
        saver.kill().and_then(|()| saver.wait()).unwrap();
        assert!(
            orograph::Graph::open(sandbox.path("g.oro"))
                .unwrap()
                .set("n1999", "height", "1")
                .is_ok()
        );
    }
}

/// Runs a build and a save in `out` after the shell commands `setup`. Both must fail and change
/// nothing.
#[cfg(unix)]
fn assert_both_fail_harmlessly(setup: &str, cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.run("build classic --resolution 33");
    sandbox.write("out/g.oro", "format = 1");
    let before = contents(&sandbox);
    let program = env!("CARGO_BIN_EXE_orograph").into();
    for (program, arguments) in [
        (program, &["build", "classic", "--resolution=513"]),
        (std::env::current_exe().unwrap(), &SAVER),
    ] {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", &format!("{setup} \"$@\""), "sh"])
            .arg(program)
            .args(arguments);
        let output = shell
            .env("OROGRAPH_TEST_SAVE", "out/g.oro")
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        crate::support::assert_mentions(&String::from_utf8_lossy(&output.stderr), &["out", cause]);
        assert!(
            output.status.code() == Some(1)
                && contents(&sandbox) == before
                && sandbox.names("out").len() == before.len()
        );
    }
    std::fs::set_permissions(
        sandbox.path("out"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
}

/// A limit on the size of files stops a write midway as a full disk does, and needs no privileges.
#[test]
#[cfg(unix)]
fn running_out_of_space_leaves_the_old_files() {
    assert_both_fail_harmlessly("trap '' XFSZ; ulimit -f 40; exec", "too large");
}

#[test]
#[cfg(target_os = "linux")]
fn a_read_only_folder_is_reported() {
    // Root may write anywhere, unless it gives that up.
    let unprivileged = "$([ $(id -u) = 0 ] && echo setpriv --bounding-set=-dac_override)";
    assert_both_fail_harmlessly(&format!("chmod a-w out; exec {unprivileged}"), "denied");
}
