//! Inputs whose outputs can be told apart, and readers for those outputs.

use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref};
use serde_json::Value;

use crate::common::png;

pub const HEIGHT: u32 = 20;

/// The width of a page with a number of squares.
pub fn width(squares: u32) -> u32 {
    20 * squares.max(1)
}

fn is_ink(squares: u32, x: u32, y: u32) -> bool {
    squares > 0 && (5..15).contains(&(x % 20)) && (5..15).contains(&y)
}

fn luma(squares: u32) -> Vec<u8> {
    let row = |y| (0..width(squares)).map(move |x| if is_ink(squares, x, y) { 0 } else { 255 });
    (0..HEIGHT).flat_map(row).collect()
}

/// A PNG with a row of squares, each 10 pixels wide in a cell of 20.
pub fn squares(count: u32) -> Vec<u8> {
    png(width(count), HEIGHT, |x, y| is_ink(count, x, y))
}

/// A TIFF with a page for each count of squares.
pub fn book(counts: &[u32]) -> Vec<u8> {
    const LONG: u16 = 4;
    let mut bytes = b"II*\0".to_vec();
    for &count in counts {
        let pixels = luma(count);
        let (start, length) = (bytes.len() as u32 + 4, pixels.len() as u32);
        bytes.extend((start + length).to_le_bytes());
        bytes.extend(pixels);
        // Width, height, bits, black is zero, and the one strip's offset and length.
        let tags = [(256u16, width(count)), (257, HEIGHT), (258, 8), (262, 1), (273, start), (279, length)];
        bytes.extend((tags.len() as u16).to_le_bytes());
        for (tag, value) in tags {
            bytes.extend([tag, LONG].into_iter().flat_map(u16::to_le_bytes));
            bytes.extend([1, value].into_iter().flat_map(u32::to_le_bytes));
        }
    }
    bytes.extend([0; 4]);
    bytes
}

/// A PDF with a scanned page for each count of squares, and a page of vector art for each None.
pub fn scanned_pdf(counts: &[Option<u32>]) -> Vec<u8> {
    let mut pdf = Pdf::new();
    let (catalog, tree) = (Ref::new(1), Ref::new(2));
    let ids = |index: usize| [3, 4, 5].map(|offset| Ref::new(3 * index as i32 + offset));
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids((0..counts.len()).map(|index| ids(index)[0])).count(counts.len() as i32);
    for (index, &count) in counts.iter().enumerate() {
        let [page_id, content_id, image_id] = ids(index);
        let (across, down) = (width(count.unwrap_or(1)) as f32, HEIGHT as f32);
        let mut page = pdf.page(page_id);
        page.parent(tree).media_box(Rect::new(0.0, 0.0, across, down)).contents(content_id);
        page.resources().x_objects().pairs(count.map(|_| (Name(b"Scan"), image_id)));
        page.finish();
        let mut content = Content::new();
        if let Some(count) = count {
            content.transform([across, 0.0, 0.0, down, 0.0, 0.0]).x_object(Name(b"Scan"));
            let pixels = luma(count);
            let mut image = pdf.image_xobject(image_id, &pixels);
            image.width(across as i32).height(down as i32).bits_per_component(8).color_space().device_gray();
        } else {
            content.set_dash_pattern([1e-6], 0.0).rect(5.0, 5.0, 10.0, 10.0).stroke();
        }
        pdf.stream(content_id, &content.finish());
    }
    pdf.finish()
}

/// A PNG of seeded blots, whose drawing is tens of kilobytes.
pub fn blots() -> Vec<u8> {
    png(200, 200, |x, y| fastrand::Rng::with_seed(u64::from(y / 3 * 200 + x / 3)).bool())
}

/// The objects in a complete SVG.
#[track_caller]
pub fn objects(svg: &str) -> usize {
    resvg::usvg::Tree::from_str(svg, &Default::default(), &Default::default()).expect("the SVG is well-formed");
    svg.matches("<path").count()
}

/// An SVG's width and height, as written.
pub fn size(svg: &str) -> [String; 2] {
    let document = resvg::usvg::roxmltree::Document::parse(svg).unwrap();
    ["width", "height"].map(|name| document.root_element().attribute(name).unwrap().to_owned())
}

/// The widths of a PDF's pages, in points.
pub fn page_widths(pdf: Vec<u8>) -> Vec<f32> {
    hayro_syntax::Pdf::new(pdf).unwrap().pages().iter().map(|page| page.render_dimensions().0).collect()
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
