//! A program as it is written. Nothing here has been checked.

pub use crate::languages::tokens::Name;
use crate::text::Span;

pub enum Declaration<'s> {
    /// With its type, and whether it is `atomic`.
    Shared(Name<'s>, bool, Vec<Variable<'s>>),
    Const(Vec<Variable<'s>>),
    Enum(Name<'s>, Vec<Name<'s>>),
    Threads {
        count: Count<'s>,
        name: Option<Name<'s>>,
        body: Block<'s>,
        span: Span,
    },
    Function(Function<'s>),
    Final {
        body: Block<'s>,
        span: Span,
    },
}

pub enum Count<'s> {
    /// `thread name`.
    One,
    Any,
    Exactly(Expr<'s>),
}

pub struct Function<'s> {
    /// A type, or `void`.
    pub result: Name<'s>,
    pub name: Name<'s>,
    /// Each with its type first.
    pub params: Vec<(Name<'s>, Name<'s>)>,
    pub body: Block<'s>,
}

/// One of the names that a declaration lists.
pub struct Variable<'s> {
    pub name: Name<'s>,
    pub length: Option<Expr<'s>>,
    pub start: Start<'s>,
}

pub enum Start<'s> {
    Default,
    Value(Expr<'s>),
    List(Vec<Expr<'s>>, Span),
}

pub struct Block<'s> {
    pub statements: Vec<Statement<'s>>,
    /// Of its `}`.
    pub close: Span,
}

pub struct Statement<'s> {
    pub kind: Kind<'s>,
    pub span: Span,
    /// What stands for it in a run: itself, or its head if it has a body.
    pub site: Span,
}

pub type Body<'s> = Box<Statement<'s>>;

pub enum Kind<'s> {
    Empty,
    /// With its type.
    Declare(Name<'s>, Vec<Variable<'s>>),
    /// With the sign of `+=` or `-=`. `x++` is `x += 1`.
    Assign(Expr<'s>, Option<i64>, Expr<'s>),
    Call(Expr<'s>),
    Block(Block<'s>),
    If(Expr<'s>, Body<'s>, Option<Body<'s>>),
    /// `while`, `for` and `loop`.
    Loop {
        first: Vec<Statement<'s>>,
        test: Option<Expr<'s>>,
        each: Vec<Statement<'s>>,
        body: Body<'s>,
    },
    Do(Body<'s>, Expr<'s>),
    /// The variable, `others` or `threads`, and the body.
    ForIn(Name<'s>, Name<'s>, Body<'s>),
    Break,
    Continue,
    Return(Option<Expr<'s>>),
    Goto(Name<'s>),
    Labelled(Name<'s>, Body<'s>),
    Atomic(Block<'s>),
    /// `critical;` has an empty block, which closes at the statement itself.
    Critical(Block<'s>),
}

pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
}

pub enum ExprKind<'s> {
    Number(i64),
    Name(&'s str),
    Index(Name<'s>, Box<Expr<'s>>),
    /// `writer.r`.
    Field(Name<'s>, Name<'s>),
    Call(Name<'s>, Vec<Expr<'s>>),
    Not(Box<Expr<'s>>),
    Minus(Box<Expr<'s>>),
    /// Operands and the operators before them, which group to the left.
    Chain(Box<Expr<'s>>, Vec<(Name<'s>, Expr<'s>)>),
    Conditional(Box<[Expr<'s>; 3]>),
}

impl<'s> Statement<'s> {
    /// The statements directly within it, in the order of the text.
    pub fn children(&self) -> Vec<&Statement<'s>> {
        match &self.kind {
            Kind::Block(it) | Kind::Atomic(it) | Kind::Critical(it) => {
                it.statements.iter().collect()
            }
            Kind::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).map(|it| &**it).collect()
            }
            Kind::Loop { first, each, body, .. } => {
                first.iter().chain(each).chain([&**body]).collect()
            }
            Kind::Do(body, _) | Kind::ForIn(.., body) | Kind::Labelled(_, body) => vec![body],
            _ => Vec::new(),
        }
    }
}
