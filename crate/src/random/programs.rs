//! Random programs, still without an `unsafe`, of the first two families.
//!
//! *Threads* are short sequences of accesses laid out in a cycle over the weak variables, as in a
//! litmus test, so that memory models often differ on them. *Protocols* are arbitrary guarded
//! commands, weak or plain, which reach the corners of the language.

use fastrand::Rng;

use super::draft::{Block, Draft};
use super::pieces::{Class, Kind, Pieces, Place, Scope, Var, uses};

const KINDS: [Kind; 9] = {
    use Kind::*;
    [Bool, Bool, Three, Three, Int, Real, Proc, Proc, Data]
};

/// Whether each thread begins and ends with a read or a write: MP, S, 2+2W, R, SB and LB, then
/// three-thread cycles.
const PAIRS: [[&str; 2]; 9] = [
    ["WW", "RR"],
    ["WW", "RR"],
    ["WW", "RW"],
    ["WW", "RW"],
    ["WW", "WW"],
    ["WW", "WR"],
    ["WR", "WR"],
    ["WR", "WR"],
    ["RW", "RW"],
];
const TRIPLES: [[&str; 3]; 5] = [
    ["WW", "RW", "RR"],
    ["WW", "RR", "WR"],
    ["WR", "WR", "WR"],
    ["WW", "WW", "RW"],
    ["WW", "RW", "WR"],
];

/// A program of threads or a protocol, and the pieces that it was made from.
pub fn program(rng: Rng, threads: bool) -> (Draft, Pieces) {
    let mut pieces =
        Pieces { rng, vars: Vec::new(), labels: vec!["Start".into()], number_procs: None };
    let (transitions, fixed_percent) =
        if threads { (pieces.threads(), 96) } else { (pieces.protocol(), 75) };
    let init = pieces.init(fixed_percent);
    (pieces.draft(init, transitions, 8), pieces)
}

/// The guard and the updates of a transition, without its `PC`.
#[derive(Clone, Default)]
pub struct Body {
    conjuncts: Vec<String>,
    updates: Vec<String>,
}

impl Body {
    pub fn and(mut self, other: Body) -> Body {
        self.conjuncts.extend(other.conjuncts);
        for update in other.updates {
            let name = |update: &str| update.split(['[', ' ']).next().map(String::from);
            if !self.updates.iter().any(|it| name(it) == name(&update)) {
                self.updates.push(update);
            }
        }
        self
    }
}

pub fn guard(conjunct: String) -> Body {
    Body { conjuncts: vec![conjunct], updates: Vec::new() }
}

pub fn update(update: String) -> Body {
    Body { conjuncts: Vec::new(), updates: vec![update] }
}

impl Pieces {
    /// The whole program, which has an `invariant` this many times in a hundred.
    pub fn draft(&mut self, init: Block, transitions: Vec<Block>, assuming: u32) -> Draft {
        let mut properties = vec![init];
        if self.chance(assuming) {
            properties.push(self.invariant());
        }
        let location = format!("type loc = {}", self.labels.join(" | "));
        let types = vec![location, "type three = V0 | V1 | V2".into(), "type data".into()];
        let vars = ["array PC[proc] : loc".into()]
            .into_iter()
            .chain(self.vars.iter().map(Var::declaration));
        Draft {
            number_procs: self.number_procs,
            types,
            vars: vars.collect(),
            properties,
            transitions,
        }
    }

    pub fn declare(&mut self, name: &'static str, kind: Kind, arity: usize, class: Class) {
        self.vars.push(Var { name, kind, arity, class });
    }

    /// It takes the parameters that its text uses.
    pub fn transition(&self, number: usize, body: Body) -> Block {
        let used = |name: &&str| uses(&body.conjuncts, name) || uses(&body.updates, name);
        let actor = if self.is_weak() { Some("[p]") } else { Some("p").filter(used) };
        let params: Vec<_> = actor.into_iter().chain(["q", "r"].into_iter().filter(used)).collect();
        let head = format!("transition t{number} ({})", params.join(" "));
        Block { head, conjuncts: body.conjuncts, updates: body.updates }
    }

