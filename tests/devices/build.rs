//! Gives each board its memory.

use std::{env, fs};

fn main() -> std::io::Result<()> {
    let (out, target) = (env::var("OUT_DIR").expect("cargo sets it"), env::var("TARGET").expect("cargo sets it"));
    if target.starts_with("thumb") {
        let (flash, ram) = if target.starts_with("thumbv6m") { ("256K", "16K") } else { ("1M", "128K") };
        // `bare` is only linked, and holds more than a Cortex-M0 has room for.
        println!("cargo::rustc-link-arg-bin=bare=--defsym=LINK_ONLY=1");
        let flash = format!("DEFINED(LINK_ONLY) ? 1M : {flash}");
        let regions = format!("FLASH : ORIGIN = 0, LENGTH = {flash}\nRAM : ORIGIN = 0x20000000, LENGTH = {ram}");
        fs::write(format!("{out}/memory.x"), format!("MEMORY {{\n{regions}\n}}\n"))?;
        println!("cargo::rustc-link-search={out}\ncargo::rustc-link-arg=-Tlink.x");
    }
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
