//! Which of a TIFF's directories are pages.

use std::collections::HashSet;

use inkcurve_core::read_error::{Result, damaged};

use crate::directory::{Dialect, Directory, Tag};
use crate::limits::Limits;
use crate::source::Source;

/// Directories that are looked at below one in the chain. Cameras write a few, and pyramids one for each halving.
const MOST_SUBDIRECTORIES: usize = 32;

#[derive(Clone, Copy)]
struct Candidate {
    offset: u64,
    /// Thumbnails and transparency masks are no pages.
    is_page: bool,
    pixels: u64,
}

/// The offsets of the directories that are pages. A damaged directory ends the list, as a page that will fail.
pub(crate) fn page_offsets(source: &Source, limits: &Limits) -> Result<Vec<u64>> {
    let (dialect, first) = Dialect::read(source)?;
    let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), first);
    let (mut listed, mut largest) = (HashSet::new(), None);
    while offset != 0 && seen.insert(offset) {
        let directory = match Directory::read(source, dialect, offset) {
            Ok(directory) => directory,
            Err(error) if offset == first => return Err(error),
            Err(_) => {
                pages.push(offset);
                break;
            }
        };
        let image = main_image(&directory, offset);
        if image.is_page && listed.insert(image.offset) {
            pages.push(image.offset);
        }
        largest = Some(largest.map_or(image, |largest| better(largest, image)));
        limits.check_pages(pages.len())?;
        offset = directory.next;
    }
    let largest = largest.ok_or_else(|| damaged("the TIFF file holds no image"))?;
    // A file of nothing but reduced images is mislabelled.
    Ok(if pages.is_empty() { vec![largest.offset] } else { pages })
}

/// The directory itself, or, as in TIFF/EP, the image below it of which it is a thumbnail.
fn main_image(directory: &Directory, offset: u64) -> Candidate {
    let mut best = candidate(directory, offset);
    let mut offsets = directory.numbers(Tag::SubIfds, MOST_SUBDIRECTORIES).unwrap_or_default();
    for index in 0..MOST_SUBDIRECTORIES {
        let Some(&offset) = offsets.get(index) else { break };
        match Directory::read(directory.source, directory.dialect, offset) {
            Ok(below) => {
                best = better(best, candidate(&below, offset));
                offsets.extend((below.next != 0 && below.next != directory.next).then_some(below.next));
            }
            // If a thumbnail's image is lost, the page must fail rather than shrink.
            Err(_) if offset != 0 => best = better(best, Candidate { offset, is_page: true, pixels: 0 }),
            Err(_) => {}
        }
    }
    best
}

fn better(first: Candidate, second: Candidate) -> Candidate {
    if (second.is_page, second.pixels) > (first.is_page, first.pixels) { second } else { first }
}

fn candidate(directory: &Directory, offset: u64) -> Candidate {
    const REDUCED: u64 = 0b001;
    const MASK: u64 = 0b100;
    let number = |tag| directory.number(tag).ok().flatten().unwrap_or(0);
    let flags = number(Tag::NewSubfileType);
    let is_page = number(Tag::SubfileType) != 2 && flags & (REDUCED | MASK) == 0;
    let pixels = number(Tag::ImageWidth).saturating_mul(number(Tag::ImageLength));
    Candidate { offset, is_page, pixels: if flags & MASK == 0 { pixels } else { 0 } }
}
