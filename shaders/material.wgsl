// The splat's materials, as detail over the colour map. Mipmaps fade it to nothing with distance.

struct Detail {
    // Multiplies the colour.
    tint: vec3f,
    bump: f32,
    // Tilts the normal.
    lean: vec3f,
    roughness: f32,
}

const PLAIN = Detail(vec3f(1.0), 0.5, vec3f(0.0), 1.0);
const NOTHING = Detail(vec3f(0.0), 0.0, vec3f(0.0), 0.0);

// A second, much larger use of a texture hides the first one's repeats and gives detail further
// away. On rock it makes the crags.
const FAR_SCALE = 0.135;

// Each takes a position to the plane of a texture: from the east, from the north and from above.
const PLANES = array(mat2x3f(0.0, 1.0, 0.0, 0.0, 0.0, -1.0), mat2x3f(1.0, 0.0, 0.0, 0.0, 0.0, -1.0), mat2x3f(1.0, 0.0, 0.0, 0.0, -1.0, 0.0));

fn added(sum: Detail, share: f32, one: Detail) -> Detail {
    return Detail(sum.tint + share * one.tint, sum.bump + share * one.bump, sum.lean + share * one.lean, sum.roughness + share * one.roughness);
}

fn is_among(layers: u32, layer: i32) -> bool {
    return ((layers >> u32(layer)) & 1u) == 1u;
}

// Bending the textures slowly keeps their repeats from lining up.
fn texture_place(position: vec3f) -> vec3f {
    let p = position + vec3f(u.texture_origin, 0.0);
    return p + 7.0 * noise(p.xy / 1024.0, 0.02).xyz + vec3f(220.0, 220.0, 60.0) * noise(p.xy / 8192.0, 0.02).wxy;
}

// Rock is seen from the side even on a gentle slope, which keeps its beds level.
fn plane_shares(layer: i32, normal: vec3f) -> vec3f {
    let leaning = normalize(normal * vec3f(1.0, 1.0, select(1.0, 0.36, is_among(u.rock_layers, layer))));
    let shares = max(leaning * leaning - 0.25, vec3f(0.0));
    return shares / (shares.x + shares.y + shares.z);
}

fn project(layer: i32, axes: mat2x3f, p: vec3f, across: vec3f, down: vec3f) -> Detail {
    let uv = p * axes;
    let dx = across * axes;
    let dy = down * axes;
    let near = textureSampleGrad(material_maps, tiled, uv, 2 * layer, dx, dy);
    let surface = textureSampleGrad(material_maps, tiled, uv, 2 * layer + 1, dx, dy);
    let far = textureSampleGrad(material_maps, tiled, uv * FAR_SCALE, 2 * layer + 1, dx * FAR_SCALE, dy * FAR_SCALE);

    // Seen from near by, the large use would only be a blur, and from far off its repeats show.
    let blur = length(dx) + length(dy);
    let is_rock = is_among(u.rock_layers, layer);
    let crags = select(0.55, 1.0, is_rock) * mix(0.35, 1.0, ease(0.002, 0.02, blur)) * mix(1.0, 0.55, ease(0.1, 0.4, blur));
    let lean = 2.0 * (surface.xy - 0.5) + 2.6 * crags * (far.xy - 0.5);
    let hollows = select(1.0, 0.55 + 0.9 * near.a, is_rock);
    return Detail(3.0 * near.rgb * hollows * mix(1.0, 3.0 * far.b, crags), near.a + 0.5 * (far.b - 0.33), axes * (lean * vec2f(1.0, -1.0)), surface.a);
}

fn triplanar(layer: i32, shares: vec3f, p: vec3f, across: vec3f, down: vec3f) -> Detail {
    var planes = PLANES;
    var sum = NOTHING;
    for (var axis = 0; axis < 3; axis++) {
        if shares[axis] > 0.0 {
            sum = added(sum, shares[axis], project(layer, planes[axis], p, across, down));
        }
    }
    return sum;
}

