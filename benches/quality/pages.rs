//! Scores on real pages, whose true outlines are unknown. Traces are compared with images at the pixels' centres.

use std::path::Path;

use inkcurve::raster::{Document, Limits, Page};
use inkcurve::{Options, Threshold};
use kurbo::BezPath;

use crate::fill::centres_inside;
use crate::{Failure, potrace};

/// Lumas below this are ink in a 1-bit image.
const MID_GREY: u8 = 128;

fn read(file: &Path) -> Result<Page, Failure> {
    let page = Document::open(file, &Limits::default()).and_then(|document| document.page(0));
    Ok(page.map_err(|error| format!("{}: {error}", file.display()))?)
}

pub fn is_ink(page: &Page, x: u32, y: u32) -> bool {
    page.luma(x, y).is_some_and(|luma| luma < MID_GREY)
}

fn trace(page: &Page, options: &Options) -> Result<Vec<BezPath>, Failure> {
    Ok(inkcurve::trace(page, options)?.paths().map(BezPath::from).collect())
}

/// The counts of pixels that are ink in both the paths and the image, and in only one of them.
fn compare(paths: &[BezPath], image: &Page) -> [usize; 2] {
    let inside = centres_inside(paths, [image.width() as usize, image.height() as usize]);
    let ink = (0..image.height()).flat_map(|y| (0..image.width()).map(move |x| is_ink(image, x, y)));
    ink.zip(inside).fold([0, 0], |[both, one], (a, b)| [both + usize::from(a && b), one + usize::from(a != b)])
}

/// Prints the segments and the wrong pixels of inkcurve and of potrace, on the first page of each 1-bit file.
pub fn beside_potrace(files: &[&str]) -> Result<(), Failure> {
    println!("{:24} {:>9} {:>9} {:>12} {:>9}", "", "segments", "potrace", "wrong pixels", "potrace");
    let print = |name: &str, [a, b, c, d]: [usize; 4]| println!("{name:24} {a:9} {b:9} {c:12} {d:9}");
    let mut sums = [0; 4];
    for file in files.iter().map(Path::new) {
        let page = read(file)?;
        if !page.is_bilevel() {
            return Err(format!("{}: the page has more than two levels", file.display()).into());
        }
        let theirs = potrace::trace([page.width(), page.height()], |x, y| is_ink(&page, x, y))?;
        let traces = [trace(&page, &Options::default())?, theirs];
        let segments = traces.each_ref().map(|paths| paths.iter().flat_map(BezPath::segments).count());
        let wrong = traces.each_ref().map(|paths| compare(paths, &page)[1]);
        let row = [segments[0], segments[1], wrong[0], wrong[1]];
        print(&file.file_name().unwrap_or_default().to_string_lossy(), row);
        sums = std::array::from_fn(|column| sums[column] + row[column]);
    }
    print("sum", sums);
    Ok(())
}

/// Each `NAME.png` in a folder, after its name and before its `NAME.truth.png`, in which ink is black.
pub fn with_truths(folder: &Path) -> Result<Vec<(String, Page, Page)>, Failure> {
    let entries = std::fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let files = entries.map(|entry| Ok(entry?.file_name())).collect::<Result<Vec<_>, Failure>>()?;
    let mut names: Vec<_> = files.iter().filter_map(|file| file.to_str()?.strip_suffix(".truth.png")).collect();
    if names.is_empty() {
        return Err(format!("{} holds no NAME.truth.png", folder.display()).into());
    }
    names.sort_unstable();
    let pair = |name: &str| {
        let [page, truth] = ["png", "truth.png"].map(|extension| read(&folder.join(format!("{name}.{extension}"))));
        let (page, truth) = (page?, truth?);
        if (page.width(), page.height()) != (truth.width(), truth.height()) {
            return Err(format!("{name}: the page and its truth differ in size").into());
        }
        Ok((name.to_owned(), page, truth))
    };
    names.into_iter().map(pair).collect()
}

/// Prints the F-measure of each page in a folder. See [`with_truths`].
pub fn f_measures(folder: &Path) -> Result<(), Failure> {
    let pages = with_truths(folder)?;
    println!("{:24} {:>6} {:>6}", "F-measure, %", "auto", "otsu");
    let print = |name: &str, [auto, otsu]: [f64; 2]| println!("{name:24} {auto:6.1} {otsu:6.1}");
    let mut means = [0.0; 2];
    for (name, page, truth) in &pages {
        let mut row = [0.0; 2];
        for (column, threshold) in [Threshold::Auto, Threshold::Otsu].into_iter().enumerate() {
            let [both, one] = compare(&trace(page, &Options::default().threshold(threshold))?, truth);
            row[column] = if one == 0 { 100.0 } else { 200.0 * both as f64 / (2 * both + one) as f64 };
            means[column] += row[column] / pages.len() as f64;
        }
        print(name, row);
    }
    print("mean", means);
    Ok(())
}
