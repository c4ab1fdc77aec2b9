//! Any text as the value of an input of each type.
#![no_main]

mod rules;

libfuzzer_sys::fuzz_target!(|text: &str| {
    tiaowen_data::fuzz::quantity(&rules::RULES, text);
});
