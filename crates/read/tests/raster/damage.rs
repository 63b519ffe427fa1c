//! Cut-off and mutated files give an error or a whole page, and never a panic.

use inkcurve_read::{Document, Limits, ReadError};

use crate::support::*;

/// A valid file for each way of decoding.
pub fn samples() -> Vec<(String, Vec<u8>)> {
    let pdfs = crate::pdf::samples().into_iter().map(|(name, file)| (format!("pdf/{name}"), file));
    let optional = cfg!(feature = "jpeg-xl").then_some("jpeg-xl");
    ["ink", "tones", "jpeg", "lossy"].into_iter().chain(optional).flat_map(fixtures).chain(pdfs).collect()
}

#[test]
fn other_files_are_no_images() {
    assert!(matches!(open(b""), Err(ReadError::Empty)));
    for file in ["hello", "<svg/>", "BMW is a make of car", "P1 is urgent", "see %PDF-1.4 for details"] {
        assert!(matches!(open(file.as_bytes()), Err(ReadError::NotAnImage)), "{file}");
    }
    assert!(matches!(Document::open(fixture_path("missing.png"), &Limits::default()), Err(ReadError::Io(_))));
}

#[test]
fn a_cut_off_file_is_never_a_partial_page() {
    for (name, file) in samples() {
        let whole = pixels(&file);
        for length in (0..file.len()).rev().step_by(7) {
            assert!(read(&file[..length]).ok().is_none_or(|page| lumas(&page) == whole), "{name} cut to {length}");
        }
    }
}

#[test]
fn cut_off_data_in_a_whole_container_is_an_error() {
    for (name, (width, height), entries, data) in crate::pdf::codings() {
        for length in [0, data.len() / 2, data.len() * 9 / 10] {
            let file = pdf::scan(pdf::image(width, height, &entries, &data[..length]));
            assert!(matches!(read(&file), Err(ReadError::Damaged(_))), "{name} cut to {length}");
        }
    }
    assert_fails(&tiff::Tiff::group_4(83, 42, &group_4()).file(), "cut off");
}

#[test]
fn a_changed_bit_under_a_checksum_is_never_a_changed_page() {
    let flate = crate::pdf::samples().into_iter().find(|(name, _)| *name == "flate").unwrap().1;
    let (png, tiff) = (fixture("ink/grey.png"), fixture("ink/bigtiff.tif"));
    for (start, file) in [(position(&png, b"IDAT"), png), (16, tiff), (position(&flate, b"stream") + 7, flate)] {
        let whole = pixels(&file);
        for bit in 8 * start..8 * (start + 150) {
            let mut changed = file.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            assert!(read(&changed).ok().is_none_or(|page| lumas(&page) == whole), "bit {bit} from byte {start}");
        }
    }
}

fn mutate(file: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let (at, other) = (random.usize(..file.len()), random.usize(..file.len()));
    let length = random.usize(1..=16).min(file.len() - at.max(other));
    match random.u8(..8) {
        0 | 1 => file[at] ^= 1 << random.u8(..8),
        2 => file[at] = random.u8(..),
        3 => file[at] = random.choice(*b"\0\x01\x02\x03\x08\x10\x7f\x80\xff0129- ").unwrap(),
        4 => file[at..at + length.min(4)].fill(random.choice([0, 0xff, b'9']).unwrap()),
        5 => file.copy_within(other..other + length, at),
        6 => drop(file.drain(at..at + length - 1)),
        _ => drop(file.splice(at..at, file[other..other + length].to_vec())),
    }
}

/// Set `INKCURVE_MUTATIONS` for a longer run.
#[test]
fn mutated_files_never_panic() {
    let rounds = std::env::var("INKCURVE_MUTATIONS").map_or(200, |rounds| rounds.parse().unwrap());
    let limits = Limits::default().with_max_pixels(1 << 20).with_max_pages(4);
    for (name, sample) in samples() {
        for seed in 0..rounds {
            let (mut file, mut random) = (sample.clone(), fastrand::Rng::with_seed(seed));
            (0..random.usize(1..=4)).for_each(|_| mutate(&mut file, &mut random));
            let results = match Document::from_bytes(file, &limits) {
                Ok(document) => (0..document.page_count()).map(|index| document.page(index)).collect(),
                Err(error) => vec![Err(error)],
            };
            // The library turns a panic into an error that says so.
            for error in results.into_iter().filter_map(Result::err) {
                assert!(!error.to_string().contains("panicked"), "{name}, seed {seed}: {error}");
            }
        }
    }
}
