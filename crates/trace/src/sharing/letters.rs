//! The fitted means that one page of a book hands on to later ones, so that a letter has one outline on them all.
//!
//! A group takes a known letter if its shapes differ from that about as little as the letter's own copies did. Each is
//! then tested and checked as any copy is.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::average::{EARLY_PASSES, ONE_IN, usual_misfit};
use super::copy::Copy;
use super::groups::Look;
use super::mean::Mean;
use super::noise::Noise;
use super::shapes::{Shape, Shapes};
use crate::checking::verify::Loan;

/// The letters that are kept, at about 15 kB each. A page of Chinese has a few hundred that recur.
const MOST_LETTERS: usize = 1024;
/// The nearest letters that a group is compared with, which keeps the time linear.
const CANDIDATES: usize = 3;
/// A letter of fewer independent copies than the first is fitted again where a page has the second times as many.
const OUTDONE: (f32, f32) = (16.0, 3.0);
/// The share of the way from a letter's usual misfit to its largest, by which the median of a large group may pass
/// the usual one. A mean is nearer to its own copies than to others.
const LEAST_ROOM: f32 = 0.3;

/// A fitted mean.
pub(super) struct Letter {
    /// That of its group.
    pub look: Look,
    pub imaging: Imaging,
    pub mean: Mean,
    /// The number of independent copies in it.
    pub evidence: f32,
    /// Pixels. The median of their misfits, and the most that a copy's may be.
    pub usual_misfit: f32,
    pub most_misfit: f32,
    /// A path for each loop of the mean.
    pub outline: Vec<Loan>,
}

/// What two pages must have in common for their samples to be alike.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Imaging {
    /// The size of a traced pixel, in the page's.
    pub scale: [f64; 2],
    pub has_only_stairs: bool,
}

/// The recurring shapes of some pages that were traced with the same options. The last that were used come first.
#[derive(Clone, Default)]
pub struct Letters(pub(super) Vec<Arc<Letter>>);

impl Letters {
    /// Adds those of a later page, and forgets those that have long been unused.
    pub fn learn(&mut self, later: Self) {
        let mut seen = FxHashSet::default();
        self.0.splice(..0, later.0);
        self.0.retain(|letter| seen.insert(Arc::as_ptr(letter)));
        self.0.truncate(MOST_LETTERS);
    }

    /// The letter that a `group` shows, if any. Each of its shapes is then left in one of the `copies`, aligned with it.
    pub(super) fn recall(
        &self,
        (look, imaging): (&Look, Imaging),
        group: &[&Shape],
        shapes: &Shapes,
        copies: &mut [Copy],
        noise: &Noise,
    ) -> Option<Arc<Letter>> {
        let (copies, count) = (&mut copies[..group.len()], group.len() as f32);
        let serves =
            |letter: &&Arc<Letter>| letter.imaging == imaging && letter.evidence >= OUTDONE.0.min(count / OUTDONE.1);
        let mut near =
            Vec::from_iter(self.0.iter().filter(serves).filter_map(|own| Some((own.look.distance(look)?, own))));
        near.sort_by_key(|(distance, _)| distance.to_bits());
        near.truncate(CANDIDATES);
        if near.is_empty() || group.is_empty() {
            return None;
        }

        let few = group.len().min(EARLY_PASSES[0]);
        copies.iter_mut().zip(group).for_each(|(copy, shape)| copy.sample(shape, shapes));
        let misfit = |letter: &Letter, copies: &mut [Copy]| {
            copies.iter_mut().for_each(|copy| copy.align_afresh(&letter.mean, noise));
            usual_misfit(copies)
        };
        let (_, best) = match near[..] {
            [only] => only,
            _ => near.into_iter().min_by_key(|(_, letter)| misfit(letter, &mut copies[..few]).to_bits())?,
        };
        let room = count.sqrt().recip().max(LEAST_ROOM) * (best.most_misfit - best.usual_misfit).max(0.0);
        let is_alike = misfit(best, copies) <= best.most_misfit.min(best.usual_misfit + room);
        (is_alike && ONE_IN * copies.iter().filter(|copy| copy.is_near).count() >= copies.len()).then(|| best.clone())
    }
}
