//! A litmus test as it is written. Each name is a slice of the source, and so knows its place.

#[derive(Clone, Debug)]
pub struct Test<'s> {
    pub architecture: Architecture,
    pub name: &'s str,
    pub settings: Vec<Setting<'s>>,
    /// Each thread's name and its code.
    pub threads: Vec<(&'s str, Vec<Statement<'s>>)>,
    /// Shown in each final state, besides those of the condition.
    pub locations: Vec<Location<'s>>,
    pub filter: Option<Proposition<Atom<'s>>>,
    pub quantifier: Quantifier,
    pub condition: Proposition<Atom<'s>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Architecture {
    /// Intel's operand order: the destination comes first.
    X86,
    /// AT&T's: it comes last.
    X86_64,
}

/// `uint64_t x`, `x = 1` or `0:EAX = x`.
#[derive(Clone, Debug)]
pub struct Setting<'s> {
    pub location: Location<'s>,
    pub value: Option<Item<'s>>,
}

/// `x`, `[x]`, `0:EAX` or `P0:EAX`.
#[derive(Clone, Copy, Debug)]
pub struct Location<'s> {
    /// The digits of a register's thread.
    pub thread: Option<&'s str>,
    pub name: &'s str,
}

/// What stands to the right of `=`.
#[derive(Clone, Copy, Debug)]
pub enum Item<'s> {
    Number(i64),
    Location(Location<'s>),
}

/// `location = item`.
pub type Atom<'s> = (Location<'s>, Item<'s>);

#[derive(Clone, Debug)]
pub enum Statement<'s> {
    Label(&'s str),
    Instruction(Instruction<'s>),
}

#[derive(Clone, Debug)]
pub struct Instruction<'s> {
    pub text: &'s str,
    pub lock: bool,
    pub mnemonic: &'s str,
    /// Each with its text, in the order written.
    pub operands: Vec<(&'s str, Operand<'s>)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand<'s> {
    Number(i64),
    /// A register or a label.
    Word(&'s str),
    /// `[x]`, `(x)`, `[EAX]`, `(%rax)`, `4(x)` or `[x+4]`.
    Memory {
        base: &'s str,
        offset: i64,
    },
    /// Left for the checker to refuse, which knows whether the instruction itself is the trouble.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantifier {
    Exists,
    NotExists,
    Forall,
}

/// An empty `And` is true, and an empty `Or` is false.
#[derive(Clone, Debug, PartialEq)]
pub enum Proposition<A> {
    Atom(A),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Implies(Box<[Self; 2]>),
}
