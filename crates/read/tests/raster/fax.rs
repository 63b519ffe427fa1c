//! A fax with damaged lines is read with a warning, and its sound rows keep their places.

use inkcurve_core::Warning;
use inkcurve_read::Page;

use crate::support::tiff::*;
use crate::support::*;

const PDF_FAX: &str =
    "/BitsPerComponent 1 /ColorSpace /DeviceGray /Filter /CCITTFaxDecode /DecodeParms <</K -1 /Columns 83>>";

fn group_3(data: &[u8], dimensions: u32) -> Vec<u8> {
    Tiff::group_4(83, 41, data).tag(COMPRESSION, [3]).tag(292, [dimensions - 1]).file()
}

fn warns(page: &Page) -> bool {
    trace(page).warnings().contains(&Warning::DamagedRows)
}

fn wrong_rows(page: &Page) -> usize {
    lumas(page).chunks(83).zip(reference("ink.pbm").chunks(83)).filter(|(found, expected)| found != expected).count()
}

#[test]
fn a_burst_of_noise_anywhere_costs_only_the_rows_near_it() {
    for (name, dimensions) in [("ink/g3.tif", 1), ("ink/g3-2d.tif", 2)] {
        let (whole, mut bursts, mut warned) = (strip(name), 0, 0);
        let (mut refused, mut shifted) = (Vec::new(), Vec::new());
        assert!(!warns(&read(&group_3(&whole, dimensions)).unwrap()));
        // These destroy end-of-line codes, make them up, and garble runs.
        for noise in [[0xff, 0xff], [0, 1], [0x80, 0x35]] {
            for at in 0..whole.len() - 2 {
                let mut data = whole.clone();
                data[at..at + 2].copy_from_slice(&noise);
                let page = read(&group_3(&data, dimensions));
                let Ok(page) = page.inspect_err(|_| refused.push((noise, at))) else { continue };
                let wrong = wrong_rows(&page);
                shifted.extend((wrong > 2 * dimensions as usize).then_some((noise, at, wrong)));
                bursts += usize::from(wrong > 0);
                warned += usize::from(wrong > 0 && warns(&page));
            }
        }
        // A first or last row that is wiped out whole looks like data that is cut off.
        assert!(shifted.is_empty() && refused.len() <= 4, "{name}: shifted by {shifted:?}, refused for {refused:?}");
        // Noise may happen to be a valid row.
        assert!(warned * 100 >= bursts * 95, "{name}: {warned} warnings for {bursts} bursts");
    }
}

#[test]
fn a_fax_that_is_mostly_damage_or_cut_off_is_an_error() {
    let mut data = strip("ink/g3.tif");
    data[40] = !data[40];
    assert_fails(&group_3(&data[..data.len() * 9 / 10], 1), "cut off");
    data.iter_mut().step_by(9).for_each(|byte| *byte ^= 0x55);
    assert_fails(&group_3(&data, 1), "damaged");
}

#[test]
fn group_4_loses_the_rest_of_its_strip() {
    let damaged = |at: usize| {
        let mut data = group_4();
        data[at..at + 2].copy_from_slice(&[0, 0x80]);
        data
    };
    let late = damaged(group_4().len() * 9 / 10);
    let image = pdf::image(83, 41, PDF_FAX, &late);
    let stamped = pdf::pdf(std::slice::from_ref(&image), &[("", &format!("{} 0 0 9 9 re f", pdf::FILL_PAGE))]);
    assert!(warns(&read(&stamped).unwrap()));
    for file in [Tiff::group_4(83, 41, &late).file(), pdf::scan(image)] {
        let page = read(&file).unwrap();
        assert!(warns(&page) && (1..=8).contains(&wrong_rows(&page)));
    }
    assert_fails(&Tiff::group_4(83, 41, &damaged(20)).file(), "of the fax's 41 rows cannot be decoded");
}
