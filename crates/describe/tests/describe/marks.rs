//! Keeping dots and accents with their letters.

use inkcurve_core::Page;
use inkcurve_describe::{Options, Record};

/// Left, top, width and height. The letters have an x-height of 24, ascenders of 36, and a baseline at 60.
type Block = [u32; 4];

const STEM: Block = [40, 36, 5, 24];
const DOT: Block = [40, 25, 5, 5];
const ASCENDER: Block = [28, 24, 5, 36];

/// The number of pieces in each record, from left to right and then from top to bottom.
fn pieces(blocks: &[Block]) -> Vec<usize> {
    let is_ink = |x, y| blocks.iter().any(|&[l, t, w, h]| (l..l + w).contains(&x) && (t..t + h).contains(&y));
    let drawing = inkcurve_trace::trace(&Page::from_fn(200, 200, is_ink).unwrap(), &Default::default()).unwrap();
    assert_eq!(Record::of_objects("", &drawing, &Options::default()).len(), blocks.len());
    let mut records = Record::of_objects("", &drawing, &Options::default().join_marks(true));
    assert!(records.iter().all(|record| record.descriptor.measures().pieces == 1 + record.marks.len()));
    let corner = |record: &Record| record.descriptor.measures().bounds[0];
    records.sort_by_key(|record| [corner(record).x, corner(record).y].map(|value| value.round() as u32));
    records.iter().map(|record| record.descriptor.measures().pieces).collect()
}

#[test]
fn a_dot_joins_its_stem_and_not_the_letter_beside_it() {
    assert_eq!(pieces(&[ASCENDER, STEM, DOT]), [1, 2]);
    assert_eq!(pieces(&[STEM, DOT, [50, 36, 5, 24], [50, 25, 5, 5]]), [2, 2]);
}

#[test]
fn two_dots_stacked_accents_and_a_dot_below_join_one_letter() {
    assert_eq!(pieces(&[STEM, [34, 25, 5, 5], [46, 25, 5, 5]]), [3]);
    assert_eq!(pieces(&[STEM, [35, 29, 15, 3], [40, 20, 5, 5]]), [3]);
    assert_eq!(pieces(&[[40, 24, 5, 26], [40, 55, 5, 5]]), [2]);
}

#[test]
fn a_colon_is_one_shape_and_a_full_stop_is_its_own() {
    assert_eq!(pieces(&[ASCENDER, [40, 38, 5, 5], [40, 55, 5, 5]]), [1, 2]);
    assert_eq!(pieces(&[ASCENDER, [40, 55, 5, 5]]), [1, 1]);
}

#[test]
fn close_lines_stay_apart() {
    let below = [40, 68, 5, 36];
    assert_eq!(pieces(&[ASCENDER, [40, 55, 5, 5], below]), [1, 1, 1], "a full stop over an ascender");
    assert_eq!(pieces(&[STEM, below]), [1, 1], "a short letter over a tall one");
    assert_eq!(
        pieces(&[[40, 36, 5, 36], [40, 76, 5, 5], [40, 87, 5, 24], [28, 75, 5, 36]]),
        [1, 1, 2],
        "under a descender"
    );
}

#[test]
fn a_rule_and_a_picture_take_no_part() {
    assert_eq!(pieces(&[STEM, [10, 64, 150, 3]]), [1, 1]);
    assert_eq!(pieces(&[STEM, [10, 70, 100, 100]]), [1, 1]);
}
