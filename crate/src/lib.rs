//! A model checker for concurrent algorithms under weak memory, for any number of processes.
//!
//! Its input is a `.cub` model, as written for Cubicle or Cubicle-W, or one of herd's x86 litmus
//! tests. [`check`] proves a model safe under SC, TSO or PSO, or gives a run that breaks it.
//! [`fences`] finds the fewest fences that mend it.
//!
//! ```
//! use fencepost::{MemoryModel, Options, Verdict};
//!
//! let mutex = "
//!     type loc = Idle | Want | Crit
//!     array PC[proc] : loc
//!     weak array Flag[proc] : bool
//!
//!     init (p) { PC[p] = Idle && Flag[p] = False }
//!     unsafe (p q) { PC[p] = Crit && PC[q] = Crit }
//!
//!     transition ask ([p])
//!     requires { PC[p] = Idle }
//!     { PC[p] := Want; Flag[p] := True }
//!
//!     transition enter ([p])
//!     requires { PC[p] = Want && forall_other q. Flag[q] = False }
//!     { PC[p] := Crit }
//! ";
//! assert_eq!(fencepost::check(mutex, &Options::new(MemoryModel::Sc))?.verdict, Verdict::Safe);
//!
//! // Under TSO each flag can still be in its owner's store buffer when the other process looks.
//! let tso = Options::new(MemoryModel::Tso);
//! let report = fencepost::check(mutex, &tso)?;
//! assert_eq!(report.verdict, Verdict::Unsafe);
//! println!("{report}");
//!
//! assert_eq!(fencepost::fences(mutex, &tso)?.fence_sets, [["enter"]]);
//! # Ok::<(), fencepost::InputError>(())
//! ```
//!
//! The reports implement serde's `Serialize`, in the form that `fencepost --json` prints. The
//! default feature `cli` builds that command; turn it off to leave out its dependencies.

mod api;
mod axioms;
mod certificate;
#[cfg(feature = "cli")]
mod cli;
mod explain;
mod fences;
mod fingerprint;
mod languages;
mod machine;
mod memory;
mod model;
#[cfg(test)]
mod random;
#[cfg(test)]
mod samples;
mod search;
mod solver;
mod text;
mod threads;
mod verdict;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use api::{
    BoundedSet, Bounds, Edge, Event, Execution, FenceHangs, FenceReport, HangCheck, InputError,
    Memory as MemoryModel, Options, Problem, Read, Report, Step, Trace, Verdict, Violation, Waiter,
    check, fences,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::command_line;
pub use text::decode;
