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

mod backend;
#[doc(hidden)]
pub mod cli;
mod error;
mod machine;
mod program;
mod trial;

pub use backend::Backend;
pub use error::Error;
pub use program::Program;
