//! A stroke font with any weight and contrast, with or without serifs.

use kurbo::{Affine, BezPath, Cap, Line, PathSeg, Point, Shape};

use crate::shapes::{polygon, solid, stroke};

/// In the font's units, in which y points up from the baseline.
pub const X_HEIGHT: f64 = 10.0;
/// From baseline to baseline, in the font's units. It keeps descenders clear of ascenders.
pub const LEADING: f64 = 21.0;
/// The heights at which a stem ends freely and takes a serif: descender, baseline, x-height and ascender.
const SERIF_HEIGHTS: [f64; 4] = [-4.0, 0.0, X_HEIGHT, 14.0];
/// How far a serif stands out from its stem, in the font's units. It leaves the feet of an n apart.
const SERIF_REACH: f64 = 1.2;

/// The centre lines of n h m u r o b d p q c e a s t f l k v x z y H E A T L N D P 2 7, one stroke between semicolons.
/// A stroke that is one line and not level is a stem. A bowl starts inside its stem, and leaves it at a notch.
const GLYPHS: [&str; 32] = [
    "M0 0V10;M0 6C.6 10.4 6.5 10.8 6.5 6V4;M6.5 0V5",
    "M0 0V14;M0 6C.6 10.4 6.5 10.8 6.5 6V4;M6.5 0V5",
    "M0 0V10;M0 6C.5 10.4 5.8 10.8 5.8 6V4;M5.8 0V5;M5.8 6C6.3 10.4 11.6 10.8 11.6 6V4;M11.6 0V5",
    "M6.5 0V10;M6.5 4C5.9 -.4 0 -.8 0 4V6;M0 5V10",
    "M0 0V10;M0 5C.4 8.4 2.4 9.8 5 9.2",
    "M0 5A3.7 4.5 0 0 1 7.4 5A3.7 4.5 0 0 1 0 5Z",
    "M0 0V14;M0 6C.8 10.8 7 10.6 7 5C7 -.6 .8 -.8 0 4",
    "M7 0V14;M7 6C6.2 10.8 0 10.6 0 5C0 -.6 6.2 -.8 7 4",
    "M0 -4V10;M0 6C.8 10.8 7 10.6 7 5C7 -.6 .8 -.8 0 4",
    "M7 -4V10;M7 6C6.2 10.8 0 10.6 0 5C0 -.6 6.2 -.8 7 4",
    "M6.4 8C4.6 10.5 0 9.8 0 5C0 .2 4.6 -.5 6.4 2",
    "M0 5.2H7C7 11 0 11 0 5C0 .2 4.4 -.4 6.6 1.6",
    "M6 0V5;M6 4V6.5C6 10 2.4 9.9 .5 8.4;M6 5.6C2 5.6 0 4.8 0 2.8C0 -.3 5.2 -.3 6 3.8",
    "M5.6 8.5C3.8 10 .3 9.7 .3 7.4C.3 4.6 6 5.5 6 2.7C6 .1 2 0 0 1.7",
    "M1.8 13V3C1.8 .7 3.2 .3 5.2 .8;M-.6 9.3H5",
    "M1.8 0V8;M1.8 7V11C1.8 13.4 3.4 13.8 5.4 13.3;M-.6 9.3H5",
    "M0 0V14",
    "M0 0V14;M.1 3.6L6 10;M6.4 0L2.4 5.9",
    "M0 10L3.6 .01;M3.6 .01L7.2 10",
    "M0 10L6.6 0;M0 0L6.6 10",
    "M0 9.3H6L.4 .7H6.6",
    "M0 10L3.7 .2;M2.2 -4L7.2 10",
    "M0 0V14;M9 0V14;M0 7.2H9",
    "M8 13.3H0V.7H8.2;M0 7.2H7",
    "M0 0L5.4 13.99;M5.4 13.99L10.8 0;M1.7 4.4H9.1",
    "M5 0V13.3;M0 13.3H10",
    "M0 5V14;M0 6V.7H7.6",
    "M0 0V14;M9.4 .01V14;M0 13.99L9.4 .01",
    "M0 .7V13.3H3.4C11.6 13.3 11.6 .7 3.4 .7Z",
    "M0 0V8;M0 7V13.3H3.8C9 13.3 9 6 3.8 6H0",
    "M.2 11.4C1.6 14.4 7 14 7 10.2C7 7 2.4 5 .4 .7H7.6",
    "M0 13.3H7.4C5 9.6 3.2 5 2.8 0",
];

pub struct Font {
    /// The width of an upright stroke in the font's units.
    pub stem: f64,
    /// The width of a level stroke over that of an upright one.
    pub thinness: f64,
    pub serifs: bool,
    /// Whether a serif meets its stem in a curve.
    pub brackets: bool,
}

impl Font {
    /// The overlapping outlines of a glyph at random, with y pointing down from the baseline.
    pub fn glyph(&self, rng: &mut fastrand::Rng) -> BezPath {
        // Stroking a stretched glyph with a round pen is stroking the glyph with a flat one.
        let stretch = Affine::scale_non_uniform(1.0, 1.0 / self.thinness);
        let mut glyph = BezPath::new();
        for data in GLYPHS[rng.usize(..GLYPHS.len())].split(';') {
            let path = BezPath::from_svg(data).expect("the glyphs are valid path data");
            match path.segments().collect::<Vec<_>>()[..] {
                [PathSeg::Line(line)] if line.p0.y != line.p1.y => glyph.extend(self.stem(line)),
                _ => glyph.extend(stretch.inverse() * stroke(&(stretch * path), self.stem, Cap::Butt)),
            }
        }
        solid(Affine::translate((-glyph.bounding_box().x0, 0.0)) * Affine::FLIP_Y * glyph)
    }

    /// A straight stroke with level ends. One that rises to the right is thin, as a broad nib draws it.
    fn stem(&self, line: Line) -> BezPath {
        let lean = (line.p1.x - line.p0.x) / (line.p1.y - line.p0.y);
        let half = self.stem / 2.0 * lean.hypot(1.0) * if lean > 0.0 { self.thinness } else { 1.0 };
        let corners = [(line.p0, -half), (line.p0, half), (line.p1, half), (line.p1, -half)];
        let mut path = polygon(&corners.map(|(end, offset)| Point::new(end.x + offset, end.y)), || 0.0);
        for (end, other) in [(line.p0, line.p1), (line.p1, line.p0)] {
            if self.serifs && SERIF_HEIGHTS.contains(&end.y) {
                let inward = (other.y - end.y).signum();
                path.extend(solid(Affine::new([1.0, 0.0, lean * inward, inward, end.x, end.y]) * self.serif(half)));
            }
        }
        path
    }

    /// The serif at the foot of an upright stem that reaches `half` to either side of the origin.
    fn serif(&self, half: f64) -> BezPath {
        let (tip, slab) = (half + SERIF_REACH, 0.8 * self.stem * self.thinness.min(0.7));
        let top = slab + SERIF_REACH;
        let bracket = format!("Q{half} {slab} {half} {top}H-{half}Q-{half} {slab} -{tip} {slab}");
        let upper = if self.brackets { bracket } else { format!("H-{tip}") };
        BezPath::from_svg(&format!("M-{tip} 0H{tip}V{slab}{upper}Z")).expect("the serif is valid path data")
    }
}
