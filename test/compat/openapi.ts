/** Compares two OpenAPI documents, by turning each into a set of statements that a client may rely on. */

function describeApi(document) {
  const promises = new Set<string>();
  /** Each required input, with the place that holds it. */
  const demands = new Map<string, string>();
  const resolve = (node) =>
    node.$ref
      ? node.$ref
          .split("/")
          .slice(1)
          .reduce((at, key) => at[key], document)
      : node;

  function addSchema(node, at: string, isInput: boolean) {
    const schema = resolve(node);
    promises.add(at);
    for (const type of [schema.type ?? []].flat()) promises.add(`${at} can be ${type}`);
    for (const value of schema.enum ?? ("const" in schema ? [schema.const] : [])) promises.add(`${at} = ${value}`);
    for (const name of schema.required ?? []) {
      if (isInput) demands.set(`${at}.${name}`, at);
      else promises.add(`${at}.${name} is always present`);
    }
    for (const [name, field] of Object.entries(schema.properties ?? {})) addSchema(field, `${at}.${name}`, isInput);
    for (const item of [schema.items, schema.additionalProperties]) if (item) addSchema(item, `${at}[]`, isInput);
    for (const option of [schema.anyOf, schema.oneOf, schema.allOf].flat()) if (option) addSchema(option, at, isInput);
  }

  function addBody(body, at: string, isInput: boolean) {
    promises.add(at);
    for (const [type, { schema }] of Object.entries(resolve(body).content ?? {}))
      addSchema(schema, `${at} ${type}`, isInput);
  }

  for (const [path, methods] of Object.entries({ ...document.paths, ...document.webhooks })) {
    const isInput = path in document.paths;
    for (const [method, operation] of Object.entries(methods)) {
      const at = `${method} ${path}`;
      promises.add(at).add(`${at} is named ${operation.operationId}`);
      for (const { name, in: place, required, schema } of (operation.parameters ?? []).map(resolve)) {
        addSchema(schema, `${at} ${place} ${name}`, isInput);
        if (required && isInput) demands.set(`${at} ${place} ${name}`, at);
      }
      if (operation.requestBody) addBody(operation.requestBody, `${at} body`, isInput);
      if (operation.requestBody?.required && isInput) demands.set(`${at} body`, at);
      for (const [status, response] of Object.entries(operation.responses)) addBody(response, `${at} ${status}`, false);
    }
  }
  return { promises, demands };
}

/** What would break a client of `released`: all that has gone, and inputs that have become required. */
export function breakingChanges(released, current): string[] {
  const [before, now] = [released, current].map(describeApi);
  const gone = [...before.promises].filter((promise) => !now.promises.has(promise));
  const required = [...now.demands].filter(
    ([input, place]) => before.promises.has(place) && !before.demands.has(input),
  );
  return [...gone.map((promise) => `gone: ${promise}`), ...required.map(([input]) => `now required: ${input}`)];
}

/** The fields and values that a job or a batch may now have, and that a worker of `released` does not know. */
export function newRequestFields(released, current): string[] {
  const [before, now] = [released, current].map((document) => describeApi(document).promises);
  return [...now].filter((promise) => /^post \/v1\/(jobs|batches) body /.test(promise) && !before.has(promise));
}
