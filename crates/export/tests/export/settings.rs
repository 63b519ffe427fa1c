use inkcurve_export::{Colour, Format, Length, Options, WorldFile};

#[test]
fn colours_are_read_as_css_writes_them() {
    for text in ["#036", "003366", "#003366", "rgb(0, 51, 102)"] {
        assert_eq!(text.parse::<Colour>().unwrap(), Colour::rgb(0, 51, 102));
    }
    for text in ["", "#12", "transparent", "#00336680", r#"red"/><a"#] {
        assert!(text.parse::<Colour>().is_err(), "{text}");
    }
}

#[test]
fn lengths_have_units() {
    for text in ["254mm", "25.4 cm", "10IN", "0.254m", "2.54e2mm"] {
        assert_eq!(text.parse::<Length>().unwrap(), Length::millimetres(254.0).unwrap(), "{text}");
    }
    assert_eq!("12".parse::<Length>().unwrap(), "12px".parse().unwrap());
    for text in ["", "mm", "0", "-1mm", "nan", "inf", "1e99mm", "3 furlongs", "1é"] {
        assert!(text.parse::<Length>().is_err(), "{text}");
    }
}

#[test]
fn formats_are_found_by_name_and_extension() {
    for &format in Format::ALL {
        assert_eq!(format.name().parse::<Format>().unwrap(), format);
        assert_eq!(Format::from_path(format!("a.b.{}", format.extension().to_uppercase())), Some(format));
    }
    assert_eq!(Format::from_path("svg"), None);
}

#[test]
fn a_format_names_the_options_that_it_ignores() {
    let options = Options::default().background(Colour::WHITE).flatten(true);
    assert_eq!(Format::Svg.ignored(&options), ["flatten"]);
    assert_eq!(Format::Dxf.ignored(&options), ["background"]);
}

#[test]
fn world_files_hold_six_numbers_that_span_an_area() {
    assert_eq!(
        "0,5\r\n0\r\n0\r\n-0,5\r\n7\r\n8".parse::<WorldFile>().unwrap().lines(),
        [0.5, 0.0, 0.0, -0.5, 7.0, 8.0]
    );
    for (text, cause) in
        [("1 0 0 1 0", "5 numbers"), ("1 0 0 x 0 0", "\"x\""), ("1 2 2 4 0 0", "no area"), ("1 0 0 nan 0 0", "finite")]
    {
        assert!(text.parse::<WorldFile>().unwrap_err().to_string().contains(cause), "{text}");
    }
}
