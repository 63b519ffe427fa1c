//! Traces each distinct small contour only once.

use rustc_hash::FxHashMap;

use crate::checking::verify::Checked;
use crate::edges::contour::{Contour, Contours};
use crate::edges::sampling::{Edge, Sampler};
use crate::fitting::cost::TIP_ALLOWANCE;

/// Samples. Halftone dots and the letters of a rendered page repeat by the thousand; longer contours seldom do.
const LONGEST_REPEAT: usize = 400;

/// Fills in the `paths` that are missing. `trace` is given the edges of a batch of contours, and returns their paths.
pub(super) fn each_contour(
    mut paths: Vec<Option<Checked>>,
    contours: &Contours,
    sampler: &Sampler,
    trace: impl Fn(&[Edge]) -> Vec<Checked> + Sync,
) -> Vec<Checked> {
    let originals = originals(contours, sampler, &paths);
    let distinct: Vec<u32> = (0..contours.len() as u32)
        .filter(|&index| originals[index as usize] == index && paths[index as usize].is_none())
        .collect();
    let traced = sampler.in_batches(contours, distinct, |_, edges| trace(edges));

    for (index, path) in traced {
        paths[index as usize] = Some(path);
    }
    for (index, &original) in originals.iter().enumerate().filter(|&(index, &original)| original as usize != index) {
        let [here, there] = [index, original as usize].map(|index| sampler.frame.anchor(contours.get(index).start));
        paths[index] =
            paths[original as usize].as_ref().map(|path| path.moved([here[0] - there[0], here[1] - there[1]]));
    }
    paths.into_iter().map(|path| path.expect("every contour is traced or a repeat")).collect()
}

/// For each contour, the first one that has the same path but for its place.
fn originals(contours: &Contours, sampler: &Sampler, known: &[Option<Checked>]) -> Vec<u32> {
    let mut seen = FxHashMap::default();
    let original = |(index, Contour { start, steps, .. })| {
        // Grey levels and the page's border shape a path too.
        let reach = steps.len() as f64 / 2.0 + sampler.tolerance + TIP_ALLOWANCE;
        let is_inside = |axis: usize| f64::from(start[axis].min(sampler.frame.pixels[axis] - start[axis])) > reach;
        let may_repeat =
            steps.len() <= LONGEST_REPEAT && sampler.depends_on_steps_alone() && is_inside(0) && is_inside(1);
        if may_repeat && known[index as usize].is_none() && index as usize >= contours.open.len() {
            *seen.entry(steps).or_insert(index)
        } else {
            index
        }
    };
    (0..).zip(contours.iter()).map(original).collect()
}
