//! Turns scanned black-and-white images into curves, and recognises their shapes.
//!
//! ```
//! use inkcurve::{Options, export, raster::Page};
//!
//! // A square with a round hole. `raster::Document` reads pages from files.
//! let in_hole = |x: u32, y: u32| (f64::from(x) - 49.5).hypot(f64::from(y) - 49.5) < 20.0;
//! let page = Page::from_fn(100, 100, |x, y| (10..90).contains(&x) && (10..90).contains(&y) && !in_hole(x, y))?;
//!
//! let drawing = inkcurve::trace(&page, &Options::default())?;
//! let object = &drawing.objects()[0];
//! assert_eq!(object.outer().corners().count(), 4);
//! assert_eq!(object.holes()[0].corners().count(), 0);
//!
//! let svg = export::to_svg(&drawing, &export::Options::default());
//! assert!(svg.contains("<path"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read image files and PDF | [`raster`] |
//! | trace a page | [`trace`], which gives a [`Drawing`] |
//! | write SVG, PDF, EPS, DXF, GeoJSON or JSON | [`export`] |
//! | describe and match shapes | [`describe`] |
//! | fit curves and surfaces to points | [`fit`] |
//!
//! This crate only gathers the API of the workspace's other crates. With pixels in memory, `inkcurve-core`,
//! `inkcurve-trace` and `inkcurve-export` are enough, and build no decoder.
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) pool, and gives the same result with any number of threads.

/// The manual's Rust examples are tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/fitting.md")]
    struct Fitting;
    #[doc = include_str!("../docs/input.md")]
    struct Input;
    #[doc = include_str!("../docs/regions.md")]
    struct Regions;
    #[doc = include_str!("../docs/tasks.md")]
    struct Tasks;
}

/// Describes shapes by numbers that a change of view leaves as they are, and finds similar shapes.
///
/// ```
/// use inkcurve::describe::{Descriptor, Gallery, Options, Search};
/// use inkcurve::raster::Page;
///
/// let describe = |is_ink: fn(u32, u32) -> bool| -> Result<_, Box<dyn std::error::Error>> {
///     let drawing = inkcurve::trace(&Page::from_fn(200, 200, is_ink)?, &Default::default())?;
///     Ok(Descriptor::of_drawing(&drawing, &Options::default())?)
/// };
/// let triangle = describe(|x, y| x > 20 && y > 20 && x + y < 180)?;
/// let square = describe(|x, y| (50..150).contains(&x) && (50..150).contains(&y))?;
/// let slanted = describe(|x, y| (20..80).contains(&y) && (y..y + 110).contains(&x))?;
///
/// let gallery = Gallery::new(&[triangle, square])?;
/// assert_eq!(gallery.search(&slanted, &Search::default())?[0].index, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod describe {
    pub use inkcurve_describe::{
        Columns, Descriptor, Error, Format, Gallery, Invariance, Match, MatchedParts, Measures, Options, Query, Record,
        Search, VERSION, Writer, read_json_lines,
    };
    #[doc(hidden)]
    pub use inkcurve_describe::{spreadsheet_safe, warnings};
}

/// Writes drawings to files: one writer per [`Format`](export::Format).
///
/// ```
/// use inkcurve::{export, raster::Page};
///
/// let page = Page::from_fn(8, 8, |x, y| (2..6).contains(&x) && (2..6).contains(&y))?;
/// let drawing = inkcurve::trace(&page, &inkcurve::Options::default())?;
/// let options = export::Options::default().fill("#036".parse()?).width("20mm".parse()?);
/// assert!(export::to_svg(&drawing, &options).contains(r#"width="20mm""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod export {
    #[doc(hidden)]
    pub use inkcurve_export::{
        AtomicFile, PdfPageParts, PdfSetting, is_own_output, is_preview, object_id, stroke_id, symbol_id,
    };
    pub use inkcurve_export::{
        Colour, Error, Format, Length, Options, PdfPage, PdfWriter, WorldFile, from_json, load, save, to_svg, write,
        write_preview,
    };
}

/// Curves and surfaces fitted to points, by the methods of five papers. `docs/fitting.md` is the manual.
///
/// ```
/// use inkcurve::fit::{self, Method, Options};
///
/// let wave: Vec<_> = (0..200).map(|i| f64::from(i) / 20.0).map(|x| [x, x.sin()]).collect();
/// let curve = fit::curve(&wave, Method::BSpline, &Options::default().tolerance(0.001))?;
/// assert!(curve.max_error <= 0.001 && curve.control_points.len() < 30);
/// assert_eq!(curve.knots.len(), curve.control_points.len() + curve.degree + 1);
/// # Ok::<(), fit::Error>(())
/// ```
pub mod fit {
    pub use inkcurve_fit::{Curve, Error, Mesh, Method, Options, Solver, Surface, curve, surface};
}

/// Files to pages: pixels, resolution and orientation.
///
/// ```
/// use inkcurve::raster::{Document, Limits};
///
/// let document = Document::from_bytes(b"P1 3 2  0 1 0  1 1 1".to_vec(), &Limits::default())?;
/// let page = document.page(0)?;
/// assert_eq!((document.page_count(), page.width(), page.height()), (1, 3, 2));
/// # Ok::<(), inkcurve::raster::ReadError>(())
/// ```
pub mod raster {
    #[doc(hidden)]
    pub use inkcurve_read::{Array, Binder, Keep, Leaf, exif_resolution, has_image_extension};
    pub use inkcurve_read::{Document, Limits, Page, ReadError, Resolution};
}

/// A path converts to kurbo's `BezPath`:
///
/// ```
/// use inkcurve::kurbo::{BezPath, PathEl, Shape};
///
/// let page = inkcurve::raster::Page::from_fn(8, 8, |x, y| (2..6).contains(&x) && (2..6).contains(&y))?;
/// let drawing = inkcurve::trace(&page, &inkcurve::Options::default().tolerance(0.0))?;
///
/// let square = BezPath::from(drawing.objects()[0].outer());
/// assert_eq!((square.area(), square.segments().count()), (16.0, 4));
/// assert_eq!(square.elements().last(), Some(&PathEl::ClosePath));
///
/// // An object with its holes, which wind the other way.
/// let object: BezPath = drawing.objects()[0].paths().iter().flat_map(BezPath::from).collect();
/// assert!(object.contains((4.0, 4.0).into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use inkcurve_core::Path;
pub use inkcurve_core::{
    CircularArc, Drawing, Ellipse, Error, Method, Object, Options, Picture, Point, Segment, Stats, Stroke, Symbol,
    Threshold, Warning, kurbo,
};
#[cfg(feature = "tuning")]
#[doc(hidden)]
pub use inkcurve_trace::tuning;
#[doc(hidden)]
pub use inkcurve_trace::{Letters, trace_in_book};
pub use inkcurve_trace::{trace, trace_owned};
