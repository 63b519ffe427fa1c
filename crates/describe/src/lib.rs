//! Describes shapes by numbers that a change of view leaves as they are, and finds similar shapes.

mod descriptor;
mod error;
mod ground;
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
#[doc(hidden)]
pub use ground::warnings;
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
