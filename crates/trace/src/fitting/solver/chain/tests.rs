use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::vector::{LANES, with_simd};
use inkcurve_fit::foot::project;
use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, ParamCurveDeriv, ParamCurveNearest, Point, Vec2};
use nalgebra::{DMatrix, DVector};

use super::equations::{ANGLE, Equations, HANDLE, NODE, SIDE};
use super::link::{self, Links};
use super::*;
use crate::edges::contour;
use crate::edges::sampling::tests::edge_through;
use crate::edges::sampling::{Edge, EdgeModel, Frame, Sampler};
use crate::fitting::cost::Loss;
use crate::fitting::solver::kernel::{Foot, Moments, Parts, Projector, Segment, losses, sums};
use crate::fitting::solver::node::{Kind, straighten};

const PLAIN: Loss = Loss {
    blur: 0.0,
    free_interval: 0.0,
    interval_weight: 0.0,
    tolerance: 9.0,
    uneven_handles: 0.0,
    uneven_bend: 0.0,
    tip: 0.0,
    farthest_tip: 99.0,
};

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

/// The same nodes, a little off.
fn disturbed(truth: &[Node], by: f64) -> Vec<Node> {
    let mut nodes = truth.to_vec();
    nodes[1].at += Vec2::new(1.0, 0.5) * by;
    nodes[2].at += Vec2::new(0.6, -0.5) * by;
    nodes[1].handles = [14.0 - 2.0 * by, 16.0 + 2.0 * by];
    straighten(&mut nodes);
    nodes
}

fn moved(mut pair: [Node; 2], step: [f64; 8]) -> [Node; 2] {
    let turned = |tangent: Vec2, end: usize| Vec2::from_angle(tangent.atan2() + step[ANGLE[end]]);
    (pair[0].leaving, pair[1].arriving) = (turned(pair[0].leaving, 0), turned(pair[1].arriving, 1));
    for end in 0..2 {
        pair[end].at += Vec2::new(step[NODE[end]], step[NODE[end] + 1]);
        pair[0].handles[end] += step[HANDLE[end]];
    }
    pair
}

fn loss_of(problem: Problem, nodes: &[Node]) -> f64 {
    let mut chain = Chain::new(problem, nodes.to_vec(), Stop::after(1));
    measure(vec![&mut chain]);
    chain.loss()
}

/// Each segment's normal equations.
fn equations(problem: Problem, nodes: &[Node]) -> Vec<[[f64; 9]; 8]> {
    let (mut segments, mut links) = (Vec::new(), Vec::new());
    link::append(problem, nodes, &mut segments, &mut links);
    let sums = sums(&segments);
    let of = |index: usize| {
        with_simd!(simd => {
            let mut equations = Equations::new(simd);
            equations.fill(&Links::load(simd, [&segments[index]; 8], [&links[index]; 8]), &Moments::load(simd, [&sums[index]; 8]));
            equations.0.map(|row| row.map(|entry| f64::from(entry[0])))
        })
    };
    (0..links.len()).map(of).collect()
}

#[test]
fn projections_find_the_nearest_points() {
    let (truth, edge) = drawn();
    let (nodes, problem) = (disturbed(&truth, 0.7), Problem { samples: &edge.samples, loss: &PLAIN });
    let (cubic, segments) = (nodes[1].cubic(&nodes[2]), [Segment::between(problem, &nodes[1], &nodes[2])]);
    let feet: Vec<f32> = with_simd!(simd => {
        let (parts, mut buffer) = (Parts::of(&segments, 0), Foot::buffer(simd));
        let (_, feet) = Projector::<_, false>::project(simd, &segments, parts.groups(false).next().unwrap(), 4, &mut buffer);
        feet.iter().map(|foot| foot.t[0]).collect()
    });
    for (offset, t) in feet.into_iter().enumerate() {
        let sample = edge.samples.point(nodes[1].first + offset);
        let nearest = cubic.nearest(sample, 1e-9).t;
        assert!((f64::from(t) - nearest).abs() < 1e-4 && (project(&cubic, sample, 0.5, 8) - nearest).abs() < 1e-5);
    }
}

#[test]
fn the_sums_in_lanes_are_those_of_a_plain_loop() {
    let (truth, edge) = drawn();
    let (nodes, problem) = (disturbed(&truth, 1.0), Problem { samples: &edge.samples, loss: &PLAIN });
    let segments: Vec<Segment> = nodes.windows(2).map(|pair| Segment::between(problem, &pair[0], &pair[1])).collect();
    for ((pair, sums), loss) in nodes.windows(2).zip(sums(&segments)).zip(losses(&segments)) {
        let (cubic, degree) = (pair[0].cubic(&pair[1]), if pair[0].is_line() { 1 } else { 3 });
        let (mut total, mut stiffness, mut pull) = (0.0, [0.0; 7], [0.0; 4]);
        for sample in (pair[0].first..pair[1].first).map(|index| edge.samples.point(index)) {
            let t = cubic.nearest(sample, 1e-9).t;
            let (offset, normal) = (sample - cubic.eval(t), cubic.deriv().eval(t).to_vec2().normalize().turn_90());
            let basis = |power: usize, degree: usize| t.powi(power as i32) * (1.0 - t).powi((degree - power) as i32);
            total += offset.hypot2();
            (0..=2 * degree).for_each(|power| stiffness[power] += normal.x * normal.y * basis(power, 2 * degree));
            (0..=degree).for_each(|power| pull[power] += normal.dot(offset) * normal.y * basis(power, degree));
        }
        let (found, stiffnesses, pulls) = with_simd!(simd => {
            let moments = Moments::load(simd, [&sums; LANES]);
            (moments.loss[0], moments.stiffness.map(|own| own.0[1][0]), moments.pull.map(|own| own.y[0]))
        });
        assert!(loss == found && (f64::from(loss) / total - 1.0).abs() < 1e-3, "{loss} is not {total}");
        assert!((0..7).all(|power| (f64::from(stiffnesses[power]) - stiffness[power]).abs() < 2e-3));
        assert!((0..4).all(|power| (f64::from(pulls[power]) - pull[power]).abs() < 2e-3));
    }
}

