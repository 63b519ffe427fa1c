//! What a drawing promises, checked by brute force.

use imageproc::region_labelling::{Connectivity, connected_components};
use inkcurve_core::{Drawing, Page, Path, Segment};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Shape};
use rustc_hash::FxHashMap;

/// Pixels. How much farther than the tolerance the docs allow the tip of a corner to go.
pub const TIP_ALLOWANCE: f64 = 2.0;

pub fn segments(path: &Path) -> impl Iterator<Item = PathSeg> + Clone {
    let point = |point: inkcurve_core::Point| Point::new(point.x, point.y);
    path.segments().map(move |segment| match segment {
        Segment::Line([a, b]) => Line::new(point(a), point(b)).into(),
        Segment::Cubic([a, b, c, d]) => CubicBez::new(point(a), point(b), point(c), point(d)).into(),
    })
}

pub fn corners(path: &Path) -> Vec<Point> {
    let starts: Vec<Point> = segments(path).map(|segment| segment.start()).collect();
    path.corners().map(|index| starts[index]).collect()
}

pub fn segment_count(drawing: &Drawing) -> usize {
    drawing.paths().map(|path| path.segments().len()).sum()
}

/// Points along a path, a fraction of a pixel apart.
pub fn points(path: &Path) -> Vec<Point> {
    let along = |segment: PathSeg| {
        let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
        let steps = 8 + (4.0 * (p0.distance(p1) + p1.distance(p2) + p2.distance(p3))) as u32;
        (0..steps).map(move |step| segment.eval(f64::from(step) / f64::from(steps)))
    };
    segments(path).flat_map(along).collect()
}

pub fn distance(path: &Path, point: Point) -> f64 {
    segments(path).map(|segment| segment.nearest(point, 1e-6).distance_sq).fold(f64::MAX, f64::min).sqrt()
}

pub fn is_inked(drawing: &Drawing, point: Point) -> bool {
    drawing.paths().map(|path| BezPath::from_path_segments(segments(path)).winding(point)).sum::<i32>() != 0
}

/// Lines, found by the pixels that their boxes touch.
#[derive(Default)]
pub struct Lines(FxHashMap<[i32; 2], Vec<(usize, Line)>>);

impl Lines {
    fn cells(line: Line, margin: f64) -> impl Iterator<Item = [i32; 2]> {
        let bounds = line.bounding_box().inflate(margin, margin);
        let range = |low: f64, high: f64| low.floor() as i32..=high.floor() as i32;
        range(bounds.x0, bounds.x1).flat_map(move |x| range(bounds.y0, bounds.y1).map(move |y| [x, y]))
    }

    pub fn add(&mut self, name: usize, line: Line) {
        Self::cells(line, 0.0).for_each(|cell| self.0.entry(cell).or_default().push((name, line)));
    }

    fn add_polygon(&mut self, points: &[Point]) {
        points.iter().zip(points.iter().cycle().skip(1)).for_each(|(&a, &b)| self.add(0, Line::new(a, b)));
    }

    pub fn near(&self, line: Line, margin: f64) -> impl Iterator<Item = &(usize, Line)> {
        Self::cells(line, margin).filter_map(|cell| self.0.get(&cell)).flatten()
    }

    pub fn reaches(&self, point: Point, reach: f64) -> bool {
        self.near(Line::new(point, point), reach).any(|(_, line)| line.nearest(point, 0.0).distance_sq <= reach * reach)
    }
}

/// Around each pixel corner, the points between ink and paper at which the luma passes 127.5, if it runs straight from
/// centre to centre. On a 1-bit page, and along the border, they are the midpoints of the sides.
pub fn level_crossings(page: &Page) -> Vec<Vec<Point>> {
    let height = |(x, y): (i32, i32)| page.luma(x as u32, y as u32).map(|luma| f64::from(luma) - 127.5);
    let centre = |(x, y): (i32, i32)| Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
    let crossing = |pair: [(i32, i32); 2]| {
        let [one, other] = pair.map(height);
        let share = one.zip(other).map_or(0.5, |(one, other)| one / (one - other));
        let is_ink = |height: Option<f64>| height.is_some_and(|height| height < 0.0);
        (is_ink(one) != is_ink(other)).then(|| centre(pair[0]).lerp(centre(pair[1]), share))
    };
    let around = |(x, y): (i32, i32)| {
        let pixels = [(x, y), (x - 1, y), (x - 1, y - 1), (x, y - 1)];
        (0..4).filter_map(|side| crossing([pixels[side], pixels[(side + 1) % 4]])).collect()
    };
    (0..=page.width() as i32).flat_map(|x| (0..=page.height() as i32).map(move |y| (x, y))).map(around).collect()
}

/// Both ways, for a 1-bit page that was not despeckled.
pub fn assert_within_bound(page: &Page, drawing: &Drawing) {
    assert_near_polygons(&level_crossings(page), drawing, drawing.tolerance());
}

