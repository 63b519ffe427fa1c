//! JSON, with one key on each line. Numbers have the fewest digits that read back exactly.

use serde::Serialize;

use crate::{Curve, Surface};

/// Raised only when a key goes or changes its meaning.
const VERSION: u32 = 1;

struct Object(String);

impl Object {
    fn new(method: &str, degree: usize) -> Self {
        let head = Self("{\n  \"format\": \"inkcurve-fit\"".to_owned());
        head.with("version", VERSION).with("method", method).with("degree", degree)
    }

    fn with(mut self, key: &str, value: impl Serialize) -> Self {
        let value = serde_json::to_string(&value).expect("numbers, names and lists of them are valid JSON");
        self.0.extend([",\n  \"", key, "\": ", &value]);
        self
    }

    fn finish(self, rms: f64, max_error: f64, history: &[f64]) -> String {
        self.with("rms", rms).with("max_error", max_error).with("history", history).0 + "\n}\n"
    }
}

impl Curve {
    /// What `inkcurve fit` writes: the fields by their names, and for a spline its pieces as `beziers`.
    pub fn to_json(&self) -> String {
        let mut object = Object::new(self.method.name(), self.degree)
            .with("closed", self.closed)
            .with("control_points", &self.control_points)
            .with("knots", &self.knots);
        if !self.weights.is_empty() {
            object = object.with("weights", &self.weights).with("nodes", &self.nodes);
        }
        if !self.method.is_one_piece() {
            object = object.with("beziers", self.cubics(0.0));
        }
        object.with("parameters", &self.parameters).finish(self.rms, self.max_error, &self.history)
    }
}

impl Surface {
    /// What `inkcurve fit` writes: the fields by their names, and each patch's 4×4 points as `patches`.
    pub fn to_json(&self) -> String {
        let [rows, columns] = self.net;
        let corners = (0..rows / 3).flat_map(|i| (0..columns / 3).map(move |j| 3 * (i * columns + j)));
        let patch = |corner: usize| [0, 1, 2, 3].map(|row| &self.control_points[corner + row * columns..][..4]);
        Object::new("surface", 3)
            .with("net", self.net)
            .with("control_points", &self.control_points)
            .with("knots_u", &self.knots_u)
            .with("knots_v", &self.knots_v)
            .with("patches", corners.map(patch).collect::<Vec<_>>())
            .with("parameters", &self.parameters)
            .finish(self.rms, self.max_error, &self.history)
    }
}
