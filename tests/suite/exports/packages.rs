//! Engine packages, read back by each engine's rule.

use super::reader::{Package, exr_reds};
use crate::support::{Sandbox, assert_near};

/// No turn or mirror of it is like it.
pub const SLOPE: &str = "
land = { type = 'expression', formula = '500 + 0.1 * x + 0.3 * y + 20 * sin(x / 150)' }
ground = { type = 'splat', fraying = 0, layers = [{ name = '../=low' }, { material = 'snow', height = [70, 100] }], inputs = { height = 'land' } }
sun = { type = 'lightmap', inputs = { height = 'land' } }
result = { type = 'terrain', inputs = { height = 'land', splat = 'ground', light = 'sun' } }
";

fn height_at(east_m: f64, north_m: f64) -> f64 {
    500.0 + 0.1 * east_m + 0.3 * north_m + 20.0 * (east_m / 150.0).sin()
}

/// The sandbox keeps the files for as long as the package is read.
fn built(target: &str) -> (Sandbox, Package) {
    let sandbox = Sandbox::with_graph("size = 2000, resolution = 250", SLOPE);
    sandbox.run(&format!("build g.oro --target {target}"));

    let package = Package::open(&sandbox.path("out"));
    assert_eq!(package.manifest["check"]["clipped_samples"], 0);
    (sandbox, package)
}

impl Package {
    fn image(&self, role: &str, index: usize) -> image::DynamicImage {
        image::open(self.path(self.entries(role)[index])).unwrap()
    }

    fn red(&self, role: &str) -> Vec<f32> {
        exr_reds(&self.path(self.entries(role)[0]))
    }
}

/// `heights` run from the north-west.
#[track_caller]
fn assert_is_the_slope(heights: impl Iterator<Item = f64>, side: usize, tolerance: f64) {
    let (heights, metres): (Vec<f64>, _) = (heights.collect(), |index: usize| {
        2000.0 * index as f64 / (side - 1) as f64 - 1000.0
    });
    assert_eq!(heights.len(), side * side);
    for (at, &height) in heights.iter().enumerate() {
        assert_near(
            height,
            height_at(metres(at % side), -metres(at / side)),
            tolerance,
        )
    }
}

#[test]
fn plain_maps_span_the_manifests_range() {
    let (_sandbox, package) = built("maps");
    let [low, high] = [0, 1].map(|end| package.number(&format!("/height_range_m/{end}")));
    assert_is_the_slope(
        package
            .image("height", 0)
            .into_luma16()
            .iter()
            .map(|&code| low + (high - low) * f64::from(code) / 65535.0),
        250,
        0.01,
    );
    let splat = package.image("splat", 0).into_rgba8();
    let normal = package.image("normal", 0).into_rgb8();
    assert!(splat.pixels().all(|weights| {
        weights
            .0
            .iter()
            .map(|&weight| u32::from(weight))
            .sum::<u32>()
            == 255
    }));
    assert_eq!((splat[(249, 0)][1], splat[(0, 249)][0]), (255, 255));
    // The land faces south, which is down the picture.
    assert!(normal.pixels().all(|normal| normal[1] < 110));
    assert!(
        ["color", "light", "preview"]
            .iter()
            .all(|role| package.image(role, 0).width() == 250)
    );
}

#[test]
fn unreal_gets_its_size_scale_and_one_weight_file_a_layer() {
    let (_sandbox, package) = built("unreal");
    let scale = package.number("/import/scale/2");
    let location = package.number("/import/location/2");
    let centimetres = |code: u16| (f64::from(code) - 32768.0) / 128.0 * scale + location;
    assert_is_the_slope(
        package
            .image("height", 0)
            .into_luma16()
            .iter()
            .map(|&code| centimetres(code) / 100.0),
        253,
        0.03,
    );
    assert_near(package.number("/import/scale/0") * 252.0, 200_000.0, 0.1);
    let [low, snow] = [0, 1].map(|layer| package.image("splat", layer).into_luma8());
    assert!(
        low.iter()
            .zip(snow.iter())
            .all(|(low, snow)| low.checked_add(*snow) == Some(255))
            && snow[(252, 0)][0] == 255
    );
    assert!(
        package
            .names()
            .iter()
            .all(|name| !name.contains(['/', '=']))
    );
    assert!(
        package
            .image("normal", 0)
            .into_rgb8()
            .pixels()
            .all(|normal| normal[1] > 145)
    );
}

#[test]
fn unity_gets_its_raw_south_row_first() {
    let (sandbox, package) = built("unity");
    let [low, high] = [0, 1].map(|end| package.number(&format!("/height_range_m/{end}")));
    let raw = sandbox.read("out/height.raw");
    let codes = raw
        .chunks(2 * 257)
        .rev()
        .flat_map(|row| row.as_chunks().0)
        .map(|&bytes| u16::from_le_bytes(bytes));
    assert_is_the_slope(
        codes.map(|code| low + (high - low) * f64::from(code) / 65536.0),
        257,
        0.03,
    );
    let splat = package.image("splat", 0).into_rgba8();
    assert_eq!((splat.width(), splat[(255, 0)][1]), (256, 255));
}

#[test]
fn godot_gets_metres_and_a_control_map() {
    let (_sandbox, package) = built("godot");
    assert_is_the_slope(package.red("height").into_iter().map(f64::from), 256, 1e-3);
    let control = package.red("control");
    let shown = |at: usize| {
        (control[at].to_bits()
            >> if control[at].to_bits() >> 14 & 255 < 128 {
                27
            } else {
                22
            })
            & 31
    };
    assert_eq!((shown(255), shown(255 * 256)), (1, 0));
}

#[test]
fn a_simplified_mesh_faces_up_and_stays_within_its_error() {
    let sandbox = Sandbox::with_graph(
        "size = 2000, resolution = 101",
        &format!(
            "{SLOPE}mesh = {{ type = 'export', path = 'land.obj', mesh_error = 0.5, inputs = {{ map = 'land' }} }}"
        ),
    );
    sandbox.run("build g.oro");
    let obj = String::from_utf8(sandbox.read("out/land.obj")).unwrap();
    let triples = |prefix: &'static str| {
        let numbers = |line: &str| {
            line.split(' ')
                .map(|word| word.split('/').next().unwrap().parse().unwrap())
                .collect::<Vec<f64>>()
        };
        obj.lines()
            .filter_map(move |line| line.strip_prefix(prefix))
            .map(numbers)
    };
    let vertices: Vec<Vec<f64>> = triples("v ").collect();
    let mut area = 0.0;
    for face in triples("f ") {
        // East, north and up: north is towards -Z.
        let [a, b, c] = [0, 1, 2]
            .map(|corner| &vertices[face[corner] as usize - 1])
            .map(|vertex| [vertex[0], -vertex[2], vertex[1]]);
        let cross = |p: [f64; 3], q: [f64; 3], r: [f64; 3]| {
            (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
        };
        area += cross(a, b, c) / 2.0;
        for point in (0..101 * 101).map(|at| {
            [
                f64::from(at % 101 * 20 - 1000),
                f64::from(at / 101 * 20 - 1000),
                0.0,
            ]
        }) {
            let weights = [cross(point, b, c), cross(a, point, c), cross(a, b, point)]
                .map(|part| part / cross(a, b, c));
            if weights.iter().all(|&weight| weight >= 0.0) {
                assert_near(
                    weights[0] * a[2] + weights[1] * b[2] + weights[2] * c[2],
                    height_at(point[0], point[1]),
                    0.502,
                );
            }
        }
    }
    assert_near(area, 4e6, 1.0);
    assert!(triples("f ").count() < 2000);
}
