//! Graph files as people write and mangle them, through the command line.

use crate::support::{Sandbox, assert_mentions, text};

const CLEAN: &str = "format = 1\n[world]\nresolution = 17\n[nodes.\"crête\"]\ntype = \"fractal\"\nstyle = \"ridged\"\noctaves = 8\n";

#[test]
fn ordinary_variants_build_the_clean_files_land() {
    let sandbox = Sandbox::new();
    let built = |bytes: &[u8]| {
        sandbox.write("g.oro", bytes);
        sandbox.run("build g.oro --node crête --out 山/z.r32");
        sandbox.read("山/z.r32")
    };
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    for variant in [
        format!("\u{feff}{CLEAN}").into_bytes(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace(' ', "\u{a0}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        CLEAN.chars().map(|letter| letter as u8).collect(),
        CLEAN
            .replace("fractal", "Fractal")
            .replace("ridged", "RIDGED")
            .replace("= 8", "= 8.0")
            .into_bytes(),
    ] {
        assert_eq!(built(&variant), built(CLEAN.as_bytes()));
    }
}

#[test]
fn a_fault_names_the_file_line_node_cause_and_nearest_name() {
    for (node, parts) in [
        ("type = 'fractel'", &["fractel", "\"fractal\""][..]),
        ("type = 'fractal', octave = 3", &["octave", "\"octaves\""]),
        (
            "type = 'fractal', style = 'riged'",
            &["riged", "\"ridged\""],
        ),
        ("type = 'fractal', octaves = 900", &["octaves", "900"]),
        ("type = 'fractal', height = nan", &["height", "finite"]),
        (
            "type = 'blur', inputs = { height = 'bass' }",
            &["bass", "\"base\""],
        ),
        (
            "type = 'blur', inputs = { hieght = 'base' }",
            &["hieght", "\"height\""],
        ),
        (
            "type = 'blur', inputs = { height = 'base.heigt' }",
            &["heigt", "\"height\""],
        ),
        ("type = 'blur', inputs = { height = 'culprit' }", &["cycle"]),
    ] {
        let sandbox = Sandbox::with_graph(
            "",
            &format!("base = {{ type = 'fractal' }}\nculprit = {{ {node} }}"),
        );
        let message = sandbox.fail("check g.oro", 1);
        assert_mentions(&message, &["g.oro:5", "culprit"]);
        assert_mentions(&message, parts);
        assert_eq!(sandbox.names(""), ["g.oro"]);
    }
}

#[test]
fn limits_are_refused_by_name() {
    let sandbox = Sandbox::new();
    let many: String = (0..10_001)
        .map(|index| format!("n{index} = {{ type = 'constant' }}\n"))
        .collect();
    let deep = format!(
        "it = {{ type = 'expression', formula = '{}1{}' }}",
        "(".repeat(500),
        ")".repeat(500)
    );
    for (graph, part) in [
        ("format = 3".to_owned(), "newer"),
        (text("resolution = 99999999", ""), "1048577"),
        (text("", &many), "10000"),
        (text("", &deep), "100"),
    ] {
        sandbox.write("g.oro", graph);
        assert_mentions(&sandbox.fail("check g.oro", 1), &[part]);
    }
    std::fs::File::create(sandbox.path("g.oro"))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    assert_mentions(&sandbox.fail("check g.oro", 1), &["64"]);
}

#[test]
fn exports_stay_in_the_output_folder_and_off_the_imports() {
    for path in [
        "../escaped.png",
        "..\\escaped.png",
        "/escaped.png",
        "C:\\escaped.png",
        "a/../../escaped.png",
    ] {
        let sandbox = Sandbox::with_graph(
            "resolution = 9",
            &format!(
                "a = {{ type = 'fractal' }}\nb = {{ type = 'export', path = '{path}', inputs = {{ map = 'a' }} }}"
            ),
        );
        assert_mentions(&sandbox.fail("build g.oro", 1), &["output folder"]);
        assert_eq!(sandbox.names(""), ["g.oro"]);
    }
    let nodes = "a = { type = 'import', path = 'data\\dem.png' }\nb = { type = 'export', path = 'dem.png', inputs = { map = 'a' } }";
    let sandbox = Sandbox::with_graph("resolution = 9", nodes);
    sandbox.run("build --resolution 9 --node base --out data/dem.png");
    sandbox.run("build g.oro");
    assert_mentions(
        &sandbox.fail("build g.oro --out data", 1),
        &["overwrite", "dem.png"],
    );
}

#[test]
fn backslashes_in_double_quotes_are_folders() {
    for (typed, meant) in [
        (r"maps\terrain.png", "maps/terrain.png"),
        (r"Maps\Users\new.png", "Maps/Users/new.png"),
    ] {
        let sandbox = Sandbox::with_graph(
            "resolution = 9",
            &format!(
                "a.type = 'fractal'\nb = {{ type = 'export', path = \"{typed}\", inputs.map = 'a' }}"
            ),
        );
        sandbox.run("build g.oro");
        assert!(sandbox.path("out").join(meant).is_file());
    }
}

#[test]
fn the_command_line_keeps_its_contract() {
    let sandbox = Sandbox::new();
    let report: serde_json::Value =
        serde_json::from_str(&sandbox.run("build classic --resolution 33 --json")).unwrap();
    assert!(
        report["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|node| node["id"] == "steps" && node["ms"].is_number())
    );
    assert!(
        report["files"]
            .as_array()
            .unwrap()
            .iter()
            .all(|file| sandbox.path(file.as_str().unwrap()).is_file())
    );
    let lands = ["", "--seed 9", "--set base.height=5", "--threads 1"].map(|change| {
        sandbox.run(&format!(
            "build --resolution 33 --node base --out z.r32 {change}"
        ));
        sandbox.read("z.r32")
    });
    assert!(lands[0] != lands[1] && lands[0] != lands[2] && lands[0] == lands[3]);
    assert!(
        serde_json::from_str::<Vec<serde_json::Value>>(&sandbox.run("nodes --json"))
            .unwrap()
            .len()
            >= 60
    );
    assert_mentions(&sandbox.run("completions bash"), &["--resolution"]);
    assert_mentions(&sandbox.run("desktop-entry"), &["Exec="]);
    for line in [
        "build --tiles 0x2",
        "build --tile 1,1",
        "build --frobnicate",
        "check",
    ]
    .iter()
    {
        drop(sandbox.fail(line, 2));
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "gui"))]
fn without_a_display_the_editor_points_to_build() {
    let output = Sandbox::new()
        .command("")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(
        &String::from_utf8_lossy(&output.stderr),
        &["display", "orograph build"],
    );
}

#[test]
fn a_graph_saved_in_another_folder_finds_its_imports() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a/g.oro",
        text("", "it = { type = 'import', path = 'dem.r16' }"),
    );
    sandbox.write("a/dem.r16", [1, 0].repeat(16));

    for (graph, out, expected) in [
        ("a/g.oro", "a/../b/g.oro", "\"../a/dem.r16\""),
        ("b/../a/g.oro", "g.oro", "\"a/dem.r16\""),
    ] {
        std::fs::create_dir_all(sandbox.path("b")).unwrap();
        sandbox.run(&format!("upgrade {graph} --out {out}"));
        assert_mentions(&String::from_utf8(sandbox.read(out)).unwrap(), &[expected]);
    }
}

#[test]
fn a_save_keeps_windows_line_ends() {
    let sandbox = Sandbox::new();
    let original = "format = 1\r\n\r\n# Mine\r\n[world]\r\nseed = 4\r\n";
    sandbox.write("g.oro", original);
    sandbox.run("upgrade g.oro --out h.oro");
    assert_eq!(sandbox.read("h.oro"), original.as_bytes());
}

#[test]
fn a_save_that_could_not_be_opened_again_is_refused() {
    let sandbox = Sandbox::with_graph("", "");
    let before = sandbox.read("g.oro");
    let mut graph =
        orograph::Graph::parse(&format!("format = 1\n#{}", "-".repeat(64 << 20))).unwrap();

    assert_mentions(
        &graph.save(sandbox.path("g.oro")).unwrap_err().to_string(),
        &["64 MiB"],
    );
    assert_eq!(sandbox.read("g.oro"), before);
}
