// Seas, lakes and rivers.

// Ripples of three sizes, each fading once it is smaller than a pixel.
fn ripple_normal(p: vec2f, pixel: f32) -> vec3f {
    let at = (p + u.texture_origin) * vec2f(1.0, 1.7);
    var lean = 0.09 * noise(at / 512.0, pixel / 512.0).xy;
    if DETAIL {
        lean += 0.17 * noise(at / 64.0, pixel / 64.0).zw + 0.2 * noise(at / 8.0, pixel / 8.0).yx;
    }
    return normalize(vec3f(lean, 1.0));
}

// What a ray from the water sees: the land, if it meets any, or else the sky.
fn mirrored(p: vec3f, ray: vec3f) -> vec3f {
    if !DETAIL {
        return clear_sky(ray);
    }
    var reach = 0.0006 * u.whole.z;
    var before = vec2f(0.0, 0.1);
    for (var step = 0; step < 26; step++) {
        let at = p + ray * reach;
        if at.z > u.levels.x + u.levels.y || any(abs(at.xy) > 0.5 * u.whole.zw) {
            break;
        }
        let above = at.z - bilinear(whole_heights, u.whole, at.xy).x;
        if above < 0.0 {
            let hit = p + ray * mix(before.x, reach, before.y / (before.y - above));
            let blur = vec2f(0.01 * reach, 0.0);
            let land = land_at(hit.xy, Footprint(blur, blur.yx));
            let light = daylight(normalize(vec3f(-land.slope, 1.0)), sun_past_land(hit.xy, 0.0), land.openness);
            return mix(haze_color(ray), land.color * select(light, baked_daylight(land.baked_light), on(BAKED_LIGHT)), exp(-u.horizon.w * reach));
        }
        before = vec2f(reach, above);
        reach *= 1.31;
    }
    return sky(ray);
}

// `bed` is the lit ground under `depth` metres of water.
fn water(p: vec3f, depth: f32, bed: vec3f, sun: f32, pixel: f32) -> vec3f {
    let ray = normalize(p - u.eye.xyz);
    let normal = ripple_normal(p.xy, pixel);
    let light = u.ambient.rgb + u.sunlight.rgb * sun * max(u.sun.z, 0.0);
    // Red is absorbed first, so shallows are green and depths are blue.
    let clear = exp(-depth * vec3f(0.42, 0.13, 0.11));
    let murk = mix(vec3f(0.004, 0.02, 0.048), vec3f(0.012, 0.075, 0.085), exp(-depth / 22.0));
    let body = mix(murk * light, bed, clear);
    var bounce = reflect(ray, normal);
    bounce.z = abs(bounce.z) + 0.002;
    let fresnel = 0.03 + 0.82 * pow(1.0 - saturate(-dot(ray, normal)), 5.0);
    // Ripples too small to see still widen the sun's glint.
    let sharpness = mix(900.0, 120.0, saturate(pixel / 6.0));
    let glint = u.sunlight.rgb * sun * pow(max(dot(bounce, u.sun.xyz), 0.0), sharpness) * sharpness * 0.02;
    return mix(bed, mix(body, mirrored(p, normalize(bounce)) + glint, fresnel), smoothstep(0.0, 0.35, depth));
}
