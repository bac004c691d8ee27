//! The solver against brute force, on seeded random conjunctions over small domains.

use fastrand::Rng;

use super::*;
use crate::languages::cub::load;
use crate::model::{Cell, Identifier, Rational, Value};

const ROUNDS: u64 = 1_500;

/// Three slots of one sort, the other operands that they are compared with, and enough values to
/// tell whether a conjunction over them has a solution.
struct World {
    slots: Vec<Slot>,
    others: Vec<Operand>,
    values: Vec<Value>,
    /// Literals that every conjunction has, so that `values` are enough.
    frame: Vec<Fact>,
}

fn world(sort: &str) -> World {
    let source = format!(
        "type three = A | B | C type data var X : {sort} var Y : {sort} var Z : {sort}
         init () {{ true }} unsafe () {{ X = Y }}"
    );
    let model = load(&source).unwrap();
    let slots: Vec<_> =
        (0..3).map(|var| Slot::cell(&model, Cell { var, indices: [0, 0] })).collect();
    let number = |n: i64| Operand::Sum(Sum::constant(n.into()));
    let fact =
        |a: &Operand, relation, b: &Operand| Fact::cases(a, relation, b).unwrap()[0][0].clone();
    let mut world = World { slots, others: Vec::new(), values: Vec::new(), frame: Vec::new() };
    match sort {
        "three" => {
            world.others = (0..3).map(Operand::Constructor).collect();
            world.values = (0..3).map(Value::Constructor).collect();
        }
        "data" => world.values = (0..3).map(Value::Abstract).collect(),
        "proc" => {
            world.others = (0..2).map(|it| Operand::Slot(Slot::process(it))).collect();
            world.frame = vec![fact(&world.others[0], Relation::LT, &world.others[1])];
            let around = |gap: i32| (0..4).map(move |it| Identifier(gap * Identifier::GAP + it));
            world.values = (0..3).flat_map(around).map(Value::Proc).collect();
        }
        _ => {
            let (reach, parts) = if sort == "int" { (2, 1) } else { (1, 4) };
            world.others = (-reach..=reach).map(number).collect();
            let steps = -reach * parts..=reach * parts;
            world.values = steps.map(|it| Value::Number(Rational::new(it, parts))).collect();
            for &slot in &world.slots {
                world.frame.push(fact(&Operand::Slot(slot), Relation::GE, &number(-reach)));
                world.frame.push(fact(&Operand::Slot(slot), Relation::LE, &number(reach)));
            }
        }
    }
    world
}

/// A comparison as it is written, which brute force evaluates without the solver's normal forms.
type Written = (Operand, Relation, Operand);

impl World {
    fn comparison(&self, random: &mut Rng) -> Written {
        let slot = |random: &mut Rng| *random.choice(&self.slots).unwrap();
        let left = slot(random);
        let right = match (left.theory(), random.u8(..4)) {
            (_, 0) if !self.others.is_empty() => random.choice(&self.others).unwrap().clone(),
            (Theory::Int, 1 | 2) => {
                let mut sum = Sum::constant(random.i64(-2..=2).into());
                sum.add_term(slot(random), random.i64(-3..=3).into()).unwrap();
                sum.add_term(slot(random), random.i64(-2..=2).into()).unwrap();
                Operand::Sum(sum)
            }
            // Whole offsets keep every solution's neighbourhood on the grid of quarters.
            (Theory::Real, 1) => {
                Operand::Sum(Sum { constant: random.i64(-1..=1).into(), ..Sum::of(slot(random)) })
            }
            _ => Operand::Slot(slot(random)),
        };
        let all =
            [Relation::EQ, Relation::NE, Relation::LT, Relation::LE, Relation::GT, Relation::GE];
        let ordered = !matches!(left.theory(), Theory::Finite(_) | Theory::Abstract);
        (Operand::Slot(left), all[random.usize(..if ordered { 6 } else { 2 })], right)
    }

    fn assignments(&self) -> Vec<[Value; 3]> {
        let values = || self.values.iter().copied();
        values()
            .flat_map(|x| values().flat_map(move |y| values().map(move |z| [x, y, z])))
            .collect()
    }

