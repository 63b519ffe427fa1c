//! Levels the lines of text: `skew` measures their angle, and `turn` turns the finished paths.

mod skew;
#[cfg(test)]
mod tests;
mod turn;

use inkcurve_core::drawing::DrawingParts;

/// A page without lines of text is left as it is.
pub(crate) fn level(drawing: &mut DrawingParts) {
    let skew = skew::of(drawing);
    drawing.is_levelled = skew.is_some();
    if let Some(degrees) = skew.filter(|&degrees| degrees != 0.0) {
        turn::turn(drawing, -degrees);
    }
}