// `color` is the colour map's. The tint that is returned is the whole colour.
fn ground_detail(position: vec3f, color: vec3f, normal: vec3f, across: vec3f, down: vec3f, foot: Footprint) -> Detail {
    let pixel = length(across) + length(down);
    let p = texture_place(position);
    // Where the trees themselves are drawn, the ground has the colour of the forest's floor.
    let under_trees = f32(on(PLANTS)) * ease(1.5, 0.3, pixel);

    var plain = vec3f(1e-6);
    var base = color;
    var sum = NOTHING;
    var total = 1e-6;
    var used = 1e-6;
    var weights: vec4f;
    for (var layer = 0; layer < i32(u.layer_count); layer++) {
        if layer % 4 == 0 {
            weights = paint_at(FIRST_WEIGHTS + layer / 4, position.xy, foot);
        }
        let weight = weights[layer % 4] - 0.03;
        if weight > 0.0 {
            let material = u.layers[layer];
            var one = triplanar(layer, plane_shares(layer, normal), p / material.w, across / material.w, down / material.w);
            // Up close, each layer shows where its bumps stand highest, so that layers interlock
            // and do not dissolve.
            let nearness = ease(1.0, 0.1, pixel);
            let share = weight * exp2(nearness * (5.0 * weight + 13.0 * (one.bump - 0.5)));
            if is_among(u.canopy_layers, layer) {
                base = mix(base, material.rgb, under_trees * weight);
            }
            // Heath is a scatter of dark shrubs, which show for much further than its texture.
            if is_among(u.heath_layers, layer) {
                one.tint *= 1.0 + 5.0 * clamp(noise(p.xy / 32.0, 0.4 * pixel / 32.0).w, -0.13, 0.13);
            }
            plain += weight * material.rgb;
            used += weight;
            total += share;
            one.tint *= material.rgb;
            sum = added(sum, share, one);
        }
    }
    // Bridges the sizes between the colour map's cells and the textures.
    let mottle = noise(p.xy / 128.0, 0.4 * pixel / 128.0);
    base *= 1.0 + (0.45 * mottle.x + vec3f(0.12, 0.0, -0.1) * mottle.y) * (1.0 - ease(0.3, 0.6, base.g));
    return Detail(base * sum.tint / total / (plain / used), 0.0, sum.lean / total, sum.roughness / total);
}

// In metres, by one layer's height, at both of its sizes.
fn rock_depth(layer: i32, p: vec3f, shares: vec3f, away: f32) -> f32 {
    let tile = u.layers[layer].w;
    // About two quads, in texels.
    let blur = log2(away / u.lod.x / tile * f32(textureDimensions(material_maps).x));
    var planes = PLANES;
    var depth = 0.0;
    for (var axis = 0; axis < 3; axis++) {
        let uv = p / tile * planes[axis];
        let near = textureSampleLevel(material_maps, tiled, uv, 2 * layer, blur).a;
        let far = textureSampleLevel(material_maps, tiled, uv * FAR_SCALE, 2 * layer, blur + log2(FAR_SCALE)).a;
        depth += shares[axis] * (0.15 * (0.55 - near) + 0.9 * (0.5 - far));
    }
    return depth * min(tile, 18.0);
}

// How far a cliff is broken back from its surface, in ledges and blocks. Near the eye it hardly stands
// proud of that, so it cannot swallow it.
fn broken_rock(position: vec3f) -> vec3f {
    let away = distance(position, u.eye.xyz);
    if !DETAIL || u.rock_layers == 0u || on(CLAY) || on(SLOPE_COLORS) || away > 900.0 {
        return vec3f(0.0);
    }
    let land = land_at(position.xy, SHARP);
    let amount = ease(0.3, 0.9, paint_at(SURFACES, position.xy, SHARP).b) * ease(0.4, 0.9, length(land.slope)) * ease(900.0, 450.0, away) * ease(-0.5, -1.4, land.depth);
    if amount == 0.0 {
        return vec3f(0.0);
    }

    let normal = normalize(vec3f(-land.slope, 1.0));
    var depth = 0.0;
    for (var left = u.rock_layers; left != 0u; left &= left - 1u) {
        let layer = i32(lowest_bit(left));
        depth += weight_at(layer, position.xy) * rock_depth(layer, texture_place(position), plane_shares(layer, normal), away);
    }
    return -normal * amount * max(depth, -0.1 * away);
}

// The crowns of a wood too far off for each of its trees to be drawn.
fn crowns(position: vec2f, pixel: f32) -> Detail {
    let at = position + u.texture_origin;
    let turned = vec2f(3.0 * at.x + 4.0 * at.y, 3.0 * at.y - 4.0 * at.x);
    let bumps = noise(at / 64.0, 0.5 * pixel / 64.0) + 0.7 * noise(turned / 1024.0, 0.5 * pixel / 205.0);
    return Detail(vec3f(1.0 + 1.1 * bumps.z), 0.5, vec3f(2.2 * bumps.xy, 0.0), 1.0);
}
