//! Scanned PDF.

mod layout;
mod painting;

use image::{GrayImage, imageops};
use inkcurve_core::{Options, Warning};

use crate::support::pdf::*;
use crate::support::*;

const GREY: &str = "/ColorSpace /DeviceGray /BitsPerComponent 8";
const BITS: &str = "/ColorSpace /DeviceGray /BitsPerComponent 1";
const GROUP_4: &str = "/Filter /CCITTFaxDecode /DecodeParms << /K -1 /Columns 83";

/// `ink.pbm` as a generic region of JBIG2, which may be coded as Group 4.
fn jbig2() -> Vec<u8> {
    let segment = |number, kind, body: &[u8]| {
        [&[0, 0, 0, number, kind, 0, 1][..], &(body.len() as u32).to_be_bytes(), body].concat()
    };
    let place = [83u32, 41, 0, 0].map(u32::to_be_bytes).concat();
    [segment(0, 48, &[&place[..], &[0; 3]].concat()), segment(1, 38, &[&place[..], &[0, 1], &group_4()].concat())]
        .concat()
}

/// A name, the size, the entries and the data, of `ink.pbm` or `tones.pgm`.
type Coding = (&'static str, (u32, u32), String, Vec<u8>);

pub fn codings() -> Vec<Coding> {
    let (ink, tones) = (fixture("ink.pbm"), reference("tones.pgm"));
    let packed = &ink[ink.len() - 11 * 41..];
    let mut info = png::Info::with_size(35, 27);
    info.bit_depth = png::BitDepth::Eight;
    let predicted = |filter| {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::with_info(&mut file, info.clone()).unwrap();
        encoder.set_filter(filter);
        encoder.write_header().unwrap().write_image_data(&tones).unwrap();
        file[position(&file, b"IDAT") + 4..position(&file, b"IEND") - 8].to_vec()
    };
    let predictor = format!("{GREY} /Filter /FlateDecode /DecodeParms << /Predictor 15 /Columns 35 >>");
    let differences =
        tones.chunks(35).flat_map(|row| (0..35).map(|x| row[x].wrapping_sub(if x > 0 { row[x - 1] } else { 0 })));
    let lzw =
        weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(&differences.collect::<Vec<_>>());
    let runs = tones.chunks(35).flat_map(|row| [&[34], row].concat()).chain([128]);
    let hex = runs.map(|byte| format!("{byte:02x} ")).collect::<String>() + ">";
    let ink = |name, entries, data| (name, (83, 41), entries, data);
    let tones = |name, entries, data| (name, (35, 27), entries, data);
    vec![
        ink("raw", format!("{BITS} /Decode [1 0]"), packed.to_vec()),
        ink(
            "palette",
            "/ColorSpace [/Indexed /DeviceRGB 1 <ffffff000000>] /BitsPerComponent 1".into(),
            packed.to_vec(),
        ),
        ink("fax", format!("{BITS} {GROUP_4} >>"), group_4()),
        ink("black-is-1", format!("{BITS} /Decode [1 0] {GROUP_4} /BlackIs1 true >>"), group_4()),
        ink("stencil", format!("/ImageMask true {GROUP_4} >>"), group_4()),
        ink("jbig2", format!("{BITS} /Filter /JBIG2Decode"), jbig2()),
        tones("flate", format!("{GREY} /Filter /FlateDecode"), deflate(&reference("tones.pgm"))),
        tones("sub", predictor.clone(), predicted(png::Filter::Sub)),
        tones("up", predictor.clone(), predicted(png::Filter::Up)),
        tones("average", predictor.clone(), predicted(png::Filter::Avg)),
        tones("paeth", predictor, predicted(png::Filter::Paeth)),
        tones("lzw", format!("{GREY} /Filter /LZWDecode /DecodeParms << /Predictor 2 /Columns 35 >>"), lzw.unwrap()),
        tones("runs", format!("{GREY} /Filter [/ASCIIHexDecode /RunLengthDecode]"), hex.into()),
        tones(
            "jpeg",
            "/ColorSpace /DeviceRGB /Filter [/FlateDecode /DCTDecode]".into(),
            deflate(&fixture("jpeg/baseline.jpg")),
        ),
        tones(
            "ycck",
            "/ColorSpace /DeviceCMYK /Decode [1 0 1 0 1 0 1 0] /Filter /DCTDecode".into(),
            fixture("lossy/ycck.jpg"),
        ),
        tones("jpeg2000", "/Filter /JPXDecode".into(), fixture("tones/lossless.jp2")),
    ]
}

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let file = |(name, (width, height), entries, data): Coding| (name, scan(image(width, height, &entries, &data)));
    codings()
        .into_iter()
        .map(file)
        .chain([("layers", layered()), ("strips", in_strips("")), ("painted", painting::sample())])
        .collect()
}

