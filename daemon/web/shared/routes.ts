// The API's routes as types: what a method and a path take, and what they answer.
import type { paths } from "../../../build/openapi";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

type Operation<M extends Method, P extends keyof paths> = NonNullable<paths[P][Lowercase<M>]>;

/** The paths that have this method. */
export type Path<M extends Method = Method> = {
  [P in keyof paths]: [Operation<M, P>] extends [never] ? never : P;
}[keyof paths];

type JsonIn<Holder> = Holder extends { content: { "application/json": infer Json } } ? Json : undefined;
type Success<Op> = Op extends { responses: infer All } ? JsonIn<All[keyof All & (200 | 201 | 202 | 204)]> : never;

export type Answer<M extends Method, P extends Path> = Success<Operation<M, P>>;

type Names<Op> = Op extends { requestBody?: infer Holder } ? keyof JsonIn<NonNullable<Holder>> : never;

/**
 * `Sent`, if the route knows the names of its members. Their values are not checked: what someone typed is passed on,
 * for the daemon to say what is wrong with it. Names that come from a form's fields can't be checked either.
 */
export type Body<M extends Method, P extends Path, Sent> = Sent extends Blob
  ? Sent
  : {
      [Name in keyof Sent]: string extends Name ? Sent[Name] : Name extends Names<Operation<M, P>> ? Sent[Name] : never;
    };

/** A path with its parameters filled in, which still says which path it was. */
export type Url<P extends Path> = string & { readonly path: P };

/** A path with no parameters needs no `url`. */
export type Target<P extends Path> = Url<P> | (P extends `${string}{${string}` ? never : P);

type InPath<P> = P extends `${string}{${infer Name}}${infer Rest}` ? Record<Name, string> & InPath<Rest> : unknown;
type InQuery<Op> = Op extends { parameters: { query?: infer Query } } ? NonNullable<Query> : never;
export type Query<P extends Path> = InQuery<Operation<Method, P>>;
type Given<P extends Path> = InPath<P> & ([Query<P>] extends [never] ? unknown : Query<P>);

/** url("/v1/patients/{id}/events", { id, texts: true }). A parameter that is empty or undefined is left out. */
export function url<P extends Path>(path: P, parameters: Given<P> & object): Url<P> {
  let filled: string = path;
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    // The browser escapes the rest. Braces stay, since the outbox looks for its {patient} in a path.
    if (path.includes(`{${name}}`))
      filled = filled.replace(`{${name}}`, () => String(value).replace(/[%/?#\\]/g, encodeURIComponent));
    else if (value !== undefined && value !== "") query.set(name, String(value));
  }
  return (String(query) ? `${filled}?${query}` : filled) as Url<P>;
}
