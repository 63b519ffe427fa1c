//! Where borders meet, to a fraction of a pixel.
//!
//! The borders' paths all end at one point, which the fit cannot move. At the pixel corner it would bend each of them
//! by up to a stair, so it is put where the lines through their first steps come nearest to meeting.

use inkcurve_core::drawing::GRID;
use kurbo::Vec2;

use super::{Graph, Side};
use crate::edges::contour::{OpenEnds, Step};
use crate::edges::sampling::{is_square_border, straight_steps};

/// Pixels, along each axis. Within half a pixel of its corner, a junction is clear of all other borders.
const FARTHEST: f64 = 0.4;
/// Pixels. A smaller tolerance asks for the pixels' own corners.
const LEAST_TOLERANCE: f64 = 0.6;
/// Steps. A shorter border tells no direction, and has no room to give.
const SHORTEST_ARM: usize = 3;
/// Steps. More would not place a line better.
const LONGEST_ARM: usize = 64;
/// The weight of the pixel corner, where each step of a line weighs 1.
const CORNER_WEIGHT: f64 = 1.0;
/// Pixels. Cutting a corner of a piece this small would take much of its area.
pub(crate) const LARGEST_TINY_PIECE: u64 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Junction {
    pub corner: [i32; 2],
    /// For each of [`Step::ALL`], the side that leaves by it.
    pub arms: [Option<Side>; 4],
}

impl Graph {
    /// Tells each open border where it ends, and how it is to be drawn.
    pub(super) fn place_ends(&mut self, tolerance: f64) {
        let is_tiny = |&piece: &u32| self.pieces.get(piece as usize).is_some_and(|own| own.area <= LARGEST_TINY_PIECE);
        let is_square: Vec<bool> = (0..self.ends.len())
            .map(|index| {
                self.pieces_beside[index].iter().any(is_tiny) || is_square_border(self.borders.get(index).steps)
            })
            .collect();
        let shift = |junction| if tolerance < LEAST_TOLERANCE { Vec2::ZERO } else { self.shift(junction, &is_square) };
        let shifts: Vec<Vec2> = self.junctions.iter().map(shift).collect();

        let mut perimeters = vec![0; self.pieces.len()];
        for ring in &self.rings {
            let lengths = ring.sides.iter().map(|side| self.borders.get(side.border as usize).steps.len());
            perimeters[ring.piece as usize] += lengths.sum::<usize>();
        }
        let width = |piece: u32| match self.pieces.get(piece as usize) {
            Some(own) => 2.0 * own.area as f64 / perimeters[piece as usize] as f64,
            None => f64::MAX,
        };
        let open =
            self.ends.iter().zip(&self.pieces_beside).zip(is_square).map(|((ends, pieces), is_square)| OpenEnds {
                shifts: ends.map(|junction| shifts[junction as usize]),
                stroke_width: width(pieces[0]).min(width(pieces[1])),
                is_square,
            });
        self.borders.open = open.collect();
    }

    /// From the pixel corner to the junction, in whole steps of the output grid.
    fn shift(&self, junction: &Junction, is_square: &[bool]) -> Vec2 {
        // The normal equations of the squared distances from the lines and from the corner.
        let ([mut xx, mut xy, mut yy], mut sum, mut is_free) =
            ([CORNER_WEIGHT, 0.0, CORNER_WEIGHT], Vec2::ZERO, [true; 2]);
        for (step, arm) in Step::ALL.into_iter().zip(junction.arms).filter_map(|(step, arm)| Some((step, arm?))) {
            let steps = self.borders.get(arm.border as usize).steps;
            if steps.len() < SHORTEST_ARM {
                return Vec2::ZERO;
            }
            if is_square[arm.border as usize] {
                is_free[usize::from(!step.is_upright())] = false;
                continue;
            }
            let outward =
                |index: usize| if arm.is_reversed { steps[steps.len() - 1 - index].turned(2) } else { steps[index] };
            let straight = straight_steps((0..steps.len().min(LONGEST_ARM)).map(outward));
            // A curve's stairs pass for straight until it has bent by a pixel. Along half of them it bends by a
            // quarter.
            let count = if straight + 1 >= steps.len() { straight } else { straight.div_ceil(2) };
            let ((through, normal), weight) = (line((0..count).map(outward)), (count - 1) as f64);
            [xx, xy, yy] = [
                xx + weight * normal.x * normal.x,
                xy + weight * normal.x * normal.y,
                yy + weight * normal.y * normal.y,
            ];
            sum += normal * (weight * normal.dot(through));
        }
        let [x, y] = match is_free {
            [true, true] => [yy * sum.x - xy * sum.y, xx * sum.y - xy * sum.x].map(|own| own / (xx * yy - xy * xy)),
            [true, false] => [sum.x / xx, 0.0],
            [false, true] => [0.0, sum.y / yy],
            [false, false] => [0.0; 2],
        }
        .map(|pixels| (pixels.clamp(-FARTHEST, FARTHEST) * GRID).round() / GRID);
        Vec2::new(x, y)
    }
}

/// A point and the unit normal of the line of least squares through the midpoints of some steps from the origin.
fn line(steps: impl Iterator<Item = Step>) -> (Vec2, Vec2) {
    let (mut at, mut count, mut sum, mut squares) = (Vec2::ZERO, 0.0, Vec2::ZERO, Vec2::ZERO);
    // As a complex number, the square of a vector has twice its angle, whichever way it points.
    let square = |Vec2 { x, y }: Vec2| Vec2::new(x * x - y * y, 2.0 * x * y);
    for [dx, dy] in steps.map(Step::offset) {
        let step = Vec2::new(dx.into(), dy.into());
        (count, sum, squares) = (count + 1.0, sum + at + step / 2.0, squares + square(at + step / 2.0));
        at += step;
    }
    (sum / count, Vec2::from_angle((squares - square(sum) / count).atan2() / 2.0).turn_90())
}
