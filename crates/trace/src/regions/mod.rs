//! The borders between the regions of a label image, as a graph, and the objects that their paths enclose.
//!
//! Pixels of one value that share sides make up `pieces`. Their `borders` meet at `junctions`, and follow each other
//! in `rings`. Each border is fitted once, and `assembly` gives its path to the pieces on both sides.
//! Tiny pieces that lie `loose` on the background need none of that.

mod assembly;
mod borders;
mod junctions;
mod loose;
mod photograph;
mod pieces;
mod rings;
mod specks;

use std::borrow::Cow;

use inkcurve_core::labels::Labels;
use inkcurve_core::options::region_despeckle;
use inkcurve_core::sets::Sets;
use inkcurve_core::{Error, Options};

pub(crate) use self::junctions::{Junction, LARGEST_TINY_PIECE};
pub(crate) use self::loose::Loose;
use self::pieces::{OUTSIDE, Piece, Pieces};
use self::rings::Ring;
use crate::edges::contour::Contours;

/// A border as one of its two pieces sees it: with that piece on the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Side {
    pub border: u32,
    pub is_reversed: bool,
}

impl Side {
    fn opposite(self) -> Self {
        Self { is_reversed: !self.is_reversed, ..self }
    }
}

/// The borders of a page, those along its own border included.
#[derive(Default)]
pub(crate) struct Graph {
    /// First those from one junction to another, then the closed ones, which run clockwise.
    pub borders: Contours,
    /// For each border, the piece on its right and that on its left.
    pieces_beside: Vec<[u32; 2]>,
    /// For each open border, the junctions at its start and at its end.
    ends: Vec<[u32; 2]>,
    /// Ordered by row, then column.
    pub junctions: Vec<Junction>,
    pieces: Vec<Piece>,
    /// Ordered by piece, each outside before its holes. Pieces of value 0 have rings too.
    pub rings: Vec<Ring>,
    /// For each border, the first of those that junctions connect it to. The page's border has 0.
    pub components: Vec<u32>,
}

impl Graph {
    /// The graph, and the pieces that are left out of it.
    pub fn of(mut labels: Cow<Labels>, options: &Options) -> Result<(Self, Loose), Error> {
        // Below this many runs, 32 bits can number all pieces and borders.
        if labels.values().len() > u32::MAX as usize / 8 {
            return Err(Error::TooManyContours(options.max_contours.min(u32::MAX as usize / 8)));
        }
        let mut pieces = Pieces::of(&labels);
        if photograph::is_plain(&labels, &pieces) {
            return Err(Error::Photograph);
        }
        if let Some(cleaned) = specks::merged(&labels, &pieces, region_despeckle(options))? {
            labels = Cow::Owned(cleaned);
            pieces = Pieces::of(&labels);
        }
        let check = |contours: usize| match contours > options.max_contours {
            true => Err(Error::TooManyContours(options.max_contours)),
            false => Ok(()),
        };
        check(pieces.all.iter().filter(|piece| piece.value != 0).count())?;
        let mut loose = Loose::default();
        if let Some((taken, rest)) = loose::take(&labels, &pieces, options.tolerance)? {
            (loose, labels) = (taken, Cow::Owned(rest));
            pieces = Pieces::of(&labels);
        }

        let mut graph = borders::find(&labels, pieces);
        graph.rings = rings::link(&graph);
        check(graph.rings.iter().filter(|ring| graph.value_in(ring) != 0).count() + loose.values.len())?;
        graph.components = graph.find_components();
        graph.place_ends(options.tolerance);
        Ok((graph, loose))
    }

    /// The piece on the right of a side. Pieces are numbered by their first pixels, and what is off the page comes
    /// last.
    pub fn piece(&self, side: Side) -> u32 {
        self.pieces_beside[side.border as usize][usize::from(side.is_reversed)]
    }

    /// For the first border of each component, the piece that surrounds the component. It begins before those inside.
    pub fn surroundings(&self) -> Vec<u32> {
        let mut around = vec![OUTSIDE; self.components.len()];
        for (&component, &[right, left]) in self.components.iter().zip(&self.pieces_beside) {
            around[component as usize] = around[component as usize].min(right).min(left);
        }
        around
    }

    fn value_in(&self, ring: &Ring) -> i64 {
        self.pieces[ring.piece as usize].value
    }

    fn find_components(&self) -> Vec<u32> {
        let mut sets = Sets::new(self.borders.len());
        for junction in &self.junctions {
            let mut borders = junction.arms.iter().flatten().map(|arm| arm.border);
            let first = borders.next().unwrap_or(0);
            borders.for_each(|other| sets.join(first, other));
        }
        sets.into_firsts()
    }
}
