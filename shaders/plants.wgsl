// Trees, shrubs, rocks and the walker: from their models near by, and from pictures further off.
// The numbers match src/render/plants/atlas.rs.

struct Plant {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // The place in the atlas, how much of a leaf it is, and the sun that passes unseen plants.
    @location(1) texel: vec4f,
    // Of a picture, this is the way to the eye, with -1 if it is mirrored.
    @location(2) normal: vec4f,
    // Of a picture, this multiplies its leaves.
    @location(3) color: vec3f,
    // Plants are small, so these are found at their vertices.
    @location(4) sun: vec3f,
    @location(5) sky: vec3f,
    @location(6) clear: vec3f,
    @location(7) glow: vec3f,
}

const PICTURE_COLORS = 0;
const PICTURE_NORMALS = 1;
const SPRITES = 2;
const ATLAS_SIDE = 1024;
const PICTURES_ACROSS = 8;
const VIEWS = vec3f(0.1, 0.6, 1.1);
const SPRITE_GAIN = 0.5;
const PICTURE_GAIN = 3.0;

fn lit_plant(p: vec3f, lift: f32, land: Land, texel: vec4f, normal: vec4f, color: vec3f) -> Plant {
    var sun = u.sunlight.rgb * sun_past_land(p.xy, lift);
    var sky = skylight(vec3f(0.0, 0.0, 0.6), sqrt(land.openness), land.color);
    if on(BAKED_LIGHT) {
        sky = 0.55 * baked_daylight(land.baked_light);
        sun = sky;
    }
    let air = air_before(p);
    return Plant(clip_position(p), p, texel, normal, color, sun, sky, air.clear, air.glow);
}

// Each model has three texels about itself, and then three for each vertex.
fn model_texel(model: i32, index: i32) -> vec4f {
    let rows_each = i32(textureDimensions(model_map).y / (u.stone_model + 1u));
    return textureLoad(model_map, vec2i(index % ATLAS_SIDE, model * rows_each + index / ATLAS_SIDE), 0);
}

fn vertex_texel(model: i32, vertex: u32, part: i32) -> vec4f {
    return model_texel(model, 3 + 3 * i32(vertex) + part);
}

// An instance is a position, a size, and a model's index plus its turn. The turn is random, so it
// also serves to make each plant a little different.
fn luck(instance: vec4f) -> vec3f {
    return fract(fract(instance.w) * vec3f(17.0, 59.0, 131.0)) - 0.5;
}

fn girth(instance: vec4f) -> f32 {
    return 1.0 + 0.35 * luck(instance).z;
}

fn turned(turns: f32, v: vec3f) -> vec3f {
    let angle = 2.0 * PI * fract(turns);
    return vec3f(v.x * cos(angle) - v.y * sin(angle), v.x * sin(angle) + v.y * cos(angle), v.z);
}

fn foot_of(instance: vec4f) -> vec3f {
    return vec3f(instance.xy, heights_at(instance.xy).x);
}

fn placed(instance: vec4f, on_model: vec3f) -> vec3f {
    return foot_of(instance) + turned(instance.w, on_model * vec3f(vec2f(girth(instance)), 1.0)) * instance.z;
}

// What a plant's leaves are multiplied by. In a wood they take after the colour map, and a rock takes
// after the ground.
fn leaf_tint(instance: vec4f, land: Land, canopy: f32) -> vec3f {
    let own = model_texel(i32(instance.w), 0);
    let is_stone = model_texel(i32(instance.w), 2).x;
    let painted = max(is_stone, mix(0.25, 1.0, canopy * f32(u.canopy_layers != 0u)));
    let wanted = min(1.4 * land.color, mix(vec3f(0.3, 0.2, 0.1), vec3f(0.35), is_stone));
    let luck = luck(instance);
    return mix(vec3f(1.0), wanted / own.rgb, own.a * painted) * vec3f(1.0 + 0.35 * luck.x * (1.0 - is_stone), 1.0, 1.0) * (1.0 + 0.5 * luck.y);
}

