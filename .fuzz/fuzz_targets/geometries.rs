#![no_main]

#[allow(dead_code)]
#[path = "../../tests/exchange/fuzzed.rs"]
mod fuzzed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzzed::geometries(bytes));
