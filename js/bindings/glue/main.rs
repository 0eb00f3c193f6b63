//! Runs wasm-bindgen's generator. It must be the very version that the module was compiled with,
//! which sharing a lock file ensures.

use anyhow::{Result, bail};
use std::{fs, path::Path};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, directory] = &arguments[..] else { bail!("usage: glue MODULE DIRECTORY") };
    let mut generator = Bindgen::new();
    generator.input_path(module).out_name("cdedit").web(true)?.typescript(true);
    generator.omit_default_module_path(true).remove_name_section(true).remove_producers_section(true);
    generator.generate(directory)?;
    // A doc comment that has passed through a macro is a raw string, whose opening the generator keeps.
    let types = Path::new(directory).join("cdedit.d.ts");
    Ok(fs::write(&types, fs::read_to_string(&types)?.replace("* r\" ", "* "))?)
}
