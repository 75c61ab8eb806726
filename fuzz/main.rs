//! One fuzzer for every parser. `PARSER` chooses which; see `fuzz/run`.

#![no_main]

mod checks;

static PARSER: std::sync::LazyLock<String> =
    std::sync::LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    checks::parse(&PARSER, bytes);
});