    fn threads(&mut self) -> Vec<Block> {
        let kind = self.pick(&[Kind::Bool, Kind::Three, Kind::Three, Kind::Int]);
        let roles = self.pick(&[1, 2, 2, 2, 2, 2, 3]);
        self.number_procs = self.chance(60).then_some(roles.max(2));
        for name in &["X", "Y", "Z"][..if roles == 3 || self.chance(25) { 3 } else { 2 }] {
            let arity = usize::from(self.chance(if roles == 1 { 75 } else { 12 }));
            self.declare(name, kind, arity, Class::Weak);
        }
        let shared = self.vars.clone();
        self.declare("R", kind, 1, Class::Plain);
        self.declare("S", kind, 1, Class::Plain);
        if self.chance(20) {
            let (kind, arities) =
                (self.pick(&KINDS), [self.pick(&[0, 0, 1, 2]), self.pick(&[1, 1, 2])]);
            self.declare("G", kind, arities[0], Class::Weak);
            let class = self.pick(&[Class::Plain, Class::Plain, Class::Const]);
            self.declare("H", kind, arities[1], class);
        }

        let shape = match roles {
            1 => vec!["WR"],
            2 => self.pick(&PAIRS).to_vec(),
            _ => self.pick(&TRIPLES).to_vec(),
        };
        let mut bodies = Vec::new();
        for (role, letter) in ["A", "B", "C"].into_iter().enumerate().take(roles) {
            let length = if roles == 3 { 2 } else { self.pick(&[2, 2, 2, 3, 3, 4]) };
            let mut labels = vec![self.labels[0].clone()];
            labels.extend((1..=length).map(|nth| format!("{letter}{nth}")));
            self.labels.extend_from_slice(&labels[1..]);
            if self.chance(25) {
                labels.push(self.pick(&labels[..length]));
            }
            for (step, pair) in labels.windows(2).enumerate() {
                let var = match step {
                    0 => shared[role].clone(),
                    _ if roles == 1 && self.chance(60) => shared[0].clone(),
                    _ if step + 1 == length => shared[(role + 1) % roles.max(2)].clone(),
                    _ => self.pick(&shared),
                };
                let mut control = guard(format!("PC[p] = {}", pair[0]))
                    .and(update(format!("PC[p] := {}", pair[1])));
                if step == 0 && roles > 1 && self.number_procs.is_some() {
                    control.conjuncts.push(format!("p = #{}", role + 1));
                }
                let writes = match step {
                    0 => shape[role].starts_with('W'),
                    _ if step + 1 == length => shape[role].ends_with('W'),
                    _ => self.rng.bool(),
                };
                let ways = self.ways(&var, &shared, writes);
                bodies.extend(ways.into_iter().map(|way| control.clone().and(way)));
            }
        }
        bodies.into_iter().enumerate().map(|(number, body)| self.transition(number, body)).collect()
    }

    /// The transitions of one step. Two that differ only by a fence lead the search to cubes that
    /// differ only in ghb.
    fn ways(&mut self, var: &Var, shared: &[Var], writes: bool) -> Vec<Body> {
        let access = self.access(var, shared, writes);
        let fence = || guard("fence()".into());
        let mut ways = match self.rng.u32(..100) {
            0..14 => vec![access.and(fence())],
            14..24 => vec![access.clone().and(fence()), access],
            24..26 => vec![access.and(guard(format!("(fence() || R[p] = {})", self.nonzero(var))))],
            26..34 => {
                let writes = self.rng.bool();
                vec![access, self.access(var, shared, writes)]
            }
            _ => vec![access],
        };
        self.rng.shuffle(&mut ways);
        ways
    }

