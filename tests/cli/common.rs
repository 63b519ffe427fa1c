//! Runs the real binary in a scratch folder.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

pub const INKCURVE: &str = env!("CARGO_BIN_EXE_inkcurve");

/// A temporary folder, in which the program runs.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn bytes(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: impl AsRef<Path>) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Every file at any depth below a folder, hidden ones too, sorted and relative to it.
    pub fn files(&self, folder: impl AsRef<Path>) -> Vec<String> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.path(&folder)).unwrap().map(Result::unwrap) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.file_type().unwrap().is_dir() {
                names.extend(self.files(entry.path()).iter().map(|inner| format!("{name}/{inner}")));
            } else {
                names.push(name);
            }
        }
        names.sort();
        names
    }

    /// Runs the program with arguments that spaces separate.
    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, [])
    }

    /// As [`run`](Self::run), with bytes on standard input.
    pub fn pipe(&self, arguments: &str, stdin: impl Into<Vec<u8>>) -> Run {
        self.call(INKCURVE, arguments.split_whitespace(), stdin)
    }

    /// Runs a line of `sh`, in which `$0` is the program.
    pub fn shell(&self, line: &str) -> Run {
        self.call("sh", ["-c", line, INKCURVE], [])
    }

    pub fn call(
        &self,
        program: &str,
        arguments: impl IntoIterator<Item: AsRef<OsStr>>,
        stdin: impl Into<Vec<u8>>,
    ) -> Run {
        let mut command = assert_cmd::Command::new(program);
        let output = command.current_dir(self.0.path()).args(arguments).write_stdin(stdin).output().unwrap();
        Run { status: output.status.code(), stdout: output.stdout, stderr: String::from_utf8(output.stderr).unwrap() }
    }
}

/// How a call ended.
pub struct Run {
    /// None after a signal.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "stderr: {}", self.stderr);
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
        self
    }

    /// Asserts that stderr holds a text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{text:?} is not in: {}", self.stderr);
        self
    }

    /// Standard output.
    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }
}

/// A black-and-white PNG from a function of column and row that is true for ink.
pub fn png(width: u32, height: u32, is_ink: impl Fn(u32, u32) -> bool) -> Vec<u8> {
    let picture = image::GrayImage::from_fn(width, height, |x, y| image::Luma([if is_ink(x, y) { 0 } else { 255 }]));
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}
