//! One contour to one path that keeps the bound.

use super::contacts::Contact;
use super::fitted::Fitted;
use super::model::Model;
use super::repair::{self, Repair};
use super::ring::Ring;
use super::search::Search;
use super::shapes::{self, Ellipse};
use super::{area, methods, parting, straight};
use crate::contour::{Contour, Crossings, Edge, Quality};
use crate::corner::Splitter;
use crate::fit::chain::{Loss, Solver, straighten};
use crate::{Method, Options};

/// Solver steps for a whole ring before the search, and after a thorough one. More gain under a percent.
const FIRST_STEPS: usize = 3;
const LAST_STEPS: usize = 2;
/// An ellipse has five unknowns however many cubics draw it, so it pays only this share of their price.
const ELLIPSE_DISCOUNT: f64 = 0.5;
/// The error, in roots of the price of a line, that drawing an ellipse with fewer cubics may add.
const ELLIPSE_ERROR: f64 = 0.05;
/// Rounds of correcting a path's area and checking it again.
const AREA_ROUNDS: usize = 4;
/// Square pixels. A path that encloses less has collapsed or turned inside out.
const LEAST_AREA: f64 = 0.002;

/// What all contours of a page share.
pub(super) struct Setting<'a> {
    pub size: [i32; 2],
    pub quality: Quality,
    /// None for a 1-bit page.
    pub crossings: Option<Crossings<'a>>,
    pub options: &'a Options,
}

/// Fits one contour at a time, and keeps its buffers between them.
pub(super) struct Fitter<'a> {
    setting: &'a Setting<'a>,
    edge: Edge,
    splitter: Splitter,
    solver: Solver,
    ring: Ring,
    ellipse: Ring,
}

impl<'a> Fitter<'a> {
    pub fn new(setting: &'a Setting) -> Self {
        let (edge, splitter, solver, ring, ellipse) = Default::default();
        Self { setting, edge, splitter, solver, ring, ellipse }
    }

    pub fn fit(&mut self, contour: &Contour) -> Fitted {
        let (model, method) = (self.sample(contour), self.setting.options.method);
        self.ring.nodes.clear();
        self.ring.nodes.extend(shapes::rectilinear(&self.edge, self.setting.quality).into_iter().flatten());
        let mut refitted = 0;
        if self.ring.len() == 0 {
            let is_ellipse = self.fit_curves(contour, &model);
            if !is_ellipse || method != Method::Auto {
                refitted = methods::refit(&mut self.ring, &mut self.solver, &self.edge.samples, &model, method);
            }
        }
        self.ring.unsettle();
        let max_error = self.check(contour, &model);
        let method = match method {
            Method::Auto if refitted > 0 => Method::BSpline,
            Method::Auto => Method::Bezier,
            forced => forced,
        };
        Fitted::new(&mut self.ring, contour.start, method, max_error, refitted)
    }

    /// Draws a path nearer to its samples where it meets another or itself: more so in each `round`.
    pub fn mend(&mut self, contour: &Contour, fitted: &Fitted, contacts: &[Contact], round: usize) -> Fitted {
        let model = self.sample(contour);
        self.ring.nodes.clear();
        self.ring.nodes.extend(fitted.nodes(contour.start));
        match parting::remedy(round) {
            parting::Remedy::Narrow(room) => {
                parting::narrow(&mut self.ring, &mut self.edge.samples, contour, contacts, room)
            }
            parting::Remedy::Pin => parting::pin(self.repair(&model), contacts),
            parting::Remedy::Polygon => self.ring.nodes = repair::polygon(&self.edge.samples).collect(),
        }
        let max_error = self.check(contour, &model).max(fitted.path.max_error);
        Fitted::new(&mut self.ring, contour.start, fitted.path.method, max_error, fitted.dense_runs)
    }

    fn sample(&mut self, contour: &Contour) -> Model {
        let Setting { size, quality, crossings, options } = self.setting;
        let model = Model::new(*quality, options.tolerance, contour);
        self.edge.sample(contour, *size, crossings.as_ref(), model.levelling, model.loss.full_room);
        model
    }

