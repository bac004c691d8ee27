//! Compiles a model to a [`Program`] for one instance.
//!
//! Invariant: the program means what [`Machine`] makes of the model, which the tests check run by run.

use super::codes::Codes;
use super::program::*;
use super::{Bounds, Limit, UNDECIDED};
use crate::machine::eval::{Env, compare, distinct, locate, range, resolve};
use crate::machine::{Firing, Machine};
use crate::model::{
    Access, Assigned, Comparison, Formula, Op, Process, Property, Sort, Term, TransitionId, Value,
};

/// The steps that compiling may take, which bounds its time and its size.
const EFFORT: usize = 2_000_000;
/// How many more spare values are tried when the candidates leave `init` no solution.
const EXTRA_SPARE: usize = 4;

impl Program {
    pub fn new(machine: &Machine, codes: &mut Codes, bounds: Bounds) -> Result<Self, Limit> {
        if !machine.fits() {
            return Err(Limit::Size);
        }
        let (model, layout) = (machine.model, &machine.layout);
        let buffered = (0..model.vars.len()).any(|var| machine.is_buffered(var));
        let program = Program {
            sorts: layout.cells().iter().map(|cell| model.vars[cell.var].sort).collect(),
            buffers: if buffered { layout.processes } else { 0 },
            ..Program::default()
        };
        let var_domains = vec![None; model.vars.len()];
        let mut compiler =
            Compiler { machine, codes, program, bounds, var_domains, actor: None, effort: 0 };
        compiler.starts()?;
        if compiler.program.starts.is_empty() && compiler.program.starts_sampled {
            compiler.bounds.spare += EXTRA_SPARE;
            compiler.var_domains.fill(None);
            compiler.starts()?;
        }
        compiler.program.unsafes = compiler.properties(&model.unsafes)?;
        compiler.program.unsafe_tests = compiler.program.branches.len();
        for index in 0..model.invariants.len() {
            let label = compiler.properties(&model.invariants[index..=index])?;
            compiler.program.invariants.push((index, label));
        }
        (compiler.program.invariants)
            .sort_by_cached_key(|it| machine.reads_variables(&model.invariants[it.0]));
        for (transition, declared) in model.transitions.iter().enumerate() {
            for processes in distinct(declared.params.len(), layout.processes) {
                compiler.instance(transition, processes)?;
            }
        }
        Ok(compiler.program)
    }
}

struct Compiler<'a, 'm> {
    machine: &'a Machine<'m>,
    codes: &'a mut Codes,
    program: Program,
    bounds: Bounds,
    /// For each variable, the domain of all its candidates, once needed.
    var_domains: Vec<Option<usize>>,
    /// Of the instance at hand.
    actor: Option<Process>,
    effort: usize,
}

impl Compiler<'_, '_> {
    fn spend(&mut self) -> Result<(), Limit> {
        self.effort += 1;
        if self.effort > EFFORT { Err(Limit::Size) } else { Ok(()) }
    }

    fn domain(&mut self, sort: Sort, values: Vec<Value>) -> Result<usize, Limit> {
        let codes = values.into_iter().map(|it| self.codes.code(it)).collect::<Result<_, _>>()?;
        let suffices = self.machine.candidates_suffice(sort, self.bounds.spare);
        self.program.domains.push(Domain { codes, suffices });
        Ok(self.program.domains.len() - 1)
    }

    fn var_domain(&mut self, position: usize) -> Result<usize, Limit> {
        let var = self.machine.layout.cells()[position].var;
        if let Some(domain) = self.var_domains[var] {
            return Ok(domain);
        }
        let candidates = self.machine.candidates(var, self.bounds.spare);
        let domain = self.domain(self.program.sorts[position], candidates)?;
        Ok(*self.var_domains[var].insert(domain))
    }

