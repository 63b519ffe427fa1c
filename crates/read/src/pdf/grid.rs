//! Chooses the pixels of a page: those of its scan, so that the scan is not resampled.

use std::rc::Rc;

use inkcurve_core::Resolution;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::Result;
use kurbo::{Affine, Rect, Vec2};

use super::image::{Image, ROUNDING, UNIT_SQUARE, orientation, skew};
use super::scan;
use super::scene::{BLACK, Kind, Mark, Scene, scales};
use crate::limits::Limits;

const POINTS_PER_INCH: f64 = 72.0;
/// Dots per inch for a page that is no scan. With smoothed edges, that resolves the smallest print.
const RENDERED_DPI: f64 = 300.0;
/// Beside text or graphics, images are a scan if they have one of these shares of the sheet at its dots per inch.
/// The first admits a photograph placed at a pixel to the point, and the second no figure made for a screen.
const LEAST_SCAN: [(f64, f64); 2] = [(0.5, 70.0), (0.1, 99.0)];
/// Points by which the sheet may cut a scan without cropping it, as writers round its size to whole points.
pub(super) const SHEET_ROUNDING: f64 = 1.0 + ROUNDING;
/// The slope up to which a scan only lies askew, and is taken as it is stored: 5°.
const SLIGHT_SLOPE: f64 = 0.0875;

pub(super) struct Grid {
    /// From the sheet.
    pub to_pixels: Affine,
    pub width: usize,
    pub height: usize,
    pub resolution: Option<Resolution>,
    /// The scan has two levels, so nothing is smoothed, and the page can stay at one bit a pixel.
    pub is_bilevel: bool,
}

impl Grid {
    pub fn of_sheet(sheet: Rect, limits: &Limits) -> Result<Self> {
        let to_pixels = Affine::scale(RENDERED_DPI / POINTS_PER_INCH);
        Self::new(to_pixels, to_pixels.transform_rect_bbox(sheet), false, limits)
    }

    /// None if the page is no scan. Strips are moved to their exact places.
    ///
    /// If a page that is no scan `can_stay` as it is, a figure on less than half of it does not make it one.
    pub fn of_scan(scene: &mut Scene, can_stay: bool, limits: &Limits) -> Result<Option<Self>> {
        let (sheet, has_vectors) = (scene.sheet, scene.has_vectors() || scene.has_kept_text);
        let (mut images, mut others) = (Vec::new(), Vec::new());
        for (kind, visible) in scene.leaves() {
            match kind {
                Kind::Image(image) if !image.is_glyph => images.push((image, visible)),
                _ => others.push(visible),
            }
        }
        let Some(main) = scan::main_image(&mut images) else { return Ok(None) };
        scan::join_strips(&mut images, main);
        let frame = scan::to_pixels(images[main].0);
        let [across, down] = scales(frame.inverse()).map(f64::recip);
        let (cover, dpi) = (scan::cover(&images) / sheet.area(), (across * down).sqrt() * POINTS_PER_INCH);
        let least = if can_stay { &LEAST_SCAN[..1] } else { &LEAST_SCAN };
        if has_vectors && !least.iter().any(|&(least_cover, least_dpi)| cover >= least_cover && dpi >= least_dpi) {
            return Ok(None);
        }
        let [a, b, c, d, ..] = frame.inverse().as_coeffs().map(f64::abs);
        if b > SLIGHT_SLOPE * a || c > SLIGHT_SLOPE * d {
            let to_pixels = Affine::scale(across.max(down));
            return Self::new(to_pixels, to_pixels.transform_rect_bbox(sheet), false, limits).map(Some);
        }

        // The margins are left out, unless something shows there or a clip has made them.
        let bounds = |image: &Image, frame: Affine| (frame * image.placement).transform_rect_bbox(UNIT_SQUARE);
        let pictured =
            images.iter().map(|(image, _)| bounds(image, frame)).reduce(|a, b| a.union(b)).unwrap_or_default();
        let slack = Vec2::new(across, down) * SHEET_ROUNDING;
        let is_beside =
            |visible: &Rect| !pictured.inflate(slack.x, slack.y).contains_rect(frame.transform_rect_bbox(*visible));
        let is_clipped = |(image, visible): &scan::Shown| {
            !visible.inset(SHEET_ROUNDING).contains_rect(bounds(image, Affine::IDENTITY).intersect(sheet))
        };
        let has_margins = others.iter().any(is_beside) || images.iter().any(is_clipped);
        let whole = frame.transform_rect_bbox(sheet);
        let side = |pictured: f64, whole: f64, inward_slack: f64| {
            let margin = (pictured - whole) / inward_slack;
            if margin < -1.0 || margin > 1.0 && has_margins { whole } else { pictured }
        };
        let extent = Rect::new(
            side(pictured.x0, whole.x0, slack.x),
            side(pictured.y0, whole.y0, slack.y),
            side(pictured.x1, whole.x1, -slack.x),
            side(pictured.y1, whole.y1, -slack.y),
        );
        Self::new(frame, extent, images[main].0.finest().is_some_and(Raster::is_bilevel), limits).map(Some)
    }

    fn new(frame: Affine, extent: Rect, is_bilevel: bool, limits: &Limits) -> Result<Self> {
        let extent = extent.round();
        let [width, height] = [extent.width(), extent.height()].map(|side| (side as u64).max(1));
        let (width, height) = limits.check_size(width, height)?;
        let [x, y] = scales(frame.inverse()).map(|pixel| dots_per_inch(POINTS_PER_INCH / pixel));
        let to_pixels = frame.then_translate(-extent.origin().to_vec2());
        Ok(Self { to_pixels, width, height, resolution: Resolution::new(x, y), is_bilevel })
    }

    /// The decoded image itself, if the page shows all of it and nothing else.
    pub fn take_plain_scan(&self, scene: &mut Scene) -> Option<Raster> {
        let [Mark { bounds, kind: Kind::Image(image) }] = &mut scene.marks[..] else { return None };
        let placement = self.to_pixels * image.placement;
        let (orientation, _) = orientation(placement);
        let [width, height] = [self.width, self.height].map(|side| side as f64);
        let is_whole = scene.sheet.inset(SHEET_ROUNDING).contains_rect(*bounds)
            && placement.transform_rect_bbox(UNIT_SQUARE).round() == Rect::new(0.0, 0.0, width, height)
            && skew(placement) < scan::MOST_SKEW
            && image.turned_size(orientation) == [width, height];
        let page = match (&mut image.raster.pixels, &mut image.raster.mask, image.colour) {
            (page, None, _) | (None, page, BLACK) if is_whole => page.take(),
            _ => None,
        };
        Some(orientation.apply(Rc::unwrap_or_clone(page?)))
    }
}

/// Sizes in a PDF are rounded, so a value very near a whole number means that number.
fn dots_per_inch(measured: f64) -> f64 {
    /// As a share: 0.03 mm on A4.
    const ROUNDING: f64 = 1e-4;
    if (measured - measured.round()).abs() < ROUNDING * measured { measured.round() } else { measured }
}
