//! Fits the weights that tell ink from paper to real pages with known ink, and writes them into their source.
//!
//! Generated pages count too. They have what a contest's pages lack, such as faint print that is to be kept.

#[path = "../../crates/ink/tests/binarise/sheet.rs"]
mod sheet;

use std::path::Path;

use inkcurve::raster::Page;
use inkcurve::tuning;
use rayon::prelude::*;

use self::sheet::{INK, Sheet, disc, writing};
use crate::{Failure, pages, search, tune};

const WEIGHTS_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/ink/src/binarise/weights.rs");
/// What the generated pages count, beside the real ones.
const GENERATED: f64 = 0.1;
/// Percent of F-measure. What a step has to gain.
const LEAST_GAIN: f64 = 0.05;

/// A page, and for each of its pixels whether it is ink.
type Case = (Page, Vec<bool>);

pub fn run(folder: &Path) -> Result<(), Failure> {
    let flags = |truth: &Page| {
        Vec::from_iter((0..truth.height()).flat_map(|y| (0..truth.width()).map(move |x| pages::is_ink(truth, x, y))))
    };
    let real: Vec<Case> =
        pages::with_truths(folder)?.into_iter().map(|(_, page, truth)| (page, flags(&truth))).collect();
    let case =
        |sheet: Sheet| Ok((Page::from_luma(sheet.width as u32, sheet.height as u32, sheet.bytes())?, sheet.truth));
    let generated = sheets().into_iter().map(case).collect::<Result<Vec<Case>, Failure>>()?;
    let scores = |weights: &[f64]| [&real, &generated].map(|cases| f_measure(cases, weights));
    let objective = |_, weights: &[f64]| {
        let [real, generated] = scores(weights);
        search::Outcome { objective: -(real + GENERATED * generated), errors: Vec::new() }
    };
    let report = |title: &str, weights: &[f64]| {
        let [real, generated] = scores(weights);
        println!("{title}: F-measure {real:.2} on the real pages, {generated:.2} on the generated ones");
        Ok(())
    };
    tune::fit(WEIGHTS_FILE, &tuning::ink_weights(), |start| search::minimise(start, 1, LEAST_GAIN, objective), report)
}

/// The mean, in percent, of the pixels before they are traced.
fn f_measure(cases: &[Case], weights: &[f64]) -> f64 {
    let of_case = |(page, truth): &Case| {
        let ink = tuning::ink(page, weights);
        let both = ink.iter().filter(|[x, y]| truth[*y as usize * page.width() as usize + *x as usize]).count();
        200.0 * both as f64 / (ink.len() + truth.iter().filter(|&&is_ink| is_ink).count()) as f64
    };
    cases.par_iter().with_max_len(1).map(of_case).collect::<Vec<_>>().iter().sum::<f64>() / cases.len() as f64
}

fn sheets() -> Vec<Sheet> {
    let (all, head, body) = ([20.0, 20.0, 580.0, 380.0], [20.0, 20.0, 580.0, 80.0], [20.0, 90.0, 580.0, 380.0]);
    let blank = || Sheet::new(600, 400);
    let mottled = || blank().noisy(7.0, 12);
    let back = || blank().stained(writing([9.0, 33.0, 600.0, 400.0], 5.0), 0.45, 1.0).blurred(6);
    let faint = |luma: f32| blank().noisy(2.5, 12).inked(writing(head, 6.0), INK).inked(writing(body, 3.0), luma);
    vec![
        mottled().inked(writing(all, 4.0), INK).lit(|x, _| 1.0 - x / 800.0).scanned(),
        mottled().inked(writing(all, 4.0), INK).stained(disc([300.0, 200.0], 120.0), 0.45, 8.0).scanned(),
        back().inked(writing(all, 4.0), INK).scanned(),
        faint(130.0).scanned(),
        faint(175.0).blurred(3).noisy(1.0, 0),
        faint(165.0).blurred(1).noisy(2.0, 0),
        blank().inked(writing(all, 5.0), 110.0).lit(|_, _| 0.8).blurred(1).noisy(16.0, 1),
    ]
}
