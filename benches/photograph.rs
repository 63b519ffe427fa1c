//! The command line's time and peak memory on colour photographs of 48 megapixels, stored as JPEG.

#[path = "../crates/ink/tests/binarise/picture.rs"]
mod picture;
#[path = "support/process.rs"]
mod process;
#[path = "../crates/ink/tests/binarise/sheet.rs"]
mod sheet;

use std::error::Error;
use std::process::Command;

use image::RgbImage;
use picture::{BLACK, NAVY, ORANGE, Picture, jpeg, rules};
use sheet::{Shape, disc, writing};

/// Pixels. A band is repeated down the photograph.
const WIDTH: usize = 8000;
const HEIGHT: u32 = 6000;
const BAND: usize = 600;
/// The writing is this many times the size of the tests', as that on a sheet of A4 is.
const SCALE: f32 = 4.0;

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` passes this flag and `cargo test` does not.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let paper = || Picture::new(WIDTH, BAND, [245, 243, 235]);
    let letters = || enlarged(writing([50.0, 5.0, 1500.0, 145.0], 4.0));
    let spot = || disc([7000.0, 300.0], 250.0);
    let folder = tempfile::tempdir()?;
    let measure = |name: &str, picture: Picture| -> Result<(), Box<dyn Error>> {
        let (band, file) = (picture.photographed().image(), folder.path().join("photograph.jpg"));
        std::fs::write(&file, jpeg(&RgbImage::from_fn(WIDTH as u32, HEIGHT, |x, y| band[(x, y % BAND as u32)])))?;
        let cost = process::run(Command::new(env!("CARGO_BIN_EXE_inkcurve")).arg(file).args(["--force", "--quiet"]))?;
        println!("{name:16} {cost}");
        Ok(())
    };
    measure("one ink", paper().painted(letters(), BLACK))?;
    measure("two inks", paper().painted(letters(), BLACK).painted(spot(), ORANGE))?;
    measure("ruled paper", paper().painted(enlarged(rules(37.5)), [165, 195, 230]).painted(letters(), NAVY))?;
    let stained = paper().shaded(disc([3000.0, 300.0], 1500.0), [190, 170, 130], 2500.0);
    measure("stained paper", stained.painted(letters(), BLACK).painted(spot(), ORANGE))
}

fn enlarged(shape: impl Shape) -> impl Shape {
    move |x: f32, y: f32| SCALE * shape(x / SCALE, y / SCALE)
}
