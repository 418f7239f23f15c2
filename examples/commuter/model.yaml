name: commuter
description: Each morning a commuter takes the car, the train or the bike. Weights are in euros.
variables:
  - {name: car, integer: true}
  - {name: train, integer: true}
  - {name: bike, integer: true}
inputs:
  minutes_car: {low: 18, high: 60}
  minutes_train: {low: 30, high: 45}
  minutes_bike: {low: 35, high: 50}
  price_car: {low: 4, high: 9}
  price_train: {low: 2, high: 7}
  weather: {categories: [dry, wet]}
constraints:
  - {name: one_way, coefficients: {car: 1, train: 1, bike: 1}, equals: 1}
criteria:
  minutes: {car: minutes_car, train: minutes_train, bike: minutes_bike}
  money: {car: price_car, train: price_train}
  effort: {bike: 1}
  rain: {bike: weather=wet, train: {inputs: {weather=wet: 0.3}}}
prior:
  sign: positive
  known: {money: 1}
