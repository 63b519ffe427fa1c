//! The fitted means that one page of a book hands on to later ones, so that a letter has one outline on them all.
//!
//! A group takes a known letter if its shapes differ from that about as little as the letter's own copies did. Each is
//! then tested and checked as any copy is.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::average::{EARLY_PASSES, ONE_IN, usual_misfit};
use super::copy::Copy;
use super::groups::Look;
use super::lending::Variant;
use super::letter::{Imaging, Letter};
use super::noise::Noise;
use super::shapes::{Shape, Shapes};

/// The letters and variants that are kept, at about 10 kB each. A page has a few hundred.
const MOST_OUTLINES: usize = 1500;
/// The nearest letters that a group is compared with, which keeps the time linear.
const CANDIDATES: usize = 3;
/// A letter of fewer independent copies than the first is fitted again where a page has the second times as many.
const OUTDONE: (f32, f32) = (16.0, 3.0);
/// The share of the way from a letter's usual misfit to its largest, by which the median of a large group may pass
/// the usual one, and the pixels by which it always may. A mean is nearer to its own copies than to others.
const LEAST_ROOM: (f32, f32) = (0.3, 0.05);

/// The recurring shapes of some pages that were traced with the same options. The last that were used come first.
#[derive(Clone, Default)]
pub struct Letters(pub(super) Vec<Known>);

pub(super) type Known = (Arc<Letter>, Vec<Arc<Variant>>);

impl Letters {
    /// Adds those of a later page, and forgets those that have long been unused.
    pub fn learn(&mut self, later: Self) {
        let (mut seen, mut outlines) = (FxHashSet::default(), 0);
        self.0.splice(..0, later.0);
        self.0.retain(|(letter, variants)| {
            let is_new = seen.insert(Arc::as_ptr(letter));
            outlines += usize::from(is_new) * (1 + variants.len());
            is_new && outlines <= MOST_OUTLINES
        });
    }

    /// The letter that a `group` shows, if any. Each of its shapes is then left in one of the `copies`, aligned with
    /// it.
    pub(super) fn recall(
        &self,
        (look, imaging): (&Look, Imaging),
        group: &[&Shape],
        shapes: &Shapes,
        copies: &mut [Copy],
        noise: &Noise,
    ) -> Option<Known> {
        let (copies, count) = (&mut copies[..group.len()], group.len() as f32);
        let serves =
            |(letter, _): &&Known| letter.imaging == imaging && letter.evidence >= OUTDONE.0.min(count / OUTDONE.1);
        let mut near =
            Vec::from_iter(self.0.iter().filter(serves).filter_map(|own| Some((own.0.look.distance(look)?, own))));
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
        let (_, known @ (best, _)) = match near[..] {
            [only] => only,
            _ => near.into_iter().min_by_key(|(_, (letter, _))| misfit(letter, &mut copies[..few]).to_bits())?,
        };
        let room = count.sqrt().recip().max(LEAST_ROOM.0) * (best.most_misfit - best.usual_misfit);
        let is_alike = misfit(best, copies) <= best.most_misfit.min(best.usual_misfit + room.max(LEAST_ROOM.1));
        (is_alike && ONE_IN * copies.iter().filter(|copy| copy.is_near).count() >= copies.len()).then(|| known.clone())
    }
}
