//! Joins the branches' reliable stretches through the junctions between them.

use kurbo::Point;
use rayon::prelude::*;

use super::arm::{Arm, places};
use super::boundary::Boundary;
use super::centre::{self, Centre};
use super::graph::{End, Graph, Group, VertexKind};
use super::junction::{Junction, Link};
use super::stretch::Stretch;

/// A junction with more vertices than this is a tangle, or a fine grid. Its longer branches are strokes.
const LARGEST_JUNCTION: usize = 12;

/// What becomes of each end of each branch, in which links name ends and not arms. None for a branch that lies within
/// a junction. Also gives the discs of the ink that has no branch left.
pub(super) fn link(graph: &Graph, stretches: &[Stretch], boundary: &Boundary) -> (Vec<Option<Link>>, Vec<Centre>) {
    let network = Network { graph, stretches, boundary };
    let groups = graph.groups(|branch| stretches[branch].is_doubtful);
    let outcomes: Vec<Outcome> = groups.into_par_iter().map(|group| network.resolve(group)).collect();

    let (mut links, mut dots) = (vec![None; 2 * graph.branches.len()], Vec::new());
    for outcome in outcomes {
        outcome.links.into_iter().for_each(|(end, link)| links[end] = Some(link));
        dots.extend(outcome.dots);
    }
    (links, dots)
}

struct Network<'a> {
    graph: &'a Graph,
    stretches: &'a [Stretch],
    boundary: &'a Boundary,
}

#[derive(Default)]
struct Outcome {
    links: Vec<(End, Link)>,
    dots: Vec<Centre>,
}

impl Network<'_> {
    /// Resolves a group as one junction. Where that leaves ink undrawn, the branch there gets its own stroke, and what
    /// remains of the group is resolved again.
    fn resolve(&self, group: Group) -> Outcome {
        let (mut outcome, mut pending) = (Outcome::default(), vec![group]);
        while let Some(Group { vertices, mut inner }) = pending.pop() {
            if vertices.len() > LARGEST_JUNCTION {
                let length = |branch: &usize| self.graph.branches[*branch].centres.len();
                let mean = inner.iter().map(length).sum::<usize>() / inner.len();
                inner.retain(|branch| length(branch) < mean);
            } else if let Some(undrawn) = self.attempt(&vertices, &inner, &mut outcome) {
                inner.retain(|&branch| branch != undrawn);
            } else {
                continue;
            }
            pending.extend(self.graph.groups_from(vertices.into_iter(), |branch| inner.binary_search(&branch).is_ok()));
        }
        outcome
    }

    /// Adds a junction to the outcome, or else gives an inner branch that it would leave undrawn.
    fn attempt(&self, vertices: &[usize], inner: &[usize], outcome: &mut Outcome) -> Option<usize> {
        let Self { graph, stretches, boundary } = self;
        let ends: Vec<End> = vertices
            .iter()
            .flat_map(|&vertex| graph.ends_at(vertex))
            .filter(|end| !inner.contains(&(end / 2)))
            .collect();
        let mut arms: Vec<Arm> =
            ends.iter().map(|&end| stretches[end / 2].arm(&graph.branches[end / 2], end % 2)).collect();
        if let Some(&filled) = vertices.iter().find(|&&vertex| graph.vertices[vertex].kind == VertexKind::Filled) {
            // A line runs on into a filled area, so that no gap shows.
            let depth = |arm: &Arm| {
                (graph.vertices[filled].disc.at - arm.at).dot(arm.direction).clamp(0.0, 2.0 * arm.radius + 1.0)
            };
            let links = ends
                .iter()
                .zip(&arms)
                .map(|(&end, arm)| (end, Link::End(vec![arm.at + arm.direction * depth(arm)], None)));
            outcome.links.extend(links.filter(|_| inner.is_empty()));
            return inner.first().copied();
        }
        let centres = |branch: &usize| &graph.branches[*branch].centres;
        let mut discs: Vec<Centre> = vertices.iter().map(|&vertex| graph.vertices[vertex].disc).collect();
        if ends.is_empty() {
            discs = vec![centre::of_dot(discs[0], boundary)];
        }
        let mut junction = Junction::resolve(arms.clone(), &discs, boundary);
        let undrawn = inner.iter().copied().filter(|branch| !junction.covers(centres(branch)));
        if let Some(longest) = undrawn.max_by_key(|branch| centres(branch).len()) {
            return Some(longest);
        }

        // An arm whose own ink the pen has missed follows its centres to the vertex, however unreliable they are.
        // A free end does not, as what a round pen misses there is the corner of a square end.
        let mut detours: Vec<Vec<Point>> = vec![Vec::new(); ends.len()];
        for ((&end, arm), detour) in ends.iter().zip(&mut arms).zip(&mut detours) {
            let beyond = stretches[end / 2].beyond(&graph.branches[end / 2], end % 2);
            if ends.len() > 1 && !junction.covers(&beyond) {
                detour.extend(places(&beyond));
                *arm = Arm::new(places(&beyond).rev(), arm.radius, arm.direction);
            }
        }
        if detours.iter().any(|detour| !detour.is_empty()) {
            junction = Junction::resolve(arms, &discs, boundary);
        }
        outcome.dots.extend(ends.is_empty().then_some(discs[0]));
        for ((&end, detour), link) in ends.iter().zip(&detours).zip(junction.into_links()) {
            let after_detour = |way: Vec<Point>| detour.iter().copied().chain(way);
            outcome.links.push((
                end,
                match link {
                    Link::Through(arm, way) => {
                        Link::Through(ends[arm], after_detour(way).chain(detours[arm].iter().rev().copied()).collect())
                    }
                    Link::End(way, host) => Link::End(after_detour(way).collect(), host.map(|arm| ends[arm])),
                },
            ));
        }
        None
    }
}
