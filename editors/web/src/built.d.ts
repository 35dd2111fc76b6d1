// What scripts/build.mjs makes before it bundles the page.

declare module "mixfix-program" {
  export default function start(options: { module_or_path: string }): Promise<unknown>;
  export function ask(request: string): string;
}

declare module "mixfix-examples" {
  const examples: { id: string; title: string; group: string; about: string; work: import("./work").Work }[];
  export default examples;
}
