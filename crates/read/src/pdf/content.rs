//! The operations that draw a page, and how many there may be.

use hayro_interpret::BlendMode;
use hayro_syntax::object::Object;
use hayro_syntax::page::{Page, Resources};
use inkcurve_core::ReadError;
use inkcurve_core::read_error::{Result, damaged};

use super::filter::expanded;
use super::object::items;

/// A content stream that starts from the page's initial state: the page's own, or that of an annotation.
pub(super) struct Content<'pdf> {
    pub operations: Vec<u8>,
    pub resources: Resources<'pdf>,
    pub opacity: f32,
    pub blend_mode: BlendMode,
}

impl<'pdf> Content<'pdf> {
    pub fn new(operations: Vec<u8>, resources: Resources<'pdf>) -> Self {
        Self { operations, resources, opacity: 1.0, blend_mode: BlendMode::Normal }
    }

    pub fn of(page: &Page<'pdf>) -> Result<Self> {
        let contents = page.raw().get::<Object>("Contents");
        let listed = match &contents {
            Some(Object::Array(array)) => array.raw_iter().count(),
            _ => page.raw().get_ref("Contents").iter().count(),
        };
        let streams: Vec<_> = items(contents).into_iter().filter_map(Object::into_stream).collect();
        if streams.len() < listed {
            return Err(damaged("the page's content is missing"));
        }
        let mut operations = Vec::new();
        for stream in &streams {
            operations.extend(expanded(stream)?);
            operations.push(b'\n');
            if operations.len() > LONGEST_CONTENT {
                return Err(too_complex());
            }
        }
        Ok(Self::new(operations, page.resources().clone()))
    }
}

/// Bytes of content on a page, counting a form each time that it is painted. OCR text takes under a million.
pub(super) const LONGEST_CONTENT: usize = 1 << 26;

pub(super) fn too_complex() -> ReadError {
    ReadError::NotAScan("its content is too complex to render".into())
}
