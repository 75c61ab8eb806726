//! What a build does to a folder that already holds something.

use super::packages::SLOPE;
use super::reader::Package;
use crate::support::{Sandbox, assert_mentions, text};

const WORLD: &str = "size = 2000, resolution = 65";
const BARE: &str = "
land = { type = 'fractal' }
result = { type = 'terrain', inputs.height = 'land' }
";

/// `g.oro` has weights and light, and `bare.oro` has only a height.
fn two_graphs() -> Sandbox {
    let sandbox = Sandbox::with_graph(WORLD, SLOPE);
    sandbox.write("bare.oro", text(WORLD, BARE));
    sandbox
}

#[track_caller]
fn assert_holds_only(sandbox: &Sandbox, others: &[&str]) {
    let mut expected = Package::open(&sandbox.path("out")).names();
    expected.extend(others.iter().map(|&name| name.to_owned()));
    expected.sort();
    assert_eq!(sandbox.visible_names("out"), expected);
}

#[test]
fn another_graphs_package_is_named_and_its_leftovers_alone_are_removed() {
    let sandbox = two_graphs();
    sandbox.run("build g.oro --target unreal");
    sandbox.write("out/weight_9_mine.png", "not listed");

    assert_mentions(
        &sandbox.notes("build bare.oro"),
        &["another graph", "g.oro", "leftover"],
    );
    assert_holds_only(&sandbox, &["weight_9_mine.png"]);
}

#[test]
fn a_graph_replaces_its_own_package_in_any_form_without_a_warning() {
    let sandbox = two_graphs();
    for form in [
        "--target unity",
        "--tiles 3x1",
        "--tiles 2x2 --target godot",
        "--seed 4",
    ] {
        assert!(
            !sandbox
                .notes(&format!("build g.oro {form}"))
                .contains("another graph")
        );
        assert_holds_only(&sandbox, &[]);
    }
}

#[test]
fn packages_in_subfolders_go_when_their_terrains_do() {
    let sandbox = two_graphs();
    let second = "second = { type = 'terrain', inputs.height = 'land' }";
    sandbox.write("both.oro", text(WORLD, &format!("{BARE}{second}")));
    sandbox.run("build g.oro --out out/kept");
    sandbox.run("build both.oro");
    std::fs::rename(sandbox.path("out/second"), sandbox.path("out/approved")).unwrap();

    sandbox.run("build bare.oro");
    assert_holds_only(&sandbox, &["approved", "kept"]);
    assert!(sandbox.path("out/kept/manifest.json").is_file());
}

#[test]
fn a_leftover_that_the_graph_imports_stays() {
    let sandbox = two_graphs();
    sandbox.run("build g.oro");
    let nodes = BARE.replace("'fractal'", "'import', path = 'out/light.png'");
    sandbox.write("reader.oro", text(WORLD, &nodes));

    sandbox.run("build reader.oro");
    assert_holds_only(&sandbox, &["light.png"]);
}

#[test]
fn a_manifest_cannot_have_files_outside_its_folder_removed() {
    let sandbox = two_graphs();
    sandbox.write("precious.txt", "mine");
    let paths = [
        "../precious.txt".into(),
        "..\\precious.txt".into(),
        sandbox.path("precious.txt"),
    ];
    let files = paths.map(|path| serde_json::json!({ "role": "height", "path": path }));
    let manifest = serde_json::json!({ "generator": "Orograph 0.1.0", "files": files });
    sandbox.write("out/manifest.json", manifest.to_string());

    assert_mentions(
        &sandbox.notes("build bare.oro"),
        &["does not name its graph"],
    );
    assert_eq!(sandbox.read("precious.txt"), b"mine");
}

#[test]
fn one_output_leaves_the_package_beside_it() {
    let sandbox = two_graphs();
    sandbox.run("build g.oro");
    sandbox.run("build bare.oro --node land --out out/extra.png");
    assert_holds_only(&sandbox, &["extra.png"]);
}

