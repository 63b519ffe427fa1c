//! Shadings and tiling patterns as marks.

use std::rc::Rc;

use hayro_interpret::pattern::{Pattern, TilingPattern};
use hayro_interpret::{BlendMode, CacheKey, FillRule};
use kurbo::{Affine, Rect, Vec2};

use super::Recorder;
use crate::pdf::image::ROUNDING;
use crate::pdf::scene::{Effect, Kind, Mark, Tiles};

/// Running a pattern's cell takes about as long as this many segments of a path.
const SEGMENTS_PER_CELL: f64 = 32.0;

impl Recorder<'_> {
    /// Paints a pattern over at least the bounds.
    pub(super) fn pattern(&mut self, pattern: &Pattern, bounds: Rect, is_stroke: bool) {
        let bounds = bounds.intersect(self.region);
        match pattern {
            Pattern::Shading(shading) => {
                let marks = self.nested(|recorder| recorder.add(bounds, Kind::Shading(shading.encode().into())));
                self.marks.extend(match shading.shading.clip_path.clone() {
                    Some(clip) => Effect::Clip(clip, FillRule::NonZero).applied(marks, false),
                    None => marks,
                });
            }
            Pattern::Tiling(tiling) if tiling.matrix.determinant().is_normal() => {
                self.layer(tiling.opacity, None, BlendMode::Normal, |recorder| {
                    recorder.tile(tiling, bounds, is_stroke)
                });
            }
            Pattern::Tiling(_) => {}
        }
    }

    fn tile(&mut self, tiling: &TilingPattern, bounds: Rect, is_stroke: bool) {
        // Tiles that reach into the bounds only through rounding are left out.
        let inset = ROUNDING.min(bounds.size().min_side() / 4.0);
        let (area, cell) = (tiling.matrix.inverse().transform_rect_bbox(bounds.inset(-inset)), tiling.bbox.abs());
        let [across, down] = [tiling.x_step, tiling.y_step].map(|step| f64::from(step.abs()));
        let columns = ((area.x0 - cell.x1) / across).ceil() as i32..=((area.x1 - cell.x0) / across).floor() as i32;
        let rows = ((area.y0 - cell.y1) / down).ceil() as i32..=((area.y1 - cell.y0) / down).floor() as i32;
        if columns.start() == columns.end() && rows.start() == rows.end() {
            // A single tile is painted like any other content, as it may be the scan.
            let shift = Affine::translate((f64::from(*columns.start()) * across, f64::from(*rows.start()) * down));
            let marks = self.cell(tiling, tiling.matrix * shift, is_stroke);
            return self.marks.extend(marks);
        }
        let key = tiling.cache_key() ^ u128::from(is_stroke);
        let cell = match self.cells.get(&key) {
            Some(cell) => cell.clone(),
            None => Rc::from(self.cell(tiling, tiling.matrix, is_stroke)),
        };
        self.cells.insert(key, cell.clone());
        let [a, b, c, d, ..] = tiling.matrix.as_coeffs();
        let steps = [Vec2::new(a, b) * across, Vec2::new(c, d) * down];
        if !(cell.is_empty() || columns.is_empty() || rows.is_empty()) {
            self.add(bounds, Kind::Tiles(Tiles { cell, steps, multiples: [columns, rows] }));
        }
    }

    fn cell(&mut self, tiling: &TilingPattern, transform: Affine, is_stroke: bool) -> Vec<Mark> {
        self.spend(SEGMENTS_PER_CELL);
        let outer = std::mem::replace(&mut self.region, transform.transform_rect_bbox(tiling.bbox));
        let marks = self.nested(|recorder| {
            tiling.interpret(recorder, transform, is_stroke);
        });
        self.region = outer;
        marks
    }
}
