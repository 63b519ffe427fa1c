//! The branches of thinned ink, and the vertices at which they end or meet.

use inkcurve_core::bitmap::Bitmap;
use kurbo::Point;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::boundary::Boundary;
use super::centre::{self, Centre};

/// Pixels, and a share of the vertex's radius. A branch that adds less to the ink around its vertex is a spur. The
/// corner of a square end adds 0.41 radii, and more where thinning has missed the middle.
const SPUR: [f64; 2] = [0.8, 0.55];
/// A factor on the radius at its tip, which is that of the pen at the tip of a zigzag, and small at such a corner.
const TIP_WEIGHT: f64 = 1.35;

type Pixel = [i32; 2];
const WAYS: [Pixel; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
    pub branches: Vec<Branch>,
    /// Every end with its vertex, sorted by that.
    incidence: Vec<(usize, End)>,
}

/// An end of a branch: twice its index, and 1 more for its last centre.
pub(super) type End = usize;

/// Some vertices, with the sorted indices of the branches that connect them.
pub(super) struct Group {
    pub vertices: Vec<usize>,
    pub inner: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// The largest disc around it that lies in the ink.
    pub disc: Centre,
    pub kind: VertexKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum VertexKind {
    /// It has no branch.
    Dot,
    Tip,
    Fork,
    /// Where a loop without a fork starts and ends.
    Seam,
    /// Where a branch runs into a filled area.
    Filled,
}

pub(super) struct Branch {
    pub ends: [usize; 2],
    /// From one vertex to the other, both included.
    pub centres: Vec<Centre>,
}

impl Graph {
    /// The graph of a thinned bitmap, without its spurs.
    pub fn new(mut skeleton: Bitmap, boundary: &Boundary) -> Self {
        let (mut vertices, mut chains) = follow(&skeleton);
        let disc = |pixel: Pixel| Centre { at: middle(pixel), radius: boundary.clearance(middle(pixel)) };
        let is_spur = |chain: &&Vec<Pixel>| {
            let ends = [chain[0], chain[chain.len() - 1]].map(|pixel| (degree(&skeleton, pixel), pixel));
            let ([(1, tip), (3.., fork)] | [(3.., fork), (1, tip)]) = ends else { return false };
            let (fork, longest) = (disc(fork), chain.len() as f64 - 1.0);
            let least = fork.radius * (1.0 + SPUR[1]) + SPUR[0];
            longest < least && longest.max(fork.at.distance(middle(tip))) + TIP_WEIGHT * disc(tip).radius < least
        };
        let spurs: Vec<&Vec<Pixel>> = chains.par_iter().filter(is_spur).collect();
        if !spurs.is_empty() {
            let erased: Vec<Pixel> =
                spurs.into_iter().flatten().copied().filter(|&pixel| degree(&skeleton, pixel) < 3).collect();
            erased.into_iter().for_each(|pixel| skeleton.clear(pixel));
            (vertices, chains) = follow(&skeleton);
        }

        let indices: FxHashMap<Pixel, usize> = vertices.iter().copied().zip(0..).collect();
        let vertex = |&pixel: &Pixel| {
            let kinds = [VertexKind::Dot, VertexKind::Tip, VertexKind::Seam, VertexKind::Fork];
            Vertex { disc: disc(pixel), kind: kinds[degree(&skeleton, pixel).min(3)] }
        };
        let vertices: Vec<Vertex> = vertices.par_iter().map(vertex).collect();
        let branch = |chain: Vec<Pixel>| {
            let ends = [chain[0], chain[chain.len() - 1]].map(|pixel| indices[&pixel]);
            let points: Vec<Point> = chain.into_iter().map(middle).collect();
            Branch { ends, centres: centre::along(&points, ends.map(|end| vertices[end].disc.radius), boundary) }
        };
        let branches = chains.into_par_iter().map(branch).collect();
        Self::of(vertices, branches)
    }

    pub fn of(vertices: Vec<Vertex>, branches: Vec<Branch>) -> Self {
        let mut incidence: Vec<(usize, End)> = branches.iter().flat_map(|branch| branch.ends).zip(0..).collect();
        incidence.sort_unstable();
        Self { vertices, branches, incidence }
    }

    pub fn ends_at(&self, vertex: usize) -> impl Iterator<Item = End> {
        let first = self.incidence.partition_point(|&(other, _)| other < vertex);
        self.incidence[first..].iter().take_while(move |&&(other, _)| other == vertex).map(|&(_, end)| end)
    }

