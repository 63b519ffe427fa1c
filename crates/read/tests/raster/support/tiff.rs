//! Writes little-endian TIFF with any tags.

use std::collections::BTreeMap;

pub const SUBFILE_TYPE: u16 = 254;
pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const ORIENTATION: u16 = 274;
pub const CHANNELS: u16 = 277;
pub const X_RESOLUTION: u16 = 282;
pub const Y_RESOLUTION: u16 = 283;
pub const PLANAR: u16 = 284;
pub const RESOLUTION_UNIT: u16 = 296;
pub const EXTRA_SAMPLES: u16 = 338;
pub const SAMPLE_FORMAT: u16 = 339;
pub const NO_DATA: u16 = 42113;

#[derive(Clone)]
pub struct Tiff {
    /// The type, count and bytes of each tag.
    tags: BTreeMap<u16, (u16, usize, Vec<u8>)>,
    data: Vec<u8>,
}

impl Tiff {
    /// Where the data of a file's first page starts.
    pub const DATA_OFFSET: u32 = 8;

    /// An 8-bit grey page in one strip.
    pub fn new(width: u32, height: u32, data: &[u8]) -> Self {
        let page = Self { tags: BTreeMap::new(), data: data.to_vec() };
        page.tag(256, [width]).tag(257, [height]).tag(BITS, [8]).tag(PHOTOMETRIC, [1]).tag(279, [data.len() as u32])
    }

    pub fn group_4(width: u32, height: u32, data: &[u8]) -> Self {
        Self::new(width, height, data).tag(BITS, [1]).tag(PHOTOMETRIC, [0]).tag(COMPRESSION, [4])
    }

    pub fn tag(self, tag: u16, values: impl Into<Vec<u32>>) -> Self {
        self.field(tag, 4, values.into().into_iter().map(u32::to_le_bytes).collect())
    }

    pub fn reals(self, tag: u16, values: &[f64]) -> Self {
        self.field(tag, 12, values.iter().map(|value| value.to_le_bytes()).collect())
    }

    pub fn text(self, tag: u16, text: &str) -> Self {
        self.field(tag, 2, text.bytes().chain([0]).map(|byte| [byte]).collect())
    }

    fn field<const SIZE: usize>(mut self, tag: u16, kind: u16, values: Vec<[u8; SIZE]>) -> Self {
        self.tags.insert(tag, (kind, values.len(), values.concat()));
        self
    }

    pub fn file(self) -> Vec<u8> {
        book(&[self])
    }
}

pub fn book(pages: &[Tiff]) -> Vec<u8> {
    let mut file = b"II*\0\0\0\0\0".to_vec();
    for page in pages {
        let link = file.len() - 4;
        let mut tags = page.tags.clone();
        tags.entry(273).or_insert((4, 1, (file.len() as u32).to_le_bytes().to_vec()));
        file.extend(&page.data);
        let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut value)) in tags {
            if value.len() > 4 {
                let offset = (file.len() as u32).to_le_bytes().to_vec();
                file.extend(std::mem::replace(&mut value, offset));
            }
            value.resize(4, 0);
            directory
                .extend([&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &value].concat());
        }
        let offset = file.len() as u32;
        file[link..link + 4].copy_from_slice(&offset.to_le_bytes());
        file.extend(directory.into_iter().chain([0; 4]));
    }
    file
}
