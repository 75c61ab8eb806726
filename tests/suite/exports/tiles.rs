//! Tiled and memory-bound builds against whole ones.

use crate::support::{Sandbox, assert_mentions};

fn pixels(sandbox: &Sandbox, file: &str) -> image::ImageBuffer<image::Rgba<u16>, Vec<u16>> {
    image::load_from_memory(&sandbox.read(file))
        .unwrap()
        .into_rgba16()
}

fn plants(sandbox: &Sandbox, files: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = files
        .flat_map(|file| {
            String::from_utf8(sandbox.read(&file))
                .unwrap()
                .lines()
                .skip(1)
                .map(str::to_owned)
                .collect::<Vec<_>>()
        })
        .collect();
    lines.sort();
    lines
}

#[test]
fn every_map_of_every_tile_is_its_part_of_the_whole() {
    let sandbox = Sandbox::new();
    sandbox.run("build --resolution 1201 --out whole");
    sandbox.run("build --resolution 1201 --out tiled --tiles 3x2");
    let places = || (0..6).map(|index| (index % 3, index / 3));
    for map in [
        "height", "normal", "splat_1", "splat_2", "color", "light", "water",
    ] {
        let whole = pixels(&sandbox, &format!("whole/{map}.png"));
        for (x, y) in places() {
            let part = image::imageops::crop_imm(&whole, 400 * x, 600 * y, 401, 601).to_image();
            assert!(
                pixels(&sandbox, &format!("tiled/{map}_x{x}_y{y}.png")) == part,
                "{map} {x},{y}"
            );
        }
    }
    assert!(
        plants(
            &sandbox,
            places().map(|(x, y)| format!("tiled/plants_x{x}_y{y}.csv"))
        ) == plants(&sandbox, ["whole/plants.csv".to_owned()].into_iter())
    );
    assert_eq!(
        sandbox.json("whole/manifest.json")["height_range_m"],
        sandbox.json("tiled/manifest.json")["height_range_m"]
    );
}

#[test]
fn a_small_memory_limit_changes_no_file() {
    let sandbox = Sandbox::new();
    sandbox.run("build classic --resolution 2049 --out roomy");
    sandbox.run("build classic --resolution 2049 --out tight --memory 200MiB");
    for name in sandbox.names("roomy").iter() {
        assert!(
            sandbox.read(&format!("roomy/{name}")) == sandbox.read(&format!("tight/{name}")),
            "{name}"
        )
    }
    assert_mentions(&sandbox.fail("build --memory 1MiB", 1), &["memory"]);
}

#[test]
fn without_shared_edges_each_sample_is_in_one_tile() {
    let sandbox = Sandbox::new();
    sandbox.run("build --resolution 64 --node base --out z.r32");
    sandbox.run("build --resolution 64 --node base --out z.r32 --tiles 1x2 --no-shared-edges");
    assert_eq!(
        [sandbox.read("z_x0_y0.r32"), sandbox.read("z_x0_y1.r32")].concat(),
        sandbox.read("z.r32")
    );
}

#[test]
fn each_target_builds_in_tiles() {
    let sandbox = Sandbox::with_graph("size = 2000, resolution = 257", super::packages::SLOPE);
    for target in ["unreal", "unity", "godot", "gltf"] {
        sandbox.run(&format!(
            "build g.oro --target {target} --tiles 2x2 --out {target}"
        ));
        let manifest = sandbox.json(&format!("{target}/manifest.json"));
        let heights = manifest["files"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|file| file["role"] == "height");
        assert_eq!(
            heights
                .filter(|file| sandbox
                    .path(target)
                    .join(file["path"].as_str().unwrap())
                    .is_file())
                .count(),
            4
        );
        assert!(manifest["check"]["height_error_m"].as_f64().unwrap() < 0.03);
    }
}

#[test]
fn a_build_resumes_with_the_tiles_that_are_missing_or_stale() {
    let sandbox = Sandbox::with_graph("size = 2000, resolution = 65", super::packages::SLOPE);
    let written = |x: u32| {
        std::fs::metadata(sandbox.path(&format!("out/height_x{x}_y0.png")))
            .unwrap()
            .modified()
            .unwrap()
    };
    sandbox.run("build g.oro --tiles 4x1 --tile 0,0");
    sandbox.run("build g.oro --tiles 4x1 --tile 1,0");
    let first = written(0);
    let second = sandbox.read("out/height_x1_y0.png");
    sandbox.write("out/height_x1_y0.png", "damaged");
    sandbox.run("build g.oro --tiles 4x1");
    assert_eq!(
        (written(0), sandbox.read("out/height_x1_y0.png")),
        (first, second)
    );
    assert!(sandbox.path("out/manifest.json").is_file() && written(3) >= first);
    sandbox.run("build g.oro --tiles 4x1 --set land.formula=x");
    assert_ne!(written(0), first);
}

#[test]
#[cfg(unix)]
#[ignore = "needs GNU Parallel"]
fn jobs_run_under_gnu_parallel_whatever_their_names() {
    const FOLDER: &str = "it's $(a) \"folder\"";
    let sandbox = Sandbox::with_graph("size = 2000, resolution = 129", super::packages::SLOPE);
    let jobs = sandbox
        .command("jobs g.oro --tiles 2x2 --out")
        .arg(FOLDER)
        .output()
        .unwrap()
        .stdout;
    sandbox.write("jobs.txt", jobs.repeat(2));
    assert!(
        std::process::Command::new("parallel")
            .arg("-a")
            .arg(sandbox.path("jobs.txt"))
            .output()
            .unwrap()
            .status
            .success()
    );
    sandbox.run("build g.oro --tiles 2x2 --out direct");
    assert_eq!(
        sandbox.read(&format!("{FOLDER}/height_x1_y1.png")),
        sandbox.read("direct/height_x1_y1.png")
    );
    assert!(
        sandbox
            .command("build g.oro --tiles 2x2 --out")
            .arg(FOLDER)
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(
        sandbox.json(&format!("{FOLDER}/manifest.json")),
        sandbox.json("direct/manifest.json")
    );
}
