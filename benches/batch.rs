//! A batch of 1,000 small images, beside potrace on two cores.

#[path = "support/pbm.rs"]
mod pbm;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use divan::Bencher;
use tempfile::TempDir;

const IMAGES: u64 = 1000;
/// Pixels: an icon, or a letter cut from a page.
const SIDE: u32 = 128;

fn main() {
    if Command::new("potrace").arg("--version").stdout(Stdio::null()).status().is_ok() {
        divan::main();
    } else {
        eprintln!("potrace is not installed, so inkcurve runs alone");
        divan::Divan::from_args().skip_regex("potrace_by_xargs").main();
    }
}

/// A wavy ring.
fn image(seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (lobes, phase, hole) = (f64::from(random.u8(3..9)), 6.0 * random.f64(), 8.0 + 16.0 * random.f64());
    pbm::pbm([SIDE; 2], |x, y| {
        let [x, y] = [x, y].map(|pixel| f64::from(pixel) - f64::from(SIDE) / 2.0);
        (hole..45.0 + 12.0 * (lobes * y.atan2(x) + phase).sin()).contains(&x.hypot(y))
    })
}

/// Times a line of `sh` that has to write a drawing beside each image that the file `list` names.
fn time(bencher: Bencher, line: &str) {
    let images: Vec<_> = (0..IMAGES).map(|seed| (format!("{seed}.pbm"), image(seed))).collect();
    let fresh_folder = || {
        let folder = TempDir::new().unwrap();
        images.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        fs::write(folder.path().join("list"), images.iter().flat_map(|(name, _)| [name, "\n"]).collect::<String>())
            .unwrap();
        folder
    };
    let last = PathBuf::from(format!("{}.svg", IMAGES - 1));
    bencher.counter(IMAGES).with_inputs(fresh_folder).bench_local_refs(|folder| {
        let status =
            Command::new("sh").args(["-c", line, env!("CARGO_BIN_EXE_inkcurve")]).current_dir(&folder).status();
        assert!(status.unwrap().success() && folder.path().join(&last).exists());
    });
}

#[divan::bench(sample_count = 10, sample_size = 1)]
fn inkcurve(bencher: Bencher) {
    time(bencher, r#""$0" --files-from list --jobs 2 --quiet"#);
}

/// With one image a process, as scripts do it; with half the batch each, which is potrace's best; and with all in one,
/// as `xargs -P2` does without `-n`.
#[divan::bench(sample_count = 10, sample_size = 1, args = [1, IMAGES / 2, IMAGES])]
fn potrace_by_xargs(bencher: Bencher, images_a_process: u64) {
    time(bencher, &format!("xargs -P2 -n{images_a_process} potrace --svg < list"));
}