    /// The conjunctions that the solver makes of the comparisons and does not refute.
    fn solve(&self, comparisons: &[Written]) -> Vec<Conjunction> {
        let with = |old: &Conjunction, facts: &[Fact]| {
            let mut new = old.clone();
            facts.iter().try_for_each(|fact| new.add(fact.clone())).ok().map(|()| new)
        };
        let mut cases = Vec::from_iter(with(&Conjunction::default(), &self.frame));
        for (left, relation, right) in comparisons {
            let ways = Fact::cases(left, *relation, right).unwrap();
            cases =
                cases.iter().flat_map(|old| ways.iter().filter_map(|way| with(old, way))).collect();
        }
        cases.retain(|case| case.check().is_ok());
        cases
    }
}

fn value(operand: &Operand, at: &[Value; 3]) -> Value {
    match operand {
        Operand::Constructor(index) => Value::Constructor(*index),
        Operand::Slot(slot) => match slot.kind() {
            Kind::Process(process) => Value::Proc(Identifier::of(process)),
            _ => at[slot.var()],
        },
        Operand::Sum(sum) => {
            let terms = sum.terms.iter().map(|&(slot, factor)| factor * number(at[slot.var()]));
            Value::Number(sum.constant + terms.sum::<Rational>())
        }
    }
}

fn number(value: Value) -> Rational {
    let Value::Number(number) = value else { panic!("{value:?} is not a number") };
    number
}

fn all_hold(comparisons: &[Written], at: &[Value; 3]) -> bool {
    comparisons
        .iter()
        .all(|(left, relation, right)| relation.allows(value(left, at).cmp(&value(right, at))))
}

fn satisfies(conjunction: &Conjunction, at: &[Value; 3]) -> bool {
    conjunction.literals().all(|literal| holds(&literal, at))
}

fn holds(literal: &Literal, at: &[Value; 3]) -> bool {
    match literal {
        Literal::In(slot, values) => {
            matches!(at[slot.var()], Value::Constructor(it) if values >> it & 1 == 1)
        }
        Literal::Compare(it) => {
            all_hold(&[(Operand::Slot(it.left), it.relation, Operand::Slot(it.right))], at)
        }
        Literal::Linear(linear) => linear.holds(|slot| number(at[slot.var()])).unwrap(),
        Literal::Congruence(it) => it.holds(|slot| number(at[slot.var()])),
    }
}

/// Calls `check` with random comparisons of each sort, and all their solutions.
fn for_random_conjunctions(mut check: impl FnMut(&World, &[Written], &[[Value; 3]], &mut Rng)) {
    for sort in ["three", "data", "proc", "int", "real"] {
        let world = world(sort);
        let assignments = world.assignments();
        for seed in 0..ROUNDS {
            let mut random = Rng::with_seed(seed);
            let comparisons: Vec<_> =
                (0..random.usize(1..6)).map(|_| world.comparison(&mut random)).collect();
            let solutions = assignments.iter().copied().filter(|at| all_hold(&comparisons, at));
            check(&world, &comparisons, &solutions.collect::<Vec<_>>(), &mut random);
        }
    }
}

#[test]
fn the_solver_finds_a_solution_exactly_when_brute_force_does() {
    let mut outcomes = [0, 0];
    for_random_conjunctions(|world, comparisons, solutions, _| {
        let cases = world.solve(comparisons);
        assert_eq!(cases.is_empty(), solutions.is_empty(), "{comparisons:?}");
        assert!(solutions.iter().all(|at| cases.iter().any(|case| satisfies(case, at))));
        for case in &cases {
            let found = Solution::find(case, 2).expect("what is not refuted has a solution");
            let at = [0, 1, 2].map(|var| found.value(world.slots[var]));
            assert!(all_hold(comparisons, &at), "{comparisons:?} at {at:?}");
        }
        outcomes[usize::from(cases.is_empty())] += 1;
    });
    assert!(outcomes.iter().all(|&count| count > ROUNDS), "{outcomes:?}");
}

