//! Places a letter's outline at its copies, and mends it where it breaks the bound.
//!
//! Where a bump of noise breaks it slightly, the whole outline moves a little toward that, and keeps its shape. Other
//! copies mostly break it at the same few places, such as the tip of a serif that some have lost. So a mended path is
//! kept as a variant, and is offered to the next copy that fails there.

use std::sync::Arc;

use inkcurve_core::Method;
use kurbo::Vec2;

use super::copy::Copy;
use super::letter::Letter;
use crate::checking::verify::{self, Breach, Checked, Loan};
use crate::edges::sampling::Edge;
use crate::fitting::cost::{Cost, Weights};

/// Pixels. The farthest that an outline moves from a copy's place, which is about as uncertain; and in how many steps.
const LONGEST_SHIFT: f64 = 0.25;
const SHIFTS: usize = 3;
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
    of_loop: usize,
    /// For each sample its vertex of the mean, and the number of those.
    vertices: (&'a [u32], usize),
}

impl Borrower<'_> {
    fn places(&self) -> impl Iterator<Item = f32> {
        let share = (self.vertices.1 as f32).recip();
        self.vertices.0.iter().map(move |&vertex| (vertex as f32 + 0.5) * share)
    }

    fn borrow(&self, loan: &Loan, shift: Vec2) -> Option<(Checked, Option<Breach>)> {
        loan.lend(self.copy.place(shift), self.edge, self.places())
    }
}

/// An edge on which the letter's own outline breaks the bound.
struct Failure<'a> {
    /// The indices of its copy, and of it among the copy's edges.
    index: [usize; 2],
    borrower: Borrower<'a>,
    fault: Fault,
    path: Checked,
}

/// The outline at a place near the copy's at which it keeps the bound, starting with a first `shift`.
fn shifted(letter: &Letter, borrowers: &[Borrower], mut shift: Vec2) -> Option<Vec<Checked>> {
    for _ in 0..SHIFTS {
        (shift.length() <= LONGEST_SHIFT).then_some(())?;
        let lend = |own: &Borrower| match own.borrow(&letter.outline[own.of_loop], shift).ok_or(None)? {
            (path, None) => Ok(path),
            (_, breach) => Err(breach),
        };
        match borrowers.iter().map(lend).collect() {
            Ok(paths) => return Some(paths),
            Err(breach) => shift += breach?.cure,
        }
    }
    None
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
        let borrower = |(edge, of_loop, vertices): (&'c Edge, usize, &'c [u32])| Borrower {
            copy,
            edge,
            of_loop,
            vertices: (vertices, letter.mean.loops[of_loop].len()),
        };
        let borrowers = Vec::from_iter(copy.parts().map(borrower));
        let lent: Option<Vec<_>> =
            borrowers.iter().map(|own| own.borrow(&letter.outline[own.of_loop], Vec2::ZERO)).collect();
        let paths = lent.map(|lent| {
            let breach = lent.iter().find_map(|(_, breach)| *breach);
            breach.and_then(|breach| shifted(letter, &borrowers, breach.cure)).unwrap_or_else(|| {
                for (edge, ((path, breach), borrower)) in lent.iter().zip(borrowers).enumerate() {
                    if let Some(Breach { side, .. }) = *breach {
                        let fault = Fault { of_loop: borrower.of_loop, side };
                        failing.push(Failure { index: [all.len(), edge], borrower, fault, path: path.clone() });
                    }
                }
                lent.into_iter().map(|(path, _)| path).collect()
            })
        });
        all.push(paths);
    }

    for ([copy, edge], path) in mended(letter, variants, failing, weights, method) {
        if let Some(paths) = &mut all[copy] {
            paths[edge] = path;
        }
    }
    all
}

/// For each failure, with its index: a variant that keeps the bound there, or else a repair of its own.
fn mended(
    letter: &Letter,
    variants: &mut Vec<Arc<Variant>>,
    mut failing: Vec<Failure>,
    weights: &Weights,
    method: Method,
) -> Vec<([usize; 2], Checked)> {
    let (mut done, mut offered) = (Vec::new(), 0);
    while !failing.is_empty() {
        failing.retain(|Failure { index, borrower, fault, .. }| {
            let near = variants[offered..].iter().filter(|variant| variant.fault.is_near(*fault));
            let mut lent = near.filter_map(|variant| borrower.borrow(&variant.loan, Vec2::ZERO));
            let Some((path, _)) = lent.find(|(_, breach)| breach.is_none()) else { return true };
            done.push((*index, path));
            false
        });
        offered = variants.len();
        // The first at each place is mended, and the others wait for its variant.
        let mut faults = Vec::<Fault>::new();
        let due = Vec::from_iter(failing.extract_if(.., |&mut Failure { fault, .. }| {
            let is_first = !faults.iter().any(|other| other.is_near(fault));
            faults.push(fault);
            is_first || offered >= MOST_VARIANTS
        }));
        let costs = Vec::from_iter(due.iter().map(|own| Cost::new(own.borrower.edge, weights)));
        let outlines = due.iter().zip(&costs).map(|(own, cost)| own.path.outline(own.borrower.edge, cost));
        for (Failure { index, borrower, fault, path }, new) in due.iter().zip(verify::check(outlines.collect(), method))
        {
            if variants.len() < MOST_VARIANTS && new.len() <= path.len() + MOST_ADDED {
                let (own, place) = (&letter.outline[fault.of_loop], borrower.copy.place(Vec2::ZERO));
                let loan = own.variant(new.clone(), place, borrower.edge, borrower.places());
                variants.extend(loan.map(|loan| Arc::new(Variant { fault: *fault, loan })));
            }
            done.push((*index, new));
        }
    }
    done
}
