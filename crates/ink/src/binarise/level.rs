//! The luma at which the outline lies.

use inkcurve_core::grey::ramp;

use super::edges::Edge;
use super::marks::Marks;
use super::partition::Partition;
use super::ruling::Pattern;
use super::survey::Survey;
use super::weights::Weights;

/// The share of its ink's contrast that blur is taken to have left a thin stroke at least, so that it stays whole.
const PALEST_STROKE: f32 = 0.7;
/// The share of its contrast that the level may lie below the paper, for ink that is hardly darker than the ruling.
const PALEST_ON_RULING: f32 = 0.85;
/// The share of the edges that face open paper. Up to the first, a fringe would close the gaps; from the second, not.
const OPEN: (f32, f32) = (0.35, 0.45);
/// The staining from which ink has a fringe, and all of it. Ruling or a shadow gives less.
const STAINED: (f32, f32) = (0.4, 0.9);
/// The sharpness of a broad pen's edges, and of a fine one's.
const FINE: (f32, f32) = (0.45, 0.75);
/// Contrast over noise: of rough paper, and of smooth.
const SMOOTH: (f32, f32) = (80.0, 160.0);

/// Where between its sides an edge's outline lies: halfway to the solid ink, unless the ink is a pen's. That soaks into
/// the paper around its stroke, and readers count the fringe as ink.
#[derive(Clone, Copy)]
pub(super) struct Level {
    /// From 0, for print and artwork, to 1 for a pen.
    fringe: f32,
    /// The share of the contrast by which a fringe lifts the level, and that of the way to the steepest point.
    lift: f32,
    steepest: f32,
    /// The share of the light that solid ink takes away, and the luma that the paper's pattern does.
    solid_depth: f32,
    pattern: f32,
}

impl Level {
    pub fn of(
        marks: &Marks,
        partition: &Partition,
        survey: &Survey,
        pattern: Option<&Pattern>,
        weights: &Weights,
    ) -> Self {
        let open = partition.edges().filter(|(_, [_, light])| light.is_some()).count();
        let fringe = ramp(marks.staining, STAINED) * ramp(open as f32 / partition.edge_count().max(1) as f32, OPEN);
        Self {
            fringe,
            lift: weights.dense * marks.depth
                + weights.fine * ramp(marks.sharpness, FINE)
                + weights.smooth * ramp(marks.contrast / survey.noise, SMOOTH),
            steepest: weights.steepest,
            solid_depth: marks.solid_depth,
            pattern: pattern.map_or(0.0, |pattern| pattern.strongest),
        }
    }

    /// Whether the cover is still nearly true.
    pub fn is_halfway(self) -> bool {
        self.fringe < 0.5
    }

    /// The luma at which an edge's outline lies, and the contrast of its ink.
    #[inline]
    pub fn with_contrast(self, edge: Edge) -> [f32; 2] {
        let (light, own) = (f32::from(edge.light), edge.contrast());
        let most = own / PALEST_STROKE;
        let solid = if edge.is_thin && edge.colour == 0 { (self.solid_depth * light).clamp(own, most) } else { own };
        let contrast = solid + self.fringe * (own - solid);
        let middle = light - self.pattern.min(PALEST_ON_RULING * own).max(contrast / 2.0);
        [middle + self.fringe * (self.steepest * (f32::from(edge.luma) - middle) + self.lift * contrast), contrast]
    }
}
