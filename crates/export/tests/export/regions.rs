//! Regions in SVG. `tests/python` has the other formats.

use std::collections::BTreeSet;

use inkcurve_export::{Colour, Options, to_svg};
use serde_json::{Value, json};

use crate::drawings::{SAMPLE_2, edited, sample_2};
use crate::svg::{attribute, shown};

/// A pixel in each region of the sample.
const INSIDE: [(u32, u32); 3] = [(10, 10), (40, 26), (36, 14)];

#[test]
fn a_value_is_an_attribute_and_a_colour() {
    let svg = to_svg(&sample_2(), &Options::default());
    assert!(attribute(&svg, "data-value").eq(["7", "-3", "7"]));
    let [first, second, third] = shown(&sample_2(), &Options::default(), INSIDE);
    assert!(first == third && first != second && [first[3], second[3]] == [255; 2]);
    let outlined = Options::default().stroke("2".parse().unwrap());
    assert_eq!(shown(&sample_2(), &outlined, [(4, 20), (44, 20), (10, 10)]), [first, second, [0; 4]]);
}

#[test]
fn a_fill_that_is_given_replaces_the_colours_even_if_it_is_black() {
    assert_eq!(shown(&sample_2(), &Options::default().fill(Colour::BLACK), INSIDE), [[0, 0, 0, 255]; 3]);
    let mut assigned = Options::default();
    assigned.fill = Colour::WHITE;
    assert_eq!(shown(&sample_2(), &assigned, INSIDE), [[255; 4]; 3]);
}

#[test]
fn colours_are_distinct_and_do_not_depend_on_the_other_values() {
    let stored: Value = serde_json::from_str(SAMPLE_2).unwrap();
    let colours = |values: &[i64]| {
        let object = |value| json!({"value": value, "outer": stored["objects"][2]["outer"], "holes": []});
        let drawing = edited(SAMPLE_2, [("/objects", values.iter().map(object).collect()), ("/strokes", json!([]))]);
        let svg = to_svg(&drawing.unwrap(), &Options::default());
        Vec::from_iter(attribute(&svg, "fill").map(|colour| colour.parse::<Colour>().unwrap().to_rgb()))
    };
    let all = colours(&Vec::from_iter((1..=3000).chain([-1, i64::MIN, i64::MAX - 1])));
    assert_eq!(BTreeSet::from_iter(&all).len(), 3003);
    assert_eq!(colours(&[2000, 5]), [all[1999], all[4]]);
    for (index, one) in all[..12].iter().enumerate() {
        let is_far = |other: &[u8; 3]| (0..3).any(|channel| one[channel].abs_diff(other[channel]) > 30);
        assert!(all[..index].iter().all(is_far), "value {}", index + 1);
    }
}
