//! What a program costs to run. CPU time and memory are read from Linux's `/proc`, and are 0 elsewhere.

use std::error::Error;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fmt, fs, thread};

/// Linux reports CPU time in these.
const TICK: f64 = 0.01;
/// The time between two looks at a program's memory.
const POLL: Duration = Duration::from_millis(2);

#[derive(Clone, Copy)]
pub struct Cost {
    /// Seconds.
    pub wall: f64,
    pub cpu: f64,
    pub peak_megabytes: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "wall {:6.3} s   CPU {:5.2} s   peak {:4.0} MB", self.wall, self.cpu, self.peak_megabytes)
    }
}

pub fn run(command: &mut Command) -> Result<Cost, Box<dyn Error>> {
    let (cpu_before, start, mut child, mut peak) = (cpu_of_children(), Instant::now(), command.spawn()?, 0.0_f64);
    loop {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
        peak = peak.max(kibibytes.and_then(|number| number.parse().ok()).unwrap_or(0.0));
        match child.try_wait()? {
            Some(status) if status.success() => break,
            Some(status) => return Err(format!("{command:?} failed: {status}").into()),
            None => thread::sleep(POLL),
        }
    }
    Ok(Cost {
        wall: start.elapsed().as_secs_f64(),
        cpu: cpu_of_children() - cpu_before,
        peak_megabytes: peak * 1.024e-3,
    })
}

fn cpu_of_children() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let after_name = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    after_name.skip(13).take(2).filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() * TICK
}