fn modelled(vertex: u32, instance: vec4f) -> Plant {
    let model = i32(instance.w);
    let place = vertex_texel(model, vertex, 0);
    let normal = vertex_texel(model, vertex, 1);
    let color = vertex_texel(model, vertex, 2);
    let land = land_at(instance.xy, SHARP);
    let canopy = paint_at(SURFACES, instance.xy, SHARP).a;
    let tint = mix(vec3f(1.0), leaf_tint(instance, land, canopy), max(color.a, model_texel(model, 2).x));
    return lit_plant(placed(instance, place.xyz), place.z * instance.z, land, vec4f(place.w, normal.w, color.a, 1.0), vec4f(turned(instance.w, normal.xyz), 0.0), color.rgb * tint);
}

@vertex
fn near_plant_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Plant {
    return modelled(vertex, instance);
}

struct Picture {
    position: vec3f,
    uv: vec2f,
}

// A corner of the picture that best shows a plant from the direction `toward`.
fn picture(instance: vec4f, vertex: u32, toward: vec3f) -> Picture {
    let corner = vec2f(f32((0x16u >> vertex) & 1u), f32((0x34u >> vertex) & 1u));
    let model = i32(instance.w);
    let view = i32(clamp((elevation(toward) - VIEWS.x) / (VIEWS.y - VIEWS.x) + 0.5 + 0.4 * luck(instance).x, 0.0, 2.0));
    let halves = model_texel(model, 1);
    let right = normalize(vec3f(-toward.y, toward.x + 1e-6, 0.0));
    let offset = right * (2.0 * corner.x - 1.0) * halves.w * girth(instance) * sign(luck(instance).y + 1e-6) + cross(toward, right) * (1.0 - 2.0 * corner.y) * halves[view];

    let index = 3 * model + view;
    let cell = vec2f(f32(index % PICTURES_ACROSS), f32(index / PICTURES_ACROSS));
    return Picture(foot_of(instance) + (offset + vec3f(0.0, 0.0, 0.5)) * instance.z, (cell + corner) / f32(PICTURES_ACROSS));
}

fn pictured(vertex: u32, instance: vec4f) -> Plant {
    let foot = foot_of(instance);
    let toward = normalize(u.eye.xyz - foot - vec3f(0.0, 0.0, 0.5 * instance.z));
    let corner = picture(instance, vertex, toward);
    let land = land_at(instance.xy, SHARP);
    let canopy = paint_at(SURFACES, instance.xy, SHARP).a;
    // Its neighbours shade the lower part of a tree in a wood.
    let up = saturate((corner.position.z - foot.z) / instance.z);
    let texel = vec4f(corner.uv, model_texel(i32(instance.w), 2).x, 1.0 - 0.9 * canopy * (1.0 - up));
    return lit_plant(corner.position, 0.6 * instance.z, land, texel, vec4f(toward, sign(luck(instance).y + 1e-6)), leaf_tint(instance, land, canopy));
}

@vertex
fn far_plant_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Plant {
    return pictured(vertex, instance);
}

// Small mipmaps would mix neighbouring pictures.
fn atlas_level(uv: vec2f) -> f32 {
    return clamp(log2(sqrt(length(dpdx(uv)) * length(dpdy(uv))) * f32(ATLAS_SIDE)) - 0.3, 0.0, 4.5);
}

// Foliage thins in the mipmaps, so it counts for more there.
fn coverage(opacity: f32, level: f32) -> f32 {
    return saturate((opacity * (1.0 + 0.1 * level) - 0.42) * 3.0 + 0.5);
}

