// The sky, its clouds, and the haze between the eye and the land.

// What distance fades to. It is the sky's own colour at the horizon, so land melts into it.
fn haze_color(ray: vec3f) -> vec3f {
    let sunward = 0.5 + 0.5 * dot(ray, u.sun.xyz);
    return mix(u.horizon.rgb, u.glow.rgb, sunward * sunward * sunward * sunward * sunward);
}

fn clear_sky(ray: vec3f) -> vec3f {
    let up = max(ray.z, 0.0);
    let halo = pow(max(dot(ray, u.sun.xyz), 0.0), 90.0);
    let band = mix(u.horizon.rgb, haze_color(ray), exp(-3.5 * up));
    return mix(u.zenith.rgb, band, exp(-5.5 * up)) + u.sunlight.rgb * 0.2 * halo * ease(0.0, 0.02, up) * f32(on(ATMOSPHERE));
}

// Clouds lie on a plane, in units of its height.
fn cloud_thickness(at: vec2f, blur: f32) -> f32 {
    var shape = noise(at * 0.085, blur * 0.085).x + 0.5 * noise(at * 0.021 + 0.3, blur * 0.021).z;
    if DETAIL {
        shape += 0.22 * noise(at * 0.53, blur * 0.53).y;
    }
    return shape + 0.62 * u.zenith.w - 0.33;
}

fn sky(ray: vec3f) -> vec3f {
    var color = clear_sky(ray) + 12.0 * u.sunlight.rgb * ease(0.99993, 0.99996, dot(ray, u.sun.xyz)) * step(0.0, ray.z);
    if ray.z > 0.0 && u.zenith.w > 0.0 && on(ATMOSPHERE) {
        // The plane curves down, as the Earth does, so clouds crowd to the horizon without
        // vanishing there.
        let reach = 1.0 / (ray.z + 0.09);
        let blur = 0.4 * u.eye.w * reach * reach;
        let thickness = cloud_thickness(ray.xy * reach, blur);
        let beyond = cloud_thickness(ray.xy * reach + 0.12 * u.sun.xy, 3.0 * blur);
        let lit = saturate(0.62 + 4.0 * (thickness - beyond)) * (1.0 - 0.65 * ease(0.05, 0.4, thickness));
        let cloud = 1.15 * u.ambient.rgb + 0.1 * u.horizon.rgb + 0.42 * u.sunlight.rgb * lit;
        color = mix(color, mix(haze_color(ray), cloud, ease(-0.05, 0.3, ray.z)), ease(0.0, 0.16, thickness) * ease(0.0, 0.07, ray.z));
    }
    return color;
}

// The share of a place's light that reaches the eye, and the light that the air adds.
struct Air {
    clear: vec3f,
    glow: vec3f,
}

// Haze lies in the lowlands and thins with height.
fn air_before(p: vec3f) -> Air {
    let offset = p - u.eye.xyz;
    let scale = max(1.2 * u.levels.y, 0.12 * u.whole.z);
    let heights = max(vec2f(p.z, u.eye.z) - u.levels.x, vec2f(0.0)) / scale;
    let rise = heights.y - heights.x;
    let density = select((exp(-heights.x) - exp(-heights.y)) / rise, exp(-heights.x), abs(rise) < 1e-3);
    // Blue is scattered first, which is what turns far hills blue.
    var clear = exp(-u.horizon.w * length(offset) * density * vec3f(0.68, 1.0, 1.55));
    if on(ENDLESS) {
        clear *= ease(0.37, 0.2, length(offset.xy) / u.whole.z);
    }
    // The surroundings melt into the sky behind them.
    let ray = normalize(offset);
    let gone = ease(0.0, 1.0, pow(beyond(p.xy), 0.8));
    return Air(clear * (1.0 - gone), mix(haze_color(ray) * (1.0 - clear), clear_sky(ray), gone));
}

fn through_air(color: vec3f, p: vec3f) -> vec3f {
    let air = air_before(p);
    return color * air.clear + air.glow;
}
