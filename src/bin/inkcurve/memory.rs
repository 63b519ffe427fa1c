//! Tells which pages are sure to fit in memory. A wrong guess on the safe side costs only the start of a process.

use std::sync::LazyLock;

/// Bytes for the program itself and for what does not grow with a page.
const RESERVE: u64 = 64 << 20;
/// Bytes a pixel for a heavy page. Random noise written as GeoJSON takes 140.
const HEAVY_PAGE: u64 = 256;
/// Bytes a pixel for each page that is traced beside it. A colour JPEG takes 6, and JPEG 2000 takes 25.
const ORDINARY_PAGE: u64 = 32;
/// Bytes a pixel for a page of a book. With 4 GB free, A4 at 600 dpi then still shares its letters.
const BOOK_PAGE: u64 = 96;
/// Bytes that are taken to be free where the system does not tell: half of a small laptop's.
const ASSUMED: u64 = 4 << 30;

static AVAILABLE: LazyLock<u64> = LazyLock::new(|| system::available().unwrap_or(ASSUMED));

/// What the work on a page needs.
#[derive(Clone, Copy, Default)]
pub struct Need {
    /// Bytes, whatever the page's size.
    pub extra: u64,
    /// Whether it takes letters from other pages. A child process cannot, so the number of threads must have no say.
    pub is_in_book: bool,
}

/// The most pixels of a page that is traced among `at_once`.
pub fn safe_pixels(at_once: usize, Need { extra, is_in_book }: Need) -> u64 {
    let (at_once, own) = if is_in_book { (1, BOOK_PAGE) } else { (at_once as u64, HEAVY_PAGE) };
    AVAILABLE.saturating_sub(RESERVE + at_once * extra) / (own + (at_once - 1) * ORDINARY_PAGE)
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub fn available() -> Option<u64> {
        None
    }
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs;
    use std::path::{Path, PathBuf};

    use rustix::process::{Resource, getrlimit};

    /// Bytes of address space for each byte in use: vectors grow by doubling, and each thread reserves a heap.
    const ADDRESSES_PER_BYTE: u64 = 4;

    /// The least of the free memory, the limits of the control groups, and the limits of `ulimit`.
    pub fn available() -> Option<u64> {
        let text = |path: &Path| fs::read_to_string(path).unwrap_or_default();
        let free = free_bytes(&text("/proc/meminfo".as_ref())).unwrap_or(super::ASSUMED);
        let groups = text("/proc/self/cgroup".as_ref());
        let of_groups = limit_files(&groups).filter_map(|file| text(&file).trim().parse().ok());
        let addresses = [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current);
        of_groups.chain(addresses.map(|limit| limit / ADDRESSES_PER_BYTE)).chain([free]).min()
    }

    fn free_bytes(meminfo: &str) -> Option<u64> {
        let kibibytes = meminfo.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
        Some(kibibytes.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    }

    /// The files that limit the memory of the process's control group and of those above it, in either version.
    fn limit_files(groups: &str) -> impl Iterator<Item = PathBuf> {
        let hierarchies = groups.lines().filter_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            match controllers {
                "" => Some(("/sys/fs/cgroup", group, "memory.max")),
                "memory" => Some(("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes")),
                _ => None,
            }
        });
        hierarchies.flat_map(|(root, group, name)| {
            Path::new(group).ancestors().map(move |group| Path::new(root).join(group).join(name))
        })
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        #[test]
        fn free_memory_counts_the_caches() {
            assert_eq!(free_bytes("MemTotal:  9 kB\nMemFree:  1 kB\nMemAvailable:    3 kB\n"), Some(3072));
        }

        #[test]
        fn a_control_group_is_limited_by_those_above_it() {
            let expected = [
                "memory/job/memory.limit_in_bytes",
                "memory/memory.limit_in_bytes",
                "a/b/memory.max",
                "a/memory.max",
                "memory.max",
            ];
            let found: Vec<_> = limit_files("5:cpu:/other\n4:memory:/job\n0::/a/b\n").collect();
            assert_eq!(found, expected.map(|name| Path::new("/sys/fs/cgroup").join(name)));
        }
    }
}
