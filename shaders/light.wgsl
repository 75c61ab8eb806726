// Sunlight and skylight on a surface.

// How much of the sun clears the land, at `lift` metres above the ground.
fn sun_past_land(p: vec2f, lift: f32) -> f32 {
    if !on(SHADOWS) {
        return 1.0;
    }
    let size = textureDimensions(shade_map);
    let below = textureSampleLevel(shade_map, clamped, uv_of(u.whole, size, p), 0.0).xy - lift;
    let soft = 0.2 * u.whole.z / f32(size.x);
    return smoothstep(0.0, 1.0, (soft - below.y) / (below.x - below.y + 2.0 * soft));
}

fn sun_past_plants(p: vec3f, bias_texels: f32) -> f32 {
    if !DETAIL || !on(PLANT_SHADOWS) {
        return 1.0;
    }
    let texel = 1.0 / f32(textureDimensions(plant_shadow_map).x);
    let at = u.shadow_from_scene * vec4f(p + u.sun.xyz * bias_texels * 2.0 * u.lod.w * texel, 1.0);
    let uv = vec2f(0.5, -0.5) * at.xy + 0.5;
    var lit = 0.0;
    for (var corner = 0u; corner < 4u; corner++) {
        let step = vec2f(f32(corner & 1u), f32(corner >> 1u)) - 0.5;
        lit += 0.25 * textureSampleCompareLevel(plant_shadow_map, comparing, uv + step * texel, at.z);
    }
    return mix(lit, 1.0, smoothstep(0.8, 1.0, max(max(abs(at.x), abs(at.y)), abs(2.0 * at.z - 1.0))));
}

fn skylight(normal: vec3f, openness: f32) -> vec3f {
    // Light that the sunlit land throws back warms whatever the sky does not reach.
    let bounced = u.sunlight.rgb * vec3f(0.11, 0.095, 0.07) * (0.15 + max(u.sun.z, 0.0));
    let open = openness * openness * (0.6 + 0.4 * normal.z);
    return u.ambient.rgb * open + bounced * (1.0 - open);
}

fn daylight(normal: vec3f, sun: f32, openness: f32) -> vec3f {
    return u.sunlight.rgb * sun * max(dot(normal, u.sun.xyz), 0.0) + skylight(normal, openness);
}

// A lightmap says how much light there is; the view's sun and sky only lend it their colours.
fn baked_daylight(light: f32) -> vec3f {
    return mix(2.0 * u.ambient.rgb + 0.02, u.sunlight.rgb + u.ambient.rgb, smoothstep(0.1, 0.5, light)) * light * 1.05;
}

fn light_on_land(land: Land, normal: vec3f, p: vec3f) -> vec3f {
    if on(BAKED_LIGHT) {
        return baked_daylight(land.baked_light);
    }
    return daylight(normal, sun_past_land(p.xy, 0.0) * sun_past_plants(p, 0.5), land.openness);
}
