//! The histogram of all pairs of control points: how far apart they are, and how their tangents meet the chord.

use std::f64::consts::TAU;

use crate::spline::{ControlPolygon, length, share};

/// Nodes of the distance, which lie evenly on [`DISTANCES`].
const RINGS: usize = 8;
/// Canonical units. A disc's diameter is 2.83.
const DISTANCES: [f64; 2] = [0.0, 3.0];
/// Nodes of an angle, around the circle. Even, so that a mirror takes nodes to nodes.
const SECTORS: usize = 12;
/// The nearest nodes are left out: they tell only how long and how rough the outline is, which varies within a kind.
const SKIPPED_RINGS: usize = 2;

/// Of the 144 pairs of sectors, 43 differ by more than a swap or a mirror.
pub(crate) const LENGTH: usize = (RINGS - SKIPPED_RINGS) * 43;

pub(crate) fn histogram(spline: &ControlPolygon) -> Vec<f64> {
    let in_sectors = |angle: f64| angle * (SECTORS as f64 / TAU);
    let headings: Vec<_> = spline.tangents.iter().map(|tangent| in_sectors(tangent.im.atan2(tangent.re))).collect();
    let mut cells = [[[0.0; SECTORS]; SECTORS]; RINGS];
    for (i, j) in spline.indices().flat_map(|i| (0..i).map(move |j| (i, j))) {
        let chord = spline.points[j] - spline.points[i];
        let direction = in_sectors(chord.im.atan2(chord.re));
        let here = share_around(headings[i] - direction);
        let there = share_around(headings[j] - direction + (SECTORS / 2) as f64);
        let weight = 2.0 * spline.weights[i] * spline.weights[j];
        for (ring, ring_share) in share(length(chord), DISTANCES, RINGS) {
            for (a, a_share) in here {
                for (b, b_share) in there {
                    cells[ring][a][b] += weight * ring_share * a_share * b_share;
                }
            }
        }
    }
    cells[SKIPPED_RINGS..].iter().flat_map(fold_symmetries).collect()
}

/// As [`share`], on the circle, for an angle in sectors that is within two turns of zero.
fn share_around(angle: f64) -> [(usize, f64); 2] {
    let place = angle + (2 * SECTORS) as f64;
    let below = place as u32;
    let rest = place - f64::from(below);
    [(below as usize % SECTORS, 1.0 - rest), ((below as usize + 1) % SECTORS, rest)]
}

/// Sums the cells that swapping the two points, or mirroring the shape, takes to one another.
fn fold_symmetries(cells: &[[f64; SECTORS]; SECTORS]) -> Vec<f64> {
    let mirror = |sector: usize| (SECTORS + SECTORS / 2 - sector) % SECTORS;
    let mut sums = [[None; SECTORS]; SECTORS];
    for (a, row) in cells.iter().enumerate() {
        for (b, cell) in row.iter().enumerate() {
            let (a, b) = (a, b).min((b, a)).min((mirror(a), mirror(b))).min((mirror(b), mirror(a)));
            *sums[a][b].get_or_insert(0.0) += cell;
        }
    }
    sums.into_iter().flatten().flatten().collect()
}
