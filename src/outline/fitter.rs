//! One contour to one path that keeps the bound.

use kurbo::{Point, Vec2};

use super::contacts::{self, Contact};
use super::model::Model;
use super::repair::{self, Repair};
use super::ring::Ring;
use super::search::Search;
use super::shapes::{self, Ellipse};
use super::{area, bound, methods};
use crate::contour::{Contour, Crossings, Edge};
use crate::corner::Splitter;
use crate::drawing::{self, GRID};
use crate::fit::chain::{Node, Solver, straighten, unit_or};
use crate::{Method, Path};

/// Pixels. How near to their samples the paths around a contact must keep, in each round of mending. Samples of
/// different edges are a pixel apart, or 0.7 where ink meets diagonally.
const NEAR_CONTACT: [f32; 3] = [0.3, 0.15, 0.05];
/// Rounds in which only the segments in contact follow their samples. After those the whole path does.
const PINNING_ROUNDS: usize = 5;
/// Rounds of correcting a path's area and checking it again.
const AREA_ROUNDS: usize = 4;
/// Square pixels. A path that encloses less has collapsed or turned inside out.
const LEAST_AREA: f64 = 0.002;

/// What all contours of a page share.
pub(super) struct Setting<'a> {
    pub model: Model,
    pub size: [i32; 2],
    pub crossings: Option<Crossings<'a>>,
    pub method: Method,
}

impl Setting<'_> {
    /// Square pixels. What the polygon through the samples of a smooth loop cuts off it.
    fn lost_area(&self) -> f64 {
        if self.crossings.is_none() { 0.5 } else { 0.4 }
    }
}

/// A path, with what it takes to go on fitting it.
#[derive(Clone)]
pub(super) struct Fitted {
    pub path: Path,
    pub marks: Box<[Mark]>,
    pub leftmost: drawing::GridPoint,
    /// The smooth runs that the path's method fitted. Any others are Béziers.
    pub runs_by_method: u32,
}

impl Fitted {
    /// The same path, some whole pixels away.
    pub fn moved(&self, by: [i32; 2]) -> Self {
        let shift = |at: &mut drawing::GridPoint| *at = [0, 1].map(|axis| at[axis] + by[axis] * GRID as i32);
        let mut copy = self.clone();
        shift(&mut copy.leftmost);
        for node in &mut copy.path.nodes {
            shift(&mut node.at);
            node.handles.iter_mut().flatten().for_each(shift);
        }
        copy
    }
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
    /// The page's model, adapted to the contour in hand.
    model: Model,
    edge: Edge,
    splitter: Splitter,
    solver: Solver,
    ring: Ring,
    rival: Ring,
}

impl<'a> Fitter<'a> {
    pub fn new(setting: &'a Setting) -> Self {
        let (edge, ring, rival) = Default::default();
        Self { setting, model: setting.model, edge, splitter: Splitter::new(), solver: Solver::new(), ring, rival }
    }

    pub fn fit(&mut self, contour: &Contour) -> Fitted {
        self.sample(contour);
        self.ring.nodes.clear();
        if self.setting.crossings.is_none() {
            self.ring.nodes.extend(shapes::rectilinear(&self.edge, &self.model).into_iter().flatten());
        }
        let (mut runs_by_method, method) = (0, self.setting.method);
        if self.ring.len() == 0 {
            let is_ellipse = self.fit_curves();
            if !is_ellipse || method != Method::Auto {
                runs_by_method = methods::refit(&mut self.ring, &mut self.solver, &self.edge.samples, &self.model, method);
            }
        }
        self.ring.unsettle();
        let method = match method {
            Method::Auto if runs_by_method > 0 => Method::BSpline,
            Method::Auto => Method::Bezier,
            forced => forced,
        };
        self.finish(contour, method, runs_by_method, 0.0)
    }

    fn sample(&mut self, contour: &Contour) {
        let Setting { model, size, crossings, .. } = self.setting;
        self.model = model.for_contour(contour);
        self.edge.sample(contour, *size, crossings.as_ref(), model.levelling, model.tolerance.min(1e9) as f32);
    }

