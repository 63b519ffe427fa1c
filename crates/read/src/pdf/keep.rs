//! How much of a PDF's page stays what it is when the page is traced into another PDF.

/// Each keeps what those before it keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keep {
    /// The text, as an invisible layer. All that shows is traced, and the page gets the size of the trace.
    Text,
    /// The page's boxes, and its annotations, which are not traced.
    Size,
    /// What is no scan: the text over one, and whole pages, which are refused as [`NotAScan`](crate::ReadError).
    Look,
}
