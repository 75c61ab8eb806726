// The frame's constants, and reading the land.
// Positions are metres from the centre of the whole land: x east, y north, z up.

// Off, the pipeline leaves out what only shows on a close look.
override DETAIL: bool;

struct Uniforms {
    clip_from_offset: mat4x4f,  // from a position less the eye
    shadow_from_scene: mat4x4f, // to the plants' shadow map
    eye: vec4f,                 // w: the angle of one pixel
    forward: vec4f,
    right: vec4f,               // to the edge of the picture, as is `up`
    up: vec4f,
    whole: vec4f,               // a land's south-west corner and size
    close_up: vec4f,
    levels: vec4f,              // the lowest ground, the relief, the level of the sea, the contour interval
    lod: vec4f,                 // quads a patch, split distance in sides, the eye's clearance, the plants' shadow radius
    sun: vec4f,                 // towards it; w: the steepest walkable slope
    sunlight: vec4f,            // w: exposure
    zenith: vec4f,              // w: cloud cover
    horizon: vec4f,             // w: haze a metre
    glow: vec4f,
    ambient: vec4f,
    brush: vec4f,               // centre and radius
    layers: array<vec4f, 32>,   // mean colour and tile size
    rock_layers: u32,           // a bit for each layer, as have the next two
    canopy_layers: u32,
    heath_layers: u32,
    surroundings: f32,          // how far the land goes on past its edge
    stone_model: u32,           // the last
    fern_model: u32,
    shrub_models: vec2u,        // for dry ground and for green
    texture_origin: vec2f,
    layer_count: u32,
    flags: u32,
}

const SHADOWS = 0u;
const OCCLUSION = 1u;
const WATER = 2u;
const CONTOURS = 3u;
const WIREFRAME = 4u;
const CLAY = 5u;
const SLOPE_COLORS = 6u;
const BAKED_LIGHT = 7u;
const OPEN_SEA = 8u;
const ENDLESS = 9u;
const CLOSE_UP = 10u;
const PLANT_SHADOWS = 11u;
const ATMOSPHERE = 12u;
const PLANTS = 13u;
const WALKABLE = 14u;
const REPEATS_EAST = 15u;
const REPEATS_NORTH = 16u;
const ANISOTROPIC = 17u;

const PI = 3.14159265;

@group(0) @binding(0) var<uniform> u: Uniforms;
@group(0) @binding(1) var clamped: sampler;
@group(0) @binding(2) var tiled: sampler;
@group(0) @binding(3) var whole_heights: texture_2d<f32>;
@group(0) @binding(4) var whole_surface: texture_2d<f32>;
@group(0) @binding(5) var whole_paint: texture_2d_array<f32>;
@group(0) @binding(6) var close_heights: texture_2d<f32>;
@group(0) @binding(7) var close_surface: texture_2d<f32>;
@group(0) @binding(8) var close_paint: texture_2d_array<f32>;
@group(0) @binding(9) var shade_map: texture_2d<f32>;
@group(0) @binding(10) var material_maps: texture_2d_array<f32>;
@group(0) @binding(11) var noise_map: texture_2d<f32>;
@group(0) @binding(12) var model_map: texture_2d<f32>;
@group(0) @binding(13) var plant_atlas: texture_2d_array<f32>;
@group(1) @binding(0) var plant_shadow_map: texture_depth_2d;
@group(1) @binding(1) var comparing: sampler_comparison;

fn on(flag: u32) -> bool {
    return ((u.flags >> flag) & 1u) == 1u;
}

// Rises smoothly from 0 at `start` to 1 at `end`. Unlike with `smoothstep`, either may be the larger on
// every driver.
fn ease(start: f32, end: f32, value: f32) -> f32 {
    let t = saturate((value - start) / (end - start));
    return t * t * (3.0 - 2.0 * t);
}

// A unit vector's part can be a hair past 1, where `asin` has no value.
fn elevation(direction: vec3f) -> f32 {
    return asin(clamp(direction.z, -1.0, 1.0));
}

fn clip_position(p: vec3f) -> vec4f {
    return u.clip_from_offset * vec4f(p - u.eye.xyz, 1.0);
}

// From 0 to 1 across a land, with north at 0.
fn share_of(bounds: vec4f, p: vec2f) -> vec2f {
    let share = (p - bounds.xy) / bounds.zw;
    return vec2f(share.x, 1.0 - share.y);
}

// A step on the ground as a step of those shares.
fn share_step(bounds: vec4f, metres: vec2f) -> vec2f {
    return vec2f(metres.x, -metres.y) / bounds.zw;
}

// Samples are points, so the first and last lie in the middle of their texels.
fn uv_of(bounds: vec4f, size: vec2u, p: vec2f) -> vec2f {
    return (share_of(bounds, p) * vec2f(size - 1u) + 0.5) / vec2f(size);
}

// 1 well inside a land, and 0 at its border.
fn inside(bounds: vec4f, p: vec2f) -> f32 {
    let share = share_of(bounds, p);
    let inset = min(share, 1.0 - share);
    return ease(0.01, 0.1, min(inset.x, inset.y));
}

// The place that a point past the land's edge mirrors or repeats, and -1 for each axis that is turned over.
fn folded(p: vec2f) -> vec4f {
    let turns = floor((p - u.whole.xy) / u.whole.zw);
    let mirrored = 1.0 - 2.0 * (turns - 2.0 * floor(0.5 * turns));
    let sense = select(mirrored, vec2f(1.0), vec2<bool>(on(REPEATS_EAST), on(REPEATS_NORTH)));
    return vec4f(sense * (p - turns * u.whole.zw), sense);
}

