"""One model in every tool: two stations pump water over two hours, and each costs a start."""

import gurobipy
import highspy
import linopy
import mip
import pandas as pd
import pulp
import pyomo.environ as pyo

STATIONS, HOURS = ["east", "west"], [1, 2]
PAIRS = [(station, hour) for station in STATIONS for hour in HOURS]


def state(day, weights, pump, on, add, sign):
    """Adds the constraints, and returns the objective."""
    add(sum(pump[pair] for pair in PAIRS) == day["need"])
    for station in STATIONS:
        add(pump[station, 1] + pump[station, 2] - 8 * on[station] <= 0)
    add(pump["east", 1] - pump["east", 2] >= -4)
    wear = {"east": 0, "west": weights["wear"]}
    running = sum((day[f"price{h}{s[0]}"] + wear[s]) * pump[s, h] for s, h in PAIRS)
    return sign * (running + weights["start"] * (on["east"] + 2 * on["west"]))


def with_pulp(day, weights, sign=1, whole=True):
    problem = pulp.LpProblem("pumps", sign)
    pump = problem.add_variable_dicts("pump", PAIRS, 0, 5)
    on = problem.add_variable_dicts("on", STATIONS, 0, 1, "Integer" if whole else "Continuous")
    problem += state(day, weights, pump, on, problem.addConstraint, sign) + 7
    return problem


def with_pyomo(day, weights, sign=1, whole=True):
    model = pyo.ConcreteModel()
    model.pump = pyo.Var(STATIONS, HOURS, bounds=(0, 5))
    model.on = pyo.Var(STATIONS, domain=pyo.Binary if whole else pyo.UnitInterval)
    model.rules = pyo.ConstraintList()
    total = state(day, weights, model.pump, model.on, model.rules.add, sign)
    model.cost = pyo.Objective(expr=total + 7, sense=sign)
    return model


def with_mip(day, weights, sign=1, whole=True):
    model = mip.Model(solver_name="CBC")
    pump = {(s, h): model.add_var(f"pump[{s},{h}]", 0, 5) for s, h in PAIRS}
    on = {s: model.add_var(f"on[{s}]", 0, 1, var_type="B" if whole else "C") for s in STATIONS}
    total = state(day, weights, pump, on, model.add_constr, sign)
    model.objective = (mip.minimize if sign > 0 else mip.maximize)(total + 7)
    return model


def with_linopy(day, weights, sign=1, whole=True):
    model, axes = linopy.Model(), [pd.Index(STATIONS, name="s"), pd.Index(HOURS, name="h")]
    pump = model.add_variables(0, 5, axes, name="pump")
    kind = {"binary": True} if whole else {"lower": 0, "upper": 1}
    on = model.add_variables(coords=axes[:1], name="on", **kind)
    pumps, ons = {pair: pump.at[pair] for pair in PAIRS}, {s: on.at[s] for s in STATIONS}
    total = state(day, weights, pumps, ons, model.add_constraints, sign)
    model.add_objective(total.to_linexpr(), sense="min" if sign > 0 else "max")
    return model


def with_highspy(day, weights, sign=1, whole=True):
    model, kinds = highspy.Highs(), highspy.HighsVarType
    model.silent()
    pump = {(s, h): model.addVariable(0, 5, name=f"pump[{s},{h}]") for s, h in PAIRS}
    kind = kinds.kInteger if whole else kinds.kContinuous
    on = {s: model.addVariable(0, 1, type=kind, name=f"on[{s}]") for s in STATIONS}
    sense = highspy.ObjSense.kMinimize if sign > 0 else highspy.ObjSense.kMaximize
    model.setObjective(state(day, weights, pump, on, model.addConstr, sign) + 7, sense)
    return model


GUROBI = gurobipy.Env(params={"OutputFlag": 0})


def with_gurobipy(day, weights, sign=1, whole=True):
    model = gurobipy.Model(env=GUROBI)
    pump = model.addVars(STATIONS, HOURS, ub=5, name="pump")
    on = model.addVars(STATIONS, vtype="B", name="on") if whole else None
    on = on or model.addVars(STATIONS, ub=1, name="on")
    model.setObjective(state(day, weights, pump, on, model.addConstr, sign) + 7, sign)
    return model


TOOLS = [with_pulp, with_pyomo, with_mip, with_linopy, with_highspy, with_gurobipy]
