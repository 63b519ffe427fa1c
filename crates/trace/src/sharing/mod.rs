//! Recurring shapes, each fitted once from all of its copies.
//!
//! ```text
//! sample of a copy = point of the shape + place of the copy + noise
//! ```
//!
//! One small letter has too few pixels to show its shape, but each copy lies differently on the grid. Objects with a
//! like `signature` form `groups`. Each group is `average`d: its copies are aligned with a `mean`, and improve it in
//! turn. The mean is fitted, and lent to each copy that differs from it by no more than noise, anywhere. `lending`
//! checks it on that copy's own samples, and mends it. The pages of a `book` hand their letters on.
//!
//! Hobby and Ho, "Enhancing degraded document images via bitmap clustering and averaging".

mod average;
mod book;
mod copy;
mod feet;
mod groups;
mod lending;
mod letter;
mod mean;
mod noise;
mod shapes;
mod signature;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use inkcurve_core::Method;

use self::average::{Average, FEWEST_COPIES, MOST_COPIES};
use self::book::Known;
pub use self::book::Letters;
use self::copy::Copy;
use self::groups::{Group, Look};
use self::letter::{Imaging, Letter};
use self::mean::{Loop, ZOOM};
use self::noise::Noise;
use self::shapes::{Shape, Shapes};
use crate::checking::regular;
use crate::checking::verify::{self, Checked, Loan};
use crate::edges::contour::Contours;
use crate::edges::sampling::{Edge, Sampler};
use crate::fitting::cost::{Cost, Weights};
use crate::fitting::outline;
use crate::threads;

/// Means that are tried for one group, each on the shapes that the last has left. It keeps the time linear.
const ATTEMPTS: usize = 3;
/// Squared half pixels. A loop of a mean that encloses less may turn inside out.
const SMALLEST_LOOP: f64 = 2.0;

/// For each contour its path, if its object is a copy of a recurring shape. In a book, that may be one of the
/// `letters`, and they are replaced by those of this page.
pub(crate) fn paths(
    contours: &Contours,
    sampler: &Sampler,
    weights: &Weights,
    method: Method,
    letters: Option<&mut Letters>,
) -> Vec<Option<Checked>> {
    let (shapes, noise) = (Shapes::of(contours, sampler), Noise::of(&sampler.model, weights));
    let imaging = Imaging { scale: sampler.frame.scale, has_only_stairs: sampler.model.has_only_stairs() };
    let page = Page { shapes: &shapes, noise, imaging, weights, method, known: letters.as_deref() };
    let groups = groups::of(&shapes, if page.known.is_some() { 1 } else { FEWEST_COPIES });
    let mut shared = threads::with_buffers(&groups, |group, copies, shared| page.share(group, copies, shared));
    // The threads end in any order.
    shared.sort_by_key(|own| own.paths.first().map(|&(contour, _)| contour));
    if let Some(letters) = letters {
        *letters = Letters(shared.iter_mut().filter_map(|own| own.letter.take()).collect());
    }
    let mut paths = vec![None; contours.len()];
    for (contour, path) in shared.into_iter().flat_map(|own| own.paths) {
        paths[contour as usize] = Some(path);
    }
    paths
}

struct Page<'a> {
    shapes: &'a Shapes<'a>,
    noise: Noise,
    imaging: Imaging,
    weights: &'a Weights,
    method: Method,
    /// None outside a book.
    known: Option<&'a Letters>,
}

/// The copies of one letter on a page.
struct Shared {
    /// Kept only in a book.
    letter: Option<Known>,
    /// Each with its contour.
    paths: Vec<(u32, Checked)>,
}

impl Page<'_> {
    /// Appends those shapes of a group that are copies. `copies` are buffers.
    fn share(&self, Group { look, members }: &Group, copies: &mut Vec<Copy>, shared: &mut Vec<Shared>) {
        let mut group = members.clone();
        copies.resize_with(copies.len().max(group.len().min(MOST_COPIES)), Copy::default);
        for _ in 0..ATTEMPTS {
            let first = &group[..group.len().min(MOST_COPIES)];
            let recalled = self
                .known
                .and_then(|known| known.recall((look, self.imaging), first, self.shapes, copies, &self.noise));
            let Some((letter, mut variants)) =
                recalled.or_else(|| Some((self.averaged(look, first, copies)?, Vec::new())))
            else {
                break;
            };
            // A known letter may come from a noisier page.
            let most = letter.most_misfit.min(average::most_misfit(&copies[..first.len()], first[0], &self.noise));
            let (mut rest, mut placed) = (Vec::new(), Vec::new());
            for (index, batch) in group.chunks(MOST_COPIES).enumerate() {
                // The first batch is aligned already.
                for (shape, copy) in batch.iter().zip(copies.iter_mut()).filter(|_| index > 0) {
                    copy.sample(shape, self.shapes);
                    copy.align(&letter.mean, &self.noise);
                }
                let (alike, others): (Vec<_>, Vec<_>) =
                    batch.iter().zip(&*copies).partition(|(_, copy)| copy.misfit <= most);
                rest.extend(others.into_iter().map(|(&shape, _)| shape));
                let lent = lending::lent(
                    &letter,
                    &mut variants,
                    alike.iter().map(|&(_, copy)| copy),
                    self.weights,
                    self.method,
                );
                for ((shape, _), paths) in alike.into_iter().zip(lent) {
                    paths.into_iter().for_each(|paths| self.shapes.repeat(shape, paths, &mut placed));
                }
            }
            if !placed.is_empty() {
                shared.push(Shared { letter: self.known.and(Some((letter, variants))), paths: placed });
            }
            group = rest;
        }
    }

    /// A new letter from some shapes, each of which is then left in one of the `copies`.
    fn averaged(&self, look: &Look, group: &[&Shape], copies: &mut [Copy]) -> Option<Arc<Letter>> {
        let average = Average::of(group, self.shapes, copies, &self.noise)?;
        let (outline, usual_misfit) =
            (self.fitted(&average, &copies[0])?, average::usual_misfit(&copies[..group.len()]));
        let (Average { aligned: mean, evidence, most_misfit, .. }, imaging) = (average, self.imaging);
        Some(Arc::new(Letter { look: look.clone(), imaging, mean, evidence, usual_misfit, most_misfit, outline }))
    }

    /// A path for each loop of a mean. `like` is the copy that it began with. None if a pinhole has collapsed.
    fn fitted(&self, average: &Average, like: &Copy) -> Option<Vec<Loan>> {
        let edge = |(own, like): (&Loop, &Edge)| like.of_mean(own.points(), ZOOM);
        let edges: Vec<Edge> = average.improved.loops.iter().zip(&like.edges).map(edge).collect();
        let is_open = |edge: &Edge| edge.winding.is_some_and(|sign| sign * edge.ink_area() > SMALLEST_LOOP);
        edges.iter().all(is_open).then_some(())?;
        let cost = |edge| Cost::of_mean(edge, &like.edges, average.evidence.into(), self.weights);
        let costs: Vec<Cost> = edges.iter().map(cost).collect();
        let mut paths = verify::check(outline::fit(&edges, &costs, self.method), self.method);
        if self.method == Method::Auto {
            regular::regularise_object(&mut paths, &edges, &costs);
        }
        Some(paths.into_iter().zip(&edges).map(|(path, own)| Loan::new(path, own, like.edges[0].scale)).collect())
    }
}
