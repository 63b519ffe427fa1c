//! The sections around the entities, with the tables and objects that a DXF of AutoCAD 2000 or later must have.
//!
//! Tags are given here as a group code and its value, all parted by spaces.

use super::layer::Layer;
use crate::Options;
use crate::layout::Layout;
use crate::number::Decimal;

/// The handle of the block record that owns the entities.
pub(super) const MODEL_SPACE: &str = "91";
const PAPER_SPACE: &str = "92";
const PLOT_STYLE: &str = "A4";
/// Above every fixed handle in this file. The further layers take the handles from here on, and then the entities.
pub(super) const FIRST_FREE_HANDLE: usize = 0x100;

/// All that comes before the first entity. `layers` are those beyond the fixed ones.
pub(super) fn head(layout: &Layout, options: &Options, layers: &[Layer], handle_seed: usize) -> String {
    let size = layout.size();
    let [width, height] = [size.width, size.height].map(Decimal::precise);
    // Other colours than the indexed ones came with AutoCAD 2004.
    let are_indexed = Layer::FIXED.iter().chain(layers).all(|layer| layer.has_indexed_colour(options));
    let version = if are_indexed { "AC1015" } else { "AC1018" };
    let header = format!(
        "9 $ACADVER 1 {version} 9 $DWGCODEPAGE 3 ANSI_1252 9 $HANDSEED 5 {handle_seed:X}
         9 $INSUNITS 70 4 9 $MEASUREMENT 70 1
         9 $EXTMIN 10 0 20 0 30 0 9 $EXTMAX 10 {width} 20 {height} 30 0
         9 $LIMMIN 10 0 20 0 9 $LIMMAX 10 {width} 20 {height}"
    );
    let blocks = [("*Model_Space", MODEL_SPACE, 0xB0), ("*Paper_Space", PAPER_SPACE, 0xB2)].map(|(name, owner, handle)| {
        format!(
            "0 BLOCK 5 {handle:X} 330 {owner} 100 AcDbEntity 8 0 100 AcDbBlockBegin 2 {name} 70 0 10 0 20 0 30 0 3 {name}
             0 ENDBLK 5 {:X} 330 {owner} 100 AcDbEntity 8 0 100 AcDbBlockEnd ",
            handle + 1
        )
    });
    let sections = [
        ("HEADER", header),
        ("CLASSES", String::new()),
        ("TABLES", tables(layout, options, layers)),
        ("BLOCKS", blocks.concat()),
    ];
    let sections = sections.map(|(name, tags)| format!("0 SECTION 2 {name} {tags} 0 ENDSEC "));
    one_a_line(&(sections.concat() + "0 SECTION 2 ENTITIES"))
}

/// All that comes after the last entity.
pub(super) fn tail() -> String {
    one_a_line(&format!(
        "0 ENDSEC 0 SECTION 2 OBJECTS
         0 DICTIONARY 5 A1 330 0 100 AcDbDictionary 281 1 3 ACAD_GROUP 350 A2 3 ACAD_PLOTSTYLENAME 350 A3
         0 DICTIONARY 5 A2 330 A1 100 AcDbDictionary 281 1
         0 ACDBDICTIONARYWDFLT 5 A3 330 A1 100 AcDbDictionary 281 1 3 Normal 350 {PLOT_STYLE}
           100 AcDbDictionaryWithDefault 340 {PLOT_STYLE}
         0 ACDBPLACEHOLDER 5 {PLOT_STYLE} 330 A3
         0 ENDSEC 0 EOF"
    ))
}

fn one_a_line(tags: &str) -> String {
    tags.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

fn tables(layout: &Layout, options: &Options, further_layers: &[Layer]) -> String {
    let size = layout.size();
    let [x, y, height, aspect] =
        [size.width / 2.0, size.height / 2.0, size.height, size.width / size.height].map(Decimal::precise);
    let view = format!("*Active 70 0 10 0 20 0 11 1 21 1 12 {x} 22 {y} 16 0 26 0 36 1 40 {height} 41 {aspect}");
    let line_types = ["ByBlock", "ByLayer", "Continuous"].map(|name| format!("{name} 70 0 3 Solid 72 65 73 0 40 0"));
    let record = |layer: &Layer| format!("{layer} 70 0 {} 6 Continuous 390 {PLOT_STYLE}", layer.style(layout, options));
    let layers: Vec<_> = Layer::FIXED.iter().chain(further_layers).map(record).collect();
    [
        table(0x10, "VPORT", "Viewport", &[view]),
        table(0x20, "LTYPE", "Linetype", &line_types),
        table(0x30, "LAYER", "Layer", &layers),
        table(0x40, "STYLE", "TextStyle", &["Standard 70 0 40 0 41 1 50 0 71 0 42 2.5 3 txt"]),
        table::<&str>(0x50, "VIEW", "View", &[]),
        table::<&str>(0x60, "UCS", "UCS", &[]),
        table(0x70, "APPID", "RegApp", &["ACAD 70 0"]),
        table(0x80, "DIMSTYLE", "DimStyle", &["Standard 70 0"]),
        table(0x90, "BLOCK_RECORD", "Block", &["*Model_Space", "*Paper_Space"]),
    ]
    .concat()
}

/// A table whose first records take the handles after its own, and any further layers the free ones.
/// Each record is its name and further tags.
fn table<T: std::fmt::Display>(handle: usize, kind: &str, class: &str, records: &[T]) -> String {
    let (subclass, handle_code) = if kind == "DIMSTYLE" { ("100 AcDbDimStyleTable", 105) } else { ("", 5) };
    // The count has 16 bits, and readers take it only as a hint.
    let count = records.len().min(i16::MAX as usize);
    let mut tags = format!("0 TABLE 2 {kind} 5 {handle:X} 330 0 100 AcDbSymbolTable 70 {count} {subclass} ");
    let fixed = if kind == "LAYER" { Layer::FIXED.len() } else { records.len() };
    for (record, own_handle) in records.iter().zip((handle + 1..).take(fixed).chain(FIRST_FREE_HANDLE..)) {
        tags += &format!("0 {kind} {handle_code} {own_handle:X} 330 {handle:X} ");
        tags += &format!("100 AcDbSymbolTableRecord 100 AcDb{class}TableRecord 2 {record} ");
    }
    tags + "0 ENDTAB "
}
