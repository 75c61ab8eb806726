//! The renderer, off screen.

use std::sync::Arc;

use image::RgbaImage;
use orograph::internals::document::{Document, Graph};
use orograph::internals::eval::{Evaluator, Land, LandPorts, Quality};
use orograph::internals::field::Progress;
use orograph::internals::field::math::random;
use orograph::internals::node::Setting;
use orograph::internals::render::adapters::headless_candidates;
use orograph::internals::render::{
    Camera, DeviceFault, DrawQuality, Effort, FrameOptions, Gpu, LandTextures, RenderError,
    Renderer, SHADER, Scene,
};
use wgpu::naga;

use crate::support::{Sandbox, document};

const FROM_ABOVE: &str = "pitch=89.9 heading=0 distance=14000 haze=0 clouds=0";

fn land(document: &Document) -> Land {
    let graph = Graph::new(document);
    let ports = LandPorts::of(&graph, LandPorts::default_port(&graph).unwrap());
    let window = graph.world.grid().whole();
    ports
        .evaluate(
            &mut Evaluator::for_building(1 << 28),
            &graph,
            window,
            Quality::Final,
            &Progress::default(),
        )
        .unwrap()
        .0
        .unwrap()
}

struct Studio(Renderer, Scene);

impl Studio {
    fn new(document: &Document, largest_texture: u32) -> Self {
        Self::within(document, |limits| {
            limits.max_texture_dimension_2d = limits.max_texture_dimension_2d.min(largest_texture)
        })
    }

    fn within(document: &Document, lower: impl Fn(&mut wgpu::Limits)) -> Self {
        let adapter = headless_candidates().remove(0).adapter;
        let mut limits = adapter.limits();
        lower(&mut limits);
        let gpu = Gpu::within(&adapter, limits).unwrap();
        let whole = Arc::new(LandTextures::new(&land(document), gpu.largest_texture()));
        Self(
            Renderer::new(gpu),
            Scene {
                whole,
                close_up: None,
            },
        )
    }

    /// `settings` are of the view table, as `key=value` with spaces between.
    fn picture(&mut self, settings: &str) -> RgbaImage {
        self.try_picture(settings).unwrap()
    }

    fn try_picture(&mut self, settings: &str) -> Result<RgbaImage, RenderError> {
        let mut document = Document::default();
        for (key, value) in settings
            .split(' ')
            .filter_map(|setting| setting.split_once('='))
        {
            Setting::typed(value, |value| document.set_view(key, value)).unwrap();
        }
        self.0.picture(
            &self.1,
            &FrameOptions {
                view: &document.view(),
                size: [200, 200],
                effort: Effort::Full,
                brush: None,
                camera_on: None,
            },
        )
    }
}

fn changed_pixels(a: &RgbaImage, b: &RgbaImage) -> Vec<(u32, u32)> {
    a.enumerate_pixels()
        .filter(|(x, y, pixel)| (0..3).any(|part| pixel[part].abs_diff(b[(*x, *y)][part]) > 4))
        .map(|(x, y, _)| (x, y))
        .collect()
}

