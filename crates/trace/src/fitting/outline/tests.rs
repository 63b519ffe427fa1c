use kurbo::{ParamCurve, Point, Vec2};

use super::*;
use crate::edges::sampling::tests::edge_of;
use crate::edges::sampling::{EdgeModel, Frame, LinePoint, Sampler};
use crate::fitting::cost::Weights;
use crate::fitting::solver::node::Kind;

/// The nodes for a 1-bit shape, on its page. `inside` is given the offset from the page's middle.
fn fitted(inside: impl Fn(Vec2) -> bool) -> Vec<Node> {
    let edge = edge_of(|point| if inside(point - Point::new(100.2, 99.9)) { 0.0 } else { 255.0 });
    let (origin, costs) = (edge.local(Point::new(100.2, 99.9)).to_vec2(), [Cost::new(&edge, &Weights::FITTED)]);
    let outlines = fit(std::slice::from_ref(&edge), &costs, Method::Auto);
    outlines[0].nodes.iter().map(|&node| Node { at: node.at - origin, ..node }).collect()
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
    let cost = Cost::new(&edge, &Weights::FITTED);
    let mut outline = Outline::new(&edge, &cost, Vec::new());
    fit_chains(&mut [&mut outline]);
    let right = outline.loss() + outline.penalty();
    outline.along(|nodes| edits::split(nodes, &edge.samples, 0, 50));
    window::sweep(&mut [&mut outline], 0, chain::measure);
    search::run(&mut [&mut outline]);
    let known = outline.loss();
    assert!(outline.len() == 4 && outline.nodes.iter().all(Node::is_line));
    window::sweep(&mut [&mut outline], 0, chain::measure);
    assert!((outline.loss() - known).abs() < 0.1 && known + outline.penalty() < right + 0.1);
}

#[test]
fn an_edge_gets_the_same_nodes_alone_and_among_others() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut blob = |radius: f64| {
        let offset = |point: Point| point - Point::new(100.0, 100.0);
        edge_of(|at| {
            255.0
                * f64::from(
                    offset(at).length() > radius * (1.0 + 0.3 * (5.0 * offset(at).atan2()).sin()) + 0.4 * random.f64(),
                )
        })
    };
    let edges = [4.0, 9.0, 14.0, 25.0, 60.0].map(&mut blob);
    let costs = edges.each_ref().map(|edge| Cost::new(edge, &Weights::FITTED));
    for (index, outline) in fit(&edges, &costs, Method::Auto).into_iter().enumerate() {
        let alone = fit(&edges[index..=index], &costs[index..=index], Method::Auto);
        assert_eq!(format!("{:?}", alone[0].nodes), format!("{:?}", outline.nodes));
    }
}

#[test]
fn a_turned_tangent_unsettles_the_segment_before_the_window() {
    let edge = edge_of(|at| at.distance(Point::new(100.0, 100.0)) * 3.0);
    let nodes = (0..8).map(|first| Node { first, is_settled: true, ..Node::default() }).collect();
    let cost = Cost::new(&edge, &Weights::FITTED);
    let mut outline = Outline::new(&edge, &cost, nodes);
    let mut window = window::Window::new(&outline, window::Place::around(&outline, 0, 0, 1).0);
    window.chain.nodes[0].set_tangent(Vec2::new(0.0, 1.0));
    window::commit(&mut [&mut outline], vec![window]);
    let unsettled: Vec<usize> = outline.nodes.iter().filter(|node| !node.is_settled).map(|node| node.first).collect();
    assert_eq!(unsettled, [7, 0, 1, 2, 6]);
}

#[test]
fn an_open_chain_has_just_its_own_segments_and_loose_ends_move_across_it() {
    let corner = |step: u32| Point::new(f64::from(step.min(60)) + 20.0, f64::from(step.max(60)) - 40.0);
    let mut points: Vec<LinePoint> = (0..=100).map(|step| LinePoint::measured(corner(step))).collect();
    (points[0].at.y, points[100].at.x) = (20.5, 80.5);
    let edge = Sampler::new(EdgeModel::default(), None, Frame::whole([100; 2]), 1.0).line(&points, false, 0.0);
    let costs = [Cost::new(&edge, &Weights::FITTED)];
    let [outline] = &fit(std::slice::from_ref(&edge), &costs, Method::Auto)[..] else { panic!("one edge") };
    assert!(!outline.is_closed() && outline.len() == 2 && outline.nodes.iter().all(Node::is_line));
    for (at, step) in [0, 60, 100].into_iter().enumerate() {
        assert!(edge.to_page(outline.node(at as isize).at).distance(corner(step)) < 0.1, "{at}");
    }
    assert_eq!((outline.node(-1).at, outline.node(3).at), (outline.node(0).at, outline.node(2).at));
}

#[test]
fn a_hairline_gets_a_cap_at_the_end_where_its_split_begins() {
    let edge = edge_of(|at| {
        let is_on = (at.y - 100.5 - (0.2 * (at.x - 100.0)).round()).abs() < 0.5 && (at.x - 100.0).abs() < 30.0;
        255.0 * f64::from(!is_on)
    });
    let costs = [Cost::new(&edge, &Weights::FITTED)];
    let nodes = fit(std::slice::from_ref(&edge), &costs, Method::Auto).remove(0).nodes;
    assert!(nodes.len() == 4 && nodes.iter().filter(|node| node.kind == Kind::DigitalLine).count() == 2, "{nodes:?}");
}
