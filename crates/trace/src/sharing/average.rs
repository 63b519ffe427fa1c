//! Finds the mean of a group's most typical shape and its copies, and how far a copy may differ from it.

use super::copy::Copy;
use super::mean::Mean;
use super::noise::Noise;
use super::shapes::{Shape, Shapes};

/// Copies that differ in their pixels. Fewer cannot show how they differ by chance, nor repay the time.
pub(super) const FEWEST_COPIES: usize = 4;
/// And independent ones. Where most have the very same pixels, as in hinted type, their mean would have stairs.
const LEAST_EVIDENCE: f32 = 3.0;
/// Pixels. Wider strokes show their shape well enough in one copy, and gain only from this many.
const BOLD: (f64, usize) = (4.5, 8);
/// More would not change a mean.
pub(super) const MOST_COPIES: usize = 96;
/// The copies that each pass reads before the last, which reads all.
pub(super) const EARLY_PASSES: [usize; 2] = [6, 24];
/// One in so many copies at least must keep the tolerance. Otherwise they vary too much, as handwriting does.
pub(super) const ONE_IN: usize = 4;
/// The first mean is one copy with all its noise, so the others may differ from it this many times as much.
const FROM_ONE_COPY: f32 = 2.0;
/// A copy's misfit is at most this many times its group's median, and some pixels.
const UNUSUAL: (f32, f32) = (2.5, 0.05);
/// And at most this share of its radius. What tells two letters apart shrinks with them, and the noise does not.
const TELLING: f32 = 0.05;

pub(super) struct Average {
    /// The mean that the copies were last aligned with, and the one that they then gave.
    pub aligned: Mean,
    pub improved: Mean,
    /// The number of independent copies in it.
    pub evidence: f32,
    /// Pixels. An object with a larger misfit is no copy.
    pub most_misfit: f32,
}

impl Average {
    /// None if too few of the `group` are like its first. Otherwise each of its shapes is left in one of the `copies`.
    pub fn of(group: &[&Shape], shapes: &Shapes, copies: &mut [Copy], noise: &Noise) -> Option<Self> {
        let is_bold = group.first().is_some_and(|shape| shapes.stroke_width(shape) > BOLD.0);
        if group.len() < if is_bold { BOLD.1 } else { FEWEST_COPIES }
            || independent(group.iter().map(|shape| shape.count())) < LEAST_EVIDENCE
        {
            return None;
        }
        copies[0].sample(group[0], shapes);
        let (mut mean, mut sampled) = (copies[0].alone()?, 1);
        let mut pass = |mean: Mean, count: usize| {
            let (copies, is_first) = (&mut copies[..count.min(group.len())], sampled == 1);
            (sampled..copies.len()).for_each(|index| copies[index].sample(group[index], shapes));
            copies.iter_mut().for_each(|copy| copy.align(&mean, noise));
            sampled = copies.len();
            let most = if is_first { FROM_ONE_COPY * noise.most_misfit } else { most_misfit(copies, group[0], noise) };
            let alike = || copies.iter().filter(|copy| copy.misfit <= most);
            let near = || alike().filter(|copy| is_first || copy.is_near);
            if near().count() < FEWEST_COPIES.max(copies.len() / ONE_IN) {
                return None;
            }
            let evidence = independent(near().map(|copy| copy.count));
            let mut sums = mean.sums();
            alike().for_each(|copy| copy.add_to(&mut sums, noise));
            let improved = mean.moved(sums, if is_first { 1.0 } else { noise.stairs })?;
            Some(Self { aligned: mean, improved, evidence, most_misfit: most })
        };
        for count in EARLY_PASSES {
            mean = pass(mean, count)?.improved;
        }
        pass(mean, MOST_COPIES).filter(|average| average.evidence >= LEAST_EVIDENCE)
    }
}

/// Pixels. The median.
pub(super) fn usual_misfit(copies: &[Copy]) -> f32 {
    let mut misfits: Vec<f32> = copies.iter().map(|copy| copy.misfit).collect();
    *misfits.select_nth_unstable_by((copies.len() - 1) / 2, f32::total_cmp).1
}

pub(super) fn most_misfit(copies: &[Copy], typical: &Shape, noise: &Noise) -> f32 {
    noise.most_misfit.min(TELLING * typical.moments.radius).min(UNUSUAL.0 * usual_misfit(copies) + UNUSUAL.1)
}

/// Kish's effective number of copies, of which each stands for some with the very same pixels.
fn independent(counts: impl Iterator<Item = f32>) -> f32 {
    let [sum, squares] = counts.fold([0.0, 0.0], |[sum, squares], count| [sum + count, squares + count * count]);
    sum * sum / squares.max(1.0)
}
