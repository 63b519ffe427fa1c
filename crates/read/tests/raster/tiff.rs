//! The variants of TIFF that libtiff's tools do not write.

use inkcurve_read::ReadError;

use crate::support::tiff::*;
use crate::support::*;

#[test]
fn pages_count_without_thumbnails() {
    let page = |luma| Tiff::new(1, 1, &[luma]);
    let document = open(&book(&[page(1).tag(SUBFILE_TYPE, [1]), page(2), page(3).tag(SUBFILE_TYPE, [2])])).unwrap();
    assert_eq!([0, 1].map(|index| document.page(index).unwrap().luma(0, 0)), [Some(2), Some(3)]);
    assert_eq!(document.page(2).unwrap_err().to_string(), "there is no page 3: the file has 2");
}

#[test]
fn a_lost_page_fails_and_the_others_do_not() {
    let file = book(&[Tiff::new(1, 1, &[5]), Tiff::new(1, 1, &[6])]);
    let document = open(&file[..file.len() - 20]).unwrap();
    assert_eq!(document.page(0).unwrap().luma(0, 0), Some(5));
    assert!(matches!(document.page(1), Err(ReadError::Damaged(_))));
}

#[test]
fn pages_that_loop_are_read_once() {
    let mut file = book(&[Tiff::new(1, 1, &[5]), Tiff::new(1, 1, &[6])]);
    let last_link = file.len() - 4;
    file.copy_within(4..8, last_link);
    assert_eq!(open(&file).unwrap().page_count(), 2);
}

#[test]
fn fax_data_follows_the_photometric_tag() {
    let mut negative = pixels(&Tiff::group_4(83, 41, &group_4()).tag(PHOTOMETRIC, [1]).file());
    image::imageops::invert(&mut negative);
    assert!(negative == reference("ink.pbm"));
}

#[test]
#[expect(clippy::unusual_byte_groupings, reason = "the groups are the codes")]
fn modified_huffman_rows_start_on_bytes() {
    // White 2 and black 3; then white 0, black 1 and white 4.
    let file = Tiff::group_4(5, 2, &[0b0111_10_00, 0b00110101, 0b010_1011_0]).tag(COMPRESSION, [2]).file();
    assert_eq!(*pixels(&file), [255, 255, 0, 0, 0, 0, 255, 255, 255, 255]);
}

#[test]
fn alpha_is_straight_or_premultiplied_in_pixels_or_planes() {
    let tiff = |data, kind| Tiff::new(3, 1, data).tag(CHANNELS, [2]).tag(EXTRA_SAMPLES, [kind]);
    assert_eq!(*pixels(&tiff(&[50, 255, 50, 100, 0, 0], 0).file()), [50, 50, 0]);
    assert_eq!(*pixels(&tiff(&[50, 255, 50, 100, 0, 0], 1).file()), [50, 205, 255]);
    assert_eq!(*pixels(&tiff(&[50, 255, 50, 100, 0, 0], 2).file()), [50, 175, 255]);
    let planes = tiff(&[50, 50, 0, 255, 100, 0], 1).tag(PLANAR, [2]).tag(273, [8, 11]).tag(279, [3, 3]);
    assert_eq!(*pixels(&planes.file()), [50, 205, 255]);
}

#[test]
fn subsampled_ycbcr_gives_its_luma() {
    let tiff = Tiff::new(3, 2, &[1, 2, 4, 5, 99, 99, 3, 0, 6, 0, 99, 99]).tag(CHANNELS, [3]).tag(PHOTOMETRIC, [6]);
    assert_eq!(*pixels(&tiff.file()), [1, 2, 3, 4, 5, 6]);
}

