// Grass, flowers, ferns, shrubs and loose stones, made from nothing. They stand on jittered grids that follow the
// eye in whole cells, so each stays where it is.

struct Plot {
    cell: vec2i,
    // 1 near the middle of the grid, and 0 at its border.
    fade: f32,
}

fn plot(index: u32, across: i32, spacing: f32) -> Plot {
    let reach = 0.5 * spacing * f32(across);
    let centre = u.eye.xy + 0.7 * reach * u.forward.xy;
    let cell = vec2i(floor(centre / spacing)) + vec2i(i32(index) % across, i32(index) / across) - across / 2;
    let place = vec2f(cell) * spacing;
    let within = all(abs(place) < 0.5 * u.whole.zw - spacing);
    return Plot(cell, f32(within) * max(ease(reach, 0.5 * reach, distance(place, centre)), ease(0.28 * reach, 0.2 * reach, distance(place, u.eye.xy))));
}

const TUFTS_ACROSS = 200;
const TUFT_SPACING = 0.22;
const BLADES = 8u;

@vertex
fn grass_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) tuft: u32) -> Plant {
    let plot = plot(tuft, TUFTS_ACROSS, TUFT_SPACING);
    let cell = plot.cell;
    let blade = vertex / 3u;
    let heart = (vec2f(cell) + vec2f(hash(cell, 3u), hash(cell, 4u))) * TUFT_SPACING;
    let patches = noise((heart + u.texture_origin) / 16.0, 0.0);
    let grassiness = ease(0.3, 0.9, paint_at(SURFACES, heart, SHARP).r + 0.6 * patches.w);
    var nothing: Plant;
    if plot.fade == 0.0 || hash(cell, 1u) >= grassiness {
        return nothing;
    }

    // Dry grass stands in tussocks, and green grass makes a sward.
    let land = land_at(heart, SHARP);
    let green = ease(0.9, 1.2, land.color.g / (land.color.r + 1e-5));
    let side = turned(hash(cell, 40u + blade), vec3f(1.0, 0.0, 0.0));
    let out = vec3f(side.y, -side.x, 0.0);
    let root = heart + out.xy * hash(cell, 10u + blade) * mix(0.05, 0.16, green);
    let foot = vec3f(root, heights_at(root).x);
    let size = plot.fade * ease(36.0, 20.0, u.eye.z - foot.z) * f32(land.depth < -0.1);
    let tall = size * (0.1 + 0.16 * hash(cell, 30u + blade)) * exp2(2.6 * patches.x + hash(cell, 5u) - 0.5);
    let tip = (out * (0.15 + 0.7 * hash(cell, 20u + blade)) + vec3f(0.15, 0.0, 1.0)) * tall;

    // Far blades widen to a pixel, or they would sparkle.
    let width = size * max(0.005, 0.6 * u.eye.w * distance(foot, u.eye.xyz));
    let corner = vertex % 3u;
    var offset = select(side * width * (2.0 * f32(corner) - 1.0), tip, corner == 2u);
    let straw = ease(0.6, 1.0, hash(cell, 50u + blade) + 1.5 * patches.z);
    var color = land.color * select(0.6, 1.35, corner == 2u) * mix(vec3f(0.9, 1.0, 0.9), mix(vec3f(1.25), vec3f(1.9, 1.4, 1.6), green), straw) * (0.8 + 0.4 * hash(cell, 6u));
    if blade == BLADES - 1u && hash(cell, 2u) < green * (0.4 * patches.y - 0.03) {
        let petal = 2.1 * f32(corner) + side.x;
        offset = 1.15 * tip + (width + 0.012 * size) * vec3f(cos(petal), sin(petal), 0.8 * cos(petal + 1.0));
        color = select(select(vec3f(0.6, 0.6, 0.55), vec3f(0.6, 0.45, 0.04), patches.z > -0.03), vec3f(0.25, 0.14, 0.45), patches.w > 0.1);
    }
    return lit_plant(foot + offset, offset.z, land, vec4f(1.0), vec4f(normalize(vec3f(-land.slope, 1.0) + 0.35 * side), 0.0), color);
}

@fragment
fn grass(in: Plant) -> @location(0) vec4f {
    return shaded(in, in.color, in.normal.xyz, 0.4, sun_past_plants(in.position, 3.0, 1.0), 1.0);
}

// Three grids, for cobbles, blocks and boulders.
const STONES_ACROSS = 72;
const STONE_SPACINGS = vec3f(0.5, 1.9, 7.0);

struct Stone {
    position: vec3f,
    normal: vec3f,
    uv: vec2f,
    // 0 where there is none.
    shade: f32,
}

