//! Shares the contours of a page among threads, and traces each distinct small one only once.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::contour::{Contour, Contours};
use crate::cost::TIP_ALLOWANCE;
use crate::edge::Sampler;
use crate::verify::Checked;

/// Samples. Halftone dots and the letters of a rendered page repeat by the thousand; longer contours seldom do.
const LONGEST_REPEAT: usize = 400;
/// Samples. Contours of at least this many go first, so that no thread is left with one at the end.
const LONG: usize = 2000;
/// Samples. Less work than this does not repay a thread's waking.
const SAMPLES_PER_THREAD: usize = 1500;

/// `trace` is given buffers that each thread keeps.
pub(super) fn each_contour<B: Default>(
    contours: &Contours,
    sampler: &Sampler,
    trace: impl Fn(&mut B, &Contour) -> Checked + Sync,
) -> Vec<Checked> {
    let originals = originals(contours, sampler);
    let length = |index: u32| contours.get(index as usize).steps.len();
    let distinct = (0..contours.len() as u32).filter(|&index| originals[index as usize] == index);
    let (mut queue, short): (Vec<u32>, Vec<u32>) = distinct.partition(|&index| length(index) >= LONG);
    queue.sort_by_key(|&index| std::cmp::Reverse(length(index)));
    queue.extend(short);

    let next = AtomicUsize::new(0);
    let work = |_| {
        let (mut buffers, mut done) = (B::default(), Vec::new());
        while let Some(&index) = queue.get(next.fetch_add(1, Ordering::Relaxed)) {
            done.push((index, trace(&mut buffers, &contours.get(index as usize))));
        }
        done
    };
    let threads = contours.sample_count().div_ceil(SAMPLES_PER_THREAD).min(queue.len());
    let shares: Vec<Vec<(u32, Checked)>> = if threads > 1 {
        (0..threads.min(rayon::current_num_threads())).into_par_iter().with_max_len(1).map(work).collect()
    } else {
        vec![work(0)]
    };

    let mut paths: Vec<Option<Checked>> = vec![None; contours.len()];
    for (index, path) in shares.into_iter().flatten() {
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
fn originals(contours: &Contours, sampler: &Sampler) -> Vec<u32> {
    let mut seen = FxHashMap::default();
    let original = |(index, Contour { start, steps, .. })| {
        // Grey levels and the page's border shape a path too.
        let reach = steps.len() as f64 / 2.0 + sampler.tolerance + TIP_ALLOWANCE;
        let is_inside = |axis: usize| f64::from(start[axis].min(sampler.frame.pixels[axis] - start[axis])) > reach;
        let may_repeat =
            steps.len() <= LONGEST_REPEAT && sampler.depends_on_steps_alone() && is_inside(0) && is_inside(1);
        if may_repeat { *seen.entry(steps).or_insert(index) } else { index }
    };
    (0..).zip(contours.iter()).map(original).collect()
}
