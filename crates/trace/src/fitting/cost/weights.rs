//! The fitted weights of the cost. They are the same for every page.
//!
//! `cargo bench --bench quality --features tuning -- tune` fits them again, and rewrites the numbers in this file.
//! `tune-print` does so for those of small print and of means.

inkcurve_core::weights! {
    f64;

    // The penalty of a line is the squared distance that it has to save. It has a part for each source of error.

    /// Squared pixels, for stairs one pixel high. They stay to one side of the edge for many samples.
    stairs = 1.2;
    /// Pixels. Lower stairs are not levelled, so their part falls only with their height, and not with its square.
    low_stairs = 0.932;
    /// For each squared pixel of noise times its correlation length.
    noise = 45.8;
    /// Squared pixels. The noise's part levels off here: more is texture, which a higher penalty would not remove.
    texture = 1.86;
    /// Squared pixels, for wholly rough stairs. Their errors are noise.
    roughness = 1.35;
    /// Squared pixels, for exact samples: what a cubic may miss of the curve that was drawn.
    approximation = 0.028;
    /// The growth of that part for each squared pixel of blur, which hides detail.
    blurred = 8.29;
    /// Factors on those three parts in small print, where the same error is a larger share of a stroke.
    thin_stairs = 0.5;
    thin_noise = 0.5;
    thin_approximation = 0.2;

    // In penalties of a line.

    /// Added for a cubic, which has more unknowns.
    cubic = 0.103;
    /// Added again where stairs or noise make the error, as a cubic can follow them.
    overfitting = 0.27;
    /// For a circular arc, however many cubics draw it. Designers draw many, and it has fewer unknowns than a cubic.
    arc = 0.5;
    /// Added for a smooth joint between two arcs, as enough of those can imitate any curve.
    compound = 2.0;
    /// Taken off for a corner between two lines, as long lines seldom meet in any other way.
    line_corner = 0.635;
    /// Added for each cubic that ends in a corner, as its tangent there is uncertain.
    cubic_corner = 0.49;
    /// Added for a corner that hardly turns, which is more likely a curve.
    shallow_corner = 2.3;
    /// Added for a corner beside a very short segment, for which few samples speak.
    cramped_corner = 0.47;
    /// The growth of that on rough stairs, whose bumps look like short segments.
    rough_cramped = 0.7;
    /// Added for a corner in small print, whose round ends look like corners.
    thin_corner = 0.45;
    /// Added for a corner on clean stairs, on which any tight bend looks like one.
    clean_corner = 0.14;
    /// Added for a corner in type with hairlines on rough stairs, for each pixel that its strokes lack.
    rough_thin_corner = 1.1;
    /// Added for an acute corner in small print, which would look like a thorn.
    thin_acute = 0.4;
    /// For a cubic's change of curvature while a loop is first split, as one that imitates a corner has much.
    uneven_span = 0.06;
    /// For handles unlike a circular arc's. Designers seldom draw them; noise often does.
    uneven_handles = 2.28;
    /// For end tangents unlike a circular arc's, likewise.
    uneven_bend = 0.696;
    /// A factor on those three for the stairs and noise of small print, where one cubic stands for several of the
    /// designer's.
    thin_uneven = 0.0616;
    /// For each squared pixel that a corner stands out from the samples, which keeps spikes off.
    tip = 0.055;
    /// The growth of `uneven_span`, `uneven_handles` and `tip` on clean stairs, whose intervals pull hard on a curve.
    clean_stiffness = 2.7;
    /// Stairs make the first split underrate what a span will cost. It divides their penalties by 1 plus this.
    first_split = 0.32;
    /// They also make it underrate a line on a bent edge, and twice as much in rough small print.
    bent_line = 5.0;

    /// In samples' weights. The squared distance by which a curve misses a sample's interval.
    interval_weight = 5.23;
    /// Rough stairs divide that by 1 plus this, as noise puts some of their pixels on the wrong side.
    rough_interval = 1.7;
    /// The share of the interval that is free. The rest is a margin, without which curves would graze its ends.
    free_interval = 0.54;

    /// Pixels. A grey pixel blurs by its own width, and a 1-bit pixel cuts corners by about as much.
    pixel_blur = 0.45;
    /// Pixels. The blur of a scanner whose stairs are wholly rough. It cannot be measured on them.
    rough_blur = 0.4;
    /// A factor on the blur in small print, where that of nearby edges overlaps.
    thin_blur = 0.224;

    /// Pixels. Smaller wiggles of exact samples offer no place for a node.
    wiggle = 0.101;
    /// Pixels. The growth of that for each pixel in the root of the noise's part of the penalty.
    noisy_wiggle = 0.175;

    // For the mean of a shape's copies. Most stand for the weight of the same name above, in half pixels.

    /// The parts of a line's penalty that fall with the number of copies.
    mean_stairs = 2.0;
    mean_roughness = 4.0;
    mean_noise = 47.3;
    /// Those that do not: for exact samples, added for stairs, for rough ones, and for each squared pixel of blur.
    mean_approximation = 0.028;
    mean_stairs_approximation = 0.08;
    mean_rough_approximation = 0.07;
    mean_blurred = 0.0426;
    /// The growth of the first split's penalties before a hasty search.
    mean_first_split = 2.3;
    mean_cubic = 0.3;
    /// Added in type on rough stairs for a corner, added anywhere for an acute one, and added again in that type.
    mean_rough_corner = 8.0;
    mean_acute = 0.2;
    mean_rough_acute = 4.7;
    /// Added for a corner in type with hairlines, for each pixel that its strokes lack, and added again on stairs.
    mean_hairline_corner = 1.1;
    mean_stairs_hairline_corner = 1.1;
    mean_cubic_corner = 0.42;
    mean_shallow_corner = 4.5;
    mean_cramped_corner = 0.55;
    mean_uneven_span = 0.6;
    mean_uneven_handles = 1.06;
    mean_uneven_bend = 0.25;
    mean_tip = 0.0189;
    /// The blur of the pixels and of averaging, that of rough stairs, and that for each pixel of a grey page's.
    mean_blur = 0.97;
    mean_rough_blur = 1.1;
    mean_grey_blur = 0.38;
    /// These three weigh a copy's intervals while it is aligned and averaged.
    mean_interval = 12.0;
    mean_rough_interval = 7.69;
    mean_free_interval = 0.45;
}
