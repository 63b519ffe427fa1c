//! The pixels on the sharp edges of artwork, and what lies on their two sides.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use crate::binarise::edges::{self, Edge};
use crate::binarise::paper::Paper;
use crate::binarise::survey::{LEAST_SLOPE, Survey};
use crate::binarise::{filter, mask};

/// Standard deviations of the paper's slope. Gentler edges are noise.
const EDGE_OVER_NOISE: f32 = 6.0;
/// The share of the page's usual sharpness that the edge of an ink has at least. Shadows and shading are softer.
const LEAST_SHARPNESS: f32 = 0.62;
/// Levels. More contrast within reach of an edge may be that of the next edge.
const AMPLE_CONTRAST: f32 = 96.0;
/// An edge's contrast over its slope, times this, is the distance in pixels at which it has levelled out.
const WIDTH_PER_SOFTNESS: f32 = 1.25;
/// The share of the depth of a mark that its ringing reaches after compression or sharpening.
const RINGING: f32 = 0.22;
/// Pixels. Ringing stays within a block of JPEG.
const CELL: usize = 4;
/// Tolerances of the paper. A pixel that is less deep is bare paper.
const FLOOR: f32 = 2.5;
/// The share of its depth that a ridge has lost within a slope's width on both sides, if blur has paled it.
const POINTED: f32 = 0.3;
/// The four directions, each of which is also taken backwards.
const DIRECTIONS: [[i32; 2]; 4] = [[1, 0], [0, 1], [1, 1], [1, -1]];
const NEIGHBOURS: [[i32; 2]; 8] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];

pub(super) struct Slopes<'page> {
    /// Grey on white.
    pub page: &'page Grey,
    /// The steepest pixels of the sharp edges, row by row.
    pub edges: Vec<Vec<Edge>>,
    /// The pixels within `width` of those. All others are flat.
    pub pixels: Bitmap,
    pub width: i32,
    /// The depth up to which a pixel is bare paper.
    pub floor: f32,
    /// The least slope of a sharp edge, as a share of its contrast.
    sharpness: f32,
    /// The darkest luma of each cell.
    cells: Grey,
    /// For each pixel on a slope, the steepest way to a deeper neighbour in the low four bits, and to a paler one in
    /// the high four. Each is an index into `NEIGHBOURS`, or past its end if there is no way.
    ways: Grey,
}

/// Where a slope ends: in a flat area, or else on a ridge or in a valley.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub pixel: [i32; 2],
    pub is_flat: bool,
}

impl<'page> Slopes<'page> {
    pub fn of(page: &'page Grey, paper: &Paper) -> Option<Self> {
        let survey = Survey::of(page)?;
        let floor = FLOOR * paper.tolerance;
        let mut edges = edges::find(page, 1, LEAST_SLOPE.max(EDGE_OVER_NOISE * survey.noise), survey.reach());
        let least = LEAST_SHARPNESS * survey.sharpness;
        let is_sharp = |edge: &Edge| f32::from(edge.slope) >= least * edge.contrast().min(AMPLE_CONTRAST);
        edges.iter_mut().for_each(|row| row.retain(is_sharp));
        let width = ((WIDTH_PER_SOFTNESS / survey.sharpness).round() as usize).clamp(1, survey.reach());
        let pixels = mask::dilated(&mask::of_stretches(page.width, &edges), width);
        let ways = steepest_ways(page, &pixels, floor);
        Some(Self {
            page,
            edges,
            pixels,
            ways,
            width: width as i32,
            floor,
            sharpness: least,
            cells: darkest_of_cells(page),
        })
    }

    #[inline]
    pub fn depth(&self, [x, y]: [i32; 2]) -> f32 {
        (!self.page.clamped(x, y)).into()
    }

    /// The pixels on the slopes that are steep enough for this contrast.
    pub fn at_least(&self, contrast: f32) -> Bitmap {
        let steep = |row: &Vec<Edge>| {
            row.iter().copied().filter(|edge| f32::from(edge.slope) >= self.sharpness * contrast).collect()
        };
        let edges: Vec<Vec<Edge>> = self.edges.iter().map(steep).collect();
        mask::dilated(&mask::of_stretches(self.page.width, &edges), self.width as usize)
    }

    /// The depth that the shading of a flat pixel would reach at a pixel nearby.
    pub fn continued(&self, flat: [i32; 2], to: [i32; 2]) -> f32 {
        let back = [0, 1].map(|axis| 2 * flat[axis] - to[axis]);
        if self.is_flat(back) { (2.0 * self.depth(flat) - self.depth(back)).max(0.0) } else { self.depth(flat) }
    }

