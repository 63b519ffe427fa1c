//! What a page paints, from the bottom up, in points on the upright sheet with y down.

use std::ops::RangeInclusive;
use std::rc::Rc;

use hayro_interpret::encode::EncodedShadingPattern;
use hayro_interpret::{BlendMode, FillRule, MaskType};
use kurbo::{Affine, BezPath, PathEl, Rect, Shape, Stroke, Vec2};

use super::image::{Image, ROUNDING};

pub(super) const BLACK: [u8; 4] = [0, 0, 0, 255];
pub(super) const WHITE: [u8; 4] = [255; 4];

pub(super) struct Scene {
    pub sheet: Rect,
    /// From the page's own space.
    pub to_sheet: Affine,
    /// Whether visible text lies over the marks, and is left out of them.
    pub has_kept_text: bool,
    pub marks: Vec<Mark>,
}

pub(super) struct Mark {
    /// Nothing is painted outside it.
    pub bounds: Rect,
    pub kind: Kind,
}

pub(super) enum Kind {
    /// The colour is red, green, blue and alpha.
    Path {
        path: BezPath,
        transform: Affine,
        style: Style,
        colour: [u8; 4],
    },
    Image(Image),
    /// It fills the mark's bounds.
    Shading(Box<EncodedShadingPattern>),
    Tiles(Tiles),
    Group(Effect, Vec<Mark>),
}

pub(super) enum Style {
    Fill(FillRule),
    Stroke(Box<Stroke>),
}

/// Copies of a pattern's cell, each shifted by whole multiples of the two steps.
pub(super) struct Tiles {
    pub cell: Rc<[Mark]>,
    pub steps: [Vec2; 2],
    pub multiples: [RangeInclusive<i32>; 2],
}

pub(super) enum Effect {
    Clip(BezPath, FillRule),
    /// The marks are painted on a transparent layer, which is then laid over what is there.
    Layer {
        opacity: f32,
        blend_mode: BlendMode,
        mask: Option<Rc<Mask>>,
    },
}

/// Marks whose luma or alpha becomes the alpha of others.
pub(super) struct Mask {
    pub marks: Vec<Mark>,
    pub kind: MaskType,
    pub backdrop: [u8; 4],
    /// The alpha for each level.
    pub transfer: [u8; 256],
}

impl Scene {
    /// Leaves out what cannot show, so that a scan over its recognised text is a plain scan.
    pub fn new(sheet: Rect, to_sheet: Affine, mut marks: Vec<Mark>) -> Self {
        let is_cover = |mark: &Mark| matches!(&mark.kind, Kind::Image(image) if image.fills_its_bounds());
        let covers = marks.iter().enumerate().filter(|(_, mark)| is_cover(mark));
        if let Some((index, cover)) = covers.max_by(|(_, a), (_, b)| a.bounds.area().total_cmp(&b.bounds.area())) {
            let (covered, above) = (cover.bounds.inset(ROUNDING), marks.split_off(index));
            marks.retain(|mark| !covered.contains_rect(mark.bounds.intersect(sheet)));
            marks.extend(above);
        }
        let white = marks.iter().take_while(|mark| matches!(mark.kind, Kind::Path { colour: WHITE, .. })).count();
        marks.drain(..white);
        Self { sheet, to_sheet, has_kept_text: false, marks }
    }

    /// Whether anything but pictures and rectangular clips shapes the page.
    pub fn has_vectors(&self) -> bool {
        fn any(marks: &[Mark]) -> bool {
            marks.iter().any(|mark| match &mark.kind {
                Kind::Image(image) => image.is_glyph,
                Kind::Group(Effect::Clip(path, _), marks) => rectangle(path).is_none() || any(marks),
                Kind::Group(Effect::Layer { mask, .. }, marks) => {
                    any(marks) || mask.as_ref().is_some_and(|mask| any(&mask.marks))
                }
                _ => true,
            })
        }
        any(&self.marks)
    }

