//! The tiling textures in a package: generated ones, and a user's own sets.

use image::{GrayImage, RgbImage};
use orograph::internals::nodes;
use orograph::internals::ops::color::{Rgb, to_linear};

use crate::support::{Sandbox, assert_mentions, assert_near, mean, text};

fn with_layers(layers: &str) -> String {
    let nodes = format!(
        "land.type = 'fractal'
         ground = {{ type = 'splat', version = 2, layers = [{layers}], inputs.height = 'land' }}
         result = {{ type = 'terrain', inputs = {{ height = 'land', splat = 'ground' }} }}"
    );
    text("resolution = 65", &nodes)
}

/// One of a layer's images, found by the manifest.
fn part(sandbox: &Sandbox, layer: usize, role: &str) -> RgbImage {
    let manifest = sandbox.json("out/manifest.json");
    let mut files = manifest["files"].as_array().unwrap().iter();
    let entry = files
        .find(|file| file["role"] == role && file["layer"] == layer)
        .unwrap();
    image::open(sandbox.path("out").join(entry["path"].as_str().unwrap()))
        .unwrap()
        .into_rgb8()
}

#[test]
fn every_generated_material_tiles_and_has_the_colour_of_its_layer() {
    let materials = nodes::registry().newest("splat").unwrap().params[0].fields()[1].choices();
    assert!(materials.len() >= 12);
    let layers: Vec<String> = materials
        .iter()
        .map(|name| format!("{{ material = '{name}', color = '#806040' }}"))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write("g.oro", with_layers(&layers.join(", ")));
    sandbox.run("build g.oro");

    for (layer, name) in materials.iter().enumerate() {
        let reds: Vec<f64> = part(&sandbox, layer, "layer_color")
            .pixels()
            .map(|pixel| to_linear(f32::from(pixel[0]) / 255.0).into())
            .collect();
        assert_near(mean(&reds), Rgb::from_hex("#806040").unwrap().0[0], 0.006);

        // The step across the seam is no larger than some steps inside.
        let height = part(&sandbox, layer, "layer_height");
        let side = height.width();
        for is_across in [true, false] {
            let at = |line: u32, along: u32| {
                height[if is_across {
                    (line % side, along)
                } else {
                    (along, line % side)
                }][0]
            };
            let step = |line: u32| {
                (0..side)
                    .map(|along| u32::from(at(line, along).abs_diff(at(line + 1, along))))
                    .sum::<u32>()
            };
            assert!(
                f64::from(step(side - 1)) < 1.2 * f64::from((0..side - 1).map(step).max().unwrap()),
                "{name}"
            );
        }
    }
}

#[test]
fn a_set_is_found_from_any_of_its_files_and_is_packaged_at_its_full_size() {
    let color = RgbImage::from_fn(1100, 600, |x, y| [x as u8, y as u8, 90].into());
    for (names, is_directx) in [
        (
            [
                "Rock030_2K-PNG_Color",
                "Rock030_2K-PNG_NormalGL",
                "Rock030_2K-PNG_Roughness",
                "Rock030_2K-PNG_Displacement",
            ],
            false,
        ),
        (
            [
                "rough_wall_diff_4k",
                "rough_wall_nor_dx_4k",
                "rough_wall_rough_4k",
                "rough_wall_disp_4k",
            ],
            true,
        ),
        (["T_Cliff_BC", "T_Cliff_N", "T_Cliff_R", "T_Cliff_H"], false),
        (
            [
                "my stone",
                "my stone Normal",
                "my stone Roughness",
                "my stone Height",
            ],
            false,
        ),
        (
            [
                "RockAlbedo",
                "RockDirectXNormal",
                "RockRoughness",
                "RockHeight",
            ],
            true,
        ),
        (
            [
                "Soil_COL_VAR1_3K",
                "Soil_NRM_3K_dx",
                "Soil_R_3K",
                "Soil_DISP_3K",
            ],
            true,
        ),
    ] {
        let sandbox = Sandbox::new();
        let file = |index: usize| sandbox.path(&format!("{}.png", names[index]));
        color.save(file(0)).unwrap();
        RgbImage::from_pixel(64, 64, [120, 200, 230].into())
            .save(file(1))
            .unwrap();
        GrayImage::from_pixel(32, 32, [77].into())
            .save(file(2))
            .unwrap();
        GrayImage::from_pixel(16, 16, [33].into())
            .save(file(3))
            .unwrap();
        GrayImage::new(8, 8)
            .save(sandbox.path("other_Roughness.png"))
            .unwrap();

        for (chosen, target) in [(0, "maps"), (2, "unreal")] {
            sandbox.write(
                "g.oro",
                with_layers(&format!("{{ image = '{}.png' }}", names[chosen])),
            );
            sandbox.run(&format!("build g.oro --target {target}"));
            assert!(part(&sandbox, 0, "layer_color") == color, "{names:?}");
            let green = if is_directx == (target == "unreal") {
                200
            } else {
                55
            };
            assert_eq!(
                part(&sandbox, 0, "layer_normal")[(0, 0)].0,
                [120, green, 230]
            );
            assert_eq!(part(&sandbox, 0, "layer_roughness")[(0, 0)][0], 77);
            assert_eq!(part(&sandbox, 0, "layer_height")[(0, 0)][0], 33);
        }

        // Every file of the set decides the package.
        let before = sandbox.json("out/manifest.json")["fingerprint"].clone();
        GrayImage::from_pixel(16, 16, [34].into())
            .save(file(3))
            .unwrap();
        sandbox.run("build g.oro --target unreal");
        assert_ne!(sandbox.json("out/manifest.json")["fingerprint"], before);
    }
}

#[test]
fn a_normal_that_is_made_up_leans_away_from_the_higher_side() {
    let sandbox = Sandbox::new();
    // It is brightest, and so highest, at the top and the right.
    GrayImage::from_fn(16, 16, |x, y| [(120 + 8 * x - 7 * y) as u8].into())
        .save(sandbox.path("a.png"))
        .unwrap();
    sandbox.write("g.oro", with_layers("{ image = 'a.png' }"));
    sandbox.run("build g.oro");
    let [red, green, _] = part(&sandbox, 0, "layer_normal")[(8, 8)].0;
    assert!(red < 128 && green < 128, "{red} {green}");
}

#[test]
fn a_set_with_no_colour_or_a_broken_file_is_refused_by_name() {
    let sandbox = Sandbox::new();
    GrayImage::new(8, 8)
        .save(sandbox.path("a_normal.png"))
        .unwrap();
    sandbox.write("g.oro", with_layers("{ image = 'a_normal.png' }"));
    assert_mentions(
        &sandbox.fail("build g.oro", 1),
        &["a_normal.png", "no colour image"],
    );

    sandbox.write("a_color.png", "not a picture");
    assert_mentions(&sandbox.fail("build g.oro", 1), &["a_color.png"]);
}

#[test]
fn a_picture_whose_name_only_sounds_like_a_roughness_is_the_colour() {
    let sandbox = Sandbox::new();
    let picture = RgbImage::from_pixel(8, 8, [200, 100, 50].into());
    picture.save(sandbox.path("stone_rough.png")).unwrap();
    RgbImage::new(8, 8).save(sandbox.path("stone.png")).unwrap();
    sandbox.write("g.oro", with_layers("{ image = 'stone_rough.png' }"));
    sandbox.run("build g.oro");
    assert!(part(&sandbox, 0, "layer_color") == picture);
}
