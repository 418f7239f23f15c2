title: A regular whose appetite varies
noise: 0
samples: 1
experiments: 80
variation: 0.12
truth: {curry: 8.5, falafel: 6, noodles: 7.5, pizza: 9, salad: 5, soup: 4}
mistakes: {30: {curry: 1, falafel: 2, noodles: 1, pizza: 1, salad: 6, soup: 9}}
model:
  name: regular
  description: >-
    A simulated regular fills a lunch tray within a budget. Each tray is seen once and exactly,
    but the appetite differs from day to day. One tray was fetched for a colleague.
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
