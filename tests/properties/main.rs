//! Seeded property tests of the public API.
//!
//! | Module | Property |
//! | --- | --- |
//! | [`equivalence`] | The compiled engine answers as the plain [`interpreter`] does |
//! | [`explanation`] | An explanation names the rule that the interpreter decides by |
//! | [`conformance`] | So it does for every case in `conformance/` |
//! | [`log`] | So does the decision log |
//! | [`filter`] | A search filter keeps exactly what `Authorize` allows |
//! | [`round_trip`] | What is written can be read back unchanged |
//! | [`damage`] | Damaged input never panics, and every refusal says why |
//!
//! `TRILBY_TEST_CASES` sets how many cases are compared; the other tests scale with it.
//! `TRILBY_TEST_SEED` sets the first seed. A failure prints the settings that repeat it.
//!
//! ```sh
//! TRILBY_TEST_CASES=1000000 cargo test --test properties equivalence -- --nocapture
//! ```
//!
//! Section numbers (§) refer to the XACML 3.0 core specification unless they say otherwise.

mod answer;
mod conformance;
mod damage;
mod engine;
mod equivalence;
mod explanation;
mod filter;
mod generate;
mod interpreter;
mod log;
mod model;
mod read;
mod response;
mod round_trip;
mod seeds;
mod write;
