//! What an instruction says beyond what it does: its memory order, or its part in a larger one.
//!
//! Invariant: the store-buffer machine reads none of these. [`compile`](super::compile) has turned
//! those that bear on it into fences.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    // C's orders, of which an instruction has at most one.
    Relaxed,
    Acquire,
    Release,
    AcqRel,
    SeqCst,
    /// In C, an atomic access. On Arm, an acquire read.
    A,
    /// In C, an update, which is one event.
    Update,
    /// On Arm: the read of `LDAPR`, a release write, and an update's read into the zero register.
    Q,
    L,
    NoRet,
    /// On x86 a locked access, and on Arm an exclusive one.
    X,
    DmbSy,
    DmbIsh,
    DmbLd,
    DmbIshLd,
    DmbSt,
    DmbIshSt,
    Isb,
    Mfence,
    Sfence,

    // No event has the rest.
    /// A branch within what the hardware does as one instruction. Nothing later depends on it.
    Inner,
    /// The branch by which a loop ends before its body.
    Test,
    /// The entry to a critical section that is in no other, or the `Leave` of one.
    Section,
    /// The `Lock` of an `atomic` block, which no instruction of real hardware can do.
    Block,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks(u32);

/// The name of each set of events in a `.cat` file.
pub const SET_NAMES: [(&str, Mark); 20] = [
    ("RLX", Mark::Relaxed),
    ("ACQ", Mark::Acquire),
    ("REL", Mark::Release),
    ("ACQ_REL", Mark::AcqRel),
    ("SC", Mark::SeqCst),
    ("A", Mark::A),
    ("RMW", Mark::Update),
    ("Q", Mark::Q),
    ("L", Mark::L),
    ("NoRet", Mark::NoRet),
    ("X", Mark::X),
    ("DMB.SY", Mark::DmbSy),
    ("DMB.ISH", Mark::DmbIsh),
    ("DMB.LD", Mark::DmbLd),
    ("DMB.ISHLD", Mark::DmbIshLd),
    ("DMB.ST", Mark::DmbSt),
    ("DMB.ISHST", Mark::DmbIshSt),
    ("ISB", Mark::Isb),
    ("MFENCE", Mark::Mfence),
    ("SFENCE", Mark::Sfence),
];

/// The name of each order in a program, and in C after `memory_order_`.
pub const ORDER_NAMES: [(&str, Mark); 5] = [
    ("relaxed", Mark::Relaxed),
    ("acquire", Mark::Acquire),
    ("release", Mark::Release),
    ("acq_rel", Mark::AcqRel),
    ("seq_cst", Mark::SeqCst),
];

impl Mark {
    pub fn order_named(name: &str) -> Option<Mark> {
        ORDER_NAMES.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    /// What an update with this order is, if it does not write.
    pub fn as_a_load(self) -> Mark {
        match self {
            Mark::Release => Mark::Relaxed,
            Mark::AcqRel => Mark::Acquire,
            other => other,
        }
    }
}

impl Marks {
    pub const NONE: Marks = Marks(0);

    pub fn has(self, mark: Mark) -> bool {
        self.0 >> mark as u32 & 1 == 1
    }

    pub fn with(self, mark: Mark) -> Marks {
        self.with_if(mark, true)
    }

    pub fn with_if(self, mark: Mark, is_so: bool) -> Marks {
        Marks(self.0 | u32::from(is_so) << mark as u32)
    }

    pub fn shared_with(self, other: Marks) -> Marks {
        Marks(self.0 & other.0)
    }

    /// The name of its order, if it has one.
    pub fn order(self) -> Option<&'static str> {
        ORDER_NAMES.iter().find(|it| self.has(it.1)).map(|it| it.0)
    }

    pub fn acquires(self) -> bool {
        self.has(Mark::Acquire) || self.has(Mark::AcqRel) || self.has(Mark::SeqCst)
    }

    pub fn releases(self) -> bool {
        self.has(Mark::Release) || self.has(Mark::AcqRel) || self.has(Mark::SeqCst)
    }
}

impl From<Mark> for Marks {
    fn from(mark: Mark) -> Marks {
        Marks::NONE.with(mark)
    }
}
