// Bundles the pages into the folder that the daemon embeds: node build.mjs OUT
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const here = dirname(fileURLToPath(import.meta.url));
const out = resolve(process.argv[2]);
const files = join(out, "static");
const common = { absWorkingDir: here, bundle: true, minify: true, target: ["es2022", "safari16"], logLevel: "warning" };
const pages = {
  index: "intaked",
  board: "Board",
  field: "Field",
  dispatch: "Dispatch",
  family: "Family desk",
  county: "County report",
  admin: "Administration",
  "signed-in": "Signing in",
};

rmSync(out, { recursive: true, force: true });
mkdirSync(files, { recursive: true });
const { metafile } = await build({
  ...common,
  entryPoints: Object.fromEntries(
    Object.keys(pages).map((page) => [page, `${page === "index" ? "home" : page}/main.tsx`]),
  ),
  outdir: files,
  format: "esm",
  splitting: true,
  metafile: true,
  loader: { ".woff2": "file" },
});
for (const file of readdirSync(join(here, "public"))) copyFileSync(join(here, "public", file), join(files, file));
copyFileSync(join(here, "node_modules/zxing-wasm/dist/reader/zxing_reader.wasm"), join(files, "zxing_reader.wasm"));

const template = readFileSync(join(here, "page.html"), "utf8");
const installable = '<link rel="manifest" href="/static/field.webmanifest">';
for (const [page, title] of Object.entries(pages)) {
  const html = template.replaceAll("PAGE", page).replace("TITLE", title);
  writeFileSync(join(out, `${page}.html`), html.replace("<!-- manifest -->", page === "field" ? installable : ""));
}

/** A bundle, and all that it loads. */
function closure(name) {
  const [, output] = Object.entries(metafile.outputs).find(([path]) => basename(path) === name);
  return [name, ...output.imports.flatMap((loaded) => closure(basename(loaded.path)))];
}

const everything = () =>
  [out, files].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => name.includes("."))
      .map((name) => join(folder, name)),
  );

const digest = createHash("sha256").update(readFileSync(join(here, "worker/main.ts")));
for (const file of everything()) digest.update(readFileSync(file));
const version = digest.digest("hex").slice(0, 16);

const filesOf = (page, ...more) =>
  [...new Set([...closure(`${page}.js`), ...closure(`${page}.css`), "icon.svg", ...more])].map(
    (name) => `/static/${name}`,
  );
const offline = {
  field: filesOf("field", "field.webmanifest"),
  board: filesOf("board"),
  dispatch: filesOf("dispatch"),
};
await build({
  ...common,
  entryPoints: ["worker/main.ts"],
  outfile: join(out, "field-worker.js"),
  define: { VERSION: JSON.stringify(version), FILES: JSON.stringify(offline) },
});

for (const file of everything().filter((name) => !/\.(woff2|png)$/.test(name))) {
  writeFileSync(`${file}.gz`, gzipSync(readFileSync(file), { level: 9 }));
}
writeFileSync(join(out, "version"), version);
