use std::f64::consts::TAU;

use kurbo::{ParamCurve, ParamCurveCurvature, Point};

use super::*;
use crate::edges::sampling::tests::edge_through;
use crate::fitting::cost::Loss;

#[test]
fn the_jacobian_predicts_how_the_bezier_points_move() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut control =
        || Control { interval: 0.2 + random.f64(), at: Point::new(50.0 * random.f64(), 50.0 * random.f64()) };
    let window = [(); 5].map(|()| control());
    for (unknown, slopes) in jacobian(&window, true).into_iter().enumerate() {
        let moved = |by: f64| {
            let (mut window, step) = (window, [0, 1, 2].map(|part| by * f64::from(part == unknown % 3)));
            window[unknown / 3].interval *= step[0].exp();
            window[unknown / 3].at += Vec2::new(step[1], step[2]);
            let CubicBez { p0, p1, p2, p3 } = bezier(&window);
            [p0.x, p0.y, p1.x, p1.y, p2.x, p2.y, p3.x, p3.y]
        };
        let (ahead, behind) = (moved(1e-3), moved(-1e-3));
        assert!((0..8).all(|at| ((ahead[at] - behind[at]) / 2e-3 - slopes[at]).abs() < 1e-4), "unknown {unknown}");
    }
}

#[test]
fn open_and_closed_splines_follow_an_ellipse_with_continuous_curvature() {
    let at = |turns: f64| Point::new(120.0 * (TAU * turns).cos(), 70.0 * (TAU * turns).sin());
    let edge = edge_through(&(0..600).map(|step| at((f64::from(step) + 0.5) / 600.0)).collect::<Vec<_>>());
    let problem = Problem { samples: &edge.samples, loss: &Loss { tolerance: 1.0, ..Loss::default() } };
    // Handles that are too short, so that the fit starts a few pixels off.
    let quarter = |index: usize| {
        let [from, to, next] = [0, 1, 2].map(|ahead| at((index + ahead) as f64 / 4.0));
        Node::starting(&CubicBez::new(from, from + to.to_vec2() * 0.5, to - next.to_vec2() * 0.5, to), index % 4 * 150)
    };
    for (quarters, is_closed) in [(4, true), (3, false)] {
        let chain: Vec<Node> = (0..=quarters).map(quarter).collect();
        let spline =
            RunSpline::along(&problem, &chain, is_closed, 12).unwrap().fitted(&problem, 1e-6, f64::INFINITY).unwrap();
        let cubics: Vec<CubicBez> = spline.nodes.windows(2).map(|pair| pair[0].cubic(&pair[1])).collect();
        for point in cubics.iter().flat_map(|cubic| [0.0, 0.3, 0.5, 0.8].map(|t| cubic.eval(t))) {
            assert!(((point.x / 120.0).hypot(point.y / 70.0) - 1.0).abs() * 70.0 < 0.06, "{point:?}");
        }
        for index in usize::from(!is_closed)..12 {
            let (before, after) = (cubics[(index + 11) % 12], cubics[index]);
            assert!(before.p3 == after.p0 && (before.curvature(1.0) / after.curvature(0.0) - 1.0).abs() < 1e-6);
        }
        let ends = |nodes: &[Node]| [nodes[0], nodes[nodes.len() - 1]].map(|node| (node.at, node.leaving, node.first));
        assert!(is_closed || ends(&spline.nodes) == ends(&chain));
    }
}
