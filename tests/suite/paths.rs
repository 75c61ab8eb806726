//! Paths on the network, long paths, and paths in the commands of each shell.

use std::path::Path;

use orograph::internals::document::{Document, Graph};
use orograph::internals::io::network::host_of;
use proptest::prelude::*;

use crate::support::{Sandbox, assert_mentions, document, seeded, text};

/// No computer can have a name that ends so.
const HOST: &str = "nas.invalid";

/// Each place in which a graph can name a file.
const READERS: [&str; 6] = [
    "it = { type = 'import', path = 'FILE' }",
    "it = { type = 'import', version = 2, path = 'FILE' }",
    "it = { type = 'import', version = 2, path = 'near.png', others = [{ path = 'FILE' }] }",
    "it = { type = 'import', path = 'FILE', bypass = true }",
    "land = { type = 'constant' }
     it = { type = 'splat', layers = [{ image = 'FILE' }], inputs = { height = 'land' } }",
    "land = { type = 'constant' }
     it = { type = 'splat', version = 2, layers = [{ image = 'FILE' }], inputs = { height = 'land' } }",
];

fn files_read(document: &Document) -> usize {
    let graph = Graph::new(document);
    graph
        .vertices()
        .map(|(_, vertex)| graph.files_read(vertex).len())
        .sum()
}

