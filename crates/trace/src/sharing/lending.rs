//! Places a letter's outline at its copies, and mends it where it breaks the bound.
//!
//! Copies mostly break it at the same few places, such as the tip of a serif that some have lost. So a mended path is
//! kept as a variant, and is offered to the next copy that fails there.

use std::sync::Arc;

use inkcurve_core::Method;

use super::copy::Copy;
use super::letter::Letter;
use crate::checking::verify::{self, Checked, Loan};
use crate::edges::sampling::Edge;
use crate::fitting::cost::{Cost, Weights};

/// The most variants of a letter, which keeps the time linear.
const MOST_VARIANTS: usize = 24;
/// Segments. A mended path that has gained more follows the noise of its own copy.
const MOST_ADDED: usize = 2;
/// Sides of a flattened path, each up to a pixel long. Faults this near to each other are at one place.
const SAME_PLACE: usize = 5;

/// Where a copy breaks the bound: at a side of one of the letter's loops.
#[derive(Clone, Copy)]
struct Fault {
    of_loop: usize,
    side: usize,
}

impl Fault {
    fn is_near(self, other: Self) -> bool {
        self.of_loop == other.of_loop && self.side.abs_diff(other.side) <= SAME_PLACE
    }
}

/// A loop of a letter as it was mended for one copy.
pub(super) struct Variant {
    fault: Fault,
    loan: Loan,
}

/// One edge of a copy.
struct Borrower<'a> {
    copy: &'a Copy,
    edge: &'a Edge,
    /// For each sample its vertex of the mean, and the number of those.
    vertices: (&'a [u32], usize),
}

impl Borrower<'_> {
    fn places(&self) -> impl Iterator<Item = f32> {
        let share = (self.vertices.1 as f32).recip();
        self.vertices.0.iter().map(move |&vertex| (vertex as f32 + 0.5) * share)
    }

    fn borrow(&self, loan: &Loan) -> Option<(Checked, Option<usize>)> {
        loan.lend(self.copy.place(), self.edge, self.places())
    }
}

/// The outline at each copy's place, in the order of the copy's contours. None for a copy that cannot hold it.
pub(super) fn lent<'c>(
    letter: &Letter,
    variants: &mut Vec<Arc<Variant>>,
    copies: impl Iterator<Item = &'c Copy>,
    weights: &Weights,
    method: Method,
) -> Vec<Option<Vec<Checked>>> {
    let (mut all, mut failing) = (Vec::new(), Vec::new());
    for copy in copies {
        let before = failing.len();
        let lend = |(index, (edge, of_loop, vertices)): (usize, (&'c Edge, usize, &'c [u32]))| {
            let borrower = Borrower { copy, edge, vertices: (vertices, letter.mean.loops[of_loop].len()) };
            let (path, side) = borrower.borrow(&letter.outline[of_loop])?;
            failing.extend(side.map(|side| ([all.len(), index], borrower, Fault { of_loop, side }, path.clone())));
            Some(path)
        };
        let paths: Option<Vec<Checked>> = copy.parts().enumerate().map(lend).collect();
        failing.truncate(if paths.is_some() { usize::MAX } else { before });
        all.push(paths);
    }

    let mut set = |[copy, index]: [usize; 2], path| all[copy].as_mut().map(|paths| paths[index] = path);
    let mut offered = 0;
    while !failing.is_empty() {
        failing.retain(|(place, borrower, fault, _)| {
            let near = variants[offered..].iter().filter(|variant| variant.fault.is_near(*fault));
            let passing = near.filter_map(|variant| borrower.borrow(&variant.loan)).find(|(_, side)| side.is_none());
            passing.and_then(|(path, _)| set(*place, path)).is_none()
        });
        offered = variants.len();
        // The first at each place is mended, and the others wait for its variant.
        let mut faults = Vec::new();
        let due = Vec::from_iter(failing.extract_if(.., |&mut (_, _, fault, _)| {
            faults.push(fault);
            offered >= MOST_VARIANTS || faults.iter().filter(|other| other.is_near(fault)).count() == 1
        }));
        let costs = Vec::from_iter(due.iter().map(|(_, borrower, ..)| Cost::new(borrower.edge, weights)));
        let outlines = due.iter().zip(&costs).map(|((_, borrower, _, path), cost)| path.outline(borrower.edge, cost));
        for ((place, borrower, fault, path), mended) in due.iter().zip(verify::check(outlines.collect(), method)) {
            if variants.len() < MOST_VARIANTS && mended.len() <= path.len() + MOST_ADDED {
                let own = &letter.outline[fault.of_loop];
                let loan = own.variant(mended.clone(), borrower.copy.place(), borrower.edge, borrower.places());
                variants.extend(loan.map(|loan| Arc::new(Variant { fault: *fault, loan })));
            }
            set(*place, mended);
        }
    }
    all
}