#[test]
fn the_normal_equations_hold_the_gradient_of_the_loss() {
    let (nodes, edge) = drawn();
    let loss = Loss { interval_weight: 3.0, tolerance: 0.4, tip: 0.2, uneven_bend: 0.5, ..PLAIN };
    let problem = Problem { samples: &edge.samples, loss: &loss };
    for pair in nodes.windows(2) {
        let pair = moved([pair[0], pair[1]], [1.0, -0.5, 0.05, 0.1, 0.3, -0.04, -0.2, 0.1]);
        for (place, side) in equations(problem, &pair)[0].map(|row| row[SIDE]).into_iter().enumerate() {
            let at = |by: f64| loss_of(problem, &moved(pair, std::array::from_fn(|at| by * f64::from(at == place))));
            let slope = (at(2e-3) - at(-2e-3)) / 4e-3;
            assert!((slope + 2.0 * side).abs() < 0.03 * slope.abs() + 0.1, "unknown {place}: {slope} and {side}");
        }
    }
}

#[test]
fn the_elimination_in_lanes_agrees_with_a_dense_solver() {
    let (truth, edge) = drawn();
    let (nodes, problem) = (disturbed(&truth, 1.0), Problem { samples: &edge.samples, loss: &PLAIN });
    // The first joint shares an angle and a node, and the corner only a node. The chain's last three are held.
    let places = [[0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 5, 6, 7, 10, 11, 12], [13, 14, 15, 11, 12, 16, 17, 18]];
    let (mut matrix, mut side) = (DMatrix::zeros(16, 16), DVector::zeros(16));
    for (rows, places) in equations(problem, &nodes).into_iter().zip(places) {
        let free = || places.into_iter().enumerate().filter(|&(_, place)| place < 16);
        for (row, place) in free() {
            free().for_each(|(column, other)| matrix[(place, other)] += rows[row.min(column)][row.max(column)]);
            side[place] += rows[row][SIDE];
        }
    }
    let (expected, mut system) = (matrix.lu().solve(&side).unwrap(), System::default());
    system.set(&[&mut Chain::new(problem, nodes, Stop::after(1))]);
    let steps = system.steps();
    for (change, place) in steps.iter().flat_map(|step| step.changes).zip(places.into_iter().flatten()) {
        assert!((f64::from(change) - expected.get(place).unwrap_or(&0.0)).abs() < 2e-3, "{place}: {change}");
    }
    assert!((f64::from(steps.iter().map(|step| step.gain).sum::<f32>()) / expected.dot(&side) - 1.0).abs() < 1e-3);
}

#[test]
fn a_chain_returns_to_its_samples_whatever_is_fitted_beside_it() {
    let (truth, edge) = drawn();
    let problem = Problem { samples: &edge.samples, loss: &PLAIN };
    let chain = |by: f64| Chain::new(problem, disturbed(&truth, by), Stop::after(40));
    let (mut alone, mut many) =
        (chain(1.0), Vec::from_iter((0..30).map(|index| chain(if index % 3 == 0 { f64::NAN } else { 1.0 }))));
    assert!(loss_of(problem, &alone.nodes) > 5.0);
    fit(vec![&mut alone]);
    fit(many.iter_mut().collect());
    let nodes = &alone.nodes;
    assert!(loss_of(problem, nodes) < 0.01 && nodes[2].at.distance(truth[2].at) < 0.03, "{nodes:?}");
    assert!(nodes[1].arriving == nodes[1].leaving && nodes[3].at == truth[3].at);
    assert!((0..30).all(|index| index % 3 == 0 || format!("{:?}", many[index].nodes) == format!("{nodes:?}")));
}

#[test]
fn the_loss_of_one_sample_is_that_of_the_vector_code() {
    let disc = Bitmap::from_fn(90, 90, |x, y| (x as f64 - 44.3).hypot(y as f64 - 44.6) < 40.0);
    let (contours, mut edge) = (contour::find(&disc, 0, usize::MAX).unwrap(), Edge::default());
    Sampler::new(EdgeModel::of(&contours, None), None, Frame::whole([90, 90]), 1.0).sample(&contours.get(0), &mut edge);
    let loss = Loss { free_interval: 0.5, interval_weight: 5.0, ..PLAIN };
    let problem = Problem { samples: &edge.samples, loss: &loss };
    // A line that reaches past its samples, so that each has a foot on it.
    let [from, to] = [0, 30].map(|index| edge.samples.point(index));
    let mut nodes = [(from.lerp(to, -0.1), 0), (from.lerp(to, 1.1), 30)].map(|(at, first)| Node {
        at,
        first,
        kind: Kind::Line,
        ..Node::default()
    });
    straighten(&mut nodes);
    let normal = nodes[0].leaving.turn_90();
    let own = |index| problem.terms(index, normal.dot(edge.samples.point(index) - from), normal, 0.0)[0];
    let (one_by_one, together) =
        ((0..30).map(own).sum::<f64>(), losses(&[Segment::between(problem, &nodes[0], &nodes[1])]));
    assert!(one_by_one > 1.0 && (f64::from(together[0]) / one_by_one - 1.0).abs() < 1e-4, "{one_by_one} {together:?}");
}
