//! Jobs with a grid, and jobs whose items are not circles.

mod free;
mod sheets;

use crate::referee::Referee;
use crate::supervise::{self, Line, News};
use crate::{Answer, admit};
use bigdecimal::RoundingMode;
use roundel_grid::{Event, Model, Nodes, Plan, Rows};
use roundel_job::control::Options;
use roundel_job::decimal::rounded;
use roundel_job::method::{Method, Solver};
use roundel_job::spec::Spec;
use roundel_job::{Decimal, Error, Goal, Placed, make, refuse};
use roundel_prove::Bound;

/// How well the relaxation behind the reduced costs is solved.
const REDUCED_COSTS: f64 = 2e-3;

/// Refuses a grid that is too fine, and a method or solver that does not go with the job.
pub fn admit(spec: &Spec, options: &Options) -> Result<(), Error> {
    let (method, solver) = (options.method, options.grid.solver);
    let named = matches!(method, Method::GridMip | Method::GridLp | Method::GridLagrange);
    if solver == Solver::Highs && !cfg!(feature = "highs") {
        refuse!("solver: this build lacks HiGHS; build it with --features highs");
    } else if spec.grid.is_none() && (named || solver != Solver::Builtin) {
        let what = if named { format!("the method {method}") } else { format!("the solver {solver}") };
        refuse!("{what} needs a job with a grid, such as --grid 0.5; the method auto needs none");
    } else if spec.goal == Goal::FewestContainers && (named || solver != Solver::Builtin) {
        refuse!("the grid's methods and solvers fill one container; for fewest-containers, leave them out");
    }
    spec.bodies().filter(|_| spec.grid.is_some()).try_for_each(|body| Nodes::of_job(spec, body).map(drop))
}

pub fn solve(spec: &Spec, referee: &mut Referee<'_>, proves: bool) -> Result<(), Error> {
    let options = referee.options;
    referee.offer(answer(spec, Vec::new()));
    supervise::run(referee, |line| match spec.grid {
        _ if spec.goal == Goal::FewestContainers => {
            sheets::solve(spec, options, line);
            Ok(())
        }
        None => {
            free::solve(spec, options, line);
            Ok(())
        }
        Some(_) => on_grid(spec, options, proves, line),
    })?
}

/// Some items and the pinned ones, if they solve the job.
fn answer(spec: &Spec, mut items: Vec<Placed>) -> Option<Answer> {
    items.retain(|placed| !spec.pins.contains_key(&placed.item));
    items.extend(admit::pinned(spec));
    items.sort_by_key(|placed| (placed.item, placed.y, placed.x, placed.z));
    let containers = vec![make::packed(spec.body.written.clone(), items)];
    Answer::of_fixed(spec, containers)
}

fn placed(model: &Model, variables: &[usize]) -> Vec<Placed> {
    variables.iter().map(|&variable| model.placed(variable)).collect()
}

/// The job's value of the pinned items and of others that are worth at most `worth`.
pub fn limit(spec: &Spec, worth: bigdecimal::BigDecimal) -> Decimal {
    let pinned = roundel_check::worth(spec, &admit::pinned(spec));
    // An area that is worked out falls short in its 35th digit.
    let (total, digits) = match spec.goal {
        Goal::MostArea => (worth + &pinned + pinned / bigdecimal::BigDecimal::from(10u128.pow(30)), 16),
        _ => (worth + pinned, 36),
    };
    rounded(&total, digits, RoundingMode::Ceiling)
}

/// Passes on what a solve tells: its packings if the model is `strict`, and its bounds if it is `lenient`.
fn relay(
    spec: &Spec,
    model: &Model,
    lenient: bool,
    settles: bool,
    line: &Line<'_>,
    event: Event<'_>,
) -> bool {
    match event {
        Event::Packing(variables) => line.offer(answer(spec, placed(model, variables))),
        Event::Bound(worth, by) if lenient && worth < model.least() => {
            line.tell(News::Infeasible(format!("the items that must go in do not fit on this grid, by {by}")))
        }
        Event::Bound(worth, by) if lenient && spec.goal != Goal::Fit => {
            line.tell(News::Bound(Bound { value: limit(spec, model.value(worth)), by }))
        }
        Event::Bound(..) => true,
        Event::Work(iterations, settled) => line.tell(News::Work(iterations, settled && settles)),
    }
}

