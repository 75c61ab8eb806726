//! Heightmaps in and out.

use serde_json::Value;

use crate::support::{Sandbox, assert_mentions, assert_near, project_file};

const GRID: &str = "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 0\ncellsize 2.5\nNODATA_value -9999\n1.5 2.5 3.5\n4.5 5.5 600.25\n";
const HEIGHTS: [f32; 6] = [1.5, 2.5, 3.5, 4.5, 5.5, 600.25];

fn info(sandbox: &Sandbox, line: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("info {line} --json"))).unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_give_the_expected_values() {
    let sandbox = Sandbox::new();
    let folder = project_file("../shared/heightmaps");
    let files: Vec<Value> =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert!(files.len() >= 28);
    for file in &files {
        let name = file["file"].as_str().unwrap();
        let number = |value: &Value| value.as_f64().unwrap();
        println!("{name}");
        std::fs::copy(folder.join(name), sandbox.path(name)).unwrap();
        // The expected values of a file without a unit are its codes.
        let is_coded =
            ["png", "tiff", "raw", "bmp", "tga", "jpeg"].contains(&file["kind"].as_str().unwrap());
        let range = match file["sample_type"].as_str().unwrap() {
            "uint8" if is_coded => "--range 0,255",
            "uint16" if is_coded => "--range 0,65535",
            _ => "",
        };
        let found = info(&sandbox, &format!("{name} {range}"));
        let valid = file.get("undeclared_nodata").unwrap_or(file);
        let tolerance = if file["kind"] == "jpeg" {
            2.0
        } else {
            2e-6 * number(&valid["max"])
        };
        assert_eq!(
            (&found["width"], &found["height"], &found["nodata"]),
            (
                &file["width"],
                &file["height"],
                valid.get("count").unwrap_or(&file["nodata_count"])
            )
        );
        for end in ["min", "max"].iter() {
            assert_near(number(&found[end]), number(&valid[end]), tolerance);
        }
        assert_eq!(
            found["cell_size_m"].is_null(),
            file["cell_size_m"].is_null()
        );
        for (axis, cell) in found["cell_size_m"]
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
        {
            assert_near(
                number(cell),
                number(
                    file.get("cell_size_xy_m")
                        .map_or(&file["cell_size_m"], |pair| &pair[axis]),
                ),
                1e-3,
            );
        }
        sandbox.run(&format!("convert {name} z.r32 {range}"));
        let heights = sandbox.floats("z.r32");
        assert!(heights.iter().all(|z| z.is_finite()));
        for probe in file["probes"].as_array().unwrap() {
            assert_near(
                heights[(number(&probe[1]) * number(&file["width"]) + number(&probe[0])) as usize],
                number(&probe[2]),
                tolerance,
            );
        }
    }
}

#[test]
fn an_ascii_grid_reads_alike_however_it_was_saved() {
    let sandbox = Sandbox::new();
    for variant in [
        GRID.as_bytes().to_vec(),
        format!("\u{feff}{}", GRID.to_uppercase().replace('\n', "\r\n")).into_bytes(),
        GRID.replace('.', ",").into_bytes(),
        format!("\u{feff}{GRID}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
    ] {
        sandbox.write("dem.asc", variant);
        sandbox.run("convert dem.asc z.r32");
        assert_eq!(
            (
                sandbox.floats("z.r32"),
                &info(&sandbox, "dem.asc")["cell_size_m"][0]
            ),
            (HEIGHTS.to_vec(), &2.5.into())
        );
    }
}

#[test]
fn each_format_gives_back_what_was_written() {
    let sandbox = Sandbox::new();
    sandbox.write("dem.asc", GRID);
    for (extension, flags, tolerance) in [
        ("tif", "", 0.0),
        ("exr", "", 0.0),
        ("asc", "", 0.0),
        ("ter", "", 0.02),
        ("png", "--range 0,700", 0.006),
        ("r16", "--range 0,700", 0.006),
    ] {
        sandbox.run(&format!("convert dem.asc z.{extension} {flags}"));
        sandbox.run(&format!(
            "convert z.{extension} z.r32 {flags} {}",
            if extension == "r16" {
                "--raw u16le:3x2"
            } else {
                ""
            }
        ));
        for (read, written) in sandbox.floats("z.r32").into_iter().zip(HEIGHTS) {
            assert_near(read, written, tolerance);
        }
    }
}

#[test]
fn a_headerless_files_layout_is_inferred_and_said() {
    let sandbox = Sandbox::new();
    let hills = || {
        (0..129 * 129).map(|at| {
            30_000.0 + 9000.0 * ((at % 129) as f32 / 17.0).sin() * ((at / 129) as f32 / 23.0).cos()
        })
    };
    for (layout, bytes) in [
        (
            "u16le:129x129",
            hills()
                .flat_map(|z| (z as u16).to_le_bytes())
                .collect::<Vec<u8>>(),
        ),
        (
            "u16be:129x129",
            hills().flat_map(|z| (z as u16).to_be_bytes()).collect(),
        ),
        (
            "f32le:129x129",
            hills().flat_map(|z| (z / 10.0).to_le_bytes()).collect(),
        ),
        ("u8:129x129", hills().map(|z| (z / 256.0) as u8).collect()),
    ] {
        sandbox.write("z.raw", bytes);
        assert_mentions(
            &String::from_utf8_lossy(&sandbox.output("info z.raw").stderr),
            &[layout],
        );
    }
    sandbox.write("z.raw", [7; 1009]);
    assert_mentions(&sandbox.fail("info z.raw", 1), &["1009", "raw"]);
}

#[test]
fn voids_are_filled_from_around_and_given_as_a_mask() {
    let sandbox = Sandbox::with_graph(
        "resolution = 9",
        "it = { type = 'import', path = 'dem.asc' }",
    );
    let cells: String = (0..81)
        .map(|at| {
            if [39, 40, 41].contains(&at) {
                "-9999 ".to_owned()
            } else {
                format!("{} ", 100 + 10 * (at % 9))
            }
        })
        .collect();
    sandbox.write(
        "dem.asc",
        GRID.replace("ncols 3\nnrows 2", "ncols 9\nnrows 9")
            .split("1.5")
            .next()
            .unwrap()
            .to_owned()
            + &cells,
    );
    let mut graph = orograph::Graph::open(sandbox.path("g.oro")).unwrap();
    let [heights, voids] =
        ["it", "it.voids"].map(|output| graph.evaluate(output).unwrap().channels()[0].clone());
    for at in 36..45 {
        assert_near(heights[at], 100.0 + 10.0 * (at % 9) as f32, 0.5);
    }
    assert_eq!(voids[38..43], [0.0, 1.0, 1.0, 1.0, 0.0]);
}

#[test]
fn a_header_that_claims_a_huge_size_is_refused() {
    let sandbox = Sandbox::new();
    let mut png = Vec::new();
    png::Encoder::new(&mut png, 60_000, 60_000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0; 9])
        .unwrap();
    for (name, bytes) in [
        ("big.png", png),
        (
            "big.asc",
            GRID.replace("ncols 3\nnrows 2", "ncols 60000\nnrows 60000")
                .into_bytes(),
        ),
    ] {
        sandbox.write(name, bytes);
        assert_mentions(&sandbox.fail(&format!("info {name}"), 1), &[name, "60000"]);
    }
}
