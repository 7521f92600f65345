#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| opnet_fuzz::listings(bytes));
