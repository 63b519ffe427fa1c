//! What a viewer hides stays hidden, and what it adds is there.

use super::*;

const SCAN: u8 = 100;
const TOP_LEFT: &str = "0 36 36 36 re";
const HELVETICA: &str = "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>";

/// A page whose `/X1` is a flat scan at 72 dpi. Object 2 is a layer that is on, 3 one that is off, and the rest follow.
fn page(objects: &[Vec<u8>], entries: &str, content: &str) -> Vec<u8> {
    let scan = grey_image(72, 72, "/Filter /FlateDecode", &deflate(&[SCAN; 72 * 72]));
    let all = [&[scan, "<< /Type /OCG >>".into(), "<< /Type /OCG >>".into()], objects].concat();
    pdf_with_catalog("/OCProperties << /OCGs [2 0 R 3 0 R] /D << /OFF [3 0 R] >> >>", &all, &[(entries, content)])
}

/// The lumas at the centres of the top left, top right, bottom left and bottom right quarter.
#[track_caller]
fn quarters(file: &[u8]) -> [u8; 4] {
    let page = pixels(file);
    assert_eq!(page.dimensions(), (72, 72));
    [(18, 18), (54, 18), (18, 54), (54, 54)].map(|centre| page[centre][0])
}

/// The luma of the top left quarter, where the others show the scan.
#[track_caller]
fn top_left(file: &[u8]) -> u8 {
    let [luma, others @ ..] = quarters(file);
    assert_eq!(others, [SCAN; 3]);
    luma
}

fn over_scan(objects: &[Vec<u8>], content: &str) -> Vec<u8> {
    page(objects, "", &format!("{FILL_PAGE} {content}"))
}

fn form(entries: &str, content: &str) -> Vec<u8> {
    stream(&format!("/Subtype /Form /BBox [0 0 72 72] {entries}"), content.as_bytes())
}

fn hatching() -> Vec<u8> {
    stream("/PatternType 1 /PaintType 1 /BBox [0 0 4 4] /XStep 4 /YStep 4", b"0 0 2 4 re f")
}

fn gradient() -> Vec<u8> {
    let function = "<< /FunctionType 2 /Domain [0 1] /C0 [0] /C1 [1] /N 1 >>";
    format!("<< /ShadingType 2 /ColorSpace /DeviceGray /Coords [0 0 72 0] /Function {function} >>").into()
}

/// A page with one of each kind of mark.
pub fn sample() -> Vec<u8> {
    let masked = "<< /ca 0.5 /BM /Multiply /SMask << /S /Alpha /G 8 0 R >> >>";
    let objects = [HELVETICA.into(), hatching(), gradient(), masked.into(), form("/Group << >>", "0 0 30 30 re f")];
    let marks = "BT /X4 9 Tf 5 5 Td (Ab) Tj ET [3 1] 0 d 2 w 1 j 5 60 m 20 70 40 50 60 60 c S q 9 9 m 60 9 l 9 40 l W n \
        /X6 sh Q /OC /X3 BDC 0 0 9 9 re f EMC /X7 gs /Pattern cs /X5 scn 10 10 40 40 re f";
    page(&objects, "/Annots [<< /Subtype /Circle /Rect [40 40 60 60] /IC [1] >>]", &format!("{FILL_PAGE} {marks}"))
}

#[test]
fn clips_hide() {
    let clipped = |clip: &str| quarters(&page(&[HELVETICA.into()], "", &format!("{clip} {FILL_PAGE}")));
    assert_eq!(clipped(&format!("0 0 72 72 re {TOP_LEFT} W* n")), [255, SCAN, SCAN, SCAN]);
    assert_eq!(clipped("0 0 m 72 0 l 72 72 l 60 72 l 0 12 l W n"), [255, SCAN, SCAN, SCAN]);
    assert_eq!(clipped(&format!("{TOP_LEFT} W n")), [SCAN, 255, 255, 255]);
    assert_eq!(clipped("BT 7 Tr /X4 110 Tf 4 0 Td (L) Tj ET"), [SCAN, 255, SCAN, 255]);
    let twice = |rule| top_left(&over_scan(&[], &format!("0 0 72 72 re 0 0 72 72 re {rule} n {TOP_LEFT} f")));
    assert_eq!(["W*", "W"].map(twice), [SCAN, 0]);
}

#[test]
fn covers_hide_however_they_are_drawn() {
    for cover in [
        "0 36 36 36 re f",
        "0 36 36 9 re 0 45 36 27 re f",
        "0 36 m 36 36 l 36 72 l 0 72 l f",
        "36 w 0 54 m 36 54 l S",
        "0 54 m 0 80 36 80 36 54 c 36 30 0 30 0 54 c f",
    ] {
        assert_eq!(top_left(&over_scan(&[], cover)), 0, "{cover}");
        assert_eq!(top_left(&over_scan(&[], &format!("1 g 1 G {cover}"))), 255, "{cover}");
    }
}

