use std::f64::consts::TAU;

use kurbo::{CubicBez, ParamCurve, ParamCurveCurvature, Point};

use super::*;
use crate::edges::sampling::tests::edge_through;
use crate::fitting::cost::Loss;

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
        let guide = Guide::along(problem, &chain, is_closed);
        let nodes = guide.nodes(&guide.spline(12, 1e-6, f64::INFINITY).unwrap());
        let cubics: Vec<CubicBez> = nodes.windows(2).map(|pair| pair[0].cubic(&pair[1])).collect();
        for point in cubics.iter().flat_map(|cubic| [0.0, 0.3, 0.5, 0.8].map(|t| cubic.eval(t))) {
            assert!(((point.x / 120.0).hypot(point.y / 70.0) - 1.0).abs() * 70.0 < 0.06, "{point:?}");
        }
        for index in usize::from(!is_closed)..12 {
            let (before, after) = (cubics[(index + 11) % 12], cubics[index]);
            assert!(before.p3 == after.p0 && (before.curvature(1.0) / after.curvature(0.0) - 1.0).abs() < 1e-6);
        }
        let ends = |nodes: &[Node]| [nodes[0], nodes[nodes.len() - 1]].map(|node| (node.at, node.leaving, node.first));
        assert!(is_closed || ends(&nodes) == ends(&chain));
    }
}
