name: lot-sizing
description: What to make in which week, where each production run needs a set-up.
variables:
- overtime_1
- overtime_2
- overtime_3
- overtime_4
- make_1_1
- stock_1_1
- {name: late_1_1, upper: null}
- {name: run_1_1, upper: 1, integer: true}
- make_1_2
- stock_1_2
- {name: late_1_2, upper: null}
- {name: run_1_2, upper: 1, integer: true}
- make_1_3
- stock_1_3
- {name: late_1_3, upper: null}
- {name: run_1_3, upper: 1, integer: true}
- make_1_4
- stock_1_4
- {name: late_1_4, upper: 0}
- {name: run_1_4, upper: 1, integer: true}
- make_2_1
- stock_2_1
- {name: late_2_1, upper: null}
- {name: run_2_1, upper: 1, integer: true}
- make_2_2
- stock_2_2
- {name: late_2_2, upper: null}
- {name: run_2_2, upper: 1, integer: true}
- make_2_3
- stock_2_3
- {name: late_2_3, upper: null}
- {name: run_2_3, upper: 1, integer: true}
- make_2_4
- stock_2_4
- {name: late_2_4, upper: 0}
- {name: run_2_4, upper: 1, integer: true}
- make_3_1
- stock_3_1
- {name: late_3_1, upper: null}
- {name: run_3_1, upper: 1, integer: true}
- make_3_2
- stock_3_2
- {name: late_3_2, upper: null}
- {name: run_3_2, upper: 1, integer: true}
- make_3_3
- stock_3_3
- {name: late_3_3, upper: null}
- {name: run_3_3, upper: 1, integer: true}
- make_3_4
- stock_3_4
- {name: late_3_4, upper: 0}
- {name: run_3_4, upper: 1, integer: true}
inputs:
  demand_1_1: {low: 0, high: 98, integer: true}
  demand_1_2: {low: 0, high: 98, integer: true}
  demand_1_3: {low: 0, high: 98, integer: true}
  demand_1_4: {low: 0, high: 98, integer: true}
  demand_2_1: {low: 0, high: 190, integer: true}
  demand_2_2: {low: 0, high: 190, integer: true}
  demand_2_3: {low: 0, high: 190, integer: true}
  demand_2_4: {low: 0, high: 190, integer: true}
  demand_3_1: {low: 0, high: 168, integer: true}
  demand_3_2: {low: 0, high: 168, integer: true}
  demand_3_3: {low: 0, high: 168, integer: true}
  demand_3_4: {low: 0, high: 168, integer: true}
  hours_1: {low: 13, high: 21, integer: true}
  hours_2: {low: 13, high: 21, integer: true}
  hours_3: {low: 13, high: 21, integer: true}
  hours_4: {low: 13, high: 21, integer: true}
constraints:
- name: balance_1_1
  coefficients: {make_1_1: 1, stock_1_1: -1, late_1_1: 1}
  equals: demand_1_1
- name: lot_1_1
  coefficients: {make_1_1: 1, run_1_1: -147}
  upper: 0
- name: balance_1_2
  coefficients: {make_1_2: 1, stock_1_2: -1, late_1_2: 1, stock_1_1: 1, late_1_1: -1}
  equals: demand_1_2
- name: lot_1_2
  coefficients: {make_1_2: 1, run_1_2: -147}
  upper: 0
- name: balance_1_3
  coefficients: {make_1_3: 1, stock_1_3: -1, late_1_3: 1, stock_1_2: 1, late_1_2: -1}
  equals: demand_1_3
- name: lot_1_3
  coefficients: {make_1_3: 1, run_1_3: -147}
  upper: 0
- name: balance_1_4
  coefficients: {make_1_4: 1, stock_1_4: -1, late_1_4: 1, stock_1_3: 1, late_1_3: -1}
  equals: demand_1_4
- name: lot_1_4
  coefficients: {make_1_4: 1, run_1_4: -147}
  upper: 0
- name: balance_2_1
  coefficients: {make_2_1: 1, stock_2_1: -1, late_2_1: 1}
  equals: demand_2_1
- name: lot_2_1
  coefficients: {make_2_1: 1, run_2_1: -285}
  upper: 0
- name: balance_2_2
  coefficients: {make_2_2: 1, stock_2_2: -1, late_2_2: 1, stock_2_1: 1, late_2_1: -1}
  equals: demand_2_2
- name: lot_2_2
  coefficients: {make_2_2: 1, run_2_2: -285}
  upper: 0
- name: balance_2_3
  coefficients: {make_2_3: 1, stock_2_3: -1, late_2_3: 1, stock_2_2: 1, late_2_2: -1}
  equals: demand_2_3
- name: lot_2_3
  coefficients: {make_2_3: 1, run_2_3: -285}
  upper: 0
