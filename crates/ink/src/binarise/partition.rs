//! Divides a page at the edges of its marks into flat areas, and finds the areas on each edge's two sides.
//!
//! Where a mark fades, its edges leave a gap, and one area lies on both sides of them. Such an area is divided again,
//! halfway between those sides.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use rayon::prelude::*;

use super::edges::{self, Edge};
use super::marks::Marks;
use super::mask;
use super::picture::{Colour, Picture, own_chroma};
use super::regions::Regions;
use super::tasks::EDGES_PER_TASK;

/// Edges. Fewer that have one area on both sides are chance.
const FEWEST_LEAKS: f32 = 4.0;
/// The share of a dark part's outline that runs along such edges, if the part is a mark: on clean paper, and on
/// stained.
const LEAST_RIM: (f32, f32) = (0.3, 0.7);
/// Levels of a colour that no stain has. With them, a dark part is a mark whatever its outline.
const OWN_COLOUR: f32 = 16.0;

/// Sums over a flat area. Lengths are in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Area {
    pub size: f32,
    /// The mean.
    pub colour: Colour,
    /// One of its pixels.
    pub pixel: [i32; 2],
    /// The length that it shares with the picture's border.
    pub border: f32,
    /// The edges of which it is the dark side, and the sum of their contrasts.
    pub dark: f32,
    pub contrast: f32,
    /// The edges of which it is the light side.
    pub light: f32,
}

/// The areas on an edge's dark side and on its light one. None where another edge comes first.
pub(super) type Sides = [Option<u32>; 2];

const NO_AREA: u32 = u32::MAX;

pub(super) struct Partition {
    edges: Vec<Edge>,
    sides: Vec<[u32; 2]>,
    regions: Regions,
    pub areas: Vec<Area>,
    pub size: [usize; 2],
}

impl Partition {
    /// A pixel is flat if no edge lies within the marks' reach.
    pub fn at(edges: Vec<Edge>, picture: Picture, smooth: &Grey, marks: &Marks) -> Self {
        let (reach, least_rim) = (marks.reach, LEAST_RIM.0 + marks.staining * (LEAST_RIM.1 - LEAST_RIM.0));
        let unknown = vec![[0; 2]; edges.len()];
        let whole = Self::with_gaps(edges, unknown, picture, smooth, reach);
        let closing = whole.closing_edges(picture, smooth, reach, least_rim);
        if closing.is_empty() {
            return whole;
        }
        let Self { mut edges, mut sides, .. } = { whole };
        edges.reserve_exact(closing.len());
        sides.reserve_exact(closing.len());
        edges.extend(closing);
        sides.resize(edges.len(), [0; 2]);
        Self::with_gaps(edges, sides, picture, smooth, reach)
    }

    /// Each edge with its sides.
    #[inline]
    pub fn edges(&self) -> impl Iterator<Item = (&Edge, Sides)> {
        let side = |area: u32| (area != NO_AREA).then_some(area);
        self.edges.iter().zip(self.sides.iter().map(move |&[dark, light]| [side(dark), side(light)]))
    }

    pub fn edge_count(&self) -> usize {
        self.sides.len()
    }

    /// The pixels of some areas.
    pub fn pixels(&self, keep: impl Fn(usize) -> bool) -> Bitmap {
        self.regions.pixels(keep)
    }

    /// A side that has no area in `sides` gets none.
    fn with_gaps(edges: Vec<Edge>, mut sides: Vec<[u32; 2]>, picture: Picture, smooth: &Grey, reach: usize) -> Self {
        let flat = mask::inverted(&mask::dilated(&edges::pixels(&edges, picture.size()), reach));
        let regions = Regions::of(&flat);
        edges.par_iter().zip(&mut sides).with_min_len(EDGES_PER_TASK).for_each(|(edge, sides)| {
            for (area, sign) in sides.iter_mut().zip([-1, 1]).filter(|(area, _)| **area != NO_AREA) {
                let region = side(*edge, sign, &flat, smooth, reach).and_then(|pixel| regions.at(pixel));
                *area = region.map_or(NO_AREA, |region| region as u32);
            }
        });
        let mut partition = Self { areas: Vec::new(), edges, sides, regions, size: picture.size() };
        let mut areas = measured(&partition.regions, picture);
        for (edge, [dark, light]) in partition.edges() {
            if let Some(area) = dark.map(|area| &mut areas[area as usize]) {
                (area.dark, area.contrast) = (area.dark + 1.0, area.contrast + edge.contrast());
            }
            light.into_iter().for_each(|area| areas[area as usize].light += 1.0);
        }
        partition.areas = areas;
        partition
    }