#[test]
fn what_is_entailed_holds_in_every_solution() {
    let mut settled = 0;
    for_random_conjunctions(|world, comparisons, solutions, random| {
        let (left, relation, right) = world.comparison(random);
        let Fact::Literal(asked) = &Fact::cases(&left, relation, &right).unwrap()[0][0] else {
            return;
        };
        let negation = asked.negated().unwrap();
        for case in world.solve(comparisons) {
            let truth = Entailment::new(&case).of(asked);
            for at in solutions.iter().filter(|at| satisfies(&case, at)) {
                let wrong = if holds(asked, at) { Truth::False } else { Truth::True };
                assert_ne!(truth, wrong, "{case:?} and {asked:?} at {at:?}");
                assert_ne!(holds(asked, at), holds(&negation, at));
            }
            settled += u64::from(truth != Truth::Open);
        }
    });
    assert!(settled > ROUNDS / 2, "{settled}");
}

#[test]
fn projecting_a_slot_away_loses_no_solution() {
    for_random_conjunctions(|world, comparisons, solutions, _| {
        let mut cases = world.solve(comparisons);
        cases.retain_mut(|case| case.project(world.slots[0]).is_ok());
        assert!(cases.iter().all(|case| !case.mentions(world.slots[0])));
        assert!(solutions.iter().all(|at| cases.iter().any(|case| satisfies(case, at))));
    });
}

#[test]
fn overflow_is_an_error_and_never_a_wrap() {
    let slot = world("int").slots[0];
    let huge = Sum { constant: i64::MAX.into(), ..Sum::of(slot) };
    assert_eq!(huge.compared(Relation::LE, &Sum::constant((-2).into())), Err(Overflow));
}

#[test]
fn ghb_equal_events_carry_order_but_are_no_cycle_themselves() {
    let edges = [(0, 1), (2, 3), (3, 0)];
    assert_eq!(ghb::shortest_cycle(&[0, 1, 2, 3], &edges), None);
    assert_eq!(ghb::shortest_cycle(&[0, 1, 1, 3], &edges), Some(vec![0, 1, 2]));
}

#[test]
fn congruences_are_solved_entailed_and_projected_as_brute_force_says() {
    let world = world("int");
    let assignments = world.assignments();
    let (mut refuted, mut entailed) = (0, 0);
    for seed in 0..ROUNDS {
        let random = &mut Rng::with_seed(seed);
        let comparisons = [world.comparison(random)];
        let mut congruence = || {
            let mut sum = Sum::constant(random.i64(-7..=7).into());
            for _ in 0..random.usize(1..3) {
                let slot = *random.choice(&world.slots).unwrap();
                sum.add_term(slot, random.i64(-4..=4).into()).unwrap();
            }
            let modulus = *random.choice(&[1, 2, 2, 3, 4, 6, 65_536]).unwrap();
            let equal = random.bool();
            let fact = sum.is_multiple(modulus, equal);
            let sum = Operand::Sum(sum);
            (fact, move |at: &_| (number(value(&sum, at)).numer() % modulus == 0) == equal)
        };
        let (given, asked) = ([congruence(), congruence()], congruence());
        let is_solution = |at: &_| all_hold(&comparisons, at) && given.iter().all(|it| it.1(at));
        let solutions: Vec<_> = assignments.iter().copied().filter(is_solution).collect();
        let case = world.solve(&comparisons).pop().and_then(|mut case| {
            given.iter().try_for_each(|it| case.add(it.0.clone())).ok()?;
            case.check().ok().map(|()| case)
        });
        assert_eq!(case.is_none(), solutions.is_empty(), "seed {seed}");
        let Some(mut case) = case else {
            refuted += 1;
            continue;
        };
        assert!(assignments.iter().all(|at| satisfies(&case, at) == is_solution(at)));
        let found = Solution::find(&case, 1).unwrap();
        assert!(is_solution(&[0, 1, 2].map(|var| found.value(world.slots[var]))), "seed {seed}");
        let truth = Entailment::new(&case).of_fact(&asked.0);
        assert_eq!(truth == Truth::True, solutions.iter().all(&asked.1), "seed {seed}");
        assert!(truth != Truth::False || !solutions.iter().any(&asked.1), "seed {seed}");
        entailed += u64::from(truth == Truth::True);
        case.project(world.slots[0]).unwrap();
        assert!(!case.mentions(world.slots[0]) && solutions.iter().all(|at| satisfies(&case, at)));
    }
    assert!(refuted.min(entailed) > ROUNDS / 20, "{refuted}, {entailed}");
}