#[test]
fn old_style_jpeg_is_put_together() {
    let jpeg = fixture("jpeg/grey.jpg");
    let start = |marker: u8| position(&jpeg, &[0xff, marker]);
    let coded = start(0xda) + 10;
    let strip = |data: &[u8], from: usize| {
        let tiff = Tiff::new(35, 27, data).tag(COMPRESSION, [6]);
        tiff.tag(273, [Tiff::DATA_OFFSET + from as u32]).tag(279, [(jpeg.len() - coded) as u32])
    };
    let parted = [&jpeg[..coded], &[0x55; 40], &jpeg[coded..]].concat();
    let table = |offset: usize| [Tiff::DATA_OFFSET + offset as u32 + 5];
    let details = start(0xc4) + 2 + position(&jpeg[start(0xc4) + 2..], &[0xff, 0xc4]);
    for tiff in [
        strip(&jpeg, coded).tag(513, [Tiff::DATA_OFFSET]),
        strip(&parted, coded + 40).tag(513, [Tiff::DATA_OFFSET]).tag(514, [coded as u32]),
        strip(&jpeg, coded).tag(519, table(start(0xdb))).tag(520, table(start(0xc4))).tag(521, table(details)),
    ] {
        assert!(pixels(&tiff.file()) == pixels(&jpeg));
    }
}

#[test]
fn an_unknown_compression_is_named() {
    assert_fails(&Tiff::new(1, 1, &[0]).tag(COMPRESSION, [34925]).file(), "34925 (LZMA) is not supported");
}

#[test]
fn a_thumbnail_gives_way_to_the_image_below_it() {
    let full = Tiff::new(2, 1, &[7, 8]);
    let below = u32::from_le_bytes(full.clone().file()[4..8].try_into().unwrap());
    for flags in [0, 1] {
        let mut file = book(&[full.clone(), Tiff::new(1, 1, &[9]).tag(SUBFILE_TYPE, [flags]).tag(330, [below])]);
        // The chain starts at the thumbnail.
        let link = full.clone().file().len() - 4;
        file.copy_within(link..link + 4, 4);
        file[link..link + 4].fill(0);
        assert_eq!((open(&file).unwrap().page_count(), pixels(&file).into_raw()), (1, vec![7, 8]));
    }
    let thumbnail = Tiff::new(1, 1, &[9]).tag(SUBFILE_TYPE, [1]);
    assert_eq!(*pixels(&book(&[thumbnail.clone(), full.tag(SUBFILE_TYPE, [1])])), [7, 8]);
    assert_fails(&thumbnail.tag(330, [5000]).file(), "cut off");
}

#[test]
fn tiles_and_strips_that_are_left_out_hold_no_data() {
    let tiles = Tiff::new(4, 1, &[5, 6]).tag(322, [2]).tag(323, [1]).tag(324, [0, 8]).tag(325, [0, 2]);
    assert_eq!(*pixels(&tiles.clone().file()), [0, 0, 5, 6]);
    assert_eq!(*pixels(&tiles.clone().text(NO_DATA, "255").file()), [255, 255, 5, 6]);
    assert_fails(&tiles.tag(324, [8, 8]).file(), "cut off");
    let strips = Tiff::new(1, 2, &1f32.to_le_bytes()).tag(278, [1]).tag(273, [8, 0]).tag(279, [4, 0]);
    assert_eq!(*pixels(&strips.tag(BITS, [32]).tag(SAMPLE_FORMAT, [3]).text(NO_DATA, "nan").file()), [255, 0]);
    assert_eq!(*pixels(&Tiff::new(2, 1, &[]).tag(273, [0]).file()), [0, 0]);
}

#[test]
fn a_stack_of_imagej_has_all_its_pages_in_one_directory() {
    let stack = |count: u32| {
        Tiff::new(2, 1, &[1, 2, 3, 4, 5, 6]).tag(279, [2]).text(270, &format!("ImageJ=1.53\nimages={count}\n"))
    };
    let document = open(&stack(3).file()).unwrap();
    let pages = (0..document.page_count()).map(|index| lumas(&document.page(index).unwrap()).into_raw());
    assert_eq!(Vec::from_iter(pages), [[1, 2], [3, 4], [5, 6]]);
    assert_eq!(open(&book(&[stack(2), stack(2)])).unwrap().page_count(), 2);
    assert!(open(&stack(999).file()).unwrap().page(998).is_err() && open(&stack(u32::MAX).file()).is_err());
}
