//! Fits centre lines with the stages that fit outlines, makes them meet exactly, and orders them for a pen.

mod meeting;
mod order;

use inkcurve_core::drawing::{GridNode, PathParts, StrokeParts};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Method, Path, Stroke};
use rayon::prelude::*;

use super::skeleton::CentreLine;
use crate::checking::verify;
use crate::checking::verify::Checked;
use crate::edges::sampling::{Edge, Sampler, batches};
use crate::fitting::cost::{Cost, Weights};
use crate::fitting::outline;
use crate::stats::sum_of_runs;

/// The strokes in the order in which to draw them, and the number of their smooth runs and of the dense among those.
pub(crate) fn fit(
    lines: &[CentreLine],
    sampler: &Sampler,
    weights: &Weights,
    method: Method,
) -> (Vec<Stroke>, [usize; 2]) {
    let fitter = Fitter { lines, sampler, weights };
    let chosen: Vec<usize> = (0..lines.len()).filter(|&index| lines[index].samples.len() > 1).collect();
    let mut fitted: Vec<Option<Checked>> = vec![None; lines.len()];
    for (index, path) in
        fitter.in_batches(&chosen, |_, edges, costs| verify::check(outline::fit(edges, costs, method), method))
    {
        fitted[index] = Some(path);
    }
    meeting::join(&mut fitted, &fitter, method);

    // A dot counts as one run.
    let runs = sum_of_runs(fitted.iter().map(|checked| checked.as_ref().map_or([1, 0], Checked::runs)));
    let width = (sampler.frame.scale[0] * sampler.frame.scale[1]).sqrt();
    let stroke = |(index, checked)| {
        Stroke::from_parts(StrokeParts::new(fitter.path(index, checked, method), lines[index].width * width))
    };
    (order::for_pen(fitted.iter().enumerate().map(stroke).collect()), runs)
}

struct Fitter<'a> {
    lines: &'a [CentreLine],
    sampler: &'a Sampler<'a>,
    weights: &'a Weights,
}

impl Fitter<'_> {
    /// Gives `work` the indices, the edges and the costs of some of the `chosen` lines at a time.
    fn in_batches(
        &self,
        chosen: &[usize],
        work: impl Fn(&[usize], &[Edge], &[Cost]) -> Vec<Checked> + Sync,
    ) -> Vec<(usize, Checked)> {
        let batch = |indices: &[usize]| {
            let edge = |&index: &usize| {
                self.sampler.line(&self.lines[index].samples, self.lines[index].is_closed, self.lines[index].noise)
            };
            let edges: Vec<Edge> = indices.iter().map(edge).collect();
            // What noise a centre line of a 1-bit page has comes from stairs.
            let cost = |edge: &Edge| Cost {
                haste: self.sampler.model.stairs.into(),
                coarseness: self.sampler.model.stairs.into(),
                ..Cost::new(edge, self.weights)
            };
            let costs: Vec<Cost> = edges.iter().map(cost).collect();
            indices.iter().copied().zip(work(indices, &edges, &costs)).collect::<Vec<_>>()
        };
        let mut chosen = chosen.to_vec();
        let batches = batches(&mut chosen, |index| self.lines[index].samples.len());
        batches.into_par_iter().with_max_len(1).flat_map_iter(batch).collect()
    }

    /// A line that was not fitted is a dot.
    fn path(&self, index: usize, checked: &Option<Checked>, method: Method) -> Path {
        match checked {
            Some(checked) => checked.path(method),
            None => {
                let at = self.sampler.frame.on_grid(self.lines[index].samples[0].at);
                let method = if method == Method::Auto { Method::Bezier } else { method };
                Path::from_parts(PathParts {
                    end: Some(at),
                    ..PathParts::new([GridNode { at, handles: None, corner: false }].into(), method, 0.0)
                })
            }
        }
    }
}
