// Sunlight and skylight on a surface.

// How much of the sun clears the land, at `lift` metres above the ground.
fn sun_past_land(p: vec2f, lift: f32) -> f32 {
    if !on(SHADOWS) {
        return 1.0;
    }
    let size = textureDimensions(shade_map);
    let below = textureSampleLevel(shade_map, clamped, uv_of(u.whole, size, p), 0.0).xy - lift;
    let soft = 0.2 * u.whole.z / f32(size.x);
    return ease(0.0, 1.0, (soft - below.y) / (below.x - below.y + 2.0 * soft));
}

// `unseen` is how much passes the plants that are too far off for their shadows to be drawn.
fn sun_past_plants(p: vec3f, bias_texels: f32, unseen: f32) -> f32 {
    if !DETAIL || !on(PLANT_SHADOWS) {
        return unseen;
    }
    let texel = 1.0 / f32(textureDimensions(plant_shadow_map).x);
    let at = u.shadow_from_scene * vec4f(p + u.sun.xyz * bias_texels * 2.0 * u.lod.w * texel, 1.0);
    let uv = vec2f(0.5, -0.5) * at.xy + 0.5;
    var lit = 0.0;
    for (var corner = 0u; corner < 4u; corner++) {
        let step = vec2f(f32(corner & 1u), f32(corner >> 1u)) - 0.5;
        lit += 0.25 * textureSampleCompareLevel(plant_shadow_map, comparing, uv + step * texel, at.z);
    }
    return mix(lit, unseen, ease(0.8, 1.0, max(max(abs(at.x), abs(at.y)), abs(2.0 * at.z - 1.0))));
}

// `around` is the colour of the land near by. What it throws back of the sun fills whatever the sky
// does not reach, and most of all the slopes that face away from the sun, towards lit ones.
fn skylight(normal: vec3f, openness: f32, around: vec3f) -> vec3f {
    let away = 1.0 - 0.6 * dot(normal.xy, u.sun.xy);
    let bounced = 0.8 * mix(around, vec3f(around.g), 0.35) * (u.sunlight.rgb * (0.2 + max(u.sun.z, 0.0)) * away + u.ambient.rgb);
    let open = openness * (0.3 + 0.7 * openness) * (0.55 + 0.45 * normal.z);
    return u.ambient.rgb * open + bounced * (1.15 - open);
}

fn daylight(normal: vec3f, sun: f32, openness: f32, around: vec3f) -> vec3f {
    return u.sunlight.rgb * sun * max(dot(normal, u.sun.xyz), 0.0) + skylight(normal, openness, around);
}

// Rough ground has next to none.
fn sheen(normal: vec3f, roughness: f32, p: vec3f) -> f32 {
    let half = normalize(u.sun.xyz + normalize(u.eye.xyz - p));
    let sharpness = 2.0 / max(pow(roughness, 4.0), 0.002);
    return 0.005 * (sharpness + 8.0) * pow(max(dot(normal, half), 0.0), sharpness) * max(dot(normal, u.sun.xyz), 0.0) * ease(1.0, 0.6, roughness);
}

// A lightmap says how much light there is; the view's sun and sky only lend it their colours.
fn baked_daylight(light: f32) -> vec3f {
    return mix(2.0 * u.ambient.rgb + 0.02, u.sunlight.rgb + u.ambient.rgb, ease(0.1, 0.5, light)) * light * 1.05;
}
