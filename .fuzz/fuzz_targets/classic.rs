#![no_main]

// Without its first line a mutant would reach the reader of Lambdish files, so it gets each one.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let body = bytes.splitn(2, |&byte| byte == b'\n').last().unwrap_or_default();
    for first_line in ["luyer 1\n", "babyduck 1\n", "roonie 1\n", "japtor 1\n"] {
        lamb_fuzz::read("fuzz.obj", &[first_line.as_bytes(), body].concat());
    }
});