fn ink() -> Vec<u8> {
    image(83, 41, &format!("{BITS} {GROUP_4} >>"), &group_4())
}

/// The reader's warnings about the first page.
fn warnings(file: &[u8]) -> Vec<Warning> {
    let drawing = inkcurve_trace::trace(&read(file).unwrap(), &Options::default()).unwrap();
    drawing
        .warnings()
        .iter()
        .copied()
        .filter(|warning| !matches!(warning, Warning::Blank | Warning::LightOnDark))
        .collect()
}

/// The page that some content makes, with `ink.pbm` as `/X1`.
fn with_ink(entries: &str, content: &str) -> Vec<u8> {
    pdf(&[ink()], &[(entries, content)])
}

#[test]
fn every_coding_gives_the_embedded_image() {
    for (name, (width, height), entries, data) in codings() {
        let page = read(&scan(image(width, height, &entries, &data))).unwrap_or_else(|error| panic!("{name}: {error}"));
        let difference =
            largest_difference(&lumas(&page), &reference(if width == 83 { "ink.pbm" } else { "tones.pgm" }));
        assert!(
            difference <= if entries.contains("DCT") { 20 } else { u8::from(name == "jpeg2000") },
            "{name}: {difference}"
        );
        assert_eq!(page.is_bilevel(), width == 83);
        assert_eq!(page.resolution().map(|dpi| (dpi.x(), dpi.y())), Some((width.into(), height.into())));
    }
}

#[test]
fn samples_mean_what_their_space_and_ranges_say() {
    let row = |entries: &str, data: &[u8]| pixels(&scan(image(2, 1, entries, data))).into_raw();
    assert_eq!(row("/ColorSpace /DeviceGray /BitsPerComponent 2 /Decode [0.2 0.8]", &[0b0111_0000]), [102, 204]);
    let tints = "<< /FunctionType 2 /Domain [0 1] /C0 [1] /C1 [0] /N 1 >>";
    let ink = format!("/ColorSpace [/Separation /Black /DeviceGray {tints}] /BitsPerComponent 8");
    assert_eq!(row(&ink, &[0, 200]), [255, 55]);
    assert_eq!(row("/ColorSpace /DeviceRGB /BitsPerComponent 4 /Decode [1 0 0 1 0 1]", &[0, 0x0f, 0]), [76, 0]);
    assert_eq!(row("/ColorSpace /DeviceRGB /BitsPerComponent 4 /Mask [15 15 0 0 0 0]", &[0xf0, 0, 0]), [255, 0]);
    assert_eq!(row("/ColorSpace /DeviceCMYK /BitsPerComponent 8", &[0, 0, 0, 55, 0, 255, 255, 0]), [200, 76]);
    assert_eq!(row("/ColorSpace /DeviceRGB /BitsPerComponent 4 /Decode [1 0 1 0 1 0]", &[0x0f, 0xf0, 0]), [76, 255]);
    assert_eq!(row(&format!("{GREY} /Mask [5 9]"), &[7, 10]), [255, 10]);
    assert_eq!(row(&format!("{GREY} /Filter /ASCII85Decode"), b"9j\nn~>"), *b"Ma");
}

