// The ground, and the sides of the world.

struct Ground {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // Counts quads across the patch.
    @location(1) grid: vec2f,
}

fn floor_level() -> f32 {
    return u.levels.x - 0.022 * max(u.whole.z, u.whole.w);
}

// `place` is the patch's corner and side.
@vertex
fn patch_vertex(@builtin(vertex_index) index: u32, @location(0) place: vec3f) -> Ground {
    let side = u32(u.lod.x) + 1u;
    var grid = vec2f(f32(index % side), f32(index / side % side));
    let cell = place.z / u.lod.x;
    // Odd vertices slide onto even ones, and arrive before the patch meets a coarser one.
    let away = length(vec3f(place.xy + grid * cell - u.eye.xy, u.lod.z)) / place.z;
    grid -= fract(grid * 0.5) * 2.0 * ease(u.lod.y + 1.45, 1.98 * u.lod.y, away);
    let p = min(place.xy + grid * cell, u.whole.xy + u.whole.zw + u.surroundings);
    var position = vec3f(p, select(heights_at(folded(p).xy).y, floor_level(), index >= side * side));
    // The surroundings sink as they fade, so that nothing of them is left against the clouds.
    position.z = mix(position.z, u.levels.x, ease(0.25, 1.0, beyond(p)));
    let shown = position + broken_rock(position) * inside(u.whole, p);
    return Ground(clip_position(shown), position, grid);
}

fn slope_color(slope: vec2f) -> vec3f {
    let angle = degrees(atan(length(slope)));
    if on(WALKABLE) {
        return mix(vec3f(0.24, 0.3, 0.22), vec3f(0.6, 0.06, 0.03), ease(u.sun.w - 0.5, u.sun.w + 0.5, angle));
    }
    var color = mix(vec3f(0.1, 0.32, 0.1), vec3f(0.5, 0.48, 0.07), ease(5.0, 20.0, angle));
    color = mix(color, vec3f(0.55, 0.12, 0.03), ease(25.0, 38.0, angle));
    return mix(color, vec3f(0.16, 0.03, 0.22), ease(42.0, 55.0, angle));
}

// 1 on a line at each whole number, about `width` pixels wide, fading where the lines crowd
// together.
fn lines(value: f32, change: f32, width: f32) -> f32 {
    return saturate(0.5 + 0.5 * width - abs(fract(value + 0.5) - 0.5) / max(change, 1e-6)) * ease(0.6, 0.2, change) * ease(0.0, 1e-5, change);
}

@fragment
fn ground(in: Ground) -> @location(0) vec4f {
    let p = in.position;
    let across = dpdx(p);
    let down = dpdy(p);
    let edges = vec3f(in.grid, in.grid.x - in.grid.y);
    let edge_change = fwidth(edges);
    let mirror = folded(p.xy);
    // Plain mipmaps blur where the ground is seen at a slant, so they are read a little too sharply.
    let spread = select(vec2f(0.6, 0.4), vec2f(1.0), on(ANISOTROPIC));
    let foot = Footprint(spread.x * across.xy * mirror.zw, spread.y * down.xy * mirror.zw);
    let pixel = length(across) + length(down);
    let here = vec3f(mirror.xy, p.z);
    let land = land_at(here.xy, foot);
    var normal = normalize(vec3f(-land.slope * mirror.zw, 1.0));
    var albedo = land.color;
    var detail = PLAIN;
    var canopy = 0.0;
    if on(SLOPE_COLORS) {
        albedo = slope_color(land.slope);
    } else if on(CLAY) {
        albedo = vec3f(0.3, 0.275, 0.24);
    } else {
        canopy = paint_at(SURFACES, here.xy, foot).a;
        if DETAIL && u.layer_count > 0u {
            let sense = vec3f(mirror.zw, 1.0);
            detail = ground_detail(here, albedo, normal, min(spread.x + 0.1, 1.0) * across * sense, min(spread.y + 0.1, 1.0) * down * sense, foot);
            albedo = min(detail.tint, vec3f(0.95));
        }
        if DETAIL && canopy > 0.0 {
            let share = canopy * ease(0.4, 2.0, pixel);
            let wood = crowns(p.xy, pixel);
            albedo *= mix(vec3f(1.0), wood.tint, share);
            detail.lean += share * wood.lean;
        }
        normal = normalize(normal + detail.lean - normal * dot(detail.lean, normal));
    }

    // A mirrored shadow would fall the wrong way.
    let sun = mix(sun_past_land(here.xy, 0.0), 1.0, ease(0.0, 0.06, beyond(p.xy))) * sun_past_plants(p, 0.5, 1.0 - 0.3 * canopy);
    // Leaves let a little of the sun through.
    var color = albedo * daylight(normal, max(sun, 0.12 * canopy), land.openness, land_around(here.xy)) + u.sunlight.rgb * sun * sheen(normal, detail.roughness, p);
    if on(BAKED_LIGHT) {
        color = albedo * baked_daylight(land.baked_light);
    }
    if on(WATER) && land.depth > -0.6 {
        // At the world's edge the sea deepens and its shadows lift, to meet the open sea beyond.
        let offshore = select(0.0, ease(0.4, 0.0, inside(u.whole, p.xy)), on(OPEN_SEA));
        color *= mix(1.0, 0.65, ease(-0.6, 0.0, land.depth));
        if land.depth > 0.0 {
            color = water(p, mix(land.depth, 400.0, offshore * offshore * offshore), color, mix(sun_past_land(here.xy, 0.0), 1.0, offshore), pixel);
            color = mix(color, 0.75 * daylight(vec3f(0.0, 0.0, 1.0), sun, land.openness, land.color), foam(here.xy, land.depth, pixel));
        }
    }
    var ink = 0.0;
    if on(CONTOURS) {
        let change = (abs(across.z) + abs(down.z)) / u.levels.w;
        ink = max(0.6 * lines(p.z / u.levels.w, change, 1.0), 0.85 * lines(p.z / u.levels.w / 5.0, change / 5.0, 1.8));
    }
    if on(WIREFRAME) {
        ink = max(ink, 0.8 * max(max(lines(edges.x, edge_change.x, 0.8), lines(edges.y, edge_change.y, 0.8)), lines(edges.z, edge_change.z, 0.8)));
    }
    color = through_air(color * (1.0 - ink), p);
    let ring = select(0.0, saturate(1.2 - abs(distance(p.xy, u.brush.xy) - u.brush.z) / (0.5 * pixel)), u.brush.z > 0.0);
    return develop(mix(color, vec3f(3.0, 1.4, 0.2), ring));
}

// The world as a cut block, which shows its rock in section and its water in depth.
@fragment
fn side(in: Ground) -> @location(0) vec4f {
    let p = in.position;
    let share = p.xy / u.whole.zw;
    let normal = select(vec3f(0.0, sign(share.y), 0.0), vec3f(sign(share.x), 0.0, 0.0), abs(share.x) > abs(share.y));
    let ground = heights_at(p.xy).x;
    let beds = noise(vec2f(0.2 * (share.x + share.y), 5.0 * (p.z - 0.25 * ground) / u.whole.z), 0.004).x;
    let rock = vec3f(0.085, 0.068, 0.054) * (1.0 + 1.3 * beds);
    let albedo = select(rock, vec3f(0.01, 0.05, 0.08), p.z > ground && heights_at(p.xy).y > ground + 0.5);
    return develop(through_air(albedo * (0.7 * daylight(normal, 1.0, 1.0, vec3f(0.1)) + 0.6 * u.ambient.rgb), p));
}
