//! Writes PDF with any content.

pub fn stream(entries: &str, data: &[u8]) -> Vec<u8> {
    [format!("<< {entries} /Length {} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"].concat()
}

pub fn image(width: u32, height: u32, entries: &str, data: &[u8]) -> Vec<u8> {
    stream(&format!("/Subtype /Image /Width {width} /Height {height} {entries}"), data)
}

pub fn grey_image(width: u32, height: u32, entries: &str, data: &[u8]) -> Vec<u8> {
    image(width, height, &format!("/ColorSpace /DeviceGray /BitsPerComponent 8 {entries}"), data)
}

/// A page is its entries and its content, and is 72 points square unless it says otherwise.
/// The objects are numbered from 1, and the content knows them as `/X1`, `/X2` and so on, as any kind of resource.
pub fn pdf(objects: &[Vec<u8>], pages: &[(&str, &str)]) -> Vec<u8> {
    pdf_with_catalog("", objects, pages)
}

pub fn pdf_with_catalog(catalog: &str, objects: &[Vec<u8>], pages: &[(&str, &str)]) -> Vec<u8> {
    let names: String = (1..=objects.len()).map(|number| format!("/X{number} {number} 0 R ")).collect();
    let tree = objects.len() + 2 * pages.len() + 1;
    let (mut objects, mut kids) = (objects.to_vec(), String::new());
    for (entries, content) in pages {
        objects.push(stream("", content.as_bytes()));
        objects.push(format!("<< /Type /Page /Parent {tree} 0 R /Contents {} 0 R {entries} >>", objects.len()).into());
        kids += &format!("{} 0 R ", objects.len());
    }
    let kinds = ["XObject", "Font", "ExtGState", "Pattern", "Shading", "ColorSpace", "Properties"];
    let resources = kinds.map(|kind| format!("/{kind} << {names} >> ")).concat();
    let shared = format!("/MediaBox [0 0 72 72] /Resources << {resources} >>");
    objects.push(format!("<< /Type /Pages /Kids [{kids}] /Count {} {shared} >>", pages.len()).into());
    objects.push(format!("<< /Type /Catalog /Pages {tree} 0 R {catalog} >>").into());

    let (mut file, mut table) = (b"%PDF-1.5\n".to_vec(), format!("xref\n0 {}\n0000000000 65535 f \n", tree + 2));
    for (index, object) in objects.iter().enumerate() {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{} 0 obj\n", index + 1).as_bytes(), object, b"\nendobj\n"].concat());
    }
    table += &format!("trailer\n<< /Size {} /Root {} 0 R >>\nstartxref\n{}\n%%EOF\n", tree + 2, tree + 1, file.len());
    [file, table.into()].concat()
}

pub const FILL_PAGE: &str = "q 72 0 0 72 0 0 cm /X1 Do Q";

/// One page that the image fills.
pub fn scan(image: Vec<u8>) -> Vec<u8> {
    pdf(&[image], &[("", FILL_PAGE)])
}