#[test]
fn transparency_blends_with_the_scan() {
    let blended = |state: &str, content: &str| {
        let forms = [
            form("/Group << /CS /DeviceGray >>", &format!("1 g {TOP_LEFT} f")),
            form("/Group << >>", &format!("/X4 gs 1 g {TOP_LEFT} f")),
            form("/Group << /I true >>", &format!("/X4 gs 1 g {TOP_LEFT} f")),
        ];
        top_left(&over_scan(&[&[format!("<< {state} >>").into()], &forms[..]].concat(), content))
    };
    assert!(blended("/ca 0.5", &format!("/X4 gs {TOP_LEFT} f")).abs_diff(SCAN / 2) <= 1);
    assert_eq!(blended("/SMask << /S /Luminosity /G 5 0 R >>", "/X4 gs 0 0 72 72 re f"), 0);
    assert_eq!(["/X6 Do", "/X7 Do"].map(|content| blended("/BM /Multiply", content)), [SCAN, 255]);
}

#[test]
fn patterns_and_shadings_paint() {
    let hatched = pixels(&over_scan(&[hatching()], "/Pattern cs /X4 scn 0 0 72 72 re f"));
    assert!(hatched == GrayImage::from_fn(72, 72, |x, _| [if x % 4 < 2 { 0 } else { SCAN }].into()));
    assert!(top_left(&over_scan(&[gradient()], &format!("{TOP_LEFT} W n /X4 sh"))).abs_diff(66) <= 1);
}

#[test]
fn hidden_layers_stay_hidden() {
    let cover = format!("{TOP_LEFT} f");
    for (owner, luma) in [
        ("/OCGs 2 0 R", 0),
        ("/OCGs 3 0 R", SCAN),
        ("/OCGs [2 0 R 3 0 R] /P /AllOn", SCAN),
        ("/OCGs [2 0 R 3 0 R] /P /AnyOff", 0),
        ("/VE [/And 2 0 R [/Not 3 0 R]]", 0),
        ("/VE [/Or 3 0 R [/Not 2 0 R]]", SCAN),
    ] {
        let objects = [format!("<< /Type /OCMD {owner} >>").into(), grey_image(1, 1, "/OC 4 0 R", &[0])];
        for content in [&format!("/OC /X4 BDC /Span BMC {cover} EMC EMC"), "36 0 0 36 0 36 cm /X5 Do"] {
            assert_eq!(top_left(&over_scan(&objects, content)), luma, "{owner} {content}");
        }
    }
    assert_eq!(top_left(&over_scan(&[form("/OC 3 0 R", &cover)], "/X4 Do")), SCAN);
    let by_expression = form("/OC << /Type /OCMD /VE [/Not 2 0 R] >>", &cover);
    assert_fails(&over_scan(&[by_expression], "/X4 Do"), "rule for showing a PDF layer");
}

#[test]
fn annotations_show_as_their_flags_layers_and_states_say() {
    let annotated = |entries: &str| {
        let annotation = format!("/Annots [<< /Rect [0 36 36 72] {entries} >>]");
        page(&[form("/Matrix [0 2 -2 0 5 5]", "1 g 0 0 72 72 re f")], &annotation, FILL_PAGE)
    };
    for (entries, luma) in [
        ("/Subtype /Stamp /AP << /N 4 0 R >>", 255),
        ("/Subtype /Stamp /AP << /N 4 0 R >> /F 2", SCAN),
        ("/Subtype /Stamp /AP << /N 4 0 R >> /F 36", SCAN),
        ("/Subtype /Stamp /AP << /N 4 0 R >> /OC 3 0 R", SCAN),
        ("/Subtype /Widget /AP << /N << /A#20b 4 0 R >> >> /AS /A#20b", 255),
        ("/Subtype /Widget /AP << /N << /Yes 4 0 R >> >> /AS /Off", SCAN),
        ("/Subtype /Square /IC [0]", 0),
        ("/Subtype /Square /C [0]", SCAN),
        ("/Subtype /Circle /IC [1 1 1]", 255),
        ("/Subtype /Polygon /IC [0] /Vertices [0 40 36 40 18 72]", 0),
        ("/Subtype /Ink /BS << /W 9 >> /InkList [[0 54 36 54]]", 0),
        ("/Subtype /Highlight /C [1] /QuadPoints [0 72 36 72 0 36 36 36]", SCAN),
        ("/Subtype /Highlight /C [0] /QuadPoints [0 72 36 72 0 36 36 36]", 0),
        ("/Subtype /Link", SCAN),
    ] {
        assert_eq!((top_left(&annotated(entries)), warnings(&annotated(entries))), (luma, vec![]), "{entries}");
    }
    let note = annotated("/Subtype /FreeText /C [1] /Contents (Note)");
    assert_eq!((top_left(&note), warnings(&note)), (255, vec![Warning::MissingAnnotation]));
    assert_fails(&annotated("/Subtype /Stamp /AP << /N 99 0 R >>"), "appearance is missing");
}
