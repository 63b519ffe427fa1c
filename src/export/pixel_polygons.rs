//! An object whose paths are the pixels' sides, as polygons that are valid by the OGC's Simple Features.
//!
//! Those rules let rings touch each other at points. They forbid a ring that touches itself, and a polygon whose
//! interior is in several parts. So each group of pixels that share sides becomes a polygon, and no vertex moves.

use kurbo::Point;
use rustc_hash::FxHashMap;

use crate::Object;
use crate::drawing::{GRID, GridPoint};

/// The vertices in order, the first not repeated.
type Ring = Vec<GridPoint>;

/// The rings of each polygon: the outer one and then the holes, wound as paths are.
pub(super) fn polygons(object: &Object) -> Vec<Vec<Vec<Point>>> {
    let (vertices, mut next) = linked_vertices(object);
    turn_toward_ink(&vertices, &mut next);
    let (outers, holes): (Vec<_>, _) = simple_rings(&vertices, &next).into_iter().partition(|ring| is_outer(ring));
    let owners = owners(&outers, &holes);

    let in_pixels = |ring: Ring| ring.into_iter().map(|[x, y]| Point::new(f64::from(x) / GRID, f64::from(y) / GRID));
    let mut polygons: Vec<_> = outers.into_iter().map(|ring| vec![in_pixels(ring).collect()]).collect();
    for (hole, owner) in holes.into_iter().zip(owners) {
        // Only a file that was edited can have a hole outside all ink.
        if let Some(owner) = owner {
            polygons[owner].push(in_pixels(hole).collect());
        }
    }
    polygons
}

/// The vertices of all paths, and for each the index of the one that follows it.
fn linked_vertices(object: &Object) -> (Vec<GridPoint>, Vec<usize>) {
    let (mut vertices, mut next) = (Vec::new(), Vec::new());
    for path in object.paths() {
        let first = vertices.len();
        vertices.extend(path.nodes.iter().map(|node| node.at));
        next.extend((first + 1..vertices.len()).chain([first]));
    }
    (vertices, next)
}

/// Where ink is joined across a corner, exchanges the two ways out, so that each loop stays with its own pixel.
fn turn_toward_ink(vertices: &[GridPoint], next: &mut [usize]) {
    let mut left_turns = Vec::new();
    for (before, &index) in next.iter().enumerate() {
        let [from, at, to] = [before, index, next[index]].map(|index| vertices[index]);
        let [arriving, leaving] = [[from, at], [at, to]].map(|[a, b]| [0, 1].map(|axis| b[axis].cmp(&a[axis]) as i8));
        // Ink lies on the right.
        if arriving[0] * leaving[1] < arriving[1] * leaving[0] {
            left_turns.push((at, index));
        }
    }
    left_turns.sort_unstable();
    for same_place in left_turns.chunk_by(|one, other| one.0 == other.0) {
        if let [(_, one), (_, other)] = *same_place {
            next.swap(one, other);
        }
    }
}

/// Follows every loop, and cuts off a ring whenever it returns to a vertex.
fn simple_rings(vertices: &[GridPoint], next: &[usize]) -> Vec<Ring> {
    let (mut rings, mut visited) = (Vec::new(), vec![false; vertices.len()]);
    let mut positions = FxHashMap::default();
    for first in 0..vertices.len() {
        let (mut open, mut index) = (Ring::new(), first);
        while !std::mem::replace(&mut visited[index], true) {
            if let Some(&position) = positions.get(&vertices[index]) {
                let ring = open.split_off(position);
                ring.iter().for_each(|vertex| _ = positions.remove(vertex));
                rings.push(ring);
            }
            positions.insert(vertices[index], open.len());
            open.push(vertices[index]);
            index = next[index];
        }
        open.iter().for_each(|vertex| _ = positions.remove(vertex));
        rings.extend((!open.is_empty()).then_some(open));
    }
    rings
}

fn sides(ring: &[GridPoint]) -> impl Iterator<Item = (GridPoint, GridPoint)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Whether the area, the sum of x·Δy, is positive.
fn is_outer(ring: &[GridPoint]) -> bool {
    sides(ring).map(|(from, to)| i128::from(from[0]) * (i128::from(to[1]) - i128::from(from[1]))).sum::<i128>() > 0
}

/// The index of the outer ring that each hole belongs to.
///
/// In a hole's top row, only ink lies between it and the nearest side to its left. That side is of the same polygon.
fn owners(outers: &[Ring], holes: &[Ring]) -> Vec<Option<usize>> {
    let mut rows: Vec<i32> = holes.iter().filter_map(|hole| hole.iter().map(|&[_, y]| y).min()).collect();
    rows.sort_unstable();
    rows.dedup();
    let mut crossings = Vec::new();
    for (index, ring) in outers.iter().chain(holes).enumerate() {
        for (from, to) in sides(ring).filter(|(from, to)| from[1] != to[1]) {
            let [top, bottom] = [from[1].min(to[1]), from[1].max(to[1])].map(|y| rows.partition_point(|&row| row < y));
            crossings.extend(rows[top..bottom].iter().map(|&row| (row, from[0], index)));
        }
    }
    crossings.sort_unstable();

    let mut owners: Vec<_> = (0..outers.len()).map(Some).chain(holes.iter().map(|_| None)).collect();
    let mut on_left = None;
    for (.., ring) in crossings {
        on_left = owners[ring].or(on_left);
        owners[ring] = on_left;
    }
    owners.split_off(outers.len())
}