#[test]
fn one_output_over_a_packages_file_takes_its_manifest_away_however_it_is_named() {
    for out in ["height.png", "./height.png", "../out/height.png"] {
        let sandbox = two_graphs();
        sandbox.run("build g.oro");

        let mut command = sandbox.command(&format!("build ../bare.oro --node land --out {out}"));
        assert!(
            command
                .current_dir(sandbox.path("out"))
                .output()
                .unwrap()
                .status
                .success()
        );
        assert!(!sandbox.path("out/manifest.json").exists(), "{out}");
    }
}

#[test]
fn a_build_does_not_write_the_header_of_a_file_that_it_imports() {
    let nodes = "land = { type = 'import', path = 'out/dem.r16' }
                 copy = { type = 'export', path = 'dem.raw', inputs.map = 'land' }";
    let sandbox = Sandbox::with_graph(WORLD, nodes);
    sandbox.write("out/dem.r16", [1, 0].repeat(16));
    assert_mentions(&sandbox.fail("build g.oro", 1), &["overwrite", "dem.json"]);
}

#[test]
fn a_hidden_list_does_not_cost_a_file_that_the_user_made_since() {
    let sandbox = two_graphs();
    sandbox.run("build g.oro");
    sandbox.run("build bare.oro --node land --out out/height.png");
    sandbox.write("out/light.png", "mine");

    sandbox.run("build bare.oro");
    assert_holds_only(&sandbox, &["light.png"]);
}

#[test]
fn another_programs_manifest_is_renamed() {
    let sandbox = two_graphs();
    sandbox.write("out/manifest.json", "{}");
    assert_mentions(&sandbox.notes("build bare.oro"), &["manifest.old1.json"]);
    assert_eq!(sandbox.read("out/manifest.old1.json"), b"{}");
}

#[test]
fn a_failed_build_leaves_the_earlier_package_as_it_was() {
    let sandbox = two_graphs();
    sandbox.run("build g.oro");
    let contents = || -> Vec<Vec<u8>> {
        sandbox
            .names("out")
            .iter()
            .map(|name| sandbox.read(&format!("out/{name}")))
            .collect()
    };
    let before = contents();

    let broken = "lost = { type = 'import', path = 'absent.png' }
                  extra = { type = 'export', path = 'extra.png', inputs.map = 'lost' }";
    sandbox.write("bare.oro", text(WORLD, &format!("{BARE}{broken}")));
    assert_mentions(&sandbox.fail("build bare.oro", 1), &["absent.png"]);
    assert!(contents() == before);
}

#[test]
fn a_half_replaced_package_has_no_manifest_until_a_build_finishes() {
    let sandbox = two_graphs();
    sandbox.run("build g.oro --tiles 2x1");

    // A folder in the second tile's place stops the build after the first.
    std::fs::remove_file(sandbox.path("out/height_x1_y0.png")).unwrap();
    sandbox.write("out/height_x1_y0.png/in the way", "");
    sandbox.fail("build bare.oro --tiles 2x1", 1);
    assert!(
        !sandbox.path("out/manifest.json").exists() && !sandbox.path("out/import.txt").exists()
    );

    std::fs::remove_dir_all(sandbox.path("out/height_x1_y0.png")).unwrap();
    sandbox.run("build bare.oro --tiles 2x1");
    assert_holds_only(&sandbox, &[]);
}

#[test]
fn tiles_are_built_again_when_any_file_that_a_node_reads_changes() {
    let nodes = BARE.replace("'fractal'", "'import', path = 'dem.bil'");
    let sandbox = Sandbox::with_graph(WORLD, &nodes);
    sandbox.write("dem.bil", [1, 0].repeat(16));

    // The same bytes are 256 m in one order, and 1 m in the other.
    for (order, expected_m) in [("M", 256.0), ("I", 1.0)] {
        let header =
            format!("NROWS 4\nNCOLS 4\nNBITS 16\nPIXELTYPE SIGNEDINT\nBYTEORDER {order}\n");
        sandbox.write("dem.hdr", header);
        sandbox.run("build g.oro --tiles 2x2 --target godot");

        for tile in Package::open(&sandbox.path("out")).surfaces("height") {
            assert!(
                tile.heights_m.iter().all(|z| (z - expected_m).abs() < 1e-3),
                "{order}"
            );
        }
    }
}
