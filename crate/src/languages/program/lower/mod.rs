//! Names and types checked, and functions inlined: a syntax tree becomes [`Threads`].
//!
//! Invariant: a function here returns `None` only once an error has been reported, and its caller
//! carries on with the next statement, so that one fault hides no other.

mod calls;
mod code;
mod declarations;
mod expressions;
mod orders;
mod outline;
mod statements;
mod types;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use self::code::Builder;
pub use self::outline::Steps;
use super::syntax::tree::{Declaration, Expr, Function};
use crate::text::{Diagnostic, MAX_DIAGNOSTICS, MAX_NESTING, Span};
use crate::threads::{EnumId, GroupId, LocalId, SharedId, Threads};

/// The most statements, operators and operands that a program may have once its calls are inlined.
const MAX_INLINED_SIZE: usize = 30_000;

/// What an editor can tell of a program's text.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// In the order of the text.
    pub names: Vec<Declared>,
    /// Each place at which the text names a shared variable, in order.
    pub shared_uses: Vec<Span>,
    /// By where each starts and ends.
    pub statements: BTreeMap<(usize, usize), Steps>,
    /// Of each thread block, function and `final`, in order.
    pub bodies: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub what: What,
    /// Such as `shared bool flag[N]`.
    pub detail: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Shared,
    Local,
    Constant,
    Type,
    Variant,
    Function,
    Thread,
}

/// What a name stands for outside all blocks.
#[derive(Clone, Copy)]
enum Global<'t> {
    Shared(SharedId),
    Number(i64),
    /// A constant that has not been worked out. Declarations come in any order.
    Pending(&'t Expr<'t>),
    /// One that is being worked out.
    Busy,
    Variant(EnumId, usize),
    Group(GroupId),
    /// Its declaration was at fault.
    Unknown,
}

#[derive(Default)]
struct Lowering<'t> {
    source: &'t str,
    threads: Threads,
    /// How many threads there are: `None` until that is known, and then `Some(None)` for any.
    total: Option<Option<usize>>,
    globals: FxHashMap<&'t str, Global<'t>>,
    atomics: BTreeSet<SharedId>,
    enums: FxHashMap<&'t str, EnumId>,
    functions: FxHashMap<&'t str, &'t Function<'t>>,
    /// The functions that are being inlined, and all that ever were.
    calling: Vec<&'t str>,
    called: Vec<&'t str>,
    /// The locals that are declared directly in each group's block.
    outermost: Vec<Vec<(&'t str, LocalId)>>,
    code: Builder<'t>,
    outline: Outline,
    errors: Vec<Diagnostic>,
    /// Counts the repeats too, which cost as much to word.
    faults: usize,
    size: usize,
    depth: usize,
}

pub fn lower(
    declarations: &[Declaration],
    source: &str,
) -> Result<(Threads, Outline), Vec<Diagnostic>> {
    let mut lowering = Lowering { source, ..Lowering::default() };
    lowering.program(declarations);
    let Lowering { threads, mut outline, mut errors, .. } = lowering;
    errors.sort_by_cached_key(|error| error.span.start);
    outline.shared_uses.sort_by_cached_key(|span| span.start);
    outline.shared_uses.dedup();
    outline.bodies = outline::bodies(declarations);
    outline.names.sort_by_cached_key(|name| name.span.start);
    outline.names.dedup_by_key(|name| name.span);
    if errors.is_empty() { Ok((threads, outline)) } else { Err(errors) }
}

impl Lowering<'_> {
    /// A function is checked at each call, but one report of its fault is enough.
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.faults += 1;
        if self.errors.len() < MAX_DIAGNOSTICS && self.errors.iter().all(|it| it.span != error.span)
        {
            self.errors.push(error);
        }
        None
    }

    fn refuse<T>(
        &mut self,
        message: impl Into<String>,
        help: impl Into<String>,
        span: Span,
    ) -> Option<T> {
        self.fail(Diagnostic::new(message, span).with_help(help))
    }

    /// Runs `lower` on one more node of the inlined program, if that is within the limits. All
    /// recursion goes through here.
    fn descend<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.size += 1;
        if self.size > MAX_INLINED_SIZE + 1 || self.faults > 4 * MAX_DIAGNOSTICS {
            return None;
        }
        if self.size > MAX_INLINED_SIZE || self.depth == MAX_NESTING {
            return self.too_large(span);
        }
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn too_large<T>(&mut self, span: Span) -> Option<T> {
        let limit = match self.size > MAX_INLINED_SIZE {
            true => format!("{MAX_INLINED_SIZE} statements, operators and operands"),
            false => format!("{MAX_NESTING} levels of nesting"),
        };
        self.size = MAX_INLINED_SIZE + 1;
        let message = format!("with its calls inlined, the program passes the limit of {limit}");
        self.refuse(message, "each call is a copy of its function: use fewer", span)
    }

    fn declare(&mut self, name: &str, span: Span, what: What, detail: String) {
        self.outline.names.push(Declared { name: name.into(), what, detail, span });
    }

    fn text(&self, span: Span) -> &str {
        &self.source[span.start..span.end]
    }
}
