//! How the command line's time and memory grow with ten times the pixels, on pages that are hard for a mode.

#[path = "support/pbm.rs"]
mod pbm;
#[path = "support/process.rs"]
mod process;

use std::error::Error;
use std::process::Command;

/// Whether a pixel is ink, on a page of some size.
type Picture = fn([u32; 2], u32, u32) -> bool;

const SQUARES: [[u32; 2]; 2] = [[1265; 2], [4000; 2]];
const PAGES: [(&str, &str, Picture, [[u32; 2]; 2]); 5] = [
    ("Ragged halftone dots", "--fit=auto", ragged_dots, SQUARES),
    ("Small blots that all differ", "--fit=auto", blots, SQUARES),
    ("A solid square with a ragged edge", "--centreline", ragged_square, SQUARES),
    ("One long line with ticks", "--centreline", ticked_line, [[20_000, 40], [200_000, 40]]),
    // Each of their pixels is an object.
    ("Diagonal hairlines", "--regions", |_, x, y| (x + y) % 16 == 0, SQUARES),
];

fn grain(x: u32, y: u32) -> f64 {
    fastrand::Rng::with_seed(u64::from(x) << 32 | u64::from(y)).fork().f64()
}

fn ragged_dots(_: [u32; 2], x: u32, y: u32) -> bool {
    let [across, down] = [x, y].map(|along| f64::from(along) % 12.3 - 6.0);
    across.hypot(down) < 3.7 + (f64::from(x + y) / 200.0).sin() + 0.6 * (grain(x, y) - 0.5)
}

fn blots(_: [u32; 2], x: u32, y: u32) -> bool {
    x % 12 < 9 && y % 12 < 9 && grain(x / 3, y / 3) < 0.7 && (x + y) % 3 + (x % 3).min(y % 3) > 0
}

fn ragged_square([side, _]: [u32; 2], x: u32, y: u32) -> bool {
    let margin = |along: u32, edge: u32| side / 20 + fastrand::Rng::with_seed((4 * along + edge).into()).u32(..12);
    (margin(y, 0)..side - margin(y, 1)).contains(&x) && (margin(x, 2)..side - margin(x, 3)).contains(&y)
}

fn ticked_line([width, _]: [u32; 2], x: u32, y: u32) -> bool {
    (5..width - 5).contains(&x) && (y.abs_diff(20) < 2 || x % 30 < 3 && y.abs_diff(20) < 15)
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` passes this flag and `cargo test` does not.
    if !std::env::args().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let (page, drawing) = (folder.path().join("page.pbm"), folder.path().join("page.svg"));
    for (name, mode, picture, sizes) in PAGES {
        println!("{name}, {mode}");
        for size @ [width, height] in sizes {
            std::fs::write(&page, pbm::pbm(size, |x, y| picture(size, x, y)))?;
            let mut command = Command::new(env!("CARGO_BIN_EXE_inkcurve"));
            let cost = process::run(command.arg(&page).args([mode, "--quiet", "-o"]).arg(&drawing))?;
            println!("{width:8} × {height:<6}{cost}   SVG {:6.2} MB", drawing.metadata()?.len() as f64 / 1e6);
        }
    }
    Ok(())
}
