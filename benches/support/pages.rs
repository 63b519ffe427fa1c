//! Generated pages, as functions of a pixel's place.

/// A seeded number from 0 to 1 for each place.
pub fn grain(x: f32, y: f32) -> f32 {
    fastrand::Rng::with_seed(u64::from(x.to_bits()) << 32 | u64::from(y.to_bits())).f32()
}

/// The distance outside lines of letters like b and d, with ragged edges. At a scale of 1 they are 30 pixels high.
pub fn print(x: f32, y: f32, scale: f32) -> f32 {
    let (across, down) = ((x / scale) % 27.3 - 13.0, (y / scale) % 47.7 - 28.0);
    let bowl = (across.hypot(0.85 * down) - 7.5).abs() - 1.6;
    let stem = ((across + 8.0_f32.copysign((x / scale) % 54.6 - 27.3)).abs() - 2.0).max((down + 5.0).abs() - 15.0);
    bowl.min(stem) * scale + 0.5 * (grain(x, y) - 0.5)
}

pub fn halftone(x: f32, y: f32) -> bool {
    (0.7 * (x + y)).sin() + (0.7 * (x - y)).sin() + 0.4 * grain(x, y) > 1.5 * (x / 37.0).sin() * (y / 29.0).sin()
}

/// One contour that fills a square page. Its edge wavers by up to `wobble` pixels, as that of a drawn line does.
pub fn spiral(x: f32, y: f32, side: f32, wobble: f32) -> bool {
    let (across, down) = (x - side / 2.0, y - side / 2.0);
    let radius = across.hypot(down) + wobble * (x / 3.1).sin() * (y / 4.3).sin();
    (radius / 12.0 - down.atan2(across) / std::f32::consts::TAU).rem_euclid(1.0) < 0.5 && radius < side / 2.0 - 4.0
}
