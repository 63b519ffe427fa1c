use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, ParamCurveNearest, Point};

use super::*;
use crate::cost::Loss;
use crate::edge::Edge;
use crate::edge::tests::edge_through;
use crate::fit::kernel::{Projector, Room, project};

/// A line that runs smoothly into a cubic, then a corner and another cubic, with exact samples a pixel apart.
fn drawn() -> (Vec<Node>, Edge) {
    let cubics = [
        CubicBez::new((0.0, 0.0), (10.0, 0.0), (20.0, 0.0), (30.0, 0.0)),
        CubicBez::new((30.0, 0.0), (44.0, 0.0), (55.0, 12.0), (55.0, 28.0)),
        CubicBez::new((55.0, 28.0), (42.0, 24.0), (28.0, 29.0), (20.0, 40.0)),
    ];
    let (mut nodes, mut points) = (Vec::new(), Vec::new());
    for cubic in cubics {
        nodes.push(Node::starting(&cubic, points.len()));
        points.extend(
            (0..cubic.arclen(1e-9) as u32).map(|step| cubic.eval(cubic.inv_arclen(f64::from(step) + 0.5, 1e-9))),
        );
    }
    nodes.push(Node::starting(&CubicBez::new((20.0, 40.0), (12.0, 51.0), (0.0, 60.0), (0.0, 70.0)), points.len()));
    (nodes[0].kind, nodes[0].corner) = (Kind::Line, true);
    (nodes[2].corner, nodes[2].arriving) = (true, Vec2::new(0.0, 1.0));
    points.push(Point::new(0.0, 70.0));
    (nodes, edge_through(&points))
}

fn moved(mut pair: [Node; 2], step: Row<f64>) -> [Node; 2] {
    let turned = |tangent: Vec2, angle: f64| Vec2::from_angle(tangent.atan2() + angle);
    (pair[0].leaving, pair[1].arriving) =
        (turned(pair[0].leaving, step.angles[0]), turned(pair[1].arriving, step.angles[1]));
    for end in 0..2 {
        pair[end].at += Vec2::new(step.nodes[end][0], step.nodes[end][1]);
        pair[0].handles[end] += step.handles[end];
    }
    pair
}

#[test]
fn projections_find_the_nearest_points() {
    let (nodes, edge) = drawn();
    let (cubic, first) = (kurbo::Affine::translate((0.4, -0.6)) * nodes[1].cubic(&nodes[2]), nodes[1].first);
    let count = nodes[2].first - first;
    let feet = dispatch!(Level::new(), simd => {
        Projector::new(simd, &cubic, false, &edge.samples, first, count).project(&edge.samples, 8, 3).t.to_array()
    });
    for (lane, t) in feet.into_iter().enumerate() {
        let sample = edge.samples.point(first + 8 + lane);
        let nearest = cubic.nearest(sample, 1e-9).t;
        assert!((f64::from(t) - nearest).abs() < 1e-4 && (project(&cubic, sample, 0.5, 8) - nearest).abs() < 1e-5);
    }
}

#[test]
fn the_normal_equations_hold_the_gradient_of_the_loss() {
    let ((nodes, edge), room) = (drawn(), Room::new(0.4));
    let loss = Loss { interval_weight: 3.0, tip: 0.2, uneven_bend: 0.5, farthest_tip: 9.0, ..Loss::default() };
    let problem = Problem { samples: &edge.samples, room: &room, loss: &loss };
    let measured = |[from, to]: [Node; 2]| {
        dispatch!(Level::new(), simd => {
            let mut equations = Equations::new(simd);
            (Link { from: &from, to: &to }.loss::<_, true>(&problem, &mut equations), equations.side.to_array())
        })
    };
    for pair in nodes.windows(2) {
        let offset = Row { nodes: [[0.1, 0.3], [-0.2, 0.1]], angles: [0.05, -0.04], handles: [1.0, -0.5] };
        let pair = moved([pair[0], pair[1]], offset);
        for (place, side) in measured(pair).1.into_iter().map(f64::from).enumerate() {
            let unit = |by: f64| Row::from_order(std::array::from_fn(|at| by * f64::from(at == place)), pair[1].corner);
            let slope = (measured(moved(pair, unit(2e-3))).0 - measured(moved(pair, unit(-2e-3))).0) / 4e-3;
            assert!((slope + 2.0 * side).abs() < 0.03 * slope.abs() + 0.1, "unknown {place}: {slope} and {side}");
        }
    }
}

#[test]
fn a_chain_returns_to_the_curves_that_its_samples_came_from() {
    let ((truth, edge), room, loss) = (drawn(), Room::new(9.0), Loss { farthest_tip: 99.0, ..Loss::default() });
    let (problem, mut solver) = (Problem { samples: &edge.samples, room: &room, loss: &loss }, Solver::default());
    let mut nodes = truth.clone();
    (nodes[1].at, nodes[2].at, nodes[1].handles) = (Point::new(31.0, 0.5), Point::new(55.6, 27.5), [12.0, 18.0]);
    straighten(&mut nodes);
    assert!(solver.measure(&problem, &nodes) > 5.0);
    (0..40).for_each(|_| _ = solver.step(&problem, &mut nodes));
    assert!(solver.measure(&problem, &nodes) < 0.01 && nodes[2].at.distance(truth[2].at) < 0.03, "{nodes:?}");
    assert!(nodes[1].arriving == nodes[1].leaving && nodes[3].at == truth[3].at);
}
