//! Gives the Windows program its icon, its version information and its manifest.

use std::env;

/// Chinese as written in China, in Windows' numbering.
const CHINESE: u16 = 0x0804;

fn main() {
    println!("cargo::rerun-if-changed=windows");
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("windows") {
        return;
    }
    let mut resource = winresource::WindowsResource::new();
    resource.set_icon("windows/tiaowen.ico").set_manifest_file("windows/tiaowen.manifest").set_language(CHINESE);
    resource.set("FileDescription", "条文 tiaowen").set("OriginalFilename", "tiaowen.exe");
    resource.set("LegalCopyright", "MIT OR Apache-2.0");
    if !cfg!(windows) {
        resource.set_windres_path("x86_64-w64-mingw32-windres").set_ar_path("x86_64-w64-mingw32-ar");
    }
    // Someone who installs from source may have no resource compiler, and the program runs as well without an icon.
    if let Err(error) = resource.compile() {
        println!("cargo::warning=the program will have no icon or version information: {error}");
    }
}
