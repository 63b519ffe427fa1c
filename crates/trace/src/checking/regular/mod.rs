//! Makes exact what an object's lines and arcs nearly are: level, upright, parallel, square, concentric or equal.
//!
//! The `relations` are read off the checked paths. Each path is then fitted again with those values fixed, and is
//! replaced only if its samples hardly object and it still keeps the bound.

mod consensus;
mod relations;

use inkcurve_core::drawing::{GRID, ToKurbo};
use inkcurve_core::vector::unit_or;
use inkcurve_core::{Method, Path, Segment};

use super::verify;
use super::verify::Checked;
use crate::edges::contour::Contours;
use crate::edges::sampling::{Edge, Sampler};
use crate::fitting::cost::{Cost, Weights};
use crate::fitting::outline::{Conic, Outline, arcs};
use crate::fitting::solver::chain;
use crate::fitting::solver::chain::{Chain, Stop};
use crate::fitting::solver::node::{Kind, Node};
use crate::fitting::solver::primitive::{Element, Figure, Fixed, Primitive};

/// The least share of a path's length that lines and arcs make up, for it to count as drawn with instruments.
const LEAST_SHARE: f64 = 0.6;
/// In penalties of a line. The loss that one unknown fewer is worth: as it is estimated from distances alone, and as
/// it is measured, with the intervals that a curve then misses.
const WORTH: [f64; 2] = [1.0, 2.0];
/// A factor on the first where grey levels place the edge. Their errors average out along it, as those of stairs do
/// not.
const ON_GREY: f64 = 0.4;
/// Where not all relations can hold, fewer are tried: whether each attempt keeps those of centres, and of radii.
const ATTEMPTS: [[bool; 2]; 3] = [[true, true], [false, true], [false, false]];

/// Objects are regularised each by itself, so that none depends on what else is on the page.
pub(crate) fn regularise(paths: &mut [Checked], contours: &Contours, sampler: &Sampler, weights: &Weights) {
    let is_due = |&index: &u32| {
        let (own, contour) = (&paths[index as usize], contours.get(index as usize));
        !own.is_borrowed()
            && is_constructed(own.nodes(), contour.steps.len(), contour.stroke_width(), sampler.model.roughness)
    };
    let mut constructed: Vec<u32> = (contours.open.len() as u32..paths.len() as u32).filter(is_due).collect();
    let object = |index: &u32| contours.get(*index as usize).object;
    constructed.sort_by_key(object);

    let of_object = |own| wishes(paths, own, sampler.model.stairs.into(), sampler.frame.enlargement());
    let mut wishes: Vec<_> =
        constructed.chunk_by(|one, other| object(one) == object(other)).flat_map(of_object).collect();
    wishes.sort_by_key(|&(index, _)| index);

    let regular = sampler.in_batches(contours, wishes.iter().map(|&(index, _)| index).collect(), |indices, edges| {
        let refitted = |(&index, edge): (&u32, &Edge)| {
            let (old, cost) = (&paths[index as usize], Cost::new(edge, weights));
            let own = &wishes[wishes.partition_point(|&(other, _)| other < index)].1;
            refit(&old.outline(edge, &cost), own)
        };
        indices.iter().zip(edges.iter()).map(refitted).collect()
    });
    for (index, new) in regular.into_iter().filter_map(|(index, new)| Some((index, new?))) {
        paths[index as usize] = new;
    }
}

/// The same for the paths of one object whose edges are at hand, and have no stairs.
pub(crate) fn regularise_object(paths: &mut [Checked], edges: &[Edge], costs: &[Cost]) {
    let is_due = |&index: &u32| {
        let edge = &edges[index as usize];
        is_constructed(paths[index as usize].nodes(), edge.samples.len(), edge.stroke_width, 0.0)
    };
    let constructed: Vec<u32> = (0..paths.len() as u32).filter(is_due).collect();
    for (index, own) in wishes(paths, &constructed, 0.0, edges[0].scale.x / GRID) {
        let index = index as usize;
        if let Some(new) = refit(&paths[index].outline(&edges[index], &costs[index]), &own) {
            paths[index] = new;
        }
    }
}

fn is_constructed(nodes: &[Node], samples: usize, stroke_width: f64, roughness: f32) -> bool {
    let length = |counts: fn(&Node) -> bool| {
        let segments = nodes.iter().zip(nodes.iter().cycle().skip(1));
        segments.filter(|(from, _)| counts(from)).map(|(from, to)| from.at.distance(to.at)).sum::<f64>()
    };
    matches!(nodes[0].kind, Kind::Arc(_)) && nodes.iter().all(|node| node.kind == nodes[0].kind)
        || arcs::may_be_constructed(samples, nodes.len(), stroke_width, roughness)
            && length(|node| !matches!(node.kind, Kind::Cubic | Kind::Spline)) >= LEAST_SHARE * length(|_| true)
}

