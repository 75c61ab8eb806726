// Trees, bushes, rocks and the walker from their models, and grass and flowers from nothing.

struct Plant {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // Lit by the sky alone, and by the sun alone. Both include the haze, the first with its glow.
    @location(1) in_shade: vec3f,
    @location(2) in_sun: vec3f,
    // The place on the model, and how much is nibbled away there.
    @location(3) fringe: vec4f,
}

// The distant models follow the detailed ones.
const FAR_MODELS = 5;
const FIRST_INANIMATE = 3;

// Plants are small, so their light is found at their vertices.
fn lit_plant(p: vec3f, lift: f32, normal: vec3f, color: vec3f, fringe: vec4f) -> Plant {
    let land = land_at(p.xy, Footprint(vec2f(0.0), vec2f(0.0)));
    // Leaves let light through, so it wraps round them.
    var sun = u.sunlight.rgb * saturate(0.75 * dot(normal, u.sun.xyz) + 0.25) * sun_past_land(p.xy, lift);
    var sky = skylight(normal, sqrt(land.openness));
    if on(BAKED_LIGHT) {
        sun = vec3f(0.0);
        sky = baked_daylight(land.baked_light) * (0.75 + 0.35 * dot(normal, u.sun.xyz));
    }
    let in_shade = through_air(color * sky, p);
    return Plant(clip_position(p), p, in_shade, through_air(color * (sky + sun), p) - in_shade, fringe);
}

// `instance` is a position, a size, and a model's index plus its turn.
fn model_texel(instance: vec4f, first_model: i32, vertex: u32, part: i32) -> vec4f {
    return textureLoad(model_map, vec2i(3 * i32(vertex) + part, first_model + i32(instance.w)), 0);
}

fn turned(instance: vec4f, v: vec3f) -> vec3f {
    let angle = 2.0 * PI * fract(instance.w);
    return vec3f(v.x * cos(angle) - v.y * sin(angle), v.x * sin(angle) + v.y * cos(angle), v.z);
}

fn placed(instance: vec4f, on_model: vec3f) -> vec3f {
    return vec3f(instance.xy, heights_at(instance.xy).x) + turned(instance, on_model) * instance.z;
}

fn plant(instance: vec4f, first_model: i32, vertex: u32) -> Plant {
    let on_model = model_texel(instance, first_model, vertex, 0);
    let normal = turned(instance, model_texel(instance, first_model, vertex, 1).xyz);
    // The turn is random, so it also serves to make each plant a little different.
    let variety = vec2f(fract(instance.w * 17.0), fract(instance.w * 59.0)) - 0.5;
    let tint = select(vec3f(1.0), vec3f(1.0 + 0.4 * variety.x, 1.0, 1.0) * (1.0 + 0.55 * variety.y), i32(instance.w) < FIRST_INANIMATE);
    let color = model_texel(instance, first_model, vertex, 2).rgb * tint;
    return lit_plant(placed(instance, on_model.xyz), on_model.z * instance.z, normal, color, on_model);
}

@vertex
fn near_plant_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Plant {
    return plant(instance, 0, vertex);
}

@vertex
fn far_plant_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Plant {
    return plant(instance, FAR_MODELS, vertex);
}

fn leaf_noise(on_model: vec3f) -> f32 {
    let cell = vec3i(floor(on_model * 110.0));
    return 0.45 * hash(cell.xy, u32(cell.z)) + 0.55 * hash(cell.xy >> vec2u(2u), u32(cell.z >> 2u));
}

@fragment
fn solid_plant(in: Plant) -> @location(0) vec4f {
    return develop(in.in_shade + in.in_sun * sun_past_plants(in.position, 3.0));
}

@fragment
fn leafy_plant(in: Plant) -> @location(0) vec4f {
    let leaf = leaf_noise(in.fringe.xyz);
    // Leaves thin out before the eye, so that a walker in a wood can see.
    let in_the_way = smoothstep(6.0, 3.0, distance(in.position, u.eye.xyz));
    if leaf < max(in.fringe.w, select(in_the_way, 0.0, in.fringe.w == 0.0)) {
        discard;
    }
    let mottle = select(0.6 + 0.8 * leaf, 1.0, in.fringe.w == 0.0);
    return develop(in.in_shade + in.in_sun * mottle * mix(0.25, 1.0, sun_past_plants(in.position, 4.0)));
}

