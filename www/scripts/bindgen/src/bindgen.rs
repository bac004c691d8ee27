//! The part of the `wasm-bindgen` command that `wasm.mjs` uses.
//!
//! Invariant: each flag means what it does to the real command, so either may be on `PATH`.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--version"] => println!("wasm-bindgen {}", wasm_bindgen_shared::version()),
        [input, "--target", "web", "--out-dir", folder, flags @ ..] => {
            let mut bindgen = Bindgen::new();
            bindgen.input_path(input).web(true)?.typescript(true).omit_default_module_path(false);
            for &flag in flags {
                match flag {
                    "--remove-name-section" => bindgen.remove_name_section(true),
                    "--remove-producers-section" => bindgen.remove_producers_section(true),
                    _ => bail!("unknown flag {flag}"),
                };
            }
            bindgen.generate(folder)?;
        }
        _ => bail!("usage: wasm-bindgen INPUT --target web --out-dir FOLDER [FLAGS]"),
    }
    Ok(())
}