/// What would change in some paths of one object. `unit` is that of their samples, in the page's pixels.
fn wishes(paths: &[Checked], chosen: &[u32], stairs: f64, unit: f64) -> Vec<(u32, Vec<Fixed>)> {
    let worth = WORTH[0] * stairs.max(ON_GREY) * unit.powi(3);
    let drawn: Vec<Path> = chosen.iter().map(|&index| paths[index as usize].path(Method::Auto)).collect();
    let worths = chosen.iter().map(|&index| worth * paths[index as usize].line_penalty());
    let found = relations::wishes(&Vec::from_iter(drawn.iter().zip(worths)), stairs);
    chosen
        .iter()
        .copied()
        .zip(found)
        .zip(&drawn)
        .filter(|((_, wishes), path)| changes(path, wishes))
        .map(|own| own.0)
        .collect()
}

/// Whether a path does not have its wishes already, as one along the pixels' sides does.
fn changes(path: &Path, wishes: &[Fixed]) -> bool {
    path.segments().zip(wishes).any(|(segment, wish)| match (segment, wish.direction) {
        (Segment::Line([from, to]), Some(direction)) => direction.cross(to.to_kurbo() - from.to_kurbo()) != 0.0,
        _ => *wish != Fixed::default(),
    })
}

/// The path of the first attempt that is good enough.
fn refit(outline: &Outline, wishes: &[Fixed]) -> Option<Checked> {
    let loss = |outline: &Outline| {
        let mut whole =
            Chain::new(outline.problem(), [&outline.nodes[..], &outline.nodes[..1]].concat(), Stop::after(1));
        chain::measure(vec![&mut whole]);
        whole.loss()
    };
    let (standing, mut tried) = (loss(outline), Vec::new());
    ATTEMPTS.into_iter().find_map(|[centres, radii]| {
        let local = |wish: &Fixed| Fixed {
            centre: wish.centre.filter(|_| centres).map(|centre| outline.edge.local(centre)),
            radius: wish.radius.filter(|_| radii).map(|radius| radius * GRID / outline.edge.scale.x),
            ..*wish
        };
        let fixed: Vec<Fixed> = wishes.iter().map(local).collect();
        let count = |own: &Fixed| {
            usize::from(own.direction.is_some())
                + 2 * usize::from(own.centre.is_some())
                + usize::from(own.radius.is_some())
        };
        let unknowns: usize = fixed.iter().map(count).sum();
        if unknowns == 0 || std::mem::replace(&mut tried, fixed) == tried {
            return None;
        }
        let new = with_fixed(outline, &tried)
            .filter(|new| loss(new) < standing + WORTH[1] * outline.cost.penalties.line * unknowns as f64)?;
        verify::unmended(new)
    })
}

/// The outline with each of its figures fitted again.
fn with_fixed<'a>(outline: &Outline<'a>, fixed: &[Fixed]) -> Option<Outline<'a>> {
    let curve = |at: usize| match outline.nodes[at].kind {
        Kind::Line | Kind::DigitalLine => {
            let (from, to) = (outline.nodes[at], outline.node(at as isize + 1));
            Some(Primitive::Line {
                through: from.at.midpoint(to.at),
                direction: unit_or(to.at - from.at, from.leaving),
            })
        }
        Kind::Arc(index) => match outline.conics[index as usize] {
            Conic::Circle { centre, radius } => Some(Primitive::Circle { centre, radius }),
            Conic::Ellipse { .. } => None,
        },
        Kind::Cubic | Kind::Spline | Kind::Exact => None,
    };
    let element = |at: usize| {
        let is_inner = at > 0
            && matches!(outline.nodes[at].kind, Kind::Arc(_))
            && outline.nodes[at].kind == outline.nodes[at - 1].kind;
        Some(Element { node: outline.nodes[at], curve: curve(at).filter(|_| !is_inner)?, fixed: fixed[at] })
    };
    let mut new = Outline { conics: Vec::new(), nodes: Vec::new(), ..*outline };
    let Some(free) = (0..outline.len()).find(|&at| curve(at).is_none()) else {
        let figure = Figure { elements: (0..outline.len()).filter_map(element).collect(), end: None };
        new.nodes = arcs::draw(&figure.fitted(&outline.problem(), f64::INFINITY)?, &mut new)?;
        new.nodes.pop();
        return Some(new);
    };
    let order: Vec<usize> = (free + 1..outline.len()).chain(0..=free).collect();
    for run in order.split_inclusive(|&at| curve(at).is_none()) {
        let (elements, end): (Vec<Element>, Node) =
            (run.iter().filter_map(|&at| element(at)).collect(), outline.nodes[run[run.len() - 1]]);
        let nodes = match elements.iter().any(|element| element.fixed != Fixed::default() || !element.curve.is_line()) {
            true => {
                arcs::draw(&Figure { elements, end: Some(end) }.fitted(&outline.problem(), f64::INFINITY)?, &mut new)?
            }
            false => run.iter().map(|&at| outline.nodes[at]).collect(),
        };
        new.nodes.extend(nodes);
    }
    Some(new)
}
