//! The library's warnings and errors as sentences for the page, which has no flags to offer.

use std::fmt::Display;
use std::io::ErrorKind;

use inkcurve::raster::ReadError;
use inkcurve::{Error, Warning};

pub fn warning(warning: Warning) -> String {
    let words = match warning {
        Warning::LightOnDark => "The picture looks light on dark. Turn on Invert to trace the light parts.",
        Warning::LeftOut => "A pale part was taken for paper and left out. To keep it, darken it in an image editor.",
        Warning::Ruling => "Pale ruling or a checkerboard was taken for paper and left out.",
        Warning::Merged => "Colours that touch were traced as one shape.",
        Warning::WhiteLeftOut => "White parts were taken for paper and left out.",
        Warning::DamagedMetadata => {
            "A part of the file is damaged, so the result may have the wrong size or be turned."
        }
        other => return sentence(other),
    };
    words.to_owned()
}

pub fn error(error: &Error) -> String {
    match error {
        Error::Read(ReadError::NotAnImage) => "This file is not an image that can be read. \
             Choose a PNG, JPEG, TIFF, PDF, BMP, GIF, WebP, PNM or JPEG 2000 file."
            .to_owned(),
        Error::Read(ReadError::NoReader { format, .. }) => {
            format!("{format} cannot be read. Save the picture as PNG or JPEG first.")
        }
        Error::Read(ReadError::Damaged(cause)) => format!("The file is damaged: {cause}."),
        Error::Read(ReadError::Io(cause)) if cause.kind() == ErrorKind::OutOfMemory => {
            "The browser has too little memory for this image. Try a smaller one.".to_owned()
        }
        Error::Read(ReadError::TooManyPixels { width, height, limit, .. }) => format!(
            "The image is {width} × {height} pixels, and this page takes {} million at most. \
             Reduce it, or use the inkcurve program.",
            limit / 1_000_000
        ),
        Error::TooManyContours(limit) => format!(
            "The image has more than {limit} outlines, which is too many for this page. \
             Crop it, or use the inkcurve program."
        ),
        other => sentence(other),
    }
}

/// A message of the library, without the clauses that name a flag.
fn sentence(message: impl Display) -> String {
    let message = message.to_string();
    let clauses: Vec<_> = message.split("; ").filter(|clause| !clause.contains("--")).collect();
    let text = clauses.join("; ");
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => format!("{}{}.", first.to_uppercase(), letters.as_str()),
        None => "The image may not have been traced as intended.".to_owned(),
    }
}