struct Caster {
    @builtin(position) clip: vec4f,
    @location(0) fringe: vec4f,
}

fn caster(instance: vec4f, on_model: vec4f) -> Caster {
    return Caster(u.shadow_from_scene * vec4f(placed(instance, on_model.xyz), 1.0), on_model);
}

@vertex
fn near_shadow_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Caster {
    return caster(instance, model_texel(instance, 0, vertex, 0));
}

@vertex
fn far_shadow_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Caster {
    return caster(instance, model_texel(instance, FAR_MODELS, vertex, 0));
}

@fragment
fn leafy_shadow(in: Caster) {
    if in.fringe.w > 0.5 {
        discard;
    }
}

// Tufts stand on a jittered grid that follows the eye in whole cells, so each stays where it is.
const TUFTS_ACROSS = 200;
const TUFT_SPACING = 0.25;
const BLADES = 6u;

@vertex
fn grass_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) tuft: u32) -> Plant {
    let reach = 0.5 * TUFT_SPACING * f32(TUFTS_ACROSS);
    let centre = u.eye.xy + 0.7 * reach * u.forward.xy;
    let cell = vec2i(floor(centre / TUFT_SPACING)) + vec2i(i32(tuft) % TUFTS_ACROSS, i32(tuft) / TUFTS_ACROSS) - TUFTS_ACROSS / 2;
    let blade = vertex / 3u;
    let root = (vec2f(cell) + vec2f(hash(cell, 10u + blade), hash(cell, 20u + blade))) * TUFT_SPACING;
    let sharp = Footprint(vec2f(0.0), vec2f(0.0));
    let land = land_at(root, sharp);
    let grassiness = dot(paint_at(1, root, sharp), u.grassy[0]) + dot(paint_at(2, root, sharp), u.grassy[1]);
    let patches = noise((root + u.texture_origin) / 32.0, 0.0);
    let grows = hash(cell, 1u) < smoothstep(0.35, 0.8, grassiness) && land.depth < -0.1 && all(abs(root) < 0.5 * u.whole.zw);
    let foot = vec3f(root, heights_at(root).x);
    let fade = smoothstep(reach, 0.4 * reach, distance(root, centre)) * smoothstep(36.0, 20.0, u.eye.z - foot.z);
    let size = f32(grows) * max(fade, smoothstep(0.5 * reach, 0.3 * reach, distance(foot, u.eye.xyz)));
    let tall = size * (0.16 + 0.26 * hash(cell, 30u + blade)) * (1.0 + 1.5 * patches.x);

    let angle = 2.0 * PI * hash(cell, 40u + blade);
    let side = vec3f(cos(angle), sin(angle), 0.0);
    let tip = vec3f(0.45 * side.y, -0.45 * side.x, 1.0) * tall;
    // Far blades widen to a pixel, or they would sparkle.
    let width = size * max(0.011, 0.7 * u.eye.w * distance(foot, u.eye.xyz));
    let corner = vertex % 3u;
    var offset = select(side * width * (2.0 * f32(corner) - 1.0), tip, corner == 2u);
    var color = land.color * select(0.55, 1.45, corner == 2u) * vec3f(0.8 + 0.55 * hash(cell, 50u + blade), 1.05, 0.85);
    if blade == BLADES - 1u && hash(cell, 2u) < 0.5 * patches.y - 0.01 {
        let petal = 2.1 * f32(corner) + angle;
        offset = 1.15 * tip + 2.4 * width * vec3f(cos(petal), sin(petal), 0.8 * cos(petal + 1.0));
        color = select(select(vec3f(0.75, 0.75, 0.7), vec3f(0.75, 0.55, 0.04), patches.z > -0.03), vec3f(0.3, 0.16, 0.6), patches.w > 0.1);
    }
    return lit_plant(foot + offset, offset.z, normalize(vec3f(-land.slope, 1.0) + 0.35 * side), color, vec4f(0.0));
}