#[test]
fn rotated_and_mirrored_pages_come_out_as_they_are_shown() {
    let ink = reference("ink.pbm");
    let cases = [
        ("/Rotate 90", "72 0 0 72 0 0", imageops::rotate90(&ink)),
        ("/Rotate 180", "72 0 0 72 0 0", imageops::rotate180(&ink)),
        ("/Rotate -90", "72 0 0 72 0 0", imageops::rotate270(&ink)),
        ("", "0 72 -72 0 72 0", imageops::rotate270(&ink)),
        ("/Rotate 90", "0 72 -72 0 72 0", ink.clone()),
        ("", "72 0 0 -72 0 72", imageops::flip_vertical(&ink)),
        ("", "-72 0 0 72 72 0", imageops::flip_horizontal(&ink)),
        ("/Rotate 90", "72 0 0 -72 0 72", imageops::rotate90(&imageops::flip_vertical(&ink))),
        ("/MediaBox [-9 -9 81 81]", "71.95614 2.51276 -2.51276 71.95614 1.3 -1.2", ink.clone()),
    ];
    for (entries, matrix, expected) in cases {
        let file = with_ink(entries, &format!("{matrix} cm /X1 Do"));
        assert!(pixels(&file) == expected, "{entries} {matrix}");
        assert_eq!(dpi(&file), Some((expected.width().into(), expected.height().into())));
    }
}

#[test]
fn a_crop_box_crops_but_a_rounded_page_size_does_not() {
    let expected = imageops::crop_imm(&reference("ink.pbm"), 40, 0, 43, 31).to_image();
    assert!(pixels(&with_ink("/MediaBox [0 0 83 41] /CropBox [40 10 83 41]", "83 0 0 41 0 0 cm /X1 Do")) == expected);
    assert!(pixels(&with_ink("/MediaBox [0 0 71 71.3]", FILL_PAGE)) == reference("ink.pbm"));
    assert_eq!(dpi(&with_ink("/UserUnit 2", FILL_PAGE)), Some((41.5, 20.5)));
}

/// `tones.pgm` at 1,000 dpi in strips of four rows, whose places are rounded to 0.7 of a pixel.
fn in_strips(entries: &str) -> Vec<u8> {
    let tones = reference("tones.pgm");
    let strips: Vec<_> = tones.chunks(4 * 35).map(|rows| grey_image(35, rows.len() as u32 / 35, "", rows)).collect();
    let points = |rows: usize| (rows as f64 * 0.072 * 20.0).round() / 20.0;
    let paint = |index: usize| {
        let rows = (27 - 4 * index).min(4);
        format!("q 2.52 0 0 {} 0 {} cm /X{} Do Q ", points(rows), points(27 - 4 * index - rows), index + 1)
    };
    pdf(&strips, &[(entries, &(0..strips.len()).rev().map(paint).collect::<String>())])
}

#[test]
fn strips_join_without_a_seam() {
    assert!(pixels(&in_strips("")) == reference("tones.pgm"));
    assert!(pixels(&in_strips("/Rotate 90")) == imageops::rotate90(&reference("tones.pgm")));
}

/// A coarse ground, and over it a coarse colour with a fine mask, inside a form.
fn layered() -> Vec<u8> {
    let objects = [
        grey_image(1, 1, "", &[200]),
        grey_image(1, 1, "/Mask 3 0 R", &[30]),
        image(83, 41, &format!("/ImageMask true {GROUP_4} >>"), &group_4()),
        stream("/Subtype /Form /BBox [0 0 2 2] /Matrix [36 0 0 36 0 0]", b"2 0 0 2 0 0 cm /X1 Do /X2 Do"),
    ];
    pdf(&objects, &[("", "/X4 Do")])
}

fn ink_as(dark: u8, light: u8) -> GrayImage {
    let mut picture = reference("ink.pbm");
    picture.iter_mut().for_each(|luma| *luma = if *luma == 0 { dark } else { light });
    picture
}

#[test]
fn layers_meet_at_the_finest_resolution() {
    assert!(pixels(&layered()) == ink_as(30, 200));
    let soft = [grey_image(1, 1, "/SMask 2 0 R", &[0]), grey_image(3, 1, "", &[0, 100, 255])];
    assert_eq!(*pixels(&pdf(&soft, &[("", FILL_PAGE)])), [255, 155, 0]);
}