    fn starts(&mut self) -> Result<(), Limit> {
        let (machine, spare) = (self.machine, self.bounds.spare);
        let mut root = machine.unsolved(&[]);
        if root.propagate(machine).is_err() {
            return Ok(());
        }
        self.program.start_domains = vec![0; root.values.len()];
        for position in (0..root.values.len()).filter(|&it| root.values[it].is_none()) {
            self.program.start_domains[position] = self.var_domain(position)?;
        }
        let loners = root.detach_loners(machine, spare);
        let constrained = root.constrained(machine).into_iter().chain(loners.iter().map(|it| it.0));
        let suffices = |position| self.program.start_domain(position).suffices;
        self.program.starts_sampled = !{ constrained }.all(suffices);
        for (position, options) in loners {
            match options[..] {
                [] => return Ok(()),
                [only] => root.values[position] = Some(only),
                _ => {
                    let domain = self.domain(self.program.sorts[position], options)?;
                    self.program.start_domains[position] = domain;
                }
            }
        }
        let (solutions, all) = root.solve(machine, spare, self.bounds.starts);
        self.program.starts_cut = !all;
        for solution in solutions {
            let cells =
                solution.values.iter().map(|it| it.map_or(Ok(UNDECIDED), |it| self.codes.code(it)));
            let buffers = std::iter::repeat_n(Ok(super::buffers::EMPTY), self.program.buffers);
            self.program.starts.push(cells.chain(buffers).collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    /// True if any of the properties holds.
    fn properties(&mut self, properties: &[Property]) -> Result<Label, Limit> {
        let mut label = FALSE;
        for property in properties {
            for mut env in distinct(property.params.len(), self.machine.layout.processes) {
                label = self.formula(&property.formula, &mut env, TRUE, label)?;
            }
        }
        Ok(label)
    }

    fn instance(&mut self, transition: TransitionId, mut processes: Env) -> Result<(), Limit> {
        let firing = Firing { transition, processes: processes.to_vec(), choices: Vec::new() };
        let declared = self.machine.transition(&firing);
        self.actor = self.machine.actor(&firing).filter(|_| self.program.buffers > 0);
        let unlocked = if declared.locked { self.drained(TRUE, FALSE) } else { TRUE };
        let guard = self.formula(&declared.guard, &mut processes, unlocked, FALSE)?;
        if guard == FALSE {
            return Ok(());
        }

        let buffer = self.actor.filter(|_| !declared.locked);
        let first = self.program.writes.len();
        for (cell, assigned, mut env, _) in self.machine.targets(&firing) {
            let position = self.machine.layout.position(cell) as u32;
            let buffered = buffer.is_some() && self.machine.is_buffered(cell.var);
            let source = self.source(position, assigned, &mut env)?;
            // `A[j] := case | j = p : v | _ : A[j]` leaves all the other cells as they are.
            let idle =
                matches!(source, Source::Operand(Operand::Cell(it)) if it.position == position);
            if buffered || !idle {
                self.program.writes.push(Write { position, buffered, source });
            }
        }
        let writes = first..self.program.writes.len();
        let store_fence = self.machine.fences_stores(declared);
        self.program.instances.push(Instance {
            transition,
            processes,
            buffer,
            store_fence,
            guard,
            writes,
        });
        Ok(())
    }

    fn source(
        &mut self,
        position: u32,
        assigned: &Assigned,
        env: &mut Env,
    ) -> Result<Source, Limit> {
        self.spend()?;
        let Assigned::Cases(cases) = assigned else {
            return Ok(Source::Any(self.var_domain(position as usize)?));
        };
        let mut live = Vec::new();
        for case in cases {
            match self.formula(&case.condition, env, TRUE, FALSE)? {
                FALSE => {}
                TRUE if live.is_empty() => {
                    return Ok(Source::Operand(self.operand(&case.value, env)?));
                }
                condition => live.push((condition, self.operand(&case.value, env)?)),
            }
        }
        Ok(Source::Cases(live))
    }

    /// Code that jumps to `yes` if the formula holds, and to `no` if not.
    fn formula(
        &mut self,
        formula: &Formula,
        env: &mut Env,
        yes: Label,
        no: Label,
    ) -> Result<Label, Limit> {
        self.spend()?;
        match formula {
            Formula::Const(truth) => Ok(if *truth { yes } else { no }),
            Formula::Fence(_) => Ok(self.drained(yes, no)),
            Formula::Compare(comparison) => self.comparison(comparison, env, yes, no),
            Formula::And(parts) => {
                parts.iter().try_rfold(yes, |rest, part| self.formula(part, env, rest, no))
            }
            Formula::Or(parts) => {
                parts.iter().try_rfold(no, |rest, part| self.formula(part, env, yes, rest))
            }
            Formula::Forall(inner) | Formula::Exists(inner) => {
                let all = matches!(formula, Formula::Forall(_));
                let mut rest = if all { yes } else { no };
                for process in range(inner, env, self.machine.layout.processes) {
                    let (yes, no) = if all { (rest, no) } else { (yes, rest) };
                    env.push(process);
                    rest = self.formula(&inner.body, env, yes, no)?;
                    env.pop();
                }
                Ok(rest)
            }
        }
    }

    fn comparison(
        &mut self,
        it: &Comparison,
        env: &Env,
        yes: Label,
        no: Label,
    ) -> Result<Label, Limit> {
        use Operand::{Cell, Code};
        let (same, different) = if it.op == Op::Ne { (no, yes) } else { (yes, no) };
        Ok(match (it.op, self.operand(&it.left, env)?, self.operand(&it.right, env)?) {
            (op, Code(left), Code(right)) => {
                let value = |code| self.codes.value(it.sort, code);
                if compare(op, value(left), value(right)) { yes } else { no }
            }
            (Op::Eq | Op::Ne, Cell(place), Code(code))
            | (Op::Eq | Op::Ne, Code(code), Cell(place)) => {
                self.branch(Test::Is(place, code), same, different)
            }
            (Op::Eq | Op::Ne, Cell(left), Cell(right)) => {
                self.branch(Test::Same(left, right), same, different)
            }
            (op, left, right) => self.branch(Test::Compare(op, left, right), yes, no),
        })
    }

    fn drained(&mut self, yes: Label, no: Label) -> Label {
        self.actor.map_or(yes, |actor| self.branch(Test::Drained(actor), yes, no))
    }

    fn branch(&mut self, test: Test, yes: Label, no: Label) -> Label {
        if yes == no {
            return yes;
        }
        self.program.branches.push(Branch { test, yes, no });
        self.program.branches.len() as Label - 1
    }

    fn operand(&mut self, term: &Term, env: &Env) -> Result<Operand, Limit> {
        Ok(match term {
            Term::Constructor(index) => Operand::Code(self.codes.code(Value::Constructor(*index))?),
            Term::Process(proc) => Operand::Code(resolve(*proc, env).into()),
            Term::Read(access) => Operand::Cell(self.place(access, env)),
            Term::Sum(constant, terms) if terms.is_empty() => {
                Operand::Code(self.codes.code(Value::Number(*constant))?)
            }
            Term::Sum(constant, terms) => {
                let terms =
                    terms.iter().map(|(factor, it)| (*factor, self.place(it, env))).collect();
                self.program.sums.push((*constant, terms));
                Operand::Sum(self.program.sums.len() as u32 - 1)
            }
            Term::WithRemainders(linear, remainders) => {
                let mut compiled = (self.operand(linear, env)?, Vec::new());
                for it in remainders {
                    let dividend = self.operand(&it.dividend, env)?;
                    compiled.1.push(Remainder { factor: it.factor, dividend, modulus: it.modulus });
                }
                self.program.remainders.push(compiled);
                Operand::Remainders(self.program.remainders.len() as u32 - 1)
            }
        })
    }

    fn place(&self, access: &Access, env: &Env) -> Place {
        let (cell, viewer) = locate(access, env);
        let buffer = viewer.or(self.actor).filter(|_| self.machine.is_buffered(cell.var));
        Place { position: self.machine.layout.position(cell) as u32, buffer }
    }
}
