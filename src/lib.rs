//! Compiles and runs programs in Lambdish, Luyer, BabyDuck, Open Roonie and Japtor.
//!
//! ```
//! use lamb::{Backend, Program};
//!
//! let program = Program::compile("sum.lsh", "+(1, 2)")?;
//! let mut output = Vec::new();
//! program.run(Backend::Interpreter, &mut std::io::empty(), &mut output)?;
//! assert_eq!(output, b"3\n");
//! # Ok::<(), lamb::Error>(())
//! ```

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod cli;
mod decode;
mod error;
mod explain;
mod inspect;
mod notation;
mod object;
mod program;
mod render;
mod source;

pub use error::Error;
pub use program::{Backend, Program};