    /// The dark side and the light one of a pixel on a slope.
    #[inline]
    pub fn sides(&self, pixel: [i32; 2]) -> [Side; 2] {
        [self.climb(pixel, 0), self.climb(pixel, 4)]
    }

    /// Follows the ways in one half of their bytes, to the first flat pixel or as far as there is a way.
    #[inline]
    fn climb(&self, mut pixel: [i32; 2], shift: u8) -> Side {
        for _ in 0..2 * self.width + 2 {
            let way = self.ways.pixels[pixel[1] as usize * self.ways.width + pixel[0] as usize] >> shift & 15;
            let Some([right, down]) = NEIGHBOURS.get(usize::from(way)) else { break };
            pixel = [pixel[0] + right, pixel[1] + down];
            if self.is_flat(pixel) {
                return Side { pixel, is_flat: true };
            }
        }
        Side { pixel, is_flat: false }
    }

    #[inline]
    fn is_flat(&self, [x, y]: [i32; 2]) -> bool {
        !self.pixels.get(x, y)
    }

    /// Whether a ridge is a mark on a ground of this depth, and neither noise nor the ringing of a deeper mark.
    pub fn is_stroke(&self, ridge: [i32; 2], ground: f32) -> bool {
        self.depth(ridge) - ground > self.floor.max(RINGING * self.deepest_near(ridge))
    }

    pub fn deepest_near(&self, [x, y]: [i32; 2]) -> f32 {
        let cell = |index: i32| self.cells.clamped(x / CELL as i32 + index % 3 - 1, y / CELL as i32 + index / 3 - 1);
        (!(0..9).map(cell).fold(u8::MAX, u8::min)).into()
    }

    pub fn is_pointed(&self, [x, y]: [i32; 2]) -> bool {
        let most = (1.0 - POINTED) * self.depth([x, y]);
        let beside = |[right, down]: [i32; 2], steps: i32| self.depth([x + steps * right, y + steps * down]);
        DIRECTIONS[..2].iter().any(|&way| beside(way, self.width) + beside(way, -self.width) < 2.0 * most)
    }

    /// The depth of the lower flank of a valley.
    pub fn flank(&self, [x, y]: [i32; 2]) -> f32 {
        let highest = |[right, down]: [i32; 2], sign: i32| {
            let depths =
                (1..=2 * self.width + 1).map(|step| self.depth([x + sign * step * right, y + sign * step * down]));
            depths.fold(0.0, f32::max)
        };
        DIRECTIONS.iter().map(|&way| highest(way, 1).min(highest(way, -1))).fold(0.0, f32::max)
    }
}

/// See [`Slopes::ways`].
fn steepest_ways(page: &Grey, sloping: &Bitmap, floor: f32) -> Grey {
    let mut ways = Grey { pixels: vec![0; page.pixels.len()], ..*page };
    filter::each_row(&mut ways, |y, row| {
        for x in mask::columns(sloping.row(y)) {
            let (own, mut best) = (f32::from(page.row(y)[x]), [(0.0, NEIGHBOURS.len() as u8); 2]);
            for (way, &[right, down]) in (0..).zip(&NEIGHBOURS) {
                let [x, y] = [x.wrapping_add_signed(right as isize), y.wrapping_add_signed(down as isize)];
                if x >= page.width || y >= page.height {
                    continue;
                }
                // On a plateau, a flat neighbour of about the same depth tells whose plateau it is.
                let slack = f32::from(!sloping.get(x as i32, y as i32)) * floor / 2.0;
                let deeper = own - f32::from(page.pixels[y * page.width + x]);
                let per_length = if right * down == 0 { 1.0 } else { std::f32::consts::FRAC_1_SQRT_2 };
                for (best, gain) in best.iter_mut().zip([(slack + deeper) * per_length, (slack - deeper) * per_length])
                {
                    *best = (gain.max(best.0), if gain > best.0 { way } else { best.1 });
                }
            }
            row[x] = best[0].1 | best[1].1 << 4;
        }
    });
    ways
}

fn darkest_of_cells(page: &Grey) -> Grey {
    let (width, height) = (page.width.div_ceil(CELL), page.height.div_ceil(CELL));
    let mut pixels = vec![u8::MAX; width * height];
    for y in 0..page.height {
        let cells = pixels[y / CELL * width..].iter_mut().zip(page.row(y).chunks(CELL));
        cells.for_each(|(cell, lumas)| *cell = lumas.iter().copied().fold(*cell, u8::min));
    }
    Grey { width, height, pixels }
}
