//! Links borders into the outside and the holes of each piece.

use super::{Graph, OUTSIDE, Side};

/// A loop of sides that have one piece on their right. It passes no point twice.
pub(crate) struct Ring {
    pub(super) piece: u32,
    pub sides: Vec<Side>,
    /// The pixels enclosed: positive for the outside of the piece, negative for a hole.
    pub area: i64,
}

pub(super) fn link(graph: &Graph) -> Vec<Ring> {
    let (mut rings, mut is_linked) = (Vec::new(), vec![[false; 2]; graph.borders.len()]);
    let all = (0..graph.borders.len() as u32)
        .flat_map(|border| [false, true].map(|is_reversed| Side { border, is_reversed }));
    for mut side in all.filter(|&side| graph.piece(side) != OUTSIDE) {
        let mut ring = Ring { piece: graph.piece(side), sides: Vec::new(), area: 0 };
        while !std::mem::replace(&mut is_linked[side.border as usize][usize::from(side.is_reversed)], true) {
            let area = graph.borders.get(side.border as usize).area;
            ring.area += if side.is_reversed { -area } else { area };
            ring.sides.push(side);
            side = next(graph, side).unwrap_or(side);
        }
        rings.extend((!ring.sides.is_empty()).then_some(ring));
    }
    rings.sort_by_cached_key(|ring| (ring.piece, (ring.area < 0).then(|| first_corner(graph, ring))));
    rings
}

/// The side that follows at a junction. None for a closed border.
///
/// Where a piece meets itself at a corner, the ring turns left, around the other pixel. That gives two rings which
/// touch at a point, as a valid polygon's may, and not one that touches itself.
fn next(graph: &Graph, side: Side) -> Option<Side> {
    let junction = graph.ends.get(side.border as usize)?[usize::from(!side.is_reversed)];
    let arms = graph.junctions[junction as usize].arms;
    let back = arms.iter().position(|&arm| arm == Some(side.opposite()))?;
    (1..4).filter_map(|quarters| arms[(back + quarters) % 4]).find(|&arm| graph.piece(arm) == graph.piece(side))
}

/// The row and the column of the top-left pixel that a ring encloses.
fn first_corner(graph: &Graph, ring: &Ring) -> Option<[i32; 2]> {
    let borders = ring.sides.iter().map(|side| graph.borders.get(side.border as usize));
    let corners = |border: crate::edges::contour::Contour| {
        border.walk().map(|(at, _)| at).chain([border.end()]).map(|[x, y]| [y, x]).min()
    };
    borders.filter_map(corners).min()
}
