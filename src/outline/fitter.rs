//! One contour to one path that keeps the bound.

use kurbo::{ParamCurveArea, Point, Vec2};

use super::contacts::Contact;
use super::model::Model;
use super::repair::{self, Repair};
use super::ring::Ring;
use super::search::Search;
use super::shapes::{self, Ellipse};
use super::bound;
use crate::contour::{Contour, Crossings, Edge};
use crate::corner::Splitter;
use crate::drawing::{self, GRID};
use crate::fit::chain::{Node, Solver, cubic_between, unit_or};
use crate::{Method, Path};

/// Pixels. How near to their samples the paths around a contact must keep, in each round of mending. Samples of
/// different edges are a pixel apart, or 0.7 where ink meets diagonally.
const NEAR_CONTACT: [f32; 3] = [0.42, 0.25, 0.1];
/// Rounds in which only the segments in contact follow their samples. After those the whole path does.
const PINNING_ROUNDS: usize = 5;
/// Pixels around a contact in which samples get a tighter limit.
const CONTACT_REACH: f64 = 2.0;

/// What all contours of a page share.
pub(super) struct Setting<'a> {
    pub model: Model,
    pub size: [i32; 2],
    pub crossings: Option<Crossings<'a>>,
    pub method: Method,
}

/// A path, with what it takes to go on fitting it.
#[derive(Clone)]
pub(super) struct Fitted {
    pub path: Path,
    pub marks: Box<[Mark]>,
    /// The smooth runs that the path's method fitted. Any others are Béziers.
    pub runs_by_method: u32,
}

/// What a path does not tell about one of its nodes.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    first: u32,
    pinned: bool,
    exact: bool,
}

/// Fits one contour at a time, and keeps its buffers between them.
pub(super) struct Fitter<'a> {
    setting: &'a Setting<'a>,
    edge: Edge,
    splitter: Splitter,
    solver: Solver,
    ring: Ring,
    rival: Ring,
}

impl<'a> Fitter<'a> {
    pub fn new(setting: &'a Setting) -> Self {
        let (edge, ring, rival) = Default::default();
        Self { setting, edge, splitter: Splitter::new(), solver: Solver::new(), ring, rival }
    }

    pub fn fit(&mut self, contour: &Contour) -> Fitted {
        self.sample(contour);
        self.ring.nodes.clear();
        let model = &self.setting.model;
        match self.setting.crossings.is_none().then(|| shapes::rectilinear(&self.edge, model)).flatten() {
            Some(corners) => self.ring.nodes.extend(corners),
            None => {}
        }
        if self.ring.len() == 0 {
            self.fit_curves();
        }
        self.ring.unsettle();
        self.finish(contour, 0.0)
    }

    fn sample(&mut self, contour: &Contour) {
        let Setting { model, size, crossings, .. } = self.setting;
        self.edge.sample(contour, *size, crossings.as_ref(), model.levelling, model.tolerance.min(1e9) as f32);
    }

    fn fit_curves(&mut self) {
        let ellipse = self.ellipse();
        let (model, samples) = (&self.setting.model, &self.edge.samples);
        let explained = model.noise_floor * samples.len() as f64 * t!("ellfloor", 1) + model.prices.line * t!("ellsure", 1);
        if ellipse.is_none_or(|loss| loss > explained) {
            let mut nodes = Vec::from(std::mem::take(&mut self.ring.nodes));
            self.splitter.split(&self.edge, &model.prices, &mut nodes);
            self.ring.nodes = nodes.into();
            let mut loss = self.ring.refine(&mut self.solver, samples, &model.loss, t!("refine", 4) as usize);
            for _ in 0..t!("passes", 1) as usize {
                if !(Search { ring: &mut self.ring, solver: &mut self.solver, samples, model }).run() {
                    break;
                }
                loss = self.ring.refine(&mut self.solver, samples, &model.loss, t!("polish", 2) as usize);
            }
            let price = |ring: &Ring| (0..ring.len() as isize).map(|at| model.prices.of(ring.node(at), ring.node(at + 1))).sum::<f64>();
            if ellipse.is_none_or(|other| other + t!("ellprice", 0.6) * price(&self.rival) > loss + price(&self.ring)) {
                return;
            }
        }
        std::mem::swap(&mut self.ring, &mut self.rival);
    }

    /// Puts the contour's ellipse in `rival`, and returns its loss, if it is near enough to have one.
    fn ellipse(&mut self) -> Option<f64> {
        let (model, samples) = (&self.setting.model, &self.edge.samples);
        let lost = if self.setting.crossings.is_none() { 0.5 } else { 0.25 };
        let lost = lost + std::f64::consts::PI * f64::from(model.loss.blur).powi(2) * t!("ellblur", 0.0);
        let ellipse = Ellipse::of(samples, lost, model.tolerance)?;
        self.rival.nodes.clear();
        let pieces = ellipse.pieces(t!("ellerr", 0.05) * model.prices.line.sqrt());
        let has_nodes = self.edge.borders.is_empty() && ellipse.nodes(samples, pieces, &mut self.rival.nodes);
        has_nodes.then(|| self.rival.refine(&mut self.solver, samples, &model.loss, 0))
    }

