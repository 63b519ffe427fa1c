//! Draws each query beside its best matches.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use image::{GrayImage, Luma, imageops};
use imageproc::drawing::draw_line_segment_mut;
use inkcurve::describe::Match;
use kurbo::BezPath;
use svg::node::element::{self, Group, Rectangle, Text, Title};

use super::collection::{Collection, Name, Wanted};
use super::thumbnail::{CELL, MATCHED_WIDTH, Thumbnail};
use crate::files::has_extension;
use crate::messages::{self, shown, usage};
use crate::output::Output;

/// A larger picture could not be looked at.
const MAX_QUERIES: usize = 200;
const MAX_MATCHES: usize = 20;
/// Pixels: the height of a line of text.
const LINE: u32 = 14;
/// Characters of a name that fit under a shape.
const NAME_WIDTH: usize = 20;
/// The shade of grey behind a query.
const QUERY_PAPER: u8 = 224;
/// The shade of shapes on which black lines show the matched parts.
const PALE_INK: u8 = 170;

struct Cell {
    thumbnail: Thumbnail,
    matched: BezPath,
    name: String,
    caption: String,
}

/// A row for each query: first the query on grey, then its matches.
pub struct Preview {
    output: Output,
    is_svg: bool,
    ink: u8,
    rows: Vec<Vec<Cell>>,
    queries: usize,
}

impl Preview {
    pub fn create(path: &Path, is_partial: bool) -> Result<Self> {
        let is_svg = has_extension(path, "svg");
        if !is_svg && !has_extension(path, "png") && path.extension().is_some() {
            return Err(usage(format_args!("the preview {} must end in .png or .svg", shown(path))));
        }
        let ink = if is_partial { PALE_INK } else { 0 };
        Ok(Self { output: Output::create(Some(path))?, is_svg, ink, rows: Vec::new(), queries: 0 })
    }

    pub fn add(&mut self, name: &Name, query: &Wanted, matches: &[Match], collection: &Collection) -> Result<()> {
        self.queries += 1;
        if self.queries > MAX_QUERIES {
            return Ok(());
        }
        let thumbnail = match query {
            Wanted::Member(index) => collection.thumbnails[*index].clone(),
            Wanted::Outsider(descriptor) => Thumbnail::of(descriptor),
        };
        let mut row = vec![Cell { thumbnail, matched: BezPath::new(), name: title(name), caption: "query".to_owned() }];
        for (rank, found) in matches.iter().take(MAX_MATCHES).enumerate() {
            let (thumbnail, mut matched) = (collection.thumbnails[found.index].clone(), BezPath::new());
            if let Some(parts) = collection.gallery.matched_parts(query.query(), found)? {
                matched = thumbnail.matched_sides(&parts.shape);
                if rank == 0 {
                    row[0].matched = row[0].thumbnail.matched_sides(&parts.query);
                }
            }
            let name = title(&collection.names[found.index]);
            row.push(Cell { thumbnail, matched, name, caption: format!("{:.3}", found.distance) });
        }
        self.rows.push(row);
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if self.queries > MAX_QUERIES {
            messages::note(format_args!("the preview shows the first {MAX_QUERIES} of {} queries", self.queries));
        }
        let columns = self.rows.iter().map(Vec::len).max().unwrap_or(0) as u32;
        let bytes = if self.is_svg { self.svg(columns) } else { self.png(columns)? };
        self.output.write_all(&bytes)?;
        self.output.finish()
    }

    fn cells(&self) -> impl Iterator<Item = (u32, u32, &Cell)> {
        (0..).zip(&self.rows).flat_map(|(row, cells)| (0..).zip(cells).map(move |(column, cell)| (column, row, cell)))
    }

    fn png(&self, columns: u32) -> Result<Vec<u8>> {
        let mut sheet = GrayImage::from_pixel(columns * CELL, self.rows.len() as u32 * CELL, Luma([u8::MAX]));
        for (column, row, cell) in self.cells() {
            let mut picture = cell.thumbnail.raster(self.ink, paper(column), &cell.matched);
            draw_line_segment_mut(&mut picture, (0.0, 0.0), (CELL as f32, 0.0), Luma([QUERY_PAPER / 2]));
            imageops::replace(&mut sheet, &picture, (column * CELL).into(), (row * CELL).into());
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, sheet.width(), sheet.height());
        encoder.add_text_chunk("Software".to_owned(), "inkcurve".to_owned())?;
        encoder.write_header()?.write_image_data(&sheet)?;
        Ok(bytes)
    }

    fn svg(&self, columns: u32) -> Vec<u8> {
        let pitch = CELL + 2 * LINE;
        let (width, height) = (columns * CELL, self.rows.len() as u32 * pitch);
        let mut sheet =
            svg::Document::new().set("width", width).set("height", height).set("viewBox", (0, 0, width, height));
        sheet = sheet.set("font-family", "monospace").set("font-size", 10).set("text-anchor", "middle");
        for (column, row, cell) in self.cells() {
            let hidden = cell.name.chars().count().saturating_sub(NAME_WIDTH);
            let line = |text: String, number: u32| Text::new(text).set("x", CELL / 2).set("y", CELL + number * LINE);
            let outline = BezPath::from_iter(cell.thumbnail.paths().flatten());
            let matched =
                element::Path::new().set("d", cell.matched.to_svg()).set("class", "matched").set("fill", "none");
            let matched =
                matched.set("stroke", "black").set("stroke-width", MATCHED_WIDTH).set("stroke-linejoin", "round");
            let group = Group::new()
                .set("transform", format!("translate({} {})", column * CELL, row * pitch))
                .add(Title::new(&cell.name))
                .add(Rectangle::new().set("width", CELL).set("height", pitch).set("fill", grey(paper(column))))
                .add(element::Path::new().set("d", outline.to_svg()).set("fill", grey(self.ink)))
                .add(line(cell.name.chars().skip(hidden).collect(), 0))
                .add(line(cell.caption.clone(), 1));
            sheet = sheet.add(if cell.matched.is_empty() { group } else { group.add(matched) });
        }
        format!("{sheet}\n").into_bytes()
    }
}

fn paper(column: u32) -> u8 {
    if column == 0 { QUERY_PAPER } else { u8::MAX }
}

fn grey(shade: u8) -> String {
    format!("#{shade:02x}{shade:02x}{shade:02x}")
}

/// A name without the characters that XML forbids.
fn title(name: &Name) -> String {
    let page = if name.page > 1 { format!(" p{}", name.page) } else { String::new() };
    let file = shown(Path::new(&name.file)).to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let value = name.value.map(|value| format!(" ={value}")).unwrap_or_default();
    format!("{file}{page}{value} {}", name.id()).trim_end().to_owned()
}
