// What a model's known prices, its offset, mean for the costs that are learned.

/** A name may be one that every object has, such as `constructor`. */
export const own = (named, name) => (named && Object.hasOwn(named, name) ? named[name] : null);

/** The variables with a known price. Weights of criteria never have one. */
export const priced = ({ offset, criteria }) => (Object.keys(criteria).length ? [] : Object.keys(offset));

/** The variables whose price is their whole cost. */
export const whollyPriced = (model) => priced(model).filter((name) => own(model.prior.known, name) === 0);

/** Where each experiment has its own program, only the cone tells that there are prices. */
export const inMoney = (cone) => cone.scale.startsWith("The offset fixes");
