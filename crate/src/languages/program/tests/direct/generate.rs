//! Small random programs that use the whole language.
//!
//! Invariant: a program is a function of its seed, and is well typed.

use fastrand::Rng;

use super::tree::{Cells, Function, Id, Jump, Kind, Node, Sample, Variable};

/// What may be written at a point.
#[derive(Clone, Default)]
struct Scope {
    /// Each with whether it may be assigned to.
    locals: Vec<(usize, bool)>,
    /// Each with whether a jump to it would make a loop.
    labels: Vec<(usize, bool)>,
    in_loop: bool,
    in_atomic: bool,
    in_finale: bool,
    result: Option<Kind>,
}

struct Generator {
    rng: Rng,
    sample: Sample,
    total: Option<usize>,
    /// Threads may stand for numbers.
    mixes: bool,
    /// The functions that are fit for `atomic`.
    plain_functions: usize,
    /// Of named threads, each with its block.
    kept: Vec<(usize, usize)>,
    labels: usize,
}

pub fn generate(seed: u64) -> Sample {
    let mut rng = Rng::with_seed(seed);
    let shapes: [&[Option<usize>]; 10] = [
        &[Some(2)],
        &[Some(2)],
        &[Some(1), Some(1)],
        &[Some(1), Some(1)],
        &[Some(1), Some(2)],
        &[Some(3)],
        &[None],
        &[Some(1), None],
        &[None, Some(2)],
        &[None, None],
    ];
    let sizes = rng.choice(shapes).unwrap();
    let total: Option<usize> = sizes.iter().copied().sum();
    let mixes = total.is_some() && rng.u8(..3) == 0;
    let blocks = sizes.iter().map(|&size| (size, 0)).collect();
    let sample = Sample { blocks, ..Sample::default() };
    let mut it =
        Generator { rng, sample, total, mixes, plain_functions: 0, kept: vec![], labels: 0 };
    it.program();
    it.sample
}

impl Generator {
    fn add(&mut self, node: Node) -> Id {
        self.sample.nodes.push(node);
        self.sample.lines.push(0.into());
        self.sample.nodes.len() - 1
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        *self.rng.choice(among).unwrap()
    }

    fn one_in(&mut self, many: u8) -> bool {
        self.rng.u8(..many) == 0
    }

    fn kind(&mut self) -> Kind {
        self.pick(&[
            Kind::Bool,
            Kind::Bool,
            Kind::Int,
            Kind::Int,
            Kind::Int,
            Kind::Thread,
            Kind::Colour,
        ])
    }

    fn local(&mut self, kind: Kind) -> usize {
        self.sample.locals.push(kind);
        self.sample.locals.len() - 1
    }

