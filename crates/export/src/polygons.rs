//! An object whose rings may touch at vertices, as polygons that are valid by the OGC's Simple Features.
//!
//! Those rules let rings touch each other at points. They forbid a ring that touches itself, and a polygon whose
//! interior is in several parts. So each part becomes a polygon, and no vertex is moved or dropped.

use kurbo::Point;
use rustc_hash::FxHashMap;

/// The vertices in order, the first not repeated.
pub(crate) type Ring = Vec<Point>;

/// The rings of each polygon: the outer one and then the holes, wound as paths are.
pub(crate) fn polygons(rings: Vec<Ring>) -> Vec<Vec<Ring>> {
    let vertices = rings.concat();
    let mut by_place: Vec<_> = vertices.iter().copied().map(key).zip(0..).collect();
    by_place.sort_unstable();
    let mut touches = by_place.chunk_by(|one, other| one.0 == other.0).filter(|visits| visits.len() > 1).peekable();
    if touches.peek().is_none() {
        return vec![rings];
    }

    let (previous, onward) = neighbours(&rings);
    let mut next = onward.clone();
    for visits in touches {
        let spokes = visits.iter().flat_map(|&(_, visit)| {
            let spoke = |far: usize, is_way_out| Spoke {
                angle: (vertices[far] - vertices[visit]).atan2(),
                visit,
                far,
                is_way_out,
            };
            [spoke(previous[visit], false), spoke(onward[visit], true)]
        });
        turn_toward_ink(spokes.collect(), &mut next);
    }
    let (outers, holes): (Vec<_>, _) = simple_rings(&vertices, &next).into_iter().partition(|ring| is_outer(ring));
    let owners = owners(&outers, &holes);

    let mut polygons: Vec<_> = outers.into_iter().map(|ring| vec![ring]).collect();
    for (hole, owner) in holes.into_iter().zip(owners) {
        // Only a file that was edited can have a hole outside all ink.
        if let Some(owner) = owner {
            polygons[owner].push(hole);
        }
    }
    polygons
}

/// Equal for equal points. Adding zero turns -0 into 0.
fn key(point: Point) -> [u64; 2] {
    [point.x, point.y].map(|value| (value + 0.0).to_bits())
}

/// For each vertex of all rings, the index of the one before it, and of the one after it.
fn neighbours(rings: &[Ring]) -> (Vec<usize>, Vec<usize>) {
    let (mut previous, mut next) = (Vec::new(), Vec::new());
    for ring in rings {
        let (first, last) = (next.len(), next.len() + ring.len() - 1);
        previous.extend([last].into_iter().chain(first..last));
        next.extend((first + 1..=last).chain([first]));
    }
    (previous, next)
}

/// A side that starts or ends at a place where rings touch.
struct Spoke {
    /// Radians, clockwise on the page.
    angle: f64,
    /// The indices of its vertex at that place, and of its other one.
    visit: usize,
    far: usize,
    is_way_out: bool,
}

/// Gives each way in the way out that bounds the same wedge of ink, so that no loop joins ink across the place.
fn turn_toward_ink(mut spokes: Vec<Spoke>, next: &mut [usize]) {
    spokes.sort_unstable_by(|one, other| one.angle.total_cmp(&other.angle));
    // Ink lies on the right, so clockwise a wedge of it starts at a way out.
    let turn = usize::from(!spokes[0].is_way_out);
    spokes.rotate_left(turn);
    let (wedges, _) = spokes.as_chunks();
    // The ways fail to alternate only where the paths of an edited file cross.
    if wedges.iter().all(|[out, back]| out.is_way_out && !back.is_way_out) {
        wedges.iter().for_each(|[out, back]| next[back.visit] = out.far);
    }
}

/// Follows every loop, and cuts off a ring whenever it returns to a vertex.
fn simple_rings(vertices: &[Point], next: &[usize]) -> Vec<Ring> {
    let (mut rings, mut visited) = (Vec::new(), vec![false; vertices.len()]);
    let mut positions = FxHashMap::default();
    for first in 0..vertices.len() {
        let (mut open, mut index) = (Ring::new(), first);
        while !std::mem::replace(&mut visited[index], true) {
            if let Some(&position) = positions.get(&key(vertices[index])) {
                let ring = open.split_off(position);
                ring.iter().for_each(|&vertex| _ = positions.remove(&key(vertex)));
                rings.push(ring);
            }
            positions.insert(key(vertices[index]), open.len());
            open.push(vertices[index]);
            index = next[index];
        }
        open.iter().for_each(|&vertex| _ = positions.remove(&key(vertex)));
        rings.extend((!open.is_empty()).then_some(open));
    }
    rings
}

fn sides(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Whether the area is positive.
fn is_outer(ring: &[Point]) -> bool {
    sides(ring).map(|(from, to)| (from - ring[0]).cross(to - ring[0])).sum::<f64>() > 0.0
}

/// The index of the outer ring that each hole belongs to.
///
/// Just below a hole's top, only ink lies between it and the nearest side to its left. That side is of the same
/// polygon.
fn owners(outers: &[Ring], holes: &[Ring]) -> Vec<Option<usize>> {
    let mut rows: Vec<f64> = holes.iter().filter_map(|hole| hole.iter().map(|at| at.y).reduce(f64::min)).collect();
    rows.sort_unstable_by(f64::total_cmp);
    rows.dedup();
    let mut crossings = Vec::new();
    for (index, ring) in outers.iter().chain(holes).enumerate() {
        for (from, to) in sides(ring).filter(|(from, to)| from.y != to.y) {
            let (top, bottom) = if from.y < to.y { (from, to) } else { (to, from) };
            let [first, last] = [top, bottom].map(|end| rows.partition_point(|&row| row < end.y));
            let slope = (bottom.x - top.x) / (bottom.y - top.y);
            crossings.extend((first..last).map(|row| (row, top.x + slope * (rows[row] - top.y), slope, index)));
        }
    }
    // Sides that leave one vertex are ordered by their slopes.
    crossings.sort_unstable_by(|one, other| {
        one.0.cmp(&other.0).then_with(|| one.1.total_cmp(&other.1)).then_with(|| one.2.total_cmp(&other.2))
    });

    let mut owners: Vec<_> = (0..outers.len()).map(Some).chain(holes.iter().map(|_| None)).collect();
    let mut on_left = None;
    for (.., ring) in crossings {
        on_left = owners[ring].or(on_left);
        owners[ring] = on_left;
    }
    owners.split_off(outers.len())
}
