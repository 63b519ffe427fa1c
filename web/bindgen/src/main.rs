//! Does the work of `wasm-bindgen --target web`. That program's version must equal the crate's, which one lock file
//! ensures here, and it has many more dependencies to compile.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: inkcurve-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.remove_name_section(true).remove_producers_section(true);
    Ok(bindgen.input_path(module).out_name("inkcurve").web(true)?.typescript(true).generate(folder)?)
}