#[test]
fn a_stencil_paints_its_colour_over_its_ground() {
    let stencil = [image(83, 41, &format!("/ImageMask true {GROUP_4} >>"), &group_4())];
    assert!(pixels(&pdf(&stencil, &[("", &format!("1 0 0 rg {FILL_PAGE}"))])) == ink_as(76, 255));
    let on_black = pdf(&stencil, &[("/MediaBox [0 0 83 41]", "0 0 83 41 re f 1 g 83 0 0 41 0 0 cm /X1 Do")]);
    assert!(pixels(&on_black) == ink_as(255, 0));
}

#[test]
fn an_inline_image_is_a_scan() {
    let content = "72 0 0 72 0 0 cm BI /W 3 /H 1 /BPC 8 /CS /G /F /AHx ID 0180ff> EI";
    assert_eq!(*pixels(&pdf(&[], &[("", content)])), [1, 128, 255]);
}

#[test]
fn several_inks_mix_by_their_function() {
    let mean = stream("/FunctionType 4 /Domain [0 1 0 1] /Range [0 1]", b"{ add 2 div 1 exch sub }");
    let inks =
        image(3, 1, "/ColorSpace [/DeviceN [/A /B] /DeviceGray 2 0 R] /BitsPerComponent 8", &[0, 0, 0, 110, 255, 255]);
    assert_eq!(*pixels(&pdf(&[inks, mean], &[("", FILL_PAGE)])), [255, 200, 0]);
}

#[test]
fn flate_data_may_lack_its_checksum_but_nothing_more() {
    let form = |cut: usize| {
        let data = deflate(FILL_PAGE.as_bytes());
        let form = stream("/Subtype /Form /BBox [0 0 72 72] /Filter /FlateDecode", &data[..data.len() - cut]);
        pdf(&[ink(), form], &[("", "/X2 Do")])
    };
    let data = deflate(&reference("tones.pgm"));
    for cut in 0..=4 {
        assert!(pixels(&form(cut)) == reference("ink.pbm"));
        let file = scan(grey_image(35, 27, "/Filter /FlateDecode", &data[..data.len() - cut]));
        assert!(pixels(&file) == reference("tones.pgm"));
    }
    assert_fails(&form(7), "cut off");
}

#[test]
fn the_dictionary_gives_a_jpeg_its_height() {
    let jpeg = fixture("jpeg/baseline.jpg");
    let file = |height, data: &[u8]| scan(image(35, height, "/ColorSpace /DeviceRGB /Filter /DCTDecode", data));
    let whole = pixels(&file(27, &jpeg));
    for stated in [0, 8, u16::MAX] {
        let mut changed = jpeg.clone();
        changed[position(&jpeg, &[0xff, 0xc0]) + 5..][..2].copy_from_slice(&stated.to_be_bytes());
        assert!(pixels(&file(27, &changed)) == whole, "{stated}");
    }
    assert!(pixels(&file(5, &jpeg)) == imageops::crop_imm(&whole, 0, 0, 35, 5).to_image());
}

#[test]
fn missing_parts_are_errors() {
    assert_fails(&with_ink("", &format!("{FILL_PAGE} /X9 Do")), "an image or form is missing");
    assert_fails(&scan(grey_image(1, 1, "/SMask 99 0 R", &[0])), "mask is missing");
    assert_fails(&with_ink("", &format!("{FILL_PAGE} /Pattern cs /X9 scn 0 0 9 9 re f")), "a pattern is missing");
    assert_fails(&with_ink("", &format!("{FILL_PAGE} /X9 sh")), "a shading is missing");
    assert_fails(&with_ink("", &format!("{FILL_PAGE} 0 l 0 0 9 9 re f")), "content is invalid");
    assert_fails(&pdf(&[ink(), stream("/Subtype /Form", b"")], &[("", "/X2 Do")]), "the box of a form");
    assert_fails(&scan(image(1, 1, "/ColorSpace /X9 /BitsPerComponent 8", &[0])), "a colour space is missing");
    let whole = pdf(&[ink()], &[("", FILL_PAGE); 2]);
    for (object, words) in [("\n2 0 obj", "content is missing"), ("\n3 0 obj", "lists 2 pages and holds 1")] {
        let mut file = whole.clone();
        file[position(&whole, object.as_bytes())..][..20].fill(b' ');
        assert_fails(&file, words);
    }
}