    /// Returns whether the result is an ellipse.
    fn fit_curves(&mut self) -> bool {
        let ellipse = self.ellipse();
        let (model, samples, solver, ring) = (&self.model, &self.edge.samples, &mut self.solver, &mut self.ring);
        let explained = model.noise_floor * samples.len() as f64 * t!("ellfloor", 1) + model.prices.line * t!("ellsure", 1);
        if ellipse.is_none_or(|loss| loss > explained) {
            let mut nodes = Vec::from(std::mem::take(&mut ring.nodes));
            self.splitter.split(&self.edge, &model.prices, &mut nodes);
            ring.nodes = nodes.into();
            ring.along(|nodes| {
                straighten(nodes);
                Solver::share_out(samples, nodes);
            });
            let refine = |ring: &mut Ring, solver: &mut Solver, steps: usize| {
                for _ in 0..steps {
                    ring.along(|nodes| solver.step(samples, &model.loss, nodes));
                }
                ring.along(|nodes| solver.measure(samples, &model.loss, nodes))
            };
            let mut loss = refine(ring, solver, model.effort.steps);
            for _ in 0..model.effort.passes {
                if !(Search { ring, solver, samples, model }).run() || model.effort.polish == 0 {
                    loss = ring.nodes.iter().map(|node| node.loss).sum();
                    break;
                }
                loss = refine(ring, solver, model.effort.polish);
            }
            let is_better = |other: f64| other + t!("ellprice", 0.501) * self.rival.price(&model.prices) < loss + ring.price(&model.prices);
            if !ellipse.is_some_and(is_better) {
                return false;
            }
        }
        std::mem::swap(&mut self.ring, &mut self.rival);
        true
    }

    /// Puts the contour's ellipse in `rival`, and returns its loss, if it is near enough to have one.
    fn ellipse(&mut self) -> Option<f64> {
        let (model, samples) = (&self.model, &self.edge.samples);
        if !self.edge.borders.is_empty() || !self.edge.is_nearly_convex() {
            return None;
        }
        let ellipse = Ellipse::of(samples, self.setting.lost_area(), model.tolerance)?;
        self.rival.nodes.clear();
        let pieces = ellipse.pieces(t!("ellerr", 0.05) * model.prices.line.sqrt());
        let has_nodes = ellipse.nodes(samples, pieces, &mut self.rival.nodes);
        has_nodes.then(|| self.rival.along(|nodes| self.solver.measure(samples, &model.loss, nodes)))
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
        self.finish(contour, fitted.path.method, fitted.runs_by_method, fitted.path.max_error)
    }

    /// Narrows the room of a segment's samples near a place, on its side, or of all of them on both sides.
    fn tighten(&mut self, segment: usize, near: Option<Point>, room: f32) {
        let samples = &mut self.edge.samples;
        let (first, end) = (self.ring.nodes[segment].first, self.ring.node(segment as isize + 1).first);
        let own = (0..samples.between(first, end)).map(|offset| samples.after(first, offset));
        let distance = |index: usize| near.map_or(0.0, |near| samples.point(index).distance(near));
        let Some(nearest) = own.clone().min_by(|&a, &b| distance(a).total_cmp(&distance(b))) else { return };
        let way = samples.point(samples.after(nearest, 1)) - samples.point(samples.before(nearest));
        let sides = near.map_or(0..2, |near| if way.cross(near - samples.point(nearest)) > 0.0 { 1..2 } else { 0..1 });
        let reach = distance(nearest) + t!("creach", 1.2);
        for index in own.filter(|&index| distance(index) <= reach).collect::<Vec<_>>() {
            samples.room[sides.clone()].iter_mut().for_each(|side| side[index] = side[index].min(room));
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
    fn finish(&mut self, contour: &Contour, method: Method, runs_by_method: u32, checked_error: f32) -> Fitted {
        let mut max_error = self.repair().run();
        if method == Method::Area {
            let wanted = self.edge.area() + self.setting.lost_area().copysign(contour.area as f64);
            for _ in 0..AREA_ROUNDS {
                if !area::keep(&mut self.ring, if self.setting.crossings.is_none() { contour.area as f64 } else { wanted }) {
                    break;
                }
                max_error = self.repair().run();
            }
        }
        if area::of(&self.ring) * (contour.area.signum() as f64) < LEAST_AREA {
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
        let path = Path { nodes: nodes.collect(), method, max_error: max_error.max(checked_error) };
        Fitted { leftmost: contacts::leftmost(&path), path, marks: marks.collect(), runs_by_method }
    }

    fn repair(&mut self) -> Repair<'_> {
        Repair { ring: &mut self.ring, solver: &mut self.solver, edge: &self.edge, model: &self.model }
    }
}
