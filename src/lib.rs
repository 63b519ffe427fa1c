//! Turns scanned black-and-white images into curves.

mod binarise;
mod bitmap;
mod contour;
pub mod describe;
mod drawing;
mod error;
pub mod export;
pub mod fit;
mod grey;
mod options;
pub mod raster;
mod stats;

pub use drawing::{Drawing, Object, Path, Point, Segment};
pub use error::Error;
pub use options::{Method, Options, Threshold};
pub use stats::{Stats, Warning};

/// Traces one page.
pub fn trace(page: &raster::Page, options: &Options) -> Result<Drawing, Error> {
    options.validate()?;
    let ink = binarise::binarise(page, options.threshold, options.invert);
    let contours = contour::find(&ink.bitmap, options.despeckle, options.max_contours)?;
    let mut objects = vec![Object { paths: Vec::new() }; contours.object_count()];
    for contour in contours.iter() {
        let nodes = contour.walk().map(|([x, y], step)| {
            let [dx, dy] = step.offset();
            drawing::Node { at: [x * 100 + dx * 50, y * 100 + dy * 50], handles: None, corner: true }
        });
        objects[contour.object].paths.push(Path { nodes: nodes.collect(), method: Method::Bezier, max_error: 0.0 });
    }
    let mut drawing = Drawing::new(page.width(), page.height(), page.resolution(), objects);
    drawing.tolerance = options.tolerance;
    drawing.stats.samples = contours.sample_count();
    drawing.warnings.extend(drawing.objects.is_empty().then_some(Warning::Blank));
    drawing.warnings.extend(ink.light_on_dark.then_some(Warning::LightOnDark));
    Ok(drawing)
}