    /// The groups that some inner branches make of all vertices.
    pub fn groups(&self, is_inner: impl Fn(usize) -> bool) -> Vec<Group> {
        self.groups_from(0..self.vertices.len(), is_inner)
    }

    /// Only those that hold one of the `seeds`.
    pub fn groups_from(&self, seeds: impl Iterator<Item = usize>, is_inner: impl Fn(usize) -> bool) -> Vec<Group> {
        let mut seen = FxHashSet::default();
        let group = |seed: usize| {
            let (mut vertices, mut inner, mut done) = (seen.insert(seed).then(|| vec![seed])?, Vec::new(), 0);
            while let Some(&vertex) = vertices.get(done) {
                for end in self.ends_at(vertex).filter(|end| is_inner(end / 2)) {
                    vertices.extend(Some(self.branches[end / 2].ends[1 - end % 2]).filter(|&other| seen.insert(other)));
                    inner.extend((end % 2 == 0).then_some(end / 2));
                }
                done += 1;
            }
            inner.sort_unstable();
            Some(Group { vertices, inner })
        };
        seeds.filter_map(group).collect()
    }
}

/// The centre of a pixel.
pub(super) fn middle([x, y]: Pixel) -> Point {
    Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)
}

/// A bit for each of the [`WAYS`] that leads on. A diagonal does not if two straight steps lead to the same pixel.
fn ways(skeleton: &Bitmap, [x, y]: Pixel) -> u8 {
    let all = (0..8).fold(0, |all, way| all | u8::from(skeleton.get(x + WAYS[way][0], y + WAYS[way][1])) << way);
    let straight = all & 15;
    all & !((straight | straight >> 1 | straight << 3) << 4)
}

fn degree(skeleton: &Bitmap, pixel: Pixel) -> usize {
    ways(skeleton, pixel).count_ones() as usize
}

fn neighbours(mut ways: u8, [x, y]: Pixel) -> impl Iterator<Item = Pixel> {
    std::iter::from_fn(move || {
        let [dx, dy] = *WAYS.get(ways.trailing_zeros() as usize)?;
        ways &= ways - 1;
        Some([x + dx, y + dy])
    })
}

/// The pixels that are vertices, and the chain of pixels of each branch.
fn follow(skeleton: &Bitmap) -> (Vec<Pixel>, Vec<Vec<Pixel>>) {
    let mut vertices: Vec<Pixel> = skeleton.pixels().filter(|&pixel| degree(skeleton, pixel) != 2).collect();
    let (mut unseen, mut chains) = (skeleton.clone(), Vec::new());
    let walk = |unseen: &mut Bitmap, mut chain: Vec<Pixel>| loop {
        let (before, own) = (chain[chain.len() - 2], chain[chain.len() - 1]);
        let ways = ways(skeleton, own);
        if ways.count_ones() != 2 || own == chain[0] {
            return chain;
        }
        unseen.clear(own);
        chain.extend(neighbours(ways, own).find(|&next| next != before));
    };
    for &vertex in &vertices {
        unseen.clear(vertex);
        for next in neighbours(ways(skeleton, vertex), vertex) {
            if unseen.get(next[0], next[1]) {
                chains.push(walk(&mut unseen, vec![vertex, next]));
            }
        }
    }
    for start in unseen.clone().pixels() {
        if unseen.get(start[0], start[1]) {
            let first_step = neighbours(ways(skeleton, start), start).take(1);
            let mut chain = walk(&mut unseen, std::iter::once(start).chain(first_step).collect());
            chain.pop();
            let seam = straightest(&chain);
            chain.rotate_left(seam);
            chain.push(chain[0]);
            vertices.push(chain[0]);
            chains.push(chain);
        }
    }
    (vertices, chains)
}

/// The place on a loop that is farthest from being a corner.
fn straightest(chain: &[Pixel]) -> usize {
    let (count, reach) = (chain.len(), chain.len() / 16 + 1);
    let bend = |&index: &usize| {
        let [before, own, after] = [count - reach, 0, reach].map(|offset| chain[(index + offset) % count]);
        (0..2).map(|axis| (before[axis] + after[axis] - 2 * own[axis]).abs()).sum::<i32>()
    };
    (0..count).min_by_key(bend).unwrap_or(0)
}
