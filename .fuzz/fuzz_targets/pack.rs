//! Any bytes as a zipped pack, or as a manifest.
#![no_main]

use tiaowen_engine::Pack;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if !bytes.starts_with(b"PK") {
        _ = Pack::new("p", [("pack.toml", String::from_utf8_lossy(bytes))]);
        return;
    }
    let path = std::env::temp_dir().join(format!("tiaowen-fuzz-{}.zip", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    _ = tiaowen_standards::read_pack(&path);
    std::fs::remove_file(path).unwrap();
});
