//! Pages of body text in real fonts, on which letters recur, and blocks of small print, in which they hardly do.

use inkcurve::Drawing;
use inkcurve::raster::Page;
use kurbo::{Affine, BezPath};
use rayon::prelude::*;

use crate::imaging::Imaging;
use crate::random::Draw;
use crate::render::coverage;
use crate::score::{Truth, compare};
use crate::suite::Row;
use crate::typeset::{LEADING, Type};
use crate::{Failure, potrace};

/// The name of each size of case, its side in ems, its em in pixels, and the lines that are scored. The others are
/// there to be recognised. 10-point type at 300 dpi has an em of 42.
const SIZES: [(&str, f64, std::ops::Range<f64>, usize); 2] =
    [("page", 30.0, 38.0..46.0, 4), ("block", 12.0, 28.0..40.0, 7)];
/// The name of each imaging, its blur in pixels, its noise in levels of 255, and its levels.
const IMAGINGS: [(&str, f64, f64, u32); 4] = [
    ("1-bit clean", 0.0, 0.0, 2),
    ("1-bit noisy", 0.8, 13.0, 2),
    ("grey sharp", 0.0, 0.0, 256),
    ("grey scan", 0.8, 4.0, 256),
];
/// The most that a page lies askew, in degrees.
const TILT: f64 = 0.5;

pub struct Case {
    pub page: Page,
    /// With the luma halfway between ink and paper.
    image: (image::GrayImage, f64),
    row: String,
    truth: Truth,
    /// Takes the page to the level lines, and the y there at which those that are scored end.
    level: Affine,
    bottom: f64,
}

pub fn generate(fonts: &[&str], seed: u64) -> Result<Vec<Case>, Failure> {
    let cases = |(index, file): (usize, &&str)| -> Result<Vec<Case>, Failure> {
        let (rng, mut cases) = (&mut fastrand::Rng::with_seed(seed << 32 | index as u64).fork(), Vec::new());
        for (size, ems, em, scored) in SIZES {
            let (font, em) = (Type::open(file, size == "page")?, rng.uniform(em));
            let place = Affine::rotate(rng.uniform(-TILT..TILT).to_radians()) * Affine::scale(em);
            let baselines = (1..(ems / LEADING) as u32).map(|line| f64::from(line) * LEADING);
            let lines =
                Vec::from_iter(baselines.map(|y| place * Affine::translate((1.0, y)) * font.line(ems - 2.0, rng)));
            let (side, truth) = ((ems * em) as usize, |lines| Truth::from_paths(lines, |winding| winding != 0));
            let ink = coverage(truth(&lines).lines(), side);
            for (imaged, blur, noise, levels) in IMAGINGS {
                let tones = if blur > 0.0 { [40.0, 225.0] } else { [0.0, 255.0] };
                let imaging =
                    Imaging { blur, sharpening: 0.0, tones, noise, levels, jpeg_quality: None, enlargement: None };
                let image = imaging.apply(&ink, side, rng);
                cases.push(Case {
                    page: Page::from_luma(side as u32, side as u32, image.to_vec())?,
                    image: (image, imaging.level()),
                    row: format!("{size}, {imaged}"),
                    truth: truth(&lines[..scored]),
                    level: place.inverse(),
                    bottom: (scored as f64 + 0.3) * LEADING,
                });
            }
        }
        Ok(cases)
    };
    let by_font: Vec<Vec<Case>> = fonts.par_iter().enumerate().map(cases).collect::<Result<_, _>>()?;
    Ok(by_font.into_iter().flatten().collect())
}

/// Scores every case. `trace` is given its index.
pub fn table(cases: &[Case], trace: impl Fn(usize) -> Result<Drawing, Failure> + Sync) -> Result<Vec<Row>, Failure> {
    scored(cases, |index| Ok(trace(index)?.paths().map(BezPath::from).collect()))
}

pub fn potraces_table(cases: &[Case]) -> Result<Vec<Row>, Failure> {
    scored(cases, |index| {
        potrace::trace_any(&cases[index].image.0, cases[index].image.1, cases[index].page.is_bilevel())
    })
}

fn scored(cases: &[Case], paths: impl Fn(usize) -> Result<Vec<BezPath>, Failure> + Sync) -> Result<Vec<Row>, Failure> {
    let score = |(index, case): (usize, &Case)| {
        let mut paths = paths(index)?;
        paths.retain(|path| (case.level * path.control_box().center()).y < case.bottom);
        Ok(compare(paths.iter().map(BezPath::segments), &case.truth))
    };
    let scores = cases.par_iter().enumerate().with_max_len(1).map(score).collect::<Result<Vec<_>, Failure>>()?;
    let rows = SIZES.len() * IMAGINGS.len();
    let row = |(first, case): (usize, &Case)| Row {
        name: case.row.clone(),
        scores: scores[first..].iter().step_by(rows).copied().collect(),
    };
    Ok(cases.iter().take(rows).enumerate().map(row).collect())
}
