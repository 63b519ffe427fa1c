//! The generated cases, and the table of their scores.

use image::DynamicImage;
use inkcurve::Drawing;
use inkcurve::raster::Page;
use rayon::prelude::*;

use crate::drawings;
use crate::imaging::Imaging;
use crate::render::coverage;
use crate::score::{Case, Score, Truth, score};
use crate::settings::{self, SETTINGS};

/// The seed of the table's cases.
pub const SEED: u64 = 1;
/// Enough for about twenty cases in the smallest row, and few enough to trace in a second.
const CASES: u64 = 300;

/// Each plain case is in one of the first two rows, by its drawing, and in one of the others, by its imaging.
const ROWS: [&str; 9] = [
    "art",
    "small print",
    "1-bit clean",
    "1-bit noisy",
    "few levels",
    "grey sharp",
    "grey blurred or noisy",
    "JPEG",
    "enlarged",
];

/// The cases in each of the settings.
const CASES_PER_SETTING: u64 = 20;

pub struct Entry {
    pub case: Case,
    pub image: DynamicImage,
    pub rows: [&'static str; 2],
    /// The luma halfway between ink and paper, if each has one tone.
    pub level: Option<f64>,
}

/// Grey drawings on plain paper, which test the fit.
pub fn generate(seed: u64) -> Vec<Entry> {
    (0..CASES).into_par_iter().map(|index| entry(index, &mut rng(seed, index))).collect()
}

/// Art in each of the settings, which tests the finding of the ink.
pub fn generate_settings(seed: u64) -> Vec<Entry> {
    let entry = |index: u64| {
        let (rng, setting) = (&mut rng(seed, CASES + index), SETTINGS[(index / CASES_PER_SETTING) as usize]);
        let drawing = if index.is_multiple_of(3) { drawings::letter(rng) } else { drawings::figures(rng) };
        let (drawing, side) = drawings::place(drawing, rng);
        let truth = Truth::merged(&[drawing], |winding| winding > 0);
        let image = settings::apply(setting, &coverage(truth.lines(), side), side, rng);
        let page = Page::from_rgba(image.width(), image.height(), &image).expect("the image has a valid size");
        Entry { case: Case { page, truth, scale: 1.0 }, image: image.into(), rows: ["setting", setting], level: None }
    };
    (0..CASES_PER_SETTING * SETTINGS.len() as u64).into_par_iter().map(entry).collect()
}

fn rng(seed: u64, index: u64) -> fastrand::Rng {
    fastrand::Rng::with_seed(seed << 32 | index).fork()
}

fn entry(index: u64, rng: &mut fastrand::Rng) -> Entry {
    let (drawn, drawing) = match index % 4 {
        0 => ("small print", drawings::print(rng)),
        1 => ("art", drawings::letter(rng)),
        _ => ("art", drawings::figures(rng)),
    };
    let (drawing, side) = drawings::place(drawing, rng);
    let (truth, imaging) = (Truth::merged(&[drawing], |winding| winding > 0), Imaging::random(rng));
    let image = imaging.apply(&coverage(truth.lines(), side), side, rng);
    let imaged = match imaging {
        Imaging { enlargement: Some(_), .. } => "enlarged",
        Imaging { jpeg_quality: Some(_), .. } => "JPEG",
        Imaging { levels: 2, noise: 0.0, .. } => "1-bit clean",
        Imaging { levels: 2, .. } => "1-bit noisy",
        Imaging { levels: ..256, .. } => "few levels",
        Imaging { blur: 0.0, .. } => "grey sharp",
        _ => "grey blurred or noisy",
    };
    let scale = f64::from(image.width()) / side as f64;
    // Like the decoders, this makes a 1-bit page of an image with two levels.
    let page = Page::from_luma(image.width(), image.height(), image.to_vec()).expect("the image has a valid size");
    Entry {
        case: Case { page, truth, scale },
        image: image.into(),
        rows: [drawn, imaged],
        level: Some(imaging.level()),
    }
}

/// The scores of some cases.
pub struct Row {
    pub name: String,
    pub scores: Vec<Score>,
}

impl Row {
    pub fn total(&self, count: impl Fn(&Score) -> usize) -> f64 {
        self.scores.iter().map(count).sum::<usize>() as f64
    }

    pub fn mean(&self, figure: impl Fn(&Score) -> f64) -> f64 {
        self.scores.iter().map(figure).sum::<f64>() / self.scores.len() as f64
    }
}

/// Scores every case. `trace` is given its index.
pub fn table(
    entries: &[Entry],
    trace: impl Fn(usize) -> Result<Drawing, inkcurve::Error> + Sync,
) -> Result<Vec<Row>, inkcurve::Error> {
    let scores = entries.par_iter().enumerate().map(|(index, entry)| Ok(score(&trace(index)?, &entry.case)));
    Ok(rows(entries, &scores.collect::<Result<Vec<_>, inkcurve::Error>>()?))
}

/// Gathers the entries' scores into rows.
pub fn rows(entries: &[Entry], scores: &[Score]) -> Vec<Row> {
    let row = |name: &str| {
        let members = entries.iter().zip(scores).filter(|(entry, _)| entry.rows.contains(&name));
        Row { name: name.to_owned(), scores: members.map(|(_, score)| *score).collect() }
    };
    ROWS.into_iter().chain(SETTINGS).map(row).filter(|row| !row.scores.is_empty()).collect()
}

pub fn print(table: &[Row]) {
    println!("{:21} cases  error px  worst px  angle °  segments  designed  corners %  kinks  wrong topology", "");
    for row in table {
        println!(
            "{:21} {:5} {:9.4} {:9.3} {:8.2} {:9} {:9} {:10.1} {:6} {:15}",
            row.name,
            row.scores.len(),
            row.mean(|score| score.error),
            row.mean(|score| score.worst),
            row.mean(|score| score.angle),
            row.total(|score| score.segments),
            row.total(|score| score.designed),
            100.0 * row.total(|score| score.corners_found) / row.total(|score| score.corners).max(1.0),
            row.total(|score| score.kinks),
            row.total(|score| score.wrong_topology.into()),
        );
    }
}
