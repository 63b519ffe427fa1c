//! A row for each value of a label image.

use inkcurve_core::{Drawing, Page};
use inkcurve_describe::{Columns, Format, Options, Record, Writer, read_json_lines};

/// Two squares of value 70,000 on either side of one of value -2, and a single pixel of value 5.
fn drawing() -> Drawing {
    let value = |index: i64| match (index % 30, index / 30) {
        (10..20, ..=9) => -2,
        (_, ..=9) => 70_000,
        (3, 10) => 5,
        _ => 0,
    };
    let page = Page::from_labels(30, 12, (0..30 * 12).map(value)).unwrap();
    inkcurve_trace::trace(&page, &inkcurve_core::Options::default().regions(true)).unwrap()
}

fn table(records: &[Record], format: Format, columns: Columns) -> String {
    let mut writer = Writer::new(Vec::new(), format, columns).unwrap();
    records.iter().for_each(|record| writer.write(record).unwrap());
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn all_pieces_of_a_value_are_one_shape() {
    let records = Record::of_regions("a.png", &drawing(), &Options::default()).unwrap();
    let summary = |record: &Record| {
        let measures = record.descriptor.measures();
        (record.value.unwrap(), measures.area.round(), measures.pieces)
    };
    assert_eq!(Vec::from_iter(records.iter().map(summary)), [(-2, 100.0, 1), (5, 1.0, 1), (70_000, 200.0, 2)]);

    let objects = Record::of_objects("a.png", &drawing(), &Options::default());
    assert_eq!(Vec::from_iter(objects.iter().filter_map(|record| record.value)), [70_000, -2, 70_000, 5]);
}

#[test]
fn tables_carry_the_value() {
    let records = Record::of_regions("a.png", &drawing(), &Options::default()).unwrap();
    let lines = table(&records, Format::JsonLines, Columns::default());
    assert_eq!(read_json_lines(lines.as_bytes()).collect::<Result<Vec<_>, _>>().unwrap(), records);

    let mut columns = Columns::default();
    assert!(!table(&records, Format::Csv, columns).contains("value"));
    columns.values = true;
    let csv = table(&records, Format::Csv, columns);
    assert_eq!(Vec::from_iter(csv.lines().filter_map(|line| line.split(',').nth(2))), ["value", "-2", "5", "70000"]);

    let plain = [Record::new("a.png", records[0].descriptor.clone())];
    assert!(!table(&plain, Format::JsonLines, columns).contains("value"));
}