// 0 on the land, and 1 where its surroundings have faded away.
fn beyond(p: vec2f) -> f32 {
    let outside = length(max(abs(p) - 0.5 * u.whole.zw, vec2f(0.0)));
    return select(0.0, saturate(outside / u.surroundings), u.surroundings > 0.0);
}

fn close_up_share(p: vec2f) -> f32 {
    return select(0.0, inside(u.close_up, p), on(CLOSE_UP));
}

fn bilinear(map: texture_2d<f32>, bounds: vec4f, p: vec2f) -> vec2f {
    let last = vec2f(textureDimensions(map) - 1u);
    let at = saturate(share_of(bounds, p)) * last;
    let cell = vec2i(min(at, last - 1.0));
    let t = at - vec2f(cell);
    let north = mix(textureLoad(map, cell, 0).xy, textureLoad(map, cell + vec2i(1, 0), 0).xy, t.x);
    let south = mix(textureLoad(map, cell + vec2i(0, 1), 0).xy, textureLoad(map, cell + 1, 0).xy, t.x);
    return mix(north, south, t.y);
}

// The ground, and the water over it or else the ground again.
fn heights_at(p: vec2f) -> vec2f {
    var heights = bilinear(whole_heights, u.whole, p);
    let share = close_up_share(p);
    if share > 0.0 {
        heights = mix(heights, bilinear(close_heights, u.close_up, p), share);
    }
    return vec2f(heights.x, select(heights.x, max(heights.x, heights.y), on(WATER)));
}

struct Land {
    slope: vec2f,
    depth: f32,
    openness: f32,
    color: vec3f,
    baked_light: f32,
}

// The ground that one pixel covers, along the picture's two axes.
struct Footprint {
    across: vec2f,
    down: vec2f,
}

const SHARP = Footprint(vec2f(0.0), vec2f(0.0));
// The layers of the paint. The second has the shares of grass, loose stones, rock and canopy.
const SURFACES = 1;
const FIRST_WEIGHTS = 2;

fn read_paint(map: texture_2d_array<f32>, bounds: vec4f, layer: i32, p: vec2f, foot: Footprint) -> vec4f {
    return textureSampleGrad(map, clamped, uv_of(bounds, textureDimensions(map), p), layer, share_step(bounds, foot.across), share_step(bounds, foot.down));
}

fn paint_at(layer: i32, p: vec2f, foot: Footprint) -> vec4f {
    var paint = read_paint(whole_paint, u.whole, layer, p, foot);
    let share = close_up_share(p);
    if share > 0.0 {
        paint = mix(paint, read_paint(close_paint, u.close_up, layer, p, foot), share);
    }
    return paint;
}

fn weight_at(layer: i32, p: vec2f) -> f32 {
    return paint_at(FIRST_WEIGHTS + layer / 4, p, SHARP)[layer % 4];
}

fn read_surface(map: texture_2d<f32>, bounds: vec4f, p: vec2f, foot: Footprint) -> vec4f {
    return textureSampleGrad(map, clamped, uv_of(bounds, textureDimensions(map), p), share_step(bounds, foot.across), share_step(bounds, foot.down));
}

fn land_at(p: vec2f, foot: Footprint) -> Land {
    var surface = read_surface(whole_surface, u.whole, p, foot);
    let share = close_up_share(p);
    if share > 0.0 {
        // A close-up cannot see the mountains around it, so it can only add to their occlusion.
        let close = read_surface(close_surface, u.close_up, p, foot);
        surface = mix(surface, vec4f(close.xyz, min(close.w, surface.w + 0.05)), share);
    }
    let paint = paint_at(0, p, foot);
    return Land(surface.xy, surface.z, select(1.0, surface.w, on(OCCLUSION)), paint.rgb * paint.rgb, paint.a);
}

// The mean colour of the land round about, which is the colour of the light that it throws back.
fn land_around(p: vec2f) -> vec3f {
    let wide = vec2f(300.0, 0.0);
    let paint = read_paint(whole_paint, u.whole, 0, p, Footprint(wide, wide.yx)).rgb;
    return select(paint * paint, vec3f(0.06), on(CLAY));
}

// Four channels within about ±0.4, with features an eighth of a repeat across. `blur` is a pixel's
// size in repeats.
fn noise(uv: vec2f, blur: f32) -> vec4f {
    return textureSampleLevel(noise_map, tiled, uv, log2(max(blur * 256.0, 1.0))) - 0.5;
}

fn hash(cell: vec2i, salt: u32) -> f32 {
    var bits = (u32(cell.x) * 0x9e3779b1u) ^ (u32(cell.y) * 0x85ebca77u) ^ (salt * 0xc2b2ae3du);
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 13u)) * 0x297a2d39u;
    return f32(bits >> 8u) / 16777216.0;
}

// From linear light to the screen: the Naka-Rushton curve, which keeps detail in deep shade and in
// sunlit snow, and then sRGB.
fn develop(light: vec3f) -> vec4f {
    const CONTRAST = 1.25;
    const MIDDLE = 0.86;
    const WHITE = 1.22;
    let x = pow(max(light * u.sunlight.w / MIDDLE, vec3f(1e-9)), vec3f(CONTRAST));
    let toned = saturate(WHITE * x / (1.0 + x));
    return vec4f(select(1.055 * pow(toned, vec3f(1.0 / 2.4)) - 0.055, 12.92 * toned, toned < vec3f(0.0031308)), 1.0);
}

// The place of the lowest bit that is set, from its exponent as a float. WebGL has no `firstTrailingBit`.
fn lowest_bit(bits: u32) -> u32 {
    return (bitcast<u32>(f32(bits & (0u - bits))) >> 23u) - 127u;
}
