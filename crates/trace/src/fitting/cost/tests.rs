use fearless_simd::prelude::*;
use inkcurve_core::vector::{Lanes, with_simd};

use super::*;
use crate::edges::sampling::tests::edge_through;

fn cost(change: impl Fn(&mut Edge)) -> Cost {
    let mut edge = edge_through(&[kurbo::Point::ZERO]);
    edge.model.correlation = 1.0;
    change(&mut edge);
    Cost::new(&edge, &Weights::FITTED)
}

#[test]
fn penalties_grow_with_each_source_of_error_and_never_jump() {
    let sources: [fn(&mut Edge, f32); 5] = [
        |edge, amount| edge.model.stairs = amount,
        |edge, amount| edge.model.noise = 0.2 * amount,
        |edge, amount| edge.model.blur = 2.0 * amount,
        |edge, amount| (edge.model.noise, edge.model.correlation) = (0.05, 1.0 + 4.0 * amount),
        |edge, amount| edge.tolerance = 1.0 + 0.1 * f64::from(amount),
    ];
    for source in sources {
        let lines: Vec<f64> =
            (0..=200_u8).map(|step| cost(|edge| source(edge, f32::from(step) / 200.0)).penalties.line).collect();
        assert!(lines.windows(2).all(|pair| pair[0] < pair[1] && pair[1] < 1.15 * pair[0]), "{lines:?}");
    }
}

#[test]
fn eight_corners_cost_what_each_does_alone() {
    let penalties = cost(|edge| (edge.model.stairs, edge.stroke_width) = (1.0, 3.0)).penalties;
    let (turns, lengths) = ([0.0, 0.1, 0.5, 0.7, 1.5, 2.1, 3.0, 4.0], [0.0, 900.0, 4.0, 50.0, 1.0, 20.0, 9.0, 1e4]);
    for cubics in 0..3 {
        let all = with_simd!(simd => {
            penalties.corners(cubics, Lanes::load_array(simd, turns), penalties.cramped_by(Lanes::load_array(simd, lengths).sqrt())).to_array()
        });
        for lane in 0..8 {
            assert!(
                (f64::from(all[lane]) - penalties.corner(cubics, turns[lane].into(), lengths[lane].into())).abs()
                    < 1e-5
            );
        }
    }
}
