macro_rules! t {
    ($name:literal, $default:expr) => {{
        static V: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *V.get_or_init(|| std::env::var(concat!("T_", $name)).map_or($default as f64, |v| v.parse().unwrap()))
    }};
}
