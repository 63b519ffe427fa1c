//! The settings of a trace.

use crate::error::Error;

/// How ink is told from paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Threshold {
    /// What differs from the paper in colour, on clean, unevenly lit, ruled or stained paper.
    #[default]
    Auto,
    /// One level for the whole page, by Otsu's method.
    Otsu,
    /// A local level, whatever the page looks like.
    Adaptive,
    /// A pixel is ink when its luma, over white, is below this.
    Level(u8),
}

/// How smooth runs are fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// [`Bezier`](Self::Bezier), and [`BSpline`](Self::BSpline) for dense runs.
    #[default]
    Auto,
    /// Iterative Bézier fitting.
    Bezier,
    /// B-spline fitting by iterated closest points.
    BSpline,
    /// Béziers that keep the area of the ink.
    Area,
    /// Béziers that pass through edge samples.
    Interpolate,
    /// Rational curves with optimised weights, converted to cubics.
    Nurbs,
}

/// The settings of a trace. The defaults suit clean, ragged, anti-aliased and scanned input alike.
///
/// ```
/// # use inkcurve_core::Options;
/// let options = Options::default().tolerance(2.0).despeckle(10);
/// assert!(options.validate().is_ok());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The checked bound on the distance between edge and path, in pixels.
    ///
    /// With 0 the paths are the sides of the ink's pixels: only lines, with a corner at every node, whatever the
    /// method. Such paths touch where two pixels meet only at a corner. Set 0 with
    /// [`tolerance`](Self::tolerance()), which also turns despeckling off; assigning to this field does not.
    pub tolerance: f64,
    /// How ink is told from paper.
    pub threshold: Threshold,
    /// Whether light is ink.
    pub invert: bool,
    /// Whether what is opaque is ink, whatever its colour. A page with no transparency is traced by its colours,
    /// with a warning.
    pub alpha: bool,
    /// Specks and pinholes of at most this many pixels are dropped.
    pub despeckle: u32,
    /// How smooth runs are fitted.
    pub method: Method,
    /// A page with more contours than this, after despeckling, is refused.
    pub max_contours: usize,
    /// Whether lines are traced along their middle, as [`Stroke`](crate::Stroke)s. What is too thick for a line
    /// stays an outline.
    pub centreline: bool,
    /// Whether each pixel value but 0 is a region of its own, as in a segmentation mask. The page comes from
    /// `Document::labels` or [`Page::from_labels`](crate::Page::from_labels).
    ///
    /// Neighbours share their border exactly. The settings that tell ink from paper have no effect, and specks are
    /// merged into their neighbours only if [`despeckle`](Self::despeckle()) is set.
    pub regions: bool,
    /// Whether a shape that recurs, such as a letter, is fitted once from all its copies and listed in
    /// [`Drawing::symbols`](crate::Drawing::symbols). On by default.
    pub share: bool,
    /// Whether photographs and halftones are kept as [`Picture`](crate::Picture)s. Otherwise they are traced, with a
    /// warning.
    pub keep_pictures: bool,
    /// Whether the drawing is [turned](crate::Drawing::turn) so that its lines of text are level.
    pub deskew: bool,
    despeckle_given: Given,
}

/// Whether the caller has chosen a setting. It has no part in the equality of options.
#[derive(Clone, Copy, Debug)]
struct Given(bool);

impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Options {
    /// Pixels. No reader sees less, and the usual error is a tenth of it.
    pub const DEFAULT_TOLERANCE: f64 = 1.0;
    /// A hundredth of a pixel. Coordinates are rounded to that, so no finer bound can be kept by a fitted path.
    pub const MIN_TOLERANCE: f64 = crate::error::MIN_TOLERANCE;
    /// Pixels of area. Removes scanner dust, and keeps the full stops of small print.
    pub const DEFAULT_DESPECKLE: u32 = 2;
    /// An A0 sheet filled with a halftone of 150 lines an inch has 35 million dots.
    pub const DEFAULT_MAX_CONTOURS: usize = 50_000_000;

    /// Sets [`tolerance`](Self#structfield.tolerance).
    ///
    /// A tolerance of 0 asks for every pixel, so the default of [`despeckle`](Self#structfield.despeckle) is then 0.
    /// A value given to [`despeckle`](Self::despeckle()) is kept, in either order of the calls.
    ///
    /// ```
    /// # use inkcurve_core::Options;
    /// assert_eq!(Options::default().tolerance(0.0).despeckle, 0);
    /// assert_eq!(Options::default().despeckle(2).tolerance(0.0).despeckle, 2);
    /// assert_eq!(Options::default().tolerance(0.0).tolerance(1.0), Options::default());
    /// ```
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        let default_despeckle = |tolerance: f64| if tolerance == 0.0 { 0 } else { Self::DEFAULT_DESPECKLE };
        // The field is public, so a value may have been given without the setter.
        let given = self.despeckle_given.0 || self.despeckle != default_despeckle(self.tolerance);
        let despeckle = if given { self.despeckle } else { default_despeckle(tolerance) };
        // Adding zero turns -0 into 0.
        Self { tolerance: tolerance + 0.0, despeckle, despeckle_given: Given(given), ..self }
    }

    /// Sets [`threshold`](Self#structfield.threshold).
    #[must_use]
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self { threshold, ..self }
    }

    /// Sets [`invert`](Self#structfield.invert).
    #[must_use]
    pub fn invert(self, invert: bool) -> Self {
        Self { invert, ..self }
    }

    /// Sets [`alpha`](Self#structfield.alpha).
    #[must_use]
    pub fn alpha(self, alpha: bool) -> Self {
        Self { alpha, ..self }
    }

    /// Sets [`despeckle`](Self#structfield.despeckle).
    #[must_use]
    pub fn despeckle(self, despeckle: u32) -> Self {
        Self { despeckle, despeckle_given: Given(true), ..self }
    }

    /// Sets [`method`](Self#structfield.method).
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets [`max_contours`](Self#structfield.max_contours).
    #[must_use]
    pub fn max_contours(self, max_contours: usize) -> Self {
        Self { max_contours, ..self }
    }

    /// Sets [`centreline`](Self#structfield.centreline).
    #[must_use]
    #[doc(alias = "centerline")]
    pub fn centreline(self, centreline: bool) -> Self {
        Self { centreline, ..self }
    }

    /// Sets [`regions`](Self#structfield.regions).
    #[must_use]
    pub fn regions(self, regions: bool) -> Self {
        Self { regions, ..self }
    }

    /// Sets [`share`](Self#structfield.share).
    #[must_use]
    pub fn share(self, share: bool) -> Self {
        Self { share, ..self }
    }

    /// Sets [`keep_pictures`](Self#structfield.keep_pictures).
    #[must_use]
    pub fn keep_pictures(self, keep_pictures: bool) -> Self {
        Self { keep_pictures, ..self }
    }

    /// Sets [`deskew`](Self#structfield.deskew).
    #[must_use]
    pub fn deskew(self, deskew: bool) -> Self {
        Self { deskew, ..self }
    }

    /// Checks the settings before any work is done. Tracing does so too.
    pub fn validate(&self) -> Result<(), Error> {
        if self.centreline && (self.regions || is_exact(self)) {
            Err(Error::Conflict("centre lines", if self.regions { "regions" } else { "a tolerance of 0" }))
        } else if self.keep_pictures && self.regions {
            Err(Error::Conflict("keeping pictures", "regions"))
        } else if self.deskew && is_exact(self) {
            Err(Error::Conflict("deskewing", "a tolerance of 0"))
        } else if is_exact(self) || self.tolerance.is_finite() && self.tolerance >= Self::MIN_TOLERANCE {
            Ok(())
        } else {
            Err(Error::Tolerance(self.tolerance))
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: Self::DEFAULT_TOLERANCE,
            threshold: Threshold::Auto,
            invert: false,
            alpha: false,
            despeckle: Self::DEFAULT_DESPECKLE,
            method: Method::Auto,
            max_contours: Self::DEFAULT_MAX_CONTOURS,
            centreline: false,
            regions: false,
            share: true,
            keep_pictures: false,
            deskew: false,
            despeckle_given: Given(false),
        }
    }
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Bezier, Self::BSpline, Self::Area, Self::Interpolate, Self::Nurbs];

    /// The name used on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Bezier => "bezier",
            Self::BSpline => "bspline",
            Self::Area => "area",
            Self::Interpolate => "interpolate",
            Self::Nurbs => "nurbs",
        }
    }
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|method| method.name() == text);
        found.copied().ok_or_else(|| Error::Method(text.to_owned()))
    }
}

impl std::fmt::Display for Threshold {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Otsu => formatter.write_str("otsu"),
            Self::Adaptive => formatter.write_str("adaptive"),
            Self::Level(level) => level.fmt(formatter),
        }
    }
}

impl std::str::FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "auto" => Ok(Self::Auto),
            "otsu" => Ok(Self::Otsu),
            "adaptive" => Ok(Self::Adaptive),
            _ => text.parse().map(Self::Level).map_err(|_| Error::Threshold(text.to_owned())),
        }
    }
}

/// A region of any size counts, so the default of [`despeckle`](Options#structfield.despeckle) drops none.
pub fn region_despeckle(options: &Options) -> u32 {
    if options.despeckle_given.0 || options.despeckle != Options::DEFAULT_DESPECKLE { options.despeckle } else { 0 }
}

/// Whether the paths are to be the pixels' own sides.
pub fn is_exact(options: &Options) -> bool {
    options.tolerance == 0.0
}
