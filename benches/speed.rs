//! The command line's time and memory on 1-bit pages, beside potrace where it is installed.
//!
//! Without arguments it traces generated pages. `a0` adds an A0 sheet at 600 dpi. Paths of PBM files replace them all.

#[path = "support/pages.rs"]
mod pages;
#[path = "support/pbm.rs"]
mod pbm;
#[path = "support/process.rs"]
mod process;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use pages::{halftone, print, spiral};
use process::Cost;

/// Pixels. A4 at 300 dpi, and A0 at 600.
const A4: [u32; 2] = [2480, 3508];
const A0: [u32; 2] = [19_866, 28_087];
/// The fastest of this many runs counts.
const RUNS: usize = 5;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    // `cargo bench` passes this flag and `cargo test` does not.
    let (flags, names): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    if names.iter().any(|name| name != "a0") {
        return names.iter().try_for_each(|name| compare(name, Path::new(name), folder));
    }
    compare("print", &page(folder, A4, |x, y| print(x, y, 1.0) < 0.0)?, folder)?;
    compare("large print", &page(folder, A4, |x, y| print(x, y, 3.0) < 0.0)?, folder)?;
    compare("halftone", &page(folder, A4, halftone)?, folder)?;
    for (name, wobble) in [("one smooth contour", 0.0), ("one wavy contour", 2.0)] {
        let file = page(folder, [A4[0]; 2], |x, y| spiral(x, y, A4[0] as f32, wobble))?;
        compare(name, &file, folder)?;
        let [one, two] = ["1", "2"].map(|jobs| fastest(inkcurve(&file, folder).args(["--jobs", jobs]), RUNS));
        println!("{:24} a second thread gains {:.2} times", "", one?.wall / two?.wall);
    }

    let mut before: Option<Cost> = None;
    for power in if names.is_empty() { 1..3 } else { 0..3 }.rev() {
        let size = A0.map(|side| (f64::from(side) / 10_f64.powi(power).sqrt()) as u32);
        let file = page(folder, size, |x, y| print(x, y, 3.0) < 0.0)?;
        let cost = fastest(&mut inkcurve(&file, folder), 1 + 2 * power as usize)?;
        let growth = before.replace(cost).map_or(String::new(), |before| {
            format!(
                "   {:.1} times the CPU, {:.1} the memory",
                cost.cpu / before.cpu,
                cost.peak_megabytes / before.peak_megabytes
            )
        });
        println!("{:24} inkcurve  {cost}{growth}", format!("{} by {}", size[0], size[1]));
    }
    Ok(())
}

fn page(folder: &Path, size: [u32; 2], is_ink: impl Fn(f32, f32) -> bool + Sync) -> Outcome<PathBuf> {
    let file = folder.join("page.pbm");
    std::fs::write(&file, pbm::pbm(size, |x, y| is_ink(x as f32, y as f32)))?;
    Ok(file)
}

fn inkcurve(file: &Path, folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_inkcurve"));
    command.arg(file).args(["--force", "--quiet", "-o"]).arg(folder.join("ours.svg"));
    command
}

fn compare(name: &str, file: &Path, folder: &Path) -> Outcome<()> {
    println!("{name:24} inkcurve  {}", fastest(&mut inkcurve(file, folder), RUNS)?);
    if Command::new("potrace").arg("--version").output().is_ok() {
        let cost =
            fastest(Command::new("potrace").arg(file).args(["--svg", "-o"]).arg(folder.join("theirs.svg")), RUNS)?;
        println!("{:24} potrace   {cost}", "");
    }
    Ok(())
}

fn fastest(command: &mut Command, runs: usize) -> Outcome<Cost> {
    let costs = (0..runs).map(|_| process::run(command)).collect::<Outcome<Vec<Cost>>>()?;
    Ok(costs.into_iter().min_by(|one, other| one.wall.total_cmp(&other.wall)).ok_or("no run was asked for")?)
}
