//! Describes shapes by numbers that a change of view leaves as they are, and finds similar shapes.
//!
//! ```
//! use inkcurve::describe::{Descriptor, Gallery, Options, Search};
//! use inkcurve::raster::Page;
//!
//! let describe = |is_ink: fn(u32, u32) -> bool| -> Result<_, Box<dyn std::error::Error>> {
//!     let drawing = inkcurve::trace(&Page::from_fn(200, 200, is_ink)?, &Default::default())?;
//!     Ok(Descriptor::of_drawing(&drawing, &Options::default())?)
//! };
//! let triangle = describe(|x, y| x > 20 && y > 20 && x + y < 180)?;
//! let square = describe(|x, y| (50..150).contains(&x) && (50..150).contains(&y))?;
//! let slanted = describe(|x, y| (20..80).contains(&y) && (y..y + 110).contains(&x))?;
//!
//! let gallery = Gallery::new(&[triangle, square])?;
//! assert_eq!(gallery.search(&slanted, &Search::default())?[0].index, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod descriptor;
mod error;
mod marks;
mod measures;
mod mend;
mod options;
mod pairs;
mod polygon;
mod pose;
mod search;
mod spline;
mod table;
mod upright;
mod vector;

pub use descriptor::Descriptor;
pub use error::Error;
pub use measures::Measures;
pub use options::{Invariance, Options};
pub use search::{Gallery, Match, MatchedParts, Query, Search};
#[doc(hidden)]
pub use table::spreadsheet_safe;
pub use table::{Columns, Format, Record, Writer, read_json_lines};

/// The version of the descriptors. It rises with any change to the numbers of an [`Invariance`], and files record it.
pub const VERSION: u32 = 1;

/// A point or a direction in the plane.
type Complex = nalgebra::Complex<f64>;
