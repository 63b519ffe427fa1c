//! Runs potrace, with its defaults, and reads its outlines.

use std::io::{Seek, Write};
use std::process::Command;

use image::{GrayImage, imageops};
use kurbo::{Affine, BezPath, PathEl, Shape};

use crate::Failure;
use crate::pbm::pbm;

/// potrace's SVG has this many units in a pixel, and its y points up.
const UNITS: f64 = 10.0;
/// potrace reads only two levels. Its manual has a grey image enlarged first, by default this many times.
const ENLARGEMENT: u32 = 2;

/// The closed paths of a bitmap, in its pixels. Outer ones run clockwise on the page.
pub fn trace([width, height]: [u32; 2], is_ink: impl Fn(u32, u32) -> bool + Sync) -> Result<Vec<BezPath>, Failure> {
    let mut file = tempfile::tempfile()?;
    file.write_all(&pbm([width, height], is_ink))?;
    file.rewind()?;
    let output = Command::new("potrace").args(["--svg", "--flat"]).stdin(file).output();
    let output = output.map_err(|error| format!("cannot run potrace: {error}"))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }

    let svg = String::from_utf8(output.stdout)?;
    let data = svg.split_once(" d=\"").and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default();
    let all = Affine::new([1.0 / UNITS, 0.0, 0.0, -1.0 / UNITS, 0.0, height.into()]) * BezPath::from_svg(data)?;
    let all = if all.area() < 0.0 { all.reverse_subpaths() } else { all };
    let paths = all.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    Ok(paths.map(|elements| BezPath::from_vec(elements.to_vec())).collect())
}

/// Like [`trace`], for an image in which ink is darker than `level`.
pub fn trace_any(image: &GrayImage, level: f64, is_bilevel: bool) -> Result<Vec<BezPath>, Failure> {
    if is_bilevel {
        return trace(image.dimensions().into(), |x, y| f64::from(image[(x, y)][0]) < level);
    }
    let size = [image.width(), image.height()].map(|side| side * ENLARGEMENT);
    let large = imageops::resize(image, size[0], size[1], imageops::CatmullRom);
    let paths = trace(size, |x, y| f64::from(large[(x, y)][0]) < level)?;
    Ok(paths.into_iter().map(|path| Affine::scale(1.0 / f64::from(ENLARGEMENT)) * path).collect())
}