#[test]
fn every_spelling_of_a_share_names_its_host() {
    for path in [
        "//nas/maps/a.png",
        r"\\NAS\maps\a.png",
        r"/\nas/maps\a.png",
        "///nas/maps/a.png",
        r"\\?\UNC\nas\maps\a.png",
        r"\\.\unc\nas\maps\a.png",
        r"\??\UNC\nas\maps\a.png",
        // As "\\nas/maps/a.png" with one backslash too few, in double quotes.
        "\\\nas/maps/a.png",
    ] {
        assert_eq!(host_of(path).as_deref(), Some("nas"), "{path}");
    }
    for path in [
        "a.png",
        "../a.png",
        "/maps/a.png",
        r"C:\maps\a.png",
        r"\\?\C:\maps\a.png",
        "maps//nas/a.png",
    ] {
        assert_eq!(host_of(path), None, "{path}");
    }
    // Allowing one host must not allow these.
    for path in [
        "//./c:/../unc/other/maps/a.png",
        "//?/unc/nas/maps/../../other/maps/a.png",
        "//?/globalroot/device/mup/other/maps/a.png",
    ] {
        assert_eq!(host_of(path).as_deref(), Some(path));
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_path_with_two_slashes_has_a_host_or_stays_on_a_drive(path in r"[/\\]{2}([/\\?.]|unc|c:|x){1,12}x") {
        let plain = path.replace('\\', "/");
        prop_assert!(host_of(&path).is_some() || (plain.contains("/c:/") && !plain.contains("/../")));
    }
}

#[test]
fn no_file_of_a_node_is_looked_at_until_its_host_is_allowed() {
    for nodes in READERS {
        let mut document = document(
            "",
            &nodes.replace("FILE", &format!("//{HOST}/maps/../a.png")),
        );
        assert_eq!(
            Graph::new(&document).awaited_hosts(),
            [HOST].into(),
            "{nodes}"
        );
        assert_eq!(files_read(&document), 0);
        assert_eq!(
            document.moved_to(Path::new("elsewhere")).to_text(),
            document
                .to_text()
                .replace("'near", "\"../near")
                .replace("near.png'", "near.png\"")
        );

        document.allowed_hosts.add("other.invalid");
        assert_eq!(files_read(&document), 0);
        document.allowed_hosts.add(&HOST.to_uppercase());
        assert!(files_read(&document) > 0);

        // The user's word does not travel with the file.
        assert_eq!(
            files_read(&Document::parse(&document.to_text()).unwrap()),
            0
        );
    }
}

#[test]
fn a_host_in_a_group_is_found() {
    let document = Document::parse(&format!(
        "format = 2
        [groups.far]
        outputs = {{ height = 'it' }}
        nodes.it = {{ type = 'import', path = '//{HOST}/maps/a.png' }}
        [nodes]
        use = {{ type = 'group', group = 'far' }}"
    ));
    assert_eq!(
        Graph::new(&document.unwrap()).awaited_hosts(),
        [HOST].into()
    );
}

#[test]
fn the_command_line_and_the_library_wait_for_the_users_word() {
    let nodes = format!(
        "it = {{ type = 'import', path = '//{HOST}/maps/a.png' }}
         result = {{ type = 'terrain', inputs = {{ height = 'it' }} }}"
    );
    let sandbox = Sandbox::with_graph("resolution = 9", &nodes);
    for command in ["check g.oro", "build g.oro", "jobs g.oro --tiles 2x2"] {
        assert_mentions(
            &sandbox.fail(command, 1),
            &["g.oro:4", HOST, "--allow-host"],
        );
    }

    // Once it is allowed, the file is looked for.
    let allowed = [
        format!("--allow-host {HOST}"),
        format!("--set it.path=//{HOST}/maps/b.png"),
    ];
    for flags in allowed {
        assert_mentions(
            &sandbox.fail(&format!("build g.oro {flags}"), 1),
            &["cannot read"],
        );
    }
    let listed = sandbox
        .command("check g.oro")
        .env("OROGRAPH_ALLOW_HOSTS", format!("a, {HOST}"))
        .output();
    assert_mentions(
        &String::from_utf8_lossy(&listed.unwrap().stderr),
        &["cannot read"],
    );
    assert_mentions(
        &sandbox.run(&format!("jobs g.oro --tiles 1x1 --allow-host {HOST}")),
        &["--allow-host="],
    );

    let mut graph = orograph::Graph::parse(&text("resolution = 9", &nodes)).unwrap();
    assert_mentions(
        &graph.evaluate("it").unwrap_err().to_string(),
        &["not allowed"],
    );
    graph.allow_host(HOST);
    assert_mentions(
        &graph.evaluate("it").unwrap_err().to_string(),
        &["cannot read"],
    );
}

#[test]
#[cfg(unix)]
fn a_local_path_may_begin_with_two_slashes() {
    let sandbox = Sandbox::new();
    sandbox.run("build classic --resolution 9");
    let nodes = format!(
        "it = {{ type = 'import', path = '/{}' }}",
        sandbox.path("out/height.png").display()
    );
    sandbox.write("g.oro", text("", &nodes));
    assert_mentions(&sandbox.run("check g.oro"), &["no faults"]);
}

#[test]
fn a_path_of_more_than_260_letters_is_built_into_twice_and_saved_to() {
    let folder = [
        "größe_".repeat(12),
        "x".repeat(90),
        "y".repeat(90),
        "z".repeat(30),
    ]
    .join("/");
    let sandbox = Sandbox::new();
    for (seed, plain) in [(1, "first"), (2, "second")] {
        for out in [&folder, plain] {
            sandbox.run(&format!(
                "build classic --resolution 33 --seed {seed} --out {out}"
            ));
        }
        assert_eq!(sandbox.names(&folder), sandbox.names(plain));
        assert_eq!(
            sandbox.read(&format!("{folder}/height.png")),
            sandbox.read(&format!("{plain}/height.png"))
        );
    }

    let file = sandbox.path(&format!("{folder}/g.oro"));
    let mut graph = orograph::Graph::open("classic").unwrap();
    graph.save(&file).and_then(|()| graph.save(&file)).unwrap();
    assert!(orograph::Graph::open(&file).is_ok());
}

/// Runs the jobs for a shell from a program whose own path needs quotes, and compares their tiles.
fn assert_jobs_run(shell: &str, folder: &str, runner: &[&str], script: &str) {
    let sandbox = Sandbox::new();
    let program = format!("my tools/orograph{}", std::env::consts::EXE_SUFFIX);
    std::fs::create_dir(sandbox.path("my tools")).unwrap();
    let built = env!("CARGO_BIN_EXE_orograph");
    std::fs::hard_link(built, sandbox.path(&program))
        .or_else(|_| std::fs::copy(built, sandbox.path(&program)).map(drop))
        .unwrap();

    let flags = "classic --resolution 33 --tiles 2x2";
    let mut jobs = std::process::Command::new(sandbox.path(&program));
    jobs.args(format!("jobs {flags} --shell {shell} --out").split(' '))
        .arg(sandbox.path(folder));
    sandbox.write(script, jobs.output().unwrap().stdout);
    let ran = std::process::Command::new(runner[0])
        .args(&runner[1..])
        .arg(script)
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(
        ran.status.success(),
        "{}",
        String::from_utf8_lossy(&ran.stderr)
    );

    sandbox.run(&format!("build {flags} --out direct"));
    assert_eq!(
        sandbox.read(&format!("{folder}/height_x1_y1.png")),
        sandbox.read("direct/height_x1_y1.png")
    );
}

#[test]
#[ignore = "needs PowerShell"]
fn jobs_run_in_powershell_whatever_their_names() {
    assert_jobs_run(
        "powershell",
        "it's $(a) ‘b’ “c” `d; & e,f",
        &["pwsh", "-NoProfile", "-File"],
        "jobs.ps1",
    );
}

#[test]
#[ignore = "needs PowerShell"]
fn jobs_for_cmd_run_in_powershell_too() {
    assert_jobs_run(
        "cmd",
        "it's (a) & b,c",
        &["pwsh", "-NoProfile", "-File"],
        "jobs.ps1",
    );
}

#[test]
#[cfg(windows)]
fn jobs_run_in_cmd() {
    assert_jobs_run("cmd", "it's (a) & b,c", &["cmd", "/c"], "jobs.bat");
}

#[test]
fn jobs_for_cmd_say_when_powershell_would_misread_them() {
    let notes = |out: &str| {
        Sandbox::new().notes(&format!("jobs classic --tiles 2x2 --shell cmd --out {out}"))
    };
    assert_mentions(&notes("$home"), &["--shell powershell"]);
    assert_eq!(notes("plain"), "");
}
