use inkcurve_core::{Drawing, Segment};
use inkcurve_export::{Options, to_svg};
use resvg::{tiny_skia, usvg};
use serde_json::json;
use svgtypes::{SimplePathSegment, SimplifyingPathParser};

use crate::drawings::{noise, path, sample, sample_with};

pub fn attribute<'a>(svg: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let start = format!(" {name}=\"");
    let values: Vec<_> = svg.split(&start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    values.into_iter()
}

/// The control points of every segment in hundredths, sorted, since a loop may start at any node.
fn sorted(segments: impl IntoIterator<Item = Vec<[f64; 2]>>) -> Vec<Vec<[i64; 2]>> {
    let exact = |point: [f64; 2]| point.map(|value| (value * 100.0).round() as i64);
    let mut all: Vec<Vec<_>> = segments.into_iter().map(|points| points.into_iter().map(exact).collect()).collect();
    all.sort();
    all
}

pub fn parse(data: &str) -> Vec<Vec<[f64; 2]>> {
    let (mut segments, mut start, mut pen) = (Vec::new(), [0.0; 2], [0.0; 2]);
    for command in SimplifyingPathParser::from(data) {
        let points = match command.unwrap() {
            SimplePathSegment::MoveTo { x, y } => {
                (start, pen) = ([x, y], [x, y]);
                continue;
            }
            SimplePathSegment::LineTo { x, y } => vec![pen, [x, y]],
            SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => vec![pen, [x1, y1], [x2, y2], [x, y]],
            SimplePathSegment::ClosePath if (pen[0] - start[0]).hypot(pen[1] - start[1]) < 1e-6 => continue,
            SimplePathSegment::ClosePath => vec![pen, start],
            SimplePathSegment::Quadratic { .. } => panic!("a quadratic in {data}"),
        };
        pen = points[points.len() - 1];
        segments.push(points);
    }
    segments
}

fn assert_reads_back(drawing: &Drawing) {
    let svg = to_svg(drawing, &Options::default());
    assert_eq!(attribute(&svg, "d").count(), drawing.objects().len());
    for (data, object) in attribute(&svg, "d").zip(drawing.objects()) {
        let points = |segment: Segment| segment.points().iter().map(|point| [point.x, point.y]).collect();
        assert_eq!(sorted(parse(data)), sorted(object.paths().iter().flat_map(|path| path.segments()).map(points)));
    }
}

#[test]
fn another_parser_reads_the_exact_control_points() {
    assert_reads_back(&sample());
    (0..10).for_each(|seed| assert_reads_back(&noise(60, seed)));
}

#[test]
fn numbers_of_every_size_and_sign_stay_apart() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut point = || [(); 2].map(|()| f64::from(random.i32(-12..12) * 10i32.pow(random.u32(0..4))) / 100.0);
    for _ in 0..200 {
        let nodes = [[-120.0, -120.0], [230.0, -120.0], [230.0, 230.0], point(), point(), [-120.0, -120.0]];
        let mut segments: Vec<_> = nodes.windows(2).map(<[_]>::to_vec).collect();
        segments[3] = vec![nodes[3], point(), point(), nodes[4]];
        assert_reads_back(&sample_with("/objects/0/outer", path(&segments)).unwrap());
    }
}

#[test]
fn path_data_has_no_spare_byte() {
    let svg = to_svg(&sample(), &Options::default());
    let expected = [
        "m4 4h40v10h-30v26.5h-10z",
        "m114 36c0 16.57-13.43 30-30 30s-30-13.43-30-30 13.43-30 30-30 30 13.43 30 30zm-44-14v28h28v-28z",
        "m84 28 8.25 15.07-16.25.93z",
        "m30 46c7.73 0 14 6.27 14 14s-6.27 14-14 14z",
    ];
    assert_eq!(attribute(&svg, "d").collect::<Vec<_>>(), expected);
}

#[test]
fn the_page_has_its_true_size_or_the_one_asked_for() {
    let (fax, unknown) = (sample_with("/dpi", json!([254, 127])).unwrap(), sample_with("/dpi", json!(null)).unwrap());
    let (plain, length) = (Options::default, |text: &str| text.parse().unwrap());
    let cases = [
        (&sample(), plain(), ["0 0 120 80", "12mm", "8mm"]),
        (&fax, plain(), ["0 0 120 80", "12mm", "16mm"]),
        (&unknown, plain(), ["0 0 120 80", "120", "80"]),
        (&unknown, plain().width(length("3in")), ["0 0 120 80", "76.2mm", "50.8mm"]),
        (&fax, plain().height(length("400")), ["0 0 120 80", "300", "400"]),
        (&sample(), plain().width(length("6cm")).height(length("2cm")), ["0 0 120 80", "30mm", "20mm"]),
        (&sample(), plain().crop(true).width(length("220mm")), ["4 4 110 70", "220mm", "140mm"]),
        (&sample(), plain().crop(true).stroke(length("0.2mm")), ["3 3 112 72", "11.2mm", "7.2mm"]),
        (&sample_with("/objects", json!([])).unwrap(), plain().crop(true), ["0 0 120 80", "12mm", "8mm"]),
    ];
    for (drawing, options, expected) in cases {
        let svg = to_svg(drawing, &options);
        assert_eq!(["viewBox", "width", "height"].map(|name| attribute(&svg, name).next().unwrap()), expected);
        assert_eq!(svg.contains(r#"preserveAspectRatio="none""#), drawing == &fax);
    }
}

/// The colours that resvg shows in the L, on its edge, in the hole and in the triangle inside the hole.
fn colours(options: &Options) -> [[u8; 4]; 4] {
    shown(&sample(), options, [(9, 9), (20, 3), (72, 24), (84, 38)])
}

/// The colours that resvg shows in some pixels of a sample.
pub fn shown<const N: usize>(drawing: &Drawing, options: &Options, pixels: [(u32, u32); N]) -> [[u8; 4]; N] {
    let svg = to_svg(drawing, &options.clone().width("120".parse().unwrap()));
    let mut picture = tiny_skia::Pixmap::new(120, 80).unwrap();
    let tree = usvg::Tree::from_str(&svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut picture.as_mut());
    pixels.map(|(x, y)| {
        let pixel = picture.pixel(x, y).unwrap();
        [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]
    })
}

#[test]
fn styles_show_in_a_renderer() {
    let (clear, black, navy, yellow) = ([0; 4], [0, 0, 0, 255], [0, 0, 128, 255], [255, 255, 0, 255]);
    let styled = Options::default().fill("navy".parse().unwrap()).background("ff0".parse().unwrap());
    assert_eq!(colours(&Options::default()), [black, clear, clear, black]);
    assert_eq!(colours(&styled), [navy, yellow, yellow, navy]);
    assert_eq!(colours(&styled.stroke("2".parse().unwrap())), [yellow, navy, yellow, yellow]);
}

#[test]
fn ids_count_the_objects() {
    let svg = to_svg(&sample(), &Options::default().ids(true));
    assert_eq!(attribute(&svg, "id").collect::<Vec<_>>(), ["o0", "o1", "o2", "o3"]);
}
