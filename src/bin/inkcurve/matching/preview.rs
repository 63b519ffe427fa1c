//! Draws each query beside its best matches.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use image::{GrayImage, Luma, imageops};
use imageproc::drawing::{draw_line_segment_mut, draw_polygon_mut};
use inkcurve::describe::{Descriptor, Match};
use kurbo::{Affine, BezPath, Point, Rect, Shape};
use svg::node::element::{self, Group, Rectangle, Text, Title};

use super::collection::{Collection, Name, Wanted};
use crate::files::has_extension;
use crate::messages::{self, shown, usage};
use crate::output::Output;

/// A larger picture could not be looked at.
const MAX_QUERIES: usize = 200;
const MAX_MATCHES: usize = 20;
/// Pixels: the side of a shape's square, the space around the shape, and the height of a line of text.
const CELL: u32 = 128;
const MARGIN: f64 = 10.0;
const LINE: u32 = 14;
/// Characters of a name that fit under a shape.
const NAME_WIDTH: usize = 20;
/// A PNG is drawn this many times too large and then shrunk, which smooths its edges.
const OVERSAMPLING: u32 = 3;
/// The shade of grey behind a query.
const QUERY_PAPER: u8 = 224;

/// A shape's control polygons as they lie on its page, scaled into a cell. The largest comes first.
#[derive(Clone)]
pub struct Thumbnail(Vec<Vec<[f32; 2]>>);

impl Thumbnail {
    pub fn of(descriptor: &Descriptor) -> Self {
        let [least, most] = descriptor.measures().bounds;
        let bounds = Rect::new(least.x, least.y, most.x, most.y);
        let cell = f64::from(CELL);
        let place = (Affine::translate(-bounds.center().to_vec2()) * Affine::new(descriptor.to_canonical()).inverse())
            .then_scale((cell - 2.0 * MARGIN) / bounds.size().max_side())
            .then_translate((cell / 2.0, cell / 2.0).into());
        let in_cell = |&[x, y]: &[f32; 2]| {
            let point = place * Point::new(x.into(), y.into());
            [point.x, point.y].map(|value| value.clamp(0.0, cell) as f32)
        };
        let loops = std::iter::once(descriptor.control_points()).chain(descriptor.other_control_points());
        Self(loops.map(|points| points.iter().map(in_cell).collect()).collect())
    }

    fn paths(&self) -> impl Iterator<Item = BezPath> {
        self.0.iter().map(|points| {
            let mut path = BezPath::new();
            for (index, point) in points.iter().enumerate() {
                let [x, y] = point.map(|value| (f64::from(value) * 10.0).round() / 10.0);
                if index == 0 { path.move_to((x, y)) } else { path.line_to((x, y)) }
            }
            path.close_path();
            path
        })
    }

    fn raster(&self, paper: u8) -> GrayImage {
        let mut canvas = GrayImage::from_pixel(CELL * OVERSAMPLING, CELL * OVERSAMPLING, Luma([paper]));
        let windings: Vec<_> = self.paths().map(|path| path.area() > 0.0).collect();
        for (points, &winding) in self.0.iter().zip(&windings) {
            let pixel = |value: f32| (value * OVERSAMPLING as f32) as i32;
            let mut corners: Vec<_> =
                points.iter().map(|&[x, y]| imageproc::point::Point::new(pixel(x), pixel(y))).collect();
            while corners.len() > 1 && corners.first() == corners.last() {
                corners.pop();
            }
            if corners.len() > 1 {
                draw_polygon_mut(&mut canvas, &corners, Luma([if winding == windings[0] { 0 } else { paper }]));
            }
        }
        imageops::thumbnail(&canvas, CELL, CELL)
    }
}

struct Cell {
    thumbnail: Thumbnail,
    name: String,
    caption: String,
}

/// A row for each query: first the query on grey, then its matches.
pub struct Preview {
    output: Output,
    is_svg: bool,
    rows: Vec<Vec<Cell>>,
    queries: usize,
}

impl Preview {
    pub fn create(path: &Path) -> Result<Self> {
        let is_svg = has_extension(path, "svg");
        if !is_svg && !has_extension(path, "png") && path.extension().is_some() {
            return Err(usage(format_args!("the preview {} must end in .png or .svg", shown(path))));
        }
        Ok(Self { output: Output::create(Some(path))?, is_svg, rows: Vec::new(), queries: 0 })
    }

    pub fn add(&mut self, name: &Name, query: &Wanted, matches: &[Match], collection: &Collection) {
        self.queries += 1;
        if self.queries > MAX_QUERIES {
            return;
        }
        let thumbnail = match query {
            Wanted::Member(index) => collection.thumbnails[*index].clone(),
            Wanted::Outsider(descriptor) => Thumbnail::of(descriptor),
        };
        let found = matches.iter().take(MAX_MATCHES).map(|found| Cell {
            thumbnail: collection.thumbnails[found.index].clone(),
            name: title(&collection.names[found.index]),
            caption: format!("{:.3}", found.distance),
        });
        let query = Cell { thumbnail, name: title(name), caption: "query".to_owned() };
        self.rows.push(std::iter::once(query).chain(found).collect());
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
            let mut picture = cell.thumbnail.raster(if column == 0 { QUERY_PAPER } else { u8::MAX });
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
            let paper = format!("#{0:02x}{0:02x}{0:02x}", if column == 0 { QUERY_PAPER } else { u8::MAX });
            let hidden = cell.name.chars().count().saturating_sub(NAME_WIDTH);
            let line = |text: String, number: u32| Text::new(text).set("x", CELL / 2).set("y", CELL + number * LINE);
            let outline = BezPath::from_iter(cell.thumbnail.paths().flatten());
            let group = Group::new()
                .set("transform", format!("translate({} {})", column * CELL, row * pitch))
                .add(Title::new(&cell.name))
                .add(Rectangle::new().set("width", CELL).set("height", pitch).set("fill", paper))
                .add(element::Path::new().set("d", outline.to_svg()))
                .add(line(cell.name.chars().skip(hidden).collect(), 0))
                .add(line(cell.caption.clone(), 1));
            sheet = sheet.add(group);
        }
        format!("{sheet}\n").into_bytes()
    }
}

/// A name without the characters that XML forbids.
fn title(name: &Name) -> String {
    let page = if name.page > 1 { format!(" p{}", name.page) } else { String::new() };
    let file = shown(Path::new(&name.file)).to_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    format!("{file}{page} {}", name.id()).trim_end().to_owned()
}