- name: balance_2_4
  coefficients: {make_2_4: 1, stock_2_4: -1, late_2_4: 1, stock_2_3: 1, late_2_3: -1}
  equals: demand_2_4
- name: lot_2_4
  coefficients: {make_2_4: 1, run_2_4: -285}
  upper: 0
- name: balance_3_1
  coefficients: {make_3_1: 1, stock_3_1: -1, late_3_1: 1}
  equals: demand_3_1
- name: lot_3_1
  coefficients: {make_3_1: 1, run_3_1: -252}
  upper: 0
- name: balance_3_2
  coefficients: {make_3_2: 1, stock_3_2: -1, late_3_2: 1, stock_3_1: 1, late_3_1: -1}
  equals: demand_3_2
- name: lot_3_2
  coefficients: {make_3_2: 1, run_3_2: -252}
  upper: 0
- name: balance_3_3
  coefficients: {make_3_3: 1, stock_3_3: -1, late_3_3: 1, stock_3_2: 1, late_3_2: -1}
  equals: demand_3_3
- name: lot_3_3
  coefficients: {make_3_3: 1, run_3_3: -252}
  upper: 0
- name: balance_3_4
  coefficients: {make_3_4: 1, stock_3_4: -1, late_3_4: 1, stock_3_3: 1, late_3_3: -1}
  equals: demand_3_4
- name: lot_3_4
  coefficients: {make_3_4: 1, run_3_4: -252}
  upper: 0
- name: line_1
  coefficients: {make_1_1: 0.05, make_2_1: 0.06, make_3_1: 0.04, run_1_1: 0.97, run_2_1: 1.26, run_3_1: 0.69,
    overtime_1: -1}
  upper: hours_1
- name: line_2
  coefficients: {make_1_2: 0.05, make_2_2: 0.06, make_3_2: 0.04, run_1_2: 0.97, run_2_2: 1.26, run_3_2: 0.69,
    overtime_2: -1}
  upper: hours_2
- name: line_3
  coefficients: {make_1_3: 0.05, make_2_3: 0.06, make_3_3: 0.04, run_1_3: 0.97, run_2_3: 1.26, run_3_3: 0.69,
    overtime_3: -1}
  upper: hours_3
- name: line_4
  coefficients: {make_1_4: 0.05, make_2_4: 0.06, make_3_4: 0.04, run_1_4: 0.97, run_2_4: 1.26, run_3_4: 0.69,
    overtime_4: -1}
  upper: hours_4
criteria:
  setups: {run_1_1: 1, run_1_2: 1, run_1_3: 1, run_1_4: 1, run_2_1: 1, run_2_2: 1, run_2_3: 1, run_2_4: 1,
    run_3_1: 1, run_3_2: 1, run_3_3: 1, run_3_4: 1}
  setup_hours: {run_1_1: 0.97, run_1_2: 0.97, run_1_3: 0.97, run_1_4: 0.97, run_2_1: 1.26, run_2_2: 1.26,
    run_2_3: 1.26, run_2_4: 1.26, run_3_1: 0.69, run_3_2: 0.69, run_3_3: 0.69, run_3_4: 0.69}
  pallets: {stock_1_1: 0.13, stock_1_2: 0.13, stock_1_3: 0.13, stock_1_4: 0.13, stock_2_1: 0.15, stock_2_2: 0.15,
    stock_2_3: 0.15, stock_2_4: 0.15, stock_3_1: 0.28, stock_3_2: 0.28, stock_3_3: 0.28, stock_3_4: 0.28}
  capital: {stock_1_1: 14.79, stock_1_2: 14.79, stock_1_3: 14.79, stock_1_4: 14.79, stock_2_1: 22.75,
    stock_2_2: 22.75, stock_2_3: 22.75, stock_2_4: 22.75, stock_3_1: 43.87, stock_3_2: 43.87, stock_3_3: 43.87,
    stock_3_4: 43.87}
  late_units: {late_1_1: 1, late_1_2: 1, late_1_3: 1, late_1_4: 1, late_2_1: 1, late_2_2: 1, late_2_3: 1,
    late_2_4: 1, late_3_1: 1, late_3_2: 1, late_3_3: 1, late_3_4: 1}
  overtime: {overtime_1: 1, overtime_2: 1, overtime_3: 1, overtime_4: 1}
  energy: {make_1_1: 3.02, make_1_2: 4.77, make_1_3: 4.01, make_1_4: 4.28, make_2_1: 4.03, make_2_2: 6.38,
    make_2_3: 5.35, make_2_4: 5.71, make_3_1: 3.91, make_3_2: 6.19, make_3_3: 5.2, make_3_4: 5.54}
prior: {sign: positive}
