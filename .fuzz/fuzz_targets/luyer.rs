#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lamb_fuzz::read("fuzz.ly", bytes));
