//! Joins the paths of borders into the objects on both of their sides.

use inkcurve_core::drawing::{GridNode, ObjectParts, PathParts, reversed, set_arcs, set_ellipse};
use inkcurve_core::parts::Parts;
use inkcurve_core::{CircularArc, Method, Object, Path};
use rayon::prelude::*;

use super::{Graph, Ring};

impl Graph {
    /// An object for each piece whose value is not 0, from a path for each border.
    pub fn objects(&self, paths: &[Path]) -> Vec<Object> {
        let pieces = self.rings.par_chunk_by(|one, other| one.piece == other.piece);
        let object = |rings: &[Ring]| {
            let value = Some(self.value_in(&rings[0])).filter(|&value| value != 0)?;
            Some(Object::from_parts(ObjectParts::new(
                rings.iter().map(|ring| joined(ring, paths)).collect(),
                Some(value),
            )))
        };
        pieces.filter_map(object).collect()
    }
}

/// Each junction is a corner.
fn joined(ring: &Ring, paths: &[Path]) -> Path {
    let own = || ring.sides.iter().map(|side| &paths[side.border as usize]);
    let (mut nodes, mut arcs) =
        (Vec::<GridNode>::with_capacity(own().map(|path| path.parts().nodes.len()).sum()), Vec::new());
    for (side, path) in ring.sides.iter().zip(own()) {
        let (first, path) = (nodes.len(), if side.is_reversed { &reversed(path) } else { path });
        let moved = |mut arc: CircularArc| {
            arc.segments = first + arc.segments.start..first + arc.segments.end;
            arc
        };
        nodes.extend_from_slice(&path.parts().nodes);
        arcs.extend(path.arcs().iter().cloned().map(moved));
        nodes[first].corner |= !path.is_closed();
    }
    let method = own().map(|path| path.method()).max_by_key(|&method| method == Method::BSpline).unwrap_or_default();
    let mut path = Path::from_parts(PathParts::new(
        nodes.into(),
        method,
        own().map(|path| path.parts().max_error).fold(0.0, f32::max),
    ));
    match own().find_map(Path::ellipse) {
        Some(ellipse) => set_ellipse(&mut path, ellipse),
        None if !arcs.is_empty() => set_arcs(&mut path, arcs),
        None => {}
    }
    path
}
