//! Wavefront OBJ: a surface as quadrilaterals, a curve as a polyline.

use crate::{Curve, Surface};

/// Steps along each side of a patch: the most, and the number to aim at for the whole of a side.
const MOST_PATCH_STEPS: usize = 16;
const SURFACE_STEPS: usize = 128;
/// Steps in each piece of a curve: the fewest, and the number to aim at for the whole curve.
const FEWEST_PIECE_STEPS: usize = 8;
const CURVE_STEPS: usize = 256;

fn vertex(point: &[f64]) -> String {
    format!("v {:?} {:?} {:?}\n", point[0], point[1], point.get(2).unwrap_or(&0.0))
}

impl Surface {
    /// A [`mesh`](Self::mesh) in which every point of a grid is a vertex.
    pub fn to_obj(&self) -> String {
        let patches = self.net[0].max(self.net[1]) / 3;
        let mesh = self.mesh(SURFACE_STEPS.div_ceil(patches).next_multiple_of(2).min(MOST_PATCH_STEPS));
        let face = |quad: &[usize; 4]| format!("f {} {} {} {}\n", quad[0] + 1, quad[1] + 1, quad[2] + 1, quad[3] + 1);
        mesh.vertices.iter().map(|point| vertex(point)).chain(mesh.quads.iter().map(face)).collect()
    }
}

impl Curve {
    /// A polyline in the first three coordinates, with z = 0 for a plane curve.
    pub fn to_obj(&self) -> String {
        let pieces = self.knots.windows(2).filter(|pair| pair[0] < pair[1]).count();
        let points = self.sample(CURVE_STEPS.div_ceil(pieces).next_multiple_of(2).max(FEWEST_PIECE_STEPS));
        let links = (1..points.len()).map(|index| format!("l {index} {}\n", index + 1));
        points.iter().map(|point| vertex(point)).chain(links).collect()
    }
}