fn stone(vertex: u32, index: u32) -> Stone {
    let count = u32(STONES_ACROSS * STONES_ACROSS);
    let grid = index / count;
    let spacing = STONE_SPACINGS[grid];
    let plot = plot(index % count, STONES_ACROSS, spacing);
    let salt = 100u + 20u * grid;
    let place = (vec2f(plot.cell) + vec2f(hash(plot.cell, salt), hash(plot.cell, salt + 1u))) * spacing;

    // Most lie on scree, and a few have rolled out over the grass or lodged on the rock.
    let wide = vec2f(12.0, 0.0);
    let near_by = paint_at(SURFACES, place, Footprint(wide, wide.yx));
    let drift = 1.0 + 3.5 * noise((place + u.texture_origin) / 128.0, 0.0).x;
    let chance = (0.8 * paint_at(SURFACES, place, SHARP).g + 0.15 * near_by.g + 0.08 * near_by.b + 0.004 * near_by.r) * drift;
    var nothing: Stone;
    if plot.fade == 0.0 || hash(plot.cell, salt + 2u) >= chance {
        return nothing;
    }

    // None stay on a cliff, and a river has moved few of the large ones.
    let slope = length(land_at(place, SHARP).slope);
    let foot = vec3f(place, heights_at(place).x);
    let luck = hash(plot.cell, salt + 3u);
    let size = plot.fade * spacing * (0.06 + 0.24 * luck * luck * luck) * ease(1.05, 0.8, slope) * mix(1.0, 0.35 + 0.65 * ease(0.05, 0.3, slope), 0.5 * f32(grid))
        * ease(36.0, 25.0, (u.eye.z - foot.z) / spacing) * ease(0.25 * spacing, 0.5 * spacing, distance(foot, u.eye.xyz));

    let model = i32(u.stone_model);
    let corner = vertex_texel(model, vertex, 0);
    let normal = vertex_texel(model, vertex, 1);
    // It is tipped over, squashed and turned, so that no two look alike.
    let tip = hash(plot.cell, salt + 4u);
    let turn = hash(plot.cell, salt + 5u);
    let shape = vec3f(1.0 + 0.5 * hash(plot.cell, salt + 6u), 0.9, 0.55 + 0.35 * hash(plot.cell, salt + 7u));
    let offset = turned(turn, turned(tip, corner.zxy).yzx * shape);
    let shade = (0.6 + 0.5 * hash(plot.cell, salt + 8u)) * saturate(0.8 + 0.7 * offset.z);
    return Stone(foot + size * (offset + vec3f(0.0, 0.0, 0.15)), turned(turn, turned(tip, normal.zxy).yzx / shape), vec2f(corner.w, normal.w), max(shade, 0.1));
}

@vertex
fn stone_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Plant {
    let stone = stone(vertex, index);
    var nothing: Plant;
    if stone.shade == 0.0 {
        return nothing;
    }
    // On bare ground it has the colour map's colour, and elsewhere the rock's.
    let land = land_at(stone.position.xy, SHARP);
    let surfaces = paint_at(SURFACES, stone.position.xy, SHARP);
    let rock = select(vec3f(0.18), u.layers[min(lowest_bit(u.rock_layers), 31u)].rgb, u.rock_layers != 0u);
    let color = mix(rock, land.color, ease(0.5, 1.0, surfaces.g + surfaces.b));
    return lit_plant(stone.position, 0.3, land, vec4f(stone.uv, 0.0, 1.0), vec4f(stone.normal, 0.0), color * stone.shade);
}

@vertex
fn stone_shadow_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Caster {
    let stone = stone(vertex, index);
    return caster(stone.position, stone.uv, SPRITES);
}

const FERNS_ACROSS = 48;
const FERN_SPACING = 1.5;

@vertex
fn fern_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Plant {
    let plot = plot(index, FERNS_ACROSS, FERN_SPACING);
    let place = (vec2f(plot.cell) + vec2f(hash(plot.cell, 200u), hash(plot.cell, 201u))) * FERN_SPACING;
    let thicket = noise((place + u.texture_origin) / 64.0, 0.0).y;
    let surfaces = paint_at(SURFACES, place, SHARP);
    var nothing: Plant;
    if plot.fade == 0.0 || hash(plot.cell, 202u) >= ease(0.6, 1.0, surfaces.a) * (0.3 + 3.0 * thicket) {
        return nothing;
    }
    let size = plot.fade * (0.3 + 0.5 * hash(plot.cell, 203u)) * ease(36.0, 20.0, u.eye.z - heights_at(place).x);
    return modelled(vertex, vec4f(place, size, f32(u.fern_model) + 0.999 * hash(plot.cell, 204u)));
}

const SHRUBS_ACROSS = 180;
const SHRUB_SPACING = 2.2;

// As an instance, with a size of 0 where there is none.
fn shrub(index: u32) -> vec4f {
    let plot = plot(index, SHRUBS_ACROSS, SHRUB_SPACING);
    let place = (vec2f(plot.cell) + vec2f(hash(plot.cell, 210u), hash(plot.cell, 211u))) * SHRUB_SPACING;
    var heath = 0.0;
    for (var left = u.heath_layers; left != 0u; left &= left - 1u) {
        heath += weight_at(i32(lowest_bit(left)), place);
    }
    let thicket = 1.0 + 3.0 * noise((place + u.texture_origin) / 64.0, 0.0).z;
    if hash(plot.cell, 212u) >= (1.3 * heath + 0.015 * paint_at(SURFACES, place, SHARP).r) * thicket {
        return vec4f(0.0);
    }

    // It is only a picture, which must not come too near.
    let foot = vec3f(place, heights_at(place).x);
    let size = plot.fade * (0.35 + 0.6 * hash(plot.cell, 213u)) * ease(250.0, 150.0, u.eye.z - foot.z) * ease(2.5, 5.0, distance(foot, u.eye.xyz));
    let color = land_at(place, SHARP).color;
    let is_green = color.g > color.r * (0.75 + 0.4 * hash(plot.cell, 214u));
    return vec4f(place, size, f32(u.shrub_models[u32(is_green)]) + 0.999 * hash(plot.cell, 215u));
}

@vertex
fn shrub_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Plant {
    let instance = shrub(index);
    var nothing: Plant;
    if instance.z == 0.0 {
        return nothing;
    }
    return pictured(vertex, instance);
}

@vertex
fn shrub_shadow_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Caster {
    let corner = picture(shrub(index), vertex, u.sun.xyz);
    return caster(corner.position, corner.uv, PICTURE_COLORS);
}
