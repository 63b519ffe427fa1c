//! Strokes in SVG. `tests/python` has the other formats.

use inkcurve_core::Segment;
use inkcurve_export::{Options, to_svg};
use resvg::usvg::roxmltree::Document;
use serde_json::{Value, json};

use crate::drawings::{SAMPLE_2, edited, sample_2};
use crate::svg::{attribute, parse, shown};

#[test]
fn each_stroke_is_an_unfilled_path_in_its_order_and_direction() {
    let drawing = sample_2();
    let svg = to_svg(&drawing, &Options::default().ids(true));
    let document = Document::parse(&svg).unwrap();
    let paths: Vec<_> = document.descendants().filter(|node| node.attribute("fill") == Some("none")).collect();
    assert_eq!(paths.len(), drawing.strokes().len());
    for (index, (element, stroke)) in paths.iter().zip(drawing.strokes()).enumerate() {
        let [id, width, data] = ["id", "stroke-width", "d"].map(|name| element.attribute(name).unwrap());
        assert_eq!((element.tag_name().name(), id), ("path", &*format!("s{index}")));
        assert_eq!((width.parse(), data.ends_with('z')), (Ok(stroke.width()), stroke.path().is_closed()));
        let rounded = |points: Vec<[f64; 2]>| Vec::from_iter(points.iter().map(|at| at.map(|v| (v * 100.0).round())));
        let points = |segment: Segment| rounded(segment.points().iter().map(|point| [point.x, point.y]).collect());
        assert!(parse(data).into_iter().map(rounded).eq(stroke.path().segments().map(points)), "{data}");
    }
}

#[test]
fn a_renderer_shows_dots_caps_and_widths() {
    let (clear, navy) = ([0; 4], [0, 0, 128, 255]);
    let options = Options::default().fill("navy".parse().unwrap());
    // In the dot, on the line, beside it, past its end, and inside the ring.
    let pixels = [(66, 22), (60, 8), (60, 10), (81, 8), (100, 20)];
    assert_eq!(shown(&sample_2(), &options, pixels), [navy, navy, clear, clear, clear]);
    assert_eq!(shown(&sample_2(), &options.stroke("8".parse().unwrap()), pixels), [navy, navy, navy, navy, clear]);
}

#[test]
fn a_cropped_page_holds_the_pens_ink() {
    let stored: Value = serde_json::from_str(SAMPLE_2).unwrap();
    let only =
        |index: usize| edited(SAMPLE_2, [("/objects", json!([])), ("/strokes", json!([stored["strokes"][index]]))]);
    let cropped = Options::default().crop(true);
    let with_pen = cropped.clone().stroke("1".parse().unwrap());
    let cases = [
        (sample_2(), &cropped, "4 4 107.5 67.25"),
        (sample_2(), &with_pen, "3.5 3.5 107 67"),
        (only(0).unwrap(), &cropped, "53 7 28 2"),
        (only(0).unwrap(), &with_pen, "52.5 6.5 29 3"),
        (only(1).unwrap(), &with_pen, "63 19 6 6"),
    ];
    for (drawing, options, view) in cases {
        assert_eq!(attribute(&to_svg(&drawing, options), "viewBox").next(), Some(view));
    }
}
