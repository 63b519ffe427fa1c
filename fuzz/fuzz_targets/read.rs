//! Reads any bytes as an image. libFuzzer stops at a panic before the library can turn it into an error.

#![no_main]

use inkcurve_read::{Document, Limits};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let limits = Limits::default().with_max_pixels(1 << 18).with_max_pages(4);
    let Ok(document) = Document::from_bytes(file.to_vec(), &limits) else { return };
    for page in (0..document.page_count()).filter_map(|index| document.page(index).ok()) {
        assert!(u64::from(page.width()) * u64::from(page.height()) <= limits.max_pixels);
        assert!(page.luma(page.width() - 1, page.height() - 1).is_some());
    }
});