    /// Edges that close the gaps.
    fn closing_edges(&self, picture: Picture, smooth: &Grey, reach: usize, least_rim: f32) -> Vec<Edge> {
        let (mut leaks, mut leaking) = (vec![[0.0; 3]; self.areas.len()], Bitmap::new(smooth.width, smooth.height));
        for (edge, [dark, light]) in self.edges() {
            if let Some([count, darks, lights]) = dark.filter(|_| dark == light).map(|area| &mut leaks[area as usize]) {
                (*count, *darks, *lights) =
                    (*count + 1.0, *darks + f32::from(edge.dark), *lights + f32::from(edge.light));
                leaking.set(edge.pixel());
            }
        }
        let tones = |[count, dark, light]: [f32; 3]| {
            (count >= FEWEST_LEAKS).then(|| [dark, light].map(|sum| (sum / count) as u8))
        };
        let tones: Vec<Option<[u8; 2]>> = leaks.into_iter().map(tones).collect();
        if tones.iter().all(Option::is_none) {
            return Vec::new();
        }
        let mut dark = Bitmap::new(smooth.width, smooth.height);
        for (y, stretch, area) in self.regions.iter() {
            if let Some([ink, paper]) = tones[area] {
                mask::set_below(dark.row_mut(y), stretch, smooth.row(y), f32::from(ink).midpoint(paper.into()));
            }
        }
        let (parts, inner, leaking) = (Regions::of(&dark), mask::eroded(&dark), mask::dilated(&leaking, reach + 1));
        let mut rims = vec![[0; 2]; parts.count()];
        for (y, stretch, part) in parts.iter() {
            rims[part][0] += stretch.len() as u64 - mask::count_within(inner.row(y), stretch);
            rims[part][1] += mask::count_within(leaking.row(y), stretch);
        }
        let colours = measured(&parts, picture);
        let marks = parts.pixels(|part| {
            let (own, [outline, rim]) = (&colours[part], rims[part]);
            let stands_out = |whole: usize| own_chroma(own.colour - self.areas[whole].colour) > OWN_COLOUR;
            rim as f32 > least_rim * outline as f32 || self.regions.at(own.pixel).is_some_and(stands_out)
        });
        let rest = self.pixels(|area| tones[area].is_some()).combined(&marks, |whole, mark| whole & !mark);
        let gaps = mask::dilated(&rest, 1).combined(&marks, |beside, mark| beside & mark);
        let closing = |[x, y]: [i32; 2]| {
            let [dark, light] = tones[self.regions.at([x, y])?]?;
            let way = [[2, 0], [0, 2]].map(|[right, down]| {
                smooth.clamped(x + right, y + down).cmp(&smooth.clamped(x - right, y - down)) as i8
            });
            let (luma, rise, ends) = (dark.midpoint(light), light - dark, [reach as u8; 2]);
            Some(Edge { x: x as u32, y: y as u32, luma, rise, dark, light, way, ends, ..Edge::default() })
        };
        gaps.pixels().filter_map(closing).collect()
    }
}

/// The first flat pixel on an edge's light side, or with a sign of -1 on its dark side, if that keeps its tone so far.
#[inline]
fn side(edge: Edge, sign: i32, flat: &Bitmap, smooth: &Grey, reach: usize) -> Option<[i32; 2]> {
    let end = i32::from(edge.ends[usize::from(sign > 0)]);
    let first = end.max(reach as i32 + 1);
    let last = (first..end + 2 * reach as i32 + 1).find(|&steps| {
        let [x, y] = edge.beside(sign * steps);
        flat.get(x, y)
    })?;
    let tone = edge.along(smooth, sign * end);
    let is_alike = (first..last + 1).all(|steps| edge.along(smooth, sign * steps).abs_diff(tone) <= edge.rise / 3);
    // Smoothing pales a thin stroke so much that the paper beyond it can pass for it.
    let is_side = sign > 0 || edge.along(smooth, -last) <= edge.dark + (edge.light - edge.dark) / 3;
    (is_alike && is_side).then(|| edge.beside(sign * last))
}

/// The areas, without their edges.
fn measured(regions: &Regions, picture: Picture) -> Vec<Area> {
    let (mut areas, [width, height]) = (vec![Area::default(); regions.count()], picture.size());
    for (y, stretch, region) in regions.iter() {
        let (area, length) = (&mut areas[region], stretch.len() as f32);
        let ends = f32::from(stretch.start == 0) + f32::from(stretch.end as usize == width);
        area.border += if y == 0 || y == height - 1 { length } else { ends };
        area.pixel = [stretch.start.midpoint(stretch.end) as i32, y as i32];
        area.size += length;
        area.colour += (picture.at(area.pixel) - area.colour) * (length / area.size);
    }
    areas
}