#[test]
fn the_shaders_are_valid() {
    let module = naga::front::wgsl::parse_str(SHADER)
        .unwrap_or_else(|fault| panic!("{}", fault.emit_to_string(SHADER)));
    naga::valid::Validator::new(
        naga::valid::ValidationFlags::all(),
        naga::valid::Capabilities::default(),
    )
    .validate(&module)
    .unwrap();
    for file in std::fs::read_dir(crate::support::project_file("shaders")).unwrap() {
        assert!(SHADER.contains(&std::fs::read_to_string(file.unwrap().path()).unwrap()));
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn north_and_east_agree_in_3d_2d_and_the_file_even_past_the_texture_limit() {
    let nodes = "flat = { type = 'constant' }
        east = { type = 'expression', formula = 'x > 0' }
        north = { type = 'expression', formula = 'y > 0' }
        paint = { type = 'join', inputs = { red = 'east.mask', green = 'north.mask' } }
        result = { type = 'terrain', inputs = { height = 'flat', color = 'paint' } }";
    let document = document("resolution = 2500", nodes);
    let sandbox = Sandbox::with_graph("resolution = 200", nodes);
    sandbox.run("build g.oro");
    let file = image::load_from_memory(&sandbox.read("out/color.png"))
        .unwrap()
        .into_rgba8();
    let scene = Studio::new(&document, 2048).picture(FROM_ABOVE);
    let map = land(&document).picture();
    // The south-east is red, and the north-west green.
    for (at, more, less) in [(140, 0, 1), (60, 1, 0)] {
        assert!(
            [&scene, &file].iter().all(|picture| picture[(at, at)][more] > picture[(at, at)][less].saturating_add(50))
        );
        let at = at as usize * 2500 / 200;
        assert!(map[more].at(at, at) > map[less].at(at, at) + 0.2);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn shadows_fall_away_from_the_sun() {
    let mut studio = Studio::new(
        &document(
            "resolution = 257",
            "it = { type = 'shape', radius = 500, height = 1200 }",
        ),
        u32::MAX,
    );
    for (azimuth, [right, down]) in [(90, [-1.0, 0.0]), (0, [0.0, 1.0]), (225, [0.7, -0.7])] {
        let [with, without] = [true, false].map(|shadows| {
            studio.picture(&format!(
                "{FROM_ABOVE} sun_azimuth={azimuth} sun_elevation=20 shadows={shadows}"
            ))
        });
        let shadow = changed_pixels(&with, &without);
        let along: f64 = shadow
            .iter()
            .map(|&(x, y)| (f64::from(x) - 100.0) * right + (f64::from(y) - 100.0) * down)
            .sum();
        assert!(along / shadow.len() as f64 > 15.0, "{azimuth}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn every_view_setting_changes_the_picture() {
    const CHANGES: &str = "sun_azimuth=20 sun_elevation=3 atmosphere=false clouds=1 haze=1 exposure=1 shading=clay shading=slope \
        shading=walkable walkable_slope=5 \
        baked_light=true shadows=false occlusion=false water=false plants=false contours=true wireframe=true globe=true \
        camera=fly camera=walk position=[900,0] altitude=2000 heading=90 pitch=50 distance=9000 field_of_view=80";
    const BASE: &str = "baked_light=false pitch=14 distance=5000 altitude=1100 sun_elevation=18";
    let nodes = "land = { type = 'fractal', feature_size = 2500 }
        wet = { type = 'sea', level = 700, inputs = { height = 'land' } }
        ground = { type = 'splat', inputs = { height = 'wet' } }
        sun = { type = 'lightmap', inputs = { height = 'wet' } }
        trees = { type = 'scatter', spacing = 60, scale = 3, height = [0, 1500], inputs = { height = 'wet', water = 'wet.water' } }
        result = { type = 'terrain', inputs = { height = 'wet', splat = 'ground', light = 'sun', water = 'wet.water', plants = 'trees' } }";
    let document = document("resolution = 257", nodes);
    assert!(
        document
            .view_values()
            .keys()
            .all(|key| CHANGES.contains(&format!("{key}=")))
    );
    let mut studio = Studio::new(&document, u32::MAX);
    let plain = studio.picture(BASE);
    assert!(changed_pixels(&plain, &studio.picture(BASE)).is_empty());
    // The last switch is the atmosphere, so this also shows that the shader counts them as the
    // renderer does.
    let airless = studio.picture(&format!("{BASE} atmosphere=false clouds=1"));
    assert!(
        airless
            .rows()
            .next()
            .unwrap()
            .filter(|pixel| pixel[2] > 20)
            .count()
            < 5
    );
    let walkable = studio.picture(&format!("{BASE} shading=walkable"));
    let strict = studio.picture(&format!("{BASE} shading=walkable walkable_slope=5"));
    let is_red = |pixel: &&image::Rgba<u8>| u16::from(pixel[0]) > u16::from(pixel[1]) * 3 / 2;
    assert!(
        strict.pixels().filter(is_red).count() > walkable.pixels().filter(is_red).count() + 100
    );
    for change in CHANGES
        .split(' ')
        .filter(|change| !change.starts_with("walkable_slope"))
    {
        assert!(
            changed_pixels(&plain, &studio.picture(&format!("{BASE} {change}"))).len() > 40,
            "{change}"
        );
    }
}

#[test]
fn no_camera_goes_under_the_ground() {
    let cliffs = "land = { type = 'fractal', feature_size = 300, height = 900 }";
    let mut document = document("size = 1000, resolution = 257", cliffs);
    let scene = Scene {
        whole: Arc::new(LandTextures::new(&land(&document), 2048)),
        close_up: None,
    };
    for step in 0..600 {
        let draw = |index: u32| f64::from(random(step, index));
        for (key, value) in [
            ("camera", ["orbit", "fly", "walk"][step as usize % 3].into()),
            (
                "position",
                [0, 1].map(|axis| 990.0 * (draw(axis) - 0.5)).into(),
            ),
            ("heading", (360.0 * draw(2)).into()),
            ("pitch", (120.0 * draw(3) - 60.0).into()),
            ("altitude", (900.0 * draw(4) - 300.0).into()),
            ("distance", (5.0 + 100.0 * draw(5)).into()),
        ] {
            document.set_view(key, &value).unwrap();
        }
        let eye_m = Camera::new(&document.view(), &scene, 1.5).eye_m;
        assert!(eye_m.z > scene.ground_m(eye_m.truncate()) + 0.5, "{eye_m}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_plant_that_holds_the_eye_is_not_drawn() {
    let nodes = "land = { type = 'constant', height = 0 }
                 trees = { type = 'scatter', version = 2, spacing = 400, coverage = 1, pines = 0, broadleaves = 0, birches = 0, bushes = 0, ferns = 0, rocks = 0, inputs.height = 'land' }";
    let document = document("size = 2000, resolution = 65", nodes);
    let tree = land(&document).plants.0[12];
    let mut studio = Studio::new(&document, 2048);
    let mut leafy_pixels = |south_m: f64| {
        let [east_m, north_m] = tree.position_m;
        let view = format!(
            "camera=fly position=[{east_m},{}] altitude=8 heading=0 pitch=0 shadows=false",
            north_m - south_m
        );
        changed_pixels(
            &studio.picture(&view),
            &studio.picture(&format!("{view} plants=false")),
        )
        .len()
    };
    assert!(leafy_pixels(12.0) > 5000);
    assert!(leafy_pixels(0.5) < 500);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn from_inside_the_land_fades_into_the_sky_and_has_no_edge() {
    let document = document(
        "size = 2000, resolution = 65",
        "land = { type = 'constant', height = 0 }",
    );
    let picture = Studio::new(&document, 2048)
        .picture("camera=fly position=[0,700] altitude=200 heading=0 pitch=20 clouds=0");
    let green = |row: u32| picture[(100, row)][1];
    assert!(green(30).abs_diff(green(199)) > 15);
    assert!((0..199).all(|row| green(row).abs_diff(green(row + 1)) <= 3));
}

#[test]
fn no_shader_leaves_a_result_to_the_driver() {
    let code: String = SHADER
        .lines()
        .filter(|line| !line.trim().starts_with("//"))
        .collect();
    assert!(!code.contains("smoothstep("), "use `ease`");
    for function in ["asin(", "acos("] {
        assert_eq!(
            code.matches(function).count(),
            code.matches(&format!("{function}clamp(")).count()
        );
    }
}

/// Far off, stripes that run away from the eye are lost to a plain filter, and kept by an anisotropic
/// one only if it lies along them.
#[test]
#[ignore = "needs a graphics card, or SwiftShader"]
fn as_on_a_card_stripes_stay_sharp_at_every_heading() {
    let contrast = |heading: f64| {
        let (sine, cosine) = heading.to_radians().sin_cos();
        let nodes = format!(
            "flat = {{ type = 'constant' }}
            stripes = {{ type = 'expression', formula = '0.5 + 0.5 * sin((x * {cosine:.4} - y * ({sine:.4})) / 12)' }}
            paint = {{ type = 'join', inputs = {{ red = 'stripes.mask' }} }}
            result = {{ type = 'terrain', inputs = {{ height = 'flat', color = 'paint' }} }}"
        );
        let mut studio = Studio::new(&document("resolution = 2049", &nodes), u32::MAX);
        studio.0.set_quality(DrawQuality::High);
        assert!(studio.0.is_anisotropic());
        let picture = studio.picture(&format!(
            "pitch=6 heading={heading} distance=3000 haze=0 clouds=0"
        ));
        let reds = || (70..130).map(|x| f64::from(picture[(x, 100)][0]));
        reds().fold(0.0, f64::max) - reds().fold(255.0, f64::min)
    };
    let straight = contrast(0.0);
    assert!(straight > 40.0, "{straight}");
    for heading in [45.0, 135.0] {
        let slanted = contrast(heading);
        assert!(slanted > 0.75 * straight, "{slanted} and {straight}");
    }
}

#[test]
#[ignore = "needs a graphics card, or SwiftShader"]
fn as_on_a_card_the_land_is_the_same() {
    let mut alpine = orograph::internals::document::examples::EXAMPLES[0].document();
    alpine
        .set_world("resolution", &Setting::Integer(257))
        .unwrap();
    let mut studio = Studio::new(&alpine, u32::MAX);
    for view in ["pitch=30 plants=false", "pitch=5 distance=300"] {
        studio.0.set_quality(DrawQuality::Medium);
        let plain = studio.picture(view);
        studio.0.set_quality(DrawQuality::High);
        assert!(studio.0.is_anisotropic());
        let filtered = studio.picture(view);
        let difference: u32 = plain
            .iter()
            .zip(filtered.iter())
            .map(|(a, b)| u32::from(a.abs_diff(*b)))
            .sum();
        assert!(difference < 4 * plain.len() as u32, "{view}: {difference}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_forest_larger_than_a_buffer_is_drawn_whole_within_the_least_limits() {
    const BUFFER_BYTES: u64 = 1 << 20;

    let nodes = "hills = { type = 'fractal', height = 50 }
        trees = { type = 'scatter', spacing = 2, coverage = 1, inputs = { height = 'hills' } }
        terrain = { type = 'terrain', inputs = { height = 'hills', plants = 'trees' } }";
    let document = document("size = 900, resolution = 129", nodes);
    assert!(16 * land(&document).plants.0.len() as u64 > 2 * BUFFER_BYTES);

    let least = wgpu::Limits {
        max_buffer_size: BUFFER_BYTES,
        ..wgpu::Limits::downlevel_webgl2_defaults()
    };
    let view = "pitch=40 distance=1500";
    let limited = Studio::within(&document, |limits| *limits = least.clone()).picture(view);
    let mut studio = Studio::new(&document, 2048);
    assert_eq!(changed_pixels(&limited, &studio.picture(view)), []);
    assert!(
        changed_pixels(&limited, &studio.picture(&format!("{view} plants=false"))).len() > 1000
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_lost_device_is_an_error_and_the_next_adapter_is_tried() {
    let mut studio = Studio::new(
        &document("resolution = 33", "it = { type = 'fractal' }"),
        u32::MAX,
    );
    let expected = studio.picture("");
    studio.0.gpu().device.destroy();
    assert!(studio.try_picture("").is_err());

    let mut tried = 0;
    let result = Gpu::on_any_adapter(|gpu| {
        tried += 1;
        studio.0 = Renderer::new(gpu);
        assert!(changed_pixels(&studio.picture(""), &expected).len() < 400);
        Err::<(), _>(DeviceFault::OutOfMemory.into())
    });
    assert!(result.is_err() && tried == headless_candidates().len());
}