/// Every vertex is within `tolerance` of the paths, and every point of the paths, but for tips, of the polygons.
pub fn assert_near_polygons(polygons: &[Vec<Point>], drawing: &Drawing, tolerance: f64) {
    let (mut edge, mut outline) = (Lines::default(), Lines::default());
    polygons.iter().for_each(|polygon| edge.add_polygon(polygon));
    for path in drawing.paths() {
        assert!(path.max_error() <= drawing.tolerance());
        let (points, corners) = (points(path), corners(path));
        outline.add_polygon(&points);
        for point in points.into_iter().filter(|&point| !edge.reaches(point, tolerance)) {
            let is_tip = corners.iter().any(|corner| corner.distance(point) <= 2.0 * (tolerance + TIP_ALLOWANCE));
            assert!(is_tip && edge.reaches(point, tolerance + TIP_ALLOWANCE), "{point:?} is off the edge");
        }
    }
    for &sample in polygons.iter().flatten().filter(|&&sample| !outline.reaches(sample, tolerance)) {
        assert!(drawing.paths().any(|path| distance(path, sample) <= tolerance), "{sample:?} is off the paths");
    }
}

/// Whether two lines that are not in line cross or touch.
pub fn meet(one: Line, other: Line) -> bool {
    let straddles = |one: Line, other: Line| {
        let side = |point: Point| (one.p1 - one.p0).cross(point - one.p0);
        side(other.p0) * side(other.p1) <= 0.0 && side(other.p0).abs() + side(other.p1).abs() > 1e-9
    };
    straddles(one, other) && straddles(other, one)
}

/// No path leaves the page, crosses or touches; joints are tangent unless corners; objects hold their holes.
pub fn assert_well_formed(drawing: &Drawing) {
    let page = kurbo::Rect::new(0.0, 0.0, drawing.width().into(), drawing.height().into()).inflate(1e-6, 1e-6);
    let (mut lines, mut count) = (Lines::default(), 0);
    for path in drawing.paths() {
        assert_tangent(path);
        let (points, first) = (points(path), count);
        for (index, (&a, &b)) in points.iter().zip(points.iter().cycle().skip(1)).enumerate() {
            assert!(page.contains(a), "{a:?} is off the page");
            let line = Line::new(a, b);
            let is_neighbour =
                |name: usize| (index > 0 && name + 1 == count) || (index + 1 == points.len() && name == first);
            let meets = |&(name, other): &(usize, Line)| !is_neighbour(name) && meet(line, other);
            assert!(!lines.near(line, 0.0).any(meets), "paths meet at {a:?}");
            lines.add(count, line);
            count += 1;
        }
    }
    for object in drawing.objects() {
        let outer = BezPath::from_path_segments(segments(object.outer()));
        assert!(object.outer().area() > 0.0);
        for hole in object.holes() {
            assert!(hole.area() < 0.0 && outer.contains(segments(hole).next().unwrap().eval(0.37)));
        }
    }
}

pub fn assert_tangent(path: &Path) {
    let cubics: Vec<CubicBez> = segments(path).map(|segment| segment.to_cubic()).collect();
    let corners: std::collections::HashSet<usize> = path.corners().collect();
    for index in (0..cubics.len()).filter(|index| !corners.contains(index)) {
        let (before, after) = (cubics[(index + cubics.len() - 1) % cubics.len()], cubics[index]);
        let way = |from: Point, handle: Point, end: Point| if handle == from { end - from } else { handle - from };
        let (back, ahead) = (way(before.p3, before.p2, before.p0), way(after.p0, after.p1, after.p3));
        // Rounding to hundredths turns a short handle a little.
        let allowed = 0.03 / back.length() + 0.03 / ahead.length();
        assert!(back.cross(ahead).abs().atan2(-back.dot(ahead)) <= allowed, "a kink at {:?}", after.p0);
    }
}

/// The objects and holes of a drawing.
pub fn topology(drawing: &Drawing) -> (usize, usize) {
    (drawing.objects().len(), drawing.objects().iter().map(|object| object.holes().len()).sum())
}

/// The same by labelling pixels, or none if they meet only at a corner somewhere, where the answer is a convention.
pub fn pixel_topology(page: &Page) -> Option<(usize, usize)> {
    let luma = |x: u32, y: u32| [page.luma(x.wrapping_sub(1), y.wrapping_sub(1)).unwrap_or(255)].into();
    let framed = image::GrayImage::from_fn(page.width() + 2, page.height() + 2, luma);
    let regions = |background: u8, connectivity| {
        *connected_components(&framed, connectivity, [background].into()).iter().max().unwrap() as usize
    };
    let [four, eight] = [Connectivity::Four, Connectivity::Eight].map(|way| (regions(255, way), regions(0, way) - 1));
    (four == eight).then_some(four)
}

/// The sizes of the groups of ink pixels that are connected, in rising order.
pub fn group_sizes(page: &Page, connectivity: Connectivity) -> Vec<i64> {
    // The border keeps the labelling from running out of labels on the smallest pages.
    let mut padded = image::GrayImage::from_pixel(page.width() + 1, page.height() + 1, [255].into());
    image::imageops::replace(&mut padded, &crate::pages::image(page), 0, 0);
    let labels = connected_components(&padded, connectivity, [255].into());
    let size = |label: u32| labels.iter().filter(|&&other| other == label).count() as i64;
    let mut sizes: Vec<_> = (1..=*labels.iter().max().unwrap()).map(size).collect();
    sizes.sort_unstable();
    sizes
}
