//! Draws runs as lines and circular arcs, where that costs less than their Béziers or their spline.
//!
//! A `proposal` cuts the edge into lines, arcs and what stays as it is. Each figure in it is fitted, drawn with cubics,
//! and measured by the same loss as what it would replace.

mod cubics;
mod places;
mod proposal;

pub(crate) use self::cubics::draw;
use super::Outline;
use super::window::{self, Place, Window};
use crate::fitting::cost::Penalties;
use crate::fitting::solver::chain;
use crate::fitting::solver::node::Node;
use crate::fitting::solver::primitive::{Element, Figure};

/// Samples, on a clean and on a rough page: in a loop, and for each of its segments. A shorter or busier loop is print,
/// a speck or a halftone, in which an arc would fit only by chance.
const SHORTEST_LOOP: [f32; 2] = [60.0, 200.0];
const LEAST_SAMPLES: [f32; 2] = [16.0, 26.0];
/// Pixels, likewise. A thinner loop is a pen stroke or a rule.
const THINNEST_LOOP: [f32; 2] = [4.0, 8.0];
/// A factor on the loss of what is replaced. Stairs and noise are correlated along an edge, and free-form cubics follow
/// about this much of them however long they are.
const OVERFITTING: f64 = 1.1;
/// As a share of the loss that noise leaves. A whole loop of lines and arcs, which is seldom chance, may cost this
/// more.
const WHOLE_LOOP: f64 = 0.3;

/// Whether an outline is large and plain enough to have been drawn with ruler and compasses.
pub(crate) fn may_be_constructed(samples: usize, segments: usize, stroke_width: f64, roughness: f32) -> bool {
    let least = |[clean, rough]: [f32; 2]| f64::from(clean + roughness * (rough - clean));
    samples as f64 >= least(SHORTEST_LOOP).max(least(LEAST_SAMPLES) * segments as f64)
        && stroke_width >= least(THINNEST_LOOP)
}

/// The outlines' losses must be up to date.
pub(super) fn fit(outlines: &mut [&mut Outline]) {
    let mut rivals = Vec::new();
    for (index, outline) in outlines.iter_mut().enumerate() {
        let (edge, has_curve) = (outline.edge, !outline.nodes.iter().all(Node::is_line));
        if has_curve && may_be_constructed(edge.samples.len(), outline.len(), edge.stroke_width, edge.model.roughness) {
            for (start, replaced, figure) in proposal::figures(outline) {
                rivals.extend(rival(
                    Window::new(outline, Place::new(outline, index, start, replaced)),
                    figure,
                    outline,
                ));
            }
        }
    }
    chain::measure(rivals.iter_mut().map(|(window, _)| &mut window.chain).collect());
    rivals.retain(|(window, limit)| window.chain.loss() < *limit);
    window::commit(outlines, rivals.into_iter().map(|(window, _)| window).collect());
}

/// The window with the figure in it, and the loss that it has to stay below.
fn rival<'a>(mut window: Window<'a>, figure: Figure, outline: &mut Outline<'a>) -> Option<(Window<'a>, f64)> {
    let noise = if figure.end.is_none() { outline.cost.noise_floor * outline.edge.samples.len() as f64 } else { 0.0 };
    let standing = window.chain.loss() * OVERFITTING + WHOLE_LOOP * noise + window.penalty(outline);
    let room = standing - least_penalty(&figure, &outline.cost.penalties);
    let figure = figure.fitted(&outline.problem(), room)?;
    let old = std::mem::replace(&mut window.chain.nodes, draw(&figure, outline)?);
    // The fit has held an open figure's ends by pinning them.
    let last = window.chain.nodes.len() - 1;
    (window.chain.nodes[0].pinned, window.chain.nodes[last].pinned) = (old[0].pinned, old[old.len() - 1].pinned);
    let limit = standing - window.penalty(outline);
    Some((window, limit))
}

/// What a figure costs beside its loss, wherever its nodes come to lie.
fn least_penalty(figure: &Figure, penalties: &Penalties) -> f64 {
    let own = |element: &Element| if element.curve.is_line() { penalties.line } else { penalties.arc };
    let joint = |pair: &[Element]| match pair.iter().filter(|element| !element.curve.is_line()).count() {
        arcs if pair[1].node.corner => penalties.corner[arcs],
        2 => penalties.compound,
        _ => 0.0,
    };
    let ends = 2.0 * penalties.corner[0].min(0.0);
    figure.elements.iter().map(own).chain(figure.elements.windows(2).map(joint)).sum::<f64>() + ends
}
