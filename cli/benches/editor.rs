//! How long the language server takes to answer while a line is typed into each rule file of a shipped pack.
//!
//! `cargo bench --bench editor` measures the two largest packs; name others after `--`.

#[expect(dead_code, reason = "the tests use more of the client")]
#[path = "../../tests/lsp/client.rs"]
mod client;

use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::json;
use tiaowen_standards::{find_packs, read_pack_files};

use client::{Client, changed, end_of, opened, uri};

/// Typed a key at a time at the end of a file's last clause, so that the pack is sometimes broken and sometimes not.
const LINE: &str = "\n    let typed = 12.25 kPa * max(1.5, 2) + 40 kPa";

fn main() {
    let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join("standards/packs");
    let size = |pack: &Path| read_pack_files(pack).unwrap().iter().map(|file| file.1.len()).sum::<usize>();
    let mut packs: Vec<_> =
        std::env::args().skip(1).filter(|id| !id.starts_with('-')).map(|id| shipped.join(id)).collect();
    if packs.is_empty() {
        packs = find_packs(&shipped).unwrap();
        packs.sort_by_key(|pack| std::cmp::Reverse(size(pack)));
        packs.truncate(2);
    }
    for pack in packs {
        println!("{} ({} kB)", pack.file_name().unwrap().display(), size(&pack) / 1000);
        report("edit to diagnostics", measure(&shipped, &pack, false));
        report("edit to completion", measure(&shipped, &pack, true));
    }
}

/// The time from each key to the diagnostics of that text, or to a completion that is asked for with it.
fn measure(shipped: &Path, pack: &Path, completing: bool) -> Vec<Duration> {
    let cache = tempfile::tempdir().unwrap();
    let (mut client, mut times) = (Client::start(shipped, cache.path(), "zh"), Vec::new());
    for (name, text) in read_pack_files(pack).unwrap().into_iter().filter(|file| file.0.ends_with(".clause")) {
        let (file, Some(end)) = (uri(&pack.join(name)), text.rfind("\n}")) else { continue };
        client.send([opened(&file, &text)]);
        client.published(&file, |published| published["version"] == 1);
        let mut typed = text[..end].to_owned();
        for (key, version) in LINE.chars().zip(2..) {
            let at = end_of(&typed);
            typed.push(key);
            let edit = changed(&file, version, json!({ "range": { "start": at, "end": at }, "text": key }));
            let cursor = json!({ "textDocument": { "uri": file }, "position": end_of(&typed) });
            let started = Instant::now();
            client.send([edit]);
            if completing {
                client.request("textDocument/completion", cursor).unwrap();
                times.push(started.elapsed());
            }
            client.published(&file, |published| published["version"] == version);
            times.extend((!completing).then(|| started.elapsed()));
        }
    }
    times
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1e3;
    println!("  {what:20} {} keys  median {:.1} ms  p95 {:.1} ms  max {:.1} ms", times.len(), at(50), at(95), at(100));
}
