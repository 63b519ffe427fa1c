use kurbo::{ParamCurve, Point, Vec2};

use super::*;
use crate::cost::Weights;
use crate::edge::tests::edge_of;
use crate::fit::node::Kind;

/// The nodes for a 1-bit shape, on its page. `inside` is given the offset from the page's middle.
fn fitted(inside: impl Fn(Vec2) -> bool) -> Vec<Node> {
    let edge = edge_of(|point| if inside(point - Point::new(100.2, 99.9)) { 0.0 } else { 255.0 });
    let (origin, mut fitter) = (edge.local(Point::new(100.2, 99.9)).to_vec2(), Fitter::default());
    let curves = fitter.fit(&edge, &Cost::new(&edge, &Weights::FITTED), Method::Auto);
    curves.nodes().map(|node| Node { at: node.at - origin, ..node }).collect()
}

#[test]
fn each_shape_gets_the_model_that_drew_it() {
    let kinds = |nodes: Vec<Node>| nodes.iter().map(|node| (node.kind, node.corner)).collect::<Vec<_>>();
    assert_eq!(kinds(fitted(|at| at.x.abs() < 60.0 && at.y.abs() < 20.0)), [(Kind::Exact, true); 4]);
    let tilted = kinds(fitted(|at| (at.x + 0.3 * at.y).abs() < 60.0 && (at.y - 0.2 * at.x).abs() < 40.0));
    assert_eq!(tilted, [(Kind::DigitalLine, true); 4]);
    let wavy = kinds(fitted(|at| at.length() < 80.0 + 8.0 * (3.0 * at.atan2()).sin() + 5.0 * (4.0 * at.atan2()).cos()));
    assert!(wavy.iter().all(|&node| node == (Kind::Spline, false)), "{wavy:?}");

    let ellipse = fitted(|at| (at.x / 70.0).hypot(at.y / 40.0) < 1.0);
    assert_eq!(ellipse.len(), 4);
    for (from, to) in ellipse.iter().zip(ellipse.iter().cycle().skip(1)) {
        let middle = from.cubic(to).eval(0.5);
        assert!(((middle.x / 70.0).hypot(middle.y / 40.0) - 1.0).abs() < 2e-3);
    }
}

#[test]
fn the_search_mends_a_wrong_first_guess_and_knows_its_losses() {
    let edge = edge_of(|at| if (at.x - 100.0).abs() + 1.3 * (at.y - 100.0).abs() < 70.0 { 0.0 } else { 255.0 });
    let (cost, samples) = (Cost::new(&edge, &Weights::FITTED), &edge.samples);
    let problem = Problem { samples, room: &Room::new(1.0), loss: &cost.loss };
    let mut fitter = Fitter::default();
    let right = fitter.fit_chain(&edge, &problem, &cost);
    let (ring, solver) = (&mut fitter.chain, &mut fitter.solver);
    let at = ring.open(0, 1);
    edits::split(&mut ring.window, samples, at, 50);
    ring.commit(&[]);
    ring.measure(solver, &problem);
    Search { ring, solver, problem: &problem, cost: &cost, effort: Effort::of(&cost) }.run();
    let known: f64 = ring.losses().sum();
    assert!(ring.len() == 4 && ring.nodes().all(|node| node.is_line()));
    assert!(
        (ring.measure(solver, &problem) - known).abs() < 0.1 && known + ring.penalty(&cost.penalties) < right + 0.1
    );
}