    fn nonzero(&mut self, var: &Var) -> &'static str {
        self.pick(&var.kind.constants()[1..])
    }

    fn store(&mut self, var: &Var) -> Body {
        let index = self.pick(&["p", "p", "p", "q"]);
        let value = if self.chance(10) { var.kind.constants()[0] } else { self.nonzero(var) };
        update(format!("{} := {value}", var.at(&[index])))
    }

    fn load(&mut self, var: &Var) -> Body {
        let cell = var.at(&[self.pick(&["p", "q", "q", "q"])]);
        let constants = var.kind.constants();
        let value = if self.rng.bool() { constants[0] } else { self.pick(constants) };
        match self.rng.u32(..10) {
            0..3 if var.arity > 0 => {
                let quantifier =
                    self.pick(&["forall_other", "forall_other", "exists_other", "forall"]);
                guard(format!("({quantifier} i. {} = {value})", var.at(&["i"])))
            }
            0..5 => guard(format!("{cell} {} {value}", self.pick(&["=", "=", "=", "<>"]))),
            _ => update(format!("{}[p] := {cell}", self.pick(&["R", "S"]))),
        }
    }

    fn access(&mut self, var: &Var, shared: &[Var], writes: bool) -> Body {
        let other = self.pick(shared);
        let scope =
            |weak_reads| Scope { place: Place::Transition { weak_reads }, processes: vec!["p"] };
        // With three variables, entries of two cells can overlap in part.
        let alone = if shared.len() == 3 { 40 } else { 64 };
        match self.rng.u32(..100) {
            draw if writes && draw < alone => self.store(var),
            0..74 if writes => self.store(var).and(self.store(&other)),
            0..66 => self.load(var),
            66..74 => self.load(var).and(self.load(&other)),
            74..77 => self.load(var).and(self.store(var)),
            77..79 => self.load(&other).and(self.store(var)),
            79..82 => update(format!("{} := {}[p]", var.at(&["p"]), self.pick(&["R", "S"]))),
            82..85 => guard("fence()".into()),
            85..92 => update(self.update(var, &scope(false))),
            _ if self.vars.iter().any(|it| it.name == "G") => self.command(),
            _ => guard(self.formula(&scope(true), 1)),
        }
    }

    /// A guard and updates of any shape.
    fn command(&mut self) -> Body {
        let processes = ["p", "q", "r"][..self.pick(&[1, 1, 1, 1, 2, 2, 2, 3])].to_vec();
        // Most commands read weak cells or write them. The rest do both, and so are locked.
        let (weak_reads, weak_writes) =
            self.pick(&[(true, false), (false, true), (false, true), (true, true)]);
        let scope = Scope { place: Place::Transition { weak_reads }, processes };
        let mut body = Body::default();
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            body.conjuncts.push(self.formula(&scope, 2));
        }
        for _ in 0..self.pick(&[1, 1, 2, 2, 3]) {
            let writable =
                |var: &Var| var.class == Class::Plain || (weak_writes && var.class == Class::Weak);
            if let Some(var) = self.var(writable) {
                body = body.and(update(self.update(&var, &scope)));
            }
        }
        body
    }

    fn protocol(&mut self) -> Vec<Block> {
        let weak = self.chance(45);
        self.number_procs = self.chance(25).then(|| self.pick(&[1, 2, 2, 2, 3]));
        self.labels
            .extend(["L1", "L2", "L3"].into_iter().take(self.rng.usize(2..=3)).map(String::from));
        // Variables share kinds, so that they can be copied and compared.
        let kinds = [self.pick(&KINDS), self.pick(&KINDS)];
        for name in &["X", "Y", "Z", "U"][..self.rng.usize(2..=4)] {
            let (kind, arity) = (self.pick(&kinds), self.pick(&[0, 0, 0, 0, 1, 1, 1, 1, 2]));
            let class = match self.rng.u32(..10) {
                0 if *name != "X" && arity < 2 => Class::Const,
                draw if weak && (arity == 0 || *name == "X" || draw < 5) => Class::Weak,
                _ => Class::Plain,
            };
            self.declare(name, kind, arity, class);
        }

        let labels = self.labels.clone();
        let transition = |number: usize| {
            let mut body = self.command();
            // The first few make a path through every label.
            let (from, to) = match labels.get(number..number + 2) {
                Some([from, to]) => (from.clone(), to.clone()),
                _ => (self.pick(&labels), self.pick(&labels)),
            };
            if number + 1 < labels.len() || self.chance(80) {
                body = guard(format!("PC[p] = {from}"))
                    .and(body)
                    .and(update(format!("PC[p] := {to}")));
            }
            if weak && self.chance(20) {
                body.conjuncts.push("fence()".into());
            }
            self.transition(number, body)
        };
        (0..labels.len() + 1).map(transition).collect()
    }
}