    /// Returns whether the result is an ellipse.
    fn fit_curves(&mut self, contour: &Contour, model: &Model) -> bool {
        let is_ellipse = match self.fit_ellipse(model) {
            Some((_, true)) => true,
            found => {
                let chain = self.fit_chain(contour, model);
                let cost = |loss: f64| loss + ELLIPSE_DISCOUNT * self.ellipse.price(&model.prices);
                found.is_some_and(|(loss, _)| cost(loss) < chain + self.ring.price(&model.prices))
            }
        };
        if is_ellipse {
            std::mem::swap(&mut self.ring, &mut self.ellipse);
        }
        is_ellipse
    }

    /// If the contour is near an ellipse, returns its loss, and whether that leaves nothing for a chain to explain.
    fn fit_ellipse(&mut self, model: &Model) -> Option<(f64, bool)> {
        let (samples, ellipse) = (&self.edge.samples, Ellipse::of(&self.edge, model.tolerance)?);
        self.ellipse.nodes.clear();
        if !ellipse.nodes(samples, ellipse.pieces(ELLIPSE_ERROR * model.prices.line.sqrt()), &mut self.ellipse.nodes) {
            return None;
        }
        // An ellipse from moments has the area of the ink as it was scanned, so no blur is to be undone.
        let unblurred = Loss { blur: 0.0, even_handles: 0.0, ..model.loss };
        let loss = self.ellipse.along(|nodes| self.solver.measure(samples, &unblurred, nodes));
        let is_noise = loss <= model.noise_floor * samples.len() as f64 + model.prices.line;
        Some((loss, is_noise || self.setting.crossings.is_none() && ellipse.explains_pixels(&self.edge)))
    }

    /// Returns the loss.
    fn fit_chain(&mut self, contour: &Contour, model: &Model) -> f64 {
        let (samples, solver, ring) = (&self.edge.samples, &mut self.solver, &mut self.ring);
        let mut nodes = Vec::from(std::mem::take(&mut ring.nodes));
        self.splitter.split(&self.edge, &model.first_prices, &mut nodes);
        if self.setting.crossings.is_none() && model.levelling == 1.0 {
            straight::prove_lines(&mut nodes, samples, contour.steps);
        }
        ring.nodes = nodes.into();
        ring.along(|nodes| {
            straighten(nodes);
            Solver::share_out(samples, nodes);
        });
        let refine = |ring: &mut Ring, solver: &mut Solver, steps: usize| {
            for _ in 0..steps {
                ring.along(|nodes| solver.step(samples, &model.loss, nodes));
            }
            ring.along(|nodes| solver.measure(samples, &model.loss, nodes));
        };
        refine(ring, solver, FIRST_STEPS);
        Search { ring, solver, samples, model }.run();
        if model.effort.is_thorough {
            refine(ring, solver, LAST_STEPS);
        }
        ring.nodes.iter().map(|node| node.loss).sum()
    }

    /// Checks and mends the unsettled segments. Returns the largest distance from a sample.
    fn check(&mut self, contour: &Contour, model: &Model) -> f32 {
        let mut max_error = self.repair(model).run();
        if self.setting.options.method == Method::Area {
            let ink = self.edge.ink_area();
            for _ in 0..AREA_ROUNDS {
                if !area::keep(&mut self.ring, &self.edge.samples, ink) {
                    break;
                }
                max_error = max_error.max(self.repair(model).run());
            }
        }
        if area::of(&self.ring) * (contour.area.signum() as f64) < LEAST_AREA {
            self.ring.nodes = repair::polygon(&self.edge.samples).collect();
        }
        max_error
    }

    fn repair<'r>(&'r mut self, model: &'r Model) -> Repair<'r> {
        Repair { ring: &mut self.ring, solver: &mut self.solver, edge: &self.edge, model }
    }
}