    fn program(&mut self) {
        for _ in 0..self.rng.usize(2..4) {
            let (kind, cells) =
                (self.kind(), self.pick(&[Cells::One, Cells::One, Cells::Each, Cells::Two]));
            let start = self.one_in(4).then(|| self.constant(kind));
            self.sample.shared.push(Variable { kind, cells, start });
        }
        for nth in 0..self.rng.usize(..3) {
            let result = (!self.one_in(3)).then(|| self.kind());
            let kinds: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.kind()).collect();
            let params: Vec<_> = kinds.into_iter().map(|kind| self.local(kind)).collect();
            let in_atomic = nth == self.plain_functions && self.rng.bool();
            let locals = params.iter().map(|&it| (it, true)).collect();
            let mut scope = Scope { locals, result, in_atomic, ..Scope::default() };
            let mut body = self.statements(&mut scope, 1, 2);
            if let Some(kind) = result.filter(|_| !self.one_in(8)) {
                let value = self.expression(&scope, kind, 1);
                body.push(self.add(Node::Jump(Jump::Return, Some(value))));
            }
            let body = self.add(Node::Block(body));
            self.sample.functions.push(Function { result, params, body });
            self.plain_functions += usize::from(in_atomic);
        }
        for block in 0..self.sample.blocks.len() {
            let (mut scope, most) = (Scope::default(), if self.total == Some(2) { 5 } else { 3 });
            let mut body = if self.one_in(4) { self.race(&mut scope) } else { Vec::new() };
            body.extend(self.statements(&mut scope, 2, if body.is_empty() { most } else { 1 }));
            self.sample.blocks[block].1 = self.add(Node::Block(body));
            if self.sample.blocks[block].0 == Some(1) {
                self.kept.extend(scope.locals.iter().map(|it| (block, it.0)));
            }
        }
        if self.rng.bool() {
            let mut scope = Scope { in_finale: true, ..Scope::default() };
            let mut body =
                if self.rng.bool() { self.statements(&mut scope, 1, 2) } else { Vec::new() };
            let test = self.expression(&scope, Kind::Bool, 2);
            body.push(self.add(Node::BuiltIn("assert", vec![test])));
            self.sample.finale = Some(self.add(Node::Block(body)));
        }
    }

    /// Stores and loads in a row, on which memory models differ.
    fn race(&mut self, scope: &mut Scope) -> Vec<Id> {
        let mut body = Vec::new();
        for nth in 0..3 {
            let id = self.rng.usize(..self.sample.shared.len());
            let (kind, cell) = (self.sample.shared[id].kind, self.cell(scope, id, 0));
            let node = if nth == 0 || nth == 1 && self.rng.bool() {
                Node::Assign(cell, "=", self.expression(scope, kind, 0))
            } else {
                let local = self.local(kind);
                scope.locals.push((local, true));
                Node::Declare(local, Some(cell))
            };
            body.push(self.add(node));
        }
        body
    }

    fn constant(&mut self, kind: Kind) -> Id {
        let singles =
            (0..self.sample.blocks.len()).filter(|&it| self.sample.blocks[it].0 == Some(1));
        let node = match (kind, self.rng.choice(singles.collect::<Vec<_>>())) {
            (Kind::Thread, Some(block)) if self.rng.bool() => Node::Named(block),
            (Kind::Int, _) if self.one_in(10) => Node::Word("N"),
            _ => {
                let (value, word) = self.pick(match kind {
                    Kind::Bool => &[(0, "false"), (1, "true"), (1, "true")],
                    Kind::Int => &[(0, "0"), (1, "1"), (1, "1"), (2, "2")],
                    Kind::Thread => &[(-1, "none")],
                    Kind::Colour => &[(0, "Red"), (1, "Green"), (2, "Blue")],
                });
                Node::Constant(value, word)
            }
        };
        self.add(node)
    }

    fn cell(&mut self, scope: &Scope, id: usize, depth: usize) -> Id {
        let index = match self.sample.shared[id].cells {
            Cells::One => None,
            Cells::Each => Some(self.expression(scope, Kind::Thread, depth)),
            Cells::Two => Some(self.expression(scope, Kind::Int, depth)),
        };
        self.add(Node::Shared(id, index))
    }

    fn shared_of(&mut self, kind: Kind) -> Option<usize> {
        let fitting =
            (0..self.sample.shared.len()).filter(|&it| self.sample.shared[it].kind == kind);
        self.rng.choice(fitting.collect::<Vec<_>>())
    }

    /// With no access to shared memory.
    fn leaf(&mut self, scope: &Scope, kind: Kind) -> Id {
        let locals = scope.locals.iter().map(|it| (it.0, Node::Local(it.0)));
        let kept =
            self.kept.iter().filter(|_| scope.in_finale).map(|it| (it.1, Node::Kept(it.0, it.1)));
        let known: Vec<_> =
            locals.chain(kept).filter(|it| self.sample.locals[it.0] == kind).collect();
        let node = match self.rng.choice(known) {
            Some((_, node)) if !self.one_in(3) => node,
            _ if kind == Kind::Thread && !scope.in_finale && !self.one_in(5) => {
                Node::Word(if self.total == Some(2) && self.rng.bool() { "other" } else { "me" })
            }
            _ if kind == Kind::Bool && self.one_in(5) => Node::Word("choose()"),
            _ => return self.constant(kind),
        };
        self.add(node)
    }

    fn condition(&mut self, scope: &Scope, depth: usize) -> Id {
        // A thread stands for a number, but not for a condition.
        if self.mixes || !self.one_in(8) {
            return self.expression(scope, Kind::Bool, depth);
        }
        let number = self.expression(scope, Kind::Int, depth);
        self.add(Node::Prefix("", number))
    }

    fn call(&mut self, scope: &Scope, kind: Option<Kind>, depth: usize) -> Option<Node> {
        let callable =
            if scope.in_atomic { self.plain_functions } else { self.sample.functions.len() };
        let fits = |&it: &usize| kind.is_none() || self.sample.functions[it].result == kind;
        let fitting: Vec<_> = (0..callable).filter(|_| !scope.in_finale).filter(fits).collect();
        let id = self.rng.choice(fitting)?;
        let params = self.sample.functions[id].params.clone().into_iter();
        Some(Node::Call(
            id,
            params.map(|it| self.expression(scope, self.sample.locals[it], depth)).collect(),
        ))
    }

    fn update(&mut self, scope: &Scope, kind: Kind, depth: usize) -> Option<Node> {
        let (name, of, operands) = match (kind, self.rng.bool()) {
            (Kind::Bool, true) => ("cas", self.kind(), 2),
            (Kind::Int, true) => ("fetch_add", kind, 1),
            _ => ("swap", kind, 1),
        };
        let id = self.shared_of(of)?;
        self.sample.finale_stores |= scope.in_finale;
        let cell = self.cell(scope, id, depth);
        Some(Node::Update(
            name,
            cell,
            (0..operands).map(|_| self.expression(scope, of, depth)).collect(),
        ))
    }

    fn expression(&mut self, scope: &Scope, kind: Kind, depth: usize) -> Id {
        let Some(below) = depth.checked_sub(1) else { return self.leaf(scope, kind) };
        let part = |it: &mut Self, kind| {
            let depth = if it.one_in(4) { 1 } else { below };
            it.expression(scope, kind, depth)
        };
        let node = match (self.rng.u8(..16), kind) {
            (0..5, _) => match self.shared_of(kind) {
                Some(id) => return self.cell(scope, id, below),
                None => None,
            },
            (5, _) => self.update(scope, kind, below),
            (6..8, _) => self.call(scope, Some(kind), below),
            (8, _) if self.rng.bool() => Some(Node::Conditional(
                self.condition(scope, below),
                part(self, kind),
                part(self, kind),
            )),
            (9, Kind::Int) if self.mixes => return part(self, Kind::Thread),
            (9, Kind::Thread) if self.mixes => return part(self, Kind::Int),
            (9, Kind::Bool) => Some(Node::Prefix("!", self.condition(scope, below))),
            (10..12, Kind::Bool) => {
                Some(Node::Infix(self.pick(&["&&", "||"]), part(self, kind), part(self, kind)))
            }
            (8 | 12.., Kind::Bool) => {
                let id = self.rng.usize(..self.sample.shared.len());
                let of = if self.rng.bool() { self.sample.shared[id].kind } else { self.kind() };
                let count = if matches!(of, Kind::Int | Kind::Thread) { 6 } else { 2 };
                let operator = self.pick(&["==", "!=", "<", "<=", ">", ">="][..count]);
                Some(Node::Infix(operator, part(self, of), part(self, of)))
            }
            (10, Kind::Int | Kind::Thread) => Some(Node::BuiltIn(
                self.pick(&["min", "max"]),
                vec![part(self, kind), part(self, kind)],
            )),
            (11..13, Kind::Int) => {
                let other = self.pick(&[Kind::Int, Kind::Int, Kind::Bool]);
                Some(Node::Infix(self.pick(&["+", "-"]), part(self, kind), part(self, other)))
            }
            (13..15, Kind::Int) => {
                let (value, word) = self.pick(&[(2, "2"), (3, "3")]);
                let constant = self.add(Node::Constant(value, word));
                Some(Node::Infix(self.pick(&["%", "%", "*"]), part(self, kind), constant))
            }
            (15, Kind::Int) => Some(Node::Prefix("-", part(self, kind))),
            _ => None,
        };
        match node {
            Some(node) => self.add(node),
            None => self.leaf(scope, kind),
        }
    }

    fn statements(&mut self, scope: &mut Scope, depth: usize, most: usize) -> Vec<Id> {
        let count = self.rng.usize(1..=most);
        let label = self.one_in(6).then(|| (self.rng.usize(..=count), self.labels));
        if let Some((_, label)) = label {
            self.labels += 1;
            scope.labels.push((label, false));
        }
        let mut statements = Vec::new();
        for nth in 0..=count {
            if let Some((_, label)) = label.filter(|it| it.0 == nth) {
                statements.push(self.add(Node::Label(label)));
                scope.labels.last_mut().unwrap().1 = true;
            }
            if nth < count {
                let node = self.statement(scope, depth);
                statements.push(self.add(node));
            }
        }
        statements
    }

    fn block(&mut self, mut scope: Scope, depth: usize) -> Id {
        let statements = self.statements(&mut scope, depth, 2);
        self.add(Node::Block(statements))
    }

    fn assignment(&mut self, scope: &Scope) -> Node {
        let locals: Vec<_> = scope.locals.iter().filter(|it| it.1).map(|it| it.0).collect();
        let (target, kind) = match self.rng.choice(locals) {
            Some(local) if self.one_in(3) => {
                (self.add(Node::Local(local)), self.sample.locals[local])
            }
            _ => {
                let (id, depth) = (self.rng.usize(..self.sample.shared.len()), self.rng.usize(..2));
                self.sample.finale_stores |= scope.in_finale;
                (self.cell(scope, id, depth), self.sample.shared[id].kind)
            }
        };
        let operator = if kind == Kind::Int { self.pick(&["=", "=", "+=", "-="]) } else { "=" };
        let depth = self.rng.usize(..3);
        let value = if kind == Kind::Bool {
            self.condition(scope, depth)
        } else {
            self.expression(scope, kind, depth)
        };
        Node::Assign(target, operator, value)
    }

    fn jump(&mut self, scope: &Scope) -> Node {
        let labels = scope.labels.iter().filter(|it| !(it.1 && scope.in_atomic));
        let mut jumps: Vec<_> =
            labels.flat_map(|it| [Jump::Goto(it.0); 3]).chain([Jump::Return]).collect();
        jumps.extend(
            [Jump::Break, Jump::Continue, Jump::Break].into_iter().filter(|_| scope.in_loop),
        );
        let jump = self.pick(&jumps);
        let result = scope.result.filter(|_| jump == Jump::Return);
        Node::Jump(jump, result.map(|kind| self.expression(scope, kind, 1)))
    }

    fn statement(&mut self, scope: &mut Scope, depth: usize) -> Node {
        let (may_loop, below) = (!scope.in_atomic, depth.saturating_sub(1));
        let looping = Scope { in_loop: true, ..scope.clone() };
        match self.rng.u8(..if depth == 0 { 15 } else { 27 }) {
            0..3 => {
                let kind = self.kind();
                let value = (!self.one_in(5)).then(|| self.expression(scope, kind, 1));
                scope.locals.push((self.local(kind), true));
                Node::Declare(self.sample.locals.len() - 1, value)
            }
            3..5 => Node::BuiltIn(
                self.pick(&["assert", "assert", "assume"]),
                vec![self.condition(scope, 2)],
            ),
            5 if may_loop => Node::BuiltIn("await", vec![self.condition(scope, 2)]),
            6 => Node::BuiltIn("fence", Vec::new()),
            7 => {
                let kind = self.kind();
                let call = self.call(scope, None, 1).or_else(|| self.update(scope, kind, 0));
                call.map_or(Node::BuiltIn("fence", Vec::new()), |it| Node::Discard(self.add(it)))
            }
            8..10 => {
                let (test, jump) = (self.condition(scope, 1), self.jump(scope));
                Node::If(test, self.add(jump), None)
            }
            15..18 => {
                let (test, then) = (self.condition(scope, 2), self.block(scope.clone(), below));
                Node::If(test, then, self.rng.bool().then(|| self.block(scope.clone(), below)))
            }
            18 if may_loop => {
                let test = self.rng.bool().then(|| self.varying(scope));
                Node::Loop(test, None, self.block(looping, below))
            }
            19 if may_loop => Node::Do(self.block(looping, below), self.varying(scope)),
            20 if may_loop => self.counted(looping, below),
            21..23 if may_loop => {
                let (local, mut scope) = (self.local(Kind::Thread), looping);
                scope.locals.push((local, false));
                Node::ForIn(local, !scope.in_finale && self.rng.bool(), self.block(scope, below))
            }
            23..25 => {
                let mut inner = Scope { in_atomic: true, ..scope.clone() };
                let test = (may_loop && self.one_in(3)).then(|| self.condition(&inner, 1));
                let mut body =
                    Vec::from_iter(test.map(|it| self.add(Node::BuiltIn("await", vec![it]))));
                body.extend(self.statements(&mut inner, below, 3));
                Node::Atomic(self.add(Node::Block(body)))
            }
            25.. if may_loop && !scope.in_finale => {
                Node::Critical(self.block(scope.clone(), below))
            }
            _ => self.assignment(scope),
        }
    }

    /// A loop's condition that is not constant, since whether one is decides what is progress.
    fn varying(&mut self, scope: &Scope) -> Id {
        let id = self.rng.usize(..self.sample.shared.len());
        let (cell, value) =
            (self.cell(scope, id, 0), self.leaf(scope, self.sample.shared[id].kind));
        let operator = self.pick(&["==", "!="]);
        let (test, choice) =
            (self.add(Node::Infix(operator, cell, value)), self.add(Node::Word("choose()")));
        self.pick(&[test, test, choice])
    }

    fn counted(&mut self, mut scope: Scope, depth: usize) -> Node {
        let local = self.local(Kind::Int);
        scope.locals.push((local, false));
        let [read, written, one, two] = [
            Node::Local(local),
            Node::Local(local),
            Node::Constant(1, "1"),
            Node::Constant(2, "2"),
        ]
        .map(|it| self.add(it));
        let (test, each) =
            (self.add(Node::Infix("<", read, two)), self.add(Node::Assign(written, "+=", one)));
        let body = self.block(scope, depth);
        let parts = [Node::Declare(local, None), Node::Loop(Some(test), Some(each), body)];
        Node::Block(parts.map(|it| self.add(it)).into())
    }
}
