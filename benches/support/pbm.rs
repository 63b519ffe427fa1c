//! 1-bit images as PBM, which inkcurve and potrace both read.

use rayon::prelude::*;

pub fn pbm([width, height]: [u32; 2], is_ink: impl Fn(u32, u32) -> bool + Sync) -> Vec<u8> {
    let byte = |left: u32, y| (left..left + 8).fold(0, |byte, x| byte << 1 | u8::from(x < width && is_ink(x, y)));
    let row = |y: u32| (0..width).step_by(8).map(move |left| byte(left, y));
    let mut bytes = format!("P4\n{width} {height}\n").into_bytes();
    bytes.par_extend((0..height).into_par_iter().flat_map_iter(row));
    bytes
}
