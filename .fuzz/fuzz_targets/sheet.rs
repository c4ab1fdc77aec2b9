//! Any bytes as a sheet of piles, of blows, of load steps or of layers.
#![no_main]

mod rules;

const PROJECT: &str = "format = 1\nname = \"p\"\nstandards = [\"p\"]\n[[zone]]\nid = \"a\"\n";
const LISTS: [&str; 4] = [
    "pile = \"sheet\"",
    "pile = [{ id = \"1\" }, { id = \"Z-01\" }]\nblow = \"sheet\"",
    "load_test = [{ id = \"S1\" }]\nstep = \"sheet\"",
    "layer = \"sheet\"",
];

libfuzzer_sys::fuzz_target!(init: {
    // The fuzzer's hook aborts, even on a panic of a format's parser that the reader catches.
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !tiaowen_data::is_panic_caught() {
            abort(panic)
        }
    }));
}, |bytes: &[u8]| {
    let list = LISTS[bytes.len() % LISTS.len()];
    _ = tiaowen_data::fuzz::sheet(&rules::RULES, &format!("{PROJECT}{list}"), bytes);
});
