//! Where some edges lie, for a warning about them.

use inkcurve_core::Warning;
use inkcurve_core::warning::Doubt;

use super::edges::Edge;
use super::histogram::Histogram;
use super::picture::Picture;

/// Some edges: their box, and the lumas that part their sides.
#[derive(Default)]
pub(super) struct Extent {
    bounds: Option<[u32; 4]>,
    levels: Histogram,
}

impl Extent {
    pub fn add(&mut self, edge: &Edge, level: u8) {
        let (x, y) = (edge.x, edge.y);
        let [left, top, right, bottom] = self.bounds.unwrap_or([x, y, x, y]);
        self.bounds = Some([left.min(x), top.min(y), right.max(x + 1), bottom.max(y + 1)]);
        self.levels.insert(level);
    }

    /// With the level from the picture's own luma, which is what a threshold is held against.
    pub fn add_from(&mut self, edge: &Edge, picture: Picture) {
        let [dark, light] = edge.end_pixels().map(|[x, y]| picture.luma.clamped(x, y));
        self.add(edge, dark.midpoint(light));
    }

    pub fn count(&self) -> u64 {
        self.levels.total()
    }

    pub fn doubt(&self, warning: Warning) -> Doubt {
        Doubt {
            warning,
            bounds: self.bounds.unwrap_or_default(),
            level: (self.levels.quantile(0.5) as u8).saturating_add(1),
        }
    }
}
