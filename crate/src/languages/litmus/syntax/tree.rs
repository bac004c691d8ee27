//! A litmus test as it is written. Each name is a slice of the source, and so knows its place.

#[derive(Clone, Debug)]
pub struct Test<'s> {
    pub architecture: Architecture,
    pub name: &'s str,
    pub settings: Vec<Setting<'s>>,
    /// Each thread's name and its code.
    pub threads: Vec<(&'s str, Vec<Statement<'s>>)>,
    pub question: Question<'s>,
}

/// What follows the code.
#[derive(Clone, Debug)]
pub struct Question<'s> {
    /// Shown in each final state, besides those of the condition.
    pub locations: Vec<Setting<'s>>,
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

/// `uint64_t x`, `x = 1`, `0:EAX = x` or `int v[2] = {4, 6}`. In `locations`, `x` or `x int`.
#[derive(Clone, Debug)]
pub struct Setting<'s> {
    /// The words of its type, and each `*`.
    pub kind: Vec<&'s str>,
    /// After a type, its index is the length of an array.
    pub location: Location<'s>,
    pub value: Option<Item<'s>>,
}

/// `x`, `[x]`, `v[1]`, `0:EAX` or `P0:EAX`.
#[derive(Clone, Copy, Debug)]
pub struct Location<'s> {
    /// The digits of a register's thread.
    pub thread: Option<&'s str>,
    pub name: &'s str,
    pub index: Option<usize>,
}

/// What stands to the right of `=`.
#[derive(Clone, Debug)]
pub enum Item<'s> {
    /// Its 64 bits.
    Number(i64),
    /// `x`, `&v[1]` or `v+8`: that of a location, plus so many bytes.
    Address(Location<'s>, i64),
    /// `[x]`, `v[1]` or `0:EAX`: what it holds.
    Contents(Location<'s>),
    /// `{4, 6}`. None of its items is a list.
    List(Vec<Item<'s>>),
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

#[derive(Clone, Debug)]
pub enum Operand<'s> {
    Number(i64),
    /// `$x`.
    Address(&'s str),
    /// A register or a label.
    Word(&'s str),
    /// `[x]`, `(%rax)`, `[v+ECX*4-4]` or `8(%rsi,%rcx,8)`.
    Memory {
        /// Registers and locations, each with its scale.
        names: Vec<(&'s str, i64)>,
        offset: i64,
        /// What `byte ptr` and the like say.
        bits: Option<u32>,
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

impl Quantifier {
    pub fn text(self) -> &'static str {
        match self {
            Quantifier::Exists => "exists",
            Quantifier::NotExists => "~exists",
            Quantifier::Forall => "forall",
        }
    }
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