    /// Draws a path nearer to its samples where it meets another or itself: more so in each `round`.
    pub fn mend(&mut self, contour: &Contour, fitted: &Fitted, contacts: &[Contact], round: usize) -> Fitted {
        self.sample(contour);
        self.resume(contour, fitted);
        let origin = Vec2::new(contour.start[0].into(), contour.start[1].into());
        if let Some(&limit) = NEAR_CONTACT.get(round) {
            for contact in contacts {
                self.tighten(contact.segment, contact.at.map(|at| at - origin), limit);
            }
            self.edge.samples.close();
        } else if round < NEAR_CONTACT.len() + PINNING_ROUNDS {
            let samples = &self.edge.samples;
            let middle = |contact: &Contact| {
                let (from, to) = (self.ring.node(contact.segment as isize), self.ring.node(contact.segment as isize + 1));
                samples.after(from.first, samples.between(from.first, to.first) / 2)
            };
            for sample in contacts.iter().map(middle).collect::<Vec<_>>() {
                while samples.between(self.ring.node(0).first, sample) >= samples.between(self.ring.node(0).first, self.ring.node(1).first) {
                    self.ring.nodes.rotate_left(1);
                }
                Repair { ring: &mut self.ring, solver: &mut self.solver, edge: &self.edge, model: &self.setting.model }.pin();
            }
        } else {
            self.ring.nodes = repair::polygon(&self.edge).collect();
        }
        let mut mended = self.finish(contour, fitted.path.max_error);
        (mended.path.method, mended.runs_by_method) = (fitted.path.method, fitted.runs_by_method);
        mended
    }

    /// Lowers the limit of a segment's samples near a place, or of all of them.
    fn tighten(&mut self, segment: usize, near: Option<Point>, limit: f32) {
        let samples = &mut self.edge.samples;
        let (first, end) = (self.ring.nodes[segment].first, self.ring.node(segment as isize + 1).first);
        let reach = CONTACT_REACH + self.setting.model.tolerance;
        for offset in 0..samples.between(first, end) {
            let index = samples.after(first, offset);
            if near.is_none_or(|near| samples.point(index).distance_squared(near) < reach * reach) {
                samples.limit[index] = samples.limit[index].min(limit);
            }
        }
        self.ring.nodes[segment].settled = false;
    }

    /// Reads a path back into the ring, all settled.
    fn resume(&mut self, contour: &Contour, Fitted { path, marks, .. }: &Fitted) {
        let point = |at: [i32; 2]| {
            let [x, y] = [0, 1].map(|axis| f64::from(at[axis] - contour.start[axis] * GRID as i32) / GRID);
            Point::new(x, y)
        };
        let ways = |index: usize| {
            let (node, end) = (path.nodes[index], path.nodes[(index + 1) % marks.len()].at);
            let [one, two] = node.handles.unwrap_or([end, node.at]);
            [point(one) - point(node.at), point(end) - point(two)]
        };
        self.ring.nodes.clear();
        self.ring.nodes.extend(path.nodes.iter().zip(marks).enumerate().map(|(index, (node, mark))| {
            let ([leaving, last], [_, arriving]) = (ways(index), ways((index + marks.len() - 1) % marks.len()));
            let [arriving, tangent] = [arriving, leaving].map(|way| unit_or(way, Vec2::new(1.0, 0.0)));
            Node {
                at: point(node.at),
                arriving,
                leaving: tangent,
                corner: node.corner,
                pinned: mark.pinned,
                first: mark.first as usize,
                straight: node.handles.is_none(),
                exact: mark.exact,
                handles: [leaving.length(), last.length()],
                loss: 0.0,
                settled: true,
            }
        }));
    }

    /// Checks and mends the unsettled segments, and rounds the ring to a path.
    fn finish(&mut self, contour: &Contour, checked_error: f32) -> Fitted {
        let model = &self.setting.model;
        let max_error = Repair { ring: &mut self.ring, solver: &mut self.solver, edge: &self.edge, model }.run();
        let pairs = |ring: &Ring| (0..ring.len()).map(|index| [*ring.node(index as isize), *ring.node(index as isize + 1)]).collect::<Vec<_>>();
        let area: f64 = pairs(&self.ring).iter().map(|[from, to]| cubic_between(from, to).signed_area()).sum();
        if area * (contour.area.signum() as f64) < 0.05 {
            self.ring.nodes = repair::polygon(&self.edge).collect();
        }
        // Paths start at the same place, however the ring was turned on the way.
        let start = (0..self.ring.len()).min_by_key(|&index| (self.ring.nodes[index].first, !self.ring.nodes[index].exact)).unwrap_or(0);
        self.ring.nodes.rotate_left(start);
        let origin = contour.start.map(|value| value * GRID as i32);
        let nodes = (0..self.ring.len() as isize).map(|index| {
            let from = self.ring.node(index);
            let [at, one, two, _] = bound::rounded(from, self.ring.node(index + 1)).map(|[x, y]| [origin[0] + x, origin[1] + y]);
            drawing::Node { at, handles: (!from.straight).then_some([one, two]), corner: from.corner }
        });
        let marks = self.ring.nodes.iter().map(|node| Mark { first: node.first as u32, pinned: node.pinned, exact: node.exact });
        let path = Path { nodes: nodes.collect(), method: Method::Bezier, max_error: max_error.max(checked_error) };
        Fitted { path, marks: marks.collect(), runs_by_method: 0 }
    }
}