#[test]
fn endless_content_is_refused() {
    let form = stream("/Subtype /Form /BBox [0 0 9 9]", b"/X1 Do /X1 Do");
    assert_fails(&pdf(&[form], &[("", "/X1 Do")]), "complex");
    let cell = |step: f64, content: &[u8]| {
        let resources = "/Resources << /Pattern << /X1 1 0 R >> >>";
        let cell = stream(&format!("/PaintType 1 /BBox [0 0 9 9] /XStep {step} /YStep {step} {resources}"), content);
        pdf(&[cell], &[("", "/Pattern cs /X1 scn 0 0 72 72 re f")])
    };
    assert_fails(&cell(0.001, b"0 0 1 1 re f"), "a pattern is missing or invalid");
    assert_fails(&cell(0.004, b"0 0 1 1 re f"), "complex");
    assert_fails(&cell(9.0, b"/Pattern cs /X1 scn 0 0 1 1 re f 2 2 1 1 re f"), "a pattern");
    assert_fails(&with_ink("", "[0.000001] 0 d 0 0 m 72 72 l S"), "complex");
    assert_fails(&with_ink("", &format!("{} {FILL_PAGE}", "0 0 m 72 0 l 0 72 l W n ".repeat(9999))), "complex");
}

#[test]
fn a_flate_stream_may_end_in_a_flush_and_nowhere_else() {
    use std::io::Write;
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(b"0 0 36 72 re f").and_then(|()| encoder.flush()).unwrap();
    let page =
        |data: &[u8]| pdf(&[stream("/Subtype /Form /BBox [0 0 72 72] /Filter /FlateDecode", data)], &[("", "/X1 Do")]);
    let (flushed, expected) = (encoder.get_ref(), pixels(&pdf(&[], &[("", "0 0 36 72 re f")])));
    assert!(pixels(&page(flushed)) == expected && pixels(&page(&[flushed, &b"\n"[..]].concat())) == expected);
    assert_fails(&page(&flushed[..flushed.len() - 7]), "cut off");
}

#[test]
fn an_annotation_that_has_no_size_or_no_content_draws_nothing() {
    for (place, content) in [("0 0 0 0", "0 0 9 9 re f"), ("0 0 9 9", "")] {
        let entries = format!("/Annots [<< /Subtype /Widget /Rect [{place}] /AP << /N 2 0 R >> >>]");
        assert!(
            pixels(&pdf(&[ink(), stream("", content.as_bytes())], &[(&entries, FILL_PAGE)])) == reference("ink.pbm")
        );
    }
}

#[test]
fn a_crop_that_leaves_nothing_is_ignored() {
    for (crop, turn) in [("0 0 0 0", 0), ("0 0 0 0", 90), ("-90 -90 -9 -9", 180), ("20 20 20 50", 270)] {
        let page = |crop: &str| {
            pixels(&with_ink(&format!("/MediaBox [9 9 1009 909] /Rotate {turn} {crop}"), "1000 0 0 900 9 9 cm /X1 Do"))
        };
        assert!(page(&format!("/CropBox [{crop}]")) == page("") && page("").len() == 83 * 41, "{crop}");
    }
}

#[test]
fn text_for_which_no_font_has_glyphs_gets_a_warning_unless_the_scan_covers_it() {
    let font = "<< /Type /Font /Subtype /Type0 /BaseFont /Gothic /Encoding /90ms-RKSJ-H /DescendantFonts [<< /Type /Font \
        /Subtype /CIDFontType2 /BaseFont /Gothic /CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >> >>] >>";
    let (text, scan) = ("BT /X2 9 Tf 9 9 Td <8ED08A4F> Tj ET", format!("q {FILL_PAGE} Q"));
    let page = |content: String| warnings(&pdf(&[ink(), font.into()], &[("", &content)]));
    assert!(page(format!("{scan} {text}")).contains(&Warning::MissingFont));
    assert_eq!(page(format!("{text} {scan}")), []);
}