fn on_grid(spec: &Spec, options: &Options, proves: bool, line: &Line<'_>) -> Result<(), Error> {
    let (nodes, halt) = (Nodes::of_job(spec, &spec.body)?, line.halt);
    let Some(model) = Model::new(spec, nodes.clone(), false, halt) else { return Ok(()) };
    let lenient = Model::is_in_doubt(spec).then(|| Model::new(spec, nodes, true, halt));
    let Some(lenient) =
        lenient.map_or(Some(None), |built| built.map(|built| (!built.is_same(&model)).then_some(built)))
    else {
        return Ok(());
    };
    let start = options.start.iter().flat_map(|start| start.containers.first());
    let hint: Vec<usize> = start.flat_map(|packed| model.variables(&packed.items)).collect();
    let plan = Plan {
        seed: options.seed,
        proves: proves || options.method == Method::GridMip,
        lagrangian: options.method == Method::GridLagrange,
        solver: options.grid.solver,
        hint: &hint,
    };
    if options.method == Method::GridLp {
        return heuristic(spec, &model, options, plan, line);
    }
    if let Some(lenient) = &lenient {
        // Only this model's bounds hold. Its packings count if they happen to pass the checker.
        let brief = |event: &Event<'_>| !matches!(event, Event::Work(_, true));
        roundel_grid::solve(lenient, plan, halt, &mut |event| {
            brief(&event) && relay(spec, lenient, true, false, line, event)
        });
    }
    let (exact, settles) = (lenient.is_none(), !plan.proves);
    let best = roundel_grid::solve(&model, plan, halt, &mut |event| {
        relay(spec, &model, exact, settles, line, event)
    });
    if let Some(lenient) = lenient.filter(|_| plan.proves) {
        roundel_grid::solve(&lenient, Plan { hint: &best, ..plan }, halt, &mut |event| {
            relay(spec, &lenient, true, false, line, event)
        });
    }
    Ok(())
}

/// The paper's five steps. The bound comes from the whole refined grid, never from the nodes that are kept.
fn heuristic(
    spec: &Spec,
    model: &Model,
    options: &Options,
    plan: Plan<'_>,
    line: &Line<'_>,
) -> Result<(), Error> {
    let settings = &options.grid;
    let Some(fine) = Model::refined(spec, settings.refine, line.halt)? else { return Ok(()) };
    // Half the time and half the work are kept for the reduced problem.
    let (half, mut spent) = (line.halt.remaining().map(|time| time / 2), 0);
    let budget = options.iterations.or(options.quick.then_some(0)).map_or(u64::MAX, |budget| budget / 2);
    let mut go_on = |iterations| {
        spent += iterations;
        !line.halt.is_due() && spent < budget && line.halt.remaining() >= half
    };
    let mut relax = |model: &Model, rows| {
        roundel_grid::relaxed(model, rows, settings.solver, REDUCED_COSTS, line.halt, &mut go_on)
    };
    let Some(relaxed) = relax(&fine, Rows::Cover) else { return Ok(()) };
    // An LP has many optimal duals, and some drop every best packing. So a node stays if it is cheap in any of three.
    let between =
        if settings.refine > 2 { Model::refined(spec, settings.refine - 1, line.halt)? } else { None };
    let others = [(model, Rows::Clique)].into_iter().chain(between.iter().map(|model| (model, Rows::Cover)));
    let others: Vec<_> = others.filter_map(|(model, rows)| Some((model, relax(model, rows)?))).collect();
    let all: Vec<_> =
        others.iter().map(|(model, relaxed)| (*model, relaxed)).chain([(&fine, &relaxed)]).collect();
    let reduced = roundel_grid::reduce(model, &all, settings.delta);
    line.tell(News::Reduction(reduction(spec, model, &reduced)));
    relay(spec, &fine, true, true, line, Event::Bound(relaxed.whole, "the LP of the refined grid"));
    line.tell(News::Work(spent.min(budget), false));
    roundel_grid::solve(&reduced, plan, line.halt, &mut |event| {
        relay(spec, &reduced, false, true, line, event)
    });
    Ok(())
}

fn reduction(spec: &Spec, whole: &Model, reduced: &Model) -> roundel_job::Reduction {
    let (nodes, open) = (&whole.nodes, |model: &Model| {
        (0..whole.nodes.count()).filter(|&node| model.is_open(node)).count() as u64
    });
    let [columns, rows, _] = nodes.by_axis(nodes.size);
    let mark = |x: usize, y: usize| {
        if reduced.is_open(nodes.number(nodes.axes.map(|axis| [x, y, 0][axis]))) { '#' } else { '.' }
    };
    let rows = (0..rows).filter(|_| spec.body.dim == 2).map(|y| (0..columns).map(|x| mark(x, y)).collect());
    make::reduction(open(whole), open(reduced), [nodes.first[0], nodes.first[1]], rows.collect())
}
