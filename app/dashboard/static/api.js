// Requests to the service, with the key that this tab was given.

import { save } from "./dom.js";

const KEY = "invlp-key";
const PREFIX = new URL("..", import.meta.url).pathname.slice(0, -1);

/** A path of the service as the browser knows it: a proxy may have put a prefix before it. */
export const located = (path) => PREFIX + path;

/** `status` is 0 if the service could not be reached. */
export class ApiError extends Error {
  constructor(status, problem) {
    super(problem.detail ?? `The service answered with status ${status}.`);
    Object.assign(this, { status, code: problem.code, errors: problem.errors ?? [] });
  }
}

export const hasKey = () => sessionStorage.getItem(KEY) !== null;
export const setKey = (key) => sessionStorage.setItem(KEY, key);
export const modelPath = (name) => `/models/${encodeURIComponent(name)}`;
export const pageAddress = (name) => located(`/ui${modelPath(name)}`);

/** An array in `query` repeats its parameter, and an empty value leaves it out. */
export async function request(path, { query = {}, json, headers = {}, ...rest } = {}) {
  const url = new URL(located(path), location.origin);
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) if (value != null && value !== "") url.searchParams.append(name, value);
  }
  const sent = { ...headers };
  if (hasKey()) sent.Authorization = `Bearer ${sessionStorage.getItem(KEY)}`;
  if (json) sent["Content-Type"] = "application/json";
  let response;
  try {
    response = await fetch(url, { headers: sent, body: json && JSON.stringify(json), ...rest });
  } catch {
    throw new ApiError(0, { detail: "The service cannot be reached. Check that it is running." });
  }
  if (response.status === 401) dispatchEvent(new Event("needs-key"));
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => ({})));
  return response;
}

export const get = async (path, query) => (await request(path, { query })).json();
export const send = async (method, path, options) => (await request(path, { method, ...options })).json();

/** A plain link could not carry the key. */
export async function download(path, query, filename) {
  save(await (await request(path, { query })).blob(), filename);
}