fn shaded(in: Plant, color: vec3f, normal: vec3f, leaf: f32, sun: f32, cover: f32) -> vec4f {
    // Leaves let light through, so it wraps round them, and they glow with the sun behind.
    let facing = dot(normal, u.sun.xyz);
    let behind = pow(saturate(dot(normalize(in.position - u.eye.xyz), u.sun.xyz)), 3.0);
    let direct = saturate(mix(facing, 0.7 * facing + 0.3, leaf)) + 0.35 * leaf * behind;
    let light = in.sun * direct * mix(sun, 1.0, 0.2 * leaf) + in.sky * (0.95 + 0.35 * normal.z);
    return vec4f(develop(color * light * in.clear + in.glow).rgb, cover);
}

@fragment
fn near_plant(in: Plant) -> @location(0) vec4f {
    let level = atlas_level(in.texel.xy);
    let sprite = textureSampleLevel(plant_atlas, clamped, in.texel.xy, SPRITES, level);
    let cover = coverage(sprite.a, 0.5 * level);
    if cover < 0.3 {
        discard;
    }
    let sun = sun_past_plants(in.position, mix(2.0, 5.0, in.texel.z), in.texel.w);
    // Stone and bark are rough, at two sizes.
    let place = vec2f(in.position.x + 0.7 * in.position.z, in.position.y - 0.6 * in.position.z);
    let blur = u.eye.w * distance(in.position, u.eye.xyz);
    let rough = (1.0 - in.texel.z) * (noise(place / 8.0, blur / 8.0) + noise(place, blur));
    let color = in.color * sprite.rgb / sprite.a / SPRITE_GAIN * (1.0 + rough.w);
    return shaded(in, color, normalize(normalize(in.normal.xyz) + 1.3 * rough.xyz), in.texel.z, sun, cover);
}

@fragment
fn far_plant(in: Plant) -> @location(0) vec4f {
    let level = atlas_level(in.texel.xy);
    let color = textureSampleLevel(plant_atlas, clamped, in.texel.xy, PICTURE_COLORS, level);
    let cover = coverage(color.a, level);
    if cover < 0.3 {
        discard;
    }
    let surface = textureSampleLevel(plant_atlas, clamped, in.texel.xy, PICTURE_NORMALS, level).xyz / color.a;
    let lean = 2.0 * surface.xy - 1.0;
    let toward = in.normal.xyz;
    let right = normalize(vec3f(-toward.y, toward.x + 1e-6, 0.0));
    let normal = right * lean.x * in.normal.w + cross(toward, right) * lean.y + toward * sqrt(max(1.0 - dot(lean, lean), 0.0));

    // Its own shadow is cast by another picture, which this one must stand clear of.
    let sun = sun_past_plants(in.position + 4.0 * u.sun.xyz, 3.0, in.texel.w) * ease(-0.6, 0.5, dot(normal, u.sun.xyz));
    let tint = mix(vec3f(1.0), in.color, max(surface.z, in.texel.z));
    return shaded(in, tint * color.rgb / color.a / PICTURE_GAIN, normal, surface.z, sun, cover);
}

struct Caster {
    @builtin(position) clip: vec4f,
    // The place in the atlas, and its layer.
    @location(0) texel: vec3f,
}

fn caster(p: vec3f, uv: vec2f, layer: i32) -> Caster {
    return Caster(u.shadow_from_scene * vec4f(p, 1.0), vec3f(uv, f32(layer)));
}

@vertex
fn near_shadow_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Caster {
    let place = vertex_texel(i32(instance.w), vertex, 0);
    return caster(placed(instance, place.xyz), vec2f(place.w, vertex_texel(i32(instance.w), vertex, 1).w), SPRITES);
}

@vertex
fn far_shadow_vertex(@builtin(vertex_index) vertex: u32, @location(0) instance: vec4f) -> Caster {
    let corner = picture(instance, vertex, u.sun.xyz);
    return caster(corner.position, corner.uv, PICTURE_COLORS);
}

@fragment
fn leafy_shadow(in: Caster) {
    if textureSampleLevel(plant_atlas, clamped, in.texel.xy, i32(in.texel.z + 0.5), atlas_level(in.texel.xy)).a < 0.42 {
        discard;
    }
}