    /// The marks that are no groups, each with the part of its bounds that the clips leave.
    pub fn leaves(&mut self) -> Vec<(&mut Kind, Rect)> {
        fn collect<'scene>(marks: &'scene mut [Mark], clip: Rect, leaves: &mut Vec<(&'scene mut Kind, Rect)>) {
            for Mark { bounds, kind } in marks {
                match (kind, bounds.intersect(clip)) {
                    (_, visible) if visible.is_zero_area() => {}
                    (Kind::Group(_, marks), visible) => collect(marks, visible, leaves),
                    leaf => leaves.push(leaf),
                }
            }
        }
        let mut leaves = Vec::new();
        collect(&mut self.marks, self.sheet, &mut leaves);
        leaves
    }
}

impl Tiles {
    /// The shifts of the copies that may reach into an area.
    pub fn shifts_within(&self, area: Rect) -> impl Iterator<Item = Vec2> {
        let [across, down] = self.steps;
        let cell = self.cell.iter().map(|mark| mark.bounds).reduce(|a, b| a.union(b)).unwrap_or_default();
        let shifts = Rect::new(area.x0 - cell.x1, area.y0 - cell.y1, area.x1 - cell.x0, area.y1 - cell.y0);
        let reach = Affine::new([across.x, across.y, down.x, down.y, 0.0, 0.0]).inverse().transform_rect_bbox(shifts);
        let within = |all: &RangeInclusive<i32>, low: f64, high: f64| {
            *all.start().max(&(low.ceil() as i32))..=*all.end().min(&(high.floor() as i32))
        };
        let columns = within(&self.multiples[0], reach.x0, reach.x1);
        let row = move |row| columns.clone().map(move |column| across * f64::from(column) + down * f64::from(row));
        within(&self.multiples[1], reach.y0, reach.y1).flat_map(row)
    }
}

impl Effect {
    /// The marks under this effect: one group, or the marks themselves if it changes nothing.
    /// With `isolates`, a layer always keeps blending from reaching what lies under it.
    pub fn applied(self, marks: Vec<Mark>, isolates: bool) -> Vec<Mark> {
        let Some(whole) = marks.iter().map(|mark| mark.bounds).reduce(|a, b| a.union(b)) else { return marks };
        let bounds = match &self {
            Self::Clip(path, _) if rectangle(path).is_some_and(|clip| clip.inset(ROUNDING).contains_rect(whole)) => {
                return marks;
            }
            Self::Clip(path, _) => whole.intersect(path.bounding_box()),
            Self::Layer { opacity: 1.0.., blend_mode: BlendMode::Normal, mask: None } if !isolates => return marks,
            Self::Layer { opacity: ..=0.0, .. } => Rect::ZERO,
            Self::Layer { .. } => whole,
        };
        if bounds.is_zero_area() { Vec::new() } else { vec![Mark { bounds, kind: Kind::Group(self, marks) }] }
    }
}

/// The rectangle along the axes that a path is, if it is one.
pub(super) fn rectangle(path: &BezPath) -> Option<Rect> {
    use PathEl::{ClosePath, LineTo, MoveTo};
    let &[MoveTo(a), LineTo(b), LineTo(c), LineTo(d), ClosePath] = path.elements() else { return None };
    let is_across_first = a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x;
    let is_down_first = a.x == b.x && b.y == c.y && c.x == d.x && d.y == a.y;
    (is_across_first || is_down_first).then(|| Rect::from_points(a, c))
}

/// The shift and scale that take one rectangle to another.
pub(super) fn mapping(from: Rect, to: Rect) -> Affine {
    let scale = Affine::scale_non_uniform(to.width() / from.width(), to.height() / from.height());
    Affine::translate(to.origin().to_vec2()) * scale * Affine::translate(-from.origin().to_vec2())
}

/// The lengths to which a transform takes the unit vectors along x and y.
pub(super) fn scales(transform: Affine) -> [f64; 2] {
    let [a, b, c, d, ..] = transform.as_coeffs();
    [a.hypot(b), c.hypot(d)]
}
