//! Tables as people save them.

use serde_json::Value;

use crate::common::{Run, Scratch};

const POINTS: [[f64; 2]; 3] = [[0.5, 1200.25], [-1.5, 2.0], [3.0, 4.125]];
const CLEAN: &str = "x,y\n0.5,1200.25\n-1.5,2\n3,4.125\n";

fn run(table: impl Into<Vec<u8>>, flags: &str) -> Run {
    Scratch::new().pipe(&format!("fit - --method interpolate {flags}"), table)
}

/// The points that were read, which are where the curve has their parameters.
#[track_caller]
fn read(table: impl Into<Vec<u8>>, flags: &str) -> Vec<Vec<f64>> {
    let fit: Value = serde_json::from_slice(&run(table, flags).exits(0).stdout).unwrap();
    let numbers = |key: &str| -> Vec<f64> { serde_json::from_value(fit[key].clone()).unwrap() };
    let controls: Vec<Vec<f64>> = serde_json::from_value(fit["control_points"].clone()).unwrap();
    let point =
        |t| super::geometry::de_boor(&numbers("knots"), &controls, 3, t).into_iter().map(|v| (v * 1e6).round() / 1e6);
    numbers("parameters").into_iter().map(|t| point(t).collect()).collect()
}

#[test]
fn every_spelling_gives_the_same_points() {
    for table in [
        CLEAN,
        "0.5,1200.25\r\n-1.5,2\r\n3,4.125",
        "\u{feff}X;Y\r0,5;1200,25\r-1,5;2\r3;4,125\r",
        "sep=;\nSurvey 2024, north field;\n\nx;y;\n0,5;1.200,25;\n;;\n-1,5;2;\n3;4,125;\n",
        "Run 3 of 7\nx (mm)   y (mm)\n  0,5  1200,25\n\n -1,5\t2\n 3 4,125 # last\n",
        "Three points\n0.5 1200.25\n-1.5 2\n3 4.125\n",
        "0.5\t\t1200.25\n-1.5\t2\n3\t\t\t4.125\n",
        "# x y\n5e-1 1.20025E+03\n# a pause\n\u{2212}1.5 +2\n3. ４.125\n",
        "\"x\", \"y\"\n\"0,5\", \"1200,25\"\n\"-1,5\", \"2\"\n\"3\", \"4,125\"\n",
        "x,y\nmm,mm\n0.5 , \"1,200.25\"\n-1.5 , 2\n3 , 4.125\n",
        "x\ty\n0,5\t1\u{a0}200,25\n-1,5\t2\n3\t4,125\n",
        "name,y,x,remark\nA,1200.25,0.5,\"two\nlines\"\n2nd,2,-1.5\nC,4.125,3,\nTotal,1206.375,2,\n",
        ",east,north\n0,0.5,1200.25\n1,-1.5,2\n2,3,4.125\n",
        "\"x\" \"y\"\n\"1\" 0.5 1200.25\n\"2\" -1.5 2\n\"3\" 3 4.125\n",
        "ID,X,Y\n17,0.5,1200.25\n4,-1.5,2\n9,3,4.125\n",
        "| x | y |\n|---|---|\n| 0.5 | 1200.25 |\n| -1.5 | 2 |\n| 3 | 4.125 |\n",
    ] {
        assert_eq!(read(table, ""), POINTS, "{table}");
    }
}

#[test]
fn every_encoding_gives_the_same_points() {
    for (mark, bytes) in [(true, u16::to_le_bytes as fn(_) -> _), (true, u16::to_be_bytes), (false, u16::to_le_bytes)] {
        let units = mark.then_some(0xfeff).into_iter().chain(CLEAN.encode_utf16());
        assert_eq!(read(units.flat_map(bytes).collect::<Vec<_>>(), ""), POINTS);
    }
    for (encoding, names) in [(encoding_rs::WINDOWS_1252, "Länge,Höhe"), (encoding_rs::WINDOWS_1251, "Длина,Высота")]
    {
        let table = encoding.encode(&CLEAN.replace("x,y", names)).0.into_owned();
        assert_eq!(read(table.clone(), ""), POINTS);
        assert_eq!(read(table, &format!("--columns {}", names.to_uppercase())), POINTS);
    }
}

