name: canteen
description: A lunch tray within a budget, for an appetite that varies from day to day.
sense: max
behavior: varying
variables:
  - {name: curry, upper: 1}
  - {name: falafel, upper: 1}
  - {name: noodles, upper: 1}
  - {name: pizza, upper: 1}
  - {name: salad, upper: 1}
  - {name: soup, upper: 1}
inputs:
  curry_price: {low: 3, high: 9}
  falafel_price: {low: 3, high: 9}
  noodles_price: {low: 3, high: 9}
  pizza_price: {low: 3, high: 9}
  salad_price: {low: 3, high: 9}
  soup_price: {low: 3, high: 9}
constraints:
  - name: budget
    upper: 14
    coefficients:
      curry: curry_price
      falafel: falafel_price
      noodles: noodles_price
      pizza: pizza_price
      salad: salad_price
      soup: soup_price
prior: {sign: positive, known: {soup: 4}}
