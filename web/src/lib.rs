//! The library's calls, for the worker of the browser page.

mod messages;

use inkcurve::raster::{self, Limits};
use inkcurve::{Options, export};
use wasm_bindgen::prelude::*;

/// Pixels on a page: A0 at 300 dpi fits. WebAssembly has 4 GB of memory at most, and phones give less.
const MAX_PIXELS: u64 = 150_000_000;
/// Contours on a page. Their geometry is copied to be drawn, at about a kilobyte each.
const MAX_CONTOURS: usize = 250_000;

/// An image file.
#[wasm_bindgen(js_name = ImageFile)]
pub struct Document(raster::Document);

#[wasm_bindgen(js_class = ImageFile)]
impl Document {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: Vec<u8>) -> Result<Self, JsError> {
        let limits = Limits::default().with_max_pixels(MAX_PIXELS);
        raster::Document::from_bytes(bytes, &limits).map(Self).map_err(refusal)
    }

    #[wasm_bindgen(getter, js_name = pageCount)]
    pub fn page_count(&self) -> usize {
        self.0.page_count()
    }

    /// The first has index 0.
    pub fn page(&self, index: usize) -> Result<Page, JsError> {
        self.0.page(index).map(Page).map_err(refusal)
    }
}

/// A decoded page.
#[wasm_bindgen]
pub struct Page(raster::Page);

#[wasm_bindgen]
impl Page {
    #[wasm_bindgen(getter)]
    pub fn width(&self) -> u32 {
        self.0.width()
    }

    #[wasm_bindgen(getter)]
    pub fn height(&self) -> u32 {
        self.0.height()
    }

    /// Dots per inch across and down, or nothing if the file does not say.
    #[wasm_bindgen(getter)]
    pub fn dpi(&self) -> Vec<f64> {
        self.0.resolution().into_iter().flat_map(|dpi| [dpi.x(), dpi.y()]).collect()
    }

    /// Rows of luma, each value the mean of a square with sides of `step` pixels.
    pub fn luma(&self, step: u16) -> Vec<u8> {
        let (page, step) = (&self.0, u32::from(step.max(1)));
        let columns = page.width().div_ceil(step) as usize;
        let mut means = Vec::with_capacity(columns * page.height().div_ceil(step) as usize);
        // Most pages are shown whole, and taking means of single pixels is several times slower.
        if step == 1 {
            for y in 0..page.height() {
                means.extend((0..page.width()).map(|x| page.luma(x, y).unwrap_or(u8::MAX)));
            }
            return means;
        }
        for top in (0..page.height()).step_by(step as usize) {
            let bottom = page.height().min(top + step);
            means.extend((0..page.width()).step_by(step as usize).map(|left| {
                let (right, mut sum) = (page.width().min(left + step), 0);
                for y in top..bottom {
                    sum += (left..right).filter_map(|x| page.luma(x, y)).map(u64::from).sum::<u64>();
                }
                (sum / u64::from((right - left) * (bottom - top))) as u8
            }));
        }
        means
    }

    pub fn trace(&self, tolerance: f64, invert: bool, centreline: bool, share: bool) -> Result<Drawing, JsError> {
        let options = Options::default()
            .tolerance(tolerance)
            .invert(invert)
            .centreline(centreline)
            .share(share)
            .max_contours(MAX_CONTOURS);
        inkcurve::trace(&self.0, &options).map(Drawing).map_err(refusal)
    }
}

/// A traced page.
#[wasm_bindgen]
pub struct Drawing(inkcurve::Drawing);

#[wasm_bindgen]
impl Drawing {
    #[wasm_bindgen(getter)]
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().copied().map(messages::warning).collect()
    }

    #[wasm_bindgen(getter)]
    pub fn objects(&self) -> usize {
        self.0.objects().len()
    }

    #[wasm_bindgen(getter)]
    pub fn symbols(&self) -> usize {
        self.0.symbols().len()
    }

    #[wasm_bindgen(getter)]
    pub fn strokes(&self) -> usize {
        self.0.strokes().len()
    }

    #[wasm_bindgen(getter)]
    pub fn segments(&self) -> usize {
        let strokes = self.0.strokes().iter().map(inkcurve::Stroke::path);
        self.0.paths().chain(strokes).map(|path| path.segments().len()).sum()
    }

    /// The content of a file in the named format.
    pub fn write(&self, format: &str) -> Result<Vec<u8>, JsError> {
        let mut bytes = Vec::new();
        export::write(&self.0, format.parse()?, &export::Options::default(), &mut bytes)?;
        Ok(bytes)
    }
}

fn refusal(error: impl Into<inkcurve::Error>) -> JsError {
    JsError::new(&messages::error(&error.into()))
}