#[test]
fn columns_are_picked_by_name_or_number() {
    let table = "t,North (m),East (m),note\n1,1200.25,0.5,7\n2,2,-1.5,NaN\n4,4.125,3,8\n";
    for columns in ["east,NORTH", "3,2", "east --columns 2"] {
        assert_eq!(read(table, &format!("--columns {columns}")), POINTS);
    }
    assert_eq!(read(table, "--columns 1,2,3")[2], [4.0, 4.125, 3.0]);
    run(table, "--columns east,up").exits(1).says("no column \"up\"").says("3 (\"East (m)\")");
    run(table, "--columns 0,1").exits(1).says("no column \"0\"");
    run(table, "--columns east").exits(2);
    run("id,x,y\n1,0,0\n2,1,1\n", "").exits(0).says("the coordinates are columns 2 (\"x\"), 3 (\"y\")");
}

#[test]
fn an_ambiguous_mark_is_asked_about() {
    let table = "1,250\t2\n3\t4,500\n";
    run(table, "").exits(1).says("line 1").says("\"1,250\" is ambiguous").says("--decimal");
    assert_eq!(read(table, "--decimal comma"), [[1.25, 2.0], [3.0, 4.5]]);
    assert_eq!(read(table, "--decimal point"), [[1250.0, 2.0], [3.0, 4500.0]]);
    run("0,5;1.250\n1,5;2\n", "").exits(1).says("\"1.250\" is ambiguous");
    run("x,y\n0,5,1,5\n2,5,3,25\n", "").exits(1).says("line 2").says("commas are decimal");
    run("0,5, 1,5\n2,5, 3,25\n", "").exits(1).says("line 1").says("commas are decimal");
}

#[test]
fn a_fault_is_reported_with_its_line() {
    for (table, message) in [
        ("x,y\n\n1,2\r\n\n\n3,abc\n5,6\n", "line 6, column 2 (\"y\"): \"abc\" is not a number"),
        ("abc,2\n3,4\n5,6\n", "line 1, column 1: \"abc\" is not a number"),
        ("1,2\nfoo,bar\n3,4\n5,6\n", "line 2, column 1: \"foo\" is not a number"),
        ("x y\n1 NaN\n3 4\n5 6\n", "line 2, column 2 (\"y\"): \"NaN\" is not a finite number"),
        ("1;2\n3;1e999\n", "line 2, column 2: \"1e999\" is not a finite number"),
        ("1,2\n3,1e200\n", "line 2: point 2 has a coordinate"),
        ("1,2\n#N/A,4\n5,6\n", "line 2, column 1: \"#N/A\" is not a number"),
        ("1,2,3\n4,,6\n7,8,9\n", "line 2, column 2: the cell is empty"),
        ("1,2\n3\n5,6\n", "line 2: the row that starts with \"3\" has 1 cell, but the table has 2 columns"),
        ("1,2,3\n4,5\n6,7\n", "line 1: the row that starts with \"1\" has 3 cells"),
        ("1 2\n3 4 5\n6 7 8\n", "line 1: the row that starts with \"1\" has 2 cells"),
        ("x,y\n1,2\n3,4,5\n6,7,8\n", "line 3: "),
        ("x,y\n1,2\n3,4,5\n", "line 3: "),
        ("x,y,z\n1,2\n3,4\n", "line 2: "),
        ("x,y\n1,2\n3,oops\n", "line 3, column 2"),
        ("x,y\n1,a\n3,b\n", "line 3"),
        ("x,y\n\n1,2\n", "the table ends at line 3: too few points"),
        ("x,y\n", "there are no points"),
        ("", "the table is empty"),
        ("PK\x03\x04", "save it as CSV"),
    ] {
        assert!(run(table, "").exits(1).says("standard input: ").says(message).stdout.is_empty());
    }
}
