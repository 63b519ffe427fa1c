//! Which of a TIFF's directories are pages.

use std::collections::HashSet;

use inkcurve_core::read_error::{Result, damaged};

use crate::directory::{Dialect, Directory, Tag};
use crate::limits::Limits;
use crate::source::Source;

/// Directories that are looked at below one in the chain. Cameras write a few, and pyramids one for each halving.
const MOST_SUBDIRECTORIES: usize = 32;

/// Bits of the tag NewSubfileType.
const REDUCED: u64 = 0b001;
const MASK: u64 = 0b100;

/// Where a page is stored.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// The offset of its directory.
    pub directory: u64,
    /// How many pages of a stack lie between the directory's own pixels and these.
    pub frame: u64,
    /// The offset of the directory of its transparency mask.
    pub mask: Option<u64>,
}

impl Place {
    fn at(directory: u64) -> Self {
        Self { directory, frame: 0, mask: None }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    offset: u64,
    /// Thumbnails and transparency masks are no pages.
    is_page: bool,
    pixels: u64,
}

/// A damaged directory ends the list, as a page that will fail.
pub(crate) fn places(source: &Source, limits: &Limits) -> Result<Vec<Place>> {
    let (dialect, first) = Dialect::read(source)?;
    let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), first);
    let (mut listed, mut largest) = (HashSet::new(), None);
    while offset != 0 && seen.insert(offset) {
        let directory = match Directory::read(source, dialect, offset) {
            Ok(directory) => directory,
            Err(error) if offset == first => return Err(error),
            Err(_) => {
                pages.push(Place::at(offset));
                break;
            }
        };
        let image = main_image(&directory, offset);
        if image.is_page && listed.insert(image.offset) {
            pages.push(Place::at(image.offset));
        } else if let Some(page) = pages.last_mut().filter(|page| is_mask_of(&directory, page)) {
            page.mask = Some(offset);
        }
        if let (&[page], 0) = (&pages[..], directory.next)
            && let Some(frames) = frames(&directory)
        {
            limits.check_pages(frames as usize)?;
            pages.extend((1..frames).map(|frame| Place { frame: frame.into(), ..page }));
        }
        largest = Some(largest.map_or(image, |largest| better(largest, image)));
        limits.check_pages(pages.len())?;
        offset = directory.next;
    }
    let largest = largest.ok_or_else(|| damaged("the TIFF file holds no image"))?;
    // A file of nothing but reduced images is mislabelled.
    Ok(if pages.is_empty() { vec![Place::at(largest.offset)] } else { pages })
}

/// ImageJ writes one directory for a large stack, and the uncompressed pages one after the other.
fn frames(directory: &Directory) -> Option<u32> {
    let description = directory.text(Tag::ImageDescription).ok().filter(|text| text.starts_with("ImageJ="))?;
    let is_raw = matches!(directory.number(Tag::Compression), Ok(None | Some(1)));
    description.lines().find_map(|line| line.strip_prefix("images=")?.parse().ok()).filter(|_| is_raw)
}

/// GDAL's masks have the size of their page, and follow it.
fn is_mask_of(mask: &Directory, page: &Place) -> bool {
    let size = |directory: &Directory| [Tag::ImageWidth, Tag::ImageLength].map(|tag| directory.number(tag).ok());
    matches!(mask.number(Tag::NewSubfileType), Ok(Some(flags)) if flags & (REDUCED | MASK) == MASK)
        && Directory::read(mask.source, mask.dialect, page.directory).is_ok_and(|page| size(&page) == size(mask))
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
    let number = |tag| directory.number(tag).ok().flatten().unwrap_or(0);
    let flags = number(Tag::NewSubfileType);
    let is_page = number(Tag::SubfileType) != 2 && flags & (REDUCED | MASK) == 0;
    let pixels = number(Tag::ImageWidth).saturating_mul(number(Tag::ImageLength));
    Candidate { offset, is_page, pixels: if flags & MASK == 0 { pixels } else { 0 } }
}
