//! The command line's time and peak memory on colour photographs of 48 megapixels, stored as JPEG.

#[path = "../tests/binarise/picture.rs"]
mod picture;
#[path = "../tests/binarise/sheet.rs"]
mod sheet;

use std::error::Error;
use std::process::Command;
use std::time::{Duration, Instant};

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
        let (time, peak) = run(Command::new(env!("CARGO_BIN_EXE_inkcurve")).arg(file).args(["--force", "--quiet"]))?;
        let peak = peak.map_or("unknown".to_owned(), |bytes| format!("{} MB", bytes / 1_000_000));
        println!("{name:16} {time:>8.2?}   peak memory {peak}");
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

/// The wall time, and on Linux the peak memory in bytes.
fn run(command: &mut Command) -> Result<(Duration, Option<u64>), Box<dyn Error>> {
    let (start, mut child, mut peak) = (Instant::now(), command.spawn()?, None);
    loop {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        peak = peak.max(kibibytes.and_then(|number| number.parse::<u64>().ok()).map(|number| number * 1024));
        match child.try_wait()? {
            Some(status) if status.success() => return Ok((start.elapsed(), peak)),
            Some(status) => return Err(format!("inkcurve failed: {status}").into()),
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    }
}
