//! The steps of sharing, each alone. `tests/tracing/sharing.rs` tests the whole.

use inkcurve_core::bitmap::Bitmap;

use super::average::Average;
use super::copy::Copy;
use super::mean::{Loop, Vector};
use super::noise::Noise;
use super::shapes::Shapes;
use super::signature::Sides;
use super::{FEWEST_COPIES, groups};
use crate::edges::contour::{self, Contours};
use crate::edges::sampling::{EdgeModel, Frame, Sampler};
use crate::fitting::cost::Weights;

const CELL: usize = 40;

/// The middle of a cell, which lies differently on the grid in each.
fn middle(cell: usize) -> Vector {
    Vector::new(20.0 + (0.618 * cell as f32).fract(), 20.0 + (0.271 * cell as f32).fract())
}

/// A row of cells. `is_ink` gets the cell, and a pixel's centre from its middle.
fn row(cells: usize, is_ink: impl Fn(usize, Vector) -> bool) -> (Contours, Sampler<'static>) {
    let is_set =
        |x: usize, y: usize| is_ink(x / CELL, Vector::new((x % CELL) as f32 + 0.5, y as f32 + 0.5) - middle(x / CELL));
    let contours = contour::find(&Bitmap::from_fn(cells * CELL, CELL, is_set), 0, usize::MAX).unwrap();
    let frame = Frame::whole([(cells * CELL) as u32, CELL as u32]);
    let sampler = Sampler::new(EdgeModel::of(&contours, None), None, frame, 1.0);
    (contours, sampler)
}

fn in_ellipse(at: Vector, [wide, high]: [f32; 2]) -> bool {
    (at.x / wide).hypot(at.y / high) < 1.0
}

#[test]
fn moments_are_those_of_the_pixels() {
    let is_ink = |x: usize, y: usize| {
        (3..15).contains(&x) && (2..22).contains(&y) && !((5..8).contains(&x) && (4..9).contains(&y))
    };
    let contours = contour::find(&Bitmap::from_fn(30, 30, is_ink), 0, usize::MAX).unwrap();
    let moments = Sides::default().read(contours.iter()).moments();
    let pixels = Vec::from_iter((0..900).map(|at| [at % 30, at / 30]).filter(|&[x, y]| is_ink(x, y)));
    for (axis, start) in [3.0, 2.0].into_iter().enumerate() {
        let mean = |of: &dyn Fn(f32) -> f32| {
            pixels.iter().map(|at| of(at[axis] as f32 + 0.5)).sum::<f32>() / pixels.len() as f32
        };
        let centre = mean(&|at| at);
        assert!((moments.centroid[axis] + start - centre).abs() < 1e-3);
        assert!((moments.spread[axis].powi(2) - mean(&|at| (at - centre).powi(2)) - 1.0 / 12.0).abs() < 1e-2);
    }
    assert_eq!(moments.holes, 1);
}

#[test]
fn shapes_of_one_size_are_grouped_by_where_their_ink_lies() {
    // A ring that is open to the left, and one that is open to the right, have the same spreads.
    let is_open = |cell: usize, at: Vector| at.y.abs() < 3.0 && (at.x > 0.0) == cell.is_multiple_of(2);
    let (contours, sampler) = row(30, |cell, at| (6.0..9.5).contains(&at.norm()) && !is_open(cell, at));
    let shapes = Shapes::of(&contours, &sampler);
    let groups = groups::of(&shapes, FEWEST_COPIES);
    assert_eq!(groups.len(), 2);
    for group in groups {
        let cells = Vec::from_iter(
            group.members.iter().map(|shape| shapes.contours(shape).next().unwrap().start[0] as usize / CELL),
        );
        assert!(cells.len() > 10 && cells.iter().all(|cell| cell % 2 == cells[0] % 2), "{cells:?}");
    }
}

#[test]
fn a_loop_has_two_even_vertices_to_a_pixel() {
    let own = Loop::along(&[[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]].map(Vector::from)).unwrap();
    assert_eq!((own.len(), own.centre), (40, Vector::new(3.0, 2.0)));
    assert_eq!(own.vertex(15), [Vector::new(6.0, 1.5), Vector::y()]);
    assert!(Loop::along(&[Vector::zeros(); 3]).is_none());
}

#[test]
fn the_mean_and_each_place_are_found_to_a_fraction_of_a_pixel() {
    let (contours, sampler) = row(60, |_, at| in_ellipse(at, [9.3, 6.1]));
    let shapes = Shapes::of(&contours, &sampler);
    let (group, noise) =
        (groups::of(&shapes, FEWEST_COPIES).remove(0).members, Noise::of(&sampler.model, &Weights::FITTED));
    let mut copies = Vec::from_iter(group.iter().map(|_| Copy::default()));
    let average = Average::of(&group, &shapes, &mut copies, &noise).unwrap();

    let offset = |copy: &Copy| {
        let place = Vector::from(copy.place(kurbo::Vec2::ZERO).map(|steps| steps as f32 / 100.0));
        Vector::new(place.x % CELL as f32, place.y) - middle(place.x as usize / CELL)
    };
    let origin = copies.iter().map(offset).sum::<Vector>() / copies.len() as f32;
    assert!(copies.iter().all(|copy| (offset(copy) - origin).norm() < 0.2 && copy.misfit <= average.most_misfit));
    for at in average.improved.loops[0].points().map(|point| Vector::from(point) + origin) {
        assert!(in_ellipse(at, [9.3 + 0.15, 6.1 + 0.15]) && !in_ellipse(at, [9.3 - 0.15, 6.1 - 0.15]), "{at}");
    }
}
